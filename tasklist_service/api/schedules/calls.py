"""The calls that measure a schedule, check or make edits, and find cover or swaps."""

from collections.abc import Sequence
from typing import NamedTuple

from fairrota.v1 import schedule_calls_pb2 as calls_pb2
from fairrota.v1 import schedule_edits_pb2, schedule_pb2
from service_kit.fields import require
from tasklist_service.api.schedules.edits import EditReader, brings_contracts, read_dates, write_edit
from tasklist_service.api.schedules.fields import read_known_date, read_period
from tasklist_service.api.schedules.reading import ScheduleReader, read_book
from tasklist_service.api.schedules.writing import (
    write_changes,
    write_effect,
    write_open_duty,
    write_report,
    write_schedule,
)
from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.report import measures_of, report_on
from tasklist_service.model.schedule.edits.base import Edits
from tasklist_service.publishing import editing, options
from tasklist_service.publishing.open_duties import open_duties
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.dated.parameters import DatedParameters

USUAL_OPTIONS, MOST_OPTIONS = 10, 100


class _Request(NamedTuple):
    reader: ScheduleReader
    book: Rulebook
    edit_reader: EditReader
    edits: Edits


def _read(
    schedule: schedule_pb2.Schedule, edits: Sequence[schedule_edits_pb2.Edit], cancelled: Signal
) -> _Request:
    book = read_book(schedule, brings_contracts(edits))
    reader = ScheduleReader(schedule, book, "schedule", cancelled)
    edit_reader = EditReader(book, reader.schedule.period, cancelled)
    return _Request(reader, book, edit_reader, edit_reader.read(edits, reader.schedule.ids))


def _read_count(count: int) -> int:
    require(0 <= count <= MOST_OPTIONS, "count", f"must be 0 to {MOST_OPTIONS}")
    return count or USUAL_OPTIONS


def measure_schedule(
    request: calls_pb2.MeasureScheduleRequest, cancelled: Signal
) -> calls_pb2.MeasureScheduleResponse:
    """Answer MeasureSchedule."""
    reader, book, _, _ = _read(request.schedule, (), cancelled)
    schedule = reader.schedule
    period = read_period(request.first_date, request.last_date, schedule.period)
    for field, when in zip(("first_date", "last_date"), period, strict=True):
        require(schedule.period.has(when), field, f"{when} is not in the schedule's period")
    left_open = until(cancelled, open_duties(schedule, book, period, DatedParameters(), cancelled))
    if request.only_open_duties:
        response = calls_pb2.MeasureScheduleResponse()
        response.report.first_date, response.report.last_date = map(str, period)
        response.report.open_duties.extend(map(write_open_duty, left_open))
        return response
    report = report_on(schedule, book, period, cancelled)
    measures = () if request.skip_measures else measures_of(schedule, book, period, cancelled)
    return calls_pb2.MeasureScheduleResponse(report=write_report(report, left_open, measures))


def check_edits(request: calls_pb2.CheckEditsRequest, cancelled: Signal) -> calls_pb2.CheckEditsResponse:
    """Answer CheckEdits."""
    reader, book, _, edits = _read(request.schedule, request.edits, cancelled)
    effect = editing.check_edits(reader.schedule, edits, book, cancelled)
    return calls_pb2.CheckEditsResponse(effect=write_effect(effect))


def edit_schedule(
    request: calls_pb2.EditScheduleRequest, cancelled: Signal
) -> calls_pb2.EditScheduleResponse:
    """Answer EditSchedule."""
    reader, book, edit_reader, edits = _read(request.schedule, request.edits, cancelled)
    parameters = DatedParameters()
    if request.repair:
        edited = editing.edit_and_repair(reader.schedule, edits, book, parameters, cancelled)
    else:
        edited = editing.edit(reader.schedule, edits, book, cancelled)
    response = calls_pb2.EditScheduleResponse(
        effect=write_effect(edited.effect), open_duties=map(write_open_duty, edited.open_duties)
    )
    write_schedule(response.schedule, edited.schedule, reader, book, parameters, edit_reader.given, cancelled)
    return response


def find_cover(request: calls_pb2.FindCoverRequest, cancelled: Signal) -> calls_pb2.FindCoverResponse:
    """Answer FindCover."""
    reader, book, _, edits = _read(request.schedule, request.edits, cancelled)
    when = read_known_date(request.date, "date")
    question = options.CoverQuestion(edits, when, request.duty, _read_count(request.count))
    covers = options.find_cover(reader.schedule, question, book, DatedParameters(), cancelled)
    response = calls_pb2.FindCoverResponse(duty=covers.duty)
    for kind, option in covers.options:
        response.options.add(
            kind=calls_pb2.CoverKind.ValueType(kind.value),
            driver=option.person,
            edits=[*request.edits, *map(write_edit, (*covers.giving_up, *option.edits))],
            changes=write_changes(option.changes),
        )
    return response


def find_swaps(request: calls_pb2.FindSwapsRequest, cancelled: Signal) -> calls_pb2.FindSwapsResponse:
    """Answer FindSwaps."""
    reader, book, _, _ = _read(request.schedule, (), cancelled)
    dates, count = read_dates(request.dates), _read_count(request.count)
    found = options.find_swaps(
        reader.schedule, request.driver, dates, count, book, DatedParameters(), cancelled
    )
    response = calls_pb2.FindSwapsResponse()
    for option in found:
        response.options.add(
            driver=option.person, edits=map(write_edit, option.edits), changes=write_changes(option.changes)
        )
    return response
