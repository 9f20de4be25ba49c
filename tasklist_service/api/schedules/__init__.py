"""The calls on a schedule, from request to response."""
