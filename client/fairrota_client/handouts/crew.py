"""Who is on the handouts, which line each holds when, and what their files are called."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from fairrota.v1 import schedule_pb2
from fairrota_client.handouts.days import DAY_OFF
from fairrota_client.handouts.period import Period
from fairrota_client.inputs.people.person import Person

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


class Tenure(NamedTuple):
    line: str
    dates: Period


@dataclass(frozen=True, eq=False)
class Driver:
    """Someone who holds a line in the period. `tenures` has those that touch it, by date."""

    id: str
    position: int
    person: Person
    tenures: Sequence[Tenure]

    @property
    def line(self) -> str:
        """The last line that the driver holds."""
        return self.tenures[-1].line

    @property
    def employed(self) -> Period:
        return Period(self.tenures[0].dates.first, self.tenures[-1].dates.last)

    def line_in(self, dates: Period) -> str | None:
        """Give the last line that the driver holds on any of some dates."""
        for line, held in reversed(self.tenures):
            if held.overlaps(dates):
                return line
        return None

    def line_on(self, day: date) -> str:
        """Give the line held on a date, or for a date without one, the last of all."""
        return self.line_in(Period(day, day)) or self.line

    def title(self, line: str) -> str:
        return line if self.person.name in ("", line) else f"{line} {self.person.name}"


class Holder(NamedTuple):
    line: str
    driver: Driver | None


class Crew:
    """`lines` gives each line's place in the roster, and `drivers` is in the order of the lines."""

    def __init__(self, schedule: schedule_pb2.Schedule, period: Period, people: Mapping[str, Person]) -> None:
        self._schedule = schedule
        self._roster = {line.name: line for line in schedule.lines}
        self.by_id: dict[str, Driver] = {}
        self._holders: dict[str, list[tuple[Period, Driver]]] = defaultdict(list)
        for position, person in enumerate(schedule.people):
            if tenures := [each for each in self._tenures(person) if each.dates.overlaps(period)]:
                driver = Driver(person.id, position, people.get(person.id) or Person(), tenures)
                self.by_id[person.id] = driver
                for line, dates in tenures:
                    self._holders[line].append((dates, driver))
        self.lines = {line: place for place, line in enumerate({**self._roster, **self._holders})}
        self.drivers = sorted(
            self.by_id.values(), key=lambda driver: (self.lines[driver.line], driver.tenures[-1].dates.first)
        )
        # The holders change only where a tenure begins or ends.
        self._firsts = sorted({each.dates.first for driver in self.drivers for each in driver.tenures})
        self._lasts = sorted({each.dates.last for driver in self.drivers for each in driver.tenures})
        self._known_holders: dict[tuple[int, int], list[Holder]] = {}

    def _tenures(self, person: schedule_pb2.Person) -> list[Tenure]:
        """In a schedule without lines, each person is a line."""
        if not (person.tenures or self._roster):
            return [Tenure(person.id, Period.of("", ""))]
        tenures = (Tenure(each.line, Period.of(each.first_date, each.last_date)) for each in person.tenures)
        return sorted(tenures, key=lambda each: each.dates.first)

    def holders_on(self, day: date) -> Sequence[Holder]:
        """Give each line's holder on a date. A line that the roster has lost counts only while it is held."""
        key = bisect_right(self._firsts, day), bisect_left(self._lasts, day)
        if key not in self._known_holders:
            holders: dict[str, Driver | None] = dict.fromkeys(self._roster)
            for line, held in self._holders.items():
                holders.update((line, driver) for dates, driver in held if day in dates)
            self._known_holders[key] = [Holder(*each) for each in holders.items()]
        return self._known_holders[key]

    def is_working_day(self, line: str, day: date) -> bool:
        """Say whether the roster gives a line work on a date."""
        cycle = self._roster[line].cycle
        return cycle[(day - date.fromisoformat(self._schedule.week_one)).days % len(cycle)] != DAY_OFF

    @cached_property
    def stems(self) -> dict[Driver, str]:
        """The name of each driver's page and calendar, without its suffix."""
        titles = [f"{driver.line} {driver.person.name}" for driver in self.drivers]
        return dict(zip(self.drivers, file_names(titles, ""), strict=True))

    @cached_property
    def depots(self) -> dict[str, str]:
        """The depot at which each line has most duties, or else its contract's, or else the largest."""
        schedule = self._schedule
        of_duty = {position: duty.depot for position, duty in enumerate(schedule.duties)}
        largest = _commonest(map(of_duty.get, schedule.timetable.duties or of_duty), "")
        depots = dict.fromkeys(self.lines, largest)
        for name, line in self._roster.items():
            depots[name] = _commonest(map(of_duty.get, line.cycle), line.contract.depot or largest)
        return depots


def _commonest(depots: Iterable[str | None], otherwise: str) -> str:
    return next((depot for depot, _ in Counter(depots).most_common() if depot is not None), otherwise)


def file_names(titles: Sequence[str], suffix: str = ".ics") -> list[str]:
    """Make names of letters, digits and hyphens that differ even where a file system ignores case."""
    names: list[str] = []
    taken = set()
    for title in titles:
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", title))
        stem = "-".join(words)[:50].rstrip("-")
        if not stem or _WINDOWS_DEVICE.fullmatch(stem):
            stem = f"driver-{stem}".rstrip("-")
        if stem.casefold() in taken:
            stem += f"_{len(names) + 1}"
        taken.add(stem.casefold())
        names.append(stem + suffix)
    return names
