"""The GRASP of Esclapés (2000), section 7.3, kept as the baseline."""
