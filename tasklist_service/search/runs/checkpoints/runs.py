"""A crew's series: its best solution, and its runs under way. A run that is left out is simply made again."""

import math

import numpy as np

from tasklist_service.limits import LIMITS
from tasklist_service.saved import Saved, Tree, expect
from tasklist_service.search.fixed.plain.stage import PlainStage
from tasklist_service.search.fixed.stage import ListStage
from tasklist_service.search.grid.stage import GridStage
from tasklist_service.search.runs.checkpoints.fillings import read_entries, read_filling, write_filling
from tasklist_service.search.runs.run import Run
from tasklist_service.search.runs.score import Solution, score
from tasklist_service.search.runs.series import Series
from tasklist_service.search.setup.instance import Instance

# Of those under way, and of those that wait for an earlier one.
MOST_RUNS = 64
_LAST_RUN = 1_000 * LIMITS["max_iterations"]


def write_series(series: Series, with_runs: bool) -> Tree:
    instance, kept = series.instance, MOST_RUNS * with_runs
    paused = [run for run in series.paused.values() if not isinstance(run.lists, PlainStage)]
    return {
        "best": series.best and _write_solution(instance, series.best),
        "finished": series.finished,
        "luck_decides": series.luck_decides,
        "cut_short": series.cut_short,
        "waiting": [_write_solution(instance, each) for each in list(series.waiting.values())[:kept]],
        "runs": [_write_run(instance, run, series.planned[run.number]) for run in paused[:kept]],
    }


def restore_series(series: Series, saved: Saved) -> None:
    instance = series.instance
    series.best = _read_solution(instance, saved["best"]) if saved["best"] else None
    series.finished = saved["finished"].whole(1, _LAST_RUN) if series.best else 0
    series.luck_decides, series.cut_short = saved["luck_decides"].flag(), saved["cut_short"].flag()
    solutions = [_read_solution(instance, each) for each in saved["waiting"].each(0, MOST_RUNS)]
    runs = [_read_run(instance, each) for each in saved["runs"].each(0, MOST_RUNS)]
    series.waiting, series.paused = {each.run: each for each in solutions}, {run.number: run for run in runs}
    series.planned = {run.number: run.effort for run in runs}
    numbers, stop = {*series.waiting, *series.paused}, series.counted.stop if series.counted else math.inf
    expect(len(numbers) == len(solutions) + len(runs) and series.finished not in series.waiting, "the runs")
    expect(all(series.finished <= number < stop for number in numbers), "the runs")


def _write_solution(instance: Instance, solution: Solution) -> Tree:
    return {"run": solution.run, "filling": write_filling(instance, solution.filling)}


def _read_solution(instance: Instance, saved: Saved) -> Solution:
    return score(instance, saved["run"].whole(0, _LAST_RUN), read_filling(instance, saved["filling"]))


def _write_run(instance: Instance, run: Run, effort: float) -> Tree:
    tree = {"run": run.number, "effort": effort, "generator": run.generator.bit_generator.state}
    if run.lists:
        tree["lists"] = vars(run.lists)
    if stage := run.grid:
        prices = (np.zeros(len(instance.grid.sites)) + stage.prices).tolist()
        tree["grid"] = vars(stage) | {"filling": write_filling(instance, stage.filling), "prices": prices}
    return tree


def _read_run(instance: Instance, saved: Saved) -> Run:
    effort = saved["effort"].real(instance.parameters.least_effort, instance.parameters.most_effort)
    run = Run.fresh(instance, 0, saved["run"].whole(0, _LAST_RUN), effort)
    expect(not isinstance(run.lists, PlainStage), "the runs")
    generator = saved["generator"]
    run.generator.bit_generator.state = dict(run.generator.bit_generator.state) | {
        "state": {key: generator["state"][key].whole(key == "inc", 2**128 - 1) for key in ("state", "inc")},
        "has_uint32": generator["has_uint32"].whole(0, 1),
        "uinteger": generator["uinteger"].whole(0, 2**32 - 1),
    }
    if isinstance(run.lists, ListStage):
        run.lists.done = saved["lists"]["done"].real(1 if saved["grid"] else 0, 1)
        run.lists.entries = read_entries(instance.lists, saved["lists"]["entries"])
    if saved["grid"]:
        run.grid = _read_grid_stage(instance, saved["grid"])
    return run


def _read_grid_stage(instance: Instance, saved: Saved) -> GridStage:
    sites, dearest = len(instance.grid.sites), 2 * instance.parameters.price_rate
    rounds = instance.parameters.mending_rounds * (instance.table is not None)
    return GridStage(
        filling=read_filling(instance, saved["filling"]),
        done=saved["done"].real(0, 1 - 1e-9),
        prices=np.array([each.real(-dearest, dearest) for each in saved["prices"].each(sites, sites)]),
        mending_rounds=saved["mending_rounds"].whole(0, rounds),
        fewest_breaches=saved["fewest_breaches"].real(0, math.inf),
        stalls=saved["stalls"].whole(0, rounds),
        loosenings=saved["loosenings"].whole(0, rounds),
        dogged=saved["dogged"].flag(),
    )
