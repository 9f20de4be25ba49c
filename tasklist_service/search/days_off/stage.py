"""Annealing on days off alone: the engine's grid, with a day in reserve standing for any duty."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import between, seed_from
from tasklist_service.engine.filling import empty_filling, list_partners
from tasklist_service.engine.grid import make_grid
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.engine.ranks import outweighing
from tasklist_service.engine.stages import Stage, priced
from tasklist_service.engine.swaps import ANY_DAYS, WHOLE_WEEKS
from tasklist_service.model.duties import OFF, Duty
from tasklist_service.model.patterns import PatternRules, Weeks
from tasklist_service.model.rotation import Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Activity, Frame, Profile
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.days_off.pattern_shapes import pattern_shapes, quota_shape
from tasklist_service.search.parameters import Parameters
from tasklist_service.search.runs.stop import Watch


class Breaches(NamedTuple):
    of_patterns: float
    of_rules: float  # the hard rules, and the quotas


class DaysOffSearch:
    """Each subcycle is one line.

    Without weekend `quotas`, weeks only change places within their line. That keeps cover however many
    drivers work it. With them, each line must have one driver a week.
    """

    def __init__(
        self,
        duties: Sequence[Duty],
        rules: PatternRules,
        book: Rulebook,
        parameters: Parameters,
        generator: np.random.Generator,
        watch: Watch,
        lines: list[Subcycle],
        quotas: dict[int, int] | None,
    ) -> None:
        self.quotas = quotas
        self._freedom = ANY_DAYS if quotas and rules.weeks is Weeks.REDRAWN else WHOLE_WEEKS
        self._lines, self._parameters, self._generator, self._watch = lines, parameters, generator, watch
        shifts = list(dict.fromkeys(day for line in lines for day in line.days if day != OFF))
        activities = _activities(shifts, duties)
        frame = Frame(activities, tuple(Profile(line.weeks, 0.0) for line in lines), quotas)
        self._shifts = [activity.shift or OFF for activity in activities]
        numbers = {shift: self._shifts.index(shift) for shift in (*shifts, OFF)}
        shapes = priced(Stage.DAYS_OFF, (*book.shapes(frame), *pattern_shapes(rules, frame)), frame)
        if quotas:
            shapes.append(quota_shape(Priority.RULE, frame, quotas))
        self._grid = make_grid(activities, [line.weeks for line in lines])
        self._objective = Objective(self._grid, frame, shapes, book.week_start, shifts_move=True)
        self._filling = empty_filling(self._grid)
        self._filling.activity[:] = [numbers[day] for line in lines for day in line.days]
        self._filling.home[:] = 0
        columns = np.arange(len(self._grid.line_of)) % 7 + (0 if quotas else 7 * self._grid.line_of)
        self._partners = list_partners(self._grid, self._filling, columns)

    @property
    def breaches(self) -> Breaches:
        return Breaches(self._cost(Priority.PATTERN), self._cost(Priority.RULE))

    @property
    def score(self) -> tuple[float, float, float]:
        """The breaches, and then the cost of the aims. Lower is better."""
        return *self.breaches, self._cost(Priority.FIRM_AIM) + self._cost(Priority.AIM)

    @property
    def lines(self) -> list[Subcycle]:
        rows = np.split(self._filling.activity, self._grid.lines["first"][1:])
        days = (tuple(self._shifts[each] for each in row.tolist()) for row in rows)
        return [replace(line, days=own) for line, own in zip(self._lines, days, strict=True)]

    def mend(self) -> None:
        """Anneal until no rule is broken, or the effort is spent."""
        parameters = self._parameters
        aims = dict.fromkeys((Priority.FIRM_AIM, Priority.AIM), parameters.days_off_aim_weight)
        for moves, progress in self._rounds(parameters.days_off_effort, parameters.days_off_time):
            if not any(self.breaches):
                return
            pattern = between(*parameters.pattern_weight, progress**4)
            weights = Weights({Priority.PATTERN: pattern, Priority.RULE: 1, **aims})
            temperature = between(*parameters.days_off_temperature, progress)
            self._anneal(weights, Round(moves, temperature, mending=True))

    def improve(self) -> None:
        """Anneal for the aims, which is worth it where the runs will not move the days off."""
        parameters = self._parameters
        aims = Weights({Priority.FIRM_AIM: 1, Priority.AIM: 1})
        rule = outweighing(self._objective, aims)
        weights = Weights({**aims.of, Priority.RULE: rule, Priority.PATTERN: 100 * rule})
        for moves, progress in self._rounds(parameters.improving_effort, parameters.improving_time):
            if not any(self.score):
                return
            self._anneal(weights, Round(moves, between(*parameters.improving_temperature, progress)))

    def _rounds(self, effort: int, time_share: float) -> Iterator[tuple[int, float]]:
        """Each round's moves and progress. After its share of the time limit, the search cools at once."""
        cells, watch, parameters = len(self._grid.line_of), self._watch, self._parameters
        # Small grids get more effort, as it costs little.
        work = effort * max(cells, min(parameters.small_days_off_grid, cells**2 // 50))
        rounds = max(parameters.days_off_rounds, round(4 * work / parameters.batch_work))
        for done in range(1, rounds + 1):
            if watch.interruption() or watch.elapsed > time_share * (watch.elapsed + watch.left):
                yield work // rounds, 1.0
                return
            yield work // rounds + 1, done / rounds

    def _anneal(self, weights: Weights, plan: Round) -> None:
        plan = plan._replace(freedom=self._freedom, days_off_share=1.0)
        anneal(self._objective, self._filling, self._partners, weights, plan, seed_from(self._generator))

    def _cost(self, priority: Priority) -> float:
        return self._objective.cost(self._filling, Weights({priority: 1}))


def _activities(shifts: Sequence[str], duties: Sequence[Duty]) -> tuple[Activity, ...]:
    """No cell holds one of the duties. They are there to show which shapes depend on them."""
    reserves = [Activity(None, shift) for shift in shifts]
    work = [Activity(duty, duty.shift or shift) for duty in duties for shift in shifts[:1]]
    return *reserves, *(each for each in work if each.shift in shifts), Activity(None, None)
