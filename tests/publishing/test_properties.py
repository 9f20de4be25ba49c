"""Odd rosters and periods: the summary must tell the truth about whatever comes out."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.evaluation_pb2 import WORK_RULE_DUTY_DOUBLED, WORK_RULE_DUTY_OPEN, WORK_RULE_REST
from tests.publishing.cases import Dates, driver, duty, request


def odd_request(rng):
    duties = [
        duty(
            str(number),
            rng.sample(range(1, 8), rng.randint(1, 7)),
            hours=rng.choice([0, 4, 9, 13]),
            start=rng.choice([None, 0, 2.5, 6, 14, 22]),
            depot=rng.choice("NS"),
            shift=rng.choice("ab"),
        )
        for number in range(rng.randint(1, 5))
    ]
    cells = [["off", "reserve", *(one.id for one in duties if day in one.days)] for day in range(1, 8)]
    drivers = [
        driver(
            str(number),
            rng.choice(["fixed", "relief", "rotating", "unspecified"]),
            *(" ".join(map(rng.choice, cells)) for _ in range(rng.randint(1, 3))),
        )
        for number in range(rng.randint(1, 6))
    ]
    days, first = rng.randint(1, 20), date(2027, rng.choice([3, 10]), 20)
    asked = request(
        duties,
        drivers,
        first + timedelta(rng.randrange(10)),
        days,
        holidays=rng.sample(range(days), rng.randint(0, min(days, 5))),
        week_one=str(first + timedelta(rng.randint(-30, 30))),
        time_zone=rng.choice(["", "Europe/Madrid"]),
        rules=WorkRules(min_rest_minutes=rng.choice([0, 660])),
    )
    for holiday in asked.holidays:
        holiday.runs_as = rng.randrange(8)
    return asked


@pytest.mark.parametrize("seed", range(6))
def test_hours_days_off_and_broken_rules_are_as_reported(client, seed):
    rng = random.Random(seed)
    for _ in range(25):
        asked = odd_request(rng)
        dates, publication = Dates(asked), client.publish(asked)
        faults = Counter()
        for one in publication.drivers:
            assert one.paid_minutes == dates.paid(one.days)
            assert one.holidays_worked == sum(one.days[day] in dates.due(day) for day in dates.holidays)
            assert all(one.days[day] == "off" for day in dates.days if dates.plain(one.driver, day) == "off")
            rests = dates.rests(one.driver, one.days)
            faults[WORK_RULE_REST] += sum(rest < asked.rules.min_rest_minutes for rest in rests)
        for day in dates.days:
            worked = Counter(one.days[day] for one in publication.drivers)
            assert worked.keys() <= {"off", "reserve", *dates.due(day)}
            faults[WORK_RULE_DUTY_OPEN] += sum(worked[name] == 0 for name in dates.due(day))
            faults[WORK_RULE_DUTY_DOUBLED] += sum(worked[name] > 1 for name in dates.due(day))
        assert Counter(case.rule for case in publication.summary.violations) == faults
