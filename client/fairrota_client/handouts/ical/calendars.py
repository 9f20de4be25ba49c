"""An iCalendar file for each person, which updates the ones that they were sent before."""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

from fairrota_client.handouts.crew import Driver, file_names
from fairrota_client.handouts.edition import Edition, File
from fairrota_client.handouts.ical.events import Events, text_line
from fairrota_client.handouts.ical.sent import BEGIN, SentCalendar, owner_of
from fairrota_client.handouts.period import Period
from fairrota_client.notices import notice

_HEAD = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//fairrota//fairrota//EN\r\n"


class KeptCalendar(NamedTuple):
    """What a person has been sent. Whoever keeps it, and never goes back on it, keeps SEQUENCE rising."""

    person: str
    state: bytes


class Calendars:
    def __init__(self, edition: Edition, kept: Mapping[str, bytes]) -> None:
        self._edition, self._kept, self._events = edition, kept, Events(edition)
        self._first, self._last = f"{edition.period.first:%Y%m%d}", f"{edition.period.last:%Y%m%d}"

    def calendar(self, driver: Driver, stale: Period) -> Iterator[File | KeptCalendar]:
        """Bring a calendar's `stale` dates up to date. Yield its state if that is new, and its file."""
        if state := self._kept.get(driver.id):
            sent = SentCalendar.unpack(state)
        else:
            sent, stale = SentCalendar(self._new_owner(driver.id), "", ""), self._edition.period
        was = replace(sent, events=dict(sent.events))
        sent.line, sent.name = driver.line, driver.person.name
        self._events.update(sent, driver.position, stale)
        if not self._in_period(sent):
            self._events.add_day_off(sent, (driver.employed & self._edition.period).first)
        if sent != was:
            yield KeptCalendar(driver.id, sent.pack())
        yield self._file(self._edition.crew.stems[driver], sent)

    def of_former_drivers(self) -> Iterator[File | KeptCalendar]:
        """Cancel the events of those who were sent dates of the period, but hold no line in it."""
        former = []
        for person in sorted(set(self._kept) - self._edition.crew.by_id.keys()):
            sent = SentCalendar.unpack(self._kept[person])
            if dates := self._in_period(sent):
                if self._events.cancel(sent, dates):
                    yield KeptCalendar(person, sent.pack())
                former.append(sent)
        titles = [f"{each.line} {each.person.name}" for each in self._edition.crew.drivers]
        stems = file_names([*titles, *(f"{sent.line} {sent.name}" for sent in former)], "")
        yield from map(self._file, stems[len(titles) :], former)

    def warn(self) -> None:
        schedule = self._edition.schedule
        if not schedule.time_zone and any(duty.HasField("start_minute") for duty in schedule.duties):
            notice(
                "Without --time-zone the calendars' times have no zone. Some calendars read such times as "
                "UTC, and then show every duty at the wrong hour."
            )

    def _in_period(self, sent: SentCalendar) -> list[str]:
        dates = sorted(sent.events)
        return dates[bisect_left(dates, self._first) : bisect_right(dates, self._last)]

    def _file(self, stem: str, sent: SentCalendar) -> File:
        title = text_line("X-WR-CALNAME", f"Duties of {sent.name or 'driver ' + sent.line}")
        events = BEGIN.join(map(sent.events.__getitem__, self._in_period(sent)))
        return File(f"calendars/{stem}.ics", f"{_HEAD}{title}{BEGIN}{events}END:VCALENDAR\r\n".encode())

    def _new_owner(self, person: str) -> str:
        """Choose the owner in a new calendar's UIDs. It depends on no name, as names may change."""
        seeds = (self._edition.record_id + person + "\n" * n for n in count())
        owners = (hashlib.sha256(seed.encode()).hexdigest()[:24] for seed in seeds)
        return next(owner for owner in owners if owner not in self._owners)

    @cached_property
    def _owners(self) -> set[str]:
        return set(map(owner_of, self._kept.values()))
