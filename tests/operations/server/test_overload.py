"""The limits that every server has: solves, streams, message size and idleness."""

from contextlib import ExitStack

import pytest
from google.rpc import error_details_pb2 as details
from grpc import StatusCode

from tests.operations.probes import SERVING, conversation, detail, failure, health, metric, wait_until
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import Server

METRICS = ("--metrics-listen", "127.0.0.1:0")


@pytest.fixture(scope="module")
def small():
    with Server(
        TOY,
        *METRICS,
        "--max-solves",
        1,
        "--max-queued",
        0,
        "--max-message-mib",
        1,
        env={"FAIRROTA_MAX_STREAMS": "20"},
    ) as server:
        yield server


@pytest.fixture(scope="module")
def impatient():
    with Server(TOY, *METRICS, "--idle-seconds", 0.5) as server:
        yield server


def await_in_use(server, count, **labels):
    wait_until(lambda: metric(server, "fairrota_limit_in_use", **labels) == count)


def test_a_solve_too_many_is_refused_until_a_slot_is_free(small):
    toy = ToyStub(small.channel)
    running = toy.obey.future("work 1000")
    await_in_use(small, 1, limit="max_solves")
    error = failure(toy.obey, "work 0")
    assert (error.code(), detail(error).metadata["limit"]) == (StatusCode.RESOURCE_EXHAUSTED, "max_solves")
    assert detail(error, details.RetryInfo).retry_delay.seconds > 0
    running.cancel()
    await_in_use(small, 0)
    assert toy.obey("work 0") == "work 0"


def test_health_answers_while_every_stream_is_taken(small):
    toy = ToyStub(small.channel)
    with ExitStack() as streams:
        for _ in range(20):
            next(streams.enter_context(conversation(toy.converse, "hello"))[0])
        error = failure(toy.obey, "hello")
        assert (error.code(), detail(error).metadata["limit"]) == (
            StatusCode.RESOURCE_EXHAUSTED,
            "max_streams",
        )
        assert health(small.channel) == SERVING
    await_in_use(small, 0)


def test_a_large_message_is_refused_by_name_and_a_vast_one_unread(small):
    toy = ToyStub(small.channel)
    assert len(toy.obey("x" * 1_000_000)) == 1_000_000
    assert detail(failure(toy.obey, "x" * 1_100_000)).metadata["limit"] == "max_message_mib"
    assert failure(toy.obey, "x" * 3_000_000).code() is StatusCode.RESOURCE_EXHAUSTED


def test_an_idle_stream_expires(impatient):
    with conversation(ToyStub(impatient.channel).converse, "hello") as (call, _):
        assert next(call) == "hello"
        error = failure(next, call)
    assert (error.code(), detail(error).reason) == (StatusCode.DEADLINE_EXCEEDED, "STREAM_IDLE")


def test_time_spent_working_is_not_idleness(impatient):
    assert list(ToyStub(impatient.channel).converse(iter(["work 1", "more"]))) == ["work 1", "more"]


@pytest.mark.parametrize("path", ["/Toy/Obey", "/grpc.health.v1.Health/Check"])
def test_a_caller_who_never_sends_its_request_is_dropped(impatient, path):
    with conversation(impatient.channel.stream_stream(path)) as (call, _):
        assert failure(next, call).code() is StatusCode.CANCELLED


def test_a_caller_who_stops_reading_loses_its_slots(impatient):
    call = ToyStub(impatient.channel).flood("go")
    next(call)
    await_in_use(impatient, 0)
    assert failure(list, call).code() is StatusCode.CANCELLED
