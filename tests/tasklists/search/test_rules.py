"""Rest, the weekly cap, subsets and depots."""

import pytest

from fairrota.v1 import evaluation_pb2
from fairrota.v1 import tasklist_service_pb2 as pb
from tests.tasklists.problems import FIXED, ROTATING, days_of, duty, problem, runs, subcycle

both_styles = pytest.mark.parametrize("style", [FIXED, ROTATING])


@both_styles
def test_rest_holds_round_the_end_of_the_cycle_at_the_cost_of_equal_hours(client, style):
    duties = [
        duty("late", "7", 300, 1200),
        duty("noon", "7", 500, 600),
        duty("dawn", "1", 500, 300),
        duty("dusk", "1", 300, 1020),
    ]
    lawful = client.build_lists(problem([subcycle(2, "x.....x")], duties), style, runs())
    assert sorted((days[6], days[0]) for days in days_of(lawful).values()) == [
        ("late", "dusk"),
        ("noon", "dawn"),
    ]
    even = client.build_lists(problem([subcycle(2, "x.....x")], duties, min_rest_minutes=0), style, runs())
    assert even.summary.evaluation.crew.range_minutes == 0
    assert even.summary.status == pb.RESULT_STATUS_OPTIMAL


@both_styles
def test_duties_never_overlap_even_with_no_minimum_rest(client, style):
    duties = [
        duty("owl", "1", 500, 1380),
        duty("a", "1", 300, 600),
        duty("dawn", "2", 300, 240),
        duty("b", "2", 500, 600),
    ]
    plan = client.build_lists(problem([subcycle(2, "xx.....")], duties, min_rest_minutes=0), style, runs())
    assert sorted(days[:2] for days in days_of(plan).values()) == [["a", "dawn"], ["owl", "b"]]


def test_a_duty_too_long_to_follow_itself_is_no_fixed_entry(client):
    duties = [
        duty("split", "12345", 480, 360, 800),
        duty("a", "12345", 480, 400),
        duty("b", "12345", 480, 420),
    ]
    case = problem([subcycle(3, "xxxxx..")], duties)
    assert [each.id for each in client.describe(case)[0].unrepeatable_duties] == ["split"]
    plan = client.build_lists(case, FIXED, runs())
    assert plan.keeps_rules
    assert plan.summary.lists == 1
    assert "split" not in [entry.duty for each in plan.lists for entry in each.entries]


@both_styles
def test_a_rule_that_cannot_hold_is_reported_case_by_case(client, style):
    case = problem([subcycle(1, "xxx....")], [duty("split", "123", 480, 360, 800)])
    summary = client.build_lists(case, style, runs()).summary
    assert summary.status == pb.RESULT_STATUS_RULES_BROKEN
    cases = [(each.rule, each.driver, each.week, each.day) for each in summary.evaluation.violations]
    assert cases == [(evaluation_pb2.WORK_RULE_REST, "1", 1, day) for day in (1, 2)]
    assert "10:40" in summary.evaluation.violations[0].description


@both_styles
def test_the_weekly_cap_outranks_keeping_one_duty(client, style):
    duties = [duty("long", "1234", 600), duty("short", "1234", 300)]
    plan = client.build_lists(
        problem([subcycle(1, "xxxx... xxxx...")], duties, max_week_minutes=1800), style, runs()
    )
    assert plan.keeps_rules
    assert {tuple(week.days).count("long") for each in plan.roster.drivers for week in each.weeks} == {2}


def test_a_start_time_window_splits_the_subsets(client):
    duties = [
        duty(f"{start}", days, paid, start)
        for start, paid in ((300, 400), (800, 500))
        for days in ("1234", "6")
    ]
    case = problem([subcycle(2, "xxxx.x.")], duties, subset_window_minutes=720)
    plan = client.build_lists(case, FIXED, runs())
    found = {each.subset: {entry.duty for entry in each.entries} for each in plan.lists}
    assert found == {"0:00-12:00": {"300"}, "12:00-24:00": {"800"}}


@both_styles
def test_a_depot_with_its_own_crew_keeps_to_its_duties(client, style):
    duties = [
        duty(f"{depot}{n}", "12345", paid + 10 * n, depot=depot)
        for depot, paid in (("N", 300), ("S", 500))
        for n in (1, 2)
    ]
    case = problem([subcycle(2, "xxxxx..", "N"), subcycle(1, "xxxxx.. xxxxx..", "S")], duties)
    assert [(each.depot, each.crew_size) for each in client.describe(case)] == [("N", 2), ("S", 2)]
    plan = client.build_lists(case, style, runs())
    depots = {
        (each.subcycle, day[0])
        for each in plan.roster.drivers
        for week in each.weeks
        for day in week.days[:5]
    }
    assert depots == {(1, "N"), (2, "S")}
    assert len(days_of(plan)) == 4
    assert plan.summary.lower_bound_minutes == pytest.approx(
        plan.summary.evaluation.crew.total_deviation_minutes
    )
