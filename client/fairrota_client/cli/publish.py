"""`fairrota publish`: a plan's roster on real dates."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Annotated, Any

import typer

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.cli.arguments import RuleOptions
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.column_options import ColumnOptions
from fairrota_client.cli.figures import hours, print_rules
from fairrota_client.cli.terminal import Activity, counted, out, print_facts
from fairrota_client.cli.timetable_options import TIMETABLE_COLUMNS, TimetableOptions
from fairrota_client.client import Client
from fairrota_client.errors import BadInput, NoAnswer
from fairrota_client.files.output import check_writable
from fairrota_client.files.plans import load_plan
from fairrota_client.files.text import notice
from fairrota_client.files.times import format_time
from fairrota_client.publishing.dates import parse_date
from fairrota_client.publishing.folder import read_earlier, save_publication
from fairrota_client.publishing.people import DRIVER_COLUMNS, read_people
from fairrota_client.publishing.publication import Publication

_MOST_CASES_SHOWN = 20
_FLAGS = {"first_date": "--from", "last_date": "--to", "week_one": "--week-one", "time_zone": "--time-zone"}

PlanFolder = Annotated[Path, typer.Argument(metavar="DIR", help="The --out folder of `plan` or `lists`.")]


def _option(flag: str, metavar: str, words: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=words)


def publish(
    client: Client,
    directory: PlanFolder,
    rules: RuleOptions,
    first: Annotated[str, _option("--from", "DATE", "The first date, such as 2027-01-06.")],
    last: Annotated[str, _option("--to", "DATE", "The last date, which is included.")],
    column_options: ColumnOptions,
    timetable: TimetableOptions,
    drivers_file: Annotated[
        Path | None, _option("--drivers", "FILE", "Each driver's name and employee id, as from `award`.")
    ] = None,
    time_zone: Annotated[
        str, _option("--time-zone", "ZONE", "Such as Europe/Madrid: keeps rest across clock changes.")
    ] = "",
    week_one: Annotated[
        str, _option("--week-one", "DATE", "A date in the roster's week 1; --from by default.")
    ] = "",
    after: Annotated[
        Path | None, _option("--after", "FOLDER", "An earlier publication to carry on from and make up for.")
    ] = None,
    folder: Annotated[
        Path | None, _option("--out", "FOLDER", "Where to write; DIR/published by default.")
    ] = None,
) -> None:
    """Lay a plan on real dates: a dated table, a TODS file and a calendar for each driver."""
    client.start(pattern_service=False)
    plan, folder = load_plan(directory), folder or directory / "published"
    check_writable(folder)
    request = PublishRosterRequest(
        duties=plan.problem.duties,
        rules=rules.over_plan(plan),
        roster=plan.roster,
        first_date=_iso(first, "--from"),
        last_date=_iso(last, "--to"),
        week_one=week_one and _iso(week_one, "--week-one"),
        time_zone=time_zone,
    )
    if after:
        _carry_on(request, after)
    driver_headings, holiday_headings = column_options.split(
        DRIVER_COLUMNS if drivers_file else (), TIMETABLE_COLUMNS
    )
    names = timetable.lay_on(request, plan, holiday_headings)
    drivers = {driver.driver for driver in plan.roster.drivers}
    people = read_people(drivers_file, drivers, driver_headings) if drivers_file else {}

    sources = {**_FLAGS, **timetable.sources, "roster": directory / "roster.csv", "carried": after}
    with blaming(sources | rules.sources), Activity("Laying out the dates"):
        publication = client.publish(request)
    with Activity("Writing the calendars"):
        save_publication(publication, folder, people=people, holiday_names=names, earlier=folder)
    _print(publication)
    out.print(f"\nSaved in {folder}: dates.csv, hours.csv, employee_run_dates.txt, calendars/")
    if not publication.keeps_rules:
        cases = counted(publication.summary.violation_count, "case")
        raise NoAnswer(f"the published dates break a rule in {cases}, listed in publication.json")


def _iso(text: str, flag: str) -> str:
    try:
        return parse_date(text).isoformat()
    except ValueError as error:
        raise BadInput(f"{flag}: {error}") from None


def _carry_on(request: PublishRosterRequest, folder: Path) -> None:
    earlier = read_earlier(folder)
    follows = date.fromisoformat(_iso(earlier.last_date, str(folder))) + timedelta(1)
    if request.first_date < follows.isoformat():
        raise BadInput(
            f"--from: {folder} runs to {earlier.last_date}, so the next period starts on {follows}"
        )
    if request.first_date > follows.isoformat():
        notice(f"{folder} ends on {earlier.last_date}; work between then and --from is not counted.")
    request.week_one = request.week_one or earlier.week_one
    request.time_zone = request.time_zone or earlier.time_zone
    request.carried.extend(earlier.carried)


def _print(publication: Publication) -> None:
    summary = publication.summary
    print_facts(_facts(publication))
    print_rules(Evaluation(rules=summary.rules, violation_count=summary.violation_count))
    for words in summary.notices:
        notice(words)
    if summary.violations:
        out.print("\nBroken rules:", style="bold red")
    for case in summary.violations[:_MOST_CASES_SHOWN]:
        out.print(f"  {case.date}{case.driver and ', driver ' + case.driver}: {case.description}")
    if summary.violation_count > _MOST_CASES_SHOWN:
        out.print(f"  and {summary.violation_count - _MOST_CASES_SHOWN} more")


def _facts(publication: Publication) -> Iterator[tuple[str, object]]:
    request, summary, totals = publication.request, publication.summary, publication.totals
    so_far = " so far" if request.carried else ""
    yield "Period", f"{request.first_date} to {request.last_date}, {counted(len(publication.days), 'day')}"
    yield "Week 1", f"begins on Monday {summary.week_one}"
    if request.holidays:
        outside = len(request.holidays) - len(summary.holidays)
        yield "Holidays", f"{len(summary.holidays)}{f', and {outside} outside the period' if outside else ''}"
        turns = sorted(Counter(total.holidays_worked for total in totals).items())
        yield f"Holidays worked{so_far}", ", ".join(f"{n} by {counted(many, 'driver')}" for n, many in turns)
    paid = [total.paid_minutes for total in totals]
    yield f"Hours{so_far}", f"{hours(min(paid))} to {hours(max(paid))}, mean {hours(sum(paid) / len(paid))}"
    now, before = (
        summary.evenness.total_deviation_minutes,
        summary.evenness_before_trades.total_deviation_minutes,
    )
    traded = f", from {hours(before)} before trading floating and relief days" if before != now else ""
    yield "Total deviation", f"{hours(now)}{traded}"
    if summary.HasField("shortest_rest_minutes"):
        yield "Shortest rest", format_time(max(0, summary.shortest_rest_minutes))
    if summary.own_duties_moved:
        yield "Own duties moved", f"{summary.own_duties_moved}, to keep the rules"
