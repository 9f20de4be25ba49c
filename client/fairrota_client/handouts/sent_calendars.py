"""The calendars of an earlier publication, which drivers may have imported."""

import hashlib
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.person import Person
from fairrota_client.notices import notice
from fairrota_client.tables.formats.text import read_bytes
from fairrota_client.tables.output import finish_swap
from fairrota_client.tables.table import Column, read_table

_COLUMNS = tuple(Column(name, verbatim=True) for name in ("driver", "name", "employee_id", "calendar"))
# The first release wrote no SEQUENCE.
_HEAD = re.compile(r"UID:(\d{8})-(\w+)@fairrota\r\nDTSTAMP:(\w+)\r\n(?:SEQUENCE:(\d+)\r\n)?")


class Event(NamedTuple):
    """An event as it was sent. `body` has those of its lines that a driver sees."""

    stamp: str
    sequence: int
    body: str


@dataclass(frozen=True)
class SentCalendar:
    """A calendar that a driver may have imported. Each of its UIDs is a date and its `owner`."""

    driver: str
    person: Person
    path: Path
    owner: str

    def events(self) -> dict[str, Event]:
        """Read the events, by their date as YYYYMMDD."""
        events = {}
        for block in _text(self.path).split("\r\nBEGIN:VEVENT\r\n"):
            if head := _HEAD.match(block):
                body = block[head.end() :].partition("\r\nEND:VEVENT")[0] + "\r\n"
                events[head[1]] = Event(head[3], int(head[4] or 0), body)
        return events


def sent_calendars(folder: Path) -> list[SentCalendar]:
    """Find the calendars of the publication in a folder. A folder without a publication has none."""
    finish_swap(folder)
    if not (totals := folder / "hours.csv").is_file():
        return []
    advice = "so their events cannot be updated. Drivers should delete the old calendar, and import the new"
    try:
        rows = read_table(totals, _COLUMNS).rows
    except BadInput as error:
        notice(f"{error}. The earlier calendars cannot be found without it, {advice}.")
        return []
    found = []
    for row in rows:
        path = folder / "calendars" / Path(row["calendar"]).name
        if path.is_file() and (head := _HEAD.search(_text(path))):
            found.append(SentCalendar(row["driver"], Person(row["name"], row["employee_id"]), path, head[2]))
    if len(found) < len(rows):
        notice(f"{folder}: {len(rows) - len(found)} of the earlier calendars cannot be read, {advice}.")
    return found


def calendars_held(
    sent: Sequence[SentCalendar], drivers: Sequence[str], people: Sequence[Person]
) -> list[SentCalendar | None]:
    """For each driver, the calendar that its person holds. It follows them to another list."""
    keys: tuple[Callable[[str, Person], Hashable], ...] = (
        lambda _, person: person.employee_id,
        lambda driver, person: (driver, person.name),
        lambda _, person: person.name,
        lambda driver, _: driver,
    )
    held: list[SentCalendar | None] = [None] * len(drivers)
    for key in keys:
        taken = set(held)
        free = {key(each.driver, each.person): each for each in sent if each not in taken}
        for line, (driver, person) in enumerate(zip(drivers, people, strict=True)):
            if held[line] is None and key(driver, person):
                held[line] = free.pop(key(driver, person), None)
    return held


def new_owner(driver: str, taken: set[str]) -> str:
    """Choose the owner in a new calendar's UIDs. It depends on no name, so adding names changes no UID."""
    owners = (hashlib.sha256((driver + "\n" * n).encode()).hexdigest()[:24] for n in count())
    return next(owner for owner in owners if owner not in taken)


def _text(path: Path) -> str:
    """Read a calendar, restoring the line ends that version control or an editor may have changed."""
    text = read_bytes(path).decode(errors="replace")
    return text if "\r\n" in text else text.replace("\n", "\r\n")
