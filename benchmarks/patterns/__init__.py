"""The pattern service against plain CP-SAT models, and on hard problems."""
