"""Time and memory against size, on generated tables of up to ten times Brooklyn's 4784 duties.

Each search is one GRASP iteration on a fresh one-thread server. Time is the caller's, from request to
roster. Memory is the server's peak, less what it held when idle.
"""

import time
from pathlib import Path

import numpy as np

from benchmarks.markdown import header, row
from benchmarks.tasklists.cases import STYLES
from fairrota.v1 import duty_pb2
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client
from tests.servers import Server

DAY_TYPES = {"weekday": ((1, 2, 3, 4, 5), 2043), "saturday": ((6,), 1516), "sunday": ((7,), 1225)}


def generated(size: float) -> list[duty_pb2.Duty]:
    """Early, late and night duties of about eight hours, a third of them split; six depots a size."""
    generator, duties = np.random.default_rng(0), []
    for day_type, (days, count) in DAY_TYPES.items():
        for number in range(round(count * size)):
            start = int(generator.normal(generator.choice([360, 840, 1140], p=[0.55, 0.37, 0.08]), 70)) % 1440
            paid = int(np.clip(generator.normal(490, 50), 200, 620))
            end = start + paid + int(generator.integers(160) * (number % 3 == 0))
            depot = f"D{number % max(1, round(6 * size))}"
            times = {"start_minute": start, "end_minute": end, "paid_minutes": paid}
            duties.append(duty_pb2.Duty(id=str(number), day_type=day_type, days=days, depot=depot, **times))
    return duties


def _megabytes(pid: int, measure: str) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) / 1024 for line in lines if line.startswith(measure))


def report(client: Client, seeds: range) -> None:
    header(
        "Style", "Size", "Drivers", "Time, s", "Time per size, s", "Memory, MB", "Range, %", "Broken rules"
    )
    problems = {}
    for size in (1, 3, 10):
        duties = generated(size)
        problems[size] = pb.TaskListProblem(rotation=client.choose_rotation(duties), duties=duties)
    for style, number in STYLES.items():
        for size, problem in problems.items():
            with Server("tasklist_service", "--threads", 1) as server, Client(None, server.address) as caller:
                idle, started = _megabytes(server.pid, "VmRSS"), time.monotonic()
                figures = caller.build_lists(
                    problem, number, pb.SearchOptions(iterations=1)
                ).summary.evaluation
                seconds, memory = time.monotonic() - started, _megabytes(server.pid, "VmHWM") - idle
            width = 100 * figures.crew.range_minutes / figures.target_minutes
            measured = f"{seconds:.1f}", f"{seconds / size:.1f}", f"{memory:.0f}", f"{width:.2f}"
            row(style, f"{size}×", figures.crew.drivers, *measured, figures.violation_count)
