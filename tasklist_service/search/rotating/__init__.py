"""Rotating lists: every working day is decided on the grid, and large grids are shared among cores."""
