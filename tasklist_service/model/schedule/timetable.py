"""Which duties run on a date: by its day of the week, its seasons, and whether it is a holiday."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import require, within_limit
from tasklist_service.model.duties import Duty, DutyTable
from tasklist_service.model.schedule.people import require_in_order

MAX_HOLIDAYS = 10_000
MAX_SEASON_DATES = 100_000
MAX_SEASON_DUTIES = 5_000_000
SUNDAY = 6


@dataclass(frozen=True)
class Holiday:
    """A date on which the duties of the weekday `runs_as` run, or none at all."""

    date: date
    runs_as: int | None = SUNDAY

    def __post_init__(self) -> None:
        require(self.runs_as in (None, *range(7)), "runs_as", "must be Monday to Sunday")


@dataclass(frozen=True)
class SeasonDates:
    """One stretch of a season. With neither date, it only says that the season exists."""

    season: str
    first: date | None = None
    last: date | None = None

    def __post_init__(self) -> None:
        require(self.season, "season", "a season needs a name")
        if self.first is None or self.last is None:
            missing = "first_date" if self.first is None else "last_date"
            require(self.first == self.last, missing, "give both dates, or neither")
        else:
            require_in_order(self.first, self.last)


class Timetable:
    """The duties of the roster's week, the `others` of other seasons, and the dates on which each runs."""

    def __init__(
        self,
        table: DutyTable,
        others: Sequence[Duty] = (),
        seasons: Sequence[SeasonDates] = (),
        holidays: Sequence[Holiday] = (),
    ) -> None:
        self.table = table
        self.others = tuple(others)
        self.seasons = tuple(seasons)
        self.holidays: dict[date, Holiday] = {}
        for position, holiday in enumerate(holidays):
            field = f"holidays[{position}].date"
            require(holiday.date not in self.holidays, field, f"{holiday.date} is given twice")
            self.holidays[holiday.date] = holiday
        self._check_seasons()
        self._duties: dict[tuple[str, int], list[Duty]] = defaultdict(list)
        for duty in (*table.duties, *others):
            for weekday in duty.days:
                self._duties[duty.season, weekday].append(duty)
        self._firsts = np.array([(each.first or date.max).toordinal() for each in seasons], np.int64)
        self._lasts = np.array([(each.last or date.min).toordinal() for each in seasons], np.int64)
        self._merged: dict[tuple[int, tuple[str, ...]], dict[str, Duty]] = {}
        self._closed: dict[str, Duty] = {}

    def duties_on(self, when: date) -> Mapping[str, Duty]:
        """Return a date's duties by id. Dates with the same duties share one mapping."""
        holiday = self.holidays.get(when)
        weekday = holiday.runs_as if holiday else when.weekday()
        return self._closed if weekday is None else self._running_as(when, weekday)

    def duties_beside(self, when: date) -> Mapping[str, Duty]:
        """Return the duties that are supposed on a date beside a period, which takes no note of holidays."""
        ordinal = when.toordinal()
        if (self._firsts <= ordinal).any() and (ordinal <= self._lasts).any():
            return self._running_as(when, when.weekday())
        return self.table.by_day[when.weekday()]

    def is_shared_out(self, when: date) -> bool:
        """Say whether a date is a holiday whose duties are not the roster's, unlike a Sunday run as one."""
        holiday = self.holidays.get(when)
        if holiday is None:
            return False
        if holiday.runs_as is None or self._differ(when.weekday(), holiday.runs_as):
            return True
        rostered = self.table.by_day[when.weekday()]
        return bool(rostered) and rostered.keys().isdisjoint(self.duties_on(when))

    def has_duties_of(self, other: "Timetable") -> bool:
        """Say whether another timetable has the same duties and seasons, whatever its holidays."""
        own = {*self.table.duties}, {*self.others}, {*self.seasons}
        return own == ({*other.table.duties}, {*other.others}, {*other.seasons})

    def holidays_unlike(self, other: "Timetable") -> frozenset[date]:
        """Return the dates that are not the same holiday, or the same ordinary day, in another timetable."""
        return frozenset(holiday.date for holiday in {*self.holidays.values()} ^ {*other.holidays.values()})

    def notices(self, dates: Sequence[date]) -> Iterator[str]:
        """Yield what a planner should know of what runs on some dates."""
        for when in dates:
            holiday = self.holidays.get(when)
            if holiday and holiday.runs_as is not None and not self.duties_on(when):
                yield f"Nobody works on {when}: no duty runs on the day that this holiday runs as."
        seasonal = {weekday for season, weekday in self._duties if season}
        if seasonal and not self.seasons:
            yield "No dates were given for the duties' seasons, so every duty runs throughout."
            return
        ordinary = (when for when in dates if when not in self.holidays and when.weekday() in seasonal)
        if bare := [when for when in ordinary if not self._stretches_on(when)]:
            yield (
                f"No season has {len(bare)} of the dates, the first being {bare[0]}. "
                "Only duties without a season run on them."
            )

    def _running_as(self, when: date, weekday: int) -> Mapping[str, Duty]:
        if not self.seasons:
            return self.table.by_day[weekday]
        rows = {self.seasons[row].season: row for row in self._stretches_on(when)}
        seasons = tuple(sorted(season for season in rows if (season, weekday) in self._duties))
        if (weekday, seasons) in self._merged:
            return self._merged[weekday, seasons]
        duties: dict[str, Duty] = {}
        for season in ("", *seasons):
            for duty in self._duties.get((season, weekday), ()):
                rival = duties.setdefault(duty.id, duty)
                if rival is not duty:
                    where = f"in {rival.season!r}" if rival.season else "without a season"
                    cause = f"duty {duty.id!r} would run twice on {when}: in {season!r}, and {where}"
                    raise InvalidInput(f"seasons[{rows[season]}]", cause)
        self._merged[weekday, seasons] = duties
        within_limit(sum(map(len, self._merged.values())), MAX_SEASON_DUTIES, "seasons", "max_season_duties")
        return duties

    def _differ(self, weekday: int, other: int) -> bool:
        """Say whether two days of the week have different duties, in any season."""
        duties = (*self.table.duties, *self.others)
        return any((weekday in duty.days) != (other in duty.days) for duty in duties)

    def _stretches_on(self, when: date) -> list[int]:
        ordinal = when.toordinal()
        return np.flatnonzero((self._firsts <= ordinal) & (ordinal <= self._lasts)).tolist()

    def _check_seasons(self) -> None:
        known = {duty.season for duty in (*self.table.duties, *self.others)}
        for row, each in enumerate(self.seasons):
            cause = f"no duty has the season {each.season[:200]!r}"
            require(each.season in known, f"seasons[{row}].season", cause)
        for position, duty in enumerate(self.others):
            cause = f"duty {duty.id!r} needs a season, or else belongs in `duties`"
            require(duty.season, f"other_duties[{position}].season", cause)
        if not (self.seasons or self.others):
            return
        dated = {"", *(each.season for each in self.seasons)}
        for field, duties in (("other_duties", self.others), ("duties", self.table.duties)):
            for position, duty in enumerate(duties):
                cause = f"`seasons` does not name {duty.season!r}, the season of duty {duty.id!r}"
                require(duty.season in dated, f"{field}[{position}].season", cause)
