"""The largest change of start from one day to the next."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import clock
from tasklist_service.rules.base import Breach, Rule, require_minutes
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, Shape, StartJoint, breach


@dataclass(frozen=True)
class MaxStartChange(Rule):
    name = "max_start_change"
    needs_times = True

    max_start_change_minutes: int = 0

    def __post_init__(self) -> None:
        require_minutes(self.max_start_change_minutes, "max_start_change_minutes", 1)

    @property
    def binds(self) -> bool:
        return self.max_start_change_minutes > 0

    @property
    def words(self) -> str:
        return f"A start moves by at most {clock(self.max_start_change_minutes)} from one day to the next"

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        yield StartJoint(Priority.RULE, lambda change: breach(abs(change) - self.max_start_change_minutes))

    def check(self, diary: Diary) -> Iterator[Breach]:
        most = self.max_start_change_minutes
        for day, duty, following, days_apart, _, _, change in diary.joints:
            if days_apart == 1 and change is not None and abs(change) > most:
                moved = f"{clock(abs(change))} {'later' if change > 0 else 'earlier'}"
                words = f"duty {duty.id} is followed by {following.id}, which starts {moved}"
                yield Breach(day, 2, f"{words}, where {clock(most)} is the most", duty.id)
