"""What must hold of every result, checked from the messages alone on seeded random problems."""

import math
from collections import Counter

import pytest

from fairrota.v1 import roster_pb2
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client
from tests.servers import Server
from tests.tasklists.problems import FIXED, ROTATING, days_of, random_problem, runs

WAYS = {
    "fixed": (FIXED, pb.SEARCH_METHOD_TUNED),
    "rotating": (ROTATING, pb.SEARCH_METHOD_TUNED),
    "plain": (FIXED, pb.SEARCH_METHOD_PLAIN_GRASP),
}


@pytest.fixture(scope="module", params=[(way, seed) for way in WAYS for seed in range(16)], ids=str)
def plan(request, client):
    way, seed = request.param
    return client.build_lists(random_problem(seed), WAYS[way][0], runs(1, method=WAYS[way][1], seed=seed))


def horizon(plan):
    return math.lcm(*(len(each.weeks) for each in plan.problem.rotation.subcycles))


def duties_by_key(plan):
    return {(duty.id, day - 1): duty for duty in plan.problem.duties for day in duty.days}


def test_every_duty_is_worked_once_on_each_of_its_dates(plan):
    for date in range(7 * horizon(plan)):
        worked = [days[date % len(days)] for days in days_of(plan).values()]
        due = [duty.id for duty in plan.problem.duties if date % 7 + 1 in duty.days]
        assert sorted(cell for cell in worked if cell not in ("off", "reserve")) == sorted(due)


def test_drivers_fill_the_rotation_and_keep_to_its_days_and_shifts(plan):
    subcycles, days, duties = plan.problem.rotation.subcycles, days_of(plan), duties_by_key(plan)
    seats = Counter((each.subcycle, driver.start_week) for each in plan.lists for driver in each.drivers)
    assert seats == {
        (number, week + 1): each.drivers_per_week
        for number, each in enumerate(subcycles, 1)
        for week in range(len(each.weeks))
    }
    for each in plan.lists:
        shifts = [day for week in subcycles[each.subcycle - 1].weeks for day in week.days]
        for driver in each.drivers:
            for date, cell in enumerate(days[driver.driver]):
                shift = shifts[(date + 7 * (driver.start_week - 1)) % len(shifts)]
                assert (cell == "off") == (shift == "off")
                assert cell in ("off", "reserve") or duties[cell, date % 7].shift == shift


def test_every_broken_rule_is_reported_and_no_other(plan):
    duties, rules, broken = duties_by_key(plan), plan.problem.rules, 0
    for days in days_of(plan).values():
        work = [duties.get((cell, date % 7)) for date, cell in enumerate(days)]
        pairs = [(a, b) for a, b in zip(work, work[1:] + work[:1], strict=True) if a and b]
        broken += sum(1440 + b.start_minute - a.end_minute < rules.min_rest_minutes for a, b in pairs)
        weeks = [
            sum(duty.paid_minutes for duty in work[at : at + 7] if duty) for at in range(0, len(work), 7)
        ]
        broken += sum(0 < rules.max_week_minutes < paid for paid in weeks)
    assert len(plan.summary.evaluation.violations) == broken
    assert (plan.summary.status == pb.RESULT_STATUS_RULES_BROKEN) == (broken > 0)


def test_lists_tell_the_truth_about_the_roster(plan, client):
    days, duties = days_of(plan), duties_by_key(plan)
    types = {each.name: each for each in client.describe(plan.problem)[0].period_types}
    holders = Counter((entry.period_type, entry.duty) for each in plan.lists for entry in each.entries)
    for each in plan.lists:
        for driver in each.drivers:
            work = [duties.get((cell, date % 7)) for date, cell in enumerate(days[driver.driver])]
            assert sum(duty.paid_minutes for duty in work if duty) * 7 * horizon(
                plan
            ) == each.paid_minutes * len(work)
        for entry in each.entries:
            assert entry.floating or each.kind == roster_pb2.DRIVER_KIND_FIXED
            if not entry.floating:
                kind = types[entry.period_type]
                on_type = (duty for date, duty in enumerate(work) if duty and date % 7 + 1 in kind.days)
                assert {duty.id for duty in on_type if duty.shift == kind.shift} == {entry.duty}
                assert len(entry.shared_with) == holders[entry.period_type, entry.duty] - 1


def test_the_bound_is_below_the_result(plan):
    if plan.keeps_rules:
        assert plan.summary.lower_bound_minutes <= plan.summary.evaluation.crew.total_deviation_minutes + 1e-6
    else:
        assert plan.summary.notices


@pytest.mark.parametrize("way", WAYS)
def test_the_seed_and_iterations_decide_the_roster_on_any_number_of_threads(way, client, three_threads):
    style, method = WAYS[way]
    here, there, other = (
        caller.build_lists(random_problem(3), style, runs(7, method=method, seed=seed))
        for caller, seed in ((client, 5), (three_threads, 5), (client, 6))
    )
    assert here.summary.stop_reason == pb.STOP_REASON_ITERATIONS
    assert here.summary.iterations == 7
    assert here.roster == there.roster != other.roster


@pytest.fixture(scope="module")
def three_threads():
    with Server("tasklist_service", "--threads", 3) as server, Client(None, server.address) as client:
        yield client
