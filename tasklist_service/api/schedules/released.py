"""PublishRoster and CheckSwap: each turns its request into a schedule, and calls what the other RPCs do."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fairrota.v1 import publishing_pb2
from service_kit.fields import inside, require
from tasklist_service.api.evaluation import write_check
from tasklist_service.api.schedules.edits import read_dates
from tasklist_service.api.schedules.fields import write_holidays
from tasklist_service.api.schedules.imported import Imported, read_publication
from tasklist_service.api.schedules.publishing import with_progress
from tasklist_service.api.schedules.writing import write_evenness, write_open_duty, write_violations
from tasklist_service.cancellation import Signal, until
from tasklist_service.model.schedule.days import NO_DUTY, OFF
from tasklist_service.model.schedule.edits.absences import AddAbsences
from tasklist_service.model.schedule.edits.base import Edits, make_edits
from tasklist_service.model.schedule.edits.work import Swap
from tasklist_service.model.schedule.laying import lay
from tasklist_service.publishing.editing import check_edits
from tasklist_service.publishing.publish import Publication, Publishing, publish
from tasklist_service.rules.cover import COVER
from tasklist_service.search.dated.parameters import DatedParameters

# This keeps a message well under gRPC's default limit of 4 MiB.
CHUNK_BYTES = 1_000_000

Response = publishing_pb2.PublishRosterResponse


def publish_roster(request: publishing_pb2.PublishRosterRequest, cancelled: Signal) -> Iterator[Response]:
    """Answer PublishRoster."""
    imported = read_publication(request, cancelled)
    schedule = imported.schedule
    asked = Publishing(
        schedule, schedule.period, imported.timetable, revise_all=True, edits=_absences(imported)
    )
    for event in with_progress(
        publish(asked, imported.book, DatedParameters(), cancelled), request.send_progress
    ):
        if isinstance(event, Publication):
            yield from _write_chunks(event, cancelled)
            yield Response(summary=_write_summary(imported, event))
        else:
            yield Response(progress=event)


def check_swap(
    request: publishing_pb2.CheckSwapRequest, cancelled: Signal
) -> publishing_pb2.CheckSwapResponse:
    """Answer CheckSwap."""
    dates = read_dates(request.dates)
    with inside("publication"):
        imported = read_publication(request.publication, cancelled)
    handed_out = {driver.driver for driver in request.publication.handed_out.drivers}
    require(handed_out, "publication.handed_out", "a swap needs the work that was handed out")
    for field in ("driver", "other_driver"):
        name = getattr(request, field)
        require(name in handed_out, field, f"the publication has no driver {name[:200]!r}")
    swap = Swap(request.driver, request.other_driver, dates)
    for position, when in enumerate(dates):
        require(imported.schedule.laid.has(when), f"dates[{position}]", f"{when} is not in the publication")
    schedule = make_edits(imported.schedule, _absences(imported), cancelled)
    lay(schedule, imported.timetable, schedule.period, None, cancelled)
    effect = check_edits(schedule, {"": swap}, imported.book, cancelled)
    return publishing_pb2.CheckSwapResponse(
        allowed=not effect.broken,
        violations=write_violations(effect.broken),
        rules=(write_check(check) for check in effect.checks if check.name != COVER),
    )


def _absences(imported: Imported) -> Edits:
    return {"absences": AddAbsences(imported.absences)} if imported.absences else {}


def _write_chunks(publication: Publication, cancelled: Signal) -> Iterator[Response]:
    response, size = Response(), 0
    for driver in until(cancelled, _write_drivers(publication)):
        if size > CHUNK_BYTES:
            yield response
            response, size = Response(), 0
        response.chunk.drivers.append(driver)
        size += driver.ByteSize()
    for duty in until(cancelled, map(write_open_duty, publication.open_duties)):
        if size > CHUNK_BYTES:
            yield response
            response, size = Response(), 0
        response.chunk.open_duties.append(duty)
        size += duty.ByteSize()
    yield response


def _write_drivers(publication: Publication) -> Iterator[publishing_pb2.PublishedDriver]:
    schedule = publication.schedule
    cells = np.array([*schedule.duties.ids, *(word or NO_DUTY[OFF] for word in NO_DUTY.values())], object)
    entries = np.column_stack([schedule.day(when).entries for when in schedule.period.dates()])
    changes = defaultdict(list)
    for change in publication.changes:
        changes[change.person].append(
            publishing_pb2.Change(date=str(change.date), before=change.before, after=change.after)
        )
    for (name, person), own in zip(publication.report.people.items(), entries, strict=True):
        yield publishing_pb2.PublishedDriver(
            driver=name,
            days=cells[own].tolist(),
            paid_minutes=person.paid,
            holidays_worked=person.holidays,
            holidays_released=person.holidays_released,
            days_changed=person.days_changed,
            days_absent=person.days_absent,
            credited_minutes=person.credited,
            changes=changes[name],
        )


def _write_summary(imported: Imported, publication: Publication) -> publishing_pb2.PublicationSummary:
    schedule, report = publication.schedule, publication.report
    holidays = (each for each in imported.timetable.holidays.values() if schedule.period.has(each.date))
    return publishing_pb2.PublicationSummary(
        week_one=str(schedule.week_one),
        holidays=write_holidays(holidays),
        evenness=write_evenness(report.hours),
        evenness_before_trades=write_evenness(publication.hours_before_trades),
        violation_count=sum(check.cases for check in report.checks),
        rules=map(write_check, report.checks),
        shortest_rest_minutes=report.shortest_rest,
        own_duties_moved=publication.own_duties_moved,
        notices=report.notices,
        violations=write_violations(report.violations),
        days_seen=imported.book.reach,
    )
