"""Moving single days off, where a contract, a rule or the cover of a date leaves no other way.

A day off moves only within its week, so each week keeps its working days. A date that is short takes a driver
from one that has a driver to spare, through other dates of the week if need be. Each step is the kindest that
keeps the rules. That is greedy, so a date that stays short is not proved to be short.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from itertools import groupby, pairwise, product

import numpy as np

from service_kit.errors import InvalidInput
from tasklist_service.cancellation import Signal, until
from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.grid import NONE
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import OFF, RESERVE
from tasklist_service.model.members import Member
from tasklist_service.model.roster import Kind
from tasklist_service.rules.base import Rule
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.max_days_in_a_row import MOST_DAYS, MaxDaysInARow
from tasklist_service.rules.hard.max_weekends_worked import MOST_WEEKS, MaxWeekendsWorked
from tasklist_service.search.refit.cover import DRIVING, Cover
from tasklist_service.search.refit.lines import BLANK, Line

# Moved days keep to these, as a plan's do by default, unless the rotation itself goes further.
DAYS_IN_A_ROW, WEEKENDS_IN_A_ROW = 6, 7
# What a driver's weeks cost, against 1 for a day off or a working day that stands alone.
WEEKEND_WORKED, LONG_BLOCK, SHIFT_CHANGE, UNSEEN_SHIFT_CHANGE = 4, 2, 1, 50
# What it costs to move a day: of a driver who has not been moved yet, of a list, and one that has a duty.
FIRST_MOVE, OF_A_LIST, WITH_A_DUTY = 1, 2, 1
# A joiner has no days off to keep, and so moves first.
OF_A_JOINER = -20

Period = tuple[int, int]  # a shift and a date
Change = dict[int, int]  # the new shift of each date that changes


class Why(Enum):
    """The reason for which a day off moved, in words."""

    CONTRACT = "to fit the contract's days"
    RULE = "to keep the rules round locked days"
    COVER = "to cover the duties"


class DaysOffMender:
    """Mends the `lines` of one crew, which `cover` has counted. `usual` are its subcycles' days."""

    def __init__(
        self, lines: Sequence[Line], cover: Cover, usual: Sequence[Sequence[str]], book: Rulebook
    ) -> None:
        self._lines, self._cover = lines, cover
        self._before = np.array([cover.row(line.shifts) for line in lines])
        self._shift = self._before.copy()
        self._skills = np.array([cover.skills_of(line.name) for line in lines])
        self._locked, self._has_duty = np.zeros((2, *self._shift.shape), np.bool_)
        for number, line in enumerate(lines):
            self._locked[number] = np.resize(
                [day in line.locked for day in range(len(line.work))], cover.days
            )
            self._has_duty[number] = np.resize(
                [cell not in (RESERVE, BLANK) for cell in line.work], cover.days
            )
        self._reluctance = np.array(
            [OF_A_JOINER if line.is_joiner else OF_A_LIST * (line.kind is Kind.FIXED) for line in lines]
        )
        self._longest_block = max(_longest_run([shift != OFF for shift in days]) for days in usual)
        self._rules = [rule for rule in book.rules if rule.concerns_only_days]
        self._rules += _usual_limits(self._longest_block, usual)
        self._overnight = self._overnight_costs(usual)
        self._why = Why.COVER
        self.reasons: dict[str, list[Why]] = defaultdict(list)

    def mend(self, people: Mapping[str, Member], cancelled: Signal) -> None:
        """Change the lines in place. `reasons` then has, by driver, a reason for each day off that moved."""
        for number, line in enumerate(until(cancelled, self._lines)):
            if people:
                self._why = Why.CONTRACT
                self._fit_contract(number, people[line.name].days)
            if line.locked:
                self._why = Why.RULE
                self._end_breaches(number)
        self._why = Why.COVER
        for skill, spare in enumerate(self._cover.spare):
            for date, shift in until(cancelled, np.argwhere(spare.T < 0).tolist()):
                monday = date - date % 7
                while spare[shift, date] < 0 and (spare[:, monday : monday + 7] > 0).any():
                    if not self._fill(skill, (shift, date), {(shift, date)}):
                        break
        for number in np.flatnonzero((self._shift != self._before).any(axis=1)).tolist():
            self._write_back(number)

    def _fit_contract(self, number: int, due: int) -> None:
        line, row, cover = self._lines[number], self._shift[number], self._cover
        for week in np.flatnonzero((row != NONE).reshape(-1, 7).sum(axis=1) != due).tolist():
            dates = range(7 * week, 7 * week + 7)
            while surplus := np.count_nonzero(row[dates] != NONE) - due:
                free = [date for date in dates if not self._locked[number, date]]
                if surplus > 0:
                    changes = [{date: NONE} for date in free if row[date] != NONE]
                else:
                    shifts = range(len(cover.shifts))
                    changes = [{date: shift} for date in free if row[date] == NONE for shift in shifts]
                if not changes:
                    day = next(date for date in dates if self._locked[number, date]) % len(line.work)
                    days = f"{due + surplus} working days in week {day // 7 + 1}"
                    fault = f"driver {line.name} would have {days}, and the contract has {due}"
                    raise InvalidInput(line.locked[day], fault)
                self._make(number, min(changes, key=lambda change: self._harm(number, change)))

    def _end_breaches(self, number: int) -> None:
        """Move the days off of weeks at or next to a lock, for as long as that lessens a line's breaches."""
        row, locked = self._shift[number], self._locked[number]
        weeks = locked.reshape(-1, 7).any(axis=1)
        for week in np.flatnonzero(weeks | np.roll(weeks, 1) | np.roll(weeks, -1)).tolist():
            free = [date for date in range(7 * week, 7 * week + 7) if not locked[date]]
            while free and (breaches := self._breaches(row)):
                pairs = (pair for pair in product(free, free) if row[pair[0]] == NONE != row[pair[1]])
                changes = [{off: int(row[worked]), worked: NONE} for off, worked in pairs]
                best = min(changes, key=lambda change: self._harm(number, change), default=None)
                if best is None or self._harm(number, best)[0] >= breaches:
                    break
                self._make(number, best)

    def _harm(self, number: int, change: Change) -> tuple[int, int, int, float]:
        """A line's breaches after a change, the idle days and the short dates that it adds, and its cost."""
        row, spare, needed = self._shift[number], self._cover.spare, self._cover.needed
        idle, short, load = 0, 0, 0.0
        for date, shift in change.items():
            if row[date] != NONE:
                short += int(np.sum(spare[self._skills[number], row[date], date] <= 0))
                load -= spare[DRIVING, row[date], date] / (1 + needed[DRIVING, row[date], date])
            if shift != NONE:
                idle += not needed[DRIVING, shift, date]
                short -= int(np.sum(spare[self._skills[number], shift, date] < 0))
                load += spare[DRIVING, shift, date] / (1 + needed[DRIVING, shift, date])
        cost = self._costs(np.array([number]), change)[0] + load
        return self._breaches(_changed(row, change)), idle, short, cost

    def _fill(self, skill: int, period: Period, seen: set[Period]) -> bool:
        """Bring one more driver with the skill to a period, and say whether that could be done."""
        spare = self._cover.spare[skill]
        for source, number, change in self._moves(skill, period, seen):
            if source in seen or self._breaches(_changed(self._shift[number], change)) > self._breaches(
                self._shift[number]
            ):
                continue
            seen.add(source)
            had_spare, undo = spare[source] > 0, {date: int(self._shift[number, date]) for date in change}
            self._make(number, change)
            if had_spare or self._fill(skill, source, seen):
                return True
            self._set(number, undo)
            self.reasons[self._lines[number].name].pop()
        return False

    def _moves(self, skill: int, period: Period, seen: set[Period]) -> Iterator[tuple[Period, int, Change]]:
        """Yield each way to take a driver from another period of the week: from spare ones first, by cost."""
        (shift, date), spare = period, self._cover.spare
        monday, found = date - date % 7, []
        may_come = self._skills[:, skill] & ~self._locked[:, date]
        for source in product(range(len(self._cover.shifts)), range(monday, monday + 7)):
            its_shift, its_date = source
            may_go = (self._shift[:, its_date] == its_shift) & ~self._locked[:, its_date]
            is_free = (self._shift[:, date] == NONE) | (its_date == date)
            # The skills that were seen to before this one must not go short again.
            is_needed = (self._skills[:, :skill] & (spare[:skill, its_shift, its_date] <= 0)).any(axis=1)
            numbers = np.flatnonzero(may_come & may_go & is_free & ~is_needed).astype(np.int32)
            if source in seen or not len(numbers):
                continue
            costs = self._costs(numbers, {its_date: NONE, date: shift})
            costs += WITH_A_DUTY * self._has_duty[numbers, its_date]
            has_spare = spare[skill, its_shift, its_date] > 0
            for cost, number in zip(costs.tolist(), numbers.tolist(), strict=True):
                found.append((not has_spare, cost, -spare[skill, its_shift, its_date], source, number))
        for *_, source, number in sorted(found):
            yield source, number, {source[1]: NONE, date: shift}

    def _costs(self, numbers: Ints, change: Change) -> Floats:
        """What a change in one week would cost each of these lines' drivers."""
        monday = min(change) - min(change) % 7
        dates = np.arange(monday - 7, monday + 14) % self._cover.days
        before = self._shift[np.ix_(numbers, dates)]
        after = before.copy()
        for date, shift in change.items():
            after[:, dates == date] = shift
        # Each weekend that a driver has lost already makes the next one dearer, which shares them out.
        lost = (_weekends_off(self._before[numbers]) - _weekends_off(self._shift[numbers])).clip(0)
        costs = WEEKEND_WORKED * (1 + lost) * (_weekends_off(before) - _weekends_off(after))
        costs = costs + FIRST_MOVE * (self._shift[numbers] == self._before[numbers]).all(axis=1)
        return np.array(costs + self._reluctance[numbers] + self._unrest(after) - self._unrest(before), float)

    def _unrest(self, rows: Ints) -> Floats:
        """The cost of each row's lone days, long blocks of work and changes of shift overnight."""
        works = rows != NONE
        lone = (works[:, 1:-1] != works[:, :-2]) & (works[:, 1:-1] != works[:, 2:])
        costs = lone.sum(axis=1) + self._overnight[rows[:, :-1], rows[:, 1:]].sum(axis=1)
        if self._longest_block < rows.shape[1]:
            blocks = np.lib.stride_tricks.sliding_window_view(works, self._longest_block + 1, axis=1)
            costs = costs + LONG_BLOCK * blocks.all(axis=2).sum(axis=1)
        return np.array(costs, float)

    def _overnight_costs(self, usual: Sequence[Sequence[str]]) -> Floats:
        """By today's shift and tomorrow's. A change that the rotation never makes may leave no rest."""
        shifts = self._cover.shifts
        seen = Counter(pair for days in usual for pair in pairwise([*days, days[0]]))
        costs = np.zeros((len(shifts) + 1, len(shifts) + 1))
        for (one, today), (other, tomorrow) in product(enumerate(shifts), repeat=2):
            if one != other:
                costs[one, other] = SHIFT_CHANGE if seen[today, tomorrow] else UNSEEN_SHIFT_CHANGE
        return costs

    def _breaches(self, row: Ints) -> int:
        """The days of a row that take part in a breach of a rule on days off, counted for each breach."""
        diary = Diary([None] * len(row), (row == NONE).tolist())
        return sum(breach.days for rule in self._rules for breach in rule.check(diary))

    def _make(self, number: int, change: Change) -> None:
        self._set(number, change)
        self.reasons[self._lines[number].name].append(self._why)

    def _set(self, number: int, change: Change) -> None:
        for date, shift in change.items():
            for each, sign in ((self._shift[number, date], -1), (shift, 1)):
                if each != NONE:
                    self._cover.spare[:, each, date] += sign * self._skills[number]
            self._shift[number, date] = shift

    def _write_back(self, number: int) -> None:
        """Give a line its new days, for the whole horizon. A new working day has no earlier work."""
        line, is_same = self._lines[number], (self._shift[number] == self._before[number]).tolist()
        line.shifts, cycle = self._cover.names(self._shift[number]), len(line.work)
        dates = range(self._cover.days)
        line.locked = {date: line.locked[date % cycle] for date in dates if date % cycle in line.locked}
        anew = (OFF if shift == OFF else BLANK for shift in line.shifts)
        line.work = tuple(
            line.work[date % cycle] if is_same[date] else cell for date, cell in enumerate(anew)
        )


def _changed(row: Ints, change: Change) -> Ints:
    changed = row.copy()
    changed[list(change)] = list(change.values())
    return changed


def _weekends_off(rows: Ints) -> Ints:
    return np.array(np.count_nonzero((rows[:, 5::7] == NONE) & (rows[:, 6::7] == NONE), axis=1))


def _longest_run(cycle: list[bool]) -> int:
    """The most true values in a row, round the cycle. One that never ends counts as endless."""
    if all(cycle):
        return np.iinfo(np.int32).max
    return max((len(list(run)) for is_true, run in groupby(cycle * 2) if is_true), default=0)


def _usual_limits(longest_block: int, usual: Sequence[Sequence[str]]) -> Iterator[Rule]:
    """Yield the limits on working days and weekends in a row that the rotation keeps, as rules."""
    if (days := max(longest_block, DAYS_IN_A_ROW)) <= MOST_DAYS:
        yield MaxDaysInARow(days)
    worked = (
        [weekend != (OFF, OFF) for weekend in zip(each[5::7], each[6::7], strict=True)] for each in usual
    )
    if (weekends := max(WEEKENDS_IN_A_ROW, *map(_longest_run, worked))) < MOST_WEEKS:
        yield MaxWeekendsWorked(weekends, weekends + 1)
