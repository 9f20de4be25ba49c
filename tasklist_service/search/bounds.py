"""Lower bounds on a crew's total deviation from a target. Everything is in minutes a week."""

import numpy as np

from tasklist_service.search.compiled import Floats
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.lists.table import ListTable


def line_reach(layout: Layout) -> tuple[Floats, Floats]:
    """The least and the most that each line can be paid over its cycle, given only its days off.

    The cells of a rotating line in one column take different jobs: the k-th at best the k-th shortest.
    """
    cells, jobs = layout.cells[layout.by_column], layout.jobs[:-1]
    ascending = jobs["paid"][np.lexsort((jobs["paid"], jobs["first"]))]
    places = np.arange(len(cells))
    column = cells["base"] + cells["period"]
    opens = (np.diff(cells["line"], prepend=-1) != 0) | (np.diff(column, prepend=-1) != 0)
    nth = places - np.maximum.accumulate(np.where(opens, places, 0))
    shortest, longest = ascending[cells["period"] + nth], ascending[jobs["stop"][cells["period"]] - 1 - nth]
    least, most = (np.bincount(cells["line"], paid, len(layout.lines)) for paid in (shortest, longest))
    return least.astype(np.float64), most.astype(np.float64)


def rounding_bound(layout: Layout, fixed: bool, weekly_target: float) -> float:
    """The least deviation if work could be cut to any multiple of the duties' greatest common divisor.

    Each line starts at the reachable total nearest its target. What that leaves over or short is then moved
    in the cheapest steps: a line's first step may cost less than its size, by crossing the target.
    """
    grain = max(1, int(np.gcd.reduce(layout.jobs["paid"])))
    weeks = int(layout.lines["weeks"][0]) if fixed else 1
    least, most = (reach / grain for reach in line_reach(layout))
    targets = layout.lines["weeks"] * weekly_target / grain
    totals = np.clip(np.rint(targets), least, most)
    short = round(int(layout.jobs["paid"].sum()) * weeks / grain - totals.sum())
    stepped = totals + np.sign(short)
    first_steps = (np.abs(stepped - targets) - np.abs(totals - targets))[
        (least <= stepped) & (stepped <= most)
    ]
    cheapest = np.sort(first_steps)[: abs(short)]
    return float(
        (np.abs(totals - targets).sum() + cheapest.sum() + abs(short) - len(cheapest)) * grain / weeks
    )


def list_bound(table: ListTable, holders: np.ndarray, lists: int, weekly_target: float) -> float:
    """A bound for rosters with at least so many fixed lists, each of which is tied to its main duty.

    With P the hours over the target and N those under, P - N is the crew's surplus, so the deviation P + N
    follows from a bound on either. `holders` is e_i.
    """
    jobs = table.jobs
    everything = [jobs["paid"][first : jobs["stop"][first]] for first in table.kinds["first"]]
    least, most = (np.array([pick(paid) for paid in everything]) for pick in (np.min, np.max))
    mains = np.zeros(len(table.days), np.int64)
    mains[table.drivers["subcycle"]] = table.drivers["main"]
    gaps = []
    for kind in np.unique(mains):
        slots = jobs[table.kinds["first"][kind] : table.kinds["stop"][kind]]
        days, joints = table.days[mains == kind], table.joints[mains == kind]
        barred = np.outer((joints == kind).all(axis=2).any(axis=1), slots["ready"] > slots["start"])
        over = (days @ least)[:, None] + np.outer(days[:, kind], slots["paid"] - least[kind]) - weekly_target
        under = weekly_target - (days @ most)[:, None] - np.outer(days[:, kind], slots["paid"] - most[kind])
        both = np.where(barred, np.inf, [over.clip(0), under.clip(0), over.clip(0) + under.clip(0)])
        gaps.append(np.repeat(both.min(axis=1), min(holders[kind], table.clashes.shape[1]), axis=1))
    smallest = np.sort(np.concatenate(gaps, axis=1), axis=1)[:, :lists]
    over, under, either = np.where(np.isfinite(smallest), smallest, 0).sum(axis=1)
    surplus = (table.target - weekly_target) * len(table.drivers)
    return float(max(2 * over - surplus, 2 * under + surplus, either))
