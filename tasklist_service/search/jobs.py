"""A week's work as the kernels see it.

A *job* is a duty on one weekday, or a reserve. Each period (shift and weekday) has exactly one job for
each driver at work, so handing out a period is choosing a permutation. Jobs are sorted by day, shift,
site and start, which puts good partners for a swap side by side. A *site* is a subset at a depot.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from tasklist_service.model.duties import DAY, RESERVE, Duty
from tasklist_service.model.periods import Periods
from tasklist_service.search.compiled import Records

ANY_TIME = 100_000

JOB = np.dtype(
    [
        ("start", "i4"),
        ("ready", "i4"),  # the earliest start that its rest allows next day
        ("paid", "i4"),
        ("duty", "i4"),  # its place among the crew's duties; -1 for a reserve, as are the next six
        ("day_type", "i4"),
        ("site", "i4"),
        ("subset", "i4"),
        ("depot", "i4"),
        ("slot", "i4"),  # the same duty's job on the first day of the period type
        ("tomorrow", "i4"),  # the same duty's job next day, if it may follow itself
        ("kind", "i4"),  # the period type; -1 where the period has no duties
        ("first", "i4"),  # the period's jobs are range(first, stop)
        ("stop", "i4"),
    ]
)
SITE = np.dtype([("subset", "i4"), ("depot", "i4")])

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Jobs:
    """The last record of `table` is no job at all: what a driver does on a day off."""

    table: Records
    sites: Records
    firsts: dict[tuple[str, int], int]
    names: tuple[str, ...]
    subsets: tuple[str, ...]

    def find(self) -> dict[tuple[int, str], int]:
        """Each duty's job, by its period's first job and its id."""
        keys = zip(self.table["first"].tolist(), self.names, strict=True)
        return {key: job for job, key in enumerate(keys) if key[1] != RESERVE}


def list_jobs(periods: Periods) -> Jobs:
    crew = periods.crew
    facts, sites, subsets = _duty_facts(periods)
    kinds = {(kind.shift, day): number for number, kind in enumerate(periods.types) for day in kind.days}
    table = np.zeros(crew.rotation.at_work.total() + 1, JOB)
    table[:] = (ANY_TIME, -ANY_TIME, 0, *[-1] * 10)
    firsts: dict[tuple[str, int], int] = {}
    places = {duty: place for place, duty in enumerate(crew.duties)}
    first = 0
    for shift, day in sorted(crew.rotation.at_work, key=lambda period: period[::-1]):
        firsts[shift, day], stop = first, first + crew.rotation.at_work[shift, day]
        if duties := crew.periods.get((shift, day)):
            own = np.sort(facts[[places[duty] for duty in duties]], order=["site", "start", "ready", "duty"])
            own["slot"] = firsts[shift, periods.types[kinds[shift, day]].days[0]] + np.arange(len(own))
            table[first : first + len(own)] = own
        table[["kind", "first", "stop"]][first:stop] = kinds.get((shift, day), -1), first, stop
        first = stop
    _link_days(table, firsts, len(crew.duties))
    names = tuple(crew.duties[duty].id if duty >= 0 else RESERVE for duty in table["duty"].tolist())
    return Jobs(table, sites, firsts, names, subsets)


def _duty_facts(periods: Periods) -> tuple[Records, Records, tuple[str, ...]]:
    """A JOB record for each duty, the sites (a depot's side by side), and the subsets' names."""
    duties, rules = periods.crew.duties, periods.crew.rules
    where = [(duty.depot, duty.subset) for duty in duties]
    sites = _numbered(sorted(where))
    depots, subsets = (_numbered(list(names)) for names in zip(*sites, strict=True))
    day_types = _numbered([duty.day_type for duty in duties])

    def times(duty: Duty) -> tuple[int, int]:
        if duty.start is None or duty.end is None:
            return ANY_TIME, -ANY_TIME
        return duty.start, duty.end + rules.min_rest - DAY

    facts = np.zeros(len(duties), JOB)
    facts[["start", "ready"]] = [times(duty) for duty in duties]
    facts[["site", "depot", "subset"]] = [(sites[site], depots[site[0]], subsets[site[1]]) for site in where]
    facts[["paid", "day_type"]] = [(duty.paid, day_types[duty.day_type]) for duty in duties]
    facts["duty"], facts["tomorrow"] = np.arange(len(duties)), -1
    return (
        facts,
        np.array([(subsets[subset], depots[depot]) for depot, subset in sites], SITE),
        tuple(subsets),
    )


def _numbered(keys: list[Key]) -> dict[Key, int]:
    return {key: number for number, key in enumerate(dict.fromkeys(keys))}


def _link_days(table: Records, firsts: dict[tuple[str, int], int], duties: int) -> None:
    day_of = np.zeros(len(table), np.int64)
    for (_, day), first in firsts.items():
        day_of[first : table["stop"][first]] = day
    real = np.flatnonzero(table["duty"] >= 0)
    job_of = np.full((8, duties), -1)
    job_of[day_of[real], table["duty"][real]] = real
    real = real[table["ready"][real] <= table["start"][real]]
    table["tomorrow"][real] = job_of[day_of[real] + 1, table["duty"][real]]
