"""Laying a plan on real dates, and saving the result as a publication."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

from fairrota.v1.publishing_pb2 import PublishingProgress, PublishRosterRequest
from fairrota.v1.schedule_calls_pb2 import Holidays, PublishedSchedule, PublishScheduleRequest, Seasons
from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota.v1.schedule_pb2 import PersonAbsence
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.absences import ABSENCE_COLUMNS, read_absences
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS, read_people
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.plan import Plan
from fairrota_client.notices import notice
from fairrota_client.record.folder import RECORD, SavedSchedule, read_record
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.rpc.client import Client
from fairrota_client.tables.output import check_writable
from fairrota_client.workflows import revise
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.columns import Headings
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.timetable import TIMETABLE_COLUMNS
from fairrota_client.workflows.options.values import iso_date
from fairrota_client.workflows.progress import OnProgress, Progress, gathering_notices, ignore_progress
from fairrota_client.workflows.schedules import Published, open_schedule, save_schedule

_FLAGS = {
    "first_date": "--from",
    "last_date": "--to",
    "week_one": "--week-one",
    "time_zone": "--time-zone",
    "edits": "--absences",
}


def publish(client: Client, options: PublishOptions, on_progress: OnProgress = ignore_progress) -> Published:
    """Publish a period: a first one, one that carries on from `after`, or a revision of `revise`."""
    client.start(pattern_service=False)
    with gathering_notices() as notices:
        plan, folder = load_plan(options.plan_folder), options.folder
        check_writable(folder)
        request, earlier, period = _begin(client, options, plan)
        driver_headings, absence_headings, timetable_headings = options.column_options.split(
            DRIVER_COLUMNS if options.drivers_file else (),
            ABSENCE_COLUMNS if options.absences else (),
            TIMETABLE_COLUMNS,
        )
        holiday_names = _add_timetable(request, options, plan, earlier, timetable_headings)
        people = _people(options, plan, earlier, driver_headings)
        if options.absences:
            absences = _read_absences(options.absences, plan, people, absence_headings)
            if earlier:
                request.edits.extend(
                    revise.withdrawals(earlier, absences, request.first_date, options.revise)
                )
            request.edits.extend(Edit(add_absence=away) for away in absences)

        if not earlier:
            _warn_of_restart(request, options.plan_folder, folder)
        keep_as = _warn_of_overwriting(period, folder, options.revise)
        with naming_sources(_sources(options)):
            answer = _lay_out(client, request, on_progress)
        publication = save_schedule(
            client,
            answer,
            period,
            folder,
            on_progress,
            people=people,
            holiday_names=holiday_names,
            replaces=options.revise or folder,
            keep_as=keep_as,
        )
    return Published(publication, people, folder, bool(options.revise), answer.report.far_starts, notices)


def _begin(
    client: Client, options: PublishOptions, plan: Plan
) -> tuple[PublishScheduleRequest, SavedSchedule | None, tuple[str, str]]:
    """Give a request with its dates, roster and rules, the publication under it, and the dates to hand out.

    A schedule never loses a date, so a revision with fewer dates only hands out fewer.
    """
    frozen_until = options.frozen_until and iso_date(options.frozen_until, "--frozen-until")
    revised = open_schedule(client, options.revise, plan, frozen_until) if options.revise else None
    preceding = open_schedule(client, options.after, plan) if options.after else None
    first_date, last_date = _period(options, revised)
    request = PublishScheduleRequest(
        roster=plan.roster,
        first_date=first_date,
        last_date=last_date,
        week_one=options.week_one and iso_date(options.week_one, "--week-one"),
    )
    earlier = revised or preceding
    if earlier:
        request.schedule.CopyFrom(earlier.schedule)
        request.last_date = max(last_date, earlier.schedule.last_date)
    if revised:
        request.revise = True
        request.first_date = min(first_date, revised.schedule.first_date)
    if preceding:
        _check_follows(first_date, preceding.last_date, options.after)
    if preceding and revised:
        request.edits.add(adjoin=preceding.schedule)
    rules = revise.new_rules(options.rules, plan, earlier) if earlier else options.rules.over_plan(plan)
    if rules is not None:
        request.rules.CopyFrom(rules)
    return request, earlier, (first_date, last_date)


def _period(options: PublishOptions, revised: SavedSchedule | None) -> tuple[str, str]:
    first_date = iso_date(options.first_date or (revised.first_date if revised else ""), "--from")
    last_date = iso_date(options.last_date or (revised.last_date if revised else ""), "--to")
    if revised and (first_date > revised.last_date or last_date < revised.first_date):
        raise BadInput(
            f"--revise: {options.revise} runs from {revised.first_date} to {revised.last_date}, and has no "
            "date of this period. To carry on from it, give --after"
        )
    if last_date < first_date:
        raise BadInput(f"--to: {last_date} is before the first date, {first_date}")
    return first_date, last_date


def _check_follows(first_date: str, earlier_last_date: str, earlier: Path | None) -> None:
    follows = str(date.fromisoformat(earlier_last_date) + timedelta(1))
    if first_date < follows:
        raise BadInput(
            f"--from: {earlier} runs to {earlier_last_date}, so the next period starts on {follows}"
        )
    if first_date > follows:
        notice(f"{earlier} ends on {earlier_last_date}; work between then and --from is not counted.")


def _add_timetable(
    request: PublishScheduleRequest,
    options: PublishOptions,
    plan: Plan,
    earlier: SavedSchedule | None,
    headings: Headings,
) -> dict[date, str]:
    """Give the request its duties, holidays, seasons and time zone. Returns the holidays' names."""
    timetable = PublishRosterRequest(
        duties=plan.problem.duties,
        first_date=request.first_date,
        last_date=request.last_date,
        time_zone=options.time_zone or request.schedule.time_zone,
    )
    if earlier:
        names = revise.lay_timetable(timetable, plan, earlier, options, headings)
    else:
        names = options.timetable.lay_on(timetable, plan, headings)
    request.MergeFrom(
        PublishScheduleRequest(
            duties=timetable.duties,
            holidays=Holidays(holidays=timetable.holidays),
            seasons=Seasons(seasons=timetable.seasons, other_duties=timetable.other_duties),
            time_zone=timetable.time_zone,
            gtfs_times=timetable.gtfs_times,
        )
    )
    return names


def _people(
    options: PublishOptions, plan: Plan, earlier: SavedSchedule | None, headings: Headings
) -> Mapping[str, Person]:
    if options.drivers_file:
        return read_people(options.drivers_file, {each.driver for each in plan.roster.drivers}, headings)
    return earlier.people if earlier else {}


def _read_absences(
    paths: list[Path], plan: Plan, people: Mapping[str, Person], headings: Headings
) -> list[PersonAbsence]:
    drivers = {each.driver for each in plan.roster.drivers}
    return [
        PersonAbsence(driver=away.driver, first_date=away.first_date, last_date=away.last_date)
        for path in paths
        for away in read_absences(path, drivers, people, headings)
    ]


def _sources(options: PublishOptions) -> dict[str, object]:
    """The file or flag behind each field of the request."""
    sources: dict[str, object] = {
        **_FLAGS,
        **options.timetable.sources,
        **options.rules.sources(),
        "schedule": options.revise or options.after,
        "roster": options.plan_folder / "roster.csv",
    }
    for field, source in options.timetable.sources.items():
        message = "holidays" if field.startswith("holidays") else "seasons"
        sources[f"{message}.{field}"] = source
    return sources


def _lay_out(client: Client, request: PublishScheduleRequest, on_progress: OnProgress) -> PublishedSchedule:
    step = "Laying out the dates"

    def report(progress: PublishingProgress) -> None:
        on_progress(Progress(step, progress.stage, progress.done))

    on_progress(Progress(step))
    return client.publish_schedule(request, report)


def _warn_of_restart(request: PublishScheduleRequest, plan_folder: Path, folder: Path) -> None:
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


def _warn_of_overwriting(period: tuple[str, str], folder: Path, revised: Path | None) -> str:
    """Give a notice if `folder` holds a publication. If dates would be lost, name a subfolder for a copy."""
    if not (record := _record(folder)):
        return ""
    holds = f"{folder} holds {record.first_date} to {record.last_date}"
    first_date, last_date = period
    if record.first_date < first_date or record.last_date > last_date:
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
