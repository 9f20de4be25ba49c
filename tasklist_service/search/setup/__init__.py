"""What comes before the runs: each crew's lines, its people, and its problem as the kernels see it."""
