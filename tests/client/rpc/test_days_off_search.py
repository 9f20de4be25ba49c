"""What `plan` and `lists` let the search do to the days off."""

import pytest

from fairrota.v1.tasklist_service_pb2 import LIST_STYLE_ROTATING, SearchOptions
from fairrota_client import ServiceError, load_plan, read_duties, read_rotation
from fairrota_client.rpc import plan_stream
from tests.outside import EXAMPLES

TOWN = EXAMPLES / "town/duties.csv"
QUICKLY = ("--style", "rotating", "--out", "out", "--work", 1)


@pytest.fixture
def answers(monkeypatch):
    """The messages of each answer to PlanRoster. A test may set `spoil` to change them on their way."""

    class Answers(list):
        spoil = staticmethod(lambda _: None)

    received, resumed = Answers(), plan_stream.resumed

    def noting(*arguments):
        received.append(resumed(*arguments))
        received.spoil(received[-1])
        return received[-1]

    monkeypatch.setattr(plan_stream, "resumed", noting)
    return received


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
def test_only_a_fresh_plan_may_move_days_off(fairrota, answers, flags, may_move, weeks):
    fairrota.write("problem.toml", "rotation.max_weeks = 10")
    fairrota.write("rules.toml", 'preset = "gb-domestic"')
    fairrota("plan", TOWN, *flags, *QUICKLY)
    assert any(each.HasField("days_off_check") for each in answers[-1]) <= may_move
    plan = load_plan(fairrota.folder / "out")
    assert max(len(each.weeks) for each in plan.problem.rotation.subcycles) <= max(8, weeks)
    assert flags or answers[-1][0].HasField("days_off_check")
    assert plan.problem.rotation == read_rotation(fairrota.folder / "out/rotation.csv")
    assert not plan.summary.HasField("rotation")
    for driver in plan.roster.drivers:
        own = {tuple(day == "off" for day in week.days) for week in driver.weeks}
        subcycle = plan.problem.rotation.subcycles[driver.subcycle - 1]
        assert own == {tuple(day == "off" for day in week.days) for week in subcycle.weeks}

    fairrota("plan", TOWN, "--replan", "out", *QUICKLY)
    fairrota("lists", "out/rotation.csv", TOWN, *QUICKLY)
    assert load_plan(fairrota.folder / "out").problem.rotation == plan.problem.rotation


def test_days_off_that_came_back_broken_fail_loudly(client, answers):
    def spoil(answer):
        for check in [each.days_off_check for each in answer if each.HasField("days_off_check")][-1:]:
            check.rotation.subcycles[-1].weeks[0].days[:] = ["day"] * 7

    answers.spoil = spoil
    briefly = SearchOptions(time_limit={"nanos": 10**8})
    with pytest.raises(ServiceError, match=r"break a rule.*Depot South: "):
        client.plan(read_duties(TOWN), style=LIST_STYLE_ROTATING, search=briefly, per_depot=True)
