"""A feed's calendar as a request's seasons and holidays. Each service becomes a season."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import PublishRosterRequest, SeasonDates
from fairrota_client.errors import BadInput
from fairrota_client.feeds.services import span_of
from fairrota_client.feeds.year import Year
from fairrota_client.notices import notice
from fairrota_client.tables.days import SUNDAY, days_of, weekdays
from fairrota_client.tables.folding import suggest

# Rules look beyond the period, so the service is also told what runs around it.
_MARGIN = 28


class FeedDates:
    """A feed's calendar over a period, for a roster whose duties are those of `week`.

    A duty's service is its season, or else its day type.
    """

    def __init__(self, week: Sequence[Duty], year: Year, period: tuple[date, date], source: object) -> None:
        self._week, self._year, self._period, self._source = week, year, period, source
        self._runs: dict[str, list[Duty]] = defaultdict(list)
        for duty in (*week, *year.other_duties):
            if (name := _service(duty)) not in year.services:
                cause = f"its calendar lacks {name!r}, the service of duty {duty.id!r}"
                raise BadInput(f"{source}: {cause}; {suggest(name, year.services)}")
            self._runs[name].append(duty)
        self._services = {name: year.services[name] for name in self._runs}
        self._span = span_of(year.services)

    def holidays(self) -> dict[date, int | None]:
        """Give the dates that run as another day of the week, and with None those on which nothing runs."""
        worked = {day for duty in self._week for day in days_of(duty)}
        found: dict[date, int | None] = {}
        for day in _dates(max(self._period[0], self._span[0]), min(self._period[1], self._span[1])):
            names = self._running(day)
            usual = [set(days) for name in names if (days := self._services[name].usual_days)]
            common = set.intersection(*usual) if usual else set()
            if common and day.weekday() not in common:
                found[day] = SUNDAY if SUNDAY in common else min(common)
            elif not names and day.weekday() in worked:
                found[day] = None
        return found

    def lay_on(self, request: PublishRosterRequest, holidays: Mapping[date, int | None]) -> None:
        """Add the seasons and their duties to a request, under the feed's and the planner's `holidays`."""
        first, last = self._period
        self._notice_ends()
        own = self.holidays()
        timetables: dict[date, tuple[int, tuple[str, ...]]] = {}
        for day in _dates(first, last, _MARGIN):
            weekday = holidays.get(day, day.weekday()) if first <= day <= last else day.weekday()
            if weekday is not None:
                as_fed = weekday == own.get(day, day.weekday())
                timetables[day] = weekday, self._running(day if as_fed else self._nearest(day, weekday, own))
        for duty in request.duties:
            duty.season = _service(duty)
        request.other_duties.extend(self._other_duties(set(timetables.values())))
        for name in dict.fromkeys(duty.season for duty in (*request.duties, *request.other_duties)):
            days = [day for day, (_, names) in timetables.items() if name in names]
            request.seasons.extend(list(_stretches(name, days)) or [SeasonDates(season=name)])
        request.gtfs_times = True
        request.time_zone = request.time_zone or self._year.time_zone

    def _running(self, day: date) -> tuple[str, ...]:
        return tuple(name for name, service in self._services.items() if service.runs_on(day))

    def _nearest(self, day: date, weekday: int, holidays: Mapping[date, int | None]) -> date:
        """Find the ordinary date whose services run on a holiday that the feed does not know."""
        first, last = self._span
        alike = (each for each in _dates(day, day, _MARGIN) if each.weekday() == weekday)
        ordinary = (each for each in alike if each not in holidays and first <= each <= last)
        return min(ordinary, key=lambda each: abs(each - day), default=day) if first <= day <= last else day

    def _other_duties(self, timetables: Iterable[tuple[int, tuple[str, ...]]]) -> Iterator[Duty]:
        """Give each run for the days of the week on which it is worked and the roster lacks it."""
        days: dict[str, set[int]] = defaultdict(set)
        shared: set[tuple[str, str]] = set()
        for weekday, names in timetables:
            runs = {(name, _run(duty)) for name in names for duty in self._runs[name]}
            uses = Counter(run for _, run in runs)
            shared.update(each for each in runs if uses[each[1]] > 1)
            for name in names:
                days[name].add(weekday)
        given = {(_service(duty), _run(duty), day) for duty in self._week for day in days_of(duty)}
        for name, duties in self._runs.items():
            # A table may have one service's duties by the day. Then each stays on its own days.
            listed = {day for duty in duties for day in days_of(duty)}
            for duty in duties:
                run, wanted = _run(duty), days[name] - listed.difference(days_of(duty))
                if lacking := [day for day in sorted(wanted) if (name, run, day) not in given]:
                    given.update((name, run, day) for day in lacking)
                    other = Duty()
                    other.CopyFrom(duty)
                    other.id, other.season = f"{run}@{name}" if (name, run) in shared else run, name
                    other.days[:] = weekdays(lacking)
                    yield other

    def _notice_ends(self) -> None:
        (first, last), (begins, ends) = self._period, self._span
        reach = f"{self._source}: its calendar runs from {begins} to {ends}"
        if last < begins or ends < first:
            raise BadInput(f"{reach}, and has none of these dates. Give a newer feed as --seasons")
        if first < begins or ends < last:
            notice(f"{reach}. Beyond that no duty runs, and drivers who are due at work are in reserve.")


def _service(duty: Duty) -> str:
    return duty.season or duty.day_type


def _run(duty: Duty) -> str:
    return duty.id.removesuffix(f"@{_service(duty)}")


def _dates(first: date, last: date, margin: int = 0) -> Iterator[date]:
    """Give the dates from `margin` days before the first to as many after the last, as far as dates go."""
    start = max(1, first.toordinal() - margin)
    end = min(last.toordinal() + margin, date.max.toordinal())
    return map(date.fromordinal, range(start, end + 1))


def _stretches(season: str, days: Sequence[date]) -> Iterator[SeasonDates]:
    """Give a season's dates as stretches of consecutive ones."""
    for _, group in groupby(enumerate(days), key=lambda each: each[1] - timedelta(each[0])):
        stretch = [day.isoformat() for _, day in group]
        yield SeasonDates(season=season, first_date=stretch[0], last_date=stretch[-1])
