"""Edits of what happens on a date: cancelled, extra and retimed duties, and the times really worked."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import inside, require
from tasklist_service.model.duties import Duty
from tasklist_service.model.schedule.days import ABSENT, NO_DUTY, Day, Times
from tasklist_service.model.schedule.edits.base import (
    LOCKED,
    Barred,
    Edit,
    day_to_edit,
    employed_on,
    running_duty,
)
from tasklist_service.model.schedule.laying import TimeAway, excused
from tasklist_service.model.schedule.schedule import Period, Schedule


@dataclass(frozen=True)
class CancelDuty(Edit):
    """Take a duty off one date, and leave its driver without one."""

    when: date
    duty: str

    def make(self, schedule: Schedule) -> None:
        day = day_to_edit(schedule, self.when)
        number = running_duty(schedule, day, self.duty)
        if number is None:
            require(self.duty in day.cancelled, "duty", f"no duty {self.duty[:200]!r} runs on {self.when}")
            return
        holders = np.flatnonzero(day.entries == number).tolist()
        for holder in holders:
            if holder in day.worked:
                raise Barred(LOCKED, self.when, f"has already worked duty {self.duty}", schedule.ids[holder])
        day = day.with_entries(dict.fromkeys(holders, day.idle))
        extra = tuple(each for each in day.extra if each != number)
        schedule.put_day(self.when, replace(day, cancelled=day.cancelled | {self.duty}, extra=extra))


@dataclass(frozen=True)
class AddDuty(Edit):
    """Run one more duty on one date. It has no driver yet."""

    when: date
    duty: Duty

    def __post_init__(self) -> None:
        cause = f"a publication uses {NO_DUTY[ABSENT]!r} for a day away: rename the duty"
        require(self.duty.id != NO_DUTY[ABSENT], "duty.id", cause)

    def make(self, schedule: Schedule) -> None:
        day = day_to_edit(schedule, self.when)
        rival = running_duty(schedule, day, self.duty.id)
        if rival is not None:
            cause = f"another duty {self.duty.id!r} runs on {self.when}: retime it, or choose another id"
            require(schedule.duties[rival] == self.duty, "duty.id", cause)
            return
        extra = (*day.extra, schedule.duties.add(self.duty))
        schedule.put_day(self.when, replace(day, extra=extra))


@dataclass(frozen=True)
class RetimeDuty(Edit):
    """Give a duty other times on one date. It keeps its driver, unless it now meets their absence."""

    when: date
    duty: str
    times: Times

    def make(self, schedule: Schedule) -> None:
        day = day_to_edit(schedule, self.when)
        old = running_duty(schedule, day, self.duty)
        if old is None:
            raise InvalidInput("duty", f"no duty {self.duty[:200]!r} runs on {self.when}")
        with inside("times"):
            retimed = self.times.applied_to(schedule.duties[old])
        if retimed == schedule.duties[old]:
            return
        new = schedule.duties.add(retimed)
        extra = (*(each for each in day.extra if each != old), new)
        day = replace(day, extra=extra, entries=np.where(day.entries == old, new, day.entries))
        away = TimeAway.of(schedule, Period(self.when, self.when))
        schedule.put_day(self.when, excused(schedule, self.when, day, away))


@dataclass(frozen=True)
class RecordWorked(Edit):
    """Record the times at which a person really worked their duty."""

    when: date
    person: str
    times: Times

    def first_to_come(self) -> date:
        return self.when + timedelta(1)

    def make(self, schedule: Schedule) -> None:
        day = day_to_edit(schedule, self.when)
        person = employed_on(schedule, day, self.when, self.person)
        cause = f"driver {self.person!r} has no duty on {self.when}: assign the one that they worked first"
        require(day.entries[person] >= 0, "driver", cause)
        with inside("times"):
            worked = self.times.applied_to(_as_worked(schedule, day, person))
        times = Times(worked.start, worked.end, worked.paid)
        schedule.put_day(self.when, replace(day, worked={**day.worked, person: times}))


def _as_worked(schedule: Schedule, day: Day, person: int) -> Duty:
    return day.worked.get(person, Times()).applied_to(schedule.duties[day.entries[person]])
