"""The ways in which a schedule is changed. Each edit is frozen data that can make itself."""
