"""The aims, one to a module."""
