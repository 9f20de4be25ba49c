"""What changes when a publication is revised or carried on. All else stays as its schedule has it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.schedule_edits_pb2 import Edit, PersonDates
from fairrota.v1.schedule_pb2 import PersonAbsence
from fairrota_client.display.wording import counted
from fairrota_client.errors import BadInput
from fairrota_client.feeds.year import Year
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import ABSENT
from fairrota_client.model.schedule import ScheduleView
from fairrota_client.notices import notice
from fairrota_client.record.folder import SavedSchedule
from fairrota_client.workflows.options.columns import Headings
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.rules import RuleOptions, with_crew


def new_rules(options: RuleOptions, plan: Plan, earlier: SavedSchedule) -> WorkRules | None:
    """The rules to replace the schedule's with, or None if they stay.

    Another roster or crew comes with its plan's rules, and another preset with its own values.
    """
    view, was = earlier.view, earlier.schedule.rules
    planned, changed = options.over_plan(plan), options.over(was)
    crew = {member.driver: member for member in planned.crew}
    if _weeks(view.roster) != _weeks(plan.roster) or {each.driver: each for each in view.crew} != crew:
        notice("The roster or its crew has changed, so the rules are the plan's, and not the publication's.")
        return planned
    if changed.preset != was.preset:
        return planned
    return None if changed == was else with_crew(changed, planned.crew)


def _weeks(roster: Roster) -> dict[str, list[list[str]]]:
    return {each.driver: [list(week.days) for week in each.weeks] for each in roster.drivers}


def lay_timetable(
    request: PublishRosterRequest,
    plan: Plan,
    earlier: SavedSchedule,
    options: PublishOptions,
    headings: Headings,
) -> dict[date, str]:
    """Add the holidays and seasons to a request, and give the holidays' names.

    The earlier holidays stay unless others are given. So do the seasons, in a revision.
    """
    was, given = earlier.schedule.timetable, options.timetable
    follows_feed = earlier.schedule.gtfs_times
    if options.revise and was.seasons and not (given.seasons or plan.year.services):
        if follows_feed:
            raise BadInput("--seasons: the publication follows a feed's calendar, so give the feed again")
        request.seasons.extend(was.seasons)
        request.other_duties.extend(plan.year.other_duties)
        plan = replace(plan, year=Year())
    holidays = [each for each in was.holidays if options.revise or each.date >= request.first_date]
    are_replaced = given.holidays or given.country or (given.seasons and follows_feed)
    names = given.lay_on(request, plan, headings, () if are_replaced else holidays)
    dropped = {each.date for each in holidays} - {each.date for each in request.holidays}
    if dates := sorted(day for day in dropped if request.first_date <= day <= request.last_date):
        notice(
            f"No longer holidays: {', '.join(dates)}. To keep them, give --holidays or --country as before."
        )
    return {**earlier.holiday_names, **{day: name for day, name in names.items() if name}}


def withdrawals(
    earlier: SavedSchedule, absences: Sequence[PersonAbsence], first_date: str, revised: Path | None
) -> list[Edit]:
    """The edits that withdraw, from `first_date` on, each absence that `absences` no longer lists.

    One that has just been typed into dates.csv stays. A revision gets a notice of those back at work.
    """
    typed = [edit.add_absence for edit in earlier.typed if edit.HasField("add_absence")]
    listed = defaultdict(list)
    for away in (*absences, *typed):
        listed[away.driver].append(away)
    withdrawn = [
        dates
        for away in earlier.schedule.absences
        for dates in _unlisted(away, listed[away.driver], first_date)
    ]
    if revised:
        _warn_of_returns(withdrawn, earlier.view, revised)
    return [Edit(withdraw_absence=dates) for dates in withdrawn]


def _unlisted(away: PersonAbsence, listed: Iterable[PersonAbsence], first_date: str) -> Iterator[PersonDates]:
    """The stretches of an absence, from `first_date` on, that none of the listed ones covers."""
    start = max(away.first_date, first_date)
    for other in sorted(listed, key=lambda each: each.first_date):
        if other.last_date < start or other.first_date > away.last_date:
            continue
        if start < other.first_date:
            yield PersonDates(driver=away.driver, first_date=start, last_date=_shifted(other.first_date, -1))
        if other.last_date >= away.last_date:
            return
        start = _shifted(other.last_date, 1)
    if start <= away.last_date:
        yield PersonDates(driver=away.driver, first_date=start, last_date=away.last_date)


def _shifted(day: str, days: int) -> str:
    return str(date.fromisoformat(day) + timedelta(days))


def _warn_of_returns(withdrawn: Iterable[PersonDates], view: ScheduleView, revised: Path) -> None:
    dates = [str(day.date) for day in view.days]
    back = set()
    for each in withdrawn:
        for day, cell in zip(dates, view.cells.get(each.driver, ()), strict=False):
            if cell == ABSENT and each.first_date <= day <= each.last_date:
                back.add((day, each.driver))
    if back:
        day, driver = min(back)
        notice(
            f"{revised} has {counted(len(back), 'day')} of absence that --absences does not, "
            f"the first being driver {driver}'s on {day}. These are working days again."
        )
