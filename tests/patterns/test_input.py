"""Bad input is refused with its field, and too much of it with the limit's name."""

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_status import rpc_status

from fairrota.v1 import pattern_service_pb2 as pb
from tests.patterns.problems import example, problem, week

FLAT = [3] * 7
NIGHTS = {"shifts": ["night"]}


def refusal(call, request):
    """The field and the message."""
    with pytest.raises(grpc.RpcError) as error:
        list(call(iter(request))) if isinstance(request, list) else call(request)
    assert error.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    violations = error_details_pb2.BadRequest()
    assert any(detail.Unpack(violations) for detail in rpc_status.from_call(error.value).details)
    return violations.field_violations[0].field, error.value.details()


@pytest.mark.parametrize(
    ("rules", "field"),
    [
        (problem({}), "demand"),
        (problem([0] * 7), "demand"),
        (problem([3] * 6), "demand[0].drivers"),
        (problem([-1] * 7), "demand[0].drivers"),
        (problem(FLAT + [2] * 7, exact_cover=True), "demand[0].drivers"),
        (problem({"a": FLAT, "off": FLAT}), "demand[1].shift"),
        (problem(FLAT, None), "patterns.rule"),
        (problem(FLAT, patterns={"rule": 99}), "patterns.rule"),
        (problem(FLAT, patterns={"days_off": [7]}), "patterns.days_off"),
        (problem(FLAT, patterns={"off_ratio": float("nan")}), "patterns.off_ratio"),
        (problem(FLAT, patterns={"listed": [{"days": week("ddd")}]}), "patterns.listed[0].days"),
        (problem(FLAT, patterns={"listed": [{"days": week("xxxxx..")}]}), "patterns.listed[0].days"),
        (problem(FLAT, patterns={"values": [{"weeks": NIGHTS}]}), "patterns.values[0].weeks.shifts"),
        (problem(FLAT, max_weeks=0), "rotation.max_weeks"),
        (problem(FLAT, max_weekend_gap=3), "rotation.max_weekend_gap"),
        (problem(FLAT, mandatory=[{}]), "rotation.mandatory[0].templates"),
        (problem(FLAT, mandatory=[NIGHTS]), "rotation.mandatory[0].shifts"),
        (problem(FLAT, sequence={"work_days": {"min": 5, "max": 4}}), "sequence.work_days.max"),
        (problem(FLAT, sequence={"shift_days": [{"shift": "night"}]}), "sequence.shift_days[0].shift"),
        (problem(FLAT, sequence={"forbidden": [{"days": ["d"]}]}), "sequence.forbidden[0].days"),
    ],
)
def test_a_bad_problem(stub, rules, field):
    assert refusal(stub.AnalyzeProblem, pb.AnalyzeProblemRequest(problem=rules))[0] == f"problem.{field}"


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"strategy": 3}, "strategy"),
        ({"strategy": 1, "order": pb.CANDIDATE_ORDER_BALANCED}, "order"),
        ({"strategy": 1, "grouping": {"criterion": 1}}, "grouping"),
        ({"grouping": {"weeks": 6}}, "grouping.weeks"),
        ({"grouping": {"criterion": pb.GROUPING_CRITERION_GIVEN_LENGTH, "weeks": 9}}, "grouping.weeks"),
        ({"grouping": {"criterion": pb.GROUPING_CRITERION_PROPORTION}}, "grouping.proportion"),
        ({"time_limit": {"seconds": -1}}, "time_limit"),
    ],
)
def test_bad_options(stub, options, field):
    request = pb.ListRotationsRequest(problem=example("one-shift"), options=options)
    assert refusal(stub.ListRotations, request)[0] == f"options.{field}"


MANY_SHIFTS = {f"s{n}": FLAT for n in range(32)}
LONG_RUNS = {"work_days": {"max": 60}, "shift_days": [{"shift": s, "days": {"max": 30}} for s in MANY_SHIFTS]}


@pytest.mark.parametrize(
    ("rules", "limit"),
    [
        (problem([2**31 - 1] * 7), "max_demand"),
        (problem(FLAT * 53), "max_demand_weeks"),
        (problem({**MANY_SHIFTS, "more": FLAT}), "max_shifts"),
        (problem({"x" * 201: FLAT}), "max_name_length"),
        (problem(FLAT, drivers=10**9), "max_drivers"),
        (problem([1000] * 7, patterns={"off_ratio": 0.999}), "max_drivers"),
        (problem(FLAT, max_weeks=521), "max_cycle_weeks"),
        (problem(FLAT, sequence={"work_days": {"max": 10**6}}), "max_block_length"),
        (problem(MANY_SHIFTS, "alternate-weekends", patterns={"days_off": [3]}), "max_patterns"),
        (problem(MANY_SHIFTS, "any", LONG_RUNS), "max_network_arcs"),
    ],
)
def test_limits(stub, rules, limit):
    assert f"limit {limit} =" in refusal(stub.ListRotations, pb.ListRotationsRequest(problem=rules))[1]


def test_messages_out_of_turn(stub):
    start = pb.StreamRotationsRequest(start={"problem": problem(FLAT)})
    assert refusal(stub.StreamRotations, [pb.StreamRotationsRequest(next={})])[0] == "start"
    assert refusal(stub.StreamRotations, [start, start])[0] == "next"
    assert (
        refusal(stub.StreamRotations, [start, pb.StreamRotationsRequest(next={"count": -1})])[0]
        == "next.count"
    )


def test_a_bad_rotation(stub):
    rotation = {"subcycles": [{"drivers_per_week": 1, "weeks": [{"days": week("dd")}]}]}
    request = pb.CheckRotationRequest(problem=problem(FLAT), rotation=rotation)
    assert refusal(stub.CheckRotation, request)[0] == "rotation.subcycles[0].weeks[0].days"
