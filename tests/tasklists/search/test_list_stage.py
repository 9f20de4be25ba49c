"""The list stage's short cuts, each against the long way."""

import random
from dataclasses import replace
from itertools import product

import numba
import numpy as np
import pytest

from tasklist_service.api.requests import read_problem
from tasklist_service.engine.compiled import seed_from
from tasklist_service.engine.objective import Weights
from tasklist_service.engine.stages import Stage, priced
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import OFF
from tasklist_service.model.periods import Periods
from tasklist_service.rules.shapes import Permit, Priority, Scope, Window
from tasklist_service.search.fixed.lists.anneal import anneal_lists, total_list_cost
from tasklist_service.search.fixed.lists.cooling import list_schedule
from tasklist_service.search.fixed.lists.costs import BARRED, rules_and_aims
from tasklist_service.search.fixed.lists.moves import holdings_for
from tasklist_service.search.fixed.lists.table import FLOATS, first_entries
from tasklist_service.search.fixed.strategy import FixedLists
from tests.tasklists.engine.plain_costs import line_costs, random_shape
from tests.tasklists.grids import Filled, draw_settings
from tests.tasklists.problems import random_problem
from tests.tasklists.rules.test_aim_kernels import FORMULAS
from tests.tasklists.rules.test_rule_kernels import SAMPLES
from tests.tasklists.search.strategies import SEEDS, instance_of, strategy_of

pytestmark = pytest.mark.slow


def periods_of(seed):
    return Periods(read_problem(random_problem(seed))[0].crews[0])


@pytest.mark.parametrize("seed", SEEDS)
def test_clashes_by_gcd_are_those_of_the_unrolled_horizon(seed):
    periods = periods_of(seed)
    dates = np.arange(7 * periods.crew.rotation.horizon)
    worked = [
        periods.calendars[subcycle].take(dates + 7 * week, mode="wrap") for subcycle, week in periods.starts
    ]
    for kind, clashes in enumerate(periods.clashes):
        assert clashes.tolist() == [[((a == kind) & (b == kind)).any() for b in worked] for a in worked]


@pytest.mark.parametrize("exact_floats", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_moves_on_lists_change_the_cost_as_predicted(seed, exact_floats):
    instance, _ = instance_of(seed, FixedLists)
    table = instance.table
    weights = list_schedule(instance, 0.5)[0]._replace(exact_floats=exact_floats)
    holdings = holdings_for(table, first_entries(table))
    random_state, changes = seed_from(np.random.default_rng(seed)), []
    for _ in range(10):
        before = total_list_cost(table, holdings, weights)
        changes.append(anneal_lists(table, holdings, weights, weights.relief, 500, random_state))
        assert total_list_cost(table, holdings, weights) - before == pytest.approx(changes[-1], abs=1e-4)
    assert any(changes)


@numba.njit
def judge_list(table, weights, entries, number):
    return rules_and_aims(table, weights, entries, number)


def random_lists(module, draw):
    """For each driver of a random problem: the rulebook, the list stage's verdict on a random list, and the
    diary of that list for every choice of duty for its one floating entry, if it has one."""
    case = random_problem(draw.randrange(100))
    case.rules.Clear()
    case.rules.MergeFrom(type(case.rules)(**draw_settings(SAMPLES[module], draw)))
    case.rules.week_start = draw.randint(1, 7)
    problem, book = read_problem(case)
    periods = Periods(crew := problem.crews[0])
    instance = strategy_of(FixedLists, problem, book).instance
    table, activities = instance.table, instance.layout.frame.activities
    weights = Weights({Priority.RULE: BARRED, Priority.FIRM_AIM: 1, Priority.AIM: 1})
    joints = instance.list_objective.joint_costs(weights)
    weights = list_schedule(instance, 1.0)[0]._replace(joints=joints)
    for number, subcycle in enumerate(table.drivers["subcycle"]):
        entries = np.zeros((len(table.drivers), len(table.periods)), np.int32)
        entries[number] = [draw.randrange(each["first"], each["stop"]) for each in table.periods]
        choices = [[slot] for slot in entries[number]]
        if floats := draw.random() < 0.3:
            period = draw.randrange(len(table.periods))
            entries[number, period] = FLOATS
            choices[period] = range(table.periods[period]["first"], table.periods[period]["end"])
        off = [day == OFF for day in crew.rotation.subcycles[subcycle].days]
        duties = ([activities[table.slots["activity"][s]].duty for s in slots] for slots in product(*choices))
        diaries = [Diary([[*own, None][kind] for kind in periods.calendars[subcycle]], off) for own in duties]
        yield book, *judge_list(table, weights, entries, number), floats, diaries


@pytest.mark.parametrize("module", SAMPLES)
def test_the_list_stage_bars_a_list_only_for_a_breach_and_prices_its_joints(module):
    """It leaves the weekly rest to the grid stage, and passes over a rule that no list could keep."""
    left_alone = module in ("weekly_rest", "max_days_in_a_row", "max_weekends_worked")
    for draw in map(random.Random, range(6)):
        for book, barred, cost, floats, diaries in random_lists(module, draw):
            broken = [{rule.name for rule in book.rules if any(rule.check(diary))} for diary in diaries]
            assert all(broken) or not barred
            if floats or barred:
                continue
            assert left_alone or not broken[0] or book.settings.get("min_week_minutes") == 168 * 60
            aims = (aim for aim in book.aims if aim.name in ("breaks", "steady_starts"))
            due = sum(FORMULAS[aim.name](aim, diaries[0], None) for aim in aims)
            assert cost == pytest.approx(due * 7 / len(diaries[0]))


def rarely(shape):
    """The shape as a hard rule that only some sums break. One that all break is passed over."""
    if isinstance(shape, Permit):
        return replace(shape, costs=(shape.costs == 3) & [False, True, True])
    return replace(shape, cost=lambda sums, _: sums % 23 == 4 if isinstance(shape, Window) else sums > 2300)


@pytest.mark.parametrize("kind", ["window", "ordered window", "week", "permit"])
def test_the_list_stage_bars_just_the_lists_that_break_a_window_in_its_scope(kind):
    """With a floating entry, a list is barred only if no duty there could save it."""
    verdicts = set()
    for draw in map(random.Random, range(10)):
        case = random_problem(draw.randrange(100))
        case.rules.Clear()
        case.rules.min_rest_minutes = 0
        problem, book = read_problem(case)
        crew, calendars = problem.crews[0], Periods(problem.crews[0]).calendars
        frame = strategy_of(FixedLists, problem, book).instance.layout.frame
        lines = range(len(frame.profiles))
        scope = Scope(draw.sample(lines, len(lines) * 2 // 3), draw.choice([None, (0, 2, 4, 6)]))
        shape = rarely(random_shape(kind, draw, frame, scope, Priority.RULE))
        if not priced(Stage.FIXED_LISTS, [shape], frame):
            continue
        instance = strategy_of(FixedLists, problem, book, more_shapes=lambda _, own=shape: [own]).instance
        table, weights = instance.table, list_schedule(instance, 1.0)[0]
        idle = {each.shift or OFF: number for number, each in enumerate(frame.activities) if not each.duty}
        for line, seat in enumerate(instance.layout.seats):
            entries = np.zeros((len(table.drivers), len(table.periods)), np.int32)
            entries[line] = [draw.randrange(each["first"], each["stop"]) for each in table.periods]
            days = zip(calendars[seat.subcycle], crew.rotation.subcycles[seat.subcycle].days, strict=True)
            held = table.slots["activity"][entries[line]]
            cycle = [idle[shift] if period < 0 else held[period] for period, shift in days]
            filled = Filled(frame.activities, [cycle] * len(lines))
            broken = (
                line_costs(replace(shape, scope=replace(scope, lines={line} & {*scope.lines})), filled)[line]
                > 0
            )
            assert bool(judge_list(table, weights, entries, line)[0]) == broken
            entries[line, draw.randrange(len(table.periods))] = FLOATS
            assert broken or not judge_list(table, weights, entries, line)[0]
            verdicts.add(broken)
    assert verdicts == {False, True}
