"""Requests to publish, and a plain measure of the answer that shares no code with the service."""

import csv
import random
from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from itertools import combinations
from zoneinfo import ZoneInfo

from fairrota.v1 import duty_pb2, publishing_pb2, roster_pb2
from fairrota_client.publishing import SavedPublication

MONDAY = date(2027, 1, 4)
WEEKDAYS, SATURDAY, SUNDAY = (1, 2, 3, 4, 5), (6,), (7,)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def duty(name, days, hours=8, start=None, **more):
    times = (
        {}
        if start is None
        else {"start_minute": round(start * 60), "end_minute": round((start + hours) * 60)}
    )
    return duty_pb2.Duty(id=name, days=days, paid_minutes=round(hours * 60), **times, **more)


def driver(name, kind, *weeks):
    return roster_pb2.DriverRoster(
        driver=name,
        kind=f"DRIVER_KIND_{kind.upper()}",
        weeks=[roster_pb2.RosterWeek(days=week.split()) for week in weeks],
    )


def request(duties, drivers, first=MONDAY, days=7, holidays=(), **more):
    """`holidays` are numbers of days after `first`."""
    return publishing_pb2.PublishRosterRequest(
        duties=duties,
        roster=roster_pb2.Roster(drivers=drivers),
        first_date=str(first),
        last_date=str(first + timedelta(days - 1)),
        holidays=[publishing_pb2.Holiday(date=str(first + timedelta(day))) for day in holidays],
        **more,
    )


def random_crew(seed, drivers, weekday, sunday, kind="rotating", starts=None, weeks=2):
    """Duties, and a roster that deals them at random each day. It may break the rest rule."""
    rng = random.Random(seed)
    duties = [
        duty(f"{letter}{number}", days, rng.randrange(300, 540) / 60, starts and rng.choice(starts))
        for letter, days, count in (("w", WEEKDAYS + SATURDAY, weekday), ("s", SUNDAY, sunday))
        for number in range(count)
    ]
    columns = []
    for day in range(7 * weeks):
        cells = [one.id for one in duties if day % 7 + 1 in one.days]
        columns.append(rng.sample(cells + ["off"] * (drivers - len(cells)), drivers))
    rows = list(zip(*columns, strict=True))
    return duties, [
        driver(str(number), kind, *(" ".join(row[7 * week : 7 * week + 7]) for week in range(weeks)))
        for number, row in enumerate(rows, start=1)
    ]


def collect(responses):
    """The drivers by name, and the summary, which must come last."""
    *chunks, last = responses
    assert last.HasField("summary")
    return {one.driver: one for response in chunks for one in response.chunk.drivers}, last.summary


class Dates:
    """What a request asks for on each date. Day 0 is its first date."""

    def __init__(self, asked):
        self.first = date.fromisoformat(asked.first_date)
        self.days = range((date.fromisoformat(asked.last_date) - self.first).days + 1)
        self.holidays = {
            (date.fromisoformat(holiday.date) - self.first).days: holiday.runs_as or 7
            for holiday in asked.holidays
        }
        self.zone = ZoneInfo(asked.time_zone or "UTC")
        self.by_weekday = {
            day: {one.id: one for one in asked.duties if day in one.days} for day in range(1, 8)
        }
        self.cycles = {
            one.driver: [cell for week in one.weeks for cell in week.days] for one in asked.roster.drivers
        }
        week_one = date.fromisoformat(asked.week_one or asked.first_date)
        self.offset = (self.first - week_one).days + week_one.weekday()

    def plain(self, name, day):
        return self.cycles[name][(self.offset + day) % len(self.cycles[name])]

    def due(self, day):
        return self.by_weekday[self.holidays.get(day) or (self.first + timedelta(day)).isoweekday()]

    def instant(self, day, minute):
        wall = datetime.combine(self.first + timedelta(day), time(), self.zone) + timedelta(minutes=minute)
        return wall.astimezone(UTC)

    def paid(self, cells):
        return sum(
            self.due(day)[cell].paid_minutes for day, cell in enumerate(cells) if cell in self.due(day)
        )

    def rests(self, name, cells):
        """Real minutes between duties up to two days apart, with the roster's day before and after."""
        around = [self.plain(name, -1), *cells, self.plain(name, len(cells))]
        worked = [(day, self.due(day).get(cell)) for day, cell in enumerate(around, start=-1)]
        worked = [(day, one) for day, one in worked if one and one.HasField("start_minute")]
        pairs = {
            pair for at in range(len(worked)) for pair in combinations(range(at, min(at + 3, len(worked))), 2)
        }
        for earlier, later in pairs:
            (day, one), (next_day, following) = worked[earlier], worked[later]
            end = one.end_minute + 1440 * (one.end_minute < one.start_minute)
            rest = self.instant(next_day, following.start_minute) - self.instant(day, end)
            yield rest // timedelta(minutes=1)

    def assert_covered(self, cells):
        """Each date's duties are worked exactly once, and no day off has moved."""
        for day in self.days:
            worked = Counter(row[day] for row in cells.values() if row[day] not in ("off", "reserve"))
            assert worked == Counter(self.due(day).keys()), self.first + timedelta(day)
            for name, row in cells.items():
                if self.plain(name, day) == "off" or day not in self.holidays:
                    assert (row[day] == "off") == (self.plain(name, day) == "off")


def revision_of(publication):
    days = publication.days
    cells = {
        name: [day.duties.get(cell, cell) for day, cell in zip(days, own, strict=True)]
        for name, own in cells_of(publication).items()
    }
    return SavedPublication(publication.request, days, cells, {}, {}, {}).revision()


def cells_of(publication):
    return {one.driver: list(one.days) for one in publication.drivers}
