"""Rotations, rosters and present lists."""
