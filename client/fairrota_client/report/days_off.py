"""What a rotation means for those who work it, and how it covers the duties."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.rotation_pb2 import Rotation, Subcycle
from fairrota_client.display.wording import WEEKS_A_YEAR, between, counted
from fairrota_client.tables.days import OFF

# More subcycles than this are not drawn, and are summed up by their length and weekends.
MOST_DRAWN = 12
# Dark enough for white text, and apart for colour-blind readers. A shift's mark is always written too.
_COLOURS = ("#2f6f9f", "#b3591d", "#4a3f8c", "#2b7a62", "#9c3d6b", "#6b6317", "#46535f", "#8a2f2a")


@dataclass(frozen=True)
class Cycle:
    """A subcycle with its days off a year."""

    number: int
    subcycle: Subcycle

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (f"Subcycle {self.number}", self.subcycle.depot)))

    @property
    def drivers(self) -> int:
        return self.subcycle.drivers_per_week * len(self.subcycle.weeks)

    @property
    def weekends(self) -> int:
        return self._weeks_off(5, 6)

    def yearly(self, *days: int) -> float:
        """Weeks a year in which all these days are off."""
        return WEEKS_A_YEAR * self._weeks_off(*days) / len(self.subcycle.weeks)

    def _weeks_off(self, *days: int) -> int:
        return sum(all(week.days[day] == OFF for day in days) for week in self.subcycle.weeks)


@dataclass(frozen=True)
class CycleGroup:
    """Subcycles of one depot with as many weeks and as many weekends off."""

    name: str
    cycles: list[Cycle]

    @property
    def drivers(self) -> int:
        return sum(cycle.drivers for cycle in self.cycles)

    def yearly(self, *days: int) -> tuple[float, str]:
        """Weeks a year in which all these days are off: the drivers' mean, and the least to the most."""
        counts = [cycle.yearly(*days) for cycle in self.cycles]
        return fmean(counts, [cycle.drivers for cycle in self.cycles]), _span(counts)


@dataclass(frozen=True)
class Cover:
    """One shift's duties and drivers at work, Monday first."""

    shift: str
    duties: list[int]
    at_work: list[int]


@dataclass(frozen=True)
class ShiftStyle:
    """How a grid shows a shift. The only shift needs no mark."""

    colour: str
    mark: str


def cycles(rotation: Rotation) -> list[Cycle]:
    return [Cycle(number, subcycle) for number, subcycle in enumerate(rotation.subcycles, start=1)]


def cycle_groups(every: Sequence[Cycle]) -> list[CycleGroup]:
    if len(every) <= MOST_DRAWN:
        return [CycleGroup(cycle.name, [cycle]) for cycle in every]
    groups = defaultdict(list)
    for cycle in every:
        groups[cycle.subcycle.depot, len(cycle.subcycle.weeks), cycle.weekends].append(cycle)
    named = []
    for (depot, weeks, _), group in sorted(groups.items()):
        size = f"{counted(len(group), 'subcycle')} of {counted(weeks, 'week')}"
        named.append(CycleGroup(f"{size}, {depot}" if depot else size, group))
    return named


def yearly_weekends(rotation: Rotation) -> str:
    return _span([cycle.yearly(5, 6) for cycle in cycles(rotation)])


def _span(counts: Sequence[float]) -> str:
    return between(f"{min(counts):.0f}", f"{max(counts):.0f}")


def shift_styles(rotations: Iterable[Rotation]) -> dict[str, ShiftStyle]:
    weeks = (week for rotation in rotations for subcycle in rotation.subcycles for week in subcycle.weeks)
    shifts = sorted({cell for week in weeks for cell in week.days} - {OFF})
    beginnings = ([shift[:length].upper() for shift in shifts] for length in range(4))
    marks = next((each for each in beginnings if len(set(each)) == len(shifts)), range(1, len(shifts) + 1))
    return {
        shift: ShiftStyle(_COLOURS[place % len(_COLOURS)], str(mark))
        for place, (shift, mark) in enumerate(zip(shifts, marks, strict=True))
    }


def cover(rotation: Rotation, duties: Sequence[Duty]) -> list[Cover]:
    at_work: dict[str, list[int]] = defaultdict(lambda: [0] * 7)
    for subcycle in rotation.subcycles:
        for week in subcycle.weeks:
            for day, shift in enumerate(week.days):
                at_work[shift][day] += subcycle.drivers_per_week
    at_work.pop(OFF, None)
    # Where the rotation has one shift, it works every duty, whatever the table calls them.
    only = next(iter(at_work)) if len(at_work) == 1 else ""
    due = Counter((only or duty.shift, day - 1) for duty in duties for day in set(duty.days))
    return [Cover(shift, [due[shift, day] for day in range(7)], at_work[shift]) for shift in sorted(at_work)]
