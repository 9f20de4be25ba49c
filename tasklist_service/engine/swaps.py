"""The one move: two cells of a column swap what they hold, and so do the cells of the days that follow.

Such a *stretch* is at most a week, so two stretches of one rotating line never overlap. Whatever the lines
hold, each column keeps its activities, and so cover holds.
"""

from tasklist_service.engine.compiled import Random, Records, below, step
from tasklist_service.engine.costs import Costs, JointCosts, Sums
from tasklist_service.engine.filling import ENTRY, Filling, Partners
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.engine.pricing.joints import shifted
from tasklist_service.engine.pricing.lines import put
from tasklist_service.engine.pricing.sides import AFTER, BEFORE, SAME_DUTY, SAME_SHIFT, UNTIED, side_of

# How far a swap may change the days off and shifts of a line. Each week keeps its number of days off.
FIXED_DAYS, WHOLE_WEEKS, ANY_DAYS = 0, 1, 2

# The first cells and the length; 0 for no move.
Stretch = tuple[int, int, int]


@step
def draw_work(
    grid: Grid,
    filling: Filling,
    costs: JointCosts,
    sides: Records,
    random: Random,
    a: int,
    b: int,
    whole: bool,
) -> Stretch:
    """Draw a stretch of working days through a and b.

    Two random bits for each end say where it stops: at once (0), where both change duty anyway (1 or 2), or
    at the end of the block of work (3). For `whole` blocks it is always the last.
    """
    ends = 0b1111 if whole else below(random, 16)
    first_a, first_b, length = a, b, 1
    for side in (AFTER, BEFORE):
        end = (ends >> 2 * side) & 3
        least_tie = SAME_SHIFT if end == 3 else SAME_DUTY
        first_a, first_b = a, b
        while end and length < 6:
            of_a = side_of(grid, filling, costs, sides, first_a, side)
            of_b = side_of(grid, filling, costs, sides, first_b, side)
            if (min(of_a["tie"], of_b["tie"]) == UNTIED) | (max(of_a["tie"], of_b["tie"]) < least_tie):
                break
            first_a, first_b, length = of_a["cell"], of_b["cell"], length + 1
    return first_a, first_b, length


@step
def draw_days(grid: Grid, filling: Filling, random: Random, a: int, b: int, freedom: int) -> Stretch:
    """Draw the week of a and b, or other days through them that leave each week its number of days off."""
    line_a, line_b = grid.lines[grid.line_of[a]], grid.lines[grid.line_of[b]]
    back, length = a % 7, 7
    if freedom == ANY_DAYS and below(random, 3):
        back = below(random, back + 1)
        length = back + 1 + below(random, 7 - back)
    a, b = a - back, b - back
    one, other, days = a, b, 0
    surplus = 0  # the days off that a's stretch has more than b's
    while days < length or surplus:
        if max(filling.hold[one], filling.hold[other]) >= ENTRY or days == 7 or (surplus and one % 7 == 0):
            return a, b, 0
        surplus += grid.activities[filling.activity[one]]["shift"] == NONE
        surplus -= grid.activities[filling.activity[other]]["shift"] == NONE
        one, other, days = shifted(line_a, one, 1), shifted(line_b, other, 1), days + 1
    return a, b, days


@step
def swap(
    grid: Grid, filling: Filling, sums: Sums, costs: Costs, partners: Partners, a: int, b: int, length: int
) -> None:
    """Exchange two stretches. Made twice, it changes nothing."""
    line_a, line_b = grid.lines[grid.line_of[a]], grid.lines[grid.line_of[b]]
    for _ in range(length):
        held_a, held_b = filling.activity[a], filling.activity[b]
        place_a, place_b = partners.place_of[a], partners.place_of[b]
        for cell, activity, place in ((a, held_b, place_b), (b, held_a, place_a)):
            put(grid, filling, sums, costs, cell, activity)
            partners.place_of[cell] = place
            if place != NONE:
                partners.places[place]["cell"] = cell
        a, b = shifted(line_a, a, 1), shifted(line_b, b, 1)
