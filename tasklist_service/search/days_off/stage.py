"""Annealing on days off alone: the engine's grid, with a day in reserve standing for any duty."""

from dataclasses import replace

import numpy as np

from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import between, seed_from
from tasklist_service.engine.filling import empty_filling, list_partners
from tasklist_service.engine.grid import make_grid
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.engine.swaps import ANY_DAYS, WHOLE_WEEKS
from tasklist_service.model.duties import OFF
from tasklist_service.model.patterns import PatternRules, Weeks
from tasklist_service.model.rotation import Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.days_off.pattern_shapes import pattern_shapes, quota_shape
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.stop import Watch
from tasklist_service.shapes import Activity, Frame, Priority, Profile, Window

ROUNDS = 12
# The share of the time limit after which the stage cools at once.
MOST_TIME = 0.2


class DaysOffSearch:
    """Each subcycle is one line.

    Its `breaches` are those of the pattern rules, and then of the hard rules and the weekend quotas.
    """

    def __init__(
        self, lines: list[Subcycle], rules: PatternRules, book: Rulebook, quotas: dict[int, int] | None
    ) -> None:
        self._lines, self._rules = lines, rules
        self._shifts = [*dict.fromkeys(day for line in lines for day in line.days if day != OFF), OFF]
        activities = tuple(Activity(None, None if shift == OFF else shift) for shift in self._shifts)
        frame = Frame(activities, tuple(Profile(line.weeks, 0.0) for line in lines), quotas)
        shapes = [
            each for each in (*book.shapes(frame), *pattern_shapes(rules, frame)) if isinstance(each, Window)
        ]
        if quotas:
            shapes.append(quota_shape(Priority.RULE, frame, quotas))
        self._grid = make_grid(activities, [line.weeks for line in lines])
        self._objective = Objective(self._grid, frame, shapes, book.week_start, shifts_move=True)
        self._filling = empty_filling(self._grid)
        self._filling.activity[:] = [self._shifts.index(day) for line in lines for day in line.days]
        self._filling.home[:] = 0

    @property
    def breaches(self) -> tuple[float, float]:
        pattern, rule = (self._cost(priority) for priority in (Priority.PATTERN, Priority.RULE))
        return pattern, rule

    @property
    def rank(self) -> tuple[float, float, float]:
        return *self.breaches, self._cost(Priority.FIRM_AIM) + self._cost(Priority.AIM)

    @property
    def lines(self) -> list[Subcycle]:
        rows = np.split(self._filling.activity, self._grid.lines["first"][1:])
        days = (tuple(self._shifts[each] for each in row.tolist()) for row in rows)
        return [replace(line, days=own) for line, own in zip(self._lines, days, strict=True)]

    def improve(self, within_lines: bool, generator: np.random.Generator, watch: Watch) -> None:
        """Swaps `within_lines` keep cover however many drivers work each line. Any others only mend."""
        parameters, grid = BALANCED, self._grid
        cells = np.arange(len(grid.line_of))
        partners = list_partners(grid, self._filling, cells % 7 + 7 * grid.line_of * within_lines)
        redrawn = self._rules.weeks is Weeks.REDRAWN and not within_lines
        work = max(
            parameters.days_off_effort * len(cells), min(parameters.least_days_off_work, 4 * len(cells) ** 2)
        )
        rounds = max(ROUNDS, round(4 * work / parameters.batch_work))
        aims = dict.fromkeys((Priority.FIRM_AIM, Priority.AIM), parameters.days_off_aim_weight)
        for done in range(1, rounds + 1):
            hurried = watch.interruption() or watch.elapsed > MOST_TIME * (watch.time_limit or np.inf)
            progress = 1.0 if hurried else done / rounds
            temperature = between(*parameters.days_off_temperature, progress) * (
                1 if not within_lines else 1.1 - progress
            )
            weights = Weights({Priority.PATTERN: 1 + 3 * progress**8, Priority.RULE: 1, **aims})
            plan = Round(
                work // rounds,
                temperature,
                ANY_DAYS if redrawn else WHOLE_WEEKS,
                1.0,
                mending=not within_lines,
            )
            anneal(self._objective, self._filling, partners, weights, plan, seed_from(generator))
            if hurried or not any(self.rank if within_lines else self.breaches):
                break

    def _cost(self, priority: Priority) -> float:
        return self._objective.cost(self._filling, Weights({priority: 1}))
