"""A filling that is read back from a checkpoint. It is checked in full, as the kernels check nothing."""

import numpy as np

from tasklist_service.engine.filling import FROZEN, Filling
from tasklist_service.engine.objective import Weights
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.rules.shapes import Priority
from tasklist_service.saved import Saved, Tree, expect
from tasklist_service.search.setup.instance import Instance


def write_work(filling: Filling) -> Tree:
    return {"activity": filling.activity, "home": filling.home}


def read_work(instance: Instance, saved: Saved) -> Filling:
    """A blank filling with the saved activities and homes, which keep cover, days off and pins."""
    grid, blank = instance.grid, instance.blank()
    filling = blank._replace(
        activity=saved["activity"].array(len(grid.line_of), 0, len(grid.activities) - 1),
        home=saved["home"].array(len(grid.lines), 0, len(grid.sites) - 1),
    )
    pinned = blank.hold == FROZEN
    expect(np.array_equal(filling.activity[pinned], blank.wanted[pinned]), "a pinned driver's work")
    _expect_days_off(instance, filling)
    for pool, cells in instance.layout.periods(grid.activities["shift"][filling.activity]):
        expect((np.sort(filling.activity[cells]) == np.sort(pool)).all(), "the cover")
    return filling


def _expect_days_off(instance: Instance, filling: Filling) -> None:
    found, given = instance.grid.activities["shift"][filling.activity], instance.layout.shift
    if instance.freedom == FIXED_DAYS:
        expect(np.array_equal(found, given), "the days off")
        return
    found, given = (np.sort(shifts.reshape(-1, 7), axis=0) for shifts in (found, given))
    expect(np.array_equal(found, given), "the days off")
    expect(not instance.objective.cost(filling, Weights({Priority.PATTERN: 1})), "the days off")
