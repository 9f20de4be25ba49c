"""Bringing a record's files up to date: its handouts, and publication.json."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from fairrota.v1.publishing_pb2 import Holiday, PublicationSummary
from fairrota.v1.schedule_calls_pb2 import ScheduleReport
from fairrota.v1.schedule_edits_pb2 import Effect
from fairrota_client.handouts import Edition, File, HeadStart, Stale, export
from fairrota_client.model.publication import weekdays_run
from fairrota_client.record.contents import Contents
from fairrota_client.record.exports import Exports
from fairrota_client.record.json_files import FORMAT_VERSION, as_json
from fairrota_client.record.own_files import SUMMARY
from fairrota_client.record.store import Record
from fairrota_client.tables.days import weekdays


class _Calendars(Mapping[str, bytes]):
    """What each person's calendar has held, read only when it is asked for."""

    def __init__(self, record: Record) -> None:
        self._database = record.database

    def __getitem__(self, person: str) -> bytes:
        row = self._database.execute("SELECT state FROM calendars WHERE person = ?", (person,)).fetchone()
        if row is None:
            raise KeyError(person)
        return bytes(row[0])

    def __iter__(self) -> Iterator[str]:
        return iter([person for (person,) in self._database.execute("SELECT person FROM calendars")])

    def __len__(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM calendars").fetchone()[0])


def keep_calendars(record: Record, states: Mapping[str, bytes]) -> None:
    """Remember what some people's calendars hold. No undo takes that back, so SEQUENCE never falls."""
    record.database.executemany("REPLACE INTO calendars VALUES (?, ?)", states.items())


def edition_of(contents: Contents, **more: Any) -> Edition:
    """Give contents as the handouts take them."""
    return Edition(
        schedule=contents.schedule,
        first_date=contents.first_date,
        last_date=contents.last_date,
        people=contents.people,
        holiday_names=contents.holiday_names,
        **more,
    )


def stored_edition(record: Record, contents: Contents, **more: Any) -> Edition:
    """Give contents with what the record has stored beside them, such as the open duties."""
    # Balances cover the whole schedule, so fewer dates have figures of their own.
    figures, earlier = (
        ScheduleReport.FromString(record.setting(key, b"")).people if contents.is_narrowed else ()
        for key in ("figures", "earlier figures")
    )
    return edition_of(
        contents,
        open_duties=record.report.open_duties,
        changes=Effect.FromString(record.setting("last changes", b"")).changes,
        figures=figures,
        earlier=earlier,
        record_id=record.setting("id"),
        **more,
    )


def write_exports(
    record: Record, exports: Exports, contents: Contents, stale: Stale | None, begun: HeadStart | None = None
) -> None:
    """Prepare the files that are `stale`, or all of them. `contents` needs no days."""
    edition = stored_edition(record, contents, read=record.days)
    written = {SUMMARY}

    def files() -> Iterator[File]:
        calendars, previous = _Calendars(record), exports.as_written
        for made in export(edition, calendars=calendars, previous=previous, stale=stale, begun=begun):
            if isinstance(made, File):
                written.add(made.path)
                yield made
            else:
                keep_calendars(record, {made.person: made.state})
        yield File(SUMMARY, _summary(record, edition, record.report))

    exports.stage_all(files())
    if stale is None:
        exports.retire(set(exports.paths) - written)


def _summary(record: Record, edition: Edition, report: ScheduleReport) -> bytes:
    schedule, period = edition.schedule, (str(edition.period.first), str(edition.period.last))
    runs_as = weekdays_run(
        each for each in schedule.timetable.holidays if period[0] <= each.date <= period[1]
    )
    summary = PublicationSummary.FromString(record.setting("search", b""))
    summary.MergeFrom(
        PublicationSummary(
            week_one=schedule.week_one,
            holidays=[_holiday(when, runs_as[when]) for when in sorted(runs_as)],
            evenness=report.evenness if report.HasField("evenness") else None,
            violations=report.violations,
            violation_count=report.violation_count,
            notices=report.notices,
            rules=report.rules,
            days_seen=schedule.reach_days,
        )
    )
    if report.HasField("shortest_rest_minutes"):
        summary.shortest_rest_minutes = report.shortest_rest_minutes
    content = {
        "format_version": FORMAT_VERSION,
        "record": record.setting("id"),
        "first_date": period[0],
        "last_date": period[1],
        "time_zone": schedule.time_zone,
        **as_json(summary),
    }
    # Indenting is slow, so each of the many drivers gets a single line.
    carried = ",\n  ".join(map(json.dumps, _carried(edition)))
    others = json.dumps(content, indent=1).removesuffix("\n}")
    return f'{others},\n "carried": [\n  {carried}\n ]\n}}\n'.encode()


def _holiday(when: str, weekday: int) -> Holiday:
    return (
        Holiday(date=when, runs_as=weekdays([weekday - 1])[0])
        if weekday
        else Holiday(date=when, no_duties=True)
    )


def _carried(edition: Edition) -> Iterator[dict[str, object]]:
    """Yield each driver's CarriedWork in protobuf's JSON form, which has 64-bit numbers as text."""
    for driver in edition.crew.drivers:
        total = edition.total_of(driver)
        yield {
            "driver": driver.line,
            "paid_minutes": str(total.paid),
            "holidays_worked": total.holidays,
            "credited_minutes": str(total.credited),
        }
