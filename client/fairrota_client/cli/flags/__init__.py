"""The flags and arguments that fill in the options of several commands."""
