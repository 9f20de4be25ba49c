"""The duties that nobody works, each with the drivers who could be asked in on a day off."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from tasklist_service.cancellation import stop_if
from tasklist_service.publishing.dealing import Dealing
from tasklist_service.publishing.records import Ints
from tasklist_service.rules.frame import Numbers

# The names in a whole publication, unless that leaves a duty fewer than the second figure.
MOST_NAMES, LEAST_EACH = 100_000, 5


class OpenDuty(NamedTuple):
    date: date
    id: str
    could_be_asked: list[str]
    cut_short: bool


def open_duties(dealing: Dealing, hours: Numbers) -> Iterator[OpenDuty]:
    """By date. Whoever has the fewest `hours` is the fairest to ask."""
    board, draft, timeline = dealing.board, dealing.draft, dealing.draft.timeline
    by_day = {day: board.open_duties(day) for day in timeline.period}
    most = max(LEAST_EACH, MOST_NAMES // max(1, sum(map(len, by_day.values()))))
    fairest, names = np.argsort(hours, kind="stable").astype(np.int32), np.array(draft.names, object)
    for day, duties in by_day.items():
        free = (board.entries_on(day) < 0) & ~draft.at_work(day) & ~draft.away[:, day] & draft.loose[day]
        lines, by_depot = fairest[free[fairest]], defaultdict(list)
        found: dict[int, list[int]] = {}
        for duty in duties.tolist():
            by_depot[timeline.duties[duty].depot].append(duty)
        for alike in by_depot.values():
            activities = board.activities(day, np.array(alike))
            strangers = np.zeros(len(lines)) + dealing.priorities.strange_depot(
                board.cells(day, lines), activities[:1]
            )
            in_order = lines[np.argsort(strangers, kind="stable")]
            found.update(zip(alike, _lawful(dealing, day, in_order, activities, most + 1), strict=True))
        when = timeline.date_of(day)
        for duty in duties.tolist():
            able = found[duty]
            yield OpenDuty(when, timeline.duties[duty].id, names[able[:most]].tolist(), len(able) > most)


def _lawful(dealing: Dealing, day: int, lines: Ints, activities: Ints, enough: int) -> list[list[int]]:
    """For each activity, the lines that could take it, in their order: `enough` or more, or else all."""
    found: list[list[int]] = [[] for _ in activities]
    first, size = 0, 2 * enough
    while first < len(lines) and (short := [at for at, able in enumerate(found) if len(able) < enough]):
        stop_if(dealing.cancelled)
        some = lines[first : first + size]
        prices = dealing.priorities.rules(dealing.board.cells(day, some), activities[short, None])
        for at, lawful in zip(short, prices == 0, strict=True):
            found[at] += some[lawful].tolist()
        first, size = first + size, min(2 * size, max(size, MOST_NAMES // len(short)))
    return found
