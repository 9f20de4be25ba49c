"""WorkRules, field by field. Nothing here names a rule, so a new one needs no change to it."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from google.protobuf.message import Message

from fairrota.v1 import duty_pb2
from service_kit.fields import inside, require
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DutyTable
from tasklist_service.model.members import Member
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.max_days_in_a_row import MOST_DAYS, MaxDaysInARow


def read_rules(message: duty_pb2.WorkRules) -> Rulebook:
    """Return the rules and aims of a plan."""
    with inside("rules"):
        return Rulebook.read(_plain(message))


def read_dated_rules(
    message: duty_pb2.WorkRules, roster_days_in_a_row: int, has_contracts: bool, has_absences: bool = True
) -> Rulebook:
    """Return the rules and aims on real dates.

    The roster's days off were made to a limit on days in a row, which a swap, a call-in or a join must not
    undo. So that limit holds unless the rules set their own.
    """
    with inside("rules"):
        book = Rulebook.read(_plain(message), has_contracts, has_absences)
    if MaxDaysInARow.name in book.settings or not 0 < roster_days_in_a_row <= MOST_DAYS:
        return book
    return Rulebook.read(
        {**book.settings, MaxDaysInARow.name: roster_days_in_a_row}, has_contracts, has_absences
    )


def read_people(message: duty_pb2.WorkRules) -> dict[str, Member]:
    """Return the drivers whom the rules' `crew` names, by name."""
    check_limit("max_drivers", len(message.crew), "rules.crew")
    people: dict[str, Member] = {}
    for position, each in enumerate(message.crew):
        with inside(f"rules.crew[{position}]"):
            require(each.driver not in people, "driver", "an earlier driver has this name")
            held = frozenset(each.qualifications)
            people[each.driver] = Member(each.driver, each.days, each.weekly_minutes, held, each.depot)
    return people


def _plain(message: Message) -> dict[str, Any]:
    """The fields that are set."""
    settings = {}
    for field, value in message.ListFields():
        if isinstance(value, Message):
            value = _plain(value)
        elif isinstance(value, Mapping):
            value = dict(value)
        elif field.is_repeated:
            value = [_plain(each) if isinstance(each, Message) else each for each in value]
        settings[field.name] = value
    return settings


def write_rules(book: Rulebook, table: DutyTable) -> duty_pb2.WorkRules:
    """The rules as applied, with the preset's values and the defaults of rest and kinds filled in."""
    rest = book.rest.min_rest_minutes if table.has_times else 0
    return duty_pb2.WorkRules(**{**book.settings, "min_rest_minutes": rest, "kinds": asdict(book.kinds)})
