"""Nobody works a duty that they are not qualified for."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DutyTable
from tasklist_service.rules.base import Breach, Rule
from tasklist_service.rules.frame import Frame, Numbers
from tasklist_service.rules.shapes import DayCost, Permit, Priority, Shape


@dataclass(frozen=True)
class Qualifications(Rule):
    name = "qualifications"
    needs_contracts = True
    words = "Every driver holds the qualifications that their duties need"

    has_contracts: bool = False

    @property
    def binds(self) -> bool:
        return self.has_contracts

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        needed = [each.duty.needs if each.duty else frozenset() for each in frame.activities]
        if not any(needed):
            return
        members = frame.dates.draft.members if frame.dates else frame.members
        held = [member.qualifications if member else None for member in members]
        if not held:
            return
        permit = Permit.of(Priority.RULE, held, needed, _lacks)
        if frame.dates is None:
            yield permit
            return
        # On real dates a person's qualifications can change from one day to the next.
        classes = permit.line_classes[frame.dates.draft.members_by_day]

        def cost(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            return permit.costs[classes[lines, day], permit.activity_classes[activities]]

        yield DayCost(Priority.RULE, cost)

    def check(self, diary: Diary) -> Iterator[Breach]:
        for day, duty in enumerate(diary.duties):
            member = diary.member_on(day) if duty and duty.needs else None
            if duty and member and (lacking := duty.needs - member.qualifications):
                yield Breach(day, 1, f"duty {duty.id} needs {' and '.join(sorted(lacking))}", duty.id)

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        return False


def _lacks(held: frozenset[str] | None, needed: frozenset[str]) -> bool:
    return held is not None and not needed <= held
