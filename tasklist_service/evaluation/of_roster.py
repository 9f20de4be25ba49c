"""The measure of a whole roster."""

import numpy as np

from tasklist_service.cancellation import Signal, never, stop_if
from tasklist_service.evaluation.cells import DAY_OFF, ON_RESERVE, Cells, Ints
from tasklist_service.evaluation.figures import DriverFigures, Evaluation
from tasklist_service.evaluation.violations import find_violations
from tasklist_service.model.duties import DutyTable, WorkRules
from tasklist_service.model.roster import Kind, Roster


def evaluate_roster(
    table: DutyTable, rules: WorkRules, roster: Roster, cancelled: Signal = never
) -> Evaluation:
    cells = Cells(table, roster)
    target = table.weekly_minutes * roster.horizon / len(roster.drivers)
    violations, violation_count = find_violations(cells, rules, cancelled)
    drivers = _driver_figures(cells, rules, target)
    stop_if(cancelled)
    _, rests = cells.rests
    _, day_types = cells.labelled(duty.day_type for duty in table.duties)
    return Evaluation(
        horizon=roster.horizon,
        target=target,
        drivers=drivers,
        violations=violations,
        violation_count=violation_count,
        own_duty_share=_own_duty_share(cells, day_types),
        same_duty_next_day_share=_same_duty_next_day_share(cells, day_types),
        away_from_depot_share=_away_from_depot_share(cells),
        shortest_rest=int(rests.min()) if len(rests) else None,
        longest_work_block=_longest_work_block(cells),
    )


def _driver_figures(cells: Cells, rules: WorkRules, target: float) -> tuple[DriverFigures, ...]:
    names, subsets = cells.labelled(map(rules.subset_of, cells.table.duties))
    drivers, usual, _ = _commonest(cells.driver, subsets)
    subset_of = dict(zip(drivers.tolist(), usual.tolist(), strict=True))
    off = cells.duty == DAY_OFF
    free_weekend = np.zeros_like(off)
    free_weekend[5::7] = off[5::7] & off[6::7]
    paid, weekends, reserve = (
        cells.per_driver(values).tolist() for values in (cells.paid, free_weekend, cells.duty == ON_RESERVE)
    )
    return tuple(
        DriverFigures(
            name=driver.name,
            subset=names[subset_of[place]] if place in subset_of else "",
            paid=paid[place],
            deviation=paid[place] - target,
            holds_list=driver.kind is not Kind.RELIEF,
            weekends_off=weekends[place],
            reserve_days=reserve[place],
        )
        for place, driver in enumerate(cells.roster.drivers)
    )


def _commonest(groups: Ints, values: Ints) -> tuple[Ints, Ints, Ints]:
    """Each group, its commonest value and that value's count. Negative values are left out."""
    base = max(values.max(), 0) + 1
    pairs, counts = np.unique((groups * base + values)[values >= 0], return_counts=True)
    order = np.lexsort((-counts, pairs // base))
    _, firsts = np.unique(pairs[order] // base, return_index=True)
    best = order[firsts]
    return pairs[best] // base, pairs[best] % base, counts[best]


def _share(part: float, whole: float) -> float | None:
    return float(part / whole) if whole else None


def _own_duty_share(cells: Cells, day_types: Ints) -> float | None:
    fixed = np.array([driver.kind is Kind.FIXED for driver in cells.roster.drivers])
    duties = np.where(fixed[cells.driver], cells.duty, -1)
    base = max(day_types.max(), 0) + 1
    entries, _, own = _commonest(cells.driver * base + day_types, duties)
    return _share((own * cells.repeats[entries // base]).sum(), cells.per_driver(duties >= 0).sum())


def _same_duty_next_day_share(cells: Cells, day_types: Ints) -> float | None:
    pairs = (day_types >= 0) & (day_types == day_types[cells.following])
    same = pairs & (cells.duty == cells.duty[cells.following])
    return _share(cells.per_driver(same).sum(), cells.per_driver(pairs).sum())


def _away_from_depot_share(cells: Cells) -> float | None:
    _, depots = cells.labelled(duty.depot for duty in cells.table.duties)
    worked = cells.per_driver(depots >= 0)
    drivers, _, at_home = _commonest(cells.driver, depots)
    away = worked[drivers] - at_home * cells.repeats[drivers]
    holds_list = np.array([driver.kind is not Kind.RELIEF for driver in cells.roster.drivers])
    return _share(away[holds_list[drivers]].sum(), worked.sum())


def _longest_work_block(cells: Cells) -> int:
    """The longest gap between days off, round each cycle; a cycle with no day off counts whole."""
    off = np.flatnonzero(cells.duty == DAY_OFF)
    drivers, firsts, counts = np.unique(cells.driver[off], return_index=True, return_counts=True)
    following = np.roll(off, -1)
    following[firsts + counts - 1] = off[firsts] + cells.lengths[drivers]
    endless = np.delete(cells.lengths, drivers)
    return int(max((following - off - 1).max(initial=0), endless.max(initial=0)))
