"""Rest across days off."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import clock
from tasklist_service.rules.base import Breach, Rule, require_minutes
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, RestJoint, Shape, breach


@dataclass(frozen=True)
class DaysOffRest(Rule):
    name = "days_off_rest"
    concerns_days_off = True
    needs_times = True

    days_off_rest_minutes: int = 0

    def __post_init__(self) -> None:
        require_minutes(self.days_off_rest_minutes, "days_off_rest_minutes", 7)

    @property
    def binds(self) -> bool:
        return self.days_off_rest_minutes > 0

    @property
    def words(self) -> str:
        return f"A break of at least {clock(self.days_off_rest_minutes)} across days off"

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        least = self.days_off_rest_minutes
        yield RestJoint(Priority.RULE, lambda rest: breach(least - rest), least, over_day_off_only=True)

    def check(self, diary: Diary) -> Iterator[Breach]:
        least = self.days_off_rest_minutes
        for day, duty, following, days_apart, over_day_off, rest, _ in diary.joints:
            if over_day_off and rest is not None and rest < least:
                fault = f"leaves a break of {clock(rest)} before {following.id}, where {clock(least)} is due"
                yield Breach(day, days_apart + 1, f"duty {duty.id} {fault}", duty.id)
