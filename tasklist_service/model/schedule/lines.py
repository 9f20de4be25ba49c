"""The repeating roster, as lines whose days are a schedule's entries."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import NamedTuple

import numpy as np

from service_kit.errors import InvalidInput
from tasklist_service.cancellation import Signal, until
from tasklist_service.model.duties import DutyTable, name_days
from tasklist_service.model.members import Member
from tasklist_service.model.roster import Kind, Roster
from tasklist_service.model.schedule.days import NO_DUTY, OFF, RESERVE, Ints, NumberedDuties


class Line(NamedTuple):
    """A place in the roster. Its `cycle` is whole weeks, and `member` is whom it was planned for."""

    name: str
    kind: Kind
    cycle: Ints
    member: Member | None = None


def lines_of(
    roster: Roster, table: DutyTable, crew: Mapping[str, Member], duties: NumberedDuties, cancelled: Signal
) -> dict[str, Line]:
    """Return a roster's lines by name. A cell whose duty does not run on its day is refused."""
    numbers = [
        {name: duties.number(duty) for name, duty in running.items()}
        | {NO_DUTY[OFF]: OFF, NO_DUTY[RESERVE]: RESERVE}
        for running in table.by_day
    ]
    lines = {}
    for position, driver in enumerate(until(cancelled, roster.drivers)):
        entries = list(map(dict.get, cycle(numbers), driver.days))
        if None in entries:
            unknown = entries.index(None)
            week, day = divmod(unknown, 7)
            raise InvalidInput(
                f"roster.drivers[{position}].weeks[{week}].days[{day}]",
                f"no duty {driver.days[unknown][:200]!r} runs on {name_days((day,))}",
            )
        lines[driver.name] = Line(
            driver.name, driver.kind, np.array(entries, np.int32), crew.get(driver.name)
        )
    return lines


def most_days_in_a_row(lines: Iterable[Line]) -> int:
    """Return the most working days in a row that any line has, or 0 if some line has no day off."""
    patterns = {(line.cycle != OFF).tobytes() for line in lines}
    if any(map(all, patterns)):
        return 0
    return max(len(block) for pattern in patterns for block in (2 * pattern).split(b"\0"))
