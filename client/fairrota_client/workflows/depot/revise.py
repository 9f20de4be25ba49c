"""What changes when a publication is revised or carried on. All else stays as its schedule has it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.schedule_edits_pb2 import Edit, EntryChange
from fairrota_client.display.wording import counted
from fairrota_client.errors import BadInput
from fairrota_client.feeds.year import Year
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import ABSENT
from fairrota_client.model.schedule import ScheduleView
from fairrota_client.notices import notice
from fairrota_client.record.contents import Contents
from fairrota_client.workflows.options.columns import Headings
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.rules import RuleOptions, with_crew


def new_rules(options: RuleOptions, plan: Plan, earlier: Contents) -> WorkRules | None:
    """The rules to replace the schedule's with, or None if they stay.

    A new roster that was planned under other rules brings those, and another preset its own values.
    """
    view, was = ScheduleView(earlier.schedule), earlier.schedule.rules
    planned, changed = options.over_plan(plan), options.over(was)
    has_new_crew = {each.driver: each for each in view.crew} != {each.driver: each for each in planned.crew}
    has_new_roster = has_new_crew or _weeks(view.roster) != _weeks(plan.roster)
    if has_new_roster and with_crew(plan.summary.rules, ()) != earlier.plan_rules:
        notice("The roster was planned anew under other rules, so those hold, and not the publication's.")
        return planned
    if changed.preset != was.preset:
        return planned
    return None if changed == was and not has_new_crew else with_crew(changed, planned.crew)


def _weeks(roster: Roster) -> dict[str, list[list[str]]]:
    return {each.driver: [list(week.days) for week in each.weeks] for each in roster.drivers}


def country_of(options: PublishOptions, earlier: Contents | None) -> str:
    """The country whose holidays new dates get. It stays, unless a list of holidays replaces them all."""
    is_replaced = options.timetable.holidays and not options.extends
    return options.timetable.country or ("" if earlier is None or is_replaced else earlier.country)


def lay_timetable(
    request: PublishRosterRequest, plan: Plan, earlier: Contents, options: PublishOptions, headings: Headings
) -> dict[date, str]:
    """Add the holidays and seasons to a request, and give the holidays' names.

    The earlier holidays stay unless others are given, and always in an extension. So do the seasons.
    """
    was, given = earlier.schedule.timetable, options.timetable
    follows_feed = earlier.schedule.gtfs_times
    if was.seasons and not (given.seasons or plan.year.services) and (options.revise or not follows_feed):
        if follows_feed:
            raise BadInput("--seasons: the publication follows a feed's calendar, so give the feed again")
        request.seasons.extend(was.seasons)
        request.other_duties.extend(plan.year.other_duties)
        plan = replace(plan, year=Year())
    holidays = [each for each in was.holidays if options.revise or each.date >= request.first_date]
    are_replaced = not options.extends and (
        given.holidays or given.country or (given.seasons and follows_feed)
    )
    timetable = replace(given, country=country_of(options, earlier) or None)
    names = timetable.lay_on(request, plan, headings, () if are_replaced else holidays)
    given.sources.update(timetable.sources)
    dropped = {each.date for each in holidays} - {each.date for each in request.holidays}
    if dates := sorted(day for day in dropped if request.first_date <= day <= request.last_date):
        notice(
            f"No longer holidays: {', '.join(dates)}. To keep them, give --holidays or --country as before."
        )
    named = {day: name for day, name in names.items() if name}
    return {**earlier.holiday_names, **named} if are_replaced else {**named, **earlier.holiday_names}


def warn_of_returns(edits: Sequence[Edit], changes: Iterable[EntryChange], revised: Path) -> None:
    """Give a notice of those who are back at work because --absences no longer lists them."""
    withdrawn = [edit.withdraw_absence for edit in edits if edit.HasField("withdraw_absence")]
    back = [
        (change.date, change.driver)
        for change in changes
        if change.before == ABSENT
        and any(
            each.driver == change.driver and each.first_date <= change.date <= each.last_date
            for each in withdrawn
        )
    ]
    if back:
        day, driver = min(back)
        notice(
            f"{revised} has {counted(len(back), 'day')} of absence that --absences does not, "
            f"the first being driver {driver}'s on {day}. These are working days again."
        )
