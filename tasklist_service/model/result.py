"""What a search gives back. Paid times are minutes over the horizon."""

from dataclasses import dataclass

from tasklist_service.model.roster import Kind


@dataclass(frozen=True, slots=True)
class Entry:
    """`duty` is None where the entry floats."""

    period_type: str
    duty: str | None = None
    borrowed: bool = False
    shared_with: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class TaskList:
    """`drivers` has each driver's name and starting week; `days` is set for a rotating list only."""

    name: str
    kind: Kind
    subset: str
    subcycle: int
    drivers: tuple[tuple[str, int], ...]
    entries: tuple[Entry, ...]
    days: tuple[str, ...]
    paid: int


@dataclass(frozen=True, slots=True)
class OffTarget:
    name: str
    closest: float
    reason: str
