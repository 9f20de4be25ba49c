"""What a command spends outside its search, with the services that it starts for itself.

Every command runs as a process, with Python's bytecode cached as after `pip install`, and with a kernel
cache of its own. A first run finds that cache empty. Warm figures are medians.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.tasklists.cases import ROOT, duties_file
from tests.servers import clean_environment

TABLES = {"Town": ROOT / "examples/town/duties.csv", "Spring Creek": duties_file("spring-creek")}
PACKAGES = ("client", "protos", "service_kit", "pattern_service", "tasklist_service")
WARM_RUNS = 5


class Run(NamedTuple):
    seconds: float
    outside_search: float
    longest_silence: float


def run(kernels: Path, *words: str | Path) -> Run:
    command = [sys.executable, "-u", "-m", "fairrota_client", *words]
    environment = clean_environment({"NUMBA_CACHE_DIR": os.fspath(kernels)})
    times, output = [time.perf_counter()], ""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment
    ) as process:
        for line in process.stdout or ():
            times.append(time.perf_counter())
            output += line
    seconds = time.perf_counter() - times[0]
    if process.returncode:
        raise RuntimeError(f"`{words[0]}` exited with {process.returncode}:\n{output}")
    search = re.search(r"iterations? in ([\d.]+) s", output)
    if words[0] == "plan" and not search:
        raise RuntimeError(f"`plan` did not say how long it searched:\n{output}")
    silence = max(later - earlier for earlier, later in pairwise(times))
    return Run(seconds, seconds - (float(search[1]) if search else 0), silence)


def row(name: str, *runs: Run) -> str:
    return f"| {name} | {' | '.join(f'{median(figures):.1f} s' for figures in zip(*runs, strict=True))} |"


def report() -> Iterator[str]:
    subprocess.run([sys.executable, "-m", "compileall", "-q", *PACKAGES], cwd=ROOT, check=True)
    yield "| Command | In all | Outside the search | Longest without a line of output |"
    yield "|---|---|---|---|"
    with tempfile.TemporaryDirectory() as folder:
        kernels, other_kernels, plan = (Path(folder, name) for name in ("kernels", "other", "plan"))
        yield row("First `plan`, Town", run(kernels, "plan", TABLES["Town"], "--out", plan))
        publish = ("publish", plan, "--from", "2027-01-04", "--to", "2027-01-31")
        yield row("First `publish`, Town", run(other_kernels, *publish))
        for name, table in TABLES.items():
            for style in ("fixed", "rotating") if table.exists() else ():
                out = Path(folder, name, style)
                words = ("plan", table, "--style", style, "--time-limit", "2", "--out", out)
                yield row(f"Warm `plan`, {name}, {style}", *(run(kernels, *words) for _ in range(WARM_RUNS)))
