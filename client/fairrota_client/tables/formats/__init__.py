"""Text files and workbooks, read as grids of text."""
