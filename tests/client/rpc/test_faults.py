"""The client against replicas that die, streams that break, and services that say no."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import islice

import grpc
import pytest

from fairrota.v1 import pattern_service_pb2 as patterns
from fairrota.v1 import pattern_service_pb2_grpc as patterns_grpc
from fairrota.v1 import tasklist_service_pb2 as lists
from fairrota.v1 import tasklist_service_pb2_grpc as lists_grpc
from fairrota_client import BadInput, Client, NoAnswer, ServiceError, read_duties, read_problem, read_rotation
from tests.operations.certificates import Authority
from tests.outside import EXAMPLES
from tests.servers import Server

ONE_SHIFT = EXAMPLES / "problems/one-shift.toml"
TRACED = patterns.RotationOptions(strategy=patterns.STRATEGY_ENUMERATE, explain=True)
CHAPTER = lists.TaskListProblem(
    rotation=read_rotation(EXAMPLES / "chapter/rotation.csv"),
    duties=read_duties(EXAMPLES / "chapter/duties.csv"),
)
REPEATABLE = lists.SearchOptions(method=lists.SEARCH_METHOD_PLAIN_GRASP, iterations=2)


class Relay(patterns_grpc.PatternServiceServicer, lists_grpc.TaskListServiceServicer):
    """Passes streams on to a real server, and cuts each before the first answer that its test picks."""

    def __init__(self, channel, cuts):
        self.channel, self.cuts, self.requests = channel, list(cuts), []

    def StreamRotations(self, requests, context):
        return self._relay(patterns_grpc.PatternServiceStub(self.channel).StreamRotations, requests, context)

    def SteerTaskLists(self, requests, context):
        return self._relay(lists_grpc.TaskListServiceStub(self.channel).SteerTaskLists, requests, context)

    def _relay(self, method, requests, context):
        is_cut = self.cuts.pop(0) if self.cuts else lambda *_: False
        call = method(self.requests.append(request) or request for request in requests)
        context.add_callback(call.cancel)
        for position, response in enumerate(call):
            if is_cut(position, response):
                context.abort(grpc.StatusCode.UNAVAILABLE, "cut")
            yield response


@contextmanager
def relayed(upstream, *cuts, retry_seconds=30):
    relay, server = Relay(upstream.channel, cuts), grpc.server(ThreadPoolExecutor(8))
    patterns_grpc.add_PatternServiceServicer_to_server(relay, server)
    lists_grpc.add_TaskListServiceServicer_to_server(relay, server)
    address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    try:
        with Client(address, address, retry_seconds=retry_seconds) as client:
            yield client, relay
    finally:
        server.stop(0).wait()


def trace(client, prefetch=1, after_each=lambda candidate: None):
    events = []
    with client.rotations(
        read_problem(ONE_SHIFT), TRACED, prefetch=prefetch, on_rejection=events.append
    ) as stream:
        for candidate in islice(stream, 12):
            events.append((candidate.number, candidate.rotation))
            after_each(candidate)
    return events


@pytest.mark.parametrize("prefetch", [1, 5, 1000])
def test_a_cut_stream_loses_and_repeats_no_candidate_or_rejection(client, pattern_server, prefetch):
    cuts = [lambda position, _, at=at: position == at for at in (0, 3, 2, 7)]
    cuts += [lambda _, response, at=at: response.candidate.number == at for at in (5, 9)]
    with relayed(pattern_server, *cuts) as (flaky, relay):
        assert trace(flaky, prefetch) == trace(client)
    assert not relay.cuts


def test_killing_the_replica_in_mid_stream_gives_the_same_candidates(client):
    with Server("pattern_service") as first, ExitStack() as later:

        def replace_replica(candidate):
            if candidate.number == 4:
                first.kill()
                later.enter_context(Server("pattern_service", "--listen", first.address))

        with Client(first.address, retry_seconds=60) as disturbed:
            assert trace(disturbed, after_each=replace_replica) == trace(client)


def test_no_candidate_is_asked_for_before_it_is_wanted(pattern_server):
    with relayed(pattern_server) as (client, relay), client.rotations(read_problem(ONE_SHIFT)) as stream:
        assert not relay.requests
        next(stream), next(stream)
        assert [request.next.count for request in relay.requests] == [0, 1, 1]


def test_a_cut_search_starts_again_and_keeps_nothing_of_the_first(client, tasklist_server):
    with relayed(tasklist_server, lambda _, message: message.response.HasField("summary")) as (flaky, relay):
        retried = flaky.build_lists(CHAPTER, search=REPEATABLE)
    undisturbed = client.build_lists(CHAPTER, search=REPEATABLE)
    assert (retried.roster, retried.lists) == (undisturbed.roster, undisturbed.lists)
    assert len(relay.requests) == 2


def test_a_search_that_is_always_cut_is_given_up(tasklist_server):
    cuts = [lambda position, _: position == 1] * 100
    with (
        relayed(tasklist_server, *cuts, retry_seconds=0.2) as (flaky, relay),
        pytest.raises(ServiceError) as caught,
    ):
        flaky.build_lists(CHAPTER, search=REPEATABLE)
    assert caught.value.code == "UNAVAILABLE"
    assert relay.cuts


def test_a_stream_that_gave_what_was_asked_is_not_logged_as_cancelled():
    with Server("pattern_service") as server, Client(server.address) as client:
        client.choose_rotation(CHAPTER.duties)
        server.terminate()
        assert [line["code"] for line in server.logs("call finished")] == ["OK"]


def test_bad_input_and_no_answer_are_told_apart(client):
    problem = read_problem(ONE_SHIFT)
    problem.rotation.drivers = 32
    with pytest.raises(NoAnswer) as no_answer:
        next(client.rotations(problem))
    assert "rotation.drivers" in [rule.field for rule in no_answer.value.conflict.rules]
    problem.rotation.drivers = -1
    with pytest.raises(BadInput) as bad_input:
        client.analyze(problem)
    assert [field for field, _ in bad_input.value.fields] == ["problem.rotation.drivers"]


def test_a_token_by_file_or_environment_and_a_service_that_is_gone(standalone):
    with Server("pattern_service", env={"FAIRROTA_TOKEN": "open-sesame-0123456789"}) as server:
        analyze = ("analyze", ONE_SHIFT, "--pattern-service", server.address, "--retry-seconds", 0)
        assert "refused the call" in standalone(*analyze, status=1).stderr
        standalone(*analyze, "--token-file", standalone.write("token", "open-sesame-0123456789\r\n"))
        standalone.env["FAIRROTA_TOKEN"] = "open-sesame-0123456789"
        standalone(*analyze)
    assert (
        f"the pattern service at {server.address} cannot be reached" in standalone(*analyze, status=1).stderr
    )


def test_mutual_tls_by_flag_or_environment(standalone):
    ours = Authority(standalone.folder)
    with Server(
        "pattern_service", "--tls-cert", ours.cert, "--tls-key", ours.key, "--tls-client-ca", ours.ca
    ) as server:
        analyze = ("analyze", ONE_SHIFT, "--pattern-service", server.address, "--retry-seconds", 0)
        standalone.env["FAIRROTA_CLIENT_TLS_CA"] = str(ours.ca)
        standalone(*analyze, "--tls-cert", ours.cert, "--tls-key", ours.key)
        assert "cannot be reached" in standalone(*analyze, status=1).stderr
        assert "certificate and its key" in standalone(*analyze, "--tls-cert", ours.cert, status=2).stderr
