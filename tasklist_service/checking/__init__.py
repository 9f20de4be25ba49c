"""The check of any roster or schedule. It shares no code with the search, whose results it checks."""
