"""The chapter's worked example, figure by figure."""

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from tests.tasklists.problems import FIXED, ROTATING, chapter, runs


@pytest.fixture(scope="module")
def description(client):
    (description,) = client.describe(chapter())
    return description


def test_horizon_and_target(description):
    assert (description.crew_size, description.horizon_weeks) == (33, 42)
    assert description.target_minutes / 60 == pytest.approx(1545.26, abs=0.005)


def test_periods_of_each_type(description):
    found = [
        (each.name, each.duties, each.periods, list(each.periods_worked), each.max_lists_per_duty)
        for each in description.period_types
    ]
    assert found == [
        ("mon-thu", 25, 168, [133, 126], 1),
        ("friday", 25, 42, [35, 30], 1),
        ("saturday", 21, 42, [21, 30], 2),
        ("sunday", 18, 42, [21, 24], 2),
    ]


def test_only_odd_and_even_weeks_of_the_first_subcycle_share_weekends(description):
    found = {
        (each.period_type, each.first.subcycle, each.first.week, each.second.subcycle, each.second.week)
        for each in description.compatibilities
    }
    pairs = [(one, other) for one in range(1, 7) for other in range(one + 1, 7, 2)]
    assert found == {(day, 1, one, 1, other) for day in ("saturday", "sunday") for one, other in pairs}


def test_order_lists_and_borrowing_of_the_subsets(description):
    assert [(each.name, each.max_lists, list(each.borrows)) for each in description.subsets] == [
        ("F", 10, []),
        ("FL", 9, []),
        ("TB", 2, ["sunday"]),
        ("SG", 2, ["saturday", "sunday"]),
        ("SE", 2, ["saturday", "sunday"]),
    ]


def plain(client, iterations, **more):
    return client.build_lists(chapter(), FIXED, runs(iterations, method=pb.SEARCH_METHOD_PLAIN_GRASP, **more))


def test_plain_grasp_beats_the_published_lists(client):
    plan = plain(client, 20)
    assert plan.keeps_rules
    assert plan.summary.lists == 25
    assert plan.summary.evaluation.lists.total_deviation_minutes < 445 * 60
    sizes = [(each.subset, each.evenness.drivers) for each in plan.summary.evaluation.subsets]
    assert sizes == [("F", 10), ("FL", 9), ("TB", 2), ("SG", 2), ("SE", 2)]


def test_each_comparison_keeps_what_it_is_named_for(client):
    def best(iterations, seed, comparison=pb.COMPARISON_TOTAL_DEVIATION):
        figures = plain(client, iterations, seed=seed, comparison=comparison).summary.evaluation.lists
        return figures.total_deviation_minutes, figures.range_minutes

    differ = False
    for seed in (1, 2):
        first, by_total = best(1, seed), best(4, seed)
        by_range, by_both = best(4, seed, pb.COMPARISON_RANGE), best(4, seed, pb.COMPARISON_BOTH)
        assert by_total[0] <= by_both[0] <= first[0]
        assert by_range[1] <= by_both[1] <= first[1]
        differ |= by_total != by_range
    assert differ


def test_tuned_search_floats_and_borrows_only_where_it_must(client):
    plan = client.build_lists(chapter(), FIXED, runs(8))
    entries = [entry for each in plan.lists for entry in each.entries]
    assert (plan.summary.lists, plan.summary.floating_entries) == (25, 1)
    assert sum(entry.borrowed for entry in entries) <= 10
    assert plan.summary.lower_bound_minutes < plan.summary.evaluation.crew.total_deviation_minutes < 420 * 60
    assert plan.summary.status == pb.RESULT_STATUS_FEASIBLE
    assert "--style rotating" in plan.summary.notices[0]


def test_lists_out_of_reach_are_named_with_their_duty(client):
    plan = client.build_lists(chapter(), FIXED, runs())
    deviation = {each.name: each.deviation_minutes for each in plan.lists}
    assert any("main duty 18 of 7:53" in each.reason for each in plan.summary.off_target)
    for each in plan.summary.off_target:
        assert deviation[each.list] / each.closest_deviation_minutes > 1 - 1e-9


def test_rotating_lists_even_out_the_hours(client):
    figures = client.build_lists(chapter(), ROTATING, runs()).summary.evaluation
    assert figures.violation_count == 0
    assert figures.crew.range_minutes <= 0.0005 * figures.target_minutes
