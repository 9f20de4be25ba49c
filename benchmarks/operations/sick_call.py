"""A sick call through the command, with its files written, in a Brooklyn year and in a record of five.

The year in which the calls fall has absences as in `publishing`. A first call warms the service up, and is
shown by itself. Beside the calls stand the command's own start, and the time that publishing took.

`python -m benchmarks.operations.sick_call [PLAN [YEARS]] [--keep FOLDER]` takes a plan that is already made.
The records stay in FOLDER, with their sick calls, and a later run uses them as they are.
"""

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from statistics import median

from benchmarks.operations.publishing import FIRST, absences
from benchmarks.tasklists.cases import duties_file
from fairrota_client import load_plan
from fairrota_client.publishing import load_schedule
from fairrota_client.tables.output import write_csv
from tests.servers import Server, clean_environment

DRIVERS, CALLS, YEAR = 2850, 7, 364
# One call of the service lays at most three years.
MOST_YEARS_AT_ONCE = 3


class Command:
    """Runs `fairrota` against a running service, and gives the seconds that it took."""

    def __init__(self, address: str) -> None:
        self._environment = clean_environment({"FAIRROTA_TASKLIST_SERVICE": address})

    def __call__(self, *arguments: object) -> float:
        start = time.perf_counter()
        words = [sys.executable, "-m", "fairrota_client", *map(str, arguments)]
        run = subprocess.run(words, env=self._environment, capture_output=True, text=True, check=False)
        if run.returncode not in (0, 3):
            raise RuntimeError(run.stderr)
        return time.perf_counter() - start


def leave_file(plan: Path, folder: Path, year: int) -> Path:
    """Write the absences of a year, counted from 1."""
    later = timedelta(YEAR * (year - 1))
    rows = (
        (away.driver, *(str(date.fromisoformat(each) + later) for each in (away.first_date, away.last_date)))
        for away in absences(load_plan(plan), YEAR)
    )
    write_csv(folder / "leave.csv", ("driver", "from", "to"), rows)
    return folder / "leave.csv"


def sick_calls(fairrota: Command, record: Path) -> Iterator[float]:
    """Time the calls of drivers who have a duty, on dates of the record's last year."""
    schedule, rng = load_schedule(record), random.Random(0)
    for day in rng.sample(schedule.days[-YEAR:], 1 + CALLS):
        busy = [person.id for person, entry in zip(schedule.people, day.entries, strict=True) if entry >= 0]
        yield fairrota("sick", record, rng.choice(busy), day.date)


def published(fairrota: Command, plan: Path, record: Path) -> float:
    """Make a record of one year, and give the seconds that it took."""
    period = "--from", FIRST, "--to", FIRST + timedelta(YEAR - 1), "--time-zone", "America/New_York"
    leave = leave_file(plan, record.parent, 1)
    return fairrota("publish", plan, *period, "--absences", leave, "--out", record)


def extended(fairrota: Command, plan: Path, record: Path, years: int) -> float:
    """Extend a record of one year to several, and give the seconds that it took."""
    leave = leave_file(plan, record.parent, years)
    return sum(
        fairrota("extend", record, "--to", FIRST + timedelta(YEAR * year - 1), "--absences", leave)
        for year in reversed(range(years, 1, -MOST_YEARS_AT_ONCE))
    )


def record_of(fairrota: Command, plan: Path, folder: Path, years: int) -> tuple[Path, float | None]:
    """Give the folder's record of so many years, and the seconds of making it unless it was there."""
    record, unfinished = folder / f"years-{years}", folder / "unfinished"
    if record.exists():
        return record, None
    if unfinished.exists():
        shutil.rmtree(unfinished)
    if years == 1:
        seconds = published(fairrota, plan, unfinished)
    else:
        shutil.copytree(folder / "years-1", unfinished)
        seconds = extended(fairrota, plan, unfinished, years)
    return unfinished.rename(record), seconds


def row(fairrota: Command, years: int, record: Path, making: float | None) -> str:
    start = median(fairrota("sick", "--help") for _ in range(3))
    first, *seconds = sick_calls(fairrota, record)
    cells = [f"{each:.2f} s" for each in (median(seconds), max(seconds), first, start)]
    cells.append("kept" if making is None else f"{making:.0f} s")
    size = (record / "record.sqlite").stat().st_size / 1e6
    return f"| {years} | {' | '.join(cells)} | {size:.0f} MB |"


def report(plan: Path | None = None, years: int = 5, keep: Path | None = None) -> Iterator[str]:
    if plan is None and not duties_file("brooklyn").exists():
        yield "sick-call: skipped, as ../shared/duties/brooklyn.csv is not there"
        return
    with Server("tasklist_service") as server, tempfile.TemporaryDirectory() as scratch:
        fairrota, folder = Command(server.address), keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if plan is None:
            plan = folder / "plan"
            if not plan.exists():
                crew = "--drivers", DRIVERS, "--time-limit", 10
                fairrota("plan", duties_file("brooklyn"), *crew, "--out", plan)
        yield "| Years | A sick call | Slowest | Warming up | The start | Adding the years | Record |"
        yield "|---" * 7 + "|"
        for length in sorted({1, years}):
            yield row(fairrota, length, *record_of(fairrota, plan, folder, length))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time a sick call through the command.")
    parser.add_argument("plan", nargs="?", type=Path, help="a plan that is already made")
    parser.add_argument("years", nargs="?", type=int, default=5, help="the length of the longer record")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the records here, and reuse them")
    for line in report(**vars(parser.parse_args())):
        print(line, flush=True)
