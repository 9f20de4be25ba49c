"""`fairrota publish`: a plan's roster on real dates."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.cli.arguments import RuleOptions
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.column_options import ColumnOptions
from fairrota_client.cli.publication_summary import conclude
from fairrota_client.cli.record_options import RecordOptions, iso_date
from fairrota_client.cli.revising import revised_rules, revised_timetable
from fairrota_client.cli.succession import warn_of_overwriting, warn_of_restart
from fairrota_client.cli.terminal import Activity
from fairrota_client.cli.timetable_options import TIMETABLE_COLUMNS, TimetableOptions
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.absences import ABSENCE_COLUMNS
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS, read_people
from fairrota_client.record.folder import load_publication, save_publication
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.record.publication import Publication
from fairrota_client.rpc.client import Client
from fairrota_client.tables.output import check_writable

_FLAGS = {"first_date": "--from", "last_date": "--to", "week_one": "--week-one", "time_zone": "--time-zone"}

PlanFolder = Annotated[Path, typer.Argument(metavar="DIR", help="The --out folder of `plan` or `lists`.")]


def _option(flag: str, metavar: str, words: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=words)


def publish(
    client: Client,
    directory: PlanFolder,
    rules: RuleOptions,
    column_options: ColumnOptions,
    timetable: TimetableOptions,
    records: RecordOptions,
    first: Annotated[str, _option("--from", "DATE", "The first date, such as 2027-01-06.")] = "",
    last: Annotated[str, _option("--to", "DATE", "The last date, which is included.")] = "",
    drivers_file: Annotated[
        Path | None, _option("--drivers", "FILE", "Each driver's name and employee id, as from `award`.")
    ] = None,
    time_zone: Annotated[
        str, _option("--time-zone", "ZONE", "Such as Europe/Madrid: keeps rest across clock changes.")
    ] = "",
    week_one: Annotated[
        str, _option("--week-one", "DATE", "A date in the roster's week 1; --from by default.")
    ] = "",
    folder: Annotated[
        Path | None, _option("--out", "FOLDER", "Where to write; DIR/published by default.")
    ] = None,
) -> None:
    """Lay a plan on real dates, with holidays and absences, or revise what was handed out."""
    if not (records.revise or (first and last)):
        raise BadInput(f"{'--to' if first else '--from'}: is needed, unless --revise gives the dates")
    client.start(pattern_service=False)
    plan, folder = load_plan(directory), folder or directory / "published"
    check_writable(folder)
    revised = load_publication(records.revise, plan) if records.revise else None
    preceding = load_publication(records.after, plan) if records.after else None
    was = revised.request if revised else PublishRosterRequest()
    request = PublishRosterRequest(
        duties=plan.problem.duties,
        rules=revised_rules(rules, plan, revised) if revised else rules.over_plan(plan),
        roster=plan.roster,
        first_date=iso_date(first or was.first_date, "--from"),
        last_date=iso_date(last or was.last_date, "--to"),
        week_one=week_one and iso_date(week_one, "--week-one"),
        time_zone=time_zone,
    )
    if revised:
        records.keep(request, revised)
    if preceding:
        records.carry_on(request, preceding)
    driver_headings, absence_headings, holiday_headings = column_options.split(
        DRIVER_COLUMNS if drivers_file else (), ABSENCE_COLUMNS if records.absences else (), TIMETABLE_COLUMNS
    )
    if revised:
        names = revised_timetable(request, plan, revised, timetable, holiday_headings)
    else:
        names = timetable.lay_on(request, plan, holiday_headings)
    drivers, earlier = {driver.driver for driver in plan.roster.drivers}, revised or preceding
    people = dict(revised.people) if revised else {}
    if drivers_file:
        people = read_people(drivers_file, drivers, driver_headings)
    records.add_absences(request, earlier, people or (earlier.people if earlier else {}), absence_headings)

    if not earlier:
        warn_of_restart(request, directory, folder)
    keep_as = warn_of_overwriting(request, folder, records.revise)
    sources = {**_FLAGS, **timetable.sources, **records.sources, "roster": directory / "roster.csv"}
    with blaming(sources | rules.sources):
        publication = lay_out(client, request)
    with Activity("Writing the calendars"):
        replaced = records.revise or folder
        save_publication(
            publication, folder, people=people, holiday_names=names, earlier=replaced, keep_as=keep_as
        )
    conclude(publication, people, folder)


def lay_out(client: Client, request: PublishRosterRequest) -> Publication:
    with Activity("Laying out the dates") as activity:
        return client.publish(request, lambda progress: activity.report(progress.stage, progress.done))
