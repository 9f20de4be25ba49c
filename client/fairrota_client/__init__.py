"""The Python client of the fairrota services."""
