"""Dealing one date again, among a block of its drivers. Every search on real dates is made of this."""

from collections.abc import Sequence

import numpy as np

from tasklist_service.cancellation import Signal, stop_if
from tasklist_service.engine.compiled import Floats
from tasklist_service.engine.deal import Rank
from tasklist_service.model.schedule.days import ABSENT, Flags, Ints
from tasklist_service.model.schedule.draft import Draft
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Numbers
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.dated.grid import DatedGrid
from tasklist_service.search.dated.parameters import DatedParameters
from tasklist_service.search.dated.ranks import Ranks


class Dealing:
    """A search's grid, ranks and random numbers. `deals` counts its work, alike on any machine."""

    def __init__(self, draft: Draft, book: Rulebook, parameters: DatedParameters, cancelled: Signal) -> None:
        self.draft, self.parameters, self.cancelled = draft, parameters, cancelled
        self.grid = DatedGrid(draft, book, cancelled)
        self.ranks = Ranks(self.grid)
        self.random = np.random.default_rng(min(draft.task.loose).toordinal())
        self.days: list[int] = np.flatnonzero(draft.loose).tolist()
        self.deals = 0
        self._in_breach = np.zeros(len(draft.people), np.bool_)
        self._in_breach[list(draft.task.in_breach)] = True

    @property
    def is_large(self) -> bool:
        """Whether the crew is too large for one deal to take in everyone at work."""
        return len(self.draft.people) > self.parameters.wide_block

    def blocks(self, drivers: Flags, size: int | None = None) -> list[Ints]:
        """Split some drivers at random into blocks of at most a size."""
        shuffled = self.random.permutation(np.flatnonzero(drivers))
        count = -(-len(shuffled) // (size or self.parameters.block))
        return np.array_split(shuffled, count) if count else []

    def breaches(self, day: int, lines: Ints, activities: Ints) -> Numbers:
        """Return what the rules would charge some lines for activities on a day. The two are broadcast."""
        return self.ranks.of(Priority.RULE, day)(self.grid.cells(day, lines), activities)

    def broken(self, day: int) -> Flags:
        """Return the drivers at work whose day takes part in a breach that the task is to mend."""
        stop_if(self.cancelled)
        broken = self.draft.at_work(day)
        if self.draft.task.repair:
            broken &= self._in_breach
        lines = np.flatnonzero(broken).astype(np.int32)
        broken[lines] = self.breaches(day, lines, self.grid.activity[lines, day]) > 0
        return broken

    def idle(self, day: int) -> Flags:
        """Return the drivers at work who have no duty."""
        return (self.grid.entries_on(day) < 0) & self.draft.at_work(day)

    def _would_give_up(self, day: int) -> Flags:
        """Return who leaves a duty open sooner than work it against a rule.

        Nobody takes cover against a rule. But what the roster or a holiday gives is worked and reported,
        unless an edit has put its driver in breach, or absences have thinned the holiday's crew.
        """
        thinned = self.draft.shared_out[day] and (self.draft.entries[:, day] == ABSENT).any()
        willing = np.ones_like(self._in_breach) if thinned else self._in_breach
        return willing & self.broken(day) if willing.any() else willing

    def best(self, day: int, lines: Ints, ranks: Sequence[Rank], cover: bool = True) -> tuple[Ints, Floats]:
        """Return the best activities for some drivers, and what they would add to each rank.

        With `cover` the open duties are dealt too.
        """
        stop_if(self.cancelled)
        self.deals += 1
        spare = np.zeros(0, np.int32)
        if cover:
            spare = self.grid.open_duties(day)
            most = max(self.parameters.block, 2 * len(lines))
            if len(spare) > most:
                spare = self.random.choice(spare, most, replace=False)
            spare = np.append(spare, np.full(self._would_give_up(day)[lines].sum(), self.draft.idle(day)))
        cells = self.grid.cells(day, lines)
        return self.grid.dealer.best_deal(cells, self.grid.activities(day, spare), ranks)

    def deal(self, day: int, lines: Ints, ranks: Sequence[Rank], cover: bool = True) -> Floats:
        """Make the best deal, and return what it adds to each rank."""
        activities, added = self.best(day, lines, ranks, cover)
        if added.any():
            self.grid.dealer.put(self.grid.cells(day, lines), activities)
        return added

    def chance(self, cells: Ints, activities: Ints) -> Numbers:
        """Return random prices, which as the lowest rank break ties."""
        size = np.broadcast_shapes(cells.shape, activities.shape)
        return self.random.integers(self.parameters.block, size=size)
