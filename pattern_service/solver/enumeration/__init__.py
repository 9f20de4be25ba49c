"""Strategy 1, which lists the decompositions of the crew and decides each of them."""
