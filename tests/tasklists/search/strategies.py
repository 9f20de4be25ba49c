"""A crew's strategy, made without the steps that come before it in a search."""

from fairrota.v1.duty_pb2 import WorkRules
from tasklist_service.api.requests import read_problem
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.model.options import SearchOptions
from tasklist_service.model.periods import Periods
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.setup.instance import make_instance
from tasklist_service.search.setup.layout import lay_out
from tests.tasklists.problems import random_problem

SEEDS = range(12)


def strategy_of(style, problem, book, options=None, quotas=None, more_shapes=lambda frame: ()):
    (crew,) = problem.crews
    layout = lay_out(crew, style.line_policy.usual_arrangement, quotas, ())
    shapes = [*book.shapes(layout.frame), *more_shapes(layout.frame)]
    options = options or SearchOptions()
    instance = make_instance(
        crew, layout, shapes, book.week_start, FIXED_DAYS, options, style.tuned(BALANCED)
    )
    return style.prepare(instance, Periods(crew), shapes)


def finish(strategy, run):
    """The run's solution, after as many batches as it takes."""
    while (batch := strategy.make_batch((run,))).unfinished:
        run = batch.unfinished
    return batch.finished[0]


def every_rule(seed):
    return WorkRules(
        days_off_rest_minutes=(35, 60)[seed % 2] * 60,
        weekly_rest_minutes=45 * 60,
        max_days_minutes={7: 2400, 10: 3300},
        min_week_minutes=1500,
        max_start_change_minutes=180,
        max_early_in_a_row=2,
        max_days_in_a_row=5,
        max_weekends_worked=2,
        week_start=seed % 7 + 1,
        pay={"guarantee_minutes": 2000, "overtime_after_minutes": 2200},
    )


def instance_of(seed, style):
    """A random instance, and its rulebook. Two seeds in three have every kind of rule."""
    case = random_problem(seed)
    if seed % 3:
        case.rules.MergeFrom(every_rule(seed))
    problem, book = read_problem(case)
    quotas = {weeks: weeks // 2 for weeks in range(13)}
    return strategy_of(style, problem, book, quotas=quotas).instance, book
