"""Laying the roster and the timetable on dates, and taking absences off them. Nothing is searched for."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.model.duties import DAY, Duty
from tasklist_service.model.schedule.days import (
    ABSENT,
    OFF,
    RELEASED,
    RESERVE,
    UNEMPLOYED,
    Day,
    Flags,
    Ints,
    is_work,
)
from tasklist_service.model.schedule.people import Absence, Bar
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.timetable import Timetable


def overlaps(duty: Duty, start: int, end: int) -> bool:
    """Say whether a duty meets some minutes of its date's clock. One without times fills its date."""
    if duty.start is None or duty.end is None:
        return start < DAY and end > 0
    return start < duty.end and duty.start < end


class TimeAway:
    """Some absences, by date and person."""

    def __init__(self, schedule: Schedule, absences: Iterable[Absence]) -> None:
        whole = []
        self._bars: dict[date, list[tuple[int, Bar]]] = defaultdict(list)
        for absence in absences:
            person = schedule.numbers[absence.person]
            whole.append((person, *(when.toordinal() for when in absence.whole_dates)))
            for bar in absence.bars():
                self._bars[bar.date].append((person, bar))
        self._people, self._firsts, self._lasts = np.array(whole, np.int64).reshape(-1, 3).T

    @classmethod
    def of(cls, schedule: Schedule, period: Period, ids: Collection[str] | None = None) -> "TimeAway":
        """Return the absences that can concern some dates: everyone's, or those of some ids."""
        near = Period(period.first, period.last + timedelta(2))
        return cls(schedule, schedule.absences(near, ids).values())

    def whole(self, when: date) -> Sequence[int]:
        """Return the people who are away for the whole of a date."""
        ordinal = when.toordinal()
        people: list[int] = self._people[(self._firsts <= ordinal) & (ordinal <= self._lasts)].tolist()
        return people

    def bars(self, when: date) -> Sequence[tuple[int, Bar]]:
        """Return the hours that people's duties on a date must not overlap."""
        return self._bars.get(when, ())

    def on(self, when: date) -> set[int]:
        """Return the people who are away for any part of a date."""
        return {*self.whole(when), *(person for person, bar in self.bars(when) if bar.start < DAY)}

    def prevents(self, when: date, person: int, duty: Duty | None) -> bool:
        """Say whether a person's absences keep them from a duty on a date, or from a day in reserve."""
        if person in self.whole(when):
            return True
        own = (bar for other, bar in self.bars(when) if other == person)
        return duty is not None and any(overlaps(duty, bar.start, bar.end) for bar in own)


def lay(
    schedule: Schedule, timetable: Timetable, period: Period, afresh_from: date | None, cancelled: Signal
) -> set[date]:
    """Lay the dates of a period that are new, and bring the others to the timetable and the absences.

    What was handed out stays, but from `afresh_from` on. Return the dates whose duties are to be handed out
    as if for the first time: the new ones, and those that have become a holiday or are one no longer.
    """
    rostered = schedule.rostered(range(len(schedule.ids)), period)
    away = TimeAway.of(schedule, period)
    fresh = set()
    for when, planned in until(cancelled, zip(period.dates(), rostered.T, strict=True)):
        old = schedule.day(when) if schedule.has_day(when) else None
        if old and schedule.is_frozen(when):
            schedule.put_day(when, excused(schedule, when, old, away))
            continue
        timetabled = schedule.numbered(timetable.duties_on(when))
        day = replace(old, timetabled=timetabled) if old else Day.of(planned, timetabled)
        day = replace(day, holiday=when in timetable.holidays, shared_out=timetable.is_shared_out(when))
        if old:
            day = _with_worked_duties(schedule, _without_lost_retimings(schedule, old, day))
        if old is None or (afresh_from is not None and when >= afresh_from):
            day = _laid_afresh(schedule, replace(day, planned=planned), planned)
            fresh.add(when)
        elif _runs_otherwise(schedule, old, day):
            day = _laid_afresh(schedule, day, np.where(day.entries == UNEMPLOYED, day.planned, day.entries))
            fresh.add(when)
        else:
            day = _as_handed_out(schedule, when, day, away)
        day = excused(schedule, when, day, away, fresh=when in fresh)
        if when in fresh and day.shared_out:
            day = replace(day, entries=np.where(is_work(day.entries) & ~day.held, RELEASED, day.entries))
        schedule.put_day(when, day)
    return fresh


def excused(schedule: Schedule, when: date, day: Day, away: TimeAway, fresh: bool = False) -> Day:
    """Return the day with those who are away taken off it, and credited with what they would have worked.

    A duty that would run into the next day's absence is taken away too, unless its date is frozen. Whoever
    had it is still at work, and so gets no credit.
    """
    absent = np.zeros(len(day.entries), np.bool_)
    absent[list(away.whole(when))] = True
    relieved = np.zeros_like(absent)
    for person, bar in away.bars(when):
        entry = day.entries[person]
        if (
            entry < 0
            or (fresh and day.shared_out)
            or not overlaps(schedule.duties[entry], bar.start, bar.end)
        ):
            continue
        if bar.start < DAY:
            absent[person] = True
        else:
            relieved[person] = not schedule.is_frozen(when)
    free_to_change = is_work(day.entries)
    free_to_change[list(day.worked)] = False
    absent &= free_to_change
    relieved &= free_to_change & ~absent
    if day.shared_out and not len(day.running(schedule.duties)):
        absent[:] = False  # Nobody works, so the day is a holiday for them as for their colleagues.
    if not (absent.any() or relieved.any()):
        return day
    due = expected_minutes(schedule, day) if fresh else schedule.figures(day)[:, 0]
    return replace(
        day,
        entries=np.where(absent, ABSENT, np.where(relieved, day.idle, day.entries)),
        credited=np.where(absent, due, day.credited).astype(np.int32),
        locked=day.locked & ~absent & ~relieved,
    )


def expected_minutes(schedule: Schedule, day: Day) -> Ints:
    """Return by person what they may expect to be paid on a day, going by the roster.

    Those whose planned duty does not run, as on a holiday, share the duties that are planned for nobody.
    """
    duties = schedule.duties
    running = day.running(duties)
    plain = duties.as_running(day.planned, running)
    minutes = np.where(plain == RESERVE, schedule.reserve_paid, duties.paid[plain])
    sharing = is_work(day.planned) if day.shared_out else (day.planned >= 0) & (plain < 0)
    left = running if day.shared_out else running[~np.isin(running, plain)]
    if sharing.any() and (len(left) or day.shared_out):
        minutes[sharing] = duties.paid[left].sum() // max(sharing.sum(), len(left))
    return minutes


def _without_lost_retimings(schedule: Schedule, old: Day, day: Day) -> Day:
    """Return the day without the retimed duties that the timetable no longer runs. Extra ones stay."""
    if not day.extra:
        return day
    ids = schedule.duties.ids
    lost = {ids[number] for number in old.timetabled.tolist()} - day.cancelled
    lost -= {ids[number] for number in day.timetabled.tolist()}
    return replace(day, extra=tuple(number for number in day.extra if ids[number] not in lost))


def _with_worked_duties(schedule: Schedule, day: Day) -> Day:
    """Return the day with every duty that was worked among those that run, whatever the timetable says."""
    if not day.worked:
        return day
    duties = schedule.duties
    running = set(day.running(duties).tolist())
    gone = {int(day.entries[person]) for person in day.worked} - running
    return replace(day, extra=(*day.extra, *sorted(gone)))


def _runs_otherwise(schedule: Schedule, old: Day, day: Day) -> bool:
    """Say whether a date has become a holiday, is one no longer, or is one with wholly other duties."""
    if old.shared_out != day.shared_out:
        return True
    if not day.shared_out or np.array_equal(old.timetabled, day.timetabled):
        return False
    return not (schedule.duties.as_running(old.timetabled, day.timetabled) >= 0).any()


def _laid_afresh(schedule: Schedule, day: Day, days_off: Ints) -> Day:
    """Return the day with the roster's duties, for all but those whom `days_off` has off or unemployed."""
    running = day.running(schedule.duties)
    kept = schedule.duties.as_running(day.entries, running)
    held = _still_held(day, kept)
    plain = schedule.duties.as_running(day.planned, running)
    entries = np.where((plain >= 0) & ~np.isin(plain, kept[held]), plain, RESERVE)
    entries = np.where((days_off == OFF) | (days_off == UNEMPLOYED), days_off, entries)
    return replace(
        day,
        entries=np.where(held, kept, entries),
        credited=np.zeros_like(day.credited),
        locked=day.locked & held,
    )


def _as_handed_out(schedule: Schedule, when: date, day: Day, away: TimeAway) -> Day:
    """Return the day with each duty as it now runs, and with those who are new or back at work."""
    entries = schedule.duties.as_running(day.entries, day.running(schedule.duties))
    held = _still_held(day, entries)
    back = entries == ABSENT
    back[list(away.on(when))] = False
    new = (entries == UNEMPLOYED) & (day.planned != UNEMPLOYED)
    entries = np.where(back | new | ((day.entries >= 0) & (entries < 0)), day.idle, entries)
    return replace(
        day,
        entries=np.where(new & (day.planned == OFF), OFF, entries),
        credited=np.where(back, 0, day.credited),
        locked=day.locked & held,
    )


def _still_held(day: Day, running_entries: Ints) -> Flags:
    """Return who is locked or has worked, less those whose duty runs no more and those who are absent."""
    lost = (day.entries >= 0) & (running_entries < 0)
    return np.array(day.held & ~lost & (day.entries != ABSENT))
