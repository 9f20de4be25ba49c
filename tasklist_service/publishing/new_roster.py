"""Who holds the lines of a new roster, and under which contract."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

from tasklist_service.model.schedule.lines import Line
from tasklist_service.model.schedule.people import Contract, Person, Tenure
from tasklist_service.model.schedule.schedule import Schedule


def people_for_roster(
    schedule: Schedule, lines: Mapping[str, Line], since: date, given: Sequence[Person]
) -> dict[str, Person]:
    """Return by id the people who change where some lines replace a schedule's from a date.

    Whoever holds a line that is gone leaves, and a line's new contract becomes its holder's. A new line that
    none of the `given` people holds gets a person of its own name, unless a first schedule is given its
    people.
    """
    people = {person.id: person for person in schedule.people()}
    changed = {}
    for person in people.values():
        tenures = _without_lost_lines(person, lines, since)
        contracts = _with_new_contract(person, schedule.lines, lines, since)
        if tenures != person.tenures or contracts != person.contracts:
            changed[person.id] = replace(person, tenures=tenures, contracts=contracts)
    if given and not people:
        return changed
    held = {tenure.line for person in given for tenure in person.tenures}
    for name in lines:
        if name in schedule.lines or name in held:
            continue
        person = changed.get(name) or people.get(name) or Person(name)
        if all(tenure.last < since for tenure in person.tenures):
            changed[name] = replace(person, tenures=(*person.tenures, Tenure(name, since)))
    return changed


def _without_lost_lines(person: Person, lines: Mapping[str, Line], since: date) -> tuple[Tenure, ...]:
    tenures = []
    for tenure in person.tenures:
        if tenure.line in lines or tenure.last < since:
            tenures.append(tenure)
        elif tenure.first < since:
            tenures.append(tenure._replace(last=since - timedelta(1)))
    return tuple(tenures)


def _with_new_contract(
    person: Person, old_lines: Mapping[str, Line], lines: Mapping[str, Line], since: date
) -> tuple[Contract, ...]:
    """Return a person's contracts with their line's new one, and with any that was set for later."""
    name = person.line_on(since) or ""
    member = lines[name].member if name in lines else None
    if member is None or (name in old_lines and member == old_lines[name].member):
        return person.contracts
    earlier = (contract for contract in person.contracts if contract.first < since)
    later = (contract for contract in person.contracts if contract.first > since)
    return (*earlier, Contract(since, replace(member, name=person.id)), *later)
