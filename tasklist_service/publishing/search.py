"""Block coordinate descent: each step deals one day's cells again by an exact linear assignment."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from tasklist_service.cancellation import Signal, stop_if
from tasklist_service.publishing.costs import Tier, broken_rules, tiers
from tasklist_service.publishing.crew import OFF, Flags, Ints
from tasklist_service.publishing.schedule import Schedule

# More drivers than a block holds are split at random, anew in each sweep, so time is linear in the crew.
BLOCK = 48
# A few broken rules get larger blocks, since only a few drivers may be able to mend them.
REPAIR_BLOCK, FEW_BROKEN, REPAIR_PATIENCE = 256, 8, 4
MOST_SWEEPS = 20
# After this many steps, a sweep that adds less than this share to the gain in evenness is the last.
CHEAP_STEPS, LEAST_GAIN = 2_000, 0.05


class Descent:
    def __init__(self, schedule: Schedule, rng: np.random.Generator, cancelled: Signal) -> None:
        self._schedule, self._rng, self._cancelled = schedule, rng, cancelled
        self._steps = 0

    def settle_holidays(self) -> None:
        """Mend what `share_holidays` and the clock changes break, with the least harm to the sharing."""
        turns, holidays = self._schedule.holidays_worked, self._schedule.shared_out
        fairest = turns @ turns
        for _ in range(MOST_SWEEPS):
            if not self._sweep(holidays):
                break
        # A turn too many may reach a driver with one too few only through others, in steps that gain nothing.
        for _ in range(MOST_SWEEPS):
            if turns @ turns <= fairest:
                break
            self._sweep(holidays, wander=True)
        idle = 0
        for _ in range(MOST_SWEEPS):
            idle = 0 if sum(map(self._repair, self._schedule.days)) else idle + 1
            if idle == REPAIR_PATIENCE:
                break

    def even_hours(self) -> None:
        paid, self._steps = self._schedule.paid, 0
        at_first = paid.var()
        for _ in range(MOST_SWEEPS):
            before = paid.copy()
            mended = self._sweep(self._schedule.days)
            slow = before.var() - paid.var() <= LEAST_GAIN * (at_first - paid.var())
            if (slow and self._steps > CHEAP_STEPS) or (not mended and (paid == before).all()):
                break

    def _sweep(self, days: Sequence[int], wander: bool = False) -> bool:
        """In date order, the first weeks would take all the correction."""
        mended = False
        for day in self._rng.permutation(days).tolist():
            for block in self._blocks(self._tradable(day), BLOCK):
                mended |= self._reassign(day, block, wander)
        return mended

    def _tradable(self, day: int) -> Flags:
        """Next to another period nothing is traded, since that period counts on the plain roster."""
        schedule = self._schedule
        tradable: Flags = schedule.plain[day] != OFF
        if day in schedule.shared_out:
            return tradable
        tradable &= schedule.floats[day]
        for near in range(day - schedule.reach, day + schedule.reach + 1):
            if near not in schedule.days:
                tradable &= schedule.plain[near] == OFF
        return tradable

    def _repair(self, day: int) -> bool:
        """Let everyone at work trade, own duties included, where a rule is broken."""
        stop_if(self._cancelled)
        cells = self._schedule.held(day)
        broken = broken_rules(self._schedule, day, np.arange(len(cells)), cells) > 0
        size = REPAIR_BLOCK if broken.sum() <= FEW_BROKEN else BLOCK
        blocks = self._blocks(cells != OFF, size) if broken.any() else []
        return sum(self._reassign(day, block) for block in blocks if broken[block].any()) > 0

    def _blocks(self, drivers: Flags, size: int) -> list[Ints]:
        shuffled = self._rng.permutation(np.flatnonzero(drivers))
        return np.array_split(shuffled, -(-len(shuffled) // size)) if len(shuffled) else []

    def _reassign(self, day: int, drivers: Ints, wander: bool = False) -> bool:
        """Deal these drivers' cells in the best way. True if that gained more than even hours.

        To wander is to let chance, in place of hours, choose among a holiday's equally good deals.
        """
        stop_if(self._cancelled)
        self._steps += 1
        schedule = self._schedule
        cells = schedule.held(day, drivers)
        holiday = day in schedule.shared_out
        if holiday and (cells >= 0).all():
            cells = np.append(cells, np.setdiff1d(schedule.due(day), schedule.held(day))[:BLOCK])
        costs = tiers(schedule, day, drivers, cells)
        if wander:
            costs[-1] = self._rng.integers(len(cells), size=costs[-1].shape)
        rows, columns = linear_sum_assignment(_lexicographic(costs))
        # Judged in integers, so that rounding in the weights can never make anything worse.
        old = [int(tier[rows, rows].sum()) for tier in costs]
        new = [int(tier[rows, columns].sum()) for tier in costs]
        if new < old:
            schedule.assign(day, drivers, cells[columns])
        above_hours = -1 if holiday else -2
        return new[:above_hours] < old[:above_hours]


def _lexicographic(costs: list[Tier]) -> np.ndarray:
    """One matrix in which a unit of each tier outweighs all that the later tiers can add up to."""
    total, weight = np.zeros(costs[0].shape), 1.0
    for tier in reversed(costs):
        if tier.any():
            reduced = tier - tier.min(axis=1, keepdims=True).astype(float)
            total += weight * reduced
            weight *= reduced.max(axis=1).sum() + 1
    return total
