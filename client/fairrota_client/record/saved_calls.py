"""A call of PlanRoster that a program in any language has saved: its request and answer, in protobuf JSON."""

import json
from collections.abc import Iterator
from typing import Any

from fairrota.v1.tasklist_service_pb2 import PlanRosterRequest, PlanRosterResponse
from fairrota_client.errors import BadInput, NoAnswer
from fairrota_client.model.plan import Plan
from fairrota_client.record.json_files import parse_json
from fairrota_client.tables.formats.text import StrPath, decode, read_bytes

_FORM = '{"request": {...}, "answer": [{...}, ...]}'


def read_saved_call(path: StrPath) -> Plan:
    """Read the plan, and check its parts against each other. Only a service can check its rules."""
    content = _read_form(path)
    request = parse_json(content["request"], PlanRosterRequest(), f"{path}: request")
    answer = [
        parse_json(message, PlanRosterResponse(), f"{path}: message {number} of the answer")
        for number, message in enumerate(content["answer"], 1)
    ]
    if answer and answer[-1].HasField("no_plan"):
        raise NoAnswer(f"{path}: holds no plan: {answer[-1].no_plan.description}")
    if not (answer and answer[-1].summary.HasField("rotation")):
        raise BadInput(
            f"{path}: is incomplete: the answer does not end with a summary and its rotation. "
            "Save the messages of the last call of PlanRoster"
        )
    plan = Plan.from_call(request, answer)
    if fault := next(_faults(plan, is_replan=request.HasField("replan")), None):
        raise BadInput(f"{path}: is incomplete or damaged: {fault}")
    return plan


def _read_form(path: StrPath) -> dict[str, Any]:
    try:
        content = json.loads(decode(read_bytes(path), path))
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path}: is not whole JSON: {error}") from None
    if not (
        isinstance(content, dict)
        and isinstance(content.get("request"), dict)
        and isinstance(content.get("answer"), list)
        and all(isinstance(message, dict) for message in content["answer"])
    ):
        raise BadInput(f"{path}: is not a saved call of PlanRoster, whose form is {_FORM}")
    return content


def _faults(plan: Plan, *, is_replan: bool) -> Iterator[str]:
    subcycles, evaluation = plan.problem.rotation.subcycles, plan.summary.evaluation
    if not plan.problem.duties:
        yield "the request has no duties"
    if not (subcycles and all(each.weeks and each.drivers_per_week > 0 for each in subcycles)):
        yield "the rotation lacks a subcycle, or a subcycle its weeks or drivers"
    if any(len(week.days) != 7 for each in subcycles for week in each.weeks):
        yield "a week of the rotation has not seven days"
    crew = sum(each.drivers_per_week * len(each.weeks) for each in subcycles)
    if is_replan:  # its crew may have grown or shrunk on the same rotation
        crew = len(plan.roster.drivers)
    names = {
        "the roster chunks": [each.driver for each in plan.roster.drivers],
        "the lists": [each.driver for task_list in plan.lists for each in task_list.drivers],
        "the summary's figures": [each.driver for each in evaluation.drivers],
    }
    for part, drivers in names.items():
        if len(drivers) != crew:
            yield f"{part} have {len(drivers)} drivers, and the rotation has {crew}"
        if strangers := set(drivers).symmetric_difference(names["the roster chunks"]):
            yield f"{part} and the roster chunks differ in driver {min(strangers)!r}"
    yield from _faults_of_lists(plan)


def _faults_of_lists(plan: Plan) -> Iterator[str]:
    cells = {"off", "reserve", *(duty.id for duty in plan.problem.duties)}
    for each in plan.lists:
        if not (each.drivers and 1 <= each.subcycle <= len(plan.problem.rotation.subcycles)):
            yield f"list {each.name!r} lacks its drivers or its subcycle"
        if any(len(week.days) != 7 for week in each.weeks):
            yield f"a week of list {each.name!r} has not seven days"
        named = {entry.duty for entry in each.entries if entry.duty}.union(
            *(week.days for week in each.weeks)
        )
        if unknown := named - cells:
            yield f"list {each.name!r} has duty {min(unknown)!r}, which the request lacks"
