"""Where a table lies in a grid of cells: its titles, its header and its rows."""
