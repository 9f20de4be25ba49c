"""The hard rules, one to a module."""
