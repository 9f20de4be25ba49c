"""Strategy 2, which solves the covering problem and groups its weeks into subcycles."""
