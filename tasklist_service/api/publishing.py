"""The calls, from request to response. Only this module and `requests` know protobuf."""

import time
from collections.abc import Iterable, Iterator

from fairrota.v1 import evaluation_pb2, publishing_pb2, rotation_pb2
from service_kit.fields import inside, within_limit
from tasklist_service.api.evaluation import write_check
from tasklist_service.api.publishing_requests import read_date, read_problem
from tasklist_service.cancellation import Signal, stop_if, until
from tasklist_service.limits import check_limit
from tasklist_service.publishing.audit import Violation
from tasklist_service.publishing.award import MAX_CHOICES, Bidding, OfferedList, award
from tasklist_service.publishing.period import MAX_PUBLISHED_DAYS, PublishingProblem
from tasklist_service.publishing.publish import Publication, publish
from tasklist_service.publishing.swap import Swap, judge_swap
from tasklist_service.rules.frame import Numbers

# Both keep a message well under gRPC's default of 4 MiB.
CHUNK_BYTES = 1_000_000
VIOLATION_BYTES = 3_000_000
PROGRESS_SECONDS = 0.5

Response = publishing_pb2.PublishRosterResponse


def publish_roster(request: publishing_pb2.PublishRosterRequest, cancelled: Signal) -> Iterator[Response]:
    problem, due = read_problem(request, cancelled), 0.0
    for event in publish(problem, cancelled):
        if isinstance(event, Publication):
            yield from _write_chunks(event, cancelled)
            yield Response(summary=_write_summary(problem, event))
        elif request.send_progress and time.monotonic() >= due:
            due = time.monotonic() + PROGRESS_SECONDS
            yield Response(progress=publishing_pb2.PublishingProgress(stage=event.stage, done=event.done))


def check_swap(
    request: publishing_pb2.CheckSwapRequest, cancelled: Signal
) -> publishing_pb2.CheckSwapResponse:
    within_limit(len(request.dates), MAX_PUBLISHED_DAYS, "dates", "max_published_days")
    dates = tuple(read_date(day, f"dates[{position}]") for position, day in enumerate(request.dates))
    with inside("publication"):
        problem = read_problem(request.publication, cancelled)
    violations, checks = judge_swap(Swap(problem, request.driver, request.other_driver, dates), cancelled)
    return publishing_pb2.CheckSwapResponse(
        allowed=not violations, violations=_write_violations(violations), rules=map(write_check, checks)
    )


def award_lists(
    request: publishing_pb2.AwardListsRequest, cancelled: Signal
) -> publishing_pb2.AwardListsResponse:
    check_limit("max_drivers", len(request.bids), "bids")
    check_limit("max_drivers", sum(len(offered.drivers) for offered in request.lists), "lists")
    within_limit(sum(len(bid.choices) for bid in request.bids), MAX_CHOICES, "bids", "max_choices")
    lists = []
    for position, offered in enumerate(request.lists):
        with inside(f"lists[{position}]"):
            lists.append(OfferedList(offered.name, tuple(offered.drivers)))
    bidding = Bidding(tuple(lists), tuple(tuple(bid.choices) for bid in request.bids))
    stop_if(cancelled)
    awards, vacant = award(bidding)
    return publishing_pb2.AwardListsResponse(
        awards=[publishing_pb2.Award(list=got.list, driver=got.place, choice=got.choice) for got in awards],
        vacant=[publishing_pb2.OfferedList(name=left.name, drivers=left.places) for left in vacant],
    )


def _write_chunks(publication: Publication, cancelled: Signal) -> Iterator[Response]:
    response, size = Response(), 0
    for driver in until(cancelled, publication.drivers):
        if size > CHUNK_BYTES:
            yield response
            response, size = Response(), 0
        size += response.chunk.drivers.add(
            driver=driver.name,
            days=driver.days,
            paid_minutes=driver.paid,
            holidays_worked=driver.holidays_worked,
            holidays_released=driver.holidays_released,
            days_changed=driver.days_changed,
            days_absent=driver.days_absent,
            credited_minutes=driver.credited,
            changes=[
                publishing_pb2.Change(date=day.isoformat(), before=before, after=after)
                for day, before, after in driver.changes
            ],
        ).ByteSize()
    for duty in until(cancelled, publication.open_duties):
        if size > CHUNK_BYTES:
            yield response
            response, size = Response(), 0
        size += response.chunk.open_duties.add(
            date=duty.date.isoformat(),
            duty=duty.id,
            could_be_asked=duty.could_be_asked,
            cut_short=duty.cut_short,
        ).ByteSize()
    yield response


def _write_summary(problem: PublishingProblem, publication: Publication) -> publishing_pb2.PublicationSummary:
    summary = publishing_pb2.PublicationSummary(
        week_one=problem.period.first_monday.isoformat(),
        evenness=_write_evenness(publication.hours),
        evenness_before_trades=_write_evenness(publication.hours_before_trades),
        violation_count=sum(check.cases for check in publication.checks),
        rules=map(write_check, publication.checks),
        shortest_rest_minutes=publication.shortest_rest,
        own_duties_moved=publication.own_duties_moved,
        notices=publication.notices,
        violations=_write_violations(publication.violations),
        days_seen=publication.days_seen,
    )
    for holiday in problem.period.holidays_within:
        runs_as = rotation_pb2.Weekday.ValueType(0 if holiday.runs_as is None else holiday.runs_as + 1)
        summary.holidays.add(date=holiday.date.isoformat(), runs_as=runs_as, no_duties=not runs_as)
    return summary


def _write_violations(violations: Iterable[Violation]) -> Iterator[publishing_pb2.DatedViolation]:
    size = 0
    for violation in violations:
        message = publishing_pb2.DatedViolation(
            rule=evaluation_pb2.WorkRule.ValueType(violation.fault.value),
            rule_name=violation.rule,
            date=violation.date.isoformat(),
            driver=violation.driver,
            duty=violation.duty,
            description=violation.description,
        )
        yield message
        if (size := size + message.ByteSize()) > VIOLATION_BYTES:
            return


def _write_evenness(paid: Numbers) -> evaluation_pb2.Evenness:
    deviations = abs(paid - paid.mean())
    return evaluation_pb2.Evenness(
        drivers=len(paid),
        total_deviation_minutes=deviations.sum(),
        range_minutes=paid.max() - paid.min(),
        mean_deviation_minutes=deviations.mean(),
    )
