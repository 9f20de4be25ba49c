"""GRASP runs a second on one and on two one-thread Dask workers, and a projection to 100.

One request (rotating lists for a made-up crew of 189, a fixed number of runs) goes to the same service
and scheduler with one worker and with two, in turns. Rates are medians, by the summary's elapsed time.

The projection is not a measurement. The service and the scheduler each handle every batch on one
thread, so n workers finish at most min(n r, 1/s, 1/c) batches a second: r is one worker's rate, and s and
c are the processor time that the service and the scheduler spend on a batch, less what they spend idling.
It leaves out a real network's latency, and supposes that the request has runs enough for every worker.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from tests.operations.clusters import DaskCluster
from tests.operations.probes import cpu_seconds, metric, wait_until
from tests.operations.samples import roster_of, search, start
from tests.servers import Server

RUNS, TURNS, IDLE_SECONDS = 48, 3, 2


@dataclass(frozen=True)
class Turn:
    seconds: float
    batches: float
    service_cpu: float
    scheduler_cpu: float
    roster: bytes


def take_turn(server: Server, cluster: DaskCluster, workers: int) -> Turn:
    wait_until(lambda: metric(server, "fairrota_cluster_threads") == workers)
    pids = (server.pid, cluster.scheduler.pid)
    batches = metric(server, "fairrota_cluster_batches_total", ran="cluster")
    first = [cpu_seconds(pid) for pid in pids]
    time.sleep(IDLE_SECONDS)
    second = [cpu_seconds(pid) for pid in pids]
    responses = list(start(server.channel, "BuildTaskLists", [search(27, iterations=RUNS)], timeout=600))
    seconds = responses[-1].summary.elapsed.ToNanoseconds() / 1e9
    service, scheduler = (
        cpu_seconds(pid) - after - (after - before) * seconds / IDLE_SECONDS
        for pid, before, after in zip(pids, first, second, strict=True)
    )
    batches = metric(server, "fairrota_cluster_batches_total", ran="cluster") - batches
    roster = b"".join(driver.SerializeToString() for driver in roster_of(responses))
    return Turn(seconds, batches, service / batches, scheduler / batches, roster)


def measure() -> dict[int, list[Turn]]:
    turns: dict[int, list[Turn]] = {1: [], 2: []}
    with DaskCluster() as cluster:
        cluster.add_worker()
        flags = ("--dask-scheduler", cluster.address, "--metrics-listen", "127.0.0.1:0")
        with Server("tasklist_service", *flags) as server:
            for _ in range(TURNS):
                turns[1].append(take_turn(server, cluster, 1))
                second = cluster.add_worker()
                turns[2].append(take_turn(server, cluster, 2))
                second.kill()
            if metric(server, "fairrota_cluster_batches_total", ran="locally"):
                raise RuntimeError("some batches ran on the service's own threads, so the rates are void")
    return turns


def report() -> Iterator[str]:
    turns = measure()
    seconds = {workers: median(turn.seconds for turn in taken) for workers, taken in turns.items()}
    yield "| Dask workers | GRASP runs a second | Against one | Same roster |"
    yield "|---|---|---|---|"
    for workers, taken in turns.items():
        same = "yes" if all(turn.roster == turns[1][0].roster for turn in taken) else "NO"
        yield f"| {workers} | {RUNS / seconds[workers]:.2f} | {seconds[1] / seconds[workers]:.2f} | {same} |"

    batch = median(turn.seconds / turn.batches for turn in turns[1])
    service = median(turn.service_cpu for turn in turns[2])
    scheduler = median(turn.scheduler_cpu for turn in turns[2])
    yield (
        f"\nA batch takes a worker {batch * 1e3:.0f} ms with its round trip. It costs the service "
        f"{service * 1e3:.1f} ms of processor time and the scheduler {scheduler * 1e3:.1f} ms.\n"
    )
    yield "| Workers | Projected speed-up of one request (not measured) | Bound by |"
    yield "|---|---|---|"
    for workers in (10, 30, 100):
        bounds = {"workers": workers, "service": batch / service, "scheduler": batch / scheduler}
        tightest = min(bounds, key=bounds.__getitem__)
        yield f"| {workers} | {bounds[tightest]:.0f} | the {tightest} |"
