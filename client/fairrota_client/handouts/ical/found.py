"""Taking over the calendars in a publication's folder, which drivers may have imported."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from fairrota_client.errors import BadInput
from fairrota_client.handouts.crew import Driver
from fairrota_client.handouts.edition import Edition
from fairrota_client.handouts.ical.sent import BEGIN, HEAD, Event, SentCalendar
from fairrota_client.inputs.people.person import Person
from fairrota_client.notices import notice
from fairrota_client.tables.formats.text import read_bytes
from fairrota_client.tables.output import finish_swap
from fairrota_client.tables.table import Column, read_table

_COLUMNS = tuple(Column(name, verbatim=True) for name in ("driver", "name", "employee_id", "calendar"))
# What a calendar's holder is known by, the surest first.
_KEYS: tuple[Callable[[str, Person], Hashable], ...] = (
    lambda _, person: person.employee_id,
    lambda line, person: (line, person.name),
    lambda _, person: person.name,
    lambda line, _: line,
)


class _Found(NamedTuple):
    line: str
    person: Person
    owner: str
    state: bytes


def read_calendars(folder: Path, edition: Edition) -> dict[str, bytes]:
    """Give the calendars in a folder as `export` takes them. A folder without a publication has none.

    A calendar follows its person to another line. One that is nobody's is kept under a key of its own.
    """
    free = list(_found(folder))
    held: dict[str, bytes] = {}
    drivers: Sequence[Driver] = edition.crew.drivers
    for key in _KEYS:
        by_key = {key(each.line, each.person): each for each in free}
        taken = set()
        for driver in drivers:
            if (known_by := key(driver.line, driver.person)) and (own := by_key.pop(known_by, None)):
                held[driver.id] = own.state
                taken.add(own.owner)
        drivers = [driver for driver in drivers if driver.id not in held]
        free = [each for each in free if each.owner not in taken]
    return held | {f"former {each.owner}": each.state for each in free}


def _found(folder: Path) -> Iterator[_Found]:
    finish_swap(folder)
    if not (totals := folder / "hours.csv").is_file():
        return
    advice = "so their events cannot be updated. Drivers should delete the old calendar, and import the new"
    try:
        rows = read_table(totals, _COLUMNS).rows
    except BadInput as error:
        notice(f"{error}. The earlier calendars cannot be found without it, {advice}.")
        return
    lost = 0
    for row in rows:
        path = folder / "calendars" / Path(row["calendar"]).name
        if path.is_file() and (head := HEAD.search(text := _text(path))):
            sent = SentCalendar(head[2], row["driver"], row["name"])
            for block in text.split(f"\r\n{BEGIN}"):
                if event := Event.read(block):
                    sent.put(block[4:12], *event)
            yield _Found(sent.line, Person(row["name"], row["employee_id"]), sent.owner, sent.pack())
        else:
            lost += 1
    if lost:
        notice(f"{folder}: {lost} of the earlier calendars cannot be read, {advice}.")


def _text(path: Path) -> str:
    """Read a calendar, restoring the line ends that version control or an editor may have changed."""
    text = read_bytes(path).decode(errors="replace")
    return text if "\r\n" in text else text.replace("\n", "\r\n")
