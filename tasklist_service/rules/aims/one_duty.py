"""Aim: the same duty as the day before, where it runs on both days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.rules.base import Aim, Measure, Unit
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import DutyJoint, Priority, Shape


@dataclass(frozen=True)
class OneDuty(Aim):
    name = "one_duty"
    place = 80
    outranks_hours = False
    serves_hours_aim = True

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        yield DutyJoint(Priority.AIM, self.weight)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        pairs = same = 0.0
        for diary in diaries:
            overnight = ((joint.duty, joint.following) for joint in diary.joints if joint.days_apart == 1)
            kept = [duty is following for duty, following in overnight if duty.day_type == following.day_type]
            pairs += len(kept) * diary.drivers / len(diary)
            same += sum(kept) * diary.drivers / len(diary)
        if pairs:
            meaning = "Neighbouring working days of one day type on which a driver keeps the duty."
            yield Measure("same_duty_next_day", "Same duty next day", meaning, same / pairs, Unit.SHARE, True)
