"""PlanRoster: from duties to a roster, over as many calls as it takes to ask the pattern service."""
