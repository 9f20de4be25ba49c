"""What `plan` and `lists` let the search do to the days off, seen through a client that notes its calls."""

from dataclasses import replace

import pytest

from fairrota.v1.tasklist_service_pb2 import LIST_STYLE_ROTATING, SearchOptions
from fairrota_client import ServiceError, load_plan, read_duties, read_rotation
from fairrota_client import client as client_module
from tests.outside import EXAMPLES

TOWN = EXAMPLES / "town/duties.csv"
QUICKLY = ("--style", "rotating", "--out", "out", "--time-limit", 0.3)


@pytest.fixture
def requests(monkeypatch):
    sent, search = [], client_module.search_lists

    def noting(endpoint, request, *rest):
        sent.append(request)
        return search(endpoint, request, *rest)

    monkeypatch.setattr(client_module, "search_lists", noting)
    return sent


@pytest.mark.parametrize(
    ("flags", "may_move", "weeks"),
    [
        ((), True, 8),
        (("--per-depot", "--list-weeks", 4), True, 4),
        (("--problem", "problem.toml"), True, 10),
        (("--aim", "hours"), False, 8),
        (("--aim", "hours", "--rules", "rules.toml"), True, 8),
    ],
)
def test_only_a_fresh_plan_may_move_days_off(fairrota, requests, flags, may_move, weeks):
    fairrota.write("problem.toml", "rotation.max_weeks = 10")
    fairrota.write("rules.toml", 'preset = "gb-domestic"')
    fairrota("plan", TOWN, *flags, *QUICKLY)
    assert (requests[0].HasField("days_off_rules"), requests[0].max_list_weeks) == (may_move, weeks)
    plan = load_plan(fairrota.folder / "out")
    assert plan.problem.rotation == read_rotation(fairrota.folder / "out/rotation.csv")
    assert not plan.summary.HasField("rotation")
    for driver in plan.roster.drivers:
        own = {tuple(day == "off" for day in week.days) for week in driver.weeks}
        subcycle = plan.problem.rotation.subcycles[driver.subcycle - 1]
        assert own == {tuple(day == "off" for day in week.days) for week in subcycle.weeks}

    requests.clear()
    fairrota("plan", TOWN, "--replan", "out", *QUICKLY)
    fairrota("lists", "out/rotation.csv", TOWN, *QUICKLY)
    assert [(each.HasField("days_off_rules"), each.max_list_weeks) for each in requests] == [(False, 8)] * 2
    assert load_plan(fairrota.folder / "out").problem.rotation == plan.problem.rotation


def test_days_off_that_came_back_broken_fail_loudly(client, monkeypatch):
    search = client_module.search_lists

    def spoiling(*arguments):
        plan = search(*arguments)
        problem = type(plan.problem).FromString(plan.problem.SerializeToString())
        problem.rotation.subcycles[-1].weeks[0].days[:] = ["day"] * 7
        return replace(plan, problem=problem)

    monkeypatch.setattr(client_module, "search_lists", spoiling)
    briefly = SearchOptions(time_limit={"nanos": 10**8})
    with pytest.raises(ServiceError, match=r"break a rule.*Depot South: "):
        client.plan(read_duties(TOWN), style=LIST_STYLE_ROTATING, search=briefly, per_depot=True)
