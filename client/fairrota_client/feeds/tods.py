"""Duties from a TODS 2.1 feed: run_events.txt, with the GTFS calendar that says when each run is worked.

TODS has no field for paid time or depot. A run is paid from its first event to its last, less each gap or
break longer than `max_paid_gap`. An event that calls itself paid or unpaid is so at any length. The depot is
the first place that the run touches which stops_supplement.txt marks as a garage.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.errors import BadInput
from fairrota_client.feeds.gtfs import Feed, deleted_services, read_services, service_days, time_zone
from fairrota_client.feeds.year import Year
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Column
from fairrota_client.tables.days import check_duty_id, weekdays
from fairrota_client.tables.folding import suggest
from fairrota_client.tables.formats.text import StrPath, exists
from fairrota_client.tables.pieces import Piece, gaps, merged, span, time_covered
from fairrota_client.tables.table import Row
from fairrota_client.tables.times import DAY, parse_plain_time
from fairrota_client.tables.vocabulary import is_paid, mentions

MAX_PAID_GAP = 60

_EVENTS = "run_events.txt"
_EVENT_COLUMNS = (
    *map(Column, ("service_id", "run_id", "start_time", "end_time")),
    *(Column(name, required=False) for name in ("event_type", "start_location", "end_location")),
)
_FEED_FILE = re.compile(r"(calendar|calendar_dates|stops|trips|routes|agency|\w+_supplement)\.txt")
_GARAGE = re.compile("garage|depot|yard", re.IGNORECASE)


@dataclass(frozen=True, order=True)
class _Event:
    """A stretch of a run. A break is judged by its length, unless its own words say that it is unpaid."""

    piece: Piece
    is_break: bool
    is_unpaid: bool
    places: tuple[str, str]


def is_feed(path: Path) -> bool:
    is_part = path.name == _EVENTS or (
        bool(_FEED_FILE.fullmatch(path.name)) and path.with_name(_EVENTS).exists()
    )
    return (exists(path) and path.is_dir()) or is_part or path.suffix.lower() == ".zip"


def read_tods(
    path: StrPath, *, gtfs: StrPath | None = None, week: date | None = None, max_paid_gap: int = MAX_PAID_GAP
) -> list[Duty]:
    """Read the runs of one week: the one that holds the date `week`, or else the feed's most common week.

    A duty's `day_type` is its service_id and its `id` is its run_id. Where two services have one
    run_id on the same day, both ids become `run_id@service_id`. `gtfs` names the public feed, where
    that is kept apart.
    """
    return _read_week(Feed([Path(place) for place in (path, gtfs) if place]), week, max_paid_gap)


def read_feed(path: Path, service: str | None = None) -> tuple[list[Duty], Year]:
    """Read the runs of the most common week, or the most common with a `service`, and the feed's year."""
    week = _read_week(Feed([path]), None, MAX_PAID_GAP, service)
    return week, read_feed_year(path, week, Year(season=service or ""))


def read_feed_year(path: Path, week: Sequence[Duty], year: Year) -> Year:
    """Add the feed's calendar to `year`, with any runs that it has of the services that `week` lacks."""
    feed = Feed([path])
    if not (services := read_services(feed)):
        raise BadInput(
            f"{path}: is not a feed with services in a calendar.txt or calendar_dates.txt; add one"
        )
    others = year.other_duties
    if runs := _read_runs(feed):
        lacking, garages = services.keys() - {duty.day_type for duty in week}, _garages(feed)
        others = tuple(
            _read_run(rows, garages, MAX_PAID_GAP)
            for (service, _), rows in runs.items()
            if service in lacking
        )
    return replace(year, other_duties=others, services=services, time_zone=time_zone(feed))


def _read_runs(feed: Feed) -> dict[tuple[str, str], list[Row]]:
    """Give the rows of events of each service and run."""
    path = feed.places[0]
    if _is_first_version(feed):
        raise BadInput(
            f"{path}: is an ODS 1.0 feed, which keeps its runs in runs_pieces.txt. Only its successor, "
            "TODS 2, is read: export the feed as that, or the runs as a duty table"
        )
    runs: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in feed.rows(_EVENTS, _EVENT_COLUMNS):
        runs[row.parse("service_id", str), row.parse("run_id", check_duty_id)].append(row)
    return runs


def _read_week(feed: Feed, week: date | None, max_paid_gap: int, including: str | None = None) -> list[Duty]:
    path, runs = feed.places[0], _read_runs(feed)
    if not runs:
        raise BadInput(f"{path}: is not a TODS feed with runs in a {_EVENTS}; add it, or give a duty table")
    first_rows = {service: rows[0] for (service, _), rows in reversed(runs.items())}
    if deleted := sorted(first_rows.keys() & deleted_services(feed)):
        notice(f"{path}: services left out, as calendar_supplement.txt deletes them: {', '.join(deleted)}.")
    first_rows = {service: row for service, row in first_rows.items() if service not in deleted}
    if including and including not in first_rows:
        raise BadInput(f"--season: {path} has no service {including!r}; {suggest(including, first_rows)}")
    monday, days_of = service_days(feed, first_rows, week, including)
    worked = {(service, run): rows for (service, run), rows in runs.items() if service in days_of}
    uses = Counter((run, day) for service, run in worked for day in days_of[service])
    garages = _garages(feed)
    duties = []
    for (service, run), rows in worked.items():
        duty = _read_run(rows, garages, max_paid_gap)
        if any(uses[run, day] > 1 for day in days_of[service]):
            duty.id = f"{run}@{service}"
        duty.days.extend(weekdays(days_of[service]))
        duties.append(duty)
    notice(
        f"{path}: took the {len(duties)} of its {len(runs)} runs that are worked in the week of {monday}. "
        f"Each is paid from first event to last, less unpaid breaks and gaps over {max_paid_gap} minutes. "
        + ("Its depot is the first garage that it touches." if garages else "No stop is marked as a garage.")
    )
    if idle := sorted(first_rows.keys() - days_of.keys()):
        notice(f"Services left out, as they do not run in that week: {', '.join(idle)}.")
    return duties


def _is_first_version(feed: Feed) -> bool:
    """Tell whether a feed is ODS 1.0, whose run_events.txt has other columns."""
    header = feed.read(_EVENTS)[1].partition(b"\n")[0]
    return b"start_time" not in header and (b"event_time" in header or bool(feed.read("runs_pieces.txt")[1]))


def _garages(feed: Feed) -> set[str]:
    columns = (Column("stop_id"), Column("TODS_location_type", required=False))
    stops = feed.rows("stops_supplement.txt", columns)
    return {row["stop_id"] for row in stops if _GARAGE.search(row["TODS_location_type"])}


def _read_run(rows: list[Row], garages: set[str], max_paid_gap: int) -> Duty:
    events = sorted(map(_read_event, rows))
    work = [event.piece for event in events if not event.is_break]
    start, end = span(work or [event.piece for event in events])
    if end - start > DAY:
        cause = f"run {rows[0]['run_id']!r} spans more than 24 hours"
        raise rows[0].error(
            "run_id", f"{cause}; correct its times, or give each day's events their own run_id"
        )
    unpaid = _unpaid_minutes(events, work, max_paid_gap) if work else 0
    depot = next((place for event in events for place in event.places if place in garages), "")
    return Duty(
        id=rows[0]["run_id"],
        day_type=rows[0]["service_id"],
        depot=depot,
        paid_minutes=end - start - unpaid,
        start_minute=start,
        end_minute=end,
    )


def _unpaid_minutes(events: Sequence[_Event], work: Sequence[Piece], max_paid_gap: int) -> int:
    """Add up the long pauses and the unpaid breaks, whatever other event, such as being on call, overlaps."""
    start, end = span(work)

    def within_run(event: _Event) -> Piece:
        return Piece(max(start, event.piece.start), min(end, event.piece.end))

    pauses = merged([*gaps(work), *(within_run(event) for event in events if event.is_break)])
    long_pauses = [pause for pause in pauses if pause.length > max_paid_gap]
    return time_covered([*long_pauses, *(within_run(event) for event in events if event.is_unpaid)])


def _read_event(row: Row) -> _Event:
    start, end = row.parse("start_time", parse_plain_time), row.parse("end_time", parse_plain_time)
    if end < start:
        raise row.error(
            "end_time", f"{row['end_time']} is before the start; after midnight, count on from 24:00"
        )
    paid = is_paid(row["event_type"])
    is_break = mentions(row["event_type"], "cells.break") if paid is None else not paid
    return _Event(Piece(start, end), is_break, paid is False, (row["start_location"], row["end_location"]))
