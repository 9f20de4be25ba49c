"""Fifty callers with one-second searches beside a Brooklyn search, against one caller on an idle service.

The service has its default settings, and nobody retries. The callers ask for Spring Creek's rotating lists
with five seeds: for one second by the clock, and then for the work that takes a lone caller about a second.
Meanwhile a quick call, DescribeProblem, is made each second.
"""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import mean

import grpc

from benchmarks.tasklists.cases import load
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client
from tests.operations.probes import final_code
from tests.operations.samples import roster_of, start
from tests.servers import Server

CALLERS, SEEDS, TRIAL_WORK = 50, 5, 10


@dataclass(frozen=True)
class Answer:
    seconds: float
    summary: pb.TaskListSummary
    roster: bytes


def request_for(problem: pb.TaskListProblem, **search: object) -> pb.BuildTaskListsRequest:
    return pb.BuildTaskListsRequest(problem=problem, style=pb.LIST_STYLE_ROTATING, search=search)


def ask(server: Server, request: pb.BuildTaskListsRequest) -> Answer:
    began = time.monotonic()
    responses = list(start(server.channel, "BuildTaskLists", [request], timeout=900))
    roster = b"".join(driver.SerializeToString() for driver in roster_of(responses))
    return Answer(time.monotonic() - began, responses[-1].summary, roster)


@contextmanager
def long_search(server: Server, problem: pb.TaskListProblem) -> Iterator[None]:
    call = start(server.channel, "BuildTaskLists", [request_for(problem, time_limit={"seconds": 3600})], 3600)
    next(call)
    with ThreadPoolExecutor(1) as reader:
        ending = reader.submit(final_code, call)
        try:
            yield
        finally:
            call.cancel()
    if ending.result() is not grpc.StatusCode.CANCELLED:
        raise RuntimeError(f"the long search ended by itself, with {ending.result().name}")


def crowd(server: Server, requests: Sequence[pb.BuildTaskListsRequest]) -> tuple[dict[int, Answer], float]:
    """The answers by caller, and the seconds of the slowest quick call."""
    quick, slowest = pb.DescribeProblemRequest(problem=requests[0].problem), 0.0
    with ThreadPoolExecutor(CALLERS) as callers:
        calls = [callers.submit(ask, server, requests[number % SEEDS]) for number in range(CALLERS)]
        while wait(calls, timeout=1).not_done:
            began = time.monotonic()
            list(start(server.channel, "DescribeProblem", [quick]))
            slowest = max(slowest, time.monotonic() - began)
    return {number: call.result() for number, call in enumerate(calls) if not call.exception()}, slowest


def row(
    name: str, server: Server, large: pb.TaskListProblem, requests: Sequence[pb.BuildTaskListsRequest]
) -> str:
    alone = [ask(server, request) for request in requests]
    with long_search(server, large):
        answers, slowest = crowd(server, requests)
    same = sum(answer.roster == alone[number % SEEDS].roster for number, answer in answers.items())
    lone, loaded = (
        mean(answer.summary.evaluation.crew.total_deviation_minutes for answer in each)
        for each in (alone, answers.values())
    )
    last = (
        max(answer.seconds for answer in answers.values()) / sum(answer.seconds for answer in alone) * SEEDS
    )
    return f"| {name} | {len(answers)} | {same} | {lone:.0f} | {loaded:.0f} | {last:.0f} | {slowest:.2f} s |"


def report() -> Iterator[str]:
    with Client() as client:
        small, large = load(client, "spring-creek"), load(client, "brooklyn")
    if not (small and large):
        return
    yield (
        "| Budget | Answered | Same roster as alone | Deviation alone | In the crowd "
        "| Last answer, in lone calls | Slowest quick call |"
    )
    yield "|---" * 7 + "|"
    with Server("tasklist_service") as server:
        trial = ask(server, request_for(small, work=TRIAL_WORK)).summary.elapsed.ToNanoseconds() / 1e9
        work = max(1, round(TRIAL_WORK / trial))
        for name, budget in (("1 s", {"time_limit": {"seconds": 1}}), (f"Work {work}", {"work": work})):
            yield row(name, server, large, [request_for(small, seed=seed, **budget) for seed in range(SEEDS)])
