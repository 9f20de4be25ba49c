"""What the kernels charge for each aim, against a plain formula on the drivers' diaries."""

import random
from itertools import product
from statistics import fmean

import numba
import numpy as np
import pytest
from tasklist_service.search.fixed.costs import BARRED, rules_and_aims
from tasklist_service.search.fixed.table import FLOATS
from tasklist_service.search.runs.cooling import list_schedule

from tasklist_service.api.requests import read_problem
from tasklist_service.engine.objective import Weights
from tasklist_service.model.diary import Diary, running_sums
from tasklist_service.model.duties import OFF
from tasklist_service.model.options import SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.rules.aims import (
    breaks,
    equal_hours,
    equal_shares,
    heavy_7_days,
    lone_days,
    pay,
    steady_starts,
    steady_weeks,
    weekends,
)
from tasklist_service.rules.base import Aim
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.days_off.choice import DaysOff
from tasklist_service.search.setup.instance import prepare
from tests.tasklists.grids import WEEKLY_TARGET, defined_terms, draw_settings, random_filling
from tests.tasklists.problems import random_problem
from tests.tasklists.test_rule_kernels import SAMPLES

QUOTAS = {weeks: weeks // 2 for weeks in range(6)}


def measured(aim, diary, name):
    return next(each.value for each in aim.measures([diary]) if each.name == name)


def huber(off, curved_up_to):
    """The square, continued as a straight line."""
    return off**2 if abs(off) < curved_up_to else curved_up_to * (2 * abs(off) - curved_up_to)


def of_breaks(aim, diary, _):
    rests = (joint.rest for joint in diary.joints if joint.over_day_off and joint.rest is not None)
    lacks = ((aim.least_break_minutes - rest) / 60 for rest in rests if rest < aim.least_break_minutes)
    return sum(breaks.SHORT_COST + breaks.SQUARE_COST * h * min(h, breaks.CURVED_UP_TO) for h in lacks)


def of_hours(_, diary, filled):
    scale = equal_hours.SQUARE_SCALE * fmean(len(line) / 7 for line in filled.lines)
    off = sum(diary.paid) - WEEKLY_TARGET * len(diary) / 7
    return abs(off) + huber(off, scale) / scale


def of_shares(aim, diary, filled):
    everyone, cost = [duty for each in filled.diaries for duty in each.worked], 0
    for kind in equal_shares.SHARED_OUT:
        share = fmean(aim.kinds.has(kind, duty) for duty in everyone)
        cost += huber(sum(aim.kinds.has(kind, d) - share for d in diary.worked), equal_shares.CURVED_UP_TO)
    shortness = equal_shares.USUAL_WEEKS / fmean(len(line) / 7 for line in filled.lines)
    return equal_shares.SQUARE_COST * min(equal_shares.MOST_FACTOR, shortness**4) * cost


def of_heavy_days(aim, diary, _):
    over = (max(0, paid - aim.heavy_7_days_over_minutes) / 60 for paid in running_sums(diary.paid, 7))
    return sum(heavy_7_days.HOUR_COST * hours + heavy_7_days.SQUARE_COST * hours**2 for hours in over)


def of_lone_days(aim, diary, _):
    off, working = (measured(aim, diary, name) for name in ("lone_days_off", "lone_working_days"))
    return (lone_days.DAY_OFF_COST * off + lone_days.WORKING_DAY_COST * working) * len(diary) / 364


def of_depots(_, diary, filled):
    depot, subset = min((each.duty.depot, each.duty.subset) for each in filled.activities if each.duty)
    return sum((duty.depot != depot) + (duty.subset != subset) for duty in diary.worked)


def of_changes(_, diary, __):
    pairs = ((joint.duty, joint.following) for joint in diary.joints if joint.days_apart == 1)
    return sum(one.day_type == other.day_type and one != other for one, other in pairs)


def of_pay(aim, diary, _):
    return pay.HOUR_COST * measured(aim, diary, "extra_pay") / 60 * len(diary) / 7


def of_starts(aim, diary, _):
    changes = [joint.start_change or 0 for joint in diary.joints if joint.days_apart == 1]
    drift = sum(max(steady_starts.LATER_COST * each, -steady_starts.EARLIER_COST * each) for each in changes)
    return drift / 60 + steady_starts.JUMP_COST * sum(abs(each) > aim.start_jump_minutes for each in changes)


def of_weeks(aim, diary, _):
    off = (abs(paid - WEEKLY_TARGET) / 60 for _, paid in diary.weeks(aim.week_start))
    return sum(
        steady_weeks.SQUARE_COST * hours**2
        + steady_weeks.BEYOND_COST * max(0, hours - steady_weeks.UNNOTICED) ** 2
        for hours in off
    )


def of_weekends(_, diary, __):
    waits = running_sums(diary.weekends_off, weekends.LONG_WAIT).count(0)
    off_quota = sum(diary.weekends_off) - QUOTAS[len(diary) // 7]
    return weekends.LONG_WAIT_COST * waits + weekends.SQUARE_COST * off_quota**2


# By an aim's module, what one line costs at a weight of 1.
FORMULAS = {
    "breaks": of_breaks,
    "equal_hours": of_hours,
    "equal_shares": of_shares,
    "heavy_7_days": of_heavy_days,
    "lone_days": of_lone_days,
    "one_depot": of_depots,
    "one_duty": of_changes,
    "pay": of_pay,
    "steady_starts": of_starts,
    "steady_weeks": of_weeks,
    "weekends": of_weekends,
}


@pytest.mark.parametrize("module", defined_terms(Aim))
def test_an_aim_costs_what_its_formula_says(module):
    assert module in FORMULAS, f"rules/{module}.py needs a line in FORMULAS"
    weights, total = Weights(dict.fromkeys((Priority.HOURS, Priority.FIRM_AIM, Priority.AIM), 1)), 0
    for draw in map(random.Random, range(25)):
        filled = random_filling(draw)
        filled.weekend_quotas = QUOTAS
        aims = {} if module in ("equal_hours", "pay") else {module: draw.choice([0.5, 1, 100])}
        paid = draw_settings({"guarantee_minutes": [0, 2100], "overtime_after_minutes": [1800, 2400]}, draw)
        book = Rulebook.read({"aims": aims, "pay": paid, "week_start": draw.randint(1, 7)})
        (aim,) = (each for each in book.aims if each.name == module)
        costs = filled.line_costs(aim.shapes(filled.frame), weights, book.week_start)
        due = [aims.get(module, 1) * FORMULAS[module](aim, diary, filled) for diary in filled.diaries]
        assert costs == pytest.approx(due)
        total += sum(costs)
    assert total > 0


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
    instance = prepare(periods, book, Style.FIXED, SearchOptions(), DaysOff(crew))
    table, activities = instance.lists, instance.layout.frame.activities
    weights = Weights({Priority.RULE: BARRED, Priority.FIRM_AIM: 1, Priority.AIM: 1})
    joints = instance.objective.joint_costs(weights)._replace(change=0.0)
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
