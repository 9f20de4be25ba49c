"""The measure of any roster or lists. It shares no code with the search, whose results it checks."""
