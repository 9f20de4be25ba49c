"""One period after another: moving a schedule's dates, and keeping it in step with a neighbour."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from service_kit.fields import require, within_limit
from tasklist_service.model.schedule.days import NO_DUTY, RESERVE, Day, Ints
from tasklist_service.model.schedule.edits.base import Edit
from tasklist_service.model.schedule.people import LATEST, Balance
from tasklist_service.model.schedule.schedule import MAX_SCHEDULE_DAYS, Period, Schedule


@dataclass(frozen=True)
class Adjoin(Edit):
    """Take from a neighbouring period its days within `reach` and, if it is the earlier, its totals."""

    precedes_laying = True

    other: Schedule
    reach: int

    def make(self, schedule: Schedule) -> None:
        other, (first, last) = self.other, schedule.period
        shared = [name for name in schedule.ids if name in other.numbers]
        require(shared, "people", "the two periods have nobody in common")
        own = np.array([schedule.numbers[name] for name in shared])
        theirs = np.array([other.numbers[name] for name in shared])
        near = other.period.within(first - timedelta(self.reach), last + timedelta(self.reach))
        for when in near.dates():
            if not schedule.period.has(when) and other.has_day(when):
                schedule.put_day(when, self._renumbered(schedule, when, own, theirs))
        if other.period.first < first:
            totals = totals_before(other, first)
            for person, there in zip(own.tolist(), theirs.tolist(), strict=True):
                schedule.put_person(replace(schedule.person(person), carried=totals[there]))

    def _renumbered(self, schedule: Schedule, when: date, own: Ints, theirs: Ints) -> Day:
        """Return the neighbour's day in the schedule's numbers. The roster stands in for anyone it lacks."""
        day = self.other.day(when)
        numbers = np.array([*range(len(self.other.duties)), *NO_DUTY], np.int32)
        used = np.unique(day.entries[day.entries >= 0])
        numbers[used] = [schedule.duties.number(self.other.duties[each]) for each in used.tolist()]
        entries = schedule.rostered(range(len(schedule.ids)), Period(when, when))[:, 0]
        entries[own] = numbers[day.entries[theirs]]
        pairs = zip(own.tolist(), theirs.tolist(), strict=True)
        worked = {person: day.worked[there] for person, there in pairs if there in day.worked}
        result = Day.of(entries, np.unique(entries[entries >= 0]))
        return replace(result, worked=worked, holiday=day.holiday, shared_out=day.shared_out)


def totals_before(schedule: Schedule, when: date) -> list[Balance]:
    """Return by person all their work before a date, what was carried included."""
    later = schedule.period.within(when, LATEST)
    to_come = schedule.totals(later)
    return [
        person.carried.plus(schedule.balance(number)).minus(to_come[number].plus(person.employment(*later)))
        for number, person in enumerate(schedule.people())
    ]


def move_period(schedule: Schedule, period: Period) -> None:
    """Give a schedule other dates, without laying the new ones. The work before them becomes carried."""
    old = schedule.period
    within_limit(period.days, MAX_SCHEDULE_DAYS, "last_date", "max_schedule_days")
    cause = f"the schedule has been handed out until {old.last}, and no date is ever dropped"
    require(period.last >= old.last, "last_date", cause)
    for when in schedule.days:
        cause = f"{when} belongs to a neighbouring period: change that one, or end before it"
        is_taken = period.has(when) and not old.has(when)
        require(not is_taken, "last_date" if when > old.last else "first_date", cause)
    people = schedule.people()
    if period.first > old.first:
        for number, carried in enumerate(totals_before(schedule, period.first)):
            person = people[number]
            moved = carried.minus(person.carried)
            people[number] = replace(person, carried=carried, balance=person.balance.minus(moved))
    schedule.period, schedule.laid = period, schedule.laid.within(*period)
    for person in people:
        schedule.put_person(person)


def set_reserve_paid(schedule: Schedule, minutes: int) -> None:
    """Pay every day in reserve of the period otherwise, and bring the balances to that."""
    if minutes != schedule.reserve_paid:
        for when in schedule.laid.dates():
            schedule.gained[:, 0] += (minutes - schedule.reserve_paid) * (
                schedule.day(when).entries == RESERVE
            )
        schedule.reserve_paid = minutes
