"""Aim: few days off, and fewer working days, that stand alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.rules.base import Aim, Measure, Unit, mean_over_drivers
from tasklist_service.rules.frame import Frame, Numbers, Profile
from tasklist_service.rules.shapes import Priority, Shape, Window

DAY_OFF_COST, WORKING_DAY_COST = 5.0, 20.0


@dataclass(frozen=True)
class LoneDays(Aim):
    name = "lone_days"
    place = 70
    outranks_hours = False

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        def cost(off: Numbers, _: Profile) -> Numbers:
            lone_day_off, lone_working_day = off == 0b010, off == 0b101
            return self.weight * (DAY_OFF_COST * lone_day_off + WORKING_DAY_COST * lone_working_day)

        yield Window(Priority.AIM, frame.off, 3, cost, base=2)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        for name, label, off, meaning in (
            ("lone_days_off", "Lone days off", True, "Days off between two working days"),
            ("lone_working_days", "Lone working days", False, "Working days between two days off"),
        ):
            yearly = mean_over_drivers(diaries, (_lone(diary, off) * 364 / len(diary) for diary in diaries))
            yield Measure(name, label, f"{meaning}, for a driver in 52 weeks.", yearly, Unit.COUNT)


def _lone(diary: Diary, off: bool) -> int:
    """Count the days that are off, or that are not, between two of the other sort."""
    days = [*diary.off, *diary.off[:2]]
    lone = [not off, off, not off]
    return sum(days[first : first + 3] == lone for first in diary.starts(3))
