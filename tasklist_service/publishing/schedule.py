"""The roster on real dates, as a grid of days by drivers that the search changes."""

from datetime import date, timedelta

import numpy as np

from tasklist_service.cancellation import Signal, stop_if
from tasklist_service.model.duties import DAY
from tasklist_service.publishing.clock import real_minutes
from tasklist_service.publishing.crew import Crew, Duties, Ints
from tasklist_service.publishing.period import Carried, PublishingProblem

# The grid has a week of the plain roster on each side of the period, with which rules are kept too.
MARGIN = 7
NEVER = 10**9


class Schedule:
    def __init__(self, problem: PublishingProblem, cancelled: Signal) -> None:
        period, drivers = problem.period, problem.roster.drivers
        self.rules = problem.rules
        self.duties = Duties(problem.table, problem.rules)
        self.crew = Crew(problem.roster, self.duties, cancelled)
        self.days = range(MARGIN, MARGIN + period.days)
        self._origin = period.first - timedelta(MARGIN)
        self._real = real_minutes(self._origin, period.days + 3 * MARGIN, period.zone)

        in_cycle = np.arange(period.days + 2 * MARGIN) + (self._origin - period.first_monday).days
        self.plain = np.empty((len(in_cycle), len(drivers)), dtype=np.int32)
        self.floats = np.empty(self.plain.shape, dtype=np.bool_)
        for driver, (cycle, floats) in enumerate(zip(self.crew.cycles, self.crew.floats, strict=True)):
            stop_if(cancelled)
            self.plain[:, driver] = cycle[in_cycle % len(cycle)]
            self.floats[:, driver] = floats[in_cycle % len(cycle)]
        self.cells = self.plain.copy()

        self.holidays = {(day.date - self._origin).days: day.runs_as for day in period.holidays_within}
        # A Sunday's holiday that runs Sunday duties is worked as the roster says.
        day_class = self.duties.day_class
        self.shared_out = [
            day
            for day, runs_as in self.holidays.items()
            if day_class[runs_as] != day_class[self.date(day).weekday()]
        ]

        given = {work.driver: work for work in problem.carried}
        self.carried = [given.get(driver.name) or Carried(driver.name) for driver in drivers]
        self.paid = np.array([work.paid for work in self.carried], dtype=np.int64)
        self.holidays_worked = np.array([work.holidays for work in self.carried], dtype=np.int64)
        for day in self.days:
            self._count(day, np.arange(len(drivers)), +1)

        # How many days apart two duties can be and still leave too little rest: nearly always one.
        starts = self.duties.start[self.duties.timed]
        longest = int(self.duties.end.max()) + self.rules.min_rest + 120 - int(starts.min(initial=DAY))
        self.reach = max(1, longest // DAY) if len(starts) else 0

    def date(self, day: int) -> date:
        return self._origin + timedelta(day)

    def due(self, day: int) -> Ints:
        """The duties that run on a day."""
        return self.duties.on_day[self.holidays.get(day, self.date(day).weekday())]

    def assign(self, day: int, drivers: Ints, cells: Ints) -> None:
        self._count(day, drivers, -1)
        self.cells[day, drivers] = cells
        self._count(day, drivers, +1)

    def _count(self, day: int, drivers: Ints, sign: int) -> None:
        cells = self.cells[day, drivers]
        self.paid[drivers] += sign * self.duties.paid[cells]
        if day in self.holidays:
            self.holidays_worked[drivers] += sign * (cells >= 0)

    def held(self, day: int, drivers: Ints | slice = slice(None)) -> Ints:
        return self.cells[day, drivers].astype(np.int64)

    def starts(self, day: int, cells: Ints) -> Ints:
        """In real minutes; far in the future for a cell without times."""
        return np.where(self.duties.timed[cells], self._real[day * DAY + self.duties.start[cells]], NEVER)

    def ends(self, day: int, cells: Ints) -> Ints:
        """In real minutes; far in the past for a cell without times."""
        return np.where(self.duties.timed[cells], self._real[day * DAY + self.duties.end[cells]], -NEVER)

    def week_paid(self, day: int, drivers: Ints | slice = slice(None)) -> Ints:
        """Paid time from the Monday to the Sunday around a day."""
        monday = day - self.date(day).weekday()
        paid: Ints = self.duties.paid[self.cells[monday : monday + 7, drivers]].sum(axis=0)
        return paid
