"""The costs that look at many days: a sum over a window, and the longest gap in one.

They are too slow to be worked out for every move, so the annealer asks for them last.
"""

from tasklist_service.engine.compiled import Ints, Record, Records, routine, step
from tasklist_service.engine.costs import WindowCosts
from tasklist_service.engine.grid import NONE
from tasklist_service.engine.joints import shifted
from tasklist_service.model.duties import DAY


@routine
def windows_cost(
    costs: WindowCosts,
    activities: Records,
    activity: Ints,
    line: Record,
    profile: int,
    cell: int,
    length: int,
    of_shifts: int,
) -> float:
    """Of the windows that meet a stretch of days: those that only shifts and days off change, or the rest."""
    cost = 0.0
    for number in range(len(costs.windows)):
        window = costs.windows[number]
        if window["of_shifts"] == of_shifts and window["weight"]:
            cost += window["weight"] * _slide(costs, number, activity, line, profile, cell, length)
    for number in range(0 if of_shifts else len(costs.gaps)):
        gap, day = costs.gaps[number], cell
        for _ in range(min(length + gap["days"], line["days"]) if gap["weight"] else 0):
            lack = _lack_of_gap(gap, activities, activity, line, day)
            cost += gap["weight"] * (lack > 0) * (1 + costs.slope * lack / 240)
            day = shifted(line, day, 1)
    return cost


@step
def _slide(
    costs: WindowCosts, number: int, activity: Ints, line: Record, profile: int, cell: int, length: int
) -> float:
    """A *sample* is a day, or a weekend. One window's sum gives the next one's."""
    window, day, samples = costs.windows[number], cell - line["first"], int(line["days"])
    first, last = day, day + length - 1
    if window["weekends"]:
        first, last, samples = first // 7, last // 7, samples // 7
    size = window["length"] or samples
    count = min(last - first + size, samples) if window["length"] else 1
    head = tail = (first - size + 1) % samples
    curve, total, cost = window["curve"] + profile * window["profile_step"], 0, 0.0
    for taken in range(1, size + count):
        total = total * window["base"] + _sample(costs, number, activity, line, head)
        head = head + 1 if head + 1 < samples else 0
        if taken >= size:
            if window["from_day"] < 0 or window["from_day"] == tail % 7:
                cost += costs.curves[curve + min(max(total - window["least"], 0), window["size"] - 1)]
            total -= window["top"] * _sample(costs, number, activity, line, tail)
            tail = tail + 1 if tail + 1 < samples else 0
    return cost


@step
def _sample(costs: WindowCosts, number: int, activity: Ints, line: Record, sample: int) -> int:
    if costs.windows[number]["weekends"]:
        saturday = line["first"] + 7 * sample + 5
        return int(
            min(costs.values[number, activity[saturday]], costs.values[number, activity[saturday + 1]])
        )
    return int(costs.values[number, activity[line["first"] + sample]])


@step
def _lack_of_gap(gap: Record, activities: Records, activity: Ints, line: Record, cell: int) -> int:
    """The minutes that the longest gap lacks, of those that end in time for a working day; or 0."""
    today = activities[activity[cell]]
    if today["shift"] == NONE:
        return 0
    at_work_from, longest = int(today["begins"]), 0
    for days in range(1, gap["days"] + 1):
        if today["ends"] - at_work_from > gap["within"]:
            return int(gap["least"] - longest)
        cell = shifted(line, cell, -1)
        earlier = activities[activity[cell]]
        if earlier["shift"] != NONE:
            longest = max(longest, at_work_from - (earlier["ends"] - days * DAY))
            if longest >= gap["least"]:
                break
            at_work_from = earlier["begins"] - days * DAY
    return 0
