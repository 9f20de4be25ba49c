"""What a set of fixed lists costs. The unit is one minute a week off the target.

Floating days are not known at this stage. A floating entry counts for any hours between a least and a most,
and the relief drivers are taken to share evenly what the lists leave: together they are off the target by
the sum of the lists' signed deviations.
"""

from typing import NamedTuple

from tasklist_service.search.compiled import Floats, Ints, kernel, step
from tasklist_service.search.lists.floating import floating_paid
from tasklist_service.search.lists.moves import Board, link_all
from tasklist_service.search.lists.table import FLOATS, ListTable


class ListWeights(NamedTuple):
    relief: float  # for a driver without a list; a list that breaks a rule costs twice this
    floating: float  # for a floating entry
    borrowed: float  # for an entry outside the subset, and half as much again outside the depot
    change: float  # for a list that differs from the earlier one
    square: float  # for the square of a list's deviation
    exact_floats: bool  # whether to work out each floating entry's reach, rather than use the estimates
    estimates: Floats  # [type, 2]: the least and the most that a floating day can be expected to pay


@step
def list_cost(table: ListTable, board: Board, weights: ListWeights, number: int) -> tuple[float, float, int]:
    """The cost of one driver's list, its signed deviation, and a bit for each type in which it floats."""
    driver, entries, floats = table.drivers[number], board.entries, 0
    if entries[number, driver["main"]] == FLOATS:
        was_list = len(table.earlier) > 0 and table.earlier[number, driver["main"]] != FLOATS
        return weights.relief + weights.change * was_list, 0.0, 0
    main = table.jobs[entries[number, driver["main"]]]
    cost, least, most, changed = 0.0, -table.target, -table.target, False
    for kind in range(len(table.kinds)):
        days, slot = table.days[driver["subcycle"], kind], entries[number, kind]
        if days == 0:
            continue
        changed |= len(table.earlier) > 0 and table.earlier[number, kind] != slot
        if slot == FLOATS:
            cost += weights.floating + (
                0.0 if table.offered[main["subset"], kind] else 1.5 * weights.borrowed
            )
            floats |= 1 << (kind % 30)
            if weights.exact_floats:
                least += days * floating_paid(table, board, number, kind, main, False)
                most += days * floating_paid(table, board, number, kind, main, True)
            else:
                least += days * weights.estimates[kind, 0]
                most += days * weights.estimates[kind, 1]
        else:
            job = table.jobs[slot]
            # A duty that spans two period types should keep its driver in both.
            splits = job["day_type"] == main["day_type"] and job["duty"] != main["duty"]
            borrows = (job["subset"] != main["subset"]) + 0.5 * (job["depot"] != main["depot"])
            cost += weights.borrowed * (borrows + 0.5 * splits)
            least += days * job["paid"]
            most += days * job["paid"]
    deviation = max(least, 0.0) + min(most, 0.0)
    cost += abs(deviation) + weights.square * deviation * deviation + weights.change * changed
    return cost + 2 * weights.relief * breaches(table, entries, number), deviation, floats


@step
def breaches(table: ListTable, entries: Ints, number: int) -> int:
    """The rules that a list breaks whatever its floating days turn out to be."""
    subcycle, count = table.drivers[number]["subcycle"], 0
    for joint in range(table.joints.shape[1]):
        if table.joints[subcycle, joint, 0] < 0:
            break
        # FLOATS picks the last job, which is no job and fits any other.
        today = table.jobs[entries[number, table.joints[subcycle, joint, 0]]]
        count += today["ready"] > table.jobs[entries[number, table.joints[subcycle, joint, 1]]]["start"]
    for week in range(table.weeks.shape[1] if table.max_week else 0):
        paid = 0
        for day in range(7):
            kind = table.weeks[subcycle, week, day]
            if kind >= 0:
                slot = entries[number, kind]
                paid += table.kinds[kind]["shortest"] if slot == FLOATS else table.jobs[slot]["paid"]
        if paid > table.max_week:
            return count + 1
    return count


@kernel
def total_list_cost(table: ListTable, board: Board, weights: ListWeights) -> float:
    link_all(board)
    total = surplus = 0.0
    for number in range(len(table.drivers)):
        cost, deviation, _ = list_cost(table, board, weights, number)
        total, surplus = total + cost, surplus + deviation
    return total + abs(surplus)
