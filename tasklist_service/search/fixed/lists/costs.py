"""What a set of fixed lists costs. The unit is one minute a week off the target.

Floating days are not known at this stage. A floating entry counts for any hours between a least and a most,
and the relief drivers are taken to share evenly what the lists leave: together they are off the target by
the sum of the lists' signed deviations.
"""

from typing import NamedTuple

from tasklist_service.engine.compiled import Floats, Ints, step
from tasklist_service.engine.costs import JointCosts
from tasklist_service.engine.pricing.joints import joint_cost
from tasklist_service.search.fixed.lists.floating import floating_paid
from tasklist_service.search.fixed.lists.moves import Holdings
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable

# The weight of a hard rule among the joints' costs: so great that a breach can be told from any aim.
BARRED = 1e12


class ListWeights(NamedTuple):
    relief: float  # for a driver without a list; a list that breaks a rule costs twice this
    floating: float  # for a floating entry
    borrowed: float  # for an entry outside the subset
    unlike_main: float  # for one outside the depot, or other than the main duty on its day type
    change: float  # for a list that differs from the earlier one
    square: float  # for the square of a list's deviation,
    curved_up_to: float  # whose slope grows no more from here
    exact_floats: bool  # whether to work out each floating entry's reach, rather than take the quartiles
    joints: JointCosts
    permits: Floats  # [class of driver, class of slot]: for an entry


@step
def list_cost(
    table: ListTable, holdings: Holdings, weights: ListWeights, number: int
) -> tuple[float, float, int]:
    """The cost of one driver's list, its signed deviation, and a bit for each type in which it floats."""
    driver, entries, floats = table.drivers[number], holdings.entries, 0
    if entries[number, driver["main"]] == FLOATS:
        was_list = len(table.earlier) > 0 and table.earlier[number, driver["main"]] != FLOATS
        return weights.relief + weights.change * was_list, 0.0, 0
    main = table.slots[entries[number, driver["main"]]]
    cost, least, most, changed = 0.0, -driver["target"], -driver["target"], False
    for period in range(len(table.periods)):
        days, slot = table.days[driver["subcycle"], period], entries[number, period]
        if days == 0:
            continue
        changed |= len(table.earlier) > 0 and table.earlier[number, period] != slot
        if slot == FLOATS:
            must_borrow = not table.offered[main["subset"], period]
            cost += weights.floating + must_borrow * (weights.borrowed + weights.unlike_main)
            floats |= 1 << (period % 30)
            if weights.exact_floats:
                least += days * floating_paid(table, holdings, number, period, main, False)
                most += days * floating_paid(table, holdings, number, period, main, True)
            else:
                least += days * table.periods[period]["lower_quartile"]
                most += days * table.periods[period]["upper_quartile"]
        else:
            duty = table.slots[slot]
            # A duty that spans two period types should keep its driver in both.
            splits = duty["day_type"] == main["day_type"] and duty["duty"] != main["duty"]
            cost += weights.borrowed * (duty["subset"] != main["subset"])
            cost += weights.unlike_main * (int(duty["depot"] != main["depot"]) + splits)
            least += days * duty["paid"]
            most += days * duty["paid"]
    deviation = max(least, 0.0) + min(most, 0.0)
    curved = min(abs(deviation), weights.curved_up_to)
    of_hours = abs(deviation) + weights.square * curved * (2 * abs(deviation) - curved)
    cost += of_hours + weights.change * changed
    broken, aims = rules_and_aims(table, weights, entries, number)
    return cost + aims + 2 * weights.relief * broken, deviation, floats


@step
def rules_and_aims(table: ListTable, weights: ListWeights, entries: Ints, number: int) -> tuple[int, float]:
    """The rules that a list breaks whatever its floating days turn out to be, and what its aims cost."""
    subcycle, broken, aims = table.drivers[number]["subcycle"], 0, 0.0
    for row in range(table.joints.shape[1]):
        joint = table.joints[subcycle, row]
        if joint["earlier"] < 0:
            break
        earlier = table.slots[entries[number, joint["earlier"]]]
        later = table.slots[entries[number, joint["later"]]]
        cost = joint_cost(weights.joints, earlier, later, joint["days_apart"], joint["over_day_off"] > 0)
        broken += cost >= BARRED
        aims += 0.0 if cost >= BARRED else cost * joint["weekly"]
    types = len(table.periods)
    for period in range(types if weights.permits.size > 1 else 0):
        slot = entries[number, period]
        if slot == FLOATS:
            continue
        cost = weights.permits[table.drivers[number]["permit"], table.slots[slot]["permit"]]
        broken += cost >= BARRED
        aims += 0.0 if cost >= BARRED else cost
    return broken + _breaks_a_limit(table, entries, number), aims


@step
def _breaks_a_limit(table: ListTable, entries: Ints, number: int) -> bool:
    """Whether a window of the list has no allowed sum between the least and the most that it can come to."""
    row, types = table.drivers[number]["limits"], len(table.periods)
    for place in range(table.limits.shape[1]):
        limit = table.limits[row, place]
        if limit["values"] < 0:
            break
        least = most = limit["constant"]
        for period in range(types):
            days, slot = table.limit_days[row, place, period], entries[number, period]
            least += (
                days * table.limit_values[limit["values"], period - 2 * types if slot == FLOATS else slot]
            )
            most += days * table.limit_values[limit["values"], period - types if slot == FLOATS else slot]
        first = limit["first"] + max(0, min(least, limit["greatest"]))
        last = limit["first"] + max(0, min(most, limit["greatest"]))
        if table.allowed_sums[last + 1] == table.allowed_sums[first]:
            return True
    return False
