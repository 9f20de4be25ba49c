"""The tables that are handed out, for the office and for other programs."""
