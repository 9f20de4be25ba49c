"""Nobody works a duty that they are not qualified for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DutyTable
from tasklist_service.model.members import Member
from tasklist_service.rules.base import Breach, Rule
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Permit, Priority, Shape


@dataclass(frozen=True)
class Qualifications(Rule):
    name = "qualifications"
    words = "Every driver holds the qualifications that their duties need"

    members: Mapping[str, Member] = field(default_factory=dict)

    @property
    def binds(self) -> bool:
        return bool(self.members)

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        held = [member.qualifications if member else None for member in frame.members]
        needed = [each.duty.needs if each.duty else frozenset() for each in frame.activities]
        if held and any(needed):
            yield Permit.of(
                Priority.RULE, held, needed, lambda has, needs: has is not None and not needs <= has
            )

    def check(self, diary: Diary) -> Iterator[Breach]:
        for day, duty in enumerate(diary.duties):
            if duty and diary.member and (lacking := duty.needs - diary.member.qualifications):
                yield Breach(day, 1, f"duty {duty.id} needs {' and '.join(sorted(lacking))}", duty.id)

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        return False
