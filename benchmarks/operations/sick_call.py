"""A sick call through the command, with its files written, in a Brooklyn year and in a record of five.

The service is warm, and the year in which the calls fall has absences as in `publishing`. Beside each call
stand the command's own start, and the time that publishing took.

`python -m benchmarks.operations.sick_call [PLAN [YEARS]]` takes a plan that is already made.
"""

import random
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
    for day in rng.sample(schedule.days[-YEAR:], CALLS):
        busy = [person.id for person, entry in zip(schedule.people, day.entries, strict=True) if entry >= 0]
        yield fairrota("sick", record, rng.choice(busy), day.date)


def row(fairrota: Command, record: Path, years: int, publishing: float) -> str:
    start = median(fairrota("--version") for _ in range(3))
    seconds = list(sick_calls(fairrota, record))
    cells = [f"{each:.2f} s" for each in (median(seconds), max(seconds), start)]
    size = (record / "record.sqlite").stat().st_size / 1e6
    return f"| {years} | {' | '.join(cells)} | {publishing:.0f} s | {size:.0f} MB |"


def report(plan: Path | None = None, years: int = 5) -> Iterator[str]:
    if plan is None and not duties_file("brooklyn").exists():
        yield "sick-call: skipped, as ../shared/duties/brooklyn.csv is not there"
        return
    with Server("tasklist_service") as server, tempfile.TemporaryDirectory() as scratch:
        fairrota, folder = Command(server.address), Path(scratch)
        if plan is None:
            plan = folder / "plan"
            fairrota("plan", duties_file("brooklyn"), "--drivers", DRIVERS, "--time-limit", 10, "--out", plan)
        record = folder / "record"
        yield "| Years | A sick call | Slowest | The command's start | Publishing the years | The record |"
        yield "|---" * 6 + "|"
        period = "--from", FIRST, "--to", FIRST + timedelta(YEAR - 1), "--time-zone", "America/New_York"
        seconds = fairrota(
            "publish", plan, *period, "--absences", leave_file(plan, folder, 1), "--out", record
        )
        yield row(fairrota, record, 1, seconds)
        if years > 1:
            leave = leave_file(plan, folder, years)
            for year in reversed(range(years, 1, -MOST_YEARS_AT_ONCE)):
                seconds += fairrota(
                    "extend", record, "--to", FIRST + timedelta(YEAR * year - 1), "--absences", leave
                )
            yield row(fairrota, record, years, seconds)


if __name__ == "__main__":
    for line in report(Path(sys.argv[1]) if sys.argv[1:] else None, int(sys.argv[2]) if sys.argv[2:] else 5):
        print(line, flush=True)
