"""The two calls, from request to response. Nothing else in this package knows protobuf."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from fairrota.v1 import evaluation_pb2, publishing_pb2, rotation_pb2
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require, within_limit
from tasklist_service.cancellation import Signal, stop_if
from tasklist_service.conversion.evaluation import write_check
from tasklist_service.conversion.rules import read_rules
from tasklist_service.conversion.tables import read_duties, read_roster
from tasklist_service.limits import check_limit
from tasklist_service.publishing.award import MAX_CHOICES, Bidding, OfferedList, award
from tasklist_service.publishing.period import MAX_HOLIDAYS, Carried, Holiday, Period, PublishingProblem
from tasklist_service.publishing.publish import Publication, publish
from tasklist_service.shapes import Numbers

# Both keep a message well under gRPC's default of 4 MiB.
CHUNK_BYTES = 1_000_000
VIOLATION_BYTES = 3_000_000


def publish_roster(
    request: publishing_pb2.PublishRosterRequest, cancelled: Signal
) -> Iterator[publishing_pb2.PublishRosterResponse]:
    problem = _read_problem(request, cancelled)
    publication = next(event for event in publish(problem, cancelled) if isinstance(event, Publication))
    response, size = publishing_pb2.PublishRosterResponse(), 0
    for driver in publication.drivers:
        stop_if(cancelled)
        if size > CHUNK_BYTES:
            yield response
            response, size = publishing_pb2.PublishRosterResponse(), 0
        size += response.chunk.drivers.add(
            driver=driver.name,
            days=driver.days,
            paid_minutes=driver.paid,
            holidays_worked=driver.holidays_worked,
            holidays_released=driver.holidays_released,
            days_changed=driver.days_changed,
        ).ByteSize()
    yield response
    yield publishing_pb2.PublishRosterResponse(summary=_write_summary(problem, publication))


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


def _read_problem(request: publishing_pb2.PublishRosterRequest, cancelled: Signal) -> PublishingProblem:
    period = _read_period(request)
    check_limit("max_drivers", len(request.carried), "carried")
    carried = []
    for position, work in enumerate(request.carried):
        with inside(f"carried[{position}]"):
            carried.append(Carried(work.driver, work.paid_minutes, work.holidays_worked))
    book = read_rules(request.rules)
    table = read_duties(request.duties, book.subset_window, cancelled)
    roster = read_roster(request.roster, cancelled)
    return PublishingProblem(table, book, roster, period, tuple(carried))


def _read_period(request: publishing_pb2.PublishRosterRequest) -> Period:
    within_limit(len(request.holidays), MAX_HOLIDAYS, "holidays", "max_holidays")
    holidays = []
    for position, holiday in enumerate(request.holidays):
        with inside(f"holidays[{position}]"):
            runs_as = holiday.runs_as or rotation_pb2.WEEKDAY_SUNDAY
            holidays.append(Holiday(_read_date(holiday.date, "date"), runs_as - 1))
    zone = request.time_zone
    require(not zone or zone in _zones(), "time_zone", f"{zone[:60]!r} is no IANA zone, as Europe/Madrid is")
    return Period(
        first=_read_date(request.first_date, "first_date"),
        last=_read_date(request.last_date, "last_date"),
        week_one=_read_date(request.week_one or request.first_date, "week_one"),
        holidays=tuple(holidays),
        zone=ZoneInfo(zone) if zone else None,
    )


@cache
def _zones() -> set[str]:
    """A zone's name becomes a path, so only listed names are opened. `localtime` is the server's own."""
    return available_timezones() - {"localtime"}


def _read_date(text: str, field: str) -> date:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    raise InvalidInput(field, f"{text[:40]!r} is not a date written YYYY-MM-DD")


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
    )
    for holiday in problem.period.holidays_within:
        runs_as = rotation_pb2.Weekday.ValueType(holiday.runs_as + 1)
        summary.holidays.add(date=holiday.date.isoformat(), runs_as=runs_as)
    size = 0
    for violation in publication.violations:
        size += summary.violations.add(
            rule=evaluation_pb2.WorkRule.ValueType(violation.fault.value),
            rule_name=violation.rule,
            date=violation.date.isoformat(),
            driver=violation.driver,
            duty=violation.duty,
            description=violation.description,
        ).ByteSize()
        if size > VIOLATION_BYTES:
            break
    return summary


def _write_evenness(paid: Numbers) -> evaluation_pb2.Evenness:
    deviations = abs(paid - paid.mean())
    return evaluation_pb2.Evenness(
        drivers=len(paid),
        total_deviation_minutes=deviations.sum(),
        range_minutes=paid.max() - paid.min(),
        mean_deviation_minutes=deviations.mean(),
    )
