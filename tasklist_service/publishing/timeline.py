"""The days of a dated line: the period, and a margin on each side, in whole weeks from a Monday."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta

import numpy as np

from tasklist_service.model.duties import DAY, Duty
from tasklist_service.publishing.clock import Clock
from tasklist_service.publishing.period import PublishingProblem
from tasklist_service.publishing.records import Ints
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Activity, Frame, Profile
from tasklist_service.rules.shapes import Gap, Priority, RestJoint, Window


class Timeline:
    """It numbers the duties as it meets them. `running[day]` has the numbers of a day's, by id."""

    def __init__(self, problem: PublishingProblem) -> None:
        period = problem.period
        self.margin = margin = days_seen(problem.book)
        lead = margin + (period.first.weekday() - margin) % 7
        self.origin = period.first - timedelta(lead)
        self.period = range(lead, lead + period.days)
        self.days = range(-(-(self.period.stop + margin) // 7) * 7)
        self.clock = Clock(self.origin, len(self.days) + 3, period.zone, period.gtfs_times)
        self.duties: list[Duty] = []
        self._numbers: dict[Duty, int] = {}
        self._timetables: dict[int, tuple[Mapping[str, Duty], dict[str, int]]] = {}
        self.rostered = [self._timetable(duties) for duties in problem.table.by_day]
        self.running = [self._timetable(problem.duties_on(self.date_of(day))) for day in self.days]
        self.holiday = np.array([self.date_of(day) in period.runs_as for day in self.days])
        self.shared_out = self.holiday.copy()
        for holiday in period.holidays_within:
            self.shared_out[self.day_of(holiday.date)] = problem.is_shared_out(holiday)

    def date_of(self, day: int) -> date:
        return self.origin + timedelta(day)

    def day_of(self, when: date) -> int:
        return (when - self.origin).days

    def number(self, duty: Duty) -> int:
        if self._numbers.setdefault(duty, len(self.duties)) == len(self.duties):
            self.duties.append(duty)
        return self._numbers[duty]

    def due(self, day: int) -> Ints:
        return np.fromiter(self.running[day].values(), np.int32)

    def _timetable(self, duties: Mapping[str, Duty]) -> dict[str, int]:
        """Dates that are given the same mapping share the answer."""
        if id(duties) not in self._timetables:
            self._timetables[id(duties)] = duties, {name: self.number(duty) for name, duty in duties.items()}
        return self._timetables[id(duties)][1]


def days_seen(book: Rulebook) -> int:
    """How many days from a date a hard rule can look: a week at least."""
    frame = Frame((Activity(None, None),), (Profile(1, 0),))

    def looks() -> Iterable[int]:
        for shape in (shape for shape in book.shapes(frame) if shape.priority is Priority.RULE):
            if isinstance(shape, RestJoint):
                yield shape.enough // DAY + 4
            elif isinstance(shape, Window):
                yield shape.length * (7 if shape.weekends else 1)
            elif isinstance(shape, Gap):
                yield shape.days

    return max(7, *looks())
