"""Budgets in work repeat, and a time limit that cannot be kept is refused."""

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import BadInput
from tasklist_service.api.requests import read_problem
from tasklist_service.model.options import Order, SearchOptions, Style
from tasklist_service.search.solve import solve
from tasklist_service.workers.pool import LocalWorkers
from tests.tasklists.problems import FIXED, ROTATING, chapter, duty, problem, subcycle


@pytest.mark.slow
@pytest.mark.parametrize("style", Style)
def test_the_same_work_gives_the_same_roster_on_any_threads(style):
    def roster(threads, seed):
        order = Order(style, SearchOptions(work=1, seed=seed))
        *_, outcome = solve(*read_problem(chapter()), order, LocalWorkers(threads))
        return outcome.roster

    assert roster(1, seed=4) == roster(3, seed=4) != roster(3, seed=5)


def test_with_no_limit_the_budget_is_work_and_a_settled_problem_spends_little_of_it(client):
    case = problem(
        [subcycle(2, "xxxxx..")], [duty(name, "12345", 480, 480) for name in "ab"], aims={"aim": "AIM_HOURS"}
    )
    summary = client.build_lists(case, ROTATING).summary
    assert summary.work > 0
    assert (summary.stop_reason, summary.iterations) == (pb.STOP_REASON_NOTHING_BETTER, 1)


def test_work_and_iterations_do_not_go_together(client):
    with pytest.raises(BadInput, match=r"search\.work: cannot go with iterations"):
        client.build_lists(chapter(), FIXED, pb.SearchOptions(work=1, iterations=1))


def test_coprime_subcycles_are_refused_as_fixed_lists_and_kept_to_as_rotating_ones(client):
    subcycles = [subcycle(3, " ".join(["xxxxx.."] * weeks)) for weeks in (5, 7, 8, 9)]
    case = problem(subcycles, [duty(str(number), "12345", 400 + number, 480) for number in range(87)])
    briefly = pb.SearchOptions(time_limit={"nanos": 300_000_000})
    with pytest.raises(BadInput, match=r"time_limit.* 2520 weeks.*--style rotating.* at least \d+ seconds"):
        client.build_lists(case, FIXED, briefly)
    assert client.build_lists(case, ROTATING, briefly).keeps_rules
