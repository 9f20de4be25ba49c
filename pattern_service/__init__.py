"""The pattern service: demand and rules in, bounds and a stream of rotations out."""
