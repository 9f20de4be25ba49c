"""The priorities of a publication, as ranks for the dealer.

The engine prices those that depend on a driver's other days. The rest are looked up for the cell alone.
"""

from collections.abc import Callable, Hashable

import numpy as np

from tasklist_service.engine.deal import Rank
from tasklist_service.engine.grid import NONE, numbered
from tasklist_service.engine.objective import Weights
from tasklist_service.model.duties import Duty
from tasklist_service.publishing.board import Board
from tasklist_service.publishing.records import ABSENT, RELEASED, RESERVE, Ints
from tasklist_service.rules.frame import Numbers
from tasklist_service.rules.shapes import Priority

# A breach costs 1, and 1 more for each 240 minutes, so at this weight every minute counts.
MINUTES = 240
# How many ranks, from the highest, concern rules and cover; those and changes; and all but comfort and hours.
NEEDS, CHANGES, FAIRNESS = 2, 4, 7


class Priorities:
    """`own` is by driver and day: the duties that change hands only for cover or to keep a rule."""

    def __init__(self, board: Board) -> None:
        self._board, draft = board, board.draft
        self._entry_of, timeline, rostered = board.entry_of, draft.timeline, draft.rostered
        self.rules = board.dealer.rank(Weights({Priority.RULE: MINUTES}))
        self._turns, self._comfort = (
            board.dealer.rank(Weights({priority: 1})) for priority in (Priority.HOLIDAYS, Priority.COMFORT)
        )
        period = slice(timeline.period.start, timeline.period.stop)
        self.trades_for_hours = not (draft.entries[:, period] == ABSENT).any()
        self.own = (draft.plain >= 0) & ~timeline.shared_out & ~(rostered.floats & self.trades_for_hours)

        def labels(of: Callable[[Duty], Hashable]) -> tuple[dict[Hashable, int], Ints]:
            numbers = numbered(map(of, timeline.duties))
            return numbers, draft.of_duties(lambda duty: numbers[of(duty)], NONE)

        self._paid = draft.of_duties(lambda duty: duty.paid)
        self._start = draft.of_duties(lambda duty: duty.start or 0)
        self._displaced = (rostered.entries >= 0) & (draft.plain < 0) & ~rostered.floats
        self._shift = labels(lambda duty: duty.shift)[1]
        self._name = labels(lambda duty: duty.id)[1]
        self._name[RELEASED:] = range(RELEASED, 0)
        subsets, self._subset = labels(lambda duty: duty.subset)
        self._home = np.array([subsets.get(subset, NONE) for subset in rostered.subsets])
        depots, self._depot = labels(lambda duty: duty.depot)
        self._depots = len(depots)
        visits = [
            line * len(depots) + depots[each] for line, own in enumerate(rostered.depots) for each in own
        ]
        self._visits = np.sort([*visits, len(rostered.depots) * len(depots)])

    def ranks(self, day: int, for_hours: bool = False) -> list[Rank]:
        """The highest first. In a trade `for_hours` nobody may lose comfort, and a gain counts nothing."""
        timeline = self._board.draft.timeline
        holiday = timeline.shared_out[day]
        return [
            self.rules,
            self._idle,
            self._changed if self._board.draft.problem.records.handed_out else _nothing,
            self._open_time if holiday else self._own_duty_moved,
            self.strange_depot if holiday else self._strange_depot_or_shift,
            self._turns if timeline.holiday[day] else _nothing,
            self._other_subset_or_shift if holiday else self._other_subset,
            self._comfort_lost if for_hours else self._comfort,
            self._start_moved if self._displaced[:, day].any() and not holiday else _nothing,
            self._hours,
            _nothing if holiday else self._not_as_rostered,
        ]

    def strange_depot(self, cells: Ints, activities: Ints) -> Numbers:
        """A duty at a depot to which the roster never sends the driver."""
        if self._depots == 1:
            return 0
        depots = self._depot[self._entry_of[activities]]
        visits = cells // self._board.days * np.int64(self._depots) + depots
        return (depots != NONE) & (self._visits[np.searchsorted(self._visits, visits)] != visits)

    def _idle(self, _: Ints, activities: Ints) -> Numbers:
        """One driver fewer without a duty is one duty fewer open."""
        return self._entry_of[activities] < 0

    def _changed(self, cells: Ints, activities: Ints) -> Numbers:
        """Those who must be told something anyway, as they are new or back at work, may be told anything."""
        draft = self._board.draft
        earlier = draft.earlier.take(cells)
        settled = draft.handed_out.take(cells) & (
            self._name[draft.entries.take(cells)] == self._name[earlier]
        )
        return settled & (self._name[earlier] != self._name[self._entry_of[activities]])

    def _own_duty_moved(self, cells: Ints, activities: Ints) -> Numbers:
        return self.own.take(cells) & self._not_as_rostered(cells, activities)

    def _not_as_rostered(self, cells: Ints, activities: Ints) -> Numbers:
        return self._board.draft.plain.take(cells) != self._entry_of[activities]

    def _open_time(self, _: Ints, activities: Ints) -> Numbers:
        """The duties that stay open should be the shortest."""
        return -self._paid[self._entry_of[activities]]

    def _strange_depot_or_shift(self, cells: Ints, activities: Ints) -> Numbers:
        """The roster does not say which shift a day in reserve belongs to, so it must not be guessed."""
        if not self._shift.max():
            return self.strange_depot(cells, activities)
        in_reserve = self._board.draft.rostered.entries.take(cells) == RESERVE
        guessed = in_reserve & (self._entry_of[activities] >= 0)
        return self.strange_depot(cells, activities) | self._other_shift(cells, activities) | guessed

    def _other_shift(self, cells: Ints, activities: Ints) -> Numbers:
        own = self._shift[self._board.draft.rostered.entries.take(cells)]
        shift = self._shift[self._entry_of[activities]]
        return (own != NONE) & (shift != NONE) & (own != shift)

    def _other_subset(self, cells: Ints, activities: Ints) -> Numbers:
        relief = self._board.draft.rostered.relief[cells // self._board.days]
        return self._away(cells, activities) & ~relief

    def _other_subset_or_shift(self, cells: Ints, activities: Ints) -> Numbers:
        return self._away(cells, activities) | self._other_shift(cells, activities)

    def _away(self, cells: Ints, activities: Ints) -> Numbers:
        subset = self._subset[self._entry_of[activities]]
        return (subset != NONE) & (subset != self._home[cells // self._board.days])

    def _start_moved(self, cells: Ints, activities: Ints) -> Numbers:
        """Whole hours from the start of the driver's own duty, where the season lacks that one."""
        entries, own = self._entry_of[activities], self._board.draft.rostered.entries.take(cells)
        hours = abs(self._start[entries] - self._start[own]) // 60
        return hours * (self._displaced.take(cells) & (entries >= 0))

    def _hours(self, cells: Ints, activities: Ints) -> Numbers:
        """The square of the driver's distance from their target. The engine keeps the sum that it needs."""
        board, paid = self._board, self._board.draft.paid
        excess = board.dealer.sums.excess[cells // board.days, :1].sum(axis=-1)
        without = excess - paid[self._entry_of[board.activity.take(cells)]]
        return np.square(without + paid[self._entry_of[activities]])

    def _comfort_lost(self, cells: Ints, activities: Ints) -> Numbers:
        now = self._comfort(cells, self._board.activity.take(cells))
        return (self._comfort(cells, activities) - now).clip(0)


def _nothing(_cells: Ints, _activities: Ints) -> Numbers:
    return 0
