"""The drivers who could be asked in on a day off, for the duties that nobody works."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from tasklist_service.cancellation import stop_if
from tasklist_service.model.schedule.days import OFF, RELEASED, Flags, Ints
from tasklist_service.search.dated.dealing import Dealing

# The names in a whole answer, unless that leaves a duty fewer than the second figure.
MOST_NAMES, LEAST_EACH = 100_000, 5


class OpenDuty(NamedTuple):
    """A duty that nobody works. `cut_short` says that more could be asked than are named."""

    date: date
    id: str
    could_be_asked: list[str]
    cut_short: bool = False


def has_day_off(dealing: Dealing, day: int) -> Flags:
    """Return who is free on a day, and neither away nor locked to it."""
    draft, entries = dealing.draft, dealing.grid.entries_on(day)
    is_off = (entries == OFF) | (entries == RELEASED)
    return np.array(is_off & ~draft.at_work(day) & ~draft.away[:, day] & ~draft.held[:, day])


def with_call_ins(dealing: Dealing, open_duties: Mapping[int, Ints]) -> Iterator[OpenDuty]:
    """Yield some days' open duties with who could be asked: those of its depot first, then by hours."""
    grid, draft = dealing.grid, dealing.draft
    most = max(LEAST_EACH, MOST_NAMES // max(1, sum(map(len, open_duties.values()))))
    hours = draft.shares.hours(grid.entries()) / np.where(draft.shares.parts > 0, draft.shares.parts, 1)
    fairest = np.argsort(hours, kind="stable").astype(np.int32)
    ids = np.array(draft.schedule.ids, object)
    for day, duties in open_duties.items():
        lines = fairest[has_day_off(dealing, day)[fairest]]
        by_depot = defaultdict(list)
        for duty in duties.tolist():
            by_depot[draft.duties[duty].depot].append(duty)
        found: dict[int, list[int]] = {}
        for alike in by_depot.values():
            strangers = np.zeros(len(lines)) + draft.usual.is_other_depot(lines, np.array(alike[:1]))
            in_order = lines[np.argsort(strangers, kind="stable")]
            able = _lawful(dealing, day, in_order, grid.activities(day, np.array(alike)), most + 1)
            found.update(zip(alike, able, strict=True))
        when = draft.span.date_of(day)
        for duty in duties.tolist():
            yield OpenDuty(
                when, draft.duties[duty].id, ids[found[duty][:most]].tolist(), len(found[duty]) > most
            )


def _lawful(dealing: Dealing, day: int, lines: Ints, activities: Ints, enough: int) -> list[list[int]]:
    """Return for each activity the lines that could take it, in order: `enough` or more, or else all."""
    found: list[list[int]] = [[] for _ in activities]
    first, size = 0, 2 * enough
    while first < len(lines):
        stop_if(dealing.cancelled)
        short = [at for at, able in enumerate(found) if len(able) < enough]
        if not short:
            break
        some = lines[first : first + size]
        prices = dealing.breaches(day, some, activities[short, None])
        for at, lawful in zip(short, prices == 0, strict=True):
            found[at] += some[lawful].tolist()
        first += size
        size = min(2 * size, max(size, MOST_NAMES // len(short)))
    return found
