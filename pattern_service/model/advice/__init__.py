"""What to tell a planner whose problem has no rotation, or whose search has timed out."""
