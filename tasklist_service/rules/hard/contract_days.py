"""Every week from Monday has the contract's working days.

On real dates an absence or a holiday off still counts as a working day, and a call-in or a swap may add up to
`max_extra_days`. A week is exempt if the person joins or leaves in it, or changes their number of days.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from service_kit.fields import require
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DutyTable
from tasklist_service.rules.base import Breach, Rule
from tasklist_service.rules.frame import Frame, Numbers, Profile
from tasklist_service.rules.shapes import Priority, Scope, Shape, Window, breach


@dataclass(frozen=True)
class ContractDays(Rule):
    name = "contract_days"
    concerns_only_days = True
    needs_contracts = True

    has_contracts: bool = False
    max_extra_days: int = 0

    def __post_init__(self) -> None:
        require(0 <= self.max_extra_days <= 6, "max_extra_days", "must be 0 to 6")

    @property
    def binds(self) -> bool:
        return self.has_contracts

    @property
    def words(self) -> str:
        extra = f", or on real dates up to {self.max_extra_days} more" if self.max_extra_days else ""
        return f"Every week has the contract's working days{extra}"

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        """A plan needs none: its lines are made for the contracts, and no move changes a week's days off."""
        if frame.dates is None:
            return
        draft = frame.dates.draft
        working = np.array([each.shift is not None or each.excused for each in frame.activities], np.int32)
        days_due = np.array([member.days if member else 0 for member in draft.members])[draft.members_by_day]
        weeks = days_due.reshape(len(days_due), -1, 7)
        due_by_week = np.where(np.ptp(weeks, axis=2) == 0, weeks[:, :, 0], 0)
        alike = defaultdict(list)
        for line, own in enumerate(due_by_week.tolist()):
            alike[tuple(own)].append(line)
        for own, lines in alike.items():
            for due in sorted(set(own) - {0}):
                sundays = [7 * week + 6 for week, days in enumerate(own) if days == due]
                scope = Scope(lines=lines, days=sundays)
                yield Window(Priority.RULE, working, 7, partial(self._cost, due), from_day=0, scope=scope)

    def _cost(self, due: int, days: Numbers, _: Profile) -> Numbers:
        return breach(np.maximum(due - days, days - due - self.max_extra_days), 1)

    def check(self, diary: Diary) -> Iterator[Breach]:
        extra = self.max_extra_days if diary.on_dates else 0
        for monday in range(0, len(diary), 7):
            week = range(monday, monday + 7)
            contracts = {member.days if member else 0 for member in map(diary.member_on, week)}
            due = contracts.pop()
            if contracts or not due:
                continue
            days = sum(not diary.off[day] or day in diary.excused for day in week)
            if not due <= days <= due + extra:
                yield Breach(monday, 7, f"{days} working days, not the contract's {due}", whole_week=True)

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        return False
