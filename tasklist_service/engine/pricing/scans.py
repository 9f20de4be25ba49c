"""The costs that are found by reading a line's days: windows, gaps, automata, and shapes with a scope.

They are too slow to be worked out for every move, so the annealer asks for them last. Each line has a list of
its own scans, so a move pays nothing for those of other lines.
"""

from typing import NamedTuple

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints, Record, Records, routine, step
from tasklist_service.engine.costs import (
    AUTOMATON,
    AWAY,
    CHANGE_OF_DUTY,
    GAP,
    SCOPED_TOTAL,
    START,
    WINDOW,
    ScanCosts,
)
from tasklist_service.engine.grid import NONE
from tasklist_service.engine.pricing.formulas import days_away, total_cost
from tasklist_service.engine.pricing.joints import nearest_duty, rest_between, shifted
from tasklist_service.model.duties import DAY


class LineView(NamedTuple):
    """What a scan knows of a line, beside its days."""

    line: Record
    classes: Record
    home: Record
    away_factor: float
    number: int


@routine
def scans_cost(
    costs: ScanCosts,
    activities: Records,
    held: Ints,
    targets: Floats,
    view: LineView,
    cell: int,
    length: int,
    of_shifts: int,
) -> float:
    """The cost of the cases that a change to a stretch of days can alter.

    It takes either the scans that see only shifts and days off, or the others.
    """
    line, cost = view.line, 0.0
    for place in range(view.classes["first_scan"], view.classes["stop_scan"]):
        scan = costs.scans[costs.listed[place]]
        if scan["of_shifts"] != of_shifts or not scan["weight"]:
            continue
        if scan["kind"] == WINDOW:
            own = _window_cost(costs, scan, held, line, view.classes["profile"], cell, length)
        elif scan["kind"] == GAP:
            own = _gap_cost(costs, scan, activities, held, line, cell, length)
        elif scan["kind"] == AUTOMATON:
            own = _automaton_cost(costs, scan, activities, held, line, cell, length)
        elif scan["kind"] == SCOPED_TOTAL:
            own = total_cost(scan, _total(costs, scan, held, line) - targets[view.number, scan["column"]])
        else:
            own, day = 0.0, cell
            for _ in range(min(length + scan["reach"], line["days"])):
                if costs.in_scope[scan["days"], day - line["first"]]:
                    own += _day_cost(costs, scan, activities, held, view, day)
                day = shifted(line, day, 1)
        cost += scan["weight"] * own
    return cost


@step
def _place_on_curve(scan: Record, measure: int) -> int:
    return int(scan["curve"] + min(max(measure - scan["least"], 0), scan["size"] - 1))


@step
def _window_cost(
    costs: ScanCosts, window: Record, held: Ints, line: Record, profile: int, cell: int, length: int
) -> float:
    """A *sample* is a day, or a weekend. One window's sum gives the next one's."""
    own_curve = profile * window["profile_step"]
    if not window["length"]:
        return float(costs.curves[own_curve + _place_on_curve(window, _total(costs, window, held, line))])
    first, samples, size = cell - line["first"], int(line["days"]), window["length"]
    last = first + length - 1
    if window["weekends"]:
        first, last, samples = first // 7, last // 7, samples // 7
    windows = min(last - first + size, samples)
    head = tail = (first - size + 1) % samples
    total, cost = 0, 0.0
    for _ in range(size - 1):
        total = total * window["base"] + _sample(costs, window, held, line, head)
        head = head + 1 if head + 1 < samples else 0
    for _ in range(windows):
        total = total * window["base"] + _sample(costs, window, held, line, head)
        if costs.in_scope[window["days"], np.uint64(head)]:
            cost += costs.curves[np.uint64(own_curve + _place_on_curve(window, total))]
        total -= window["top"] * _sample(costs, window, held, line, tail)
        tail = tail + 1 if tail + 1 < samples else 0
        head = head + 1 if head + 1 < samples else 0
    return cost


@step
def _total(costs: ScanCosts, scan: Record, held: Ints, line: Record) -> int:
    """The sum over all of the line's days, or weekends, that are in scope."""
    total = 0
    for sample in range(line["days"] // 7 if scan["weekends"] else line["days"]):
        total += costs.in_scope[scan["days"], sample] * _sample(costs, scan, held, line, sample)
    return total


@step
def _sample(costs: ScanCosts, scan: Record, held: Ints, line: Record, sample: int) -> int:
    row = np.uint64(scan["values"])
    if scan["weekends"]:
        saturday = line["first"] + 7 * sample + 5
        return int(
            min(costs.values[row, _held(held, saturday)], costs.values[row, _held(held, saturday + 1)])
        )
    return int(costs.values[row, _held(held, line["first"] + sample)])


@step
def _held(held: Ints, cell: int) -> np.uint32:
    """A cell's activity. An index without a sign spares numba the test for one that counts from the end."""
    return np.uint32(held[np.uint64(cell)])


@step
def _automaton_cost(
    costs: ScanCosts, scan: Record, activities: Records, held: Ints, line: Record, cell: int, length: int
) -> float:
    """Each day's state is that of a start `memory` days before it.

    While those days hold a reset, the state of the day before leads to it, and nothing is read again.
    """
    memory, first = scan["memory"], cell - line["first"]
    state, last_reset, cost = 0, first - memory - 1, 0.0
    for day in range(first, first + min(length + scan["reach"], line["days"])):
        begin = day
        if last_reset < day - memory:
            state, begin = 0, day - memory
        transition = 0
        for read in range(begin, day + 1):
            symbol = _symbol(costs, scan, activities, held, line, line["first"] + read % line["days"])
            transition = state * scan["symbols"] + symbol
            state = int(costs.automata[scan["next_state"] + transition])
            if costs.automata[scan["resets"] + symbol]:
                last_reset = read
        if costs.in_scope[scan["days"], day % line["days"]]:
            cost += costs.curves[_place_on_curve(scan, transition)]
    return cost


@step
def _symbol(costs: ScanCosts, scan: Record, activities: Records, held: Ints, line: Record, cell: int) -> int:
    """The class of a day's activity and the class of the rest before it, as one number."""
    today, rest_class = activities[held[cell]], scan["rest_classes"] - 1
    if rest_class and today["timed"]:
        earlier, days, _ = nearest_duty(activities, held, line, cell, -1, scan["reach"] - scan["memory"])
        if activities[earlier]["timed"]:
            rest = rest_between(activities[earlier], today, days)
            while rest_class and rest < costs.automata[scan["rests"] + rest_class - 1]:
                rest_class -= 1
    return int(costs.values[scan["values"], held[cell]] * scan["rest_classes"] + rest_class)


@step
def _day_cost(
    costs: ScanCosts, scan: Record, activities: Records, held: Ints, view: LineView, cell: int
) -> float:
    """The cost that falls on one day: of a duty away from home, or of the joint with the duty before."""
    kind, today, factor = scan["kind"], activities[held[cell]], 1.0
    if kind == AWAY:
        measure, factor = days_away(today, view.home), view.away_factor
    else:
        found, days, over_day_off = nearest_duty(activities, held, view.line, cell, -1, scan["reach"])
        earlier = activities[found]
        if kind == CHANGE_OF_DUTY:
            measure = int((earlier["day_type"] == today["day_type"]) & (earlier["duty"] != today["duty"]))
        elif not (earlier["timed"] & today["timed"]) or over_day_off < scan["over_day_off_only"]:
            return 0.0
        elif kind == START:
            measure = today["start"] - earlier["start"]
        else:
            measure = rest_between(earlier, today, days)
    return float(factor * costs.curves[_place_on_curve(scan, measure)])


@step
def _gap_cost(
    costs: ScanCosts, scan: Record, activities: Records, held: Ints, line: Record, cell: int, length: int
) -> float:
    """The cost of the working days that come too long after the last gap."""
    cost = 0.0
    for _ in range(min(length + scan["reach"], line["days"])):
        lack = _lack_of_gap(scan, activities, held, line, cell)
        if lack and costs.in_scope[scan["days"], cell - line["first"]]:
            cost += costs.curves[_place_on_curve(scan, lack)]
        cell = shifted(line, cell, 1)
    return cost


@step
def _lack_of_gap(scan: Record, activities: Records, held: Ints, line: Record, cell: int) -> int:
    """The minutes that the longest gap lacks, of those that end in time for a working day; or 0."""
    today = activities[_held(held, cell)]
    if today["shift"] == NONE:
        return 0
    at_work_from, longest = int(today["begins"]), 0
    for days in range(1, scan["reach"] + 1):
        if today["ends"] - at_work_from > scan["within"]:
            return int(scan["gap"] - longest)
        cell = shifted(line, cell, -1)
        earlier = activities[_held(held, cell)]
        if earlier["shift"] != NONE:
            longest = max(longest, at_work_from - (earlier["ends"] - days * DAY))
            if longest >= scan["gap"]:
                break
            at_work_from = earlier["begins"] - days * DAY
    return 0
