"""The aims that have a meaning only on real dates, one to a module. Each has a priority of its own."""
