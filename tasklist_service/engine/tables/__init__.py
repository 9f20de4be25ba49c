"""Shapes as tables of numbers: each cost function, worked out for every value that it can meet."""
