"""Long random mixes of every edit. After each, all that the service says must agree with the days."""

import random
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import grpc
import pytest

from fairrota.v1.duty_pb2 import CrewMember, WorkRules
from fairrota.v1.schedule_edits_pb2 import Edit
from tests.publishing.cases import duty
from tests.publishing.schedules import (
    assign,
    away,
    balances,
    cases,
    dates_of,
    day_number,
    entry,
    holds,
    on,
    own_days,
    steady_crew,
    swap,
    work,
)

# The clocks go forward in the night before day 83.
FIRST, ZONE = 74, ZoneInfo("Europe/Madrid")


def random_edit(rng, schedule):
    name, other = rng.sample([one.id for one in schedule.people], 2)
    day, last = (rng.randint(FIRST, day_number(schedule.last_date)) for _ in range(2))
    when, some_duty = on(day), f"d{rng.randrange(5)}"
    person = next(one for one in schedule.people if one.id == name)
    line = person.tenures[0].line
    return rng.choice(
        [
            [away(name, day, day + rng.randrange(4), unforeseen=rng.random() < 0.5)],
            [away(name, day, start_minute=60 * rng.randrange(12), end_minute=60 * rng.randrange(13, 24))],
            [Edit(withdraw_absence=dates_of(name, min(day, last), max(day, last)))],
            [swap(name, other, day, last)],
            [assign(name, day, rng.choice([some_duty, "off", "reserve"]), lock=rng.random() < 0.5)],
            [Edit(lock=dates_of(name, day, day + 2))],
            [Edit(cancel_duty={"date": when, "duty": some_duty})],
            [Edit(add_duty={"date": when, "duty": duty(f"x{day}", (), 5, rng.randrange(4, 22))})],
            [Edit(retime_duty={"date": when, "duty": some_duty, "times": {"end_minute": 25 * 60}})],
            [
                Edit(
                    record_worked={
                        "date": when,
                        "driver": name,
                        "times": {"end_minute": 27 * 60, "paid_minutes": 700},
                    }
                )
            ],
            [holds(name, (line, None, day)), holds(f"new{day}", (line, day + rng.randint(1, 5), None))],
            [Edit(freeze_until=on(FIRST + rng.randrange(3)))],
        ]
    )


def times_worked(schedule, day, person):
    """The start, the end and the paid time of a person's duty, or None."""
    if entry(day, person) < 0:
        return None
    times = next(
        (each.times for each in day.worked if each.person == person), schedule.duties[day.entries[person]]
    )
    return times.start_minute, times.end_minute, times.paid_minutes


def instant(day, minute):
    midnight = datetime.combine(date.fromisoformat(day.date), datetime.min.time(), ZONE)
    return (midnight + timedelta(minutes=minute)).astimezone(UTC)


def assert_true_to_its_days(schedule, report):
    days, found = own_days(schedule), cases(report.violations)
    for at, person in enumerate(schedule.people):
        times = [times_worked(schedule, day, at) for day in days]
        paid = sum(each[2] for each in times if each) + 120 * sum(entry(day, at) == -2 for day in days)
        credits = [
            dict(zip(day.credited.people, day.credited.values, strict=True)).get(at, 0) for day in days
        ]
        assert balances(schedule)[person.id] == (paid, sum(credits))
        figures = report.people[at]
        for name in ("days_absent", "days_changed", "holidays_worked", "holidays_released"):
            assert getattr(person.balance, name) == getattr(figures, name)
        assert figures.days_absent == sum(entry(day, at) == -3 for day in days)
        assert all(entry(day, at) == -3 for day, credit in zip(days, credits, strict=True) if credit)
        for (day, one), (next_day, two) in pairwise(zip(days, times, strict=True)):
            if one and two:
                is_short = instant(next_day, two[0]) - instant(day, one[1]) < timedelta(hours=11)
                assert is_short == (
                    ("rest", day.date, person.id, schedule.duties[day.entries[at]].id) in found
                )
        for day, own in zip(days, times, strict=True):
            employed = any(each.first_date <= day.date <= (each.last_date or "9") for each in person.tenures)
            assert employed == (entry(day, at) != -5)
            whole = (each for each in schedule.absences if each.driver == person.id and not each.end_minute)
            if any(each.first_date <= day.date <= each.last_date for each in whole):
                assert not own or at in {each.person for each in day.worked}
    for day in days:
        running = {schedule.duties[each].id for each in schedule.duty_sets[day.duty_set].duties} - set(
            day.cancelled
        )
        running |= {schedule.duties[each].id for each in day.extra}
        drivers = Counter(schedule.duties[each].id for each in day.entries if each >= 0)
        assert drivers.keys() <= running
        assert set(drivers.values()) <= {1}
        assert running - drivers.keys() == {each.duty for each in report.open_duties if each.date == day.date}


@pytest.mark.parametrize("seed", range(8))
def test_every_effect_is_the_difference_between_two_measures(service, seed):
    rng, made = random.Random(seed), 0
    duties, drivers = steady_crew(seed)
    rules = WorkRules(reserve_paid_minutes=120, preset="eu-561" if seed % 2 else "", min_rest_minutes=660)
    if seed % 4 > 1:
        rules.crew.extend(CrewMember(driver=one.driver, days=5, weekly_minutes=2400) for one in drivers)
    dates = {"first_date": on(FIRST), "last_date": on(FIRST + 13), "time_zone": ZONE.key}
    schedule = service.first(duties, drivers, rules=rules, **dates)
    report = service.measure(schedule)
    for _ in range(30):
        if rng.random() < 0.15:
            last = day_number(schedule.last_date) + rng.randrange(4)
            holidays = {"holidays": [{"date": on(rng.randint(FIRST, last)), "no_duties": rng.random() < 0.5}]}
            schedule = service.publish(schedule=schedule, last_date=on(last), holidays=holidays).schedule
            report = service.measure(schedule, skip_measures=True)
            assert_true_to_its_days(schedule, report)
        edits, repair = random_edit(rng, schedule), rng.random() < 0.7
        try:
            answer = service.edit(schedule, *edits, repair=repair)
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.INVALID_ARGUMENT:
                raise
            continue
        assert repair or service.check(schedule, *edits) == answer.effect
        after = service.measure(answer.schedule, skip_measures=True)
        assert_true_to_its_days(answer.schedule, after)
        assert cases(after.violations) == cases(report.violations) - cases(answer.effect.mended) | cases(
            answer.effect.broken
        )
        told = {(each.driver, day_number(each.date) - FIRST) for each in answer.effect.changes}
        old, new = work(schedule), work(answer.schedule)
        for name, own in new.items():
            earlier = old.get(name, [""] * len(own))
            assert {
                (name, at) for at, cell in enumerate(own) if (cell or "off") != (earlier[at] or "off")
            } <= told
        for day, later in zip(own_days(schedule), own_days(answer.schedule), strict=True):
            if edits[0].WhichOneof("edit") == "add_absence":
                kept = (at for at in day.locked if schedule.people[at].id != edits[0].add_absence.driver)
                assert all(day.entries[at] == later.entries[at] for at in kept)
        schedule, report, made = answer.schedule, after, made + 1
    assert made > 15
