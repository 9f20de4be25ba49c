"""The calls to both services."""
