"""What the kernels charge for each aim, against a plain formula on the drivers' diaries."""

import random
from statistics import fmean

import pytest

from tasklist_service.engine.objective import Weights
from tasklist_service.model.diary import running_sums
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
from tests.tasklists.grids import WEEKLY_TARGET, defined_terms, draw_settings, random_filling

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
