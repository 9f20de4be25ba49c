"""How long the processor stays busy after a caller cancels, or its deadline passes.

A call that would compute for minutes is ended after a second or two. The time runs from then to the start
of the first quarter of a second in which the service and its workers together use under a tenth of a core.
A search that sends its best so far before the deadline is timed from that answer.
The table has the longest of three tries.
"""

import threading
import time
from collections.abc import Iterator

from tests.operations.clusters import DaskCluster
from tests.operations.probes import cpu_seconds, final_code, metric, wait_until
from tests.operations.samples import ENDLESS, start
from tests.servers import Server

WINDOW, STEP, IDLE_SHARE = 0.25, 0.05, 0.1


def seconds_to_idle(pids: list[int]) -> float:
    began, used, steps = time.monotonic(), [], round(WINDOW / STEP)
    while len(used) <= steps or used[-1] - used[-1 - steps] >= IDLE_SHARE * WINDOW:
        if time.monotonic() - began > 30:
            return float("inf")
        used.append(sum(map(cpu_seconds, pids)))
        time.sleep(STEP)
    return max(0.0, time.monotonic() - began - WINDOW - STEP)


def after_ending(server: Server, module: str, pids: list[int], seconds: float, cancel: bool) -> float:
    call = start(server.channel, *ENDLESS[module], timeout=600 if cancel else seconds)
    if cancel:
        threading.Timer(seconds, call.cancel).start()
    if (code := final_code(call).name) not in (("CANCELLED",) if cancel else ("DEADLINE_EXCEEDED", "OK")):
        raise RuntimeError(f"the call ended by itself, with {code}")
    return seconds_to_idle(pids)


def row(name: str, server: Server, module: str, *workers: int) -> str:
    longest = [
        max(after_ending(server, module, [server.pid, *workers], wait, cancel) for wait in (1.0, 1.37, 1.71))
        for cancel in (True, False)
    ]
    return f"| {name} | {longest[0]:.2f} s | {longest[1]:.2f} s |"


def report() -> Iterator[str]:
    yield "| Service | Idle after a cancel | Idle after a deadline |"
    yield "|---|---|---|"
    for name, module in (("Patterns", "pattern_service"), ("Task lists", "tasklist_service")):
        with Server(module) as server:
            yield row(name, server, module)
    with DaskCluster() as cluster:
        worker = cluster.add_worker()
        flags = ("--dask-scheduler", cluster.address, "--metrics-listen", "127.0.0.1:0")
        with Server("tasklist_service", *flags) as server:
            wait_until(lambda: metric(server, "fairrota_cluster_threads"))
            yield row("Task lists on Dask", server, "tasklist_service", worker.pid)
