"""Frozen, self-validating data, and what can be read off it. Nothing here imports a solver."""
