"""Whether a time limit bounds a whole plan, on the awkward tables of ../shared/faults and a busy machine.

Each case is a command that calls warm services while two other processes spin. Its time runs from the
command's start to its end, less that of `fairrota --version`, which only loads the client. So it includes
finding days off, any larger crews, and writing the plan. A case passes within its limit and `SLACK` seconds.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.tasklists.cases import ROOT, SHARED
from tests.servers import Server, clean_environment

FAULTS, LIMIT, SLACK, BUSY = SHARED / "faults", 2, 3, 2
TOWN = ROOT / "examples/town/duties.csv"
ROTATING = ("--style", "rotating")
CASES = {
    "equal-duties": ("lists", "equal-duties.rotation.csv", "equal-duties.csv"),
    "three-duties": ("plan", "three-duties.csv", *ROTATING),
    "long-spreads": ("plan", "long-spreads.csv", *ROTATING),
    "ten-hour-duties": ("plan", "ten-hour-duties.csv", *ROTATING, "--max-week", "40"),
    "spring-creek-coprime": ("lists", "spring-creek-coprime.rotation.csv", "../duties/spring-creek.csv"),
    "weekend-only": ("plan", "weekend-only.csv"),
    "weekends-1-in-2": ("plan", TOWN, "--rules", "weekends-1-in-2.toml", *ROTATING),
    "weekends-1-in-3": ("plan", "weekends-1-in-3.duties.csv", "--rules", "weekends-1-in-3.toml", *ROTATING),
}
ANSWERS = {0: "A roster", 2: "Refused", 3: "No roster that keeps the rules"}


@contextmanager
def busy_processes() -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(BUSY):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(process.kill)
        yield


def timed(environment: dict[str, str], *words: str | Path) -> tuple[float, str]:
    """The seconds that a command takes, and what kind of answer it gives."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "fairrota_client", *words]
    ended = subprocess.run(command, cwd=FAULTS, env=environment, capture_output=True, text=True, check=False)
    if ended.returncode not in ANSWERS:
        raise RuntimeError(f"`{words[0]}` exited with {ended.returncode}:\n{ended.stderr}")
    return time.perf_counter() - began, ANSWERS[ended.returncode]


def report() -> Iterator[str]:
    if not FAULTS.exists():
        yield "time-limits: skipped, as ../shared/faults is not there"
        return
    with (
        Server("pattern_service") as patterns,
        Server("tasklist_service") as lists,
        tempfile.TemporaryDirectory() as folder,
    ):
        environment = clean_environment(
            {"FAIRROTA_PATTERN_SERVICE": patterns.address, "FAIRROTA_TASKLIST_SERVICE": lists.address}
        )
        timed(environment, "plan", TOWN, "--iterations", "1", "--out", Path(folder, "warm-up"))
        yield f"| Table | Answer | Seconds, with a limit of {LIMIT} | Within {LIMIT + SLACK} |"
        yield "|---|---|---|---|"
        with busy_processes():
            for name, words in CASES.items():
                loading, _ = timed(environment, "--version")
                seconds, answer = timed(
                    environment, *words, f"--time-limit={LIMIT}", "--out", Path(folder, name)
                )
                seconds -= loading
                yield f"| {name} | {answer} | {seconds:.1f} | {'yes' if seconds <= LIMIT + SLACK else 'NO'} |"
