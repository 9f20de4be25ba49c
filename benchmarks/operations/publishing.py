"""What publishing with absences costs, and a revision beside it.

Brooklyn's fixed lists, for the fewest drivers and for a tenth more, are published on a warm service.
Absences come at random, in spells of one to seven days. A revision adds one sick day, of a driver who has
a duty, and asks for the whole period or for the seven days about it. Memory is the service's peak.
"""

import random
import time
from collections.abc import Iterator
from copy import copy
from datetime import date, timedelta
from pathlib import Path
from statistics import median

import psutil

from benchmarks.tasklists.cases import duties_file
from fairrota.v1.publishing_pb2 import Absence, PublishRosterRequest
from fairrota.v1.tasklist_service_pb2 import SearchOptions
from fairrota_client import Client, Plan, read_duties
from fairrota_client.model.publication import NO_DUTY
from fairrota_client.publishing import Publication
from tests.publishing.cases import revision_of
from tests.servers import Server

FIRST, PERIODS = date(2027, 1, 4), {"Four weeks": 28, "A year": 365}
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


def sick_calls(client: Client, publication: Publication) -> Iterator[tuple[int, float, float]]:
    """The days of work that each changes, the sick day included; its time; and that for seven days."""
    revision, rng = revision_of(publication), random.Random(0)
    for _ in range(SICK_CALLS):
        driver = rng.choice([each for each in publication.drivers if set(each.days).difference(NO_DUTY)])
        day = FIRST + timedelta(rng.choice([n for n, cell in enumerate(driver.days) if cell not in NO_DUTY]))
        request = copy(revision)
        request.absences.add(driver=driver.driver, first_date=str(day), last_date=str(day))
        revised, seconds = timed(client, request)
        request.first_date = max(request.first_date, str(day - timedelta(3)))
        request.last_date = min(request.last_date, str(day + timedelta(3)))
        yield sum(len(each.changes) for each in revised.drivers), seconds, timed(client, request)[1]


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
        request.week_one = request.first_date = request.last_date = str(FIRST)
        client.publish(request)
        for name, days in periods.items():
            request.last_date = str(FIRST + timedelta(days - 1))
            del request.absences[:]
            request.absences.extend(absences(plan, days))
            publication, seconds = timed(client, request)
            changes, whole, week = zip(*sick_calls(client, publication), strict=True)
            shares = (f"{median(times):.1f} s ({median(times) / seconds:.2f})" for times in (whole, week))
            yield (
                f"| {len(plan.roster.drivers):,} | {name} | {seconds:.1f} s | "
                f"{len(publication.open_duties):,} | {' | '.join(shares)} | "
                f"{max(changes)} | {peak_mebibytes(server):.0f} |"
            )


def report() -> Iterator[str]:
    if not duties_file("brooklyn").exists():
        yield "publishing: skipped, as ../shared/duties/brooklyn.csv is not there"
        return
    duties, search = read_duties(duties_file("brooklyn")), SearchOptions(time_limit=timedelta(seconds=10))
    with Client() as client:
        fewest = client.plan(duties, search=search)
        more = client.plan(duties, search=search, drivers=len(fewest.roster.drivers) * 11 // 100 * 10)
    yield "| Drivers | Period | Publishing | Open duties | A sick day | On seven days | Most changes | MiB |"
    yield "|---" * 8 + "|"
    for plan in (fewest, more):
        yield from rows(plan, PERIODS)
