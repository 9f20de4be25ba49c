"""The search for the fewest drivers who can keep the rules."""
