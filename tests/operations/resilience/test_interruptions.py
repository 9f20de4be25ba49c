"""No work is lost to a deadline, a drain or a dead replica."""

from copy import copy

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client
from tests.operations.plan_samples import answered_plan, going_on
from tests.operations.probes import metric
from tests.operations.samples import list_problem, roster_of, search, start
from tests.servers import Server

METRICS = ("--metrics-listen", "127.0.0.1:0")
ENDLESS = {
    "BuildTaskLists": search(6, work=1_000_000),
    "PlanRoster": answered_plan(list_problem(6), style="LIST_STYLE_ROTATING", search={"work": 1_000_000}),
}
CUT_SHORT = "search cut short: sending its best so far"


def check_best_so_far(responses, reason):
    summary = responses[-1].summary
    assert pb.StopReason.Name(summary.stop_reason) == reason
    assert summary.status in (pb.RESULT_STATUS_FEASIBLE, pb.RESULT_STATUS_OPTIMAL)
    assert len(roster_of(responses)) == 42


# A search keeps about a second in hand for its answer, which is too little if other tests take its cores.
@pytest.mark.alone
@pytest.mark.parametrize("rpc", ENDLESS)
def test_a_search_sends_its_best_so_far_before_its_deadline(tasklist_server, rpc):
    before = len(tasklist_server.logs(CUT_SHORT))
    responses = list(start(tasklist_server.channel, rpc, [ENDLESS[rpc]], timeout=4))
    check_best_so_far(responses, "STOP_REASON_DEADLINE")
    (line,) = tasklist_server.logs(CUT_SHORT)[before:]
    assert line["stop_reason"] == "STOP_REASON_DEADLINE"


@pytest.mark.alone
def test_a_drain_has_each_search_send_a_checkpoint_and_its_best_so_far(tasklist_server):
    requests = {rpc: copy(request) for rpc, request in ENDLESS.items()}
    # Half of the drain less a second to close leaves 3 s. Sharing the cores, each search's clock shows half.
    with Server("tasklist_service", "--drain-seconds", 8, "--max-solves", 4) as server:
        calls = {}
        for rpc, request in requests.items():
            request.checkpoint_interval.FromSeconds(3600)
            calls[rpc] = start(server.channel, rpc, [request])
            next(each for each in calls[rpc] if each.checkpoint)
        # The only checkpoints so far are those of the start. The drain's must hold this second's work.
        for call in calls.values():
            next(each for each in call if each.progress.elapsed.seconds >= 1)
        server.process.terminate()
        answers = {rpc: list(call) for rpc, call in calls.items()}
        assert server.process.wait(60) == 0
        assert [line["stop_reason"] for line in server.logs(CUT_SHORT)] == ["STOP_REASON_SHUTDOWN"] * 2
        assert [line["code"] for line in server.logs("call finished")] == ["OK"] * 2
    for rpc, responses in answers.items():
        check_best_so_far(responses, "STOP_REASON_SHUTDOWN")
        elsewhere = start(tasklist_server.channel, rpc, [going_on(requests[rpc], responses)])
        assert next(each for each in elsewhere if each.HasField("progress")).progress.elapsed.seconds >= 1
        elsewhere.cancel()


def plan(client, on_progress=None):
    options = pb.SearchOptions(work=15, seed=5)
    return client.plan(list_problem(6).duties, None, pb.LIST_STYLE_ROTATING, options, on_progress=on_progress)


@pytest.fixture(scope="module")
def unbroken(pattern_server, tasklist_server):
    with Client(pattern_server.address, tasklist_server.address) as client:
        return plan(client)


@pytest.mark.parametrize("fault", ["kill", "terminate"])
def test_the_client_goes_on_with_a_plan_on_another_replica(pattern_server, unbroken, fault):
    flags, struck, later = (*METRICS, "--drain-seconds", 2, "--threads", 1), [], []

    def strike(progress):
        """Once there has been time for a checkpoint with work in it."""
        if not isinstance(progress, pb.SearchProgress):
            return
        if struck:
            later.append(progress.elapsed.ToMilliseconds())
        elif progress.elapsed.ToMilliseconds() > 1400:
            struck.extend(each for each in (one, other) if metric(each, "fairrota_limit_in_use"))
            getattr(struck[0].process, fault)()

    with (
        Server("tasklist_service", *flags) as one,
        Server("tasklist_service", *flags) as other,
        Client(pattern_server.address, f"{one.address},{other.address}") as client,
    ):
        resumed = plan(client, strike)
        assert later, "the fault came too late to matter"
        assert len(struck[0].logs(CUT_SHORT)) == (fault == "terminate")
    assert min(later) >= 1000, "the search began again"
    assert resumed.summary.stop_reason == pb.STOP_REASON_WORK
    assert (resumed.roster, resumed.lists) == (unbroken.roster, unbroken.lists)


@pytest.mark.alone
def test_the_client_keeps_the_best_so_far_of_its_only_replica(pattern_server):
    def drain(progress):
        if isinstance(progress, pb.SearchProgress):
            server.process.terminate()

    with (
        Server("tasklist_service", "--drain-seconds", 3) as server,
        Client(pattern_server.address, server.address, retry_seconds=0.2) as client,
    ):
        endless = ENDLESS["PlanRoster"]
        best = client.plan(endless.duties, None, endless.style, endless.search, on_progress=drain)
    assert best.summary.stop_reason == pb.STOP_REASON_SHUTDOWN
    assert best.keeps_rules
