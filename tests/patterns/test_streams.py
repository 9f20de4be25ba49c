"""Laziness, paging, resuming, progress, time limits and cancelling."""

import base64
import hashlib
import json
import queue
import time

import grpc
import psutil
import pytest

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from pattern_service.api.requests import read_problem
from pattern_service.model.options import Options, Order
from pattern_service.model.results import Candidate
from pattern_service.solver.enumeration.judge import Judge
from pattern_service.solver.parameters import EnumerationParameters, Parameters
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from tests.patterns.problems import candidates, events, example, first, operator, problem
from tests.servers import Server

STREAMS = {
    "strategy 1": (example("one-shift"), {}),
    "best value": (example("one-shift-six-days"), {"order": pb.CANDIDATE_ORDER_BEST_VALUE}),
    "fairest": (example("flat-ten"), {"order": pb.CANDIDATE_ORDER_FAIREST}),
    "strategy 2": (operator(28, 19, 18), {"strategy": 2}),
    "balanced": (operator(28, 19, 18), {"order": pb.CANDIDATE_ORDER_BALANCED}),
}
# Strategy 1 has billions of decompositions to reject here before one has enough subcycles.
ENDLESS = problem({f"s{n}": [401 + 10 * n] * 5 + [0, 0] for n in range(9)}, max_weeks=1)


@pytest.fixture(scope="module")
def replica():
    with Server("pattern_service", env={"PYTHONHASHSEED": "7"}) as server:
        yield server


@pytest.mark.parametrize("name", STREAMS)
def test_another_replica_goes_on_with_the_same_candidates(stub, replica, name):
    rules, options = STREAMS[name]
    whole = candidates(stub, rules, 100 if name == "best value" else 6, **options)
    assert len({c.figures.decomposition for c in whole}) == len(whole) > 3
    for given in 1, len(whole) - 2:
        token = whole[given - 1].resume_token
        rest = candidates(PatternServiceStub(replica.channel), rules, len(whole) - given, token, **options)
        assert rest == whole[given:]


# Version 1.0.0 issued each of these with the second candidate of its stream, and then gave these two.
RELEASED_TOKENS = {
    "strategy 1": (
        "AV191kF4dHQ6QTFflcBTqu9bMiwzMyx0cnVlLFtbMSw1XSxbNyw0XV0sbnVsbCxudWxsLDAsMCwwLDAsMCxbXV0=",
        ["2*6+3*7", "1*1+1*4+4*7"],
    ),
    "fairest": (
        "AX9H2Q59vkjnbExfrlxvwyhbMiwxNCx0cnVlLFtbMSw3XSxbMSw3XV0sbnVsbCxbMSwyMF0sMTAsNTE3LDAsMCwwLFtdXQ==",
        ["1*4+2*5", "1*6+2*4"],
    ),
    "strategy 2": (
        "AavU8HUVJU-62zDgb-9hoT1bMiwzNix0cnVlLFtdLG51bGwsbnVsbCwwLDAsMCwxOCwwLFsyMzQ3MzY5NDkwLDE5OTM5MDEzMjVdXQ==",
        ["1*4+2*8+2*8", "1*8+2*7+2*7"],
    ),
}


@pytest.mark.parametrize("name", RELEASED_TOKENS)
def test_a_released_token_goes_on_as_it_did(stub, name):
    rules, options = STREAMS[name]
    token, decompositions = RELEASED_TOKENS[name]
    rest = candidates(stub, rules, 2, token, **options)
    assert [candidate.figures.decomposition for candidate in rest] == decompositions
    assert [candidate.number for candidate in rest] == [3, 4]


def test_pages_hold_the_streams_candidates_and_rejections(stub):
    request = pb.ListRotationsRequest(problem=example("flat-ten"), options={"explain": True}, page_size=4)
    pages = [stub.ListRotations(request)]
    while pages[-1].next_page_token:
        request.page_token = pages[-1].next_page_token
        pages.append(stub.ListRotations(request))
    stream = events(stub, example("flat-ten"), explain=True)
    assert [len(page.candidates) for page in pages] == [4, 4, 1]
    assert [c for page in pages for c in page.candidates] == [
        e.candidate for e in stream if e.HasField("candidate")
    ]
    assert [r for page in pages for r in page.rejections] == [
        e.rejection for e in stream if e.HasField("rejection")
    ]
    assert pages[-1].end == stream[-1].end


def watch_decisions(monkeypatch):
    """Give a list to which each decomposition is added as it is decided."""
    tried = []
    decide = Judge.decide

    def noting(judge, terms, *rest):
        tried.append(terms)
        return decide(judge, terms, *rest)

    monkeypatch.setattr(Judge, "decide", noting)
    return tried


def test_nothing_is_solved_ahead_of_a_candidate_or_again_behind_it(monkeypatch):
    tried = watch_decisions(monkeypatch)
    rules = read_problem(example("one-shift"))
    position = next(iter(Search(rules, Options(), Watch()))).position
    assert tried[-1] == position.last
    earlier = set(tried)
    tried.clear()
    next(iter(Search(rules, Options(), Watch(), position)))
    assert tried
    assert earlier.isdisjoint(tried)


def found(rules, options, position=None, parameters=None):
    search = Search(rules, options, Watch(), position, parameters)
    return [event for event in search if isinstance(event, Candidate)]


@pytest.mark.slow
@pytest.mark.parametrize("order", [Order.BEST_VALUE, Order.FAIREST])
@pytest.mark.parametrize("explain", [False, True])
def test_a_ranked_stream_resumes_without_solving_what_it_gave(monkeypatch, order, explain):
    rules = read_problem(example("one-shift-six-days"))
    whole = found(rules, Options(order=order, explain=explain))
    tried = watch_decisions(monkeypatch)
    for given in 2, 60:
        tried.clear()
        rest = found(rules, Options(order=order, explain=not explain), whole[given - 1].position)
        assert rest == whole[given:]
        assert {each.position.last for each in whole[:given]}.isdisjoint(tried)


def test_a_ranked_stream_is_the_same_beyond_what_its_position_remembers():
    rules, options = read_problem(example("one-shift-six-days")), Options(order=Order.BEST_VALUE)
    expected = [each.found for each in found(rules, options)]
    forgetful = Parameters(enumeration=EnumerationParameters(remembered=40))
    whole = found(rules, options, parameters=forgetful)
    assert 0 < whole[-1].position.settled < 2**40
    assert [
        each.found for each in whole[:30] + found(rules, options, whole[29].position, forgetful)
    ] == expected


def test_a_stream_answers_each_request_in_turn(stub):
    requests = queue.Queue()
    answers = stub.StreamRotations(iter(requests.get, None))
    requests.put(pb.StreamRotationsRequest(start={"problem": example("one-shift")}))
    for count, numbers in (0, [1]), (2, [2, 3]):
        requests.put(pb.StreamRotationsRequest(next={"count": count}))
        assert [
            next(a for a in answers if a.HasField("candidate")).candidate.number for _ in numbers
        ] == numbers
    requests.put(None)
    assert list(answers) == []


def test_a_long_wait_sends_progress_and_never_says_infeasible(stub):
    *progress, last = events(stub, ENDLESS, strategy=1, time_limit={"seconds": 2})
    assert progress
    assert all(event.progress.activity for event in progress)
    assert last.end.outcome == pb.SEARCH_OUTCOME_TIMED_OUT
    assert last.end.resume_token


def test_a_search_that_timed_out_goes_on_from_its_token(stub):
    end = events(stub, example("flat-ten"), time_limit={"nanos": 1})[-1].end
    assert end.outcome == pb.SEARCH_OUTCOME_TIMED_OUT
    assert candidates(stub, example("flat-ten"), token=end.resume_token) == candidates(
        stub, example("flat-ten")
    )


def test_the_cpu_is_idle_after_a_deadline(replica):
    request = pb.ListRotationsRequest(problem=ENDLESS, options={"strategy": 1})
    with pytest.raises(grpc.RpcError) as refusal:
        PatternServiceStub(replica.channel).ListRotations(request, timeout=1)
    assert refusal.value.code() == grpc.StatusCode.DEADLINE_EXCEEDED
    time.sleep(1)
    assert psutil.Process(replica.pid).cpu_percent(0.5) < 10


def forged(token, body):
    data = json.dumps(body).encode()
    return base64.urlsafe_b64encode(
        base64.urlsafe_b64decode(token)[:9] + hashlib.sha256(data).digest()[:8] + data
    ).decode()


def refusal(stub, rules, token, **options):
    with pytest.raises(grpc.RpcError) as error:
        events(stub, rules, 1, token, **options)
    assert error.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert "resume_token" in error.value.details()
    return error.value.details()


def test_a_token_is_refused_for_another_problem_or_order(stub):
    token = first(stub, example("one-shift")).resume_token
    assert "different problem" in refusal(stub, example("one-shift-six-days"), token)
    assert "different problem" in refusal(stub, example("one-shift"), token, order=pb.CANDIDATE_ORDER_FAIREST)


def test_damaged_and_forged_tokens_are_refused(stub):
    rules = example("one-shift")
    token = first(stub, rules).resume_token
    fields = json.loads(base64.urlsafe_b64decode(token)[17:])
    assert first(stub, rules, token=forged(token, fields)).number == 2
    bodies = [
        [*fields[:at], wrong, *fields[at + 1 :]]
        for at in (0, 1, 3, 4, 6, 7, 8, 11)
        for wrong in (-1, "x", [[9, 9]], 1e99)
    ]
    for bad in "é", "x", token[:-8], "A" * 100_000, *(forged(token, body) for body in [{}, 7, [], *bodies]):
        refusal(stub, rules, bad)
