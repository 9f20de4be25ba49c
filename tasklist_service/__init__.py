"""The task-list service: a rotation and duties in, task lists and every driver's roster out."""
