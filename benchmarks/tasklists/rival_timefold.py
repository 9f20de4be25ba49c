"""Runs Timefold in a process of its own, as it starts a Java machine."""

import json
import shutil
import subprocess
import sys
from importlib.util import find_spec

import numpy as np

from benchmarks.tasklists.arena import Arena, Rank
from tasklist_service.search.schedules import grid_schedule


def why_not() -> str:
    if not find_spec("timefold"):
        return "install the `bench` extra"
    return "" if shutil.which("java") else "it needs Java 17"


def solve(arena: Arena, seconds: float, seed: int) -> Rank:
    instance, layout = arena.instance, arena.instance.layout
    task = {"seconds": seconds, "seed": seed, "jobs": _rows(layout.jobs)}
    if arena.style == "fixed":
        table = instance.table
        task |= {
            "start": arena.first_lists(seed).tolist(),
            "drivers": _rows(table.drivers),
            "kinds": _rows(table.kinds),
            "target": table.target,
            "quartiles": instance.quartiles.tolist(),
            **{name: getattr(table, name).tolist() for name in ("days", "dates", "offered")},
        }
        return arena.rank_lists(np.reshape(_run("timefold_fixed", task), (len(table.drivers), -1)))
    filling = arena.first_filling(seed)
    task |= {
        "start": filling.job[:-1].tolist(),
        "homes": filling.home.tolist(),
        "cells": _rows(layout.cells[:-1]),
        "targets": layout.lines["target"].tolist(),
        "hours": grid_schedule(instance, 1.0)[0].hours,
    }
    return arena.rank_jobs(_run("timefold_rotating", task))


def _rows(records: np.ndarray) -> list[dict]:
    return [dict(zip(records.dtype.names, record, strict=True)) for record in records.tolist()]


def _run(module: str, task: dict) -> list[int]:
    command = [sys.executable, "-m", f"benchmarks.tasklists.{module}"]
    done = subprocess.run(command, input=json.dumps(task), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"Timefold failed:\n{done.stderr[-2000:]}")
    return json.loads(done.stdout.splitlines()[-1])
