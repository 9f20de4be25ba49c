"""The one entry point of this folder: an earlier roster in, and the problem that its re-plan solves out."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import inside, require
from tasklist_service.cancellation import Signal
from tasklist_service.model.duties import OFF, RESERVE, Duty, DutyTable, name_days
from tasklist_service.model.members import Member, teams
from tasklist_service.model.options import Replan, Style
from tasklist_service.model.problem import Problem
from tasklist_service.model.roster import Driver, Kind, Roster, from_week, shortest_cycle
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.refit.account import Account, Refit
from tasklist_service.search.refit.cover import DRIVING, Cover, horizon_of
from tasklist_service.search.refit.crew import Turnover, refuse_if_locked
from tasklist_service.search.refit.days_off import DaysOffMender
from tasklist_service.search.refit.lines import BLANK, Line, lists_of, place_drivers, places_of


@dataclass(frozen=True)
class Occasion:
    """What a re-plan is asked for. With no `people` and 0 `drivers`, every place of the rotation is filled.

    Where the rotation `is_given` anew, a driver for whose days off it has no place leaves.
    """

    rotation: Rotation
    table: DutyTable
    book: Rulebook
    people: Mapping[str, Member]
    style: Style
    replan: Replan
    allow_open: bool
    drivers: int = 0
    is_given: bool = False

    def duties_at(self, depot: str) -> list[Duty]:
        return [duty for duty in self.table.duties if depot in ("", duty.depot)]

    def subcycles_at(self, depot: str) -> list[Subcycle]:
        return [subcycle for subcycle in self.rotation.subcycles if subcycle.depot == depot]


class CrewTooSmall(InvalidInput):
    """No way was found to cover the duties with the crew. The description says what is short."""


def refit(occasion: Occasion, cancelled: Signal) -> Refit:
    """Find a line for everyone who stays or joins, and move such days off as must move."""
    rotation, replan, people = occasion.rotation, occasion.replan, occasion.people
    lines = place_drivers(rotation, occasion.table, replan, cancelled)
    if occasion.is_given:
        lines = _on_their_places(lines, rotation)

    def lines_at(depot: str) -> list[Line]:
        return [line for line in lines if rotation.subcycles[line.place.subcycle].depot == depot]

    @cache
    def cover_at(depot: str) -> Cover:
        own, subcycles = lines_at(depot), occasion.subcycles_at(depot)
        cycles = [*(line.work for line in own), *(subcycle.days for subcycle in subcycles)]
        weeks = horizon_of(cycles, max(len(own), len(people), occasion.drivers))
        cover = Cover(occasion.duties_at(depot), rotation.shifts, people, weeks)
        for line in own:
            cover.count(line, 1)
        return cover

    turnover = Turnover(rotation, occasion.table, lines, cover_at, cancelled)
    if people:
        turnover.change_to_people(people)
    else:
        names = {driver.name for driver in replan.roster.drivers}
        turnover.change_to_size(occasion.drivers or max(rotation.drivers, len(lines)), names)

    account = Account(replan, occasion.table, turnover.successors, turnover.chosen)
    on_own_lines: set[str] = set()
    shortages: list[str] = []
    for depot in dict.fromkeys(subcycle.depot for subcycle in rotation.subcycles):
        own, subcycles = lines_at(depot), occasion.subcycles_at(depot)
        require(own, "problem.rules.crew" if people else "drivers", f"has no driver for the depot {depot!r}")
        is_rotating = occasion.style is Style.ROTATING
        if is_rotating and _can_share_lists(occasion, own, depot):
            continue
        mender = DaysOffMender(own, cover_at(depot), [each.days for each in subcycles], occasion.book)
        mender.mend(people, cancelled)
        account.moved.update(mender.reasons)
        if not occasion.allow_open:
            shortages += _shortages(own, cover_at(depot), rotation, depot)
        if is_rotating or not _fill_the_rotation(own, rotation, depot):
            on_own_lines.add(depot)
    if shortages:
        raise CrewTooSmall("replan", "\n".join(shortages))
    return _refit(occasion, lines, on_own_lines, account)


def _on_their_places(lines: Sequence[Line], rotation: Rotation) -> list[Line]:
    """The lines that have a place to themselves, and depart from it on locked days only."""
    vacant, kept = places_of(rotation), set()
    for line in sorted(lines, key=lambda each: not each.locked):
        usual, departures = line.place.shifts(rotation), line.departures(rotation)
        is_edited = len(line.locked) < len(line.work) or len(departures) <= len(usual) // 7
        if vacant[line.place] and (not departures or (is_edited and departures <= line.locked.keys())):
            vacant[line.place] -= 1
            kept.add(line)
        else:
            refuse_if_locked(line, "has days off and shifts for which the rotation has no place")
    require(kept, "replan.roster", "none of its drivers has days off that this rotation has")
    return [line for line in lines if line in kept]


def _fill_the_rotation(lines: Sequence[Line], rotation: Rotation, depot: str) -> bool:
    """Whether the lines are just the depot's places, with just their days."""
    places = places_of(rotation).items()
    due = {place: drivers for place, drivers in places if rotation.subcycles[place.subcycle].depot == depot}
    return Counter(line.place for line in lines) == due and not any(
        each.departures(rotation) for each in lines
    )


def _can_share_lists(occasion: Occasion, lines: Sequence[Line], depot: str) -> bool:
    """Whether the depot's rotation still suits its drivers and duties, and every list its drivers."""
    rotation, people = occasion.rotation, occasion.people
    if not _fill_the_rotation(lines, rotation, depot):
        return False
    for line in lines if people else ():
        weeks = (line.work[monday : monday + 7] for monday in range(0, len(line.work), 7))
        if any(7 - week.count(OFF) != people[line.name].days for week in weeks):
            return False
    at_work = Rotation(tuple(occasion.subcycles_at(depot))).at_work
    duties = occasion.duties_at(depot)
    needed = Counter((duty.shift or rotation.shifts[0], day) for duty in duties for day in duty.days)
    if needed - at_work and not occasion.allow_open:
        return False
    earlier = [line for line in lines if BLANK not in line.work]
    was_fixed = all(line.kind is not Kind.ROTATING for line in earlier)
    if was_fixed and not any(line.locked for line in earlier):
        return True
    lists = lists_of((line.name, line.work) for line in earlier)
    if people and any(len(teams(people[name] for name in each.values() if name)) > 1 for each in lists):
        return False
    return sum(map(len, lists)) <= len(lines)


def _shortages(lines: Sequence[Line], cover: Cover, rotation: Rotation, depot: str) -> Iterator[str]:
    """Yield what the lines leave open, in words. Where a lock is the cause, refuse that lock."""
    open_duties = (-cover.spare[DRIVING]).clip(0).sum(axis=0)
    for line in lines if open_duties.any() else ():
        departures = line.departures(rotation)
        for day, field in line.locked.items():
            is_idle = line.work[day] == RESERVE or (line.work[day] == OFF and day in departures)
            if is_idle and open_duties[day :: len(line.work)].any():
                when = f"{name_days((day % 7,))} of week {day // 7 + 1}"
                cause = "a duty would stay open, and no other day off was found that could move"
                raise InvalidInput(
                    field, f"driver {line.name} cannot keep {line.work[day]!r} on {when}: {cause}"
                )
    if open_duties.any():
        by_day = open_duties.reshape(-1, 7).sum(axis=0)
        days = ", ".join(f"{by_day[day]} on {name_days((day,))}" for day in np.flatnonzero(by_day).tolist())
        drivers = f"{len(lines)} drivers" + (f" of {depot}" if depot else "")
        weeks = "a week" if cover.days == 7 else f"{cover.days // 7} weeks"
        yield f"on the best days off found, {drivers} leave {by_day.sum()} duties open in {weeks}: {days}"


def _refit(occasion: Occasion, lines: Sequence[Line], on_own_lines: set[str], account: Account) -> Refit:
    """The problem in which these depots have own lines, and the others their subcycles."""
    given = occasion.rotation.subcycles
    origins = [number for number, each in enumerate(given) if each.depot not in on_own_lines]
    subcycles = [given[number] for number in origins]
    kept = {origin: number for number, origin in enumerate(origins)}
    numbers = {line: kept.get(line.place.subcycle) for line in lines}
    with inside("replan.roster"):
        for (origin, start, shifts), alike in _own_lines(
            [line for line in lines if numbers[line] is None], given
        ):
            numbers.update(dict.fromkeys(alike, len(subcycles)))
            subcycles.append(Subcycle(len(alike), from_week(shifts, -start), given[origin].depot, start))
            origins.append(origin)
        rotation = Rotation(tuple(subcycles))
        # Joiners on a subcycle's places are left to the search, which may make them a list.
        seated = (line for line in lines if BLANK not in line.work or line.place.subcycle not in kept)
        roster = Roster(tuple(Driver(line.name, line.kind, numbers[line], line.work) for line in seated))
    locked = {line.name: line.locked for line in lines if line.locked}
    duties = frozenset((line.work[day], day % 7) for line in lines for day in line.locked)
    book, table = occasion.book, occasion.table
    problem = Problem(rotation, table, book.reserve_paid, occasion.allow_open, occasion.people, duties)
    leavers = frozenset(driver.name for driver in occasion.replan.roster.drivers) - {
        each.name for each in lines
    }
    replan = replace(occasion.replan, roster=roster, locked=locked, leavers=leavers)
    return Refit(problem, replan, tuple(origins), account)


def _own_lines(
    lines: Sequence[Line], given: Sequence[Subcycle]
) -> Iterator[tuple[tuple[int, int, tuple[str, ...]], list[Line]]]:
    """Yield each subcycle, starting week and cycle of shifts, with the lines that have them.

    The cycles are long enough for their horizon to hold everyone's work. A rotating driver's is their list's.
    """
    lengths = {
        line: math.lcm(len(shortest_cycle(line.shifts)), len(given[line.place.subcycle].days))
        for line in lines
    }
    horizons: dict[str, int] = defaultdict(lambda: 7)
    for line, length in lengths.items():
        depot = given[line.place.subcycle].depot
        horizons[depot] = math.lcm(horizons[depot], length)
    alike = defaultdict(list)
    for line, length in lengths.items():
        work = len(line.work if line.locked else shortest_cycle(line.work))
        if line.kind is Kind.ROTATING or horizons[given[line.place.subcycle].depot] % work:
            length = math.lcm(length, work)
        shifts = shortest_cycle(line.shifts)
        alike[*line.place, shifts * (length // len(shifts))].append(line)
    return iter(alike.items())
