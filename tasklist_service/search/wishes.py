"""An earlier roster as wishes on the grid, and its pinned drivers as cells that cannot move."""

from collections import Counter
from dataclasses import replace

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.model.duties import RESERVE, name_days
from tasklist_service.search.entries import read_lists
from tasklist_service.search.grid.construct import grant_wishes
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.state import EARLIER, PINNED, Filling, empty_filling, recentre
from tasklist_service.search.instance import Instance
from tasklist_service.search.jobs import Jobs
from tasklist_service.search.replan import Seating


def with_wishes(instance: Instance, jobs: Jobs, seating: Seating, pinned: tuple[str, ...]) -> Instance:
    layout, table = instance.layout, instance.table
    positions = {name: position for position, name in enumerate(pinned)}
    pins = {line: positions[name] for (line, _), name in seating.names.items() if name in positions}
    wishes = _wishes(layout, jobs, seating, pins)
    granted = wishes.copy()
    grant_wishes(layout, granted, np.zeros(len(layout.by_column), np.bool_))
    for line, position in pins.items():
        _check_pin(layout, granted, line, seating.days[line], f"replan.pinned_drivers[{position}]")
    recentre(layout, granted)
    wishes.home[:] = granted.home
    if table is not None:
        drivers = table.drivers.copy()
        drivers["pinned"][list(pins)] = True
        table = table._replace(drivers=drivers, earlier=read_lists(layout, table, granted.job))
    return replace(instance, table=table, earlier=wishes)


def _wishes(layout: Layout, jobs: Jobs, seating: Seating, pins: dict[int, int]) -> Filling:
    """A cell whose duty is gone wants the job that is none, and so counts as changed whatever it gets."""
    wishes, job_of, none = empty_filling(layout), jobs.find(), len(jobs.table) - 1
    reserves_given: Counter[tuple[int, int]] = Counter()
    for line in sorted(seating.days, key=lambda line: line not in pins):
        days, (first, stop, monday, *_) = seating.days[line], layout.lines[line].tolist()
        wanted = []
        for _, _, _, period, base, day in layout.cells[first:stop].tolist():
            name = days[(day - monday) % len(days)]
            if name == RESERVE:
                reserves_given[base, period] += 1
                job = jobs.table["stop"][period] - reserves_given[base, period]
                wanted.append(job if job >= period and jobs.names[job] == RESERVE else none)
            else:
                wanted.append(job_of.get((period, name), none))
        wishes.wanted[first:stop] = wanted
        wishes.hold[first:stop] = PINNED if line in pins else EARLIER
    return wishes


def _check_pin(layout: Layout, granted: Filling, line: int, days: tuple[str, ...], field: str) -> None:
    first, stop, monday, weeks, _ = layout.lines[line].tolist()
    cycle = len(days) // 7
    require(weeks % cycle == 0, field, f"this driver's {cycle} weeks do not fit the horizon of {weeks}")
    for place in first + np.flatnonzero(granted.job[first:stop] == len(layout.jobs) - 1):
        day = int(layout.cells["day"][place]) - monday
        work = f"{days[day % len(days)][:200]!r} on {name_days((day % 7,))}"
        raise InvalidInput(
            field, f"this driver cannot keep {work}: it is gone, or pinned to another driver too"
        )
