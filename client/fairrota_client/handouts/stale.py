"""Which handouts a change has made out of date."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TypeVar

from google.protobuf.message import Message

from fairrota.v1.publishing_pb2 import OpenDuty
from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import Edition
from fairrota_client.handouts.period import Period

M = TypeVar("M", bound=Message)


@dataclass(frozen=True)
class Stale:
    """The people whose own handouts may differ, and the dates beyond which nothing does, if any does.

    Those who were or are `offered` an open duty have another page, but the same work.
    """

    people: frozenset[str] = frozenset()
    first_date: str = ""
    last_date: str = ""
    offered: frozenset[str] = frozenset()

    def __or__(self, other: "Stale") -> "Stale":
        first = min(filter(None, (self.first_date, other.first_date)), default="")
        last = max(self.last_date, other.last_date)
        return Stale(self.people | other.people, first, last, self.offered | other.offered)

    @property
    def dates(self) -> Period:
        return Period.of(self.first_date, self.last_date) if self.first_date else Period()


def stale_between(before: Edition, after: Edition) -> Stale | None:
    """Find what differs between two editions, or give None if any handout may.

    Their schedules need hold only the days that may differ, and the absences that touch those.
    """
    old, new = ({day.date: day for day in each.schedule.days} for each in (before, after))
    if old.keys() != new.keys() or not _have_one_frame(before, after):
        return None
    people: set[str] = set()
    dates: set[date] = set()
    for text, message in new.items():
        if message != old[text] and (day := date.fromisoformat(text)) in after.period:
            if message.holiday != old[text].holiday:
                return None
            dates.add(day)
    for was, now in zip(before.days.on(dates), after.days.on(dates), strict=True):
        people.update(after.schedule.people[position].id for position in _differing(was, now))
    for absence in _in_only_one(before.schedule.absences, after.schedule.absences):
        eve = date.fromisoformat(absence.first_date) - timedelta(1)
        if touched := Period(eve, date.fromisoformat(absence.last_date)) & after.period:
            people.add(absence.driver)
            dates.update((touched.first, touched.last))
    work = Stale(frozenset(people), str(min(dates)), str(max(dates))) if dates else Stale()
    return work | stale_offers(before.open_duties, after.open_duties)


def stale_offers(before: Iterable[OpenDuty], after: Iterable[OpenDuty]) -> Stale:
    """Find what differs between two editions through their open duties alone."""
    duties = _in_only_one(before, after)
    dates = [duty.date for duty in duties]
    offered = frozenset(driver for duty in duties for driver in duty.could_be_asked)
    return Stale(frozenset(), min(dates, default=""), max(dates, default=""), offered)


def _have_one_frame(before: Edition, after: Edition) -> bool:
    """Say whether two editions agree in all that shows on more than a few dates."""
    old, new = before.schedule, after.schedule
    return (
        (before.period, before.people, before.holiday_names)
        == (after.period, after.people, after.holiday_names)
        and (old.time_zone, old.gtfs_times, old.week_one) == (new.time_zone, new.gtfs_times, new.week_one)
        and old.rules.reserve_paid_minutes == new.rules.reserve_paid_minutes
        and old.timetable.duties == new.timetable.duties
        and old.lines == new.lines
        and len(old.people) == len(new.people)
        and all(a.id == b.id and a.tenures == b.tenures for a, b in zip(old.people, new.people, strict=True))
        and all(a == b for a, b in zip(old.duties, new.duties, strict=False))
        and all(a == b for a, b in zip(old.duty_sets, new.duty_sets, strict=False))
    )


def _differing(was: Day, now: Day) -> Iterator[int]:
    """Yield the people whose page would show another cell or other hours."""
    for position, (old, new) in enumerate(zip(was.work, now.work, strict=True)):
        if (old.name, old.reading, old.note) != (new.name, new.reading, new.note):
            yield position
    yield from was.untold.keys() ^ now.untold.keys()
    yield from (position for position, _ in was.credited.items() ^ now.credited.items())


def _in_only_one(old: Iterable[M], new: Iterable[M]) -> list[M]:
    was, now = ({each.SerializeToString(): each for each in messages} for messages in (old, new))
    return [was.get(key) or now[key] for key in was.keys() ^ now.keys()]
