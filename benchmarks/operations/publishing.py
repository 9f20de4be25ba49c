"""What absences and a revision cost, beside publishing without them.

Brooklyn's fixed lists, planned for 10 s, are published on a warm service. Absences come in spells of one
to seven days, at random. A revision adds one sick day, of a driver who has a duty, to the publication
with absences. Times are those of the call, and memory is the service's peak.
"""

import random
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

from benchmarks.tasklists.cases import load, search
from fairrota.v1.publishing_pb2 import Absence, PublishRosterRequest
from fairrota_client import Client, Plan
from fairrota_client.publishing import Publication, load_publication, save_publication
from fairrota_client.publishing.publication import NO_DUTY
from tests.servers import Server

FIRST, PERIODS = date(2027, 1, 4), {"Four weeks": 28, "A quarter": 91, "A year": 365}
ABSENT_SHARE, LONGEST_SPELL, SICK_CALLS = 0.08, 7, 5


def absences(plan: Plan, days: int) -> Iterator[Absence]:
    rng, mean_spell = random.Random(days), (1 + LONGEST_SPELL) / 2
    chance = ABSENT_SHARE / (mean_spell - ABSENT_SHARE * (mean_spell - 1))
    for driver in plan.roster.drivers:
        day = -LONGEST_SPELL
        while day < days:
            spell = rng.randint(1, LONGEST_SPELL) if rng.random() < chance else 0
            if spell:
                first, last = FIRST + timedelta(day), FIRST + timedelta(day + spell - 1)
                yield Absence(driver=driver.driver, first_date=str(first), last_date=str(last))
            day += spell or 1


def timed(client: Client, request: PublishRosterRequest) -> tuple[Publication, float]:
    start = time.perf_counter()
    return client.publish(request), time.perf_counter() - start


def sick_calls(client: Client, plan: Plan, publication: Publication) -> Iterator[tuple[int, float]]:
    """The days of work that each changes, the sick day included, and its time."""
    with TemporaryDirectory() as folder:
        save_publication(publication, folder)
        request, rng = load_publication(folder, plan).revision(), random.Random(0)
    for _ in range(SICK_CALLS):
        driver = rng.choice([each for each in publication.drivers if set(each.days).difference(NO_DUTY)])
        day = rng.choice([number for number, cell in enumerate(driver.days) if cell not in NO_DUTY])
        when = str(FIRST + timedelta(day))
        request.absences.add(driver=driver.driver, first_date=when, last_date=when)
        revised, seconds = timed(client, request)
        del request.absences[-1]
        yield sum(len(each.changes) for each in revised.drivers), seconds


def peak_mebibytes(server: Server) -> float:
    """Linux's high-water marks, of the server and any workers."""
    process = psutil.Process(server.pid)
    total = 0
    for each in (process, *process.children(recursive=True)):
        status = Path(f"/proc/{each.pid}/status").read_text().splitlines()
        total += next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    return total / 1024


def rows(plan: Plan, periods: dict[str, int]) -> Iterator[str]:
    with Server("tasklist_service") as server, Client(tasklist_service=server.address) as client:
        request = PublishRosterRequest(
            duties=plan.problem.duties, rules=plan.summary.rules, roster=plan.roster
        )
        request.first_date = request.last_date = str(FIRST)
        client.publish(request)
        for name, days in periods.items():
            request.last_date = str(FIRST + timedelta(days - 1))
            del request.absences[:]
            plain = timed(client, request)[1]
            request.absences.extend(absences(plan, days))
            publication, seconds = timed(client, request)
            changes, times = zip(*sick_calls(client, plan, publication), strict=True)
            yield (
                f"| {name} | {plain:.1f} s | {seconds:.1f} s | {len(publication.open_duties):,} | "
                f"{median(times):.2f} s | {median(times) / seconds:.2f} | {max(changes)} | "
                f"{peak_mebibytes(server):.0f} |"
            )


def report() -> Iterator[str]:
    with Client() as client:
        if not (problem := load(client, "brooklyn")):
            return
        plan = search(client, problem, "fixed", seconds=10, seed=1)
    yield "| | No absence | 8% absent | Open duties | A sick day | To 8% absent | Most changes | MiB |"
    yield "|---" * 8 + "|"
    yield from rows(plan, PERIODS)
