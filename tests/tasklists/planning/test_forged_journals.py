"""A plan's checkpoint holds its journal: the days off that were found, and what each search showed."""

import json
import random
import zlib
from collections import Counter
from copy import copy

import pytest
from grpc import StatusCode

from fairrota.v1.tasklist_service_pb2 import PlanRosterRequest
from tests.operations.mutations import CASES, FIRST, SMALL
from tests.operations.plan_samples import OFTEN, going_on
from tests.operations.probes import failure, final_code
from tests.operations.samples import roster_of, start
from tests.tasklists.problems import duty
from tests.tasklists.search.test_checkpoints import leaves, unpacked

ODD = [None, -1, 0, 1, 0.5, 10**30, float("nan"), True, "", "rest", "\ud800", [], {}, [0], {"": ["rest"]}]
NAMES = ["off", "day", "late", "work", "reserve", " ", "\0", "ñ", "ñ" * 5000]


@pytest.fixture(scope="module")
def whole(pattern_server, tasklist_server):
    """A plan that has to try larger crews: a request for each checkpoint that it was sent, and its roster."""
    long_spreads = [duty(f"L{n}", "1234567", 480, start=360 + 10 * n, span=900) for n in range(3)]
    request = PlanRosterRequest(duties=long_spreads, search={"iterations": 1}, checkpoint_interval=OFTEN)
    resumed = []
    while True:
        responses = list(start(tasklist_server.channel, "PlanRoster", [request]))
        resumed += [going_on(request, [each]) for each in responses if each.checkpoint]
        if responses[-1].HasField("summary"):
            assert request.rotations_found.question > 2, "no larger crew was tried"
            return resumed, roster_of(responses)
        *_, last = start(pattern_server.channel, "FindRotations", [responses[-1].rotations_wanted])
        request = going_on(request, responses)
        request.rotations_found.CopyFrom(last.found)


def test_the_last_checkpoint_leads_to_the_same_roster_and_to_no_other_plan(tasklist_server, whole):
    resumed, roster = whole
    assert roster_of(start(tasklist_server.channel, "PlanRoster", [resumed[-1]])) == roster
    other = copy(resumed[-1])
    other.search.seed = 1
    error = failure(list, start(tasklist_server.channel, "PlanRoster", [other]))
    assert error.details() == "checkpoint: was made for another request"


def forge(journal, draw):
    entries, chance = journal["entries"], draw.random()
    if chance < 0.2:
        entries[:] = draw.choices(entries, k=draw.choice([0, 1, len(entries), len(entries) + 1, 64, 65]))
    elif chance < 0.5:
        answer = draw.choice([each["answer"] for each in entries if "answer" in each])
        places = list(leaves(answer))
        # Most leaves are cells, so the few others are drawn as often as all of those.
        named = [(holder, key) for holder, key in places if isinstance(key, str)]
        holder, key = draw.choice(draw.choice([places, named]))
        holder[key] = draw.choice(draw.choice([ODD, SMALL, NAMES]))
    else:
        findings = [each["findings"] for each in entries if "findings" in each]
        holder, key = draw.choice(list(leaves(findings if findings and chance < 0.7 else journal)))
        holder[key] = draw.choice(ODD)


def test_a_forged_journal_is_refused_or_answered(tasklist_server, whole):
    begun = [each for each in whole[0] if unpacked(each.checkpoint)["state"]["entries"]]
    codes = Counter()
    for seed in range(FIRST, FIRST + CASES // 2):
        draw = random.Random(seed)
        request = copy(draw.choice(begun))
        tree = unpacked(request.checkpoint)
        forge(tree["state"], draw)
        request.checkpoint, request.finish = zlib.compress(json.dumps(tree).encode()), draw.random() < 0.5
        codes[code := final_code(start(tasklist_server.channel, "PlanRoster", [request], timeout=2))] += 1
        assert code is not StatusCode.INTERNAL, (seed, tasklist_server.logs()[-1])
    assert codes.keys() - {StatusCode.DEADLINE_EXCEEDED} == {StatusCode.OK, StatusCode.INVALID_ARGUMENT}
