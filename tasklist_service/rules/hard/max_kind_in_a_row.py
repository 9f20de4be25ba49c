"""The most early, late or night duties on days in a row."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Self

from service_kit.fields import require
from tasklist_service.model.diary import Diary, running_sums
from tasklist_service.model.kinds import DutyKind, DutyKinds
from tasklist_service.rules.base import Breach, Rule, Settings
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, Shape, Window

MOST_DAYS = 28


@dataclass(frozen=True)
class MaxKindInARow(Rule):
    needs_times = True

    kind: DutyKind
    most: int
    kinds: DutyKinds

    def __post_init__(self) -> None:
        require(0 <= self.most <= MOST_DAYS, self.name, f"must be 0 to {MOST_DAYS}")

    @classmethod
    def read(cls, settings: Settings) -> Iterator[Self]:
        for kind in (DutyKind.EARLY, DutyKind.LATE, DutyKind.NIGHT):
            yield cls(kind, settings.get(f"max_{kind}_in_a_row", 0), settings["kinds"])

    @property
    def name(self) -> str:
        return f"max_{self.kind}_in_a_row"

    @property
    def binds(self) -> bool:
        return self.most > 0

    @property
    def words(self) -> str:
        return f"At most {self.most} {self.kind} duties in a row"

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        of_kind = frame.of_duties(partial(self.kinds.has, self.kind))
        yield Window(Priority.RULE, of_kind, self.most + 1, lambda count, _: count > self.most)

    def check(self, diary: Diary) -> Iterator[Breach]:
        of_kind = [duty is not None and self.kinds.has(self.kind, duty) for duty in diary.duties]
        for day, count in enumerate(running_sums(of_kind, self.most + 1)):
            if count > self.most:
                yield Breach(
                    day, count, f"{count} {self.kind} duties in a row, where {self.most} is the most"
                )
