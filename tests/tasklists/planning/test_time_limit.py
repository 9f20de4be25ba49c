"""A time limit is for all of a plan's searches. Each is said to take its whole share: none is timed."""

from dataclasses import replace

import pytest

from tasklist_service.model.options import SearchOptions
from tasklist_service.planning import searches
from tasklist_service.search.result.outcome import Outcome
from tasklist_service.search.solve import solve
from tests.tasklists.planning.test_planner import StandIn, daily, request, run

pytestmark = pytest.mark.slow


@pytest.fixture
def seconds(monkeypatch):
    """What each search took. It is really one counted run."""
    taken = []

    def using_its_share(problem, book, order, *more, share):
        *_, outcome = solve(problem, book, replace(order, search=SearchOptions(iterations=1)), *more)
        assert isinstance(outcome, Outcome)
        is_broken = outcome.evaluation.violation_count
        taken.append(min(share.seconds, share.while_broken) if is_broken else share.seconds)
        yield replace(outcome, search=replace(outcome.search, elapsed=taken[-1]))

    monkeypatch.setattr(searches, "solve", using_its_share)
    return taken


def plan_within(limit, duties, rules=None):
    asked = replace(request(duties, rules), days_off_only=False, search=SearchOptions(time_limit=limit))
    *_, result = run(asked, StandIn())
    return result


def test_a_crew_that_keeps_the_rules_has_all_the_time(seconds):
    plan_within(60, daily(3))
    assert seconds == [60]


def test_larger_crews_are_tried_within_the_limit(seconds):
    result = plan_within(60, daily(3, span=900))
    assert not result.outcome.evaluation.violation_count
    assert len(seconds) > 2
    assert sum(seconds) == pytest.approx(60)


def test_a_plan_says_when_the_limit_left_no_time_for_larger_crews(seconds):
    result = plan_within(0.7, daily(3, span=900))
    assert result.outcome.evaluation.violation_count
    assert sum(seconds) <= 0.7
    assert result.notices[0].endswith("The time limit ended the search for the crew's size.")


def test_time_that_was_saved_for_larger_crews_is_used_where_they_cannot_help(seconds):
    result = plan_within(60, daily(3), {"max_week_minutes": 400})
    assert result.outcome.evaluation.violation_count
    assert seconds == pytest.approx([24, 36])
