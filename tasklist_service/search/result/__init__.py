"""What comes after the runs: the lists, the roster and the bounds on how good they are."""
