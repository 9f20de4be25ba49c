"""The one move: two cells of a column swap what they hold, and so do the cells of the days that follow.

Such a *stretch* is at most a week, so two stretches of one rotating line never overlap. Whatever the lines
hold, each column keeps its activities, and so cover holds.
"""

from tasklist_service.engine.compiled import Random, below, step
from tasklist_service.engine.costs import Costs, Sums
from tasklist_service.engine.filling import ENTRY, Filling, Partners
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.engine.joints import shifted
from tasklist_service.engine.lines import put

# How far a swap may change the days off and shifts of a line. Each week keeps its number of days off.
FIXED_DAYS, WHOLE_WEEKS, ANY_DAYS = 0, 1, 2

# The first cells and the length; 0 for no move.
Stretch = tuple[int, int, int]


@step
def _goes_on(grid: Grid, filling: Filling, a: int, b: int, next_a: int, next_b: int, any_duty: bool) -> bool:
    """Whether a stretch of work through cells a and b takes in their neighbours."""
    activities, held = grid.activities, filling.activity
    after_a, after_b = activities[held[next_a]], activities[held[next_b]]
    loose = max(filling.hold[next_a], filling.hold[next_b]) < ENTRY
    alike = (after_a["shift"] == after_b["shift"]) & (after_a["shift"] != NONE)
    keeps = (activities[held[a]]["duty"] == after_a["duty"]) | (
        activities[held[b]]["duty"] == after_b["duty"]
    )
    return bool(loose & alike & (any_duty | keeps))


@step
def draw_work(grid: Grid, filling: Filling, random: Random, a: int, b: int) -> Stretch:
    """Working days through a and b.

    Each end stops at once, or where both change duty anyway, or at a day off.
    """
    line_a, line_b = grid.lines[grid.line_of[a]], grid.lines[grid.line_of[b]]
    length, shape = 1, below(random, 16)
    backward, forward = shape & 3, shape >> 2
    last_a, last_b = a, b
    while backward and length < 6:
        next_a, next_b = shifted(line_a, a, -1), shifted(line_b, b, -1)
        if not _goes_on(grid, filling, a, b, next_a, next_b, backward == 3):
            break
        a, b, length = next_a, next_b, length + 1
    while forward and length < 6:
        next_a, next_b = shifted(line_a, last_a, 1), shifted(line_b, last_b, 1)
        if not _goes_on(grid, filling, last_a, last_b, next_a, next_b, forward == 3):
            break
        last_a, last_b, length = next_a, next_b, length + 1
    return a, b, length


@step
def draw_days(grid: Grid, filling: Filling, random: Random, a: int, b: int, freedom: int) -> Stretch:
    """The week of a and b, or other days through them that leave each week its number of days off."""
    line_a, line_b = grid.lines[grid.line_of[a]], grid.lines[grid.line_of[b]]
    back, length = a % 7, 7
    if freedom == ANY_DAYS and below(random, 3):
        back = below(random, back + 1)
        length = back + 1 + below(random, 7 - back)
    a, b = a - back, b - back
    one, other, surplus, days = a, b, 0, 0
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
    """Made twice, it changes nothing."""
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
