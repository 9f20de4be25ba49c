"""Who holds which line: reading that from a record, and laying the rows of a drivers file over it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import chain, count

from fairrota.v1 import schedule_pb2
from fairrota.v1.schedule_pb2 import Contract, Tenure
from fairrota_client.errors import BadInput
from fairrota_client.handouts import Edition
from fairrota_client.inputs.people.drivers import find_holder
from fairrota_client.inputs.people.person import Holder, Person
from fairrota_client.notices import abridged, notice
from fairrota_client.record.contents import Contents
from fairrota_client.tables.folding import fold, fold_id
from fairrota_client.workflows.depot.reports import shifted


@dataclass(frozen=True)
class Staffing:
    """The people to add or change in a schedule, and everyone's names and lines once that is done."""

    changed: list[schedule_pb2.Person]
    names: dict[str, Person]
    holders: list[Holder]


def holders_of(contents: Contents) -> list[Holder]:
    return [
        Holder(
            each.line, contents.people.get(person.id, Person()), each.first_date, each.last_date, id=person.id
        )
        for person in contents.schedule.people
        for each in person.tenures
    ]


def find_driver(contents: Contents, text: str, on: str, argument: str = "DRIVER") -> str:
    """Give the id of the person who holds a line on a date, or has an employee id or a name."""
    try:
        return find_holder(holders_of(contents), text, on)
    except ValueError as error:
        raise BadInput(f"{argument}: {error}") from None


def called(edition: Edition, driver: str, on: str = "") -> str:
    """Name a person by the line that they hold on a date, or held last, and by any name that they have."""
    tenures = next((each.tenures for each in edition.schedule.people if each.id == driver), ())
    begun = [each for each in tenures if each.first_date <= (on or edition.last_date)]
    held = max(begun, key=lambda each: each.first_date) if begun else next(iter(tenures), None)
    line = held.line if held else driver
    name = edition.people.get(driver, Person()).name
    return f"{line} ({name})" if name else line


def staffing(
    contents: Contents, rows: Sequence[Holder], lines: Collection[str], since: str, *, may_rename: bool
) -> Staffing:
    """Lay rows over a record, whose roster is to have `lines`. A row without a first date holds from `since`.

    Whoever the rows leave out keeps their line, but for the dates on which they give it to another. With
    `may_rename`, an unknown name on a line is its holder's new name, unless their employee ids differ.
    """
    old: dict[str, list[Holder]] = {person.id: [] for person in contents.schedule.people}
    for holder in holders_of(contents):
        old[holder.id].append(holder)
    listed = _Identities(contents, old, since, may_rename).of(_by_person(rows))
    given = {
        driver: [row for row in (_dated(row, old.get(driver, ()), since) for row in own) if _has_dates(row)]
        for driver, own in listed.items()
    }
    held = _laid_over(old, given)
    in_roster = {line.name for line in contents.schedule.lines}
    unlisted = set(lines) - {row.line for row in rows}
    movers = (driver for driver, own in listed.items() if not any(row.first_date for row in own))
    left = {each.line for driver in movers for each in old.get(driver, ()) if not each.last_date}
    for line in lines:
        if line in unlisted and (line in left or (rows and not old)):
            held[_new_id(line, since, held)] = [Holder(line, first_date=since)]
    names = {**contents.people, **{driver: _named(own, contents, driver) for driver, own in listed.items()}}
    employed = (driver for driver in contents.people if _hold_any(old[driver], contents))
    if gone := [names[driver] for driver in employed if not _hold_any(held[driver], contents)]:
        notice(
            f"No longer in this period at all: {abridged(each.name or each.employee_id for each in gone)}. "
            "For a leaver to keep their days, give --drivers the columns from and to."
        )
    holders = [
        replace(each, id=driver, person=names.get(driver, Person()))
        for driver, own in held.items()
        for each in own
    ]
    # The service gives a new line that nobody is named for a holder of the same name.
    holders += [Holder(line, id=line) for line in unlisted - in_roster - {each.line for each in holders}]
    known = {person.id: person for person in contents.schedule.people}
    people = (
        _as_message(driver, own, listed.get(driver, ()), known.get(driver), since)
        for driver, own in held.items()
    )
    changed = [each for each in people if each.id not in known or _terms(each) != _terms(known[each.id])]
    return Staffing(changed, {driver: name for driver, name in names.items() if name != Person()}, holders)


def _by_person(rows: Iterable[Holder]) -> list[list[Holder]]:
    """Group rows by employee id or else by name. Namesakes are told apart by working at the same time."""
    groups: dict[object, list[Holder]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.first_date):
        person = row.person
        who = ("id", person.employee_id) if person.employee_id else ("name", fold(person.name) or row.place)
        for namesake in count():
            own = groups[who, namesake]
            if not any(each.holds_on(row.first_date, row.last_date) for each in own):
                own.append(row)
                break
    return list(groups.values())


class _Identities:
    """Finds whom of a record each group of rows is about."""

    def __init__(
        self, contents: Contents, old: dict[str, list[Holder]], since: str, may_rename: bool
    ) -> None:
        self._names, self._old, self._since, self._may_rename = contents.people, old, since, may_rename
        self._by_id = {
            fold_id(each.employee_id): driver for driver, each in self._names.items() if each.employee_id
        }
        self._by_name = defaultdict(list)
        for driver, person in self._names.items():
            self._by_name[fold(person.name)].append(driver)
        self._incumbents = {
            each.line: driver for driver, own in old.items() for each in own if each.holds_on(since, since)
        }

    def of(self, groups: list[list[Holder]]) -> dict[str, list[Holder]]:
        found: dict[str, list[Holder]] = {}
        for candidates in (self._with_id, self._with_name_on_line, self._with_name, self._on_line):
            unknown = []
            for rows in groups:
                driver = next((each for each in candidates(rows[0]) if each not in found), None)
                if driver is None:
                    unknown.append(rows)
                else:
                    found[driver] = rows
            groups = unknown
        for rows in groups:
            found[_new_id(rows[0].line, rows[0].first_date or self._since, self._old, found)] = rows
        return found

    def _with_id(self, row: Holder) -> list[str]:
        driver = row.person.employee_id and self._by_id.get(fold_id(row.person.employee_id))
        return [driver] if driver else []

    def _with_name(self, row: Holder) -> list[str]:
        namesakes = self._by_name.get(fold(row.person.name), []) if row.person.name else []
        return [each for each in namesakes if not (row.person.employee_id and self._names[each].employee_id)]

    def _with_name_on_line(self, row: Holder) -> list[str]:
        return [
            each for each in self._with_name(row) if any(held.line == row.line for held in self._old[each])
        ]

    def _on_line(self, row: Holder) -> list[str]:
        driver = self._incumbents.get(row.line)
        if driver is None:
            return []
        if (person := self._names.get(driver)) is None:
            return [driver] if row.first_date <= self._since and not self._is_begun(row) else []
        is_renamed = self._may_rename and not (
            row.first_date or (row.person.employee_id and person.employee_id)
        )
        return [driver] if is_renamed or row.person == Person() else []

    def _is_begun(self, row: Holder) -> bool:
        """Say whether a row begins with the new dates, and so is not about whoever worked the old ones."""
        return not self._may_rename and row.first_date == self._since


def _new_id(line: str, first_date: str, *taken: Collection[str]) -> str:
    """A line's first holder goes by its name, and a later one by that and their first date."""
    later = f"{line}@{first_date}"
    ids = chain((line, later), (f"{later}-{number}" for number in count(2)))
    return next(each for each in ids if not any(each in known for known in taken))


def _dated(row: Holder, held: Iterable[Holder], since: str) -> Holder:
    """Give a row its first date: that on which its person came to the line, if they already have."""
    own = (
        each
        for each in held
        if each.line == row.line and each.holds_on(min(row.last_date or since, since), row.last_date)
    )
    return replace(row, first_date=row.first_date or min((each.first_date for each in own), default=since))


def _has_dates(holder: Holder) -> bool:
    return not holder.last_date or holder.first_date <= holder.last_date


def _laid_over(old: dict[str, list[Holder]], given: dict[str, list[Holder]]) -> dict[str, list[Holder]]:
    """A person's rows replace their tenures from the first of them on, and anyone else's on those lines."""
    on_line = defaultdict(list)
    for row in chain.from_iterable(given.values()):
        on_line[row.line].append(row)
    held = {}
    for driver in {**old, **given}:
        own, kept = given.get(driver, []), []
        onwards = [Holder("", first_date=own[0].first_date)] if own else []
        for tenure in old.get(driver, ()):
            parts = [tenure]
            for other in (*onwards, *on_line[tenure.line]):
                parts = [rest for part in parts for rest in _outside(part, other)]
            kept += parts
        held[driver] = _joined(sorted([*kept, *own], key=lambda each: each.first_date))
    return held


def _outside(tenure: Holder, other: Holder) -> Iterator[Holder]:
    """Yield the parts of a tenure before and after another's dates."""
    if not tenure.holds_on(other.first_date, other.last_date):
        yield tenure
        return
    if tenure.first_date < other.first_date:
        yield replace(tenure, last_date=shifted(other.first_date, -1))
    if other.last_date and (not tenure.last_date or other.last_date < tenure.last_date):
        yield replace(tenure, first_date=shifted(other.last_date, 1))


def _joined(tenures: Iterable[Holder]) -> list[Holder]:
    """Make one of any tenures that follow each other on a line."""
    joined: list[Holder] = []
    for each in tenures:
        last = joined[-1] if joined else None
        if (
            last
            and last.line == each.line
            and last.last_date
            and shifted(last.last_date, 1) == each.first_date
        ):
            joined[-1] = replace(last, last_date=each.last_date)
        else:
            joined.append(each)
    return joined


def _hold_any(tenures: Iterable[Holder], contents: Contents) -> bool:
    return any(each.last_date >= contents.schedule.first_date or not each.last_date for each in tenures)


def _named(rows: Sequence[Holder], contents: Contents, driver: str) -> Person:
    """What the rows leave empty stays as it was."""
    people = [*(row.person for row in rows), contents.people.get(driver, Person())]
    return Person(
        *(
            next(filter(None, (getattr(each, field) for each in people)), "")
            for field in ("name", "employee_id")
        )
    )


def _as_message(
    driver: str,
    tenures: Iterable[Holder],
    rows: Iterable[Holder],
    known: schedule_pb2.Person | None,
    since: str,
) -> schedule_pb2.Person:
    contracts = list(known.contracts) if known else []
    for row in rows:
        if row.contract:
            contract = copy(row.contract)
            contract.first_date = row.first_date or (since if known else "")
            contracts = [each for each in contracts if each.first_date < contract.first_date] + [contract]
            if len(contracts) > 1 and _undated(contracts[-2]) == _undated(contract):
                contracts.pop()
    held = [Tenure(line=each.line, first_date=each.first_date, last_date=each.last_date) for each in tenures]
    return schedule_pb2.Person(id=driver, tenures=held, contracts=contracts)


def _undated(contract: Contract) -> tuple[object, ...]:
    return contract.days, contract.weekly_minutes, set(contract.qualifications), contract.depot


def _terms(person: schedule_pb2.Person) -> tuple[list[Tenure], list[Contract]]:
    return list(person.tenures), list(person.contracts)
