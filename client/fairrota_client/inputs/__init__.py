"""The readers of all that a planner gives beside the duties."""
