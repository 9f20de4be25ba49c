"""What publishing with absences costs, and beside it checking an edit and covering one more sick day.

Brooklyn's fixed lists, for the fewest drivers and for a tenth more, are published on a warm service.
Absences come at random, in spells of one to seven days. A later call sends the days within reach, as a caller
who stores them by date does, and is timed again with the whole schedule. Memory is the service's peak.
"""

import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from typing import TypeVar

import psutil

from benchmarks.tasklists.cases import duties_file
from fairrota.v1.schedule_calls_pb2 import PublishScheduleRequest
from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota.v1.schedule_pb2 import PersonAbsence, Schedule
from fairrota.v1.tasklist_service_pb2 import SearchOptions
from fairrota_client import Client, Plan, read_duties
from tests.publishing.schedules import cut, day_number
from tests.servers import Server

FIRST, PERIODS = date(2027, 1, 4), {"Four weeks": 28, "A year": 365}
ABSENT_SHARE, LONGEST_SPELL, CALLS = 0.08, 7, 20
HEADINGS = (
    "Drivers",
    "Period",
    "Publishing",
    "Open duties",
    "Check a swap, ms",
    "Rank covers, s",
    "A sick day, s",
    "Slowest, s",
    "Up to four changes",
    "Left open",
    "Far start",
    "MiB",
)

Answer = TypeVar("Answer")


def absences(plan: Plan, days: int) -> Iterator[PersonAbsence]:
    rng, mean_spell = random.Random(days), (1 + LONGEST_SPELL) / 2
    chance = ABSENT_SHARE / (mean_spell - ABSENT_SHARE * (mean_spell - 1))
    for driver in plan.roster.drivers:
        day = -LONGEST_SPELL
        while day < days:
            spell = rng.randint(1, LONGEST_SPELL) if rng.random() < chance else 0
            if spell:
                first, last = FIRST + timedelta(day), FIRST + timedelta(day + spell - 1)
                yield sick(driver.driver, str(first), str(last))
            day += spell or 1


def sick(driver: str, first: str, last: str) -> PersonAbsence:
    return PersonAbsence(driver=driver, first_date=first, last_date=last, unforeseen=True)


def timed(call: Callable[..., Answer], *args: object, **options: object) -> tuple[Answer, float]:
    start = time.perf_counter()
    return call(*args, **options), time.perf_counter() - start


def later_calls(client: Client, schedule: Schedule) -> Iterator[str]:
    """Yield the cells about calls on a published schedule, each for a random date and drivers with duties."""
    rng = random.Random(0)
    seconds: dict[tuple[str, bool], list[float]] = defaultdict(list)
    answers = []
    for _ in range(CALLS):
        day = rng.choice(schedule.days)
        busy = [person.id for person, entry in zip(schedule.people, day.entries, strict=True) if entry >= 0]
        driver, other = rng.sample(busy, 2)
        swap = Edit(swap={"driver": driver, "other_driver": other, "dates": [day.date]})
        call = Edit(add_absence=sick(driver, day.date, day.date))
        part = cut(schedule, day_number(day.date), day_number(day.date))
        for is_whole, sent in ((False, part), (True, schedule)):
            seconds["check", is_whole].append(timed(client.check_edits, sent, [swap])[1])
            answer, taken = timed(client.edit_schedule, sent, [call], repair=True)
            seconds["repair", is_whole].append(taken)
        seconds["cover", False].append(timed(client.find_cover, part, day.date, edits=[call])[1])
        answers.append(answer.effect)
    usual = {key: median(own) for key, own in seconds.items()}
    yield f"{1000 * usual['check', False]:.0f} ({1000 * usual['check', True]:.0f})"
    yield f"{usual['cover', False]:.2f}"
    yield f"{usual['repair', False]:.2f} ({usual['repair', True]:.2f})"
    yield f"{max(seconds['repair', False]):.2f}"
    yield str(sum(len(effect.changes) <= 4 for effect in answers))
    yield str(sum(not effect.allowed for effect in answers))
    yield str(sum(any(change.far_start for change in effect.changes) for effect in answers))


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
        request = PublishScheduleRequest(
            duties=plan.problem.duties, rules=plan.summary.rules, roster=plan.roster
        )
        request.first_date = request.last_date = str(FIRST)
        client.publish_schedule(request)
        for name, days in periods.items():
            request.last_date = str(FIRST + timedelta(days - 1))
            del request.edits[:]
            request.edits.extend(Edit(add_absence=each) for each in absences(plan, days))
            published, seconds = timed(client.publish_schedule, request)
            cells = [f"{len(plan.roster.drivers):,}", name, f"{seconds:.1f} s"]
            cells.append(f"{len(published.report.open_duties):,}")
            cells += later_calls(client, published.schedule)
            yield f"| {' | '.join(cells)} | {peak_mebibytes(server):.0f} |"


def report() -> Iterator[str]:
    if not duties_file("brooklyn").exists():
        yield "publishing: skipped, as ../shared/duties/brooklyn.csv is not there"
        return
    duties, search = read_duties(duties_file("brooklyn")), SearchOptions(time_limit=timedelta(seconds=10))
    with Client() as client:
        fewest = client.plan(duties, search=search)
        more = client.plan(duties, search=search, drivers=len(fewest.roster.drivers) * 11 // 100 * 10)
    yield f"| {' | '.join(HEADINGS)} |"
    yield "|---" * len(HEADINGS) + "|"
    for plan in (fewest, more):
        yield from rows(plan, PERIODS)
