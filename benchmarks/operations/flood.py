"""One caller floods a task-list service with default settings, while another searches and asks quick things.

The flood keeps 150 calls open, and tries a refused one again after a second. The other caller searches
Brooklyn's rotating lists for a fixed work, and makes a DescribeProblem call for Spring Creek after each
quarter of a second. In the last row the tokens have no names, so the service cannot tell the callers apart.
"""

import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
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

FLOOD_CALLS, SETTLING_SECONDS, PATIENCE_SECONDS, WORK = 150, 3, 30, 20
HOUR = {"seconds": 3600}

Call = tuple[str, bytes]


class Figures(NamedTuple):
    """The search has no seconds if it never ended, and no share if no named rival searched beside it."""

    search_seconds: float | None
    share_of_cores: float | None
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
    def core_seconds(caller: str) -> float:
        return metric(server, "fairrota_core_seconds_total", caller=caller)

    def timed_search() -> float | None:
        began = time.monotonic()
        with suppress(grpc.RpcError):
            *_, last = stub.BuildTaskLists(search, timeout=PATIENCE_SECONDS)
            if last.summary.stop_reason == pb.STOP_REASON_WORK:
                return time.monotonic() - began
        return None

    floods_before = core_seconds("flood")
    with ThreadPoolExecutor(1) as reader, open_channel(server.address, Security(token="d")) as channel:
        stub = TaskListServiceStub(channel)
        searching = reader.submit(timed_search)
        seconds, refused = [], 0
        while wait([searching], 0.25).not_done:
            began = time.monotonic()
            try:
                stub.DescribeProblem(quick, timeout=PATIENCE_SECONDS)
                seconds.append(time.monotonic() - began)
            except grpc.RpcError:
                refused += 1
    own, floods = core_seconds("desk"), core_seconds("flood") - floods_before
    return Figures(searching.result(), own / (own + floods) if floods else None, seconds, refused)


def row(name: str, figures: Figures) -> str:
    search = f"{figures.search_seconds:.1f} s" if figures.search_seconds else "no answer"
    share = "" if figures.share_of_cores is None else f"{figures.share_of_cores:.0%}"
    seconds = figures.quick_seconds
    quick = f"{median(seconds):.2f} s | {max(seconds):.2f} s" if seconds else " | "
    return f"| {name} | {search} | {share} | {quick} | {figures.refused} |"


def report() -> Iterator[str]:
    with Client() as client:
        small, large = load(client, "spring-creek"), load(client, "brooklyn")
    if not (small and large):
        return
    search, quick = request_for(large, work=WORK), pb.DescribeProblemRequest(problem=small)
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
    yield "| Flood | The search | Its share of the cores | Median quick call | Slowest | Refused |"
    yield "|---" * 6 + "|"
    yield row("None", run(named, []))
    yield row("Searches", run(named, [searches]))
    yield row("Quick calls", run(named, [quick_calls]))
    yield row("Searches, with no names", run("f\nd\n", [searches]))
