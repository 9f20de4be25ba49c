"""The search on real dates. Its move is the deal of one date, and its priorities are strict ranks."""
