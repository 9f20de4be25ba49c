"""Before the runs: how long the lines are and, where the caller lets the search choose, their days off."""
