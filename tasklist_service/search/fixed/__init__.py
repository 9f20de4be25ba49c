"""Fixed lists: a duty for each period type first, and then the floating days on the grid."""
