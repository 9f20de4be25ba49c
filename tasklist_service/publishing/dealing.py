"""Dealing one date again, among a block of its drivers. Every search of a publication is made of this."""

from collections.abc import Sequence

import numpy as np

from tasklist_service.cancellation import Signal, stop_if
from tasklist_service.engine.compiled import Floats
from tasklist_service.engine.deal import Rank
from tasklist_service.publishing.board import Board
from tasklist_service.publishing.priorities import Priorities
from tasklist_service.publishing.records import ABSENT, Flags, Ints
from tasklist_service.rules.frame import Numbers

# More drivers than a block holds are split at random, anew each time, so time is linear in the crew.
BLOCK = 48


class Dealing:
    """`deals` counts the work done, so that a search ends after the same work on any machine."""

    def __init__(self, board: Board, cancelled: Signal) -> None:
        self.board, self.draft, self.cancelled = board, board.draft, cancelled
        self.priorities = Priorities(board)
        self.random = np.random.default_rng(self.draft.problem.period.first.toordinal())
        self.days: list[int] = np.flatnonzero(self.draft.loose).tolist()
        self.deals = 0

    def blocks(self, drivers: Flags, size: int = BLOCK) -> list[Ints]:
        shuffled = self.random.permutation(np.flatnonzero(drivers))
        return np.array_split(shuffled, -(-len(shuffled) // size)) if len(shuffled) else []

    def broken(self, day: int) -> Flags:
        """The drivers at work whose day takes part in a breach."""
        stop_if(self.cancelled)
        broken = self.draft.at_work(day)
        lines = np.flatnonzero(broken).astype(np.int32)
        broken[lines] = (
            self.priorities.rules(self.board.cells(day, lines), self.board.activity[lines, day]) > 0
        )
        return broken

    def idle(self, day: int) -> Flags:
        return (self.board.entries_on(day) < 0) & self.draft.at_work(day)

    def may_drop(self, day: int) -> bool:
        """Whether a duty is left open rather than worked against a rule.

        That holds for every duty that is given as cover. A holiday's duties are given out whatever the rules
        say, unless absences have thinned its crew.
        """
        draft = self.draft
        return bool(draft.timeline.shared_out[day] and (draft.entries[:, day] == ABSENT).any())

    def best(self, day: int, lines: Ints, ranks: Sequence[Rank], cover: bool = True) -> tuple[Ints, Floats]:
        """As `Dealer.best_deal`, for some drivers. With `cover` the open duties are dealt too."""
        stop_if(self.cancelled)
        self.deals += 1
        spare = self.board.open_duties(day) if cover else np.zeros(0, np.int32)
        if len(spare) > (most := max(BLOCK, 2 * len(lines))):
            spare = self.random.choice(spare, most, replace=False)
        if cover and self.may_drop(day):
            spare = np.append(spare, np.full(self.broken(day)[lines].sum(), self.draft.idle(day)))
        cells = self.board.cells(day, lines)
        return self.board.dealer.best_deal(cells, self.board.activities(day, spare), ranks)

    def deal(self, day: int, lines: Ints, ranks: Sequence[Rank], cover: bool = True) -> Floats:
        """Make the best deal, and return what it adds to each rank."""
        activities, added = self.best(day, lines, ranks, cover)
        if added.any():
            self.board.dealer.put(self.board.cells(day, lines), activities)
        return added

    def chance(self, cells: Ints, activities: Ints) -> Numbers:
        """A rank that breaks ties at random."""
        return self.random.integers(BLOCK, size=np.broadcast_shapes(cells.shape, activities.shape))
