"""One round of simulated annealing on the grid."""

from typing import NamedTuple

import numpy as np

from tasklist_service.engine.compiled import (
    Floats,
    Ints,
    Random,
    Records,
    accepted_rise,
    below,
    kernel,
    near,
    routine,
    step,
)
from tasklist_service.engine.costs import Costs, Sums
from tasklist_service.engine.filling import Filling, Partners
from tasklist_service.engine.grid import Grid
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.engine.pricing.delta import apart, joints_delta, lines_delta
from tasklist_service.engine.pricing.formulas import total_cost
from tasklist_service.engine.pricing.joints import shifted
from tasklist_service.engine.pricing.lines import quick_cost, slow_cost, stretch_cost, week_of
from tasklist_service.engine.pricing.sides import forget, unknown_sides
from tasklist_service.engine.swaps import FIXED_DAYS, draw_days, draw_work, swap

# Moves start in a band of so many places, which slides on by one place in at most DWELL moves. Drawn from
# the whole of a large grid, they would spend most of their time waiting for memory.
BAND, DWELL = 512, 8
# One move in so many may cut into any block of work: on some tables nothing else can even the hours.
FREE_CUT = 32


class Round(NamedTuple):
    """Moves at one temperature."""

    moves: int
    temperature: float
    freedom: int = FIXED_DAYS
    days_off_share: float = 0.0  # of the moves, those that take days off with them
    mending: bool = False  # every move starts where a rule is broken, and the round ends with the last breach
    # While no rule is broken, a swap is dropped unseen if it needs to gain more than this on single cells.
    most_gain_on_cells: float = np.inf
    # Duties whose starts differ by more minutes than this mostly swap with their whole blocks of work.
    whole_blocks_from: float = np.inf


def anneal(
    objective: Objective, filling: Filling, partners: Partners, weights: Weights, plan: Round, random: Random
) -> float:
    """Try swaps of loose cells, and return the sum of the predicted changes in cost.

    Most partners are alike in site and start. While a hard rule is broken, one move in four starts where it
    is.
    """
    costs = objective.costs(weights)
    sums = objective.sums(filling, costs)
    breaches = objective.breaches(filling, sums, partners.places["cell"])
    with_room = np.concatenate([breaches, np.zeros(len(partners.places), np.int32)])
    # With a whole number in place of a float, numba would compile the kernel again.
    plan = Round(
        int(plan.moves),
        float(plan.temperature),
        plan.freedom,
        float(plan.days_off_share),
        plan.mending,
        float(plan.most_gain_on_cells),
        float(plan.whole_blocks_from),
    )
    scratch = np.zeros(len(costs.totals) + 4)
    return _anneal(
        objective.grid,
        filling,
        sums,
        costs,
        partners,
        unknown_sides(objective.grid),
        objective.rules,
        with_room,
        len(breaches),
        plan,
        scratch,
        random,
    )


@kernel
def _anneal(
    grid: Grid,
    filling: Filling,
    sums: Sums,
    costs: Costs,
    partners: Partners,
    sides: Records,
    rules: Costs,
    breaches: Ints,
    broken: int,
    plan: Round,
    scratch: Floats,
    random: Random,
) -> float:
    """`breaches` begins with so many `broken` cells, and has room for more. `rules` counts breaches."""
    places, change = len(partners.places), 0.0
    if not places:
        return change
    origin = float(below(random, places))
    slide = max(1 / DWELL, places / max(1, plan.moves))
    with_days_off = int(plan.days_off_share * 1024)
    for move in range(plan.moves):
        if plan.mending and not broken:
            break
        if broken and (plan.mending or move & 3 == 0):
            chosen = below(random, broken)
            place = int(partners.place_of[breaches[chosen]])
            if place < 0 or not stretch_cost(grid, filling, sums, rules, breaches[chosen], 1):
                broken -= 1
                breaches[chosen] = breaches[broken]
                continue
        else:
            origin += slide - places * (origin + slide >= places)
            place = int(origin) + below(random, min(BAND, places))
            place -= places * (place >= places)
        here = partners.places[place]
        there = partners.places[near(random, place, here["first"], here["stop"])]
        a, b = here["cell"], there["cell"]
        if a == b:
            continue
        held_a, held_b = grid.activities[filling.activity[a]], grid.activities[filling.activity[b]]
        moves_days_off = held_a["shift"] != held_b["shift"]
        if not moves_days_off and with_days_off:
            moves_days_off = below(random, 1024) < with_days_off
        if not moves_days_off:
            may_cut = broken > 0 or move % FREE_CUT == 0
            whole = not may_cut and abs(held_a["start"] - held_b["start"]) > plan.whole_blocks_from
            a, b, length = draw_work(grid, filling, costs.joints, sides, random, a, b, whole)
        elif plan.freedom != FIXED_DAYS:
            a, b, length = draw_days(grid, filling, random, a, b, plan.freedom)
        else:
            continue
        if not length:
            continue
        allowed = accepted_rise(random, plan.temperature)
        on_scans = _scan_cost(grid, sums, a, moves_days_off) + _scan_cost(grid, sums, b, moves_days_off)
        if apart(grid, costs, a, b, length):
            delta = joints_delta(grid, filling, costs, sides, a, b, length)
            lacking = delta - allowed - on_scans - plan.most_gain_on_cells
            if lacking > 0 and not broken:
                on_sums = _sums_cost(grid, sums, costs, a) + _sums_cost(grid, sums, costs, b)
                if lacking > on_sums:
                    continue
            delta += lines_delta(grid, filling, sums, costs, a, b, length, scratch)
        else:
            delta = _tried_delta(grid, filling, sums, costs, partners, a, b, length)
        if delta - on_scans > allowed:
            continue
        delta += _make(
            grid, filling, sums, costs, partners, a, b, length, moves_days_off, allowed - delta, scratch
        )
        if delta < np.inf:
            change += delta
            for cell in (a, b):
                forget(grid, costs.joints, sides, cell, length)
            # A swap may hand a breach on to the partner. Listing a cell twice does no harm.
            for _ in range(length if broken else 0):
                if broken < len(breaches) and stretch_cost(grid, filling, sums, rules, b, 1):
                    breaches[broken] = b
                    broken += 1
                b = shifted(grid.lines[grid.line_of[b]], b, 1)
    return change


@step
def _sums_cost(grid: Grid, sums: Sums, costs: Costs, cell: int) -> float:
    """The cost of a cell's week and its line's totals: about the most that a swap can gain on them."""
    line = grid.line_of[cell]
    cost = costs.week[costs.classes[line]["profile"], sums.week_paid[week_of(costs, grid.lines[line], cell)]]
    for total in range(len(costs.totals)):
        cost += total_cost(costs.totals[total], sums.excess[line, total])
    return float(cost)


@step
def _scan_cost(grid: Grid, sums: Sums, cell: int, moves_days_off: bool) -> float:
    """The most that a swap from this cell can gain on its line's scans."""
    line = grid.line_of[cell]
    return float(sums.scan_cost[line, 0] + moves_days_off * sums.scan_cost[line, 1])


@step
def _span(grid: Grid, a: int, b: int, length: int, side: int) -> tuple[int, int]:
    """The first cell and the length of the stretch on one side of a swap: 0 for a's, and 1 for b's.

    Two stretches of one line must be priced once, so side 0 then covers both, and side 1 is empty.
    """
    if grid.line_of[a] != grid.line_of[b]:
        return b if side else a, length
    days, between = grid.lines[grid.line_of[a]]["days"], abs(a - b)
    first = min(a, b)
    if 2 * between > days:  # The way round the end of the line is shorter.
        first, between = max(a, b), days - between
    return first, 0 if side else between + length


@routine
def _tried_delta(
    grid: Grid, filling: Filling, sums: Sums, costs: Costs, partners: Partners, a: int, b: int, length: int
) -> float:
    """What a swap adds to `quick_cost`, found by making it and taking it back."""
    delta = 0.0
    for sign in (-1, 1):
        for side in range(2):
            cell, days = _span(grid, a, b, length, side)
            if days:
                delta += sign * quick_cost(grid, filling, sums, costs, cell, days)
        swap(grid, filling, sums, costs, partners, a, b, length)
    return delta


@step
def _make(
    grid: Grid,
    filling: Filling,
    sums: Sums,
    costs: Costs,
    partners: Partners,
    a: int,
    b: int,
    length: int,
    moves_days_off: bool,
    allowed: float,
    deltas: Floats,
) -> float:
    """Make the swap and return what it adds to the scans' cost; or, if that is not allowed, infinity.

    The cost has a part for each side, and two more for the scans of shifts if days off move. One loop prices
    them before and after, as each further call of a step would be compiled into the kernel again.
    """
    parts = 2 * (1 + moves_days_off) if len(costs.scans.scans) else 0
    delta = 0.0
    for is_made in range(2):
        for part in range(parts):
            side, of_shifts = part & 1, part >> 1
            cell, days = _span(grid, a, b, length, side)
            cost = 0.0
            if days and (is_made or sums.scan_cost[grid.line_of[cell], of_shifts]):
                cost = slow_cost(grid, filling, sums, costs, cell, days, of_shifts)
            deltas[part] = cost - deltas[part] if is_made else cost
            delta += is_made * deltas[part]
        # The first swap makes the move, and the second takes it back.
        if not is_made or delta > allowed:
            swap(grid, filling, sums, costs, partners, a, b, length)
    if delta > allowed:
        return np.inf
    for part in range(parts):
        line, of_shifts = grid.line_of[b if part & 1 else a], part >> 1
        cost = sums.scan_cost[line, of_shifts] + deltas[part]
        sums.scan_cost[line, of_shifts] = cost if cost > 1e-9 else 0.0
    return delta
