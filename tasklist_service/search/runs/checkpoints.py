"""A search as a checkpoint, and back: each crew's days off, its best solution and its runs under way.

All that the kernels would read is checked, as they check nothing. A run that is left out is made again.
"""

import math
from typing import Any

import numpy as np

from tasklist_service.limits import LIMITS
from tasklist_service.model.duties import OFF
from tasklist_service.model.problem import Crew
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.saved import Saved, Tree, expect
from tasklist_service.search.days_off.finding import NewRotation
from tasklist_service.search.runs.crew_runs import CrewRuns
from tasklist_service.search.strategy import Run, Solution, Strategy

# The most runs under way that are saved, and the most that wait for an earlier one.
MOST_RUNS = 64
_LAST_RUN = 1_000 * LIMITS["max_iterations"]


def write_days_off(crew: Crew, new: NewRotation | None) -> Tree | None:
    if new is None:
        return None
    numbers = {shift: number for number, shift in enumerate((OFF, *crew.rotation.shifts))}
    lines = new.rotation.subcycles
    return {
        "weeks": [line.weeks for line in lines],
        "days": np.array([numbers[day] for line in lines for day in line.days]),
        "quotas": new.quotas and [new.quotas[line.weeks] for line in lines],
    }


def read_days_off(crew: Crew, saved: Saved) -> NewRotation | None:
    """Days off with the crew's drivers on every day. The caller checks them against the pattern rules."""
    if not saved:
        return None
    given, shifts = crew.rotation, (OFF, *crew.rotation.shifts)
    weeks = [each.whole(1, LIMITS["max_cycle_weeks"]) for each in saved["weeks"].each(1, given.drivers)]
    if saved["quotas"]:
        expect(sum(weeks) == given.drivers, "the days off")
        due = zip(weeks, saved["quotas"].each(len(weeks), len(weeks)), strict=True)
        quotas = {length: quota.whole(0, length) for length, quota in due}
        copies = [1] * len(weeks)
    else:
        expect(weeks == [each.weeks for each in given.subcycles], "the days off")
        quotas = None
        copies = [each.drivers_per_week for each in given.subcycles]
    rows = np.split(saved["days"].array(7 * sum(weeks), 0, len(shifts) - 1), 7 * np.cumsum(weeks)[:-1])
    days = (tuple(shifts[day] for day in row.tolist()) for row in rows)
    rotation = Rotation(tuple(Subcycle(*line, crew.depot) for line in zip(copies, days, strict=True)))
    expect(rotation.at_work == given.at_work, "the days off")
    return NewRotation(rotation, quotas)


def write_runs(runs: CrewRuns, with_unfinished: bool) -> Tree:
    strategy, kept = runs.strategy, MOST_RUNS if with_unfinished else 0
    paused = (
        _write_run(strategy, run, runs.planned[run.number]) for run in list(runs.paused.values())[:kept]
    )
    return {
        "best": runs.best and _write_solution(strategy, runs.best),
        "finished": runs.finished,
        "prefers_restarts": runs.prefers_restarts,
        "cut_short": runs.cut_short,
        "waiting": [_write_solution(strategy, each) for each in list(runs.waiting.values())[:kept]],
        "runs": list(filter(None, paused)),
    }


def restore_runs(runs: CrewRuns, saved: Saved) -> None:
    strategy = runs.strategy
    if saved["best"]:
        runs.take_as_best(_read_solution(strategy, saved["best"]))
        runs.finished = saved["finished"].whole(1, _LAST_RUN)
    runs.prefers_restarts = saved["prefers_restarts"].flag()
    runs.cut_short = saved["cut_short"].flag()
    waiting = [_read_solution(strategy, each) for each in saved["waiting"].each(0, MOST_RUNS)]
    paused = [_read_run(strategy, each) for each in saved["runs"].each(0, MOST_RUNS)]
    runs.waiting = {solution.run: solution for solution in waiting}
    runs.paused = {run.number: run for run in paused}
    runs.planned = {run.number: run.effort for run in paused}
    numbers, stop = {*runs.waiting, *runs.paused}, runs.count.stop if runs.count else math.inf
    expect(len(numbers) == len(waiting) + len(paused) and runs.finished not in runs.waiting, "the runs")
    expect(all(runs.finished <= number < stop for number in numbers), "the runs")


def _write_solution(strategy: Strategy[Any], solution: Solution) -> Tree:
    return {"run": solution.run, "filling": strategy.write_filling(solution.filling)}


def _read_solution(strategy: Strategy[Any], saved: Saved) -> Solution:
    return strategy.score(saved["run"].whole(0, _LAST_RUN), strategy.read_filling(saved["filling"]))


def _write_run(strategy: Strategy[Any], run: Run, effort: float) -> Tree | None:
    stages = strategy.write_stages(run)
    if stages is None:
        return None
    return {"run": run.number, "effort": effort, "generator": run.generator.bit_generator.state, **stages}


def _read_run(strategy: Strategy[Any], saved: Saved) -> Run:
    parameters, generator = strategy.instance.parameters, saved["generator"]
    effort = saved["effort"].real(parameters.least_effort, parameters.most_effort)
    run: Run = strategy.fresh_run(0, saved["run"].whole(0, _LAST_RUN), effort)
    run.generator.bit_generator.state = dict(run.generator.bit_generator.state) | {
        "state": {
            "state": generator["state"]["state"].whole(0, 2**128 - 1),
            "inc": generator["state"]["inc"].whole(1, 2**128 - 1),
        },
        "has_uint32": generator["has_uint32"].whole(0, 1),
        "uinteger": generator["uinteger"].whole(0, 2**32 - 1),
    }
    strategy.read_stages(run, saved)
    return run
