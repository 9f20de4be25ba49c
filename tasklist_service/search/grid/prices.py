"""Lagrangian prices on hours, for rotating lists at sites whose duties differ in length.

Such sites must trade duties. Left to the weight of hours alone, they would do so only once that weight is
high enough to freeze every other move. A price on each site's minutes drives the trade early, and leaves
swaps within a site as free as before.
"""

import numpy as np

from tasklist_service.search.compiled import Floats
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.state import Filling, Sums

# How far a price can move in a whole run, as the cost of one spread of minutes.
RATE = 12


def price_steps(layout: Layout, filling: Filling, sums: Sums, spread: float) -> Floats:
    """By site, for each unit of progress: up where its lines are over their target, down where under."""
    over = np.bincount(filling.home, sums.paid - layout.lines["target"], len(layout.sites))
    weeks = np.bincount(filling.home, layout.lines["weeks"], len(layout.sites)).clip(1)
    return np.array(np.clip(2 * over / weeks / spread, -1, 1) * RATE / spread)
