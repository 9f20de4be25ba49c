"""What every job on a depot's record is built from: transactions, edits, people and the stored report."""
