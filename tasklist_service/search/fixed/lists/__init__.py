"""The list stage, which gives each driver a duty, or none, for each period type."""
