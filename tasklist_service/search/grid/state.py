"""A filling of the grid, and the sums that make a move's cost quick to work out."""

from copy import deepcopy
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasklist_service.search.compiled import Ints, kernel, step
from tasklist_service.search.grid.layout import Layout

# How firmly a cell holds to its wanted job.
FREE = 0
USUAL = 1  # a floating entry: it wants the duty that it has most often
EARLIER = 2  # it wants what it had in an earlier roster
ENTRY = 3  # an entry of a fixed list, which no swap moves
MAIN = 4  # a list's main entry, without which it is no list
PINNED = 5

# What a line is.
ROTATING, LIST, RELIEF = 0, 1, 2


class Filling(NamedTuple):
    job: Ints  # by cell
    wanted: Ints  # by cell; -1 for none
    hold: NDArray[np.uint8]  # by cell
    home: Ints  # by line: the site that it keeps to
    role: NDArray[np.uint8]  # by line

    def copy(self) -> "Filling":
        return deepcopy(self)


def empty_filling(layout: Layout) -> Filling:
    cells, lines = len(layout.cells), len(layout.lines)
    job = np.full(cells, len(layout.jobs) - 1, np.int32)
    hold = np.full(cells, FREE, np.uint8)
    hold[-1] = PINNED
    wanted, home = np.full(cells, -1, np.int32), np.full(lines, -1, np.int32)
    return Filling(job, wanted, hold, home, np.full(lines, ROTATING, np.uint8))


class Sums(NamedTuple):
    holder: Ints  # by post: its cell
    paid: Ints  # by line
    week_paid: Ints  # by week of a line
    strays: Ints  # by line: cells that have lost their EARLIER job


@step
def misses(filling: Filling, place: int, job: int) -> int:
    """1 if the cell wants another job than this one."""
    return int(filling.wanted[place] != job and filling.wanted[place] >= 0)


@kernel
def add_up(layout: Layout, filling: Filling) -> Sums:
    cells, lines = layout.cells, layout.lines
    holder = np.zeros(len(cells) - 1, np.int32)
    paid, strays = np.zeros(len(lines), np.int32), np.zeros(len(lines), np.int32)
    week_paid = np.zeros(lines[-1]["monday"] // 7 + lines[-1]["weeks"], np.int32)
    for place in range(len(holder)):
        cell, job = cells[place], filling.job[place]
        holder[cell["base"] + job] = place
        paid[cell["line"]] += layout.jobs[job]["paid"]
        week_paid[cell["day"] // 7] += layout.jobs[job]["paid"]
        strays[cell["line"]] += filling.hold[place] == EARLIER and misses(filling, place, job) > 0
    return Sums(holder, paid, week_paid, strays)


@kernel
def recentre(layout: Layout, filling: Filling) -> None:
    """Let each line's home be its commonest site, and each floating entry want its commonest duty.

    Both lower the cost without moving a job. A fixed list's home stays that of its main duty.
    """
    jobs = layout.jobs
    visits, uses = np.zeros(len(layout.sites) + 1, np.int32), np.zeros(len(jobs), np.int32)
    usual = np.zeros(layout.kinds + 1, np.int32)
    for number in range(len(layout.lines)):
        places = range(layout.lines[number]["first"], layout.lines[number]["stop"])
        for kind in range(len(usual)):
            usual[kind] = -1
        for place in places:
            job = jobs[filling.job[place]]
            if job["duty"] >= 0:
                visits[job["site"]] += 1
                uses[job["slot"]] += 1
                if filling.role[number] != LIST and visits[job["site"]] > visits[filling.home[number]]:
                    filling.home[number] = job["site"]
                if uses[job["slot"]] > uses[usual[job["kind"]]]:
                    usual[job["kind"]] = job["slot"]
        for place in places:
            job = jobs[filling.job[place]]
            visits[job["site"]] = uses[job["slot"]] = 0
            slot = usual[job["kind"]]
            if filling.hold[place] == USUAL and slot >= 0:
                filling.wanted[place] = job["first"] + slot - jobs[slot]["first"]
