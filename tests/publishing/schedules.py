"""The calls on a schedule, and a plain reading of one that shares no code with the service or the client."""

import random
from copy import copy
from datetime import date, timedelta

from fairrota.v1 import schedule_calls_pb2 as calls
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from tests.publishing.cases import MONDAY, WEEKDAYS, driver, duty

WORDS = {-1: "off", -2: "reserve", -3: "absent", -4: "off", -5: ""}


def on(day):
    """The date so many days after MONDAY."""
    return str(MONDAY + timedelta(day))


class Service:
    def __init__(self, server):
        self.stub = TaskListServiceStub(server.channel)

    def publish(self, **fields):
        *_, last = self.stub.PublishSchedule(calls.PublishScheduleRequest(**fields))
        return last.published

    def first(self, duties, drivers, days=14, **fields):
        roster = Roster(drivers=drivers)
        fields = {"first_date": on(0), "last_date": on(days - 1)} | fields
        return self.publish(duties=duties, roster=roster, **fields).schedule

    def measure(self, schedule, **fields):
        return self.stub.MeasureSchedule(calls.MeasureScheduleRequest(schedule=schedule, **fields)).report

    def check(self, schedule, *edits):
        return self.stub.CheckEdits(calls.CheckEditsRequest(schedule=schedule, edits=edits)).effect

    def edit(self, schedule, *edits, repair=False):
        return self.stub.EditSchedule(
            calls.EditScheduleRequest(schedule=schedule, edits=edits, repair=repair)
        )

    def repair(self, schedule, *edits):
        return self.edit(schedule, *edits, repair=True).schedule

    def covers(self, schedule, day, *edits, **fields):
        request = calls.FindCoverRequest(schedule=schedule, date=on(day), edits=edits, **fields)
        return self.stub.FindCover(request).options

    def swaps(self, schedule, name, *days, count=100):
        request = calls.FindSwapsRequest(schedule=schedule, driver=name, dates=map(on, days), count=count)
        return self.stub.FindSwaps(request).options


def away(name, first, last=None, **more):
    last = first if last is None else last
    return Edit(add_absence={"driver": name, "first_date": on(first), "last_date": on(last), **more})


def assign(name, day, what, **more):
    return Edit(assign={"driver": name, "date": on(day), "duty": what, **more})


def swap(name, other, *days):
    return Edit(swap={"driver": name, "other_driver": other, "dates": map(on, days)})


def dates_of(name, first, last):
    return {"driver": name, "first_date": on(first), "last_date": on(last)}


def holds(name, *tenures, **more):
    """Each tenure is a line, and its first and last day or None."""
    messages = [
        {
            "line": line,
            "first_date": "" if first is None else on(first),
            "last_date": "" if last is None else on(last),
        }
        for line, first, last in tenures
    ]
    return Edit(set_person={"id": name, "tenures": messages, **more})


def own_days(schedule):
    return [day for day in schedule.days if schedule.first_date <= day.date <= schedule.last_date]


def entry(day, person):
    return day.entries[person] if person < len(day.entries) else -5


def work(schedule):
    """By id, the word for each date of the period."""

    def word(number):
        return WORDS.get(number) if number < 0 else schedule.duties[number].id

    days = own_days(schedule)
    return {one.id: [word(entry(day, at)) for day in days] for at, one in enumerate(schedule.people)}


def balances(schedule):
    return {one.id: (one.balance.paid_minutes, one.balance.credited_minutes) for one in schedule.people}


def cases(violations):
    return {(each.rule_name, each.date, each.driver, each.duty) for each in violations}


def cut(schedule, first, last):
    """Only the days and absences within reach of some days."""
    since, until = on(first - schedule.reach_days), on(last + schedule.reach_days)
    part = copy(schedule)
    del part.days[:], part.absences[:]
    part.days.extend(day for day in schedule.days if since <= day.date <= until)
    part.absences.extend(
        each for each in schedule.absences if each.first_date <= until and since <= each.last_date
    )
    return part


def day_number(text):
    return (date.fromisoformat(text) - MONDAY).days


def depot_of_four():
    """Three duties and a reserve, Monday to Friday."""
    duties = [duty(name, WEEKDAYS, 8, start) for name, start in (("E", 5), ("L", 15), ("N", 22))]
    cells = ("E", "L", "N", "reserve")
    return duties, [driver(str(at), "fixed", f"{cell} " * 5 + "off off") for at, cell in enumerate(cells, 1)]


def steady_crew(seed, duties=5, spare=2, depots=1):
    """Seven-day duties, each line on one of them with two days off in a row, and lines that relieve them."""
    rng = random.Random(seed)
    table = [
        duty(
            f"d{n}",
            range(1, 8),
            rng.choice([6, 8, 9]),
            rng.choice([5, 7, 10, 13, 16]),
            depot=f"D{n % depots}",
        )
        for n in range(duties)
    ]
    lines = -(-(duties + spare) * 7 // 5)
    off = [{2 * line % 7, (2 * line + 1) % 7} for line in range(lines)]
    weeks = [["off"] * 7 for _ in range(lines)]
    in_order = [one.id for one in sorted(table, key=lambda one: one.start_minute)]
    for day in range(7):
        at_work = [line for line in range(lines) if day not in off[line]]
        cells = list(in_order)
        for _ in range(len(at_work) - duties):
            cells.insert(rng.randrange(len(cells) + 1), "reserve")
        for line, cell in zip(at_work, cells, strict=True):
            weeks[line][day] = cell
    return table, [driver(str(line), "rotating", " ".join(week)) for line, week in enumerate(weeks)]
