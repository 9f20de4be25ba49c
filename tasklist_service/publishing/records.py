"""What is known of real dates beside the roster: who is away, what was worked, and what was handed out."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from service_kit.fields import require
from tasklist_service.model import duties as model
from tasklist_service.model.duties import Duty, DutyTable
from tasklist_service.model.roster import Roster

MAX_ABSENCES = 1_000_000

Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]

# An *entry* is what a driver does on a date: a duty's number, or one of these. A driver is RELEASED from a
# working day that is a holiday. They are negative, and so index the end of an array that has room for them.
OFF, RESERVE, ABSENT, RELEASED = -1, -2, -3, -4
NO_DUTY = {RELEASED: model.OFF, ABSENT: model.ABSENT, RESERVE: model.RESERVE, OFF: model.OFF}


@dataclass(frozen=True)
class Absence:
    driver: str
    first: date
    last: date

    def __post_init__(self) -> None:
        require(self.first <= self.last, "last_date", f"{self.last} is before the first date, {self.first}")


@dataclass(frozen=True)
class DatedWork:
    """Each driver's entries on the dates from `first`. They number `duties`, and none is RELEASED."""

    first: date
    duties: tuple[Duty, ...]
    entries: Mapping[str, Ints]
    holidays: frozenset[date] = frozenset()
    open_duties: tuple[tuple[date, int], ...] = ()

    def __post_init__(self) -> None:
        require(self.entries, "drivers", "there are no drivers")
        for position, row in enumerate(self.entries.values()):
            field = f"drivers[{position}].entries"
            require(len(row) == self.days > 0, field, "every driver needs one for each date")
            known = row.min() >= ABSENT and row.max() < len(self.duties)
            require(known, field, "each must be a position in `duties`, or -1, -2 or -3")
        for position, (_, duty) in enumerate(self.open_duties):
            require(
                0 <= duty < len(self.duties),
                f"open_duties[{position}].duty",
                "must be a position in `duties`",
            )

    @property
    def days(self) -> int:
        return len(next(iter(self.entries.values())))


@dataclass(frozen=True)
class Records:
    absences: tuple[Absence, ...] = ()
    worked: DatedWork | None = None
    handed_out: DatedWork | None = None
    frozen_until: date | None = None

    def check(self, roster: Roster, table: DutyTable, first: date) -> None:
        names = {driver.name for driver in roster.drivers}
        for position, absence in enumerate(self.absences):
            field = f"absences[{position}].driver"
            require(absence.driver in names, field, f"the roster has no driver {absence.driver[:200]!r}")
        for position, duty in enumerate(table.duties if self.absences else ()):
            words = f"a publication uses {duty.id!r} for a day away: rename the duty"
            require(duty.id != model.ABSENT, f"duties[{position}].id", words)
        for position, name in enumerate(self.handed_out.entries if self.handed_out else ()):
            field = f"handed_out.drivers[{position}].driver"
            require(name in names, field, f"the roster has no driver {name[:200]!r}")
        require(
            not self.worked or self.worked.first < first, "worked.first_date", "must be before the period"
        )
        require(
            self.handed_out or not self.frozen_until, "frozen_until", "needs the work that was handed out"
        )


NO_RECORDS = Records()
