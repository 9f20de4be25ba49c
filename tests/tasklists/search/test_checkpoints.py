"""A search goes on from any checkpoint to the same roster, and takes no damaged one on trust."""

import base64
import json
import random
import zlib
from copy import copy

import grpc
import numpy as np
import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.demand_pb2 import DeriveDemandRequest
from fairrota_client import read_duties
from tasklist_service.api.checkpoints import FORMAT
from tests.outside import EXAMPLES
from tests.tasklists.problems import FIXED, ROTATING, chapter
from tests.tasklists.saved_trees import leaves, unpacked

OFTEN = {"nanos": 1}


def copies(duties, count):
    """A crew of about 60 gets two long runs. A smaller one gets many, which each end within one batch."""
    many = [copy(duty) for _ in range(count) for duty in duties]
    for place, duty in enumerate(many):
        duty.id += f"/{place // len(duties)}"
    return many


def twice_the_chapter():
    case = chapter()
    for subcycle in case.rotation.subcycles:
        subcycle.drivers_per_week *= 2
    return pb.TaskListProblem(rotation=case.rotation, duties=copies(case.duties, 2))


@pytest.fixture(scope="module", params=["fixed", "rotating", "moving days off", "re-planned"])
def whole(request, stub, client):
    """A request, and all that it is sent."""
    asked = pb.BuildTaskListsRequest(search={"work": 4, "seed": 3}, checkpoint_interval=OFTEN)
    if request.param in ("fixed", "rotating"):
        asked.MergeFrom(
            type(asked)(problem=twice_the_chapter(), style=FIXED if request.param == "fixed" else ROTATING)
        )
    else:
        duties = copies(read_duties(EXAMPLES / "town/duties.csv"), 3)
        problem = pb.TaskListProblem(rotation=client.choose_rotation(duties), duties=duties)
        asked.problem.CopyFrom(problem)
    if request.param == "moving days off":
        rules = client.derive_demand(DeriveDemandRequest(duties=duties)).days_off_rules
        asked.MergeFrom(type(asked)(style=ROTATING, days_off_rules=rules))
    if request.param == "re-planned":
        earlier = client.build_lists(problem, ROTATING, pb.SearchOptions(iterations=1)).roster
        asked.replan.CopyFrom(pb.Replan(roster=earlier, pinned_drivers=["2"]))
        asked.problem.duties[0].paid_minutes -= 60
        asked.style = ROTATING
    return asked, list(stub.BuildTaskLists(asked))


def checkpoints(responses):
    return [each.checkpoint for each in responses if each.checkpoint]


def roster(responses):
    return [driver for each in responses for driver in each.roster_chunk.drivers]


def going_on(stub, asked, checkpoint, stop=False):
    again = copy(asked)
    again.checkpoint = checkpoint
    again.ClearField("checkpoint_interval")
    requests = [pb.SteerTaskListsRequest(start=again), *[pb.SteerTaskListsRequest(stop={})] * stop]
    return [each.response for each in stub.SteerTaskLists(iter(requests))]


def test_every_checkpoint_leads_to_the_same_roster(stub, whole):
    asked, responses = whole
    saved = checkpoints(responses)
    assert any(unpacked(each)["state"]["series"][0]["runs"] for each in saved), "no run was under way"
    assert responses[-1].summary.stop_reason == pb.STOP_REASON_WORK
    for checkpoint in (saved[0], saved[len(saved) // 2], saved[-1]):
        resumed = going_on(stub, asked, checkpoint)
        assert roster(resumed) == roster(responses)
        assert resumed[-1].summary.evaluation == responses[-1].summary.evaluation
        assert resumed[-1].summary.rotation == responses[-1].summary.rotation


def test_going_on_does_not_start_again(stub, whole):
    asked, responses = whole
    late = [each for each in checkpoints(responses) if unpacked(each)["state"]["series"][0]["runs"]][-1]
    assert going_on(stub, asked, late)[0].progress.fraction_done > 0.1


def refusal(stub, asked, checkpoint):
    with pytest.raises(grpc.RpcError) as error:
        going_on(stub, asked, checkpoint)
    assert error.value.code() is grpc.StatusCode.INVALID_ARGUMENT
    return error.value.details()


def test_a_checkpoint_is_for_one_request_and_one_format(stub, whole):
    asked, responses = whole
    checkpoint, other = checkpoints(responses)[-1], copy(asked)
    other.problem.duties[1].paid_minutes -= 1
    assert refusal(stub, other, checkpoint) == "checkpoint: was made for another request"
    later = zlib.compress(json.dumps(unpacked(checkpoint) | {"format": FORMAT + 1}).encode())
    assert "another release" in refusal(stub, asked, later)
    for junk in (checkpoint[:-9], b"x", zlib.compress(b"[" * 10**6), zlib.compress(bytes(10**8))):
        assert refusal(stub, asked, junk).startswith("checkpoint: is damaged")


def forged(checkpoint, draw):
    tree = unpacked(checkpoint)
    places = list(leaves(tree["state"]))
    arrays = [
        (holder, key) for holder, key in places if isinstance(holder[key], str) and len(holder[key]) > 9
    ]
    if draw.random() < 0.5:
        holder, key = draw.choice(places)
        holder[key] = draw.choice([None, -1, 0, 1, 2, 0.5, 10**30, float("nan"), True, "", [], {}, [0]])
    else:
        holder, key = draw.choice(arrays)
        values = np.frombuffer(zlib.decompress(base64.b64decode(holder[key])), "<i4").copy()
        one, other = (draw.randrange(len(values)) for _ in range(2))
        if draw.random() < 0.5:
            values[[one, other]] = values[[other, one]]
        else:
            values[one : one + draw.choice([1, 1, 99])] = draw.choice(
                [-2, -1, 0, 1, 3, values.max(), 2**31 - 1]
            )
        holder[key] = base64.b64encode(zlib.compress(values.tobytes())).decode()
    return zlib.compress(json.dumps(tree).encode())


def test_a_forged_checkpoint_is_refused_or_gives_a_roster_with_full_cover(stub, whole):
    asked, responses = whole
    saved, outcomes = checkpoints(responses), set()
    for draw in map(random.Random, range(24)):
        try:
            *_, last = going_on(stub, asked, forged(draw.choice(saved[len(saved) // 3 :]), draw), stop=True)
            assert not any(rule.cases for rule in last.summary.evaluation.rules if rule.name == "cover")
            outcomes.add(grpc.StatusCode.OK)
        except grpc.RpcError as error:
            outcomes.add(error.code())
    assert outcomes == {
        grpc.StatusCode.OK,
        grpc.StatusCode.INVALID_ARGUMENT,
    }
