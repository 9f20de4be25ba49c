"""`fairrota report`, on a call of PlanRoster that another program has saved."""

import json
import random
from copy import deepcopy

import pytest
from google.protobuf.json_format import MessageToDict
from typer.testing import CliRunner

from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from fairrota.v1.tasklist_service_pb2 import PlanRosterRequest
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client import load_plan, read_duties
from fairrota_client.cli import app
from tests.operations.mutations import CASES, FIRST, change
from tests.operations.plan_samples import going_on
from tests.operations.samples import roster_of
from tests.outside import EXAMPLES


@pytest.fixture(scope="module", params=["LIST_STYLE_FIXED", "LIST_STYLE_ROTATING"])
def call(request, pattern_server, tasklist_server):
    """The last request of a plan, and every message that it was sent. Its duties name no day type."""
    duties = read_duties(EXAMPLES / "town/duties.csv")
    for duty in duties:
        duty.ClearField("day_type")
    per_depot = request.param == "LIST_STYLE_ROTATING"
    asked = PlanRosterRequest(duties=duties, style=request.param, search={"work": 1}, per_depot=per_depot)
    plan_roster = TaskListServiceStub(tasklist_server.channel).PlanRoster
    while (answer := list(plan_roster(asked)))[-1].HasField("rotations_wanted"):
        *_, last = PatternServiceStub(pattern_server.channel).FindRotations(answer[-1].rotations_wanted)
        asked = going_on(asked, answer)
        asked.rotations_found.CopyFrom(last.found)
    return asked, answer


def as_saved(request, answer):
    return {"request": MessageToDict(request), "answer": list(map(MessageToDict, answer))}


def test_a_saved_call_gives_a_whole_plan_that_can_be_published(fairrota, call):
    fairrota.write("saved.json", json.dumps(as_saved(*call)))
    fairrota("report", "saved.json", "--out", "plan")
    folder = fairrota.folder / "plan"
    assert list(load_plan(folder).roster.drivers) == roster_of(call[1])
    assert "N101" in (folder / "report.html").read_text()
    assert (folder / "roster.xlsx").exists()
    fairrota("publish", "plan", "--from", "2027-03-01", "--to", "2027-03-07")
    assert len(list(folder.rglob("*.ics"))) == len(roster_of(call[1]))


def without(event):
    return lambda saved: saved["answer"].remove(next(each for each in saved["answer"] if event in each))


def first_duty(**fields):
    return lambda saved: saved["request"]["duties"][0].update(fields)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda saved: saved.pop("request"), "is not a saved call of PlanRoster"),
        (lambda saved: saved["request"].pop("duties"), "the request has no duties"),
        (without("summary"), "does not end with a summary"),
        (without("rosterChunk"), "the roster chunks have 0 drivers"),
        (without("subsetLists"), "the lists have"),
        (
            lambda saved: saved["answer"][-1]["summary"].update(elapsed={"seconds": 1}),
            "of the answer: is damaged",
        ),
        (first_duty(paidMinutes="long"), "request: is damaged"),
        (first_duty(paidMinutes=-1), "duties: no. 1, paid_minutes"),
        (first_duty(paidMinutes=400), "paid time is not the summary's"),
        (lambda saved: saved["request"].update(rules={"maxWeekMinutes": 600}), "and the summary says 0"),
    ],
)
def test_a_damaged_call_is_refused_and_nothing_is_written(fairrota, call, damage, words):
    damage(saved := as_saved(*call))
    fairrota.write("saved.json", json.dumps(saved))
    assert words in " ".join(fairrota("report", "saved.json", "--out", "plan", status=2).stderr.split())
    assert not (fairrota.folder / "plan").exists()


def test_a_file_cut_short_or_without_a_plan_says_so(fairrota):
    text = json.dumps({"request": {}, "answer": [{"no_plan": {"description": "the crew is too small"}}]})
    fairrota.write("saved.json", text)
    assert "the crew is too small" in fairrota("report", "saved.json", "--out", "plan", status=3).stderr
    fairrota.write("saved.json", text[:-9])
    assert "is not whole JSON" in fairrota("report", "saved.json", "--out", "plan", status=2).stderr


def test_no_change_to_a_saved_call_crashes_the_command(fairrota, call):
    statuses, crashes = set(), []
    for seed in range(FIRST, FIRST + CASES // 10):
        draw, (request, answer) = random.Random(seed), deepcopy(call)
        parts = [getattr(each, each.WhichOneof("event")) for each in answer]
        part = draw.choice([request, *parts[-3:], parts[-1], parts[-1].evaluation])
        changed = change(part, draw)
        saved = fairrota.write("saved.json", json.dumps(as_saved(request, answer)))
        arguments = ["report", str(saved), "--out", str(fairrota.folder / "plan")]
        result = CliRunner().invoke(app, arguments, env=fairrota.env)
        statuses.add(result.exit_code)
        crashes += [f"seed {seed}, {changed}: {result.exception!r}"] * (result.exit_code == 1)
    assert not crashes
    assert statuses >= {0, 2}
