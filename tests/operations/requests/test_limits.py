"""The services' size limits, from outside: past one the refusal names it, and real sizes are far inside."""

import re

import pytest
from google.protobuf.message_factory import GetMessageClass
from google.rpc.error_details_pb2 import BadRequest
from grpc import StatusCode

from pattern_service.limits import LIMITS as PATTERN_LIMITS
from tasklist_service.limits import LIMITS as LIST_LIMITS
from tests.operations.probes import detail, failure
from tests.operations.samples import METHODS, WEEKS, list_problem, pattern_problem, start
from tests.outside import ROOT

WEEK = {"days": WEEKS[0]}
DAY = {"shift": "day", "drivers": [1] * 7}


def cycles(*lengths, drivers=1):
    return {"subcycles": [{"drivers_per_week": drivers, "weeks": [WEEK] * weeks} for weeks in lengths]}


def problem(**fields):
    return {"problem": {"demand": [DAY], "patterns": {"rule": "PATTERN_RULE_TWO_DAYS_OFF"}} | fields}


def crew(rotation):
    return {"problem": {"rotation": rotation, "duties": [{"id": "1", "days": [3], "paid_minutes": 60}]}}


def duties(count, differing="id"):
    return [{"id": str(n), "days": [3], differing: str(n)} for n in range(count)]


def proportion(parts):
    kinds = [{"weeks": {"shifts": ["day"]}, "parts": parts}] * 2
    return {"grouping": {"criterion": "GROUPING_CRITERION_PROPORTION", "proportion": kinds}}


# Each limit's name, and the fields of a request that has `n` of what it limits.
TOO_MUCH = {
    "ListRotations": {
        "max_demand": lambda n: problem(demand=[{"shift": "day", "drivers": [n] * 7}]),
        "max_demand_weeks": lambda n: problem(demand=[{"shift": "day", "drivers": [1] * 7 * n}]),
        "max_drivers": lambda n: problem(rotation={"drivers": n}),
        "max_shifts": lambda n: problem(demand=[DAY] * n),
        "max_patterns": lambda n: problem(patterns={"listed": [WEEK] * n}),
        "max_pattern_weeks": lambda n: problem(patterns={"listed": [{"days": WEEKS[0] * n}]}),
        "max_pattern_value": lambda n: problem(patterns={"listed": [WEEK | {"value": n}]}),
        "max_week_sets": lambda n: problem(rotation={"mandatory": [{}] * n}),
        "max_templates": lambda n: problem(rotation={"mandatory": [{"templates": [WEEK] * n}]}),
        "max_proportion_parts": lambda n: problem() | {"options": proportion(n)},
        "max_forbidden_sequences": lambda n: problem(sequence={"forbidden": [WEEK] * n}),
        "max_block_length": lambda n: problem(sequence={"work_days": {"max": n}}),
        "max_cycle_weeks": lambda n: problem(rotation={"max_weeks": n}),
        "max_subcycles": lambda n: problem(rotation={"max_subcycles": n}),
        "max_horizon_weeks": lambda n: problem(rotation={"max_horizon_weeks": n}),
        "max_name_length": lambda n: problem(demand=[DAY | {"shift": "x" * n}]),
        "max_token_length": lambda n: problem() | {"page_token": "A" * n},
        "max_search_seconds": lambda n: problem() | {"options": {"time_limit": {"seconds": n}}},
    },
    "CheckRotation": {
        "max_rotation_weeks": lambda n: problem() | {"rotation": cycles(*[100] * (n // 100 + 1))},
        "max_checked_subcycles": lambda n: problem() | {"rotation": cycles(*[1] * n)},
    },
    "FindRotations": {
        "max_posed_problems": lambda n: {"crews": [{"problems": [{}]}, {"problems": [{}] * (n - 1)}]},
        "max_name_length": lambda n: {"crews": [{"depot": "x" * n, "problems": [{}]}]},
        "max_shifts": lambda n: {"crews": [{"problems": [problem(demand=[DAY] * n)["problem"]]}]},
    },
    "PlanRoster": {
        "max_duties": lambda n: {"duties": [{}] * n},
        "max_drivers": lambda n: {"duties": duties(1), "drivers": n},
        "max_work": lambda n: {"duties": duties(1), "search": {"work": n}},
        "max_checkpoint_bytes": lambda n: {"duties": duties(1), "checkpoint": bytes(n)},
        "max_cycle_weeks": lambda n: {
            "duties": duties(1),
            "rotations_found": {"question": 1, "crews": [{"rotation": cycles(n)}]},
        },
    },
    "DeriveDemand": {
        "max_duties": lambda n: {"duties": [{}] * n},
        "max_drivers": lambda n: {"duties": duties(1), "least_drivers": {"": n}},
        "max_shifts": lambda n: {"duties": duties(n, "shift")},
        "max_subcycles": lambda n: {"duties": duties(n, "depot"), "per_depot": True},
        "max_days_off_bytes": lambda n: {
            "duties": duties(100, "depot"),
            "per_depot": True,
            "days_off_rules": {"sequence": {"forbidden": [{"days": ["x" * (n // 100)]}]}},
        },
    },
    "BuildTaskLists": {
        "max_duties": lambda n: {"problem": {"rotation": cycles(1), "duties": [{}] * n}},
        "max_drivers": lambda n: crew(cycles(1, drivers=n)),
        "max_subcycles": lambda n: crew(cycles(*[1] * n)),
        "max_cycle_weeks": lambda n: crew(cycles(n)),
        "max_rotation_weeks": lambda n: crew(cycles(*[100] * (n // 100 + 1))),
        "max_horizon_weeks": lambda _: crew(cycles(97, 101, 103)),
        "max_driver_weeks": lambda _: crew(cycles(97, 101, drivers=500)),
        "max_shifts": lambda n: crew(
            {"subcycles": [{"drivers_per_week": 1, "weeks": [{"days": [f"S{k}"] * 7} for k in range(n)]}]}
        ),
        "max_name_length": lambda n: {
            "problem": {"rotation": cycles(1), "duties": [{"id": "x" * n, "days": [3]}]}
        },
        "max_search_seconds": lambda n: crew(cycles(1)) | {"search": {"time_limit": {"seconds": n}}},
        "max_iterations": lambda n: crew(cycles(1)) | {"search": {"iterations": n}},
        "max_work": lambda n: crew(cycles(1)) | {"search": {"work": n}},
        "max_checkpoint_bytes": lambda n: crew(cycles(1)) | {"checkpoint": bytes(n)},
    },
}


@pytest.mark.parametrize(("rpc", "limit"), [(rpc, limit) for rpc in TOO_MUCH for limit in TOO_MUCH[rpc]])
def test_past_a_limit_the_refusal_names_it(rpc, limit, pattern_server, tasklist_server):
    server, limits = (
        (tasklist_server, LIST_LIMITS)
        if rpc in ("BuildTaskLists", "DeriveDemand", "PlanRoster")
        else (pattern_server, PATTERN_LIMITS)
    )
    request = GetMessageClass(METHODS[rpc].input_type)(**TOO_MUCH[rpc][limit](limits[limit] + 1))
    error = failure(list, start(server.channel, rpc, [request]))
    assert (error.code(), detail(error).reason) == (StatusCode.INVALID_ARGUMENT, "LIMIT_EXCEEDED")
    assert detail(error).metadata["limit"] == limit
    assert f"{limit} = {limits[limit]}" in detail(error, BadRequest).field_violations[0].description


def test_ten_times_brooklyn_is_within_the_limits(pattern_server, tasklist_server):
    request = GetMessageClass(METHODS["ListRotations"].input_type)(
        problem=pattern_problem([20_430] * 5 + [15_160, 12_250]), page_size=1
    )
    (page,) = start(pattern_server.channel, "ListRotations", [request])
    (candidate,) = page.candidates
    assert candidate.figures.drivers == 25_912  # 129,560 duties a week at five each

    crews = list_problem(drivers_per_week=4_086)  # 20,430 duties on each day
    request = GetMessageClass(METHODS["DescribeProblem"].input_type)(problem=crews)
    (description,) = start(tasklist_server.channel, "DescribeProblem", [request])
    assert description.crews[0].crew_size == 28_602


def test_the_manual_states_every_limit_as_it_is():
    rows = re.findall(
        r"^\| `(max_\w+)` \| ([\d,]*) *\| ([\d,]*) *\|", (ROOT / "docs/api.md").read_text(), re.M
    )
    for column, limits in ((1, PATTERN_LIMITS), (2, LIST_LIMITS)):
        assert {row[0]: int(row[column].replace(",", "")) for row in rows if row[column]} == limits
