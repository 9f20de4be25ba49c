"""DeriveDemand, and how it spreads spare days."""

import random

import grpc
import pytest

from fairrota.v1.demand_pb2 import DeriveDemandRequest
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from tasklist_service.planning.demand.spares import WorkingWeek, spread_spare_days

TWO_DAYS_OFF = {"patterns": {"rule": "PATTERN_RULE_TWO_DAYS_OFF"}}


@pytest.fixture
def derive(tasklist_server):
    stub = TaskListServiceStub(tasklist_server.channel)
    return lambda **fields: stub.DeriveDemand(DeriveDemandRequest(**fields))


def duties(count, shift="", depot="", start=480, paid=480):
    times = {"start_minute": start, "end_minute": start + paid, "paid_minutes": paid}
    return [
        {"id": f"{depot}{shift}{n}", "days": range(1, 8), "shift": shift, "depot": depot, **times}
        for n in range(count)
    ]


def rows(demand):
    return {row.shift: list(row.drivers) for row in demand}


def test_where_the_days_off_decide_there_is_one_problem_with_an_open_crew(derive):
    answer = derive(duties=duties(4))
    ((posed,),) = (crew.problems for crew in answer.crews)
    assert (rows(posed.problem.demand), posed.reason) == ({"day": [4] * 7}, "")
    assert not posed.problem.rotation.HasField("drivers")
    assert posed.problem == answer.days_off_rules


def test_a_shift_change_is_forbidden_at_the_depots_where_rest_rules_it_out(derive):
    early = duties(2, "early", "Hill", 300) + duties(2, "early", "Vale", 480)
    late = duties(2, "late", "Hill", 900) + duties(2, "late", "Vale", 720)
    answer = derive(duties=early + late, per_depot=True)
    forbidden = {
        crew.depot: [each.days for each in crew.problems[0].problem.sequence.forbidden]
        for crew in answer.crews
    }
    assert forbidden == {"Hill": [["late", "early"]], "Vale": []}
    assert not answer.days_off_rules.sequence.forbidden


def test_further_drivers_go_to_the_shift_whose_hours_need_them(derive):
    table = duties(5, "long", paid=720) + duties(5, "short", paid=420)
    (crew,) = derive(duties=table, rules={"max_week_minutes": 2160}, least_drivers={"": 19}).crews
    problem = crew.problems[0].problem
    assert problem.rotation.drivers == 19
    assert {shift: sum(row) for shift, row in rows(problem.demand).items()} == {
        "long": 5 * 12,
        "short": 5 * 7,
    }


def test_a_given_crew_stays_and_is_told_that_it_is_too_small(derive):
    given = TWO_DAYS_OFF | {"rotation": {"drivers": 6}}
    (crew,) = derive(duties=duties(4), rules={"max_week_minutes": 1920}, days_off_rules=given).crews
    assert {posed.problem.rotation.drivers for posed in crew.problems} == {6}
    assert "No fewer than 7 drivers" in crew.problems[0].reason
    assert not crew.eased_by_drivers


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"duties": duties(1, "early") + duties(1)}, "duties[1].shift"),
        ({"per_depot": True}, "duties[0].depot"),
        (
            {"per_depot": True, "days_off_rules": {"rotation": {"drivers": 3}}},
            "days_off_rules.rotation.drivers",
        ),
        ({"least_drivers": {"Hill": 3}}, "least_drivers"),
        ({"least_drivers": {"": 3}, "days_off_rules": {"rotation": {"exact_cover": True}}}, "least_drivers"),
        ({"rotation": {}, "per_depot": True}, "rotation"),
        (
            {"rules": {"max_days_in_a_row": 3}, "days_off_rules": {"sequence": {"work_days": {"min": 4}}}},
            "rules.max_days_in_a_row",
        ),
    ],
)
def test_bad_input_names_its_field(derive, fields, field):
    with pytest.raises(grpc.RpcError) as caught:
        derive(**{"duties": duties(2)} | fields)
    assert caught.value.code() is grpc.StatusCode.INVALID_ARGUMENT
    assert caught.value.details().startswith(f"{field}: ")


@pytest.mark.parametrize("seed", range(40))
def test_spread_days_cover_the_duties_and_fit_the_crew(seed):
    draw = random.Random(seed)
    demand = {
        f"shift {n}": [draw.randint(20, 30) for _ in range(5)] + [draw.choice([0, 9, 15]) for _ in range(2)]
        for n in range(draw.randint(1, 3))
    }
    week = WorkingWeek(5, 5, mixes_shifts=draw.random() < 0.5, weekends_off=1 / 8)
    drivers = week.least_drivers(demand) + draw.randint(0, 40)
    spread = spread_spare_days(demand, drivers, week, {})
    assert week.least_drivers(spread) == drivers
    assert sum(map(sum, spread.values())) == 5 * drivers
    for shift, row in demand.items():
        assert all(had <= has and bool(had) == bool(has) for had, has in zip(row, spread[shift], strict=True))
