"""The options with which `publish` is told what runs on each date."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, tzinfo
from functools import cached_property
from pathlib import Path
from zoneinfo import ZoneInfo

from fairrota.v1.publishing_pb2 import Holiday, PublishRosterRequest
from fairrota.v1.rotation_pb2 import WEEKDAY_SUNDAY
from fairrota_client.feeds.feed_dates import FeedDates
from fairrota_client.feeds.gtfs import is_calendar_feed
from fairrota_client.feeds.tods import read_feed_year
from fairrota_client.inputs.holidays.files import NamedHoliday, read_holidays
from fairrota_client.inputs.holidays.public import public_holidays
from fairrota_client.inputs.holidays.rows import HOLIDAY_COLUMNS
from fairrota_client.inputs.seasons import SEASON_COLUMNS, read_seasons
from fairrota_client.model.plan import Plan
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Column
from fairrota_client.tables.days import SUNDAY, weekdays
from fairrota_client.workflows.options.columns import Headings

TIMETABLE_COLUMNS = (*HOLIDAY_COLUMNS, *SEASON_COLUMNS)


@dataclass(frozen=True)
class TimetableOptions:
    holidays: Path | None = None
    country: str | None = None
    seasons: Path | None = None

    def lay_on(
        self, request: PublishRosterRequest, plan: Plan, headings: Headings, kept: Iterable[Holiday] = ()
    ) -> dict[date, str]:
        """Add to a request that has its dates and the plan's duties. Gives the holidays' names.

        The `kept` holidays of an earlier publication hold over any others.
        """
        period = date.fromisoformat(request.first_date), date.fromisoformat(request.last_date)
        feed = self._feed(plan, period)
        holidays = self._holidays(plan, period, feed, _among(headings, HOLIDAY_COLUMNS), _zone(request, plan))
        for each in kept:
            day, weekday = date.fromisoformat(each.date), (each.runs_as or WEEKDAY_SUNDAY) - 1
            holidays[day] = NamedHoliday(day, "", None if each.no_duties else weekday)
        for day, holiday in holidays.items():
            if holiday.runs_as is None:
                request.holidays.add(date=day.isoformat(), no_duties=True)
            else:
                request.holidays.add(date=day.isoformat(), runs_as=weekdays([holiday.runs_as])[0])
        if feed:
            feed.lay_on(request, {day: holiday.runs_as for day, holiday in holidays.items()})
        elif self.seasons:
            names = (duty.season for duty in (*plan.problem.duties, *plan.year.other_duties) if duty.season)
            known = dict.fromkeys(names, "the plan's duties") | dict(plan.year.season_rows)
            stretches = read_seasons(self.seasons, known, _among(headings, SEASON_COLUMNS))
            request.other_duties.extend(plan.year.other_duties)
            for row, stretch in stretches:
                self.sources[f"seasons[{len(request.seasons)}]"] = f"{row.source}, row {row.number}"
                request.seasons.append(stretch)
        elif plan.year.other_duties:
            left_out = ", ".join(dict.fromkeys(duty.season for duty in plan.year.other_duties))
            notice(f"Without --seasons, the duties of these seasons never run: {left_out}.")
        return {day: holiday.name for day, holiday in holidays.items()}

    @cached_property
    def sources(self) -> dict[str, object]:
        """The source of each field of a request. `lay_on` adds the row of each stretch of a season."""
        return {"holidays": self.holidays, "seasons": self.seasons, "other_duties": "the plan's other duties"}

    def _feed(self, plan: Plan, period: tuple[date, date]) -> FeedDates | None:
        week = plan.problem.duties
        if period[1] < period[0]:
            return None  # the service says what is wrong with the dates
        if self.seasons and is_calendar_feed(self.seasons):
            return FeedDates(week, read_feed_year(self.seasons, week, plan.year), period, self.seasons)
        if plan.year.services and not self.seasons:
            return FeedDates(week, plan.year, period, "the plan's feed")
        return None

    def _holidays(
        self,
        plan: Plan,
        period: tuple[date, date],
        feed: FeedDates | None,
        headings: Headings,
        zone: tzinfo | None,
    ) -> dict[date, NamedHoliday]:
        """Lay the file's holidays over the feed's, and those over the country's, which a feed only names."""
        public = public_holidays(self.country, *period) if self.country else {}
        runs_as: dict[date, int | None] = {day: day.weekday() if feed else SUNDAY for day in public}
        runs_as |= feed.holidays() if feed else {}
        found = {day: NamedHoliday(day, public.get(day, ""), weekday) for day, weekday in runs_as.items()}
        if self.holidays:
            duties = [*plan.problem.duties, *(() if feed else plan.year.other_duties)]
            for holiday in read_holidays(self.holidays, duties, _with_margin(*period), headings, zone):
                found[holiday.date] = replace(holiday, name=holiday.name or public.get(holiday.date, ""))
        return found


def _zone(request: PublishRosterRequest, plan: Plan) -> tzinfo | None:
    """Give the depot's time zone, if one is named. It is for the service to refuse a wrong name."""
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(request.time_zone or plan.year.time_zone)
    return None


def _among(headings: Headings, columns: tuple[Column, ...]) -> Headings:
    return {column.name: headings[column.name] for column in columns if column.name in headings}


def _with_margin(first: date, last: date) -> tuple[date, date]:
    """Widen a period by a day at each end, as a holiday there bears on the rest within it."""
    before, after = max(1, first.toordinal() - 1), min(last.toordinal() + 1, date.max.toordinal())
    return date.fromordinal(before), date.fromordinal(after)
