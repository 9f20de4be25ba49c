"""How much sooner more cores finish one search of Brooklyn, and a projection to ten times its size.

The request is the one that `fairrota plan` makes for rotating lists, with the default aims and days off that
may move, but with less work. It goes in turn to a service with one thread, to one with two, and to one with
one and then two one-thread Dask workers. All are real processes on loopback. A time is the caller's, from the
request to the last response, so set-up and evaluation count. The same work must give the same roster, and so
the ratio of two times is how much sooner the same final cost is reached.

The projection is not a measurement. The search on one Dask worker is split into three parts:

- *set-up*: the time before the first round and after the last;
- a round's *parallel* cost: the worker's processor time, taken between the first and last progress messages;
- a round's *serial* cost: the rest of its time or, if that is more, the processor time of the service and
  the scheduler together. Some of that overlaps with the workers, for which the projection gives no credit.

Ten times the crew, with the same moves for each working day, is taken to cost ten times as much in all three.
Only the parallel part is shared, by whole groups. A real network's latency is left out.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks.tasklists.cases import duties_file
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.demand_pb2 import DeriveDemandRequest
from fairrota_client import Client, read_duties
from tasklist_service.search.budget import count_groups
from tasklist_service.search.parameters import BALANCED
from tests.operations.clusters import DaskCluster
from tests.operations.probes import cpu_seconds, metric, wait_until
from tests.operations.samples import roster_of, start
from tests.servers import Server

WORK, LARGER = 80, 10
TARGETS = {"Threads": 1.7, "Dask workers": 1.6}


@dataclass(frozen=True)
class Turn:
    seconds: float
    responses: list[pb.BuildTaskListsResponse]
    gauged: np.ndarray  # [progress message, the clock and then each gauge]

    @property
    def in_rounds(self) -> float:
        first = next(each.progress for each in self.responses if each.HasField("progress"))
        return (self.responses[-1].summary.elapsed.ToNanoseconds() - first.elapsed.ToNanoseconds()) / 1e9


def brooklyn() -> pb.BuildTaskListsRequest:
    duties = read_duties(duties_file("brooklyn"))
    with Client() as client:
        return pb.BuildTaskListsRequest(
            problem=pb.TaskListProblem(rotation=client.choose_rotation(duties), duties=duties),
            style=pb.LIST_STYLE_ROTATING,
            search=pb.SearchOptions(work=WORK),
            days_off_rules=client.derive_demand(DeriveDemandRequest(duties=duties)).days_off_rules,
            max_list_weeks=8,
        )


def take_turn(server: Server, request: pb.BuildTaskListsRequest, *gauges: Callable[[], float]) -> Turn:
    began, responses, gauged = time.monotonic(), [], []
    for response in start(server.channel, "BuildTaskLists", [request], timeout=900):
        responses.append(response)
        if response.HasField("progress"):
            gauged.append([time.monotonic(), *(gauge() for gauge in gauges)])
    return Turn(time.monotonic() - began, responses, np.array(gauged))


def on_threads(request: pb.BuildTaskListsRequest, threads: int) -> Turn:
    with Server("tasklist_service", "--threads", threads) as server:
        return take_turn(server, request)


def on_dask(request: pb.BuildTaskListsRequest) -> tuple[Turn, Turn, float]:
    """With one worker and with two; and the groups annealed in one search."""
    with DaskCluster() as cluster:
        worker = cluster.add_worker()
        flags = ("--dask-scheduler", cluster.address, "--metrics-listen", "127.0.0.1:0")
        with Server("tasklist_service", *flags) as server:
            wait_until(lambda: metric(server, "fairrota_cluster_threads") == 1)
            one = take_turn(
                server,
                request,
                lambda: cpu_seconds(worker.pid),
                lambda: cpu_seconds(server.pid) + cpu_seconds(cluster.scheduler.pid),
            )
            batches = metric(server, "fairrota_cluster_batches_total", ran="cluster")
            cluster.add_worker()
            wait_until(lambda: metric(server, "fairrota_cluster_threads") == 2)
            two = take_turn(server, request)
            if metric(server, "fairrota_cluster_batches_total", ran="locally"):
                raise RuntimeError("some batches ran on the service's own threads, so the times are void")
    return one, two, batches


def projection(turn: Turn, batches: float, request: pb.BuildTaskListsRequest) -> Iterator[str]:
    cycles = (turn.responses[-1].summary.rotation.subcycles or request.problem.rotation.subcycles)[:]
    lines = sum(cycle.drivers_per_week for cycle in cycles)
    days = sum(
        cycle.drivers_per_week * (day != "off")
        for cycle in cycles
        for week in cycle.weeks
        for day in week.days
    )
    rounds = batches / count_groups(BALANCED, days, lines)
    clock, worker, others = turn.gauged[-1] - turn.gauged[0]
    parallel, serial = (turn.in_rounds * part / clock for part in (worker, max(clock - worker, others)))
    set_up, groups = turn.seconds - turn.in_rounds, count_groups(BALANCED, LARGER * days, LARGER * lines)
    yield (
        f"\nOn one Dask worker, set-up takes {set_up:.1f} s. Each of {rounds:.0f} rounds has a "
        f"parallel cost of {parallel / rounds * 1e3:.0f} ms "
        f"and a serial cost of {serial / rounds * 1e3:.0f} ms.\n"
        f"A projection to {LARGER} times Brooklyn, with work {LARGER * WORK} in {groups} groups:\n"
    )

    def seconds(workers: int) -> float:
        return LARGER * (set_up + serial + parallel * math.ceil(groups / workers) / groups)

    yield "| Dask workers | Projected seconds (not measured) | Projected speed-up |"
    yield "|---|---|---|"
    for workers in (1 << power for power in range(groups.bit_length())):
        yield f"| {workers} | {seconds(workers):.0f} | {seconds(1) / seconds(workers):.1f} |"


def report() -> Iterator[str]:
    if not duties_file("brooklyn").exists():
        yield "scaling: skipped, as ../shared/duties/brooklyn.csv is not there"
        return
    request = brooklyn()
    threads = on_threads(request, 1), on_threads(request, 2)
    *workers, batches = on_dask(request)
    first, *others = (roster_of(turn.responses) for turn in (*threads, *workers))
    if not first or any(roster != first for roster in others):
        raise RuntimeError("the same work gave different rosters, so the times cannot be compared")
    yield f"Brooklyn with work {WORK}; all four searches gave the same roster.\n"
    yield "| Search on | One, s | Two, s | Times sooner | Target |"
    yield "|---|---|---|---|---|"
    for (name, target), (one, two) in zip(TARGETS.items(), (threads, workers), strict=True):
        sooner = one.seconds / two.seconds
        yield f"| {name} | {one.seconds:.1f} | {two.seconds:.1f} | {sooner:.2f} | {target} |"
    yield from projection(workers[0], batches, request)
