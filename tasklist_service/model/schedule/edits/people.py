"""Edits of who is employed: joiners, leavers, moves to another line, and changes of contract."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np

from service_kit.fields import require
from tasklist_service.limits import check_limit
from tasklist_service.model.schedule.days import OFF, RESERVE, UNEMPLOYED, Day, Ints
from tasklist_service.model.schedule.edits.base import LOCKED, Barred, Edit
from tasklist_service.model.schedule.laying import TimeAway, excused
from tasklist_service.model.schedule.people import EARLIEST, Contract, Person
from tasklist_service.model.schedule.schedule import Period, Schedule


@dataclass(frozen=True)
class SetPeople(Edit):
    """Add some people, or replace their tenures and contracts, and change the dates that this concerns.

    They are taken together, so that two can trade lines.
    """

    precedes_laying = True

    people: tuple[Person, ...]

    def make(self, schedule: Schedule) -> None:
        before = schedule.copy()
        _put_people(schedule, self.people)
        _follow_people(before, schedule)


def _put_people(schedule: Schedule, people: Sequence[Person]) -> None:
    """Add or replace people, who keep their balances. No day is changed."""
    newcomers: dict[str, Person] = {}
    for given in people:
        known = schedule.person(schedule.numbers[given.id]) if given.id in schedule.numbers else None
        held_before = {tenure.line for tenure in known.tenures} if known else set()
        for tenure in given.tenures:
            exists = tenure.line in schedule.lines or tenure.line in held_before
            require(exists, "tenures", f"the roster has no line {tenure.line[:200]!r} for {given.id!r}")
        contracts = given.contracts or (known.contracts if known else ()) or _first_contract(schedule, given)
        if known:
            schedule.put_person(replace(known, tenures=given.tenures, contracts=contracts))
        else:
            newcomers[given.id] = Person(given.id, given.tenures, contracts, given.carried)
    check_limit("max_drivers", len(schedule.ids) + len(newcomers), "")
    schedule.put_newcomers(list(newcomers.values()))
    _require_one_holder(schedule.people())


def _follow_people(before: Schedule, schedule: Schedule) -> None:
    """Change the dates on which anyone's line or contract is not as it was `before`."""
    moved: dict[date, list[int]] = defaultdict(list)
    requalified: dict[date, list[int]] = defaultdict(list)
    for number, old, new in changed_people(before, schedule):
        for first, last in old.stretches_unlike(new, *schedule.laid):
            has_moved = old.line_on(first) != new.line_on(first)
            for when in schedule.held_dates(Period(first, last)):
                if has_moved:
                    moved[when].append(number)
                elif not schedule.is_frozen(when):
                    requalified[when].append(number)
    dates = sorted({*moved, *requalified})
    if not dates:
        return
    away = TimeAway.of(schedule, Period(dates[0], dates[-1]))
    for when in dates:
        day = schedule.day(when)
        if moved[when]:
            planned = schedule.rostered(moved[when], Period(when, when))[:, 0]
            day = excused(schedule, when, _on_other_lines(schedule, when, day, moved[when], planned), away)
        unqualified = [
            person
            for person in requalified[when]
            if person not in day.worked and not _may_work(schedule, when, person, day.entries[person])
        ]
        schedule.put_day(when, day.with_entries(dict.fromkeys(unqualified, day.idle)))


def changed_people(before: Schedule, after: Schedule) -> Iterator[tuple[int, Person, Person]]:
    """Yield each person whose tenures or contracts differ: their position, and them before and after."""
    for number, new in after.changed_people.items():
        old = before.person(number) if number < len(before.ids) else Person(new.id)
        if (old.tenures, old.contracts) != (new.tenures, new.contracts):
            yield number, old, new


def _on_other_lines(schedule: Schedule, when: date, day: Day, people: list[int], planned: Ints) -> Day:
    """Return the day with some people on the lines that plan these entries for them."""
    for person in people:
        if person in day.worked:
            raise Barred(LOCKED, when, "has already worked on another line", schedule.ids[person])
    day = replace(day.with_entries(dict.fromkeys(people, UNEMPLOYED)), planned=day.planned.copy())
    day.planned[people] = planned
    plain = schedule.duties.as_running(day.planned, day.running(schedule.duties))
    for person in people:
        entry = int(plain[person])
        if entry in (OFF, UNEMPLOYED):
            day = day.with_entries({person: entry})
            continue
        holders = np.flatnonzero(day.entries == entry).tolist() if entry >= 0 else []
        stand_ins = all(plain[holder] == RESERVE and not day.held[holder] for holder in holders)
        can_have = not holders or (stand_ins and not schedule.is_frozen(when))
        if entry >= 0 and can_have and not day.shared_out and _may_work(schedule, when, person, entry):
            day = day.with_entries({**dict.fromkeys(holders, day.idle), person: entry})
        else:
            day = day.with_entries({person: day.idle})
    return day


def _may_work(schedule: Schedule, when: date, person: int, entry: int) -> bool:
    member = schedule.person(person).member_on(when)
    return entry < 0 or member is None or schedule.duties[entry].needs <= member.qualifications


def _first_contract(schedule: Schedule, person: Person) -> tuple[Contract, ...]:
    """Return the contract that the person's first line was planned for, if any."""
    first = min(person.tenures, key=lambda tenure: tenure.first, default=None)
    line = schedule.lines.get(first.line) if first else None
    return (Contract(EARLIEST, replace(line.member, name=person.id)),) if line and line.member else ()


def _require_one_holder(people: Iterable[Person]) -> None:
    tenures = sorted((tenure, person.id) for person in people for tenure in person.tenures)
    for (earlier, one), (later, other) in pairwise(tenures):
        if earlier.line == later.line:
            when = "from the start" if later.first == EARLIEST else f"on {later.first}"
            cause = f"{one!r} and {other!r} would both hold line {later.line!r} {when}"
            require(earlier.last < later.first, "tenures", cause)
