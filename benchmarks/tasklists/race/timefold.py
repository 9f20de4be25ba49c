"""Timefold's Java API, on the jars that its Python wheel holds. The model is in `java/`.

Its open edition solves on one thread, so each core has a solver of its own, and the best of them counts. The
Java machine warms up off the clock. A solver anneals in stages, at the search's own rising weights.
"""

import shutil
import subprocess
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from os import pathsep
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.tasklists.race import cp_sat_fixed
from benchmarks.tasklists.race.arena import Arena, Point
from tasklist_service.search.grid.cooling import grid_schedule
from tasklist_service.workers.pool import usable_cores

WARM_UP_SECONDS = 2
STAGES = 24
MOVES_A_SECOND = 500_000  # about; it decides how hot a start Timefold can afford
LIST_TEMPERATURE = 300.0, 0.5

Arrays = Iterator[tuple[str, ArrayLike]]


def why_not() -> str:
    if not find_spec("timefold"):
        return "install the `bench` extra"
    return "" if shutil.which("javac") else "it needs JDK 17"


def solve(arena: Arena, seconds: float, seed: int) -> list[Point]:
    rows = run(arena, seconds, seed, WARM_UP_SECONDS)
    return arena.trace((float(row[0]), row[2:].astype(np.int32)) for row in rows)


def run(arena: Arena, seconds: float, seed: int, warm_up: float) -> list[np.ndarray]:
    """A row for each roster: its seconds, Timefold's own cost of it, and what each cell holds."""
    settings = {"seconds": seconds, "seed": seed, "warm_up": warm_up, "cores": usable_cores()}
    arrays = *(_fixed(arena, seed) if arena.fixed else _rotating(arena, seconds, seed)), *settings.items()
    task = "".join(f"{name} {' '.join(map(str, np.ravel(values) * 1.0))}\n" for name, values in arrays)
    command = ["java", "-XX:+UseParallelGC", "-cp", _class_path(_compiled().name), "Race", arena.style]
    done = subprocess.run(command, input=task, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"Timefold failed:\n{done.stderr[-3000:]}")
    return [np.array(line.split(), float) for line in done.stdout.splitlines()]


def _class_path(classes: str) -> str:
    jars = Path(find_spec("timefold").submodule_search_locations[0]) / "solver/jars"
    # Without a logger on the path, Timefold logs nothing.
    return pathsep.join([classes, *(str(jar) for jar in jars.glob("*.jar") if "logback" not in jar.name)])


@cache
def _compiled() -> TemporaryDirectory:
    classes, sources = TemporaryDirectory(), (Path(__file__).parent / "java").glob("*.java")
    subprocess.run(["javac", "-cp", _class_path(classes.name), "-d", classes.name, *sources], check=True)
    return classes


def _columns(name: str, records: np.ndarray) -> Arrays:
    return ((f"{name}.{field}", records[field]) for field in records.dtype.names)


def _rotating(arena: Arena, seconds: float, seed: int) -> Arrays:
    instance, last = arena.instance, arena.costs(1.0)
    (window,) = last.scans.scans
    yield from _columns("activity", instance.grid.activities)
    yield from _columns("line", instance.grid.lines)
    yield from _columns("site", instance.grid.sites)
    yield "held", arena.first_filling(seed).activity
    yield "column", instance.columns
    yield "target", instance.layout.weeks * instance.layout.weekly_targets
    yield "values", last.values[:, :-1]
    yield "profile", last.classes["profile"]
    yield "week", last.week
    yield "window", [window["length"], window["least"]]
    yield "window.curve", window["weight"] * last.scans.curves
    yield "start", last.joints.start
    yield "joint", [last.joints.least_rest, last.joints.reach, last.joints.change, last.away[0]]
    progresses = np.linspace(0, 1, STAGES)
    effort = MOVES_A_SECOND * seconds / instance.layout.working_days
    yield "temperature", [grid_schedule(instance, progress, effort=effort)[1] for progress in progresses]
    for stage, costs in enumerate(map(arena.costs, progresses)):
        yield f"{stage}.rest", costs.joints.rest
        yield from _columns(f"{stage}.total", costs.totals)


def _fixed(arena: Arena, seed: int) -> Arrays:
    table, weights = arena.instance.table, cp_sat_fixed
    yield from _columns("slot", table.slots)
    yield from _columns("period", table.periods)
    yield "held", arena.first_lists(seed)
    yield "main", table.drivers["main"]
    yield "days", table.days[table.drivers["subcycle"]]
    yield "clashes", table.clashes[:, table.drivers["start"]][:, :, table.drivers["start"]]
    yield "offered", table.offered
    yield "target", table.target
    yield (
        "faults",
        weights.FAULT / weights.SCALE * np.array([weights.RELIEF, weights.FLOATING, weights.BORROWED]),
    )
    yield "temperature", np.geomspace(*LIST_TEMPERATURE, STAGES)
