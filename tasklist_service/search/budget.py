"""How much a search may do: its size, its budget, and how that is cut into runs, rounds and groups.

A budget in iterations or in work is *counted*: every run's effort follows from the problem alone, so the
result repeats on any workers. Against the clock the first runs are short, so that there is soon an answer.
Each later one takes about twice the time spent so far, until their share of the time is gone. The rest goes
to full runs.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from service_kit.errors import InvalidInput
from tasklist_service.model.options import SearchOptions
from tasklist_service.model.periods import Periods
from tasklist_service.model.rotation import Rotation
from tasklist_service.search.parameters import Parameters
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.arrangements import Arrangement
from tasklist_service.search.strategy import Run, Strategy

# No time limit is taken to be shorter than this when a problem is refused as too slow for it.
LEAST_SECONDS = 2


def with_a_budget(options: SearchOptions, rotation: Rotation, parameters: Parameters) -> SearchOptions:
    """With no limit given, the budget is in work, so that the same input gives the same roster."""
    if options.time_limit or options.iterations or options.work:
        return options
    least, most = parameters.default_work
    usual = round(min(most, least + parameters.work_per_driver * rotation.drivers))
    return replace(options, work=min(usual, math.ceil(parameters.work_per_pair * rotation.drivers**2)))


def closing_seconds(rotation: Rotation, arrangement: Arrangement, parameters: Parameters) -> float:
    """About the time that it takes to cool the runs, measure the roster and send it."""
    return parameters.least_closing + arrangement.roster_days(rotation) / parameters.cells_closed_a_second


def check_size(
    style: type[Strategy[Any]],
    crews: Sequence[tuple[Periods, Arrangement]],
    time_limit: float | None,
    parameters: Parameters,
) -> None:
    """Refuse what is too large, or too slow for its time limit, before any table is made."""
    unrolled, days = [], 0
    for periods, arrangement in crews:
        rotation = periods.crew.rotation
        style.check_size(periods, arrangement.roster_days(rotation))
        if arrangement.column_weeks(rotation) > max(subcycle.weeks for subcycle in rotation.subcycles):
            unrolled.append(rotation)
            days += arrangement.roster_days(rotation)
    seconds = days / parameters.cells_filled_a_second
    if time_limit and seconds > parameters.most_overrun * max(time_limit, LEAST_SECONDS):
        longest = max(unrolled, key=lambda rotation: rotation.horizon)
        lengths = ", ".join(map(str, sorted({subcycle.weeks for subcycle in longest.subcycles})))
        raise InvalidInput(
            "search.time_limit",
            f"is too short: subcycles of {lengths} weeks repeat only after {longest.horizon} weeks, and "
            f"every driver's own days must be filled for all that horizon. {style.horizon_remedy}; "
            f"or allow at least {math.ceil(seconds)} seconds",
        )


class RunCount(NamedTuple):
    """A counted budget: the runs up to the number `stop` get `effort`, if they have none yet."""

    stop: int
    effort: float


def run_work(strategy: Strategy[Any], effort: float) -> float:
    """The moves that a whole run makes at this effort."""
    return strategy.work_left(strategy.fresh_run(0, 0, 0), effort)


def affordable_effort(strategy: Strategy[Any], work: float, run: Run | None = None) -> float:
    """The greatest effort with which a run, or the rest of `run`, takes no more than `work`, by bisection."""
    parameters = strategy.instance.parameters
    run = run or strategy.fresh_run(0, 0, 0)
    low, high = float(parameters.least_effort), float(parameters.most_effort)
    if strategy.work_left(run, high) <= work:
        return high
    while high > 1.01 * low:
        middle = (low * high) ** 0.5
        if strategy.work_left(run, middle) <= work:
            low = middle
        else:
            high = middle
    return low


def trial_run(strategy: Strategy[Any], work: float) -> RunCount:
    """A budget in work begins with one short run. It may settle the matter, or call for restarts."""
    parameters = strategy.instance.parameters
    effort = affordable_effort(strategy, parameters.trial_share * work)
    return RunCount(1, min(parameters.iteration_effort, effort))


def full_runs(strategy: Strategy[Any], work: float, prefers_restarts: bool) -> RunCount:
    """The runs after the trial. Those that are not split among the cores come in pairs."""
    parameters = strategy.instance.parameters
    at_once = 1 if strategy.groups > 1 else 2
    work -= run_work(strategy, trial_run(strategy, work).effort)
    if work < at_once * run_work(strategy, parameters.least_effort):
        return RunCount(1, parameters.least_effort)
    usual_effort, most_effort, most_runs = strategy.full_effort, math.inf, at_once / parameters.full_share
    if prefers_restarts or not strategy.gains_from_effort:
        usual_effort = most_effort = parameters.iteration_effort
        most_runs = parameters.most_short_runs
    wanted = int(min(work / run_work(strategy, usual_effort), most_runs))
    runs = at_once * max(1, wanted // at_once)
    return RunCount(1 + runs, min(most_effort, affordable_effort(strategy, work / runs)))


def effort_by_clock(strategy: Strategy[Any], watch: Watch, speed: float, prefers_restarts: bool) -> float:
    """The effort of the next run. `speed` is the moves that one run makes a second, or 0 if not yet known."""
    parameters, seconds = strategy.instance.parameters, watch.elapsed + watch.left
    if not speed:
        return parameters.least_effort
    doubled = affordable_effort(strategy, 2 * watch.elapsed * speed)
    if prefers_restarts:
        return min(parameters.iteration_effort, doubled)
    if watch.elapsed > parameters.trial_share * seconds:
        return max(strategy.full_effort, affordable_effort(strategy, parameters.full_share * seconds * speed))
    return doubled


def next_round(parameters: Parameters, moves: float, move_work: float, done: float) -> tuple[int, float]:
    """The moves to make at the next temperature of a stage of so many `moves`, and the progress after them.

    `move_work` is what one of its moves counts, in moves on the grid.
    """
    size = min(moves / parameters.rounds, parameters.batch_work / 2 / move_work)
    done += size / moves if moves else 1.0
    return int(size) + 1, done if done < 1 - 1e-9 else 1.0


def count_groups(parameters: Parameters, working_days: int, lines: int) -> int:
    """The groups that share a round: a power of two, so that the usual numbers of cores get equal parts."""
    most = min(working_days // parameters.least_group_days, lines // parameters.least_group_lines)
    return 1 << (max(1, most).bit_length() - 1)
