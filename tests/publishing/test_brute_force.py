"""Small publications against every way of dealing the same days."""

from itertools import permutations, product

import pytest

from fairrota.v1.duty_pb2 import WorkRules
from tasklist_service.api.schedules.released import publish_roster
from tests.publishing.cases import Dates, collect, random_crew, request

pytestmark = pytest.mark.slow


def published(asked):
    drivers, summary = collect(publish_roster(asked, lambda: False))
    return {name: list(one.days) for name, one in drivers.items()}, summary


def dealings(dates, cells, days):
    """Every way to deal the duties of `days` to the drivers at work on them."""
    options = []
    for day in days:
        at_work = [name for name in cells if dates.plain(name, day) != "off"]
        takers = permutations(at_work, len(dates.due(day)))
        options.append([dict(zip(names, dates.due(day), strict=True)) for names in takers])
    for choice in product(*options):
        dealt = {name: list(row) for name, row in cells.items()}
        for day, duties in zip(days, choice, strict=True):
            for name, row in dealt.items():
                row[day] = duties.get(name, "off")
        yield dealt


def short_rests(dates, cells):
    return sum(rest < 660 for name, row in cells.items() for rest in dates.rests(name, row))


def unfairness(dates, cells):
    return sum(sum(row[day] != "off" for day in dates.holidays) ** 2 for row in cells.values())


def unevenness(dates, cells):
    return sum(dates.paid(row) ** 2 for row in cells.values())


@pytest.mark.parametrize("seed", range(40))
def test_holidays_are_shared_as_fairly_as_can_be(seed):
    sundays, holidays = (1, [0, 1, 2, 4, 7, 9]) if seed % 2 else (2, [0, 3, 5, 8])
    asked = request(*random_crew(seed, 6, 3, sundays), days=10, holidays=holidays)
    dates, (cells, _) = Dates(asked), published(asked)
    dates.assert_covered(cells)
    assert unfairness(dates, cells) == min(unfairness(dates, way) for way in dealings(dates, cells, holidays))


@pytest.mark.parametrize("seed", range(40))
def test_no_dealing_of_a_holiday_is_better_in_rest_then_turns_then_hours(seed):
    crew = random_crew(seed, 6, 4, 3, starts=[4, 8, 12, 16])
    asked = request(*crew, days=10, holidays=[2, 3, 8], rules=WorkRules(aims={"aim": "AIM_HOURS"}))
    dates, (cells, summary) = Dates(asked), published(asked)
    dates.assert_covered(cells)

    def score(way):
        rests = [rest for name, row in way.items() for rest in dates.rests(name, row)]
        broken = sum(240 + 660 - rest for rest in rests if rest < 660)
        return broken, unfairness(dates, way), unevenness(dates, way)

    assert summary.violation_count == short_rests(dates, cells)
    for day in dates.holidays:
        assert score(cells) == min(map(score, dealings(dates, cells, [day])))


@pytest.mark.parametrize("seed", range(30))
def test_no_dealing_of_a_day_evens_relief_drivers_more(seed):
    asked = request(*random_crew(seed, 5, 4, 2, kind="relief"), days=5)
    dates, (cells, summary) = Dates(asked), published(asked)
    dates.assert_covered(cells)
    for day in dates.days:
        assert unevenness(dates, cells) == min(
            unevenness(dates, way) for way in dealings(dates, cells, [day])
        )
    paid = [dates.paid(row) for row in cells.values()]
    assert summary.evenness.range_minutes == max(paid) - min(paid)


def test_hours_come_close_to_the_best_over_all_days_together():
    gaps = []
    for seed in range(30):
        asked = request(*random_crew(seed, 4, 3, 1, kind="relief"), days=4)
        dates, (cells, _) = Dates(asked), published(asked)

        def spread(way, dates=dates):
            paid = [dates.paid(row) for row in way.values()]
            return max(paid) - min(paid)

        gaps.append(spread(cells) - min(map(spread, dealings(dates, cells, dates.days))))
    assert sum(gaps) / len(gaps) < 10
