"""A rotation with its duties, checked against each other and split into independent crews."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean

from service_kit.fields import require
from tasklist_service.model.duties import Duty, DutyTable, name_days
from tasklist_service.model.members import Member
from tasklist_service.model.rotation import Rotation


@dataclass(frozen=True)
class Crew:
    """Drivers and duties that are planned together. `numbers` are its subcycles' places in the request."""

    rotation: Rotation
    duties: tuple[Duty, ...]
    numbers: tuple[int, ...]
    depot: str = ""
    reserve_paid: int = 0
    allow_open: bool = False
    locked_duties: frozenset[tuple[str, int]] = frozenset()

    def __post_init__(self) -> None:
        for (shift, day), duties in self.periods.items():
            drivers = self.rotation.at_work[shift, day]
            where = f"shift {shift!r} on {name_days((day,))}" + (f" at {self.depot}" if self.depot else "")
            problem = f"{where} has {len(duties)} duties and only {drivers} drivers at work"
            require(self.allow_open or drivers >= len(duties), "rotation", problem)

    @cached_property
    def periods(self) -> dict[tuple[str, int], list[Duty]]:
        """The duties of each (shift, day) that has any, less the shortest where some must stay open."""
        periods = defaultdict(list)
        for duty in self.duties:
            for day in duty.days:
                periods[duty.shift or self.rotation.shifts[0], day].append(duty)
        for period, duties in periods.items() if self.allow_open else ():
            worked = set(sorted(duties, key=lambda duty: -duty.paid)[: self.rotation.at_work[period]])
            duties[:] = [
                duty for duty in duties if duty in worked or (duty.id, period[1]) in self.locked_duties
            ]
        return {period: duties for period, duties in periods.items() if duties}

    @cached_property
    def weekly_minutes(self) -> float:
        """The paid time of a mean week, with its reserve days and without the duties that stay open."""
        minutes = 0.0
        for period, weeks in self.rotation.at_work_by_week.items():
            paid = sorted((duty.paid for duty in self.periods.get(period, ())), reverse=True)
            minutes += fmean(
                sum(paid[:each]) + self.reserve_paid * max(0, each - len(paid)) for each in weeks
            )
        return minutes

    @property
    def weekly_target(self) -> float:
        """H/C, for one week."""
        return self.weekly_minutes / self.rotation.drivers


@dataclass(frozen=True)
class Problem:
    """A rotation and its duties. `people` holds the drivers by name, where the caller names them.

    `locked_duties`, each an id and a day, are not left open for being short, as a re-plan must keep them.
    """

    rotation: Rotation
    table: DutyTable
    reserve_paid: int = 0
    allow_open: bool = False
    people: Mapping[str, Member] = field(default_factory=dict)
    locked_duties: frozenset[tuple[str, int]] = frozenset()

    def __post_init__(self) -> None:
        shifts = self.rotation.shifts
        depots = {subcycle.depot for subcycle in self.rotation.subcycles}
        require(shifts, "rotation", "nobody ever works")
        known = ", ".join(map(repr, shifts[:8]))
        for position, duty in enumerate(self.table.duties):
            fits = duty.shift in shifts if duty.shift else len(shifts) == 1
            require(
                fits, f"duties[{position}].shift", f"duty {duty.id!r} needs a shift of the rotation: {known}"
            )
            staffed = depots == {""} or duty.depot in depots
            require(staffed, f"duties[{position}].depot", f"no subcycle is for the depot of duty {duty.id!r}")
        _ = self.crews

    @cached_property
    def crews(self) -> tuple[Crew, ...]:
        """One crew, or one for each depot where the subcycles name depots."""
        subcycles = self.rotation.subcycles
        duties = defaultdict(list)
        for duty in self.table.duties:
            duties[duty.depot if subcycles[0].depot else ""].append(duty)
        crews = []
        for depot in dict.fromkeys(subcycle.depot for subcycle in subcycles):
            numbers = tuple(number for number, subcycle in enumerate(subcycles) if subcycle.depot == depot)
            rotation = Rotation(tuple(subcycles[number] for number in numbers))
            path = f"rotation.subcycles[{numbers[0]}]"
            require(duties[depot], f"{path}.depot", f"depot {depot!r} has no duties")
            unclear = len(rotation.shifts) != 1 and not all(duty.shift for duty in duties[depot])
            require(not unclear, f"{path}.weeks", f"nobody ever works at depot {depot!r}")
            own = tuple(duties[depot])
            crews.append(
                Crew(rotation, own, numbers, depot, self.reserve_paid, self.allow_open, self.locked_duties)
            )
            require(crews[-1].periods, f"{path}.weeks", "nobody works on any day that has duties")
        return tuple(crews)
