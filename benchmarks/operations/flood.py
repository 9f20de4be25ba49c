"""One caller floods a task-list service with default settings, while another searches and asks quick things.

The flood keeps 150 calls open, and tries a refused one again after a second. The other caller searches
Brooklyn's rotating lists, and makes a DescribeProblem call for Spring Creek four times a second. The last row
gives both callers tokens without names, so that the service cannot tell them apart.
"""

import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from typing import NamedTuple

import grpc

from benchmarks.operations.load import request_for
from benchmarks.tasklists.cases import load
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client import Client
from fairrota_client.rpc.transport import Security, open_channel
from tests.operations.probes import final_code, metric
from tests.servers import Server

FLOOD_CALLS, SETTLING_SECONDS, WINDOW_SECONDS = 150, 3, 10
HOUR = {"seconds": 3600}

Call = tuple[str, bytes]


class Figures(NamedTuple):
    """`speed` is the share of its work that the search does in a second, or 0 if it never got to start."""

    speed: float
    share_of_cores: float
    quick_seconds: list[float]
    refused: int


@contextmanager
def flooding(server: Server, calls: Sequence[Call]) -> Iterator[None]:
    ended = threading.Event()

    def insist(method: str, request: bytes) -> None:
        rpc = channel.unary_stream(f"/fairrota.v1.TaskListService/{method}")
        while not ended.is_set():
            if final_code(rpc(request, timeout=120)) is not grpc.StatusCode.OK:
                ended.wait(1)

    with (
        ThreadPoolExecutor(FLOOD_CALLS) as threads,
        open_channel(server.address, Security(token="f")) as channel,
    ):
        for call in islice(cycle(calls), FLOOD_CALLS):
            threads.submit(insist, *call)
        try:
            time.sleep(SETTLING_SECONDS)
            yield
        finally:
            ended.set()


def measure(server: Server, search: pb.BuildTaskListsRequest, quick: pb.DescribeProblemRequest) -> Figures:
    progress: list[tuple[float, float]] = []

    def follow() -> None:
        for response in stub.BuildTaskLists(search):
            if response.progress.fraction_done:
                progress.append((time.monotonic(), response.progress.fraction_done))

    def core_seconds() -> tuple[float, float]:
        name = "fairrota_core_seconds_total"
        return metric(server, name, caller="desk"), metric(server, name)

    with ThreadPoolExecutor(1) as reader, open_channel(server.address, Security(token="d")) as channel:
        stub = TaskListServiceStub(channel)
        reader.submit(follow)
        give_up_at = time.monotonic() + WINDOW_SECONDS
        while not progress and time.monotonic() < give_up_at:
            time.sleep(0.1)
        own, every = core_seconds()
        seconds, refused, end = [], 0, time.monotonic() + WINDOW_SECONDS
        while (began := time.monotonic()) < end:
            try:
                stub.DescribeProblem(quick, timeout=WINDOW_SECONDS)
                seconds.append(time.monotonic() - began)
            except grpc.RpcError:
                refused += 1
            time.sleep(0.25)
        own_after, every_after = core_seconds()
    speed = 0.0
    if len(progress) > 1:
        (first_time, first_share), (last_time, last_share) = progress[0], progress[-1]
        speed = (last_share - first_share) / (last_time - first_time)
    return Figures(speed, (own_after - own) / (every_after - every), seconds, refused)


def row(name: str, figures: Figures, alone: Figures) -> str:
    seconds = figures.quick_seconds
    quick = f"{median(seconds):.2f} s | {max(seconds):.2f} s" if seconds else "none | none"
    speed = figures.speed / alone.speed
    return f"| {name} | {figures.share_of_cores:.0%} | {speed:.0%} | {quick} | {figures.refused} |"


def report() -> Iterator[str]:
    with Client() as client:
        small, large = load(client, "spring-creek"), load(client, "brooklyn")
    if not (small and large):
        return
    search, quick = request_for(large, work=2_000), pb.DescribeProblemRequest(problem=small)
    searches = ("BuildTaskLists", request_for(small, time_limit=HOUR).SerializeToString())
    quick_calls = ("DescribeProblem", quick.SerializeToString())

    def run(tokens: str, calls: Sequence[Call]) -> Figures:
        with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
            Path(folder, "tokens").write_text(tokens)
            flags = ("--token-file", Path(folder, "tokens"), "--metrics-listen", "127.0.0.1:0")
            server = stack.enter_context(Server("tasklist_service", *flags))
            if calls:
                stack.enter_context(flooding(server, calls))
            return measure(server, search, quick)

    named = "flood: f\ndesk: d\n"
    yield "| Flood | Share of the cores | Speed of the search | Median quick call | Slowest | Refused |"
    yield "|---" * 6 + "|"
    yield row("None", alone := run(named, []), alone)
    yield row("Searches", run(named, [searches]), alone)
    yield row("Quick calls", run(named, [quick_calls]), alone)
    yield row("Searches, with no names", run("f\nd\n", [searches]), alone)
