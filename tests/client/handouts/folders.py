"""Exports kept in memory, and plain readings of their files."""

import csv
import io
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from html.parser import HTMLParser

import vobject

from fairrota.v1.schedule_pb2 import Schedule
from fairrota_client.handouts import Edition, File, export


class Folder:
    """The files and calendar states of a record. Each export is issued an hour after the last."""

    def __init__(self, record_id="record"):
        self.files, self.calendars, self.made, self.dates_read = {}, {}, set(), set()
        self.record_id, self.issued = record_id, datetime(2027, 1, 1, tzinfo=UTC)

    def export(self, edition, stale=None):
        whole = edition.schedule
        head = Schedule()
        head.CopyFrom(whole)
        del head.days[:], head.absences[:]
        self.dates_read = set()

        def read(first, last):
            days = [day for day in whole.days if first <= day.date <= last]
            away = [each for each in whole.absences if each.first_date <= last and first <= each.last_date]
            self.dates_read.update(day.date for day in days)
            return Schedule(days=days, absences=away)

        self.issued += timedelta(hours=1)
        edition = replace(edition, schedule=head, read=read, issued=self.issued, record_id=self.record_id)
        made = list(export(edition, calendars=self.calendars, previous=self.files.get, stale=stale))
        files = dict(each for each in made if isinstance(each, File))
        self.files = files if stale is None else self.files | files
        self.calendars = self.calendars | dict(each for each in made if not isinstance(each, File))
        self.made = set(files)
        return self

    def rows(self, path):
        return list(csv.DictReader(io.StringIO(self.files[path].decode("utf-8-sig"), newline="")))

    def page(self, path):
        return Page(self.files[path].decode())

    def events(self, stem):
        """By date as MMDD."""
        calendar = vobject.readOne(self.files[f"calendars/{stem}.ics"].decode())
        return {event.uid.value[4:8]: event for event in calendar.vevent_list}


def edition_of(service, schedule, **fields):
    open_duties = service.measure(schedule, skip_measures=True).open_duties
    return Edition(schedule=schedule, open_duties=open_duties, **fields)


def state(event):
    return event.summary.value, int(event.sequence.value), event.getChildValue("status")


def uids(dated):
    return {day: event.uid.value for day, event in dated.items()}


class Page(HTMLParser):
    """`rows` has the words of each cell."""

    def __init__(self, text):
        super().__init__()
        self.rows, self.tags = [], set()
        self.feed(text)
        self.rows = [[" ".join(cell) for cell in row] for row in self.rows]

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append(["*"] if "data-changed" in dict(attributes) else [])

    def handle_data(self, text):
        if self.rows and self.rows[-1]:
            self.rows[-1][-1] += text.split()
