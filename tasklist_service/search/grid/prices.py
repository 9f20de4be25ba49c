"""Lagrangian prices on hours, for rotating lists at sites whose duties differ in length.

Such sites must trade duties. Left to the weight of hours alone, they would do so only once that weight is
high enough to freeze every other move. A price on each site's minutes drives the trade early, and leaves
swaps within a site as free as before.
"""

import numpy as np

from tasklist_service.engine.compiled import Floats
from tasklist_service.engine.filling import Filling
from tasklist_service.search.setup.instance import Instance


def price_steps(instance: Instance, filling: Filling) -> Floats:
    """By site, for each unit of progress: up where its lines are over their target, down where under."""
    sites, spread = len(instance.grid.sites), instance.spread
    over = np.bincount(filling.home, instance.deviations(filling.activity), sites)
    weeks = np.bincount(filling.home, instance.layout.weeks, sites).clip(1)
    return np.array(np.clip(2 * over / weeks / spread, -1, 1) * instance.parameters.price_rate / spread)
