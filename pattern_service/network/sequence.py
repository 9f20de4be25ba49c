"""The sequence rules as an automaton that reads one day at a time."""

from typing import NamedTuple

from pattern_service.model.rules import BlockRange, SequenceRules
from pattern_service.model.weeks import OFF, SUNDAY, Cells

FREE = BlockRange()


class History(NamedTuple):
    """As much of the past as the rules can tell apart. The default is the time before day one."""

    working: bool | None = None
    block: int = 0  # days at work, or off, in a row
    shift: str | None = None
    run: int = 0  # days in a row on `shift`
    recent: Cells = ()  # the longest run of last days that begins a forbidden sequence
    week_shift: str | None = None
    shift_weeks: int = 0
    worked_this_week: bool = False


class SequenceAutomaton:
    """Its state depends on recent days alone, so a valid cycle of days is a closed walk of states."""

    def __init__(self, rules: SequenceRules) -> None:
        self._blocks = {True: rules.work_days or FREE, False: rules.off_days or FREE}
        self._runs = dict(rules.shift_days)
        self._weeks = rules.shift_weeks
        self._forbidden = set(rules.forbidden)
        self._beginnings = {days[:end] for days in rules.forbidden for end in range(len(days))}
        self._steps: dict[tuple[History, str], History | None] = {}

    def read(self, history: History, weekday: int, cells: Cells) -> History | None:
        """Give the history after `cells`, the first of them on `weekday`, or None if they break a rule."""
        for day, cell in enumerate(cells, weekday):
            if (history, cell) not in self._steps:
                self._steps[history, cell] = self._step(history, cell)
            if (after := self._steps[history, cell]) is None:
                return None
            week_ends = after.worked_this_week and day % 7 == SUNDAY
            history = after._replace(worked_this_week=False) if week_ends else after
        return history

    def _step(self, past: History, cell: str) -> History | None:
        working = cell != OFF
        block = _extend(past.block, past.working == working, self._blocks[not working], self._blocks[working])

        shift = cell if cell in self._runs else None
        rule_before = self._runs[past.shift] if past.shift else FREE
        rule_now = self._runs[shift] if shift else FREE
        run = _extend(past.run, past.shift == shift, rule_before, rule_now)

        weeks = self._count_weeks(past, cell)
        if block is None or run is None or weeks is None:
            return None

        endings = [(*past.recent[start:], cell) for start in range(len(past.recent) + 1)]
        if not self._forbidden.isdisjoint(endings):
            return None
        recent = next((ending for ending in endings if ending in self._beginnings), ())
        return History(working, block, shift, run, recent, *weeks)

    def _count_weeks(self, past: History, cell: str) -> tuple[str | None, int, bool] | None:
        """Give a history's last three fields after this cell, or None if it breaks `shift_weeks`."""
        unchanged = past.week_shift, past.shift_weeks, past.worked_this_week
        if self._weeks is None or cell == OFF:
            return unchanged
        if past.worked_this_week:
            return unchanged if cell == past.week_shift else None
        weeks = _extend(past.shift_weeks, cell == past.week_shift, self._weeks, self._weeks)
        return None if weeks is None else (cell, weeks, True)


def _extend(length: int, goes_on: bool, before: BlockRange, now: BlockRange) -> int | None:
    """Give a run's length one step later, or None if that is not allowed. With no `max` it stops at `min`.

    The very first run may have begun earlier, so it is excused from `min`: it counts down until then.
    """
    if length and not goes_on:
        return None if 0 < length < before.min else 1
    if length <= 0:
        return length - 1 if 1 - length < now.min else now.min
    if now.max is None:
        return min(length + 1, now.min)
    return length + 1 if length < now.max else None
