"""Benchmarks of the task-list service. `python -m benchmarks.tasklists --help` lists the parts."""
