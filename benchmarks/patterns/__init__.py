"""The pattern service against one plain CP-SAT model for each decomposition."""
