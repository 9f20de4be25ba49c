"""The jobs of a planner, each from its input files to its saved result, with no terminal in them.

A workflow takes a client and plain options, reports its progress to a callback, and returns its result
with the notices that came up. A result that breaks a rule is saved and returned like any other. Bad input
raises BadInput, which names the file, or the option by its flag.
"""
