"""Many callers at once, and callers who leave. benchmarks/operations has the times and the memory."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import grpc
import psutil
import pytest
from grpc import StatusCode

from tests.operations.probes import SERVING, detail, final_code, health, metric, wait_until
from tests.operations.samples import ENDLESS, ENDLESS_PLAN, SERVICES, essence, quick_call, slow_demand, start
from tests.servers import Server

CALLERS = 200


@pytest.fixture(scope="module", params=SERVICES)
def server(request):
    with Server(request.param, "--metrics-listen", "127.0.0.1:0") as server:
        server.module = request.param
        yield server


def await_rest(server):
    wait_until(lambda: metric(server, "fairrota_limit_in_use") == 0, seconds=20)


def test_each_of_200_callers_gets_its_own_answer_or_a_clean_refusal(server):
    calls = [quick_call(server.module, variant) for variant in range(5)]
    answers = [essence(start(server.channel, *call)) for call in calls]
    assert len(set(answers)) == len(answers)
    together = Barrier(CALLERS + 1)

    def caller(number):
        together.wait()
        try:
            return (
                "right"
                if essence(start(server.channel, *calls[number % 5])) == answers[number % 5]
                else "wrong"
            )
        except grpc.RpcError as error:
            return error.code(), detail(error).reason

    with ThreadPoolExecutor(CALLERS) as callers:
        results = callers.map(caller, range(CALLERS))
        together.wait()
        assert health(server.channel) == SERVING
        tally = Counter(results)
    assert tally.keys() <= {"right", (StatusCode.RESOURCE_EXHAUSTED, "OVERLOADED")}
    assert tally["right"] >= metric(server, "fairrota_limit_capacity", limit="max_solves")
    await_rest(server)


@pytest.mark.parametrize("ending", [StatusCode.CANCELLED, StatusCode.DEADLINE_EXCEEDED])
@pytest.mark.parametrize("endless", [ENDLESS, ENDLESS_PLAN], ids=["search", "plan"])
def test_an_endless_search_ends_with_its_call(server, endless, ending):
    call = start(
        server.channel, *endless[server.module], timeout=120 if ending is StatusCode.CANCELLED else 1
    )
    if ending is StatusCode.CANCELLED:
        wait_until(lambda: metric(server, "fairrota_limit_in_use", limit="max_solves"))
        call.cancel()
    # A search for lists sends its best so far, unless the deadline is too short even for that.
    may_answer = server.module == "tasklist_service" and ending is StatusCode.DEADLINE_EXCEEDED
    assert final_code(call) in ({ending, StatusCode.OK} if may_answer else {ending})
    await_rest(server)
    wait_until(lambda: psutil.Process(server.pid).cpu_percent(interval=0.3) < 10, seconds=20)


@pytest.mark.parametrize("server", ["tasklist_service"], indirect=True)
def test_deriving_a_demand_ends_with_its_call(server):
    call = start(server.channel, "DeriveDemand", [slow_demand()])
    wait_until(lambda: metric(server, "fairrota_limit_in_use", limit="max_solves"))
    call.cancel()
    await_rest(server)
    assert [line["code"] for line in server.logs("call finished") if line["method"] == "DeriveDemand"] == [
        "CANCELLED"
    ]


def test_cancelled_streams_leave_no_thread_or_slot_behind(server):
    process = psutil.Process(server.pid)
    before = process.num_threads()
    for _ in range(40):
        call = start(server.channel, *quick_call(server.module, 0), keep_open=True)
        next(call)
        call.cancel()
    await_rest(server)
    wait_until(lambda: process.num_threads() < before + 10, seconds=20)
