"""Calls that find every solve slot taken wait their turn. benchmarks/operations/load.py has the times."""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest
from grpc import StatusCode

from fairrota.v1.pattern_service_pb2 import ListRotationsRequest
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from tests.operations.probes import conversation, detail, failure, final_code, metric, wait_until
from tests.operations.samples import (
    ENDLESS,
    SERVICES,
    essence,
    pattern_problem,
    quick_call,
    rotation_stream,
    start,
)
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import Server

METRICS = ("--metrics-listen", "127.0.0.1:0")
CALLERS = 50


@pytest.fixture
def server():
    with Server(TOY, *METRICS, "--max-solves", 4, "--max-queued", 3) as server:
        server.toy = ToyStub(server.channel)
        server.running = [joining(server, "running") for _ in range(3)]
        yield server


def joining(server, first_word, timeout=60):
    call = server.toy.search("go", timeout=timeout)
    assert next(call) == first_word
    return call


def await_in_use(server, count, limit):
    wait_until(lambda: metric(server, "fairrota_limit_in_use", limit=limit) == count, seconds=30)


def test_callers_hear_their_places_and_are_served_in_order_up_to_the_bound(server):
    first, second, third = (joining(server, place) for place in "123")
    error = failure(next, server.toy.search("go"))
    assert (error.code(), detail(error).metadata["limit"]) == (StatusCode.RESOURCE_EXHAUSTED, "max_queued")
    server.running[0].cancel()
    assert "running" in first
    assert "1" in second
    assert "2" in third
    assert metric(server, "fairrota_queue_seconds_count") == 1


def test_a_quick_call_passes_the_searches_that_wait(server):
    waiting = joining(server, "1")
    assert server.toy.obey("work 0", timeout=60) == "work 0"
    assert list(islice(waiting, 2)) == ["1", "1"]


def test_a_call_that_sends_no_progress_waits_too(server):
    last_slot = server.toy.obey.future("work 1000")
    await_in_use(server, 4, "max_solves")
    waiting = server.toy.obey.future("work 0")
    await_in_use(server, 1, "max_queued")
    last_slot.cancel()
    assert waiting.result(60) == "work 0"


def test_a_cancel_or_a_deadline_gives_up_the_place(server):
    cancelled, late, patient = joining(server, "1"), joining(server, "2", timeout=2), joining(server, "3")
    cancelled.cancel()
    assert failure(list, late).code() is StatusCode.DEADLINE_EXCEEDED
    assert "1" in patient
    await_in_use(server, 1, "max_queued")
    await_in_use(server, 3, "max_solves")


def test_a_drain_sends_the_queue_elsewhere_and_tells_running_calls_their_time(server):
    last_slot = server.toy.obey.future("work 1000")
    await_in_use(server, 4, "max_solves")
    waiting = joining(server, "1")
    server.process.terminate()
    assert detail(failure(list, waiting)).reason == "SHUTTING_DOWN"
    assert all(0 < float(next(call)) <= 25 for call in server.running)
    last_slot.cancel()
    assert server.process.wait(60) == 0


def test_a_rotation_stream_hears_its_place_and_is_not_charged_the_wait():
    opening, more = rotation_stream(pattern_problem(), 1, options={"time_limit": {"seconds": 2}})
    endless = ENDLESS["pattern_service"][1][0].start
    long_page = ListRotationsRequest(problem=endless.problem, options=endless.options, page_size=1000)
    with Server("pattern_service", *METRICS, "--max-solves", 1) as server:
        alone = essence(start(server.channel, "StreamRotations", [opening, more]))
        with conversation(PatternServiceStub(server.channel).StreamRotations, opening, more) as (begun, send):
            first = next(each for each in begun if each.HasField("candidate"))
            assert essence([first]) == alone
            blocker = start(server.channel, "ListRotations", [long_page])
            await_in_use(server, 1, "max_solves")
            send(more)
            assert [each.progress.place_in_queue for each in islice(begun, 3)] == [1, 1, 1]
            newcomer = start(server.channel, "StreamRotations", [opening, more])
            assert next(newcomer).progress.place_in_queue == 2
            blocker.cancel()
            assert next(each for each in begun if not each.HasField("progress")).HasField("candidate")
            assert essence(newcomer) == alone


@pytest.mark.parametrize("module", SERVICES)
def test_fifty_callers_beside_a_long_search_each_get_a_lone_callers_answer(module):
    calls = [quick_call(module, number % 5) for number in range(CALLERS)]
    with Server(module, *METRICS) as server, ThreadPoolExecutor(CALLERS + 1) as callers:

        def answer(call):
            return essence(start(server.channel, *call))

        alone = [answer(call) for call in calls[:5]]
        long_search = start(server.channel, *ENDLESS[module])
        next(long_search)
        callers.submit(final_code, long_search)
        try:
            assert list(callers.map(answer, calls)) == alone * (CALLERS // 5)
            assert long_search.is_active()
        finally:
            long_search.cancel()
