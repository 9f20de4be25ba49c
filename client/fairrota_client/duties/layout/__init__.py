"""From the layouts that operators keep to plain rows of duties, each with its days."""
