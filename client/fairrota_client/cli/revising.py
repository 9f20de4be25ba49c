"""A revision keeps the rules, holidays and seasons that it is not given anew."""

from dataclasses import replace
from datetime import date

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.cli.arguments import RuleOptions
from fairrota_client.cli.column_options import Headings
from fairrota_client.cli.timetable_options import TimetableOptions
from fairrota_client.errors import BadInput
from fairrota_client.feeds.year import Year
from fairrota_client.record.earlier import SavedPublication
from fairrota_client.record.plan import Plan
from fairrota_client.tables.formats.text import notice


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
