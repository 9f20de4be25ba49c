"""One date of a schedule, and the duties to which its entries refer."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tasklist_service.model.duties import ABSENT as ABSENT_WORD
from tasklist_service.model.duties import DAY, Duty
from tasklist_service.model.duties import OFF as OFF_WORD
from tasklist_service.model.duties import RESERVE as RESERVE_WORD

Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]
Numbers = Any  # a numpy array whose arithmetic is untyped

# An entry is what a person has on a date: a duty's number, or one of these. A person is RELEASED from a
# working day that is a holiday. They are negative, and so index the end of an array that has room for them.
OFF, RESERVE, ABSENT, RELEASED, UNEMPLOYED = -1, -2, -3, -4, -5
NO_DUTY = {
    UNEMPLOYED: "",
    RELEASED: OFF_WORD,
    ABSENT: ABSENT_WORD,
    RESERVE: RESERVE_WORD,
    OFF: OFF_WORD,
}


def dates_between(first: date, last: date) -> Iterator[date]:
    """Yield the dates from `first` to `last`, both included."""
    return (first + timedelta(days) for days in range((last - first).days + 1))


def by_entry(of_duties: Iterable[int], otherwise: int = 0) -> Ints:
    """Return a value for each duty as an array that any entry can index."""
    return np.array([*of_duties, *[otherwise] * len(NO_DUTY)], np.int32)


def is_work(entries: Ints) -> Flags:
    """Return where the entries are a duty or a day in reserve."""
    works: Flags = (entries >= 0) | (entries == RESERVE)
    return works


class Times(NamedTuple):
    """Other times for a duty. One that is None stays as it was."""

    start: int | None = None
    end: int | None = None
    paid: int | None = None

    def applied_to(self, duty: Duty) -> Duty:
        """Return the duty with these times. An end before the start is taken to be on the next day."""
        start = duty.start if self.start is None else self.start
        end = duty.end if self.end is None else self.end
        if start is not None and end is not None and 0 <= end < start:
            end += DAY
        return replace(duty, start=start, end=end, paid=duty.paid if self.paid is None else self.paid)


class NumberedDuties:
    """Every duty that a schedule refers to. Duties are only ever added, so a number keeps its meaning.

    Most calls need few of the `stored` duties whole, so their ids and paid times are given apart.
    """

    def __init__(
        self, stored: Sequence[Duty] = (), ids: Sequence[str] = (), paid: Sequence[int] = ()
    ) -> None:
        self._stored = stored
        self.added: list[Duty] = []
        self.ids = list(ids)
        self._paid = list(paid)
        self._numbers: dict[Duty, int] | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, number: int) -> Duty:
        if number < len(self._stored):
            return self._stored[number]
        return self.added[number - len(self._stored)]

    def add(self, duty: Duty) -> int:
        """Give the duty a new number, without reading the others to see whether it has one."""
        number = len(self)
        self.added.append(duty)
        self.ids.append(duty.id)
        self._paid.append(duty.paid)
        if self._numbers is not None:
            self._numbers[duty] = number
        for stale in ("paid", "_labels"):
            vars(self).pop(stale, None)
        return number

    def number(self, duty: Duty) -> int:
        """Return the duty's number, and give it one if it has none."""
        if self._numbers is None:
            self._numbers = {self[number]: number for number in reversed(range(len(self)))}
        known = self._numbers.get(duty)
        return self.add(duty) if known is None else known

    def word(self, entry: int) -> str:
        """Return an entry as a roster writes it."""
        return self.ids[entry] if entry >= 0 else NO_DUTY[entry]

    @cached_property
    def paid(self) -> Ints:
        """The paid time of each entry, with nothing for a day in reserve."""
        return by_entry(self._paid)

    def as_running(self, entries: Ints, running: Ints) -> Ints:
        """Return the entries with each duty as the running one of its id, or else as a day in reserve."""
        by_label = np.full(len(self) + 1, RESERVE, np.int32)
        by_label[self._labels[running]] = running
        return np.where(entries >= 0, by_label[self._labels[entries]], entries)

    @cached_property
    def _labels(self) -> Ints:
        """A number for each entry, which is the same for duties with the same id."""
        labels: dict[str, int] = {}
        return by_entry((labels.setdefault(name, len(labels)) for name in self.ids), len(self))


@dataclass(frozen=True, eq=False)
class Day:
    """One date. The first five arrays are by person, and none is ever changed in place.

    `planned` is what the roster has, though its duty need not run. `handed_out` is what each person was
    last told. `credited` holds the minutes that those who are absent would have worked. The duties that
    run are the `timetabled` ones, less the ids that are `cancelled`, with the `extra` ones.
    """

    entries: Ints
    planned: Ints
    handed_out: Ints
    credited: Ints
    locked: Flags
    timetabled: Ints
    cancelled: frozenset[str] = frozenset()
    extra: tuple[int, ...] = ()
    worked: Mapping[int, Times] = field(default_factory=dict)
    holiday: bool = False
    shared_out: bool = False

    @classmethod
    def of(cls, entries: Ints, timetabled: Ints) -> Self:
        """Return a day that is as it was planned and handed out."""
        nothing = np.zeros(len(entries), np.int32)
        return cls(entries, entries, entries, nothing, nothing.astype(np.bool_), timetabled)

    @property
    def idle(self) -> int:
        """The entry of a person at work for whom there is no duty."""
        return RELEASED if self.shared_out else RESERVE

    @property
    def held(self) -> Flags:
        """By person, whether the entry is locked or has been worked, so that no search may change it."""
        held = self.locked.copy()
        held[list(self.worked)] = True
        return held

    def running(self, duties: NumberedDuties) -> Ints:
        """Return the numbers of the duties that run."""
        if not (self.cancelled or self.extra):
            return self.timetabled
        replaced = self.cancelled | {duties.ids[number] for number in self.extra}
        kept = [number for number in self.timetabled.tolist() if duties.ids[number] not in replaced]
        return np.array([*kept, *self.extra], np.int32)

    def open_duties(self, duties: NumberedDuties) -> Ints:
        """Return the numbers of the duties that run and that nobody has."""
        running = self.running(duties)
        return running[~np.isin(running, self.entries)]

    def with_entries(self, entries: Mapping[int, int]) -> Self:
        """Return the day with other entries for some people, who lose any lock and credit that they had."""
        people = list(entries)
        day = replace(
            self, entries=self.entries.copy(), credited=self.credited.copy(), locked=self.locked.copy()
        )
        day.entries[people] = list(entries.values())
        day.credited[people] = 0
        day.locked[people] = False
        return day

    def for_people(self, count: int) -> Self:
        """Return the day with room for `count` people, of whom the new ones are not employed."""
        more = count - len(self.entries)
        if not more:
            return self
        nobody = np.full(more, UNEMPLOYED, np.int32)
        return replace(
            self,
            entries=np.append(self.entries, nobody),
            planned=np.append(self.planned, nobody),
            handed_out=np.append(self.handed_out, nobody),
            credited=np.pad(self.credited, (0, more)),
            locked=np.pad(self.locked, (0, more)),
        )
