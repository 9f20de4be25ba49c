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
    """Give the steps that leave each stage. A step's marks count its weeks in each of the sets `marked`."""
    if problem.patterns.rule == Family.ANY:
        return _day_steps(problem, marked, check)

    @cache
    def memberships(week: Cells) -> list[bool]:
        check()
        return [week in weeks for weeks in marked]

    steps = []
    for days, value in problem.valid_patterns.items():
        by_week = [memberships(week) for week in weeks_of(days)]
        marks = tuple(sum(column) for column in zip(*by_week, strict=True))
        steps.append(Step(days, weekday=0, value=value, marks=marks, next_stage=0))
    return [tuple(steps)]


def _day_steps(
    problem: Problem, marked: Sequence[WeekSet], check: Callable[[], None]
) -> list[tuple[Step, ...]]:
    """Make each day a step, as there are too many weeks to list. Stages with the same future are one."""
    rules = problem.patterns
    cells = (*problem.shifts, OFF)
    week_sets = [*marked, *(value.weeks for value in rules.values)]

    # Each template of each set of weeks has a bit. These are the bits of each set, and of each day's cells.
    members = [0] * len(week_sets)
    fitting = {(day, cell): 0 for day in range(7) for cell in cells}
    templates = 0
    for number, weeks in enumerate(week_sets):
        for template in weeks.spelt_out(problem.shifts):
            members[number] |= 1 << templates
            for day, allowed in enumerate(template):
                for cell in allowed:
                    fitting[day, cell] |= 1 << templates
            templates += 1

    def sunday(cell: str, alive: int) -> Step:
        belongs = [1 if alive & bits else 0 for bits in members]
        marks, valued = belongs[: len(marked)], belongs[len(marked) :]
        values = [value.value for value, fits in zip(rules.values, valued, strict=True) if fits]
        return Step((cell,), SUNDAY, max(values, default=0), tuple(marks), next_stage=0)

    stages: dict[tuple[Step, ...], int] = {}

    @cache
    def leaving(day: int, alive: int, days_off: int) -> tuple[Step, ...]:
        """Give the steps that may follow days that fit the templates in the bit set `alive`."""
        check()
        check_limit("max_network_arcs", leaving.cache_info().currsize * len(cells), "patterns")
        steps = []
        for cell in cells:
            still_alive = alive & fitting[day, cell]
            # Days off are counted only where a rule needs them, since each count is a stage of its own.
            off_so_far = days_off + 1 if cell == OFF and rules.days_off else days_off
            if day < SUNDAY:
                stage = stages.setdefault(leaving(day + 1, still_alive, off_so_far), len(stages) + 1)
                steps.append(Step((cell,), day, 0, (0,) * len(marked), stage))
            elif not rules.days_off or off_so_far in rules.days_off:
                steps.append(sunday(cell, still_alive))
        return tuple(steps)

    monday = leaving(0, (1 << templates) - 1, 0)
    return [monday, *stages]
