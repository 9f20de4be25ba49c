"""Which duties run on a date: those of its day of the week that have no season, or one of the date's."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import require, within_limit
from tasklist_service.model.duties import Duty, DutyTable

MAX_SEASON_DATES = 100_000
MAX_SEASON_DUTIES = 5_000_000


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
            cause = f"{self.last} is before the first date, {self.first}"
            require(self.first <= self.last, "last_date", cause)


class Seasons:
    """`table` is the roster's week, and `others` are the duties of other seasons."""

    def __init__(self, table: DutyTable, others: Sequence[Duty], dates: Sequence[SeasonDates]) -> None:
        self.table, self.others, self.dates = table, others, dates
        self._check_names()
        self._duties: dict[tuple[str, int], list[Duty]] = defaultdict(list)
        for duty in (*table.duties, *others):
            for weekday in duty.days:
                self._duties[duty.season, weekday].append(duty)
        self._firsts = np.array([(each.first or date.max).toordinal() for each in dates], np.int64)
        self._lasts = np.array([(each.last or date.min).toordinal() for each in dates], np.int64)
        self._timetables: dict[tuple[int, tuple[str, ...]], dict[str, Duty]] = {}
        self._held = 0

    def duties_on(self, day: date, weekday: int) -> Mapping[str, Duty]:
        """By id, if the date runs as that day of the week. Dates with the same duties share one mapping."""
        if not self.dates:
            return self.table.by_day[weekday]
        rows = {self.dates[row].season: row for row in self._rows_on(day)}
        seasons = tuple(sorted(season for season in rows if (season, weekday) in self._duties))
        if (weekday, seasons) not in self._timetables:
            duties: dict[str, Duty] = {}
            for duty in (
                duty for season in ("", *seasons) for duty in self._duties.get((season, weekday), ())
            ):
                if (rival := duties.setdefault(duty.id, duty)) is not duty:
                    where = f"in {rival.season!r}" if rival.season else "without a season"
                    cause = f"duty {duty.id!r} would run twice on {day}: in {duty.season!r}, and {where}"
                    raise InvalidInput(f"seasons[{rows[duty.season]}]", cause)
            self._held += len(duties)
            within_limit(self._held, MAX_SEASON_DUTIES, "seasons", "max_season_duties")
            self._timetables[weekday, seasons] = duties
        return self._timetables[weekday, seasons]

    def reach(self, day: date) -> bool:
        """Whether the date lies between the first and the last of all that are given."""
        return bool((self._firsts <= day.toordinal()).any() and (day.toordinal() <= self._lasts).any())

    def differ(self, weekday: int, other: int) -> bool:
        """Whether two days of the week have different duties, in any season."""
        return any(
            (weekday in duty.days) != (other in duty.days) for duty in (*self.table.duties, *self.others)
        )

    def notices(self, days: Sequence[date]) -> Iterator[str]:
        seasonal = {weekday for season, weekday in self._duties if season}
        if seasonal and not self.dates:
            yield "No dates were given for the duties' seasons, so every duty runs throughout."
        elif bare := [day for day in days if day.weekday() in seasonal and not self._rows_on(day)]:
            yield (
                f"No season has {len(bare)} of the dates, the first being {bare[0]}. "
                "Only duties without a season run on them."
            )

    def _rows_on(self, day: date) -> list[int]:
        return np.flatnonzero((self._firsts <= day.toordinal()) & (day.toordinal() <= self._lasts)).tolist()

    def _check_names(self) -> None:
        known = {duty.season for duty in (*self.table.duties, *self.others)}
        for row, each in enumerate(self.dates):
            cause = f"no duty has the season {each.season[:200]!r}"
            require(each.season in known, f"seasons[{row}].season", cause)
        for position, duty in enumerate(self.others):
            cause = f"duty {duty.id!r} needs a season, or else belongs in `duties`"
            require(duty.season, f"other_duties[{position}].season", cause)
        dated = {"", *(each.season for each in self.dates)}
        for field, duties in (("other_duties", self.others), ("duties", self.table.duties)):
            for position, duty in enumerate(duties if self.dates or self.others else ()):
                cause = f"`seasons` does not name {duty.season!r}, the season of duty {duty.id!r}"
                require(duty.season in dated, f"{field}[{position}].season", cause)
