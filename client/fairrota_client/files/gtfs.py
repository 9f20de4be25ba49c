"""The parts of GTFS that say on which days a service runs, with TODS supplements laid over them."""

import zipfile
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path, PurePosixPath

from fairrota_client.errors import BadInput
from fairrota_client.files.days import DAY_COLUMNS, DAYS
from fairrota_client.files.sheets import split_text
from fairrota_client.files.table import Column, Row, find_table, whole_number
from fairrota_client.files.text import decode, read_bytes

_MOST_DAYS = 3660  # feeds write "for ever" as a far-off year
_CALENDAR = (Column("service_id"), *DAY_COLUMNS, Column("start_date"), Column("end_date"))
_CALENDAR_DATES = (Column("service_id"), Column("date"), Column("exception_type"))


@dataclass(frozen=True)
class Feed:
    """Folders or zip files in which to look for each file. A .txt file stands for its folder."""

    places: Sequence[Path]

    def rows(self, name: str, columns: Sequence[Column]) -> tuple[Row, ...]:
        """Every file of a feed is optional: one that is absent has no rows."""
        for place in self.places:
            container = place.parent if place.suffix == ".txt" and place.exists() else place
            if data := _read_member(container, name):
                source = str(container / name)
                return find_table(split_text(decode(data, source)), source, columns, allow_empty=True).rows
        return ()

    def supplemented(self, stem: str, columns: Sequence[Column], key: Sequence[str]) -> list[Row]:
        """A supplement's row deletes the row with its key, updates its filled cells, or is added."""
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
            return archive.read(min(members, key=len)) if members else b""
    except (OSError, RuntimeError, zipfile.BadZipFile) as error:
        raise BadInput(f"{container}: cannot be read as a feed: {error}") from None


def service_days(
    feed: Feed, services: Mapping[str, Row], week: date | None
) -> tuple[date, dict[str, list[int]]]:
    """A week's Monday, and the days of that week on which each service runs. Each row names its service."""
    dates = _service_dates(feed)
    weeks: dict[date, set[tuple[str, int]]] = defaultdict(set)
    for service, row in services.items():
        if service not in dates:
            raise row.error(
                "service_id", f"{service!r} is in no calendar.txt or calendar_dates.txt of the feed"
            )
        for day in dates[service]:
            weeks[_monday(day)].add((service, day.weekday()))
    if not weeks:
        raise BadInput(f"{feed.places[0]}: its calendar gives no run a date")
    monday = _monday(week) if week else _most_common(weeks)
    if monday not in weeks:
        raise BadInput(
            f"no run is worked in the week of {monday}; the feed's weeks are {min(weeks)} to {max(weeks)}"
        )
    days_of = defaultdict(list)
    for service, weekday in sorted(weeks[monday]):
        days_of[service].append(weekday)
    return monday, dict(days_of)


def _monday(day: date) -> date:
    return day - timedelta(day.weekday())


def _most_common(weeks: Mapping[date, set[tuple[str, int]]]) -> date:
    """Of equally common weeks, the first of those with work on most days: a feed may begin in midweek."""
    alike = Counter(map(frozenset, weeks.values()))
    return max(sorted(weeks), key=lambda m: (alike[frozenset(weeks[m])], len({day for _, day in weeks[m]})))


def _service_dates(feed: Feed) -> dict[str, set[date]]:
    dates: dict[str, set[date]] = {}
    for row in feed.supplemented("calendar", _CALENDAR, ["service_id"]):
        first, last = row.parse("start_date", _parse_date), row.parse("end_date", _parse_date)
        runs = [row.parse(day, lambda text: _one_of(text, 0, 1)) for day in DAYS]
        span = (first + timedelta(offset) for offset in range(min((last - first).days + 1, _MOST_DAYS)))
        dates[row.parse("service_id", str)] = {day for day in span if runs[day.weekday()]}
    for row in feed.supplemented("calendar_dates", _CALENDAR_DATES, ["service_id", "date"]):
        service, day = row.parse("service_id", str), row.parse("date", _parse_date)
        if row.parse("exception_type", lambda text: _one_of(text, 1, 2)) == 1:
            dates.setdefault(service, set()).add(day)
        elif service in dates:
            dates[service].discard(day)
    return dates


def _parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a date written YYYYMMDD") from None


def _one_of(text: str, first: int, second: int) -> int:
    if (number := whole_number(text, least=first)) > second:
        raise ValueError(f"{text!r} must be {first} or {second}")
    return number
