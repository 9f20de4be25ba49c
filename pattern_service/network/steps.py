"""The valid patterns as a graph of steps, in which each trip from stage 0 back to it is a pattern."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from pattern_service.limits import check_limit
from pattern_service.model.problem import Problem
from pattern_service.model.rules import Family
from pattern_service.model.weeks import OFF, SUNDAY, Cells, WeekSet, weeks_of


class Step(NamedTuple):
    """Some days in a row. A week's value and marks come with the step that ends it."""

    cells: Cells
    weekday: int
    value: int
    marks: tuple[int, ...]
    next_stage: int


def pattern_steps(
    problem: Problem, marked: Sequence[WeekSet], check: Callable[[], None]
) -> list[tuple[Step, ...]]:
    """The steps that leave each stage. A step's marks count its weeks in each of the sets `marked`."""
    if problem.patterns.rule == Family.ANY:
        return _day_steps(problem, marked, check)

    @cache
    def marks(week: Cells) -> list[bool]:
        check()
        return [week in weeks for weeks in marked]

    return [
        tuple(
            Step(days, 0, value, tuple(map(sum, zip(*map(marks, weeks_of(days)), strict=True))), 0)
            for days, value in problem.valid_patterns.items()
        )
    ]


def _day_steps(
    problem: Problem, marked: Sequence[WeekSet], check: Callable[[], None]
) -> list[tuple[Step, ...]]:
    """There are too many weeks to list, so each step is a day, and stages with the same future are one."""
    rules, cells = problem.patterns, (*problem.shifts, OFF)
    sets = [*marked, *(value.weeks for value in rules.values)]
    templates = [
        (owner, days) for owner, weeks in enumerate(sets) for days in weeks.spelt_out(problem.shifts)
    ]
    members = [
        sum(1 << n for n, (of, _) in enumerate(templates) if of == owner) for owner in range(len(sets))
    ]
    fitting = {
        (day, cell): sum(1 << n for n, (_, days) in enumerate(templates) if cell in days[day])
        for day in range(7)
        for cell in cells
    }
    stages: dict[tuple[Step, ...], int] = {}

    def sunday(cell: str, alive: int) -> Step:
        belongs = [int(bool(alive & mask)) for mask in members]
        values = (
            value.value for value, fits in zip(rules.values, belongs[len(marked) :], strict=True) if fits
        )
        return Step((cell,), SUNDAY, max(values, default=0), tuple(belongs[: len(marked)]), 0)

    @cache
    def leaving(day: int, alive: int, days_off: int) -> tuple[Step, ...]:
        """The steps after days that fit the templates in the bit set `alive`."""
        check()
        check_limit("max_network_arcs", leaving.cache_info().currsize * len(cells), "patterns")
        steps = []
        for cell in cells:
            still, off = alive & fitting[day, cell], days_off + (cell == OFF and bool(rules.days_off))
            if day < SUNDAY:
                stage = stages.setdefault(leaving(day + 1, still, off), len(stages) + 1)
                steps.append(Step((cell,), day, 0, (0,) * len(marked), stage))
            elif off in (rules.days_off or [0]):
                steps.append(sunday(cell, still))
        return tuple(steps)

    return [leaving(0, (1 << len(templates)) - 1, 0), *stages]
