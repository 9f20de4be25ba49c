"""Leaving duties open, on request, where a crew that is too small would have to break a rule to work them."""

import numpy as np

from tasklist_service.engine.filling import FROZEN, Filling
from tasklist_service.engine.grid import NONE
from tasklist_service.search.setup.instance import Instance


def open_breaches(instance: Instance, filling: Filling) -> None:
    """Each line in turn gives up the duty that ends the most of its breaches, the shortest of equals."""
    objective, grid = instance.objective, instance.grid
    activities = grid.activities
    reserves = np.flatnonzero((activities["duty"] == NONE) & (activities["shift"] != NONE))
    while True:
        sums = objective.sums(filling, objective.rules)
        duties = np.flatnonzero((activities["duty"][filling.activity] != NONE) & (filling.hold != FROZEN))
        cells = objective.breaches(filling, sums, duties)
        held = filling.activity[cells]
        reserve = reserves[activities["shift"][held]]
        kept, given_up = (
            objective.prices(filling, sums, objective.rules, cells, each) for each in (held, reserve)
        )
        # One that ends no breach yet may be the first of two that do; one that adds a breach is no help.
        order = np.lexsort((activities["paid"][held], given_up - kept))
        order = order[(given_up <= kept)[order]]
        chosen = order[np.unique(grid.line_of[cells[order]], return_index=True)[1]]
        if not len(chosen):
            return
        filling.activity[cells[chosen]] = reserve[chosen]
