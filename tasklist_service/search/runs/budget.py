"""How many runs a crew gets, and how long each is.

A budget in iterations or in work is *counted*: every run's effort follows from the problem alone, so the
result repeats on any workers. Against the clock the first runs are short, so that there is soon an answer.
Each later one takes about twice the time spent so far, until their share of the time is gone. The rest goes
to full runs.
"""

from typing import NamedTuple

from tasklist_service.model.options import Method
from tasklist_service.search.runs.run import Run
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.instance import Instance


class Counted(NamedTuple):
    """The runs up to the number `stop` get `effort`, if they have none yet."""

    stop: int
    effort: float


def affordable(instance: Instance, work: float, run: Run | None = None) -> float:
    """The greatest effort with which a run, or the rest of `run`, takes no more than `work`, by bisection."""
    run = run or Run.fresh(instance, 0, 0, 0)
    low, high = float(instance.parameters.least_effort), float(instance.parameters.most_effort)
    if run.work_left(instance, high) <= work:
        return high
    while high > 1.01 * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if run.work_left(instance, middle) <= work else (low, middle)
    return low


def full_effort(instance: Instance) -> float:
    """A small crew's rotating lists soon gain no more from a longer run, and then restarts pay better."""
    parameters = instance.parameters
    if instance.table is not None:
        return parameters.full_effort
    return min(parameters.full_effort, parameters.effort_per_pair * instance.layout.drivers**2)


def run_work(instance: Instance, effort: float) -> float:
    return Run.fresh(instance, 0, 0, 0).work_left(instance, effort)


def trial_run(instance: Instance, work: float) -> Counted:
    """A budget in work begins with one short run. It may settle the matter, or show that luck decides."""
    parameters = instance.parameters
    return Counted(1, min(parameters.iteration_effort, affordable(instance, parameters.trial_share * work)))


def full_runs(instance: Instance, work: float, luck_decides: bool) -> Counted:
    """Those after the trial. Runs that are not split among the cores come in pairs."""
    parameters, at_once = instance.parameters, 1 if instance.groups > 1 else 2
    work -= run_work(instance, trial_run(instance, work).effort)
    if work < at_once * run_work(instance, parameters.least_effort):
        return Counted(1, parameters.least_effort)
    is_short = luck_decides or instance.options.method is Method.PLAIN_GRASP
    each = run_work(instance, parameters.iteration_effort if is_short else full_effort(instance))
    most = parameters.most_short_runs if is_short else at_once / parameters.full_share
    runs = at_once * max(1, int(min(work / each, most)) // at_once)
    effort = affordable(instance, work / runs)
    return Counted(1 + runs, min(effort, parameters.iteration_effort) if is_short else effort)


def effort_by_clock(instance: Instance, watch: Watch, speed: float, luck_decides: bool) -> float:
    """Of the next run. `speed` is the work that one chain of batches does in a second, once it is known."""
    parameters, whole = instance.parameters, watch.elapsed + watch.left
    if not speed:
        return parameters.least_effort
    doubled = affordable(instance, 2 * watch.elapsed * speed)
    if luck_decides:
        return min(parameters.iteration_effort, doubled)
    if watch.elapsed > parameters.trial_share * whole:
        return max(full_effort(instance), affordable(instance, parameters.full_share * whole * speed))
    return doubled
