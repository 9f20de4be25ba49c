"""An iCalendar file for each driver."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from fairrota_client.handouts.duty_clock import span_of
from fairrota_client.handouts.events import Events, text_line
from fairrota_client.handouts.sent_calendars import SentCalendar, calendars_held, new_owner
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import Publication
from fairrota_client.notices import notice

_HEAD = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//fairrota//fairrota//EN\r\n"
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def write_calendars(
    folder: Path,
    publication: Publication,
    people: Sequence[Person],
    holiday_names: Mapping[date, str],
    sent: Sequence[SentCalendar] = (),
) -> list[str]:
    """Write calendars that update those that were `sent`, and give their names in the drivers' order."""
    folder.mkdir()
    events = Events(publication, holiday_names)
    drivers = [each.driver for each in publication.drivers]
    held = calendars_held(sent, drivers, people)
    kept = set(held)
    left = [each for each in sent if each not in kept]
    holders = [*zip(drivers, people, strict=True), *((each.driver, each.person) for each in left)]
    names = file_names([f"{driver} {person.name}".strip() for driver, person in holders])
    work = [*(each.days for each in publication.drivers), *[None] * len(left)]
    owners = {each.owner for each in sent}
    for (driver, person), name, cells, earlier in zip(holders, names, work, [*held, *left], strict=True):
        owner = earlier.owner if earlier else new_owner(driver, owners)
        if blocks := "".join(events.texts(owner, cells, earlier.events() if earlier else {})):
            title = text_line("X-WR-CALNAME", f"Duties of {person.name or 'driver ' + driver}")
            (folder / name).write_bytes(f"{_HEAD}{title}{blocks}END:VCALENDAR\r\n".encode())
    if not publication.request.time_zone and any(map(span_of, publication.request.duties)):
        notice(
            "Without --time-zone the calendars' times have no zone. Some calendars read such times as UTC, "
            "and then show every duty at the wrong hour."
        )
    return names[: len(drivers)]


def file_names(titles: Sequence[str], suffix: str = ".ics") -> list[str]:
    """Names of letters, digits and hyphens that differ even where a file system ignores case."""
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
