"""How much sooner more cores finish one search of Brooklyn, and a projection to ten times its size.

The request is the one that `fairrota plan` makes for rotating lists, with the default aims and days off that
may move, but with less work. It goes in turn to a service with one thread and to one with two; and then to
one with a thread and a one-thread Dask worker, first with a quota of one core, which leaves every batch to
the worker, and then with none. All are real processes on loopback. A time is the caller's, from the request
to the last response, so set-up and evaluation count. The same work must give the same roster, and so the
ratio of two times is how much sooner the same final cost is reached.

The projection is not a measurement. The processor time of the search on the worker alone has three parts:

- the rounds' *parallel* cost: the worker's, taken between the first and last progress messages;
- their *serial* cost: the service's and the scheduler's, between the same two. Some of that overlaps with the
  workers, for which the projection gives no credit;
- *set-up*: all else that the three spend on the call.

None of them includes what the processes spend on *standing by*, with or without a search, which is mostly
Dask's heartbeats. That goes with the time that passes, and not with the work.

Ten times the crew, with the same moves for each working day, is taken to cost ten times as much in all three.
Only the parallel part is shared, by whole groups that take equally long. A network's latency is left out.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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

WORK, LARGER, STANDING_BY_SECONDS = 80, 10, 10
TARGETS = {"Threads": 1.7, "Dask worker, then a thread too": 1.6}


@dataclass(frozen=True)
class Turn:
    seconds: float
    responses: list[pb.BuildTaskListsResponse]
    gauged: np.ndarray  # [the start, each progress message and the end, gauge]

    @property
    def share_in_sight(self) -> float:
        """The share of the rounds' time that lies between the first and last progress messages."""
        times = [each.progress.elapsed for each in self.responses if each.HasField("progress")]
        first, last, end = (
            each.ToNanoseconds() for each in (times[0], times[-1], self.responses[-1].summary.elapsed)
        )
        return (last - first) / (end - first)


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
    began, responses, gauged = time.monotonic(), [], [[gauge() for gauge in gauges]]
    for response in start(server.channel, "BuildTaskLists", [request], timeout=900):
        responses.append(response)
        if response.HasField("progress") or response.HasField("summary"):
            gauged.append([gauge() for gauge in gauges])
    return Turn(time.monotonic() - began, responses, np.array(gauged))


def on_threads(request: pb.BuildTaskListsRequest, threads: int) -> Turn:
    with Server("tasklist_service", "--threads", threads) as server:
        return take_turn(server, request)


def beyond_standing_by(gauge: Callable[[], float]) -> Callable[[], float]:
    """The gauge, less what it goes up by while no search is made."""
    before = gauge()
    time.sleep(STANDING_BY_SECONDS)
    rate = (gauge() - before) / STANDING_BY_SECONDS
    return lambda: gauge() - rate * time.monotonic()


@contextmanager
def with_a_worker(cores: int) -> Iterator[tuple[Server, list[Callable[[], float]]]]:
    """A service with one thread and one Dask worker, and gauges of the worker's and the others' time."""
    with DaskCluster() as cluster:
        worker = cluster.add_worker()
        flags = ("--dask-scheduler", cluster.address, "--metrics-listen", "127.0.0.1:0")
        with Server("tasklist_service", *flags, "--threads", 1, "--caller-cores", cores) as server:
            wait_until(lambda: metric(server, "fairrota_cluster_threads") == 1)
            others = (server.pid, cluster.scheduler.pid)
            gauges = [lambda: cpu_seconds(worker.pid), lambda: sum(map(cpu_seconds, others))]
            yield server, list(map(beyond_standing_by, gauges))
            if metric(server, "fairrota_cluster_batches_total", ran="locally"):
                raise RuntimeError("the worker failed some batches, so the times are void")


def on_dask(request: pb.BuildTaskListsRequest, cores: int) -> tuple[Turn, float]:
    """The search, and the groups that the worker annealed."""
    with with_a_worker(cores) as (server, gauges):
        turn = take_turn(server, request, *gauges)
        return turn, metric(server, "fairrota_cluster_batches_total", ran="cluster")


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
    parallel, serial = (turn.gauged[-2] - turn.gauged[1]) / turn.share_in_sight
    set_up = (turn.gauged[-1] - turn.gauged[0]).sum() - parallel - serial
    groups = count_groups(BALANCED, LARGER * days, LARGER * lines)
    yield (
        f"\nOn the Dask worker alone, in processor time, set-up takes {set_up:.1f} s. Each of {rounds:.0f} "
        f"rounds has a parallel cost of {parallel / rounds * 1e3:.0f} ms and a serial cost of "
        f"{serial / rounds * 1e3:.1f} ms, or {serial / (serial + parallel):.1%}.\n"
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
    (alone, batches), (joined, share) = on_dask(request, cores=1), on_dask(request, cores=2)
    workers = alone, joined
    first, *others = (roster_of(turn.responses) for turn in (*threads, *workers))
    if not first or any(roster != first for roster in others):
        raise RuntimeError("the same work gave different rosters, so the times cannot be compared")
    yield f"Brooklyn with work {WORK}; all four searches gave the same roster.\n"
    yield "| Search on | One, s | Two, s | Times sooner | Target |"
    yield "|---|---|---|---|---|"
    for (name, target), (one, two) in zip(TARGETS.items(), (threads, workers), strict=True):
        sooner = one.seconds / two.seconds
        yield f"| {name} | {one.seconds:.1f} | {two.seconds:.1f} | {sooner:.2f} | {target} |"
    yield f"\nBeside the thread, the worker annealed {share:.0f} of the {batches:.0f} groups."
    yield from projection(alone, batches, request)
