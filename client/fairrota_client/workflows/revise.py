"""A revision keeps the rules, holidays and seasons that it is not given anew."""

from dataclasses import replace
from datetime import date

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.display.wording import counted
from fairrota_client.errors import BadInput
from fairrota_client.feeds.year import Year
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import ABSENT
from fairrota_client.notices import notice
from fairrota_client.record.earlier import SavedPublication
from fairrota_client.workflows.options.columns import Headings
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.rules import RuleOptions
from fairrota_client.workflows.options.timetable import TimetableOptions
from fairrota_client.workflows.options.values import iso_date


def revised_rules(options: RuleOptions, plan: Plan, revised: SavedPublication) -> WorkRules:
    """Another roster or crew comes with its own rules, and another preset with its own values."""
    was = revised.request
    rules, planned = options.over(was.rules), options.over_plan(plan)
    is_alike = (was.roster, was.rules.crew, was.rules.preset) == (plan.roster, planned.crew, rules.preset)
    return rules if is_alike else planned


def revised_timetable(
    request: PublishRosterRequest,
    plan: Plan,
    revised: SavedPublication,
    options: TimetableOptions,
    headings: Headings,
) -> dict[date, str]:
    """As `TimetableOptions.lay_on`."""
    was = revised.request
    if was.seasons and not (options.seasons or plan.year.services):
        if was.gtfs_times:
            raise BadInput("--seasons: the publication follows a feed's calendar, so give the feed again")
        request.seasons.extend(was.seasons)
        request.other_duties.extend(plan.year.other_duties)
        plan = replace(plan, year=Year())
    is_replaced = options.holidays or options.country or (options.seasons and was.gtfs_times)
    names = options.lay_on(request, plan, headings, () if is_replaced else was.holidays)
    kept = {holiday.date for holiday in request.holidays}
    gone = (holiday.date for holiday in was.holidays if holiday.date not in kept)
    if dates := [day for day in gone if request.first_date <= day <= request.last_date]:
        notice(
            f"No longer holidays: {', '.join(dates)}. To keep them, give --holidays or --country as before."
        )
    return {**revised.holiday_names, **{day: name for day, name in names.items() if name}}


def keep_handed_out(
    request: PublishRosterRequest, revised: SavedPublication, options: PublishOptions
) -> None:
    first, last = revised.request.first_date, revised.request.last_date
    if request.first_date > last or request.last_date < first:
        raise BadInput(
            f"--revise: {options.revise} runs from {first} to {last}, and has no date of this period. "
            "To carry on from it, give --after"
        )
    revised.carry_into(request)
    request.handed_out.CopyFrom(revised.handed_out())
    given = options.frozen_until and iso_date(options.frozen_until, "--frozen-until")
    request.frozen_until = given or revised.request.frozen_until


def warn_of_withdrawn_absences(
    request: PublishRosterRequest, revised: SavedPublication, options: PublishOptions
) -> None:
    if back := _back_at_work(request, revised):
        day, driver = min(back)
        notice(
            f"{options.revise} has {counted(len(back), 'day')} of absence that --absences does not, "
            f"the first being driver {driver}'s on {day}. These are working days again."
        )


def _back_at_work(request: PublishRosterRequest, revised: SavedPublication) -> list[tuple[date, str]]:
    spans: dict[str, list[tuple[str, str]]] = {}
    for away in request.absences:
        spans.setdefault(away.driver, []).append((away.first_date, away.last_date))
    return [
        (day.date, driver)
        for driver, cells in revised.cells.items()
        for day, cell in zip(revised.days, cells, strict=True)
        if isinstance(cell, str) and cell == ABSENT
        if request.first_date <= (text := str(day.date)) <= request.last_date and text > request.frozen_until
        if not any(first <= text <= last for first, last in spans.get(driver, ()))
    ]
