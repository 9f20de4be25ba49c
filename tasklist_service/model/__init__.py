"""Frozen, self-validating data. Time is whole minutes, days count from Monday = 0, weeks from 0."""
