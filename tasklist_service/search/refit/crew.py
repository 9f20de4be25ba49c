"""Who leaves the crew of a re-plan, who joins it, and on which lines."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, filterfalse, islice

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.cancellation import Signal, until
from tasklist_service.model.duties import OFF, RESERVE, DutyTable
from tasklist_service.model.members import Member
from tasklist_service.model.roster import Kind
from tasklist_service.model.rotation import Rotation
from tasklist_service.search.refit.cover import Cover
from tasklist_service.search.refit.lines import BLANK, MOST_TRIED, Line, Place, places_of


@dataclass
class Turnover:
    """The lines of the crew as it now is. `successors` has, by joiner, the leaver whose line they took.

    `cover_at` gives a depot's cover, with all of its lines counted in. `chosen` are the leavers whom the
    caller did not name.
    """

    rotation: Rotation
    table: DutyTable
    lines: list[Line]
    cover_at: Callable[[str], Cover]
    cancelled: Signal
    successors: dict[str, str] = field(default_factory=dict)
    chosen: list[str] = field(default_factory=list)

    def depot_of(self, place: Place) -> str:
        return self.rotation.subcycles[place.subcycle].depot

    def change_to_people(self, people: Mapping[str, Member]) -> None:
        """Keep the drivers who are among these people. A joiner takes a leaver's line, if there is one."""
        depots = {subcycle.depot for subcycle in self.rotation.subcycles}
        for position, person in enumerate(people.values()):
            fault = f"no subcycle is for the depot of driver {person.name!r}"
            require(depots == {""} or person.depot in depots, f"problem.rules.crew[{position}].depot", fault)

        def stays(line: Line) -> bool:
            return line.name in people and self.depot_of(line.place) in ("", people[line.name].depot)

        given_up = list(filterfalse(stays, self.lines))
        for line in given_up:
            refuse_if_locked(line, "is no longer in this crew")
        self.lines[:] = filter(stays, self.lines)
        staying = {line.name for line in self.lines}
        joiners = [person for person in people.values() if person.name not in staying]
        for person in self._take_over(joiners, given_up):
            self._join(person.name, person.days, {person.depot} & depots or depots)

    def change_to_size(self, drivers: int, earlier_names: set[str]) -> None:
        """Let those leave whose work is easiest to cover, or number joiners as no earlier driver was."""
        for _ in until(self.cancelled, range(len(self.lines) - drivers)):
            crews = Counter(self.depot_of(line.place) for line in self.lines)
            free = [line for line in self.lines if not line.locked and crews[self.depot_of(line.place)] > 1]
            require(
                free, "drivers", "is too few to keep every pinned or locked driver, and one at each depot"
            )
            leaver = min(reversed(free), key=self._loss)
            self.cover_at(self.depot_of(leaver.place)).count(leaver, -1)
            self.lines.remove(leaver)
            self.chosen.append(leaver.name)
        names = filterfalse(earlier_names.__contains__, map(str, count(1)))
        depots = {subcycle.depot for subcycle in self.rotation.subcycles}
        if drivers == self.rotation.drivers and drivers - len(self.lines) == self._vacant.total():
            self.lines += [self._new_line(next(names), place) for place in self._vacant.elements()]
        for name in until(self.cancelled, islice(names, drivers - len(self.lines))):
            self._join(name, 0, depots)

    @property
    def _vacant(self) -> Counter[Place]:
        return places_of(self.rotation) - Counter(line.place for line in self.lines)

    def _take_over(self, joiners: Sequence[Member], given_up: list[Line]) -> list[Member]:
        """Give joiners the lines that suit them best, and return those for whom none is left."""
        traits = {line: self._traits(line) for line in given_up}

        def misfit(person: Member, line: Line) -> tuple[float, int, float]:
            days, needs, paid = traits[line]
            return abs(days - person.days), len(needs - person.qualifications), abs(paid - person.minutes)

        waiting = sorted(joiners, key=lambda person: len(person.qualifications))
        for with_same_days in (True, False):
            for person in until(self.cancelled, list(waiting)):
                lines = (line for line in given_up if self.depot_of(line.place) in ("", person.depot))
                line = min(lines, key=lambda each: misfit(person, each), default=None)
                if line and not (with_same_days and misfit(person, line)[0]):
                    given_up.remove(line)
                    waiting.remove(person)
                    self.successors[person.name] = line.name
                    self.lines.append(replace(line, name=person.name, is_joiner=True))
        return waiting

    def _traits(self, line: Line) -> tuple[float, frozenset[str], float]:
        """A line's working days a week, the qualifications that it needs, and its paid minutes a week."""
        found = (self.table.by_day[day % 7].get(cell) for day, cell in enumerate(line.work))
        duties, weeks = list(filter(None, found)), len(line.work) // 7
        needs = frozenset(need for duty in duties for need in duty.needs)
        return _days_a_week(line.work), needs, sum(duty.paid for duty in duties) / weeks

    def _loss(self, line: Line) -> tuple[float, float]:
        """The share of its dates that would be short without a line, and then the share that has a duty."""
        spare, _ = self.cover_at(self.depot_of(line.place)).spare_on(line.shifts)
        duties = sum(cell not in (OFF, RESERVE) for cell in line.work)
        return np.count_nonzero(spare <= 0) / max(1, len(spare)), duties / len(line.work)

    def _join(self, name: str, days: int, depots: set[str]) -> None:
        """Add a line on the place that is most needed, of those nearest to so many `days` a week, if any."""
        vacant = self._vacant

        def unfitness(place: Place) -> tuple[float, bool]:
            return abs(_days_a_week(place.shifts(self.rotation)) - days) if days else 0, not vacant[place]

        def merit(place: Place) -> tuple[float, bool, float]:
            spare, duties = self.cover_at(self.depot_of(place)).spare_on(place.shifts(self.rotation))
            dates = max(1, len(spare))
            load = np.sum(duties / (duties + spare + 1))
            return np.count_nonzero(spare < 0) / dates, bool(vacant[place]), load / dates

        places: list[Place] = []
        for depot in sorted(depots):
            own = sorted(
                (each for each in places_of(self.rotation) if self.depot_of(each) == depot), key=unfitness
            )
            places += [each for each in own[:MOST_TRIED] if unfitness(each)[0] == unfitness(own[0])[0]]
        line = self._new_line(name, max(places, key=merit))
        self.cover_at(self.depot_of(line.place)).count(line, 1)
        self.lines.append(line)

    def _new_line(self, name: str, place: Place) -> Line:
        shifts = place.shifts(self.rotation)
        work = tuple(OFF if shift == OFF else BLANK for shift in shifts)
        return Line(name, Kind.UNKNOWN, place, work, shifts, is_joiner=True)


def refuse_if_locked(line: Line, cause: str) -> None:
    """Refuse the first pin or lock of a driver who cannot stay."""
    if line.locked:
        raise InvalidInput(line.locked[min(line.locked)], f"driver {line.name} {cause}")


def _days_a_week(days: Sequence[str]) -> float:
    return 7 * (len(days) - days.count(OFF)) / len(days)
