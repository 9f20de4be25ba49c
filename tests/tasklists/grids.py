"""Random fillings of the grid, each as the kernels see it and as the checks do."""

import random
from dataclasses import dataclass
from itertools import zip_longest

from tasklist_service.engine.filling import empty_filling
from tasklist_service.engine.grid import make_grid
from tasklist_service.engine.objective import Objective
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DAY, Duty
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Activity, Frame, Profile

WEEKLY_TARGET = 2000.5


@dataclass
class Filled:
    """`lines` has the number of each day's activity."""

    activities: tuple
    lines: list
    weekend_quotas: dict | None = None
    members: tuple = ()

    @property
    def frame(self):
        profiles = tuple(Profile(len(line) // 7, WEEKLY_TARGET) for line in self.lines)
        return Frame(self.activities, profiles, self.weekend_quotas, self.members)

    @property
    def diaries(self):
        days = ([self.activities[each] for each in line] for line in self.lines)
        return [
            Diary([day.duty for day in line], [not day.shift for day in line], member=member)
            for line, member in zip_longest(days, self.members)
        ]

    def line_costs(self, shapes, weights=None, week_start=0):
        """With no weights, each line's count of breaches. Every line is at home in the first site."""
        grid = make_grid(self.activities, [len(line) // 7 for line in self.lines])
        objective, filling = Objective(grid, self.frame, shapes, week_start, True), empty_filling(grid)
        filling.activity[:], filling.home[:] = [each for line in self.lines for each in line], 0
        costs = objective.costs(weights) if weights else objective.rules
        return objective.line_costs(filling, objective.sums(filling, costs), costs).tolist()


def random_filling(draw: random.Random):
    """Lines of one to five weeks, with reserves, duties without times, and duties that pass midnight.

    Times are whole hours, so that many a rest or sum meets its limit exactly.
    """

    def duty(number):
        start = 60 * draw.choice([draw.randrange(3, 9), draw.randrange(24), draw.randrange(18, 30)])
        span = 60 * draw.choice([draw.randint(4, 10), draw.randint(4, 15), draw.randint(0, 24)])
        times = (None, None) if draw.random() < 0.1 else (start, start + span)
        paid = min(DAY, max(0, span - draw.choice([0, 0, 120, 240])))
        day_type, depot, subset = draw.choice("ab"), draw.choice("NS"), draw.choice("12")
        return Duty(str(number), day_type, tuple(range(7)), paid, depot, *times, subset=subset)

    def line():
        days_off, reserves = draw.choice([0, 0.1, 0.3, 0.3, 0.8]), draw.choice([0, 0.1, 0.4])
        weights = [(1 - days_off) * (1 - reserves) / count] * count + [(1 - days_off) * reserves, days_off]
        return draw.choices(range(count + 2), weights, k=7 * draw.choice([1, 1, 2, 3, 5]))

    count = draw.randint(1, 8)
    duties = (Activity(duty(number), "day") for number in range(count))
    return Filled((*duties, Activity(None, "day"), Activity(None, None)), [line() for _ in range(8)])


def draw_settings(sample, draw):
    """One value for each field of a sample."""
    return {field: draw.choice(values) for field, values in sample.items()}


def defined_terms(base):
    """Each rule or each aim of the service, by the name of its module."""
    Rulebook.read({})
    modules = ((*each.__module__.rpartition("."), each) for each in base.__subclasses__())
    return {name: each for package, _, name, each in modules if package.startswith("tasklist_service.rules.")}
