"""The parts of GTFS that say on which days a service runs, with TODS supplements laid over them."""

import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path, PurePosixPath

from fairrota_client.errors import BadInput
from fairrota_client.feeds.services import Service
from fairrota_client.tables.columns import Column
from fairrota_client.tables.days import DAY_NAMES, Days
from fairrota_client.tables.formats.sheets import split_text
from fairrota_client.tables.formats.text import check_size, decode, read_bytes
from fairrota_client.tables.table import Row, find_table, whole_number

# Feeds write "always" and "for ever" as far-off years.
_REACH = 3660
_CALENDAR = (
    Column("service_id"),
    *(Column(name, (name[:3],)) for name in DAY_NAMES),
    Column("start_date"),
    Column("end_date"),
)
_CALENDAR_FILES = ("calendar.txt", "calendar_dates.txt", "run_events.txt")
_CALENDAR_DATES = (Column("service_id"), Column("date"), Column("exception_type"))


@dataclass(frozen=True)
class Feed:
    """Folders or zip files in which to look for each file. A .txt file stands for its folder."""

    places: Sequence[Path]

    def read(self, name: str) -> tuple[str, bytes]:
        """Give a file's place and content. Every file of a feed is optional: one that is absent is empty."""
        for place in self.places:
            container = place.parent if place.suffix == ".txt" and place.exists() else place
            if data := _read_member(container, name):
                return str(container / name), data
        return name, b""

    def rows(self, name: str, columns: Sequence[Column]) -> tuple[Row, ...]:
        """Read one file's rows. Every cell is kept as written, as an id may be any text."""
        source, data = self.read(name)
        if not data:
            return ()
        verbatim = [replace(column, verbatim=True) for column in columns]
        return find_table(split_text(decode(data, source)), source, verbatim, allow_empty=True).rows

    def supplemented(self, stem: str, columns: Sequence[Column], key: Sequence[str]) -> list[Row]:
        """Read a file with its supplement, whose rows delete, update or add those with their `key`."""
        rows = {tuple(row[name] for name in key): row for row in self.rows(f"{stem}.txt", columns)}
        optional = [
            replace(column, required=column.name in key) for column in (*columns, Column("TODS_delete"))
        ]
        for row in self.rows(f"{stem}_supplement.txt", optional):
            identity = tuple(row[name] for name in key)
            earlier = rows.pop(identity, row)
            if row["TODS_delete"] != "1":
                rows[identity] = replace(row, cells={c.name: row[c.name] or earlier[c.name] for c in columns})
        return list(rows.values())


def _read_member(container: Path, name: str) -> bytes:
    if container.is_dir():
        return read_bytes(container / name) if (container / name).exists() else b""
    try:
        with zipfile.ZipFile(container) as archive:
            members = [member for member in archive.namelist() if PurePosixPath(member).name == name]
            if not members:
                return b""
            member = archive.getinfo(min(members, key=len))
            check_size(member.file_size, container / name)
            return archive.read(member)
    except (OSError, RuntimeError, EOFError, zlib.error, zipfile.BadZipFile) as error:
        raise BadInput(
            f"{container}: cannot be read as a feed: {error}; unpack it, and give the folder"
        ) from None


def deleted_services(feed: Feed) -> set[str]:
    """Give the services that a supplement takes out of the calendar, and that have no single dates either."""
    rows = feed.rows("calendar_supplement.txt", (Column("service_id"), Column("TODS_delete", required=False)))
    deleted = {row["service_id"] for row in rows if row["TODS_delete"] == "1"}
    if not deleted:
        return set()
    return deleted - read_services(feed).keys()


def service_days(
    feed: Feed, services: Mapping[str, Row], week: date | None, including: str | None = None
) -> tuple[date, dict[str, list[int]]]:
    """Give a week's Monday, and the days of that week on which each service runs.

    `services` has a row that names each, for errors. Without `week` the week is the most common one, of all
    or of those `including` a service.
    """
    dates = _service_dates(read_services(feed), week)
    weeks: dict[date, set[tuple[str, int]]] = defaultdict(set)
    for service, row in services.items():
        if service not in dates:
            cause = f"{service!r} is in no calendar.txt or calendar_dates.txt of the feed"
            raise row.error("service_id", f"{cause}; add it, or give `import` the feed that has it as --gtfs")
        for day in dates[service]:
            weeks[_monday(day)].add((service, day.weekday()))
    if including:
        weeks = {monday: runs for monday, runs in weeks.items() if including in dict(runs)}
    if not weeks:
        raise BadInput(f"{feed.places[0]}: its calendar gives no run a date; correct its days and dates")
    monday = _monday(week) if week else _most_common(weeks)
    if monday not in weeks:
        raise BadInput(
            f"no run is worked in the week of {monday}; the feed's weeks are {min(weeks)} to {max(weeks)}, "
            f"so give one such as --week {_most_common(weeks)}"
        )
    days_of = defaultdict(list)
    for service, weekday in sorted(weeks[monday]):
        days_of[service].append(weekday)
    return monday, dict(days_of)


def _monday(day: date) -> date:
    return day - timedelta(day.weekday())


def _most_common(weeks: Mapping[date, set[tuple[str, int]]]) -> date:
    """Give the Monday of the most common week. Work on more days breaks a tie: a feed may begin midweek."""
    alike = Counter(map(frozenset, weeks.values()))

    def merit(monday: date) -> tuple[int, int]:
        days_worked = {day for _, day in weeks[monday]}
        return alike[frozenset(weeks[monday])], len(days_worked)

    return max(sorted(weeks), key=merit)


def read_services(feed: Feed) -> dict[str, Service]:
    """Read calendar.txt and calendar_dates.txt, with their supplements."""
    services = {}
    for row in feed.supplemented("calendar", _CALENDAR, ["service_id"]):
        name, days = row.parse("service_id", str), _marked_days(row)
        services[name] = Service(
            days, row.parse("start_date", _parse_date), row.parse("end_date", _parse_date)
        )
    added: dict[str, set[date]] = defaultdict(set)
    removed: dict[str, set[date]] = defaultdict(set)
    for row in feed.supplemented("calendar_dates", _CALENDAR_DATES, ["service_id", "date"]):
        dates = added if is_added(row) else removed
        dates[row.parse("service_id", str)].add(row.parse("date", _parse_date))
    for name in [*services, *added]:
        regular = services.get(name, Service())
        services[name] = replace(regular, added=frozenset(added[name]), removed=frozenset(removed[name]))
    return services


def _service_dates(services: Mapping[str, Service], week: date | None) -> dict[str, set[date]]:
    """Give each service's dates, from `_REACH` days before a middle date to twice as many after it.

    The middle is `week`, or else the date on which the last service begins.
    """
    middle = week or max((each.first for each in services.values() if each.days), default=date.min)
    dates = {}
    for name, service in services.items():
        ordinals = range(
            max(service.first.toordinal(), middle.toordinal() - _REACH),
            min(service.last.toordinal(), middle.toordinal() + 2 * _REACH) + 1,
        )
        dates[name] = {*filter(service.runs_on, map(date.fromordinal, ordinals)), *service.added}
    return dates


def time_zone(feed: Feed) -> str:
    rows = feed.rows("agency.txt", (Column("agency_timezone", required=False),))
    return rows[0]["agency_timezone"] if rows else ""


def is_calendar_feed(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() == ".zip" or path.name in _CALENDAR_FILES


def usual_days(feed: Feed) -> dict[str, Days]:
    """Give the days of the week of each service in calendar.txt."""
    return {row["service_id"]: _marked_days(row) for row in feed.rows("calendar.txt", _CALENDAR)}


def is_added(row: Row) -> bool:
    """Tell whether a row of calendar_dates.txt adds its service, or removes it."""
    return row.parse("exception_type", lambda text: _one_of(text, 1, 2)) == 1


def _marked_days(row: Row) -> Days:
    return tuple(
        day for day, name in enumerate(DAY_NAMES) if row.parse(name, lambda text: _one_of(text, 0, 1))
    )


def _parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a date written YYYYMMDD") from None


def _one_of(text: str, first: int, second: int) -> int:
    if (number := whole_number(text, least=first)) > second:
        raise ValueError(f"{text!r} must be {first} or {second}")
    return number
