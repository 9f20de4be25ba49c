"""Laying a plan on real dates, and saving the result as a publication."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from fairrota.v1.publishing_pb2 import PublishingProgress, PublishRosterRequest
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.absences import ABSENCE_COLUMNS, read_absences
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS, read_people
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import Publication
from fairrota_client.notices import notice
from fairrota_client.record.earlier import SavedPublication
from fairrota_client.record.folder import RECORD, load_publication, read_record, save_publication
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.rpc.client import Client
from fairrota_client.tables.output import check_writable
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.timetable import TIMETABLE_COLUMNS
from fairrota_client.workflows.options.values import iso_date
from fairrota_client.workflows.progress import OnProgress, Progress, gathering_notices, ignore_progress
from fairrota_client.workflows.revise import (
    keep_handed_out,
    revised_rules,
    revised_timetable,
    warn_of_withdrawn_absences,
)

_FLAGS = {
    "first_date": "--from",
    "last_date": "--to",
    "week_one": "--week-one",
    "time_zone": "--time-zone",
    "absences": "--absences",
}


@dataclass(frozen=True)
class Published:
    """A publication that has been saved, and the person who works each of its lines."""

    publication: Publication
    people: Mapping[str, Person]
    folder: Path
    notices: list[str]


def publish(client: Client, options: PublishOptions, on_progress: OnProgress = ignore_progress) -> Published:
    """Publish a period: a first one, one that carries on from `after`, or a revision of `revise`."""
    client.start(pattern_service=False)
    with gathering_notices() as notices:
        plan, folder = load_plan(options.plan_folder), options.folder
        check_writable(folder)
        revised = load_publication(options.revise, plan) if options.revise else None
        preceding = load_publication(options.after, plan) if options.after else None
        was = revised.request if revised else PublishRosterRequest()
        request = PublishRosterRequest(
            duties=plan.problem.duties,
            rules=revised_rules(options.rules, plan, revised) if revised else options.rules.over_plan(plan),
            roster=plan.roster,
            first_date=iso_date(options.first_date or was.first_date, "--from"),
            last_date=iso_date(options.last_date or was.last_date, "--to"),
            week_one=options.week_one and iso_date(options.week_one, "--week-one"),
            time_zone=options.time_zone,
        )
        if revised:
            keep_handed_out(request, revised, options)
        if preceding:
            _carry_on(request, preceding, options)
        driver_headings, absence_headings, holiday_headings = options.column_options.split(
            DRIVER_COLUMNS if options.drivers_file else (),
            ABSENCE_COLUMNS if options.absences else (),
            TIMETABLE_COLUMNS,
        )
        if revised:
            names = revised_timetable(request, plan, revised, options.timetable, holiday_headings)
        else:
            names = options.timetable.lay_on(request, plan, holiday_headings)
        drivers, earlier = {driver.driver for driver in plan.roster.drivers}, revised or preceding
        people = dict(revised.people) if revised else {}
        if options.drivers_file:
            people = read_people(options.drivers_file, drivers, driver_headings)
        known = people or (earlier.people if earlier else {})
        for path in options.absences or ():
            request.absences.extend(read_absences(path, drivers, known, absence_headings))
        if earlier and not options.absences:
            request.absences.extend(away for away in earlier.request.absences if away.driver in drivers)
        if revised:
            warn_of_withdrawn_absences(request, revised, options)
        if not earlier:
            _warn_of_restart(request, options.plan_folder, folder)
        keep_as = _warn_of_overwriting(request, folder, options.revise)
        sources = {
            **_FLAGS,
            **options.timetable.sources,
            **options.rules.sources(),
            **dict.fromkeys(("carried", "worked"), options.after or options.revise),
            "handed_out": options.revise,
            "roster": options.plan_folder / "roster.csv",
        }
        with naming_sources(sources):
            publication = lay_out(client, request, on_progress)
        on_progress(Progress("Writing the calendars"))
        replaced = options.revise or folder
        save_publication(
            publication, folder, people=people, holiday_names=names, earlier=replaced, keep_as=keep_as
        )
    return Published(publication, people, folder, notices)


def lay_out(client: Client, request: PublishRosterRequest, on_progress: OnProgress) -> Publication:
    step = "Laying out the dates"

    def report(progress: PublishingProgress) -> None:
        on_progress(Progress(step, progress.stage, progress.done))

    on_progress(Progress(step))
    return client.publish(request, report)


def _carry_on(request: PublishRosterRequest, earlier: SavedPublication, options: PublishOptions) -> None:
    follows = earlier.days[-1].date + timedelta(1)
    last = earlier.request.last_date
    if request.first_date < str(follows):
        raise BadInput(f"--from: {options.after} runs to {last}, so the next period starts on {follows}")
    if request.first_date > str(follows):
        notice(f"{options.after} ends on {last}; work between then and --from is not counted.")
    earlier.carry_into(request)


def _warn_of_restart(request: PublishRosterRequest, plan_folder: Path, folder: Path) -> None:
    """Give a notice if a publication nearby ends before this period, which does not carry on from it."""
    nearby = {
        folder,
        *(path.parent for each in (plan_folder, folder.parent) for path in each.glob(f"*/{RECORD}")),
    }
    ends = [(record.last_date, each) for each in nearby if (record := _record(each))]
    if before := [end for end in ends if end[0] < request.first_date]:
        last, earlier = max(before)
        risk = (
            "No rule is checked against the days worked there"
            if request.week_one
            else "The roster starts again at week 1, which can break the rules on rest and days in a row"
        )
        notice(
            f"{earlier} ends on {last}, and this period does not carry on from it. {risk}. "
            f"To carry on, give --after {earlier}."
        )


def _warn_of_overwriting(request: PublishRosterRequest, folder: Path, revised: Path | None) -> str:
    """Give a notice if `folder` holds a publication. If dates would be lost, name a subfolder for a copy."""
    if not (record := _record(folder)):
        return ""
    holds = f"{folder} holds {record.first_date} to {record.last_date}"
    if record.first_date < request.first_date or record.last_date > request.last_date:
        name = f"{record.first_date}-to-{record.last_date}"
        notice(
            f"{holds}, which this overwrites. A copy stays in {folder / name}. "
            "Give each period its own --out."
        )
        return name
    if not revised:
        notice(
            f"{holds}, which this overwrites. If that was handed out, --revise {folder} changes the least."
        )
    return ""


def _record(folder: Path) -> PublishRosterRequest | None:
    with suppress(BadInput):
        return read_record(folder)
    return None
