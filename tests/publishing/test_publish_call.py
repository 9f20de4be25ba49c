"""PublishRoster, through a real server."""

from datetime import date, timedelta

import pytest

from fairrota.v1 import evaluation_pb2 as rules
from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.publishing_pb2 import CarriedWork, Holiday
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client import BadInput
from service_kit.errors import Cancelled
from tasklist_service.api.schedules.released import publish_roster
from tests.publishing.cases import (
    MONDAY,
    SATURDAY,
    SUNDAY,
    WEEKDAYS,
    Dates,
    collect,
    driver,
    duty,
    random_crew,
    request,
)

DAILY = WEEKDAYS + SATURDAY + SUNDAY


def cells(publication):
    return {one.driver: list(one.days) for one in publication.drivers}


def broken(publication):
    return [(case.rule, case.date, case.driver, case.duty) for case in publication.summary.violations]


@pytest.mark.parametrize("weekday", range(7))
def test_week_one_is_the_week_of_the_first_date(client, weekday):
    duties, drivers = random_crew(1, 6, 4, 2, weeks=3)
    publication = client.publish(request(duties, drivers, MONDAY + timedelta(weekday), days=30))
    assert publication.summary.week_one == str(MONDAY)
    for one in drivers:
        cycle = [cell for week in one.weeks for cell in week.days] * 2
        assert cells(publication)[one.driver] == cycle[weekday : weekday + 30]


def test_a_later_period_goes_on_where_the_roster_stopped(client):
    crew = random_crew(2, 6, 4, 2, weeks=3)
    whole = cells(client.publish(request(*crew, days=40)))
    later = cells(client.publish(request(*crew, MONDAY + timedelta(25), days=15, week_one=str(MONDAY))))
    assert later == {name: row[25:] for name, row in whole.items()}


def test_a_holiday_runs_the_named_days_duties(client):
    duties = [duty("a", WEEKDAYS), duty("b", WEEKDAYS), duty("a", SATURDAY, hours=5), duty("s", SUNDAY)]
    drivers = [driver("1", "fixed", "a a a a a a off"), driver("2", "fixed", "b b b b b off s")]
    asked = request(duties, drivers, holidays=[1, 3, 6, 400])
    asked.holidays[0].runs_as = 6
    publication = client.publish(asked)
    Dates(asked).assert_covered(cells(publication))
    assert sorted(row[1] for row in cells(publication).values()) == ["a", "off"]
    assert sum(one.paid_minutes for one in publication.drivers) == 60 * (3 * 16 + 5 + 8 + 5 + 8)
    assert sorted(one.holidays_worked for one in publication.drivers) == [1, 2]
    assert sum(one.holidays_released for one in publication.drivers) == 2
    assert [holiday.runs_as for holiday in publication.summary.holidays] == [6, 7, 7]


def test_a_holiday_with_too_few_drivers_leaves_the_shortest_duties_open_and_says_so(client):
    duties = [duty("long", WEEKDAYS, 9), duty("short", WEEKDAYS, 4), duty("s", SUNDAY)]
    drivers = [
        driver("1", "fixed", "long long long long long off off"),
        driver("2", "fixed", "short short short short short off s"),
    ]
    asked = request(duties, drivers, holidays=[6])
    asked.holidays[0].runs_as = 1
    publication = client.publish(asked)
    assert [row[6] for row in cells(publication).values()] == ["off", "long"]
    assert broken(publication) == [(rules.WORK_RULE_DUTY_OPEN, "2027-01-10", "", "short")]
    assert "2 duties run and 1 drivers are at work" in publication.summary.violations[0].description


def test_a_rest_that_cannot_hold_is_reported(client):
    duties = [duty("late", WEEKDAYS, start=15), duty("early", SUNDAY, start=5)]
    drivers = [
        driver("1", "fixed", "late late late late late off off"),
        driver("2", "fixed", "off " * 6 + "early"),
    ]
    publication = client.publish(request(duties, drivers, holidays=[2]))
    assert broken(publication) == [(rules.WORK_RULE_REST, "2027-01-05", "1", "late")]
    assert publication.summary.shortest_rest_minutes == 6 * 60


def test_a_neighbouring_day_gives_way_where_the_holiday_alone_cannot_keep_rest(client):
    starts = {"late": 15, "mid": 10}
    duties = [duty(name, WEEKDAYS, start=start) for name, start in starts.items()]
    duties += [
        duty("evening", (2,), start=15),
        duty("early", SUNDAY, start=5),
        duty("noon", SUNDAY, start=12),
    ]
    drivers = [
        driver("1", "fixed", "late late late late late off off"),
        driver("2", "fixed", "mid mid off mid mid off early"),
        driver("3", "relief", "off evening mid off off off noon"),
    ]
    asked = request(duties, drivers, holidays=[2])
    publication = client.publish(asked)
    Dates(asked).assert_covered(cells(publication))
    assert publication.keeps_rules
    assert publication.summary.own_duties_moved > 0
    assert (
        min(rest for name, row in cells(publication).items() for rest in Dates(asked).rests(name, row)) >= 660
    )


@pytest.mark.parametrize(
    ("zone", "saturday", "shortest"),
    [
        ("", date(2027, 3, 27), 660),
        ("Europe/Madrid", date(2027, 3, 27), 600),
        ("Europe/Madrid", date(2027, 10, 30), 660),
    ],
)
def test_rest_is_real_time_across_a_clock_change(client, zone, saturday, shortest):
    crew = [duty("a", DAILY, hours=13, start=7)], [driver("1", "fixed", "a a a a a a a")]
    publication = client.publish(request(*crew, saturday, days=2, time_zone=zone))
    assert publication.summary.shortest_rest_minutes == shortest
    assert broken(publication) == [(rules.WORK_RULE_REST, str(saturday), "1", "a")] * (shortest < 660)
    assert any("time zone" in words for words in publication.summary.notices) == (not zone)


def test_duties_are_swapped_to_keep_rest_across_a_clock_change(client):
    duties = [duty("a", DAILY, hours=13, start=7), duty("b", DAILY, hours=6, start=9)]
    drivers = [driver("1", "fixed", "a a a a a a a"), driver("2", "fixed", "b b b b b b b")]
    publication = client.publish(
        request(duties, drivers, date(2027, 3, 22), days=14, time_zone="Europe/Madrid")
    )
    assert publication.keeps_rules
    assert publication.summary.own_duties_moved == 2


def test_rest_holds_over_a_day_between_two_duties(client):
    duties = [duty("night", (1,), hours=12, start=30), duty("dawn", (3,), start=1)]
    publication = client.publish(request(duties, [driver("1", "fixed", "night off dawn off off off off")]))
    assert broken(publication) == [(rules.WORK_RULE_REST, str(MONDAY), "1", "night")]


def test_the_weekly_cap_beats_even_hours_and_fair_turns(client):
    duties = [duty("a", WEEKDAYS, 8), duty("b", WEEKDAYS, 4), duty("s", SUNDAY, 12)]
    drivers = [driver("1", "fixed", "a a a a a off off"), driver("2", "fixed", "b b b b b off s")]
    carried = [CarriedWork(driver="1"), CarriedWork(driver="2", holidays_worked=3)]
    for cap, worker in ((0, "1"), (40 * 60, "2")):
        asked = request(duties, drivers, holidays=[2], carried=carried, rules=WorkRules(max_week_minutes=cap))
        assert cells(client.publish(asked))[worker][2] == "s"
    asked.rules.max_week_minutes = 39 * 60
    assert rules.WORK_RULE_WEEK_HOURS in [case[0] for case in broken(client.publish(asked))]


def test_only_floating_and_relief_days_are_traded_for_hours(client):
    duties = [
        duty("own", WEEKDAYS, 9),
        duty("x", WEEKDAYS, 4),
        duty("p", SATURDAY, 8),
        duty("q", SATURDAY, 3),
    ]
    drivers = [
        driver("1", "fixed", "own own own own own p off", "own own own own own q off"),
        driver("2", "relief", "x x x x x q off", "x x x x x p off"),
    ]
    publication = client.publish(request(duties, drivers, days=14))
    assert cells(publication)["1"] == ["own", "own", "own", "own", "own", "q", "off"] * 2
    assert [one.days_changed for one in publication.drivers] == [1, 1]
    summary = publication.summary
    assert (summary.evenness_before_trades.range_minutes, summary.evenness.range_minutes) == (
        50 * 60,
        40 * 60,
    )


def test_nobody_is_sent_to_a_depot_that_their_roster_never_has(client):
    duties = [
        duty("n", WEEKDAYS, 9, depot="N"),
        duty("s", WEEKDAYS, 4, depot="S"),
        duty("h", SUNDAY, depot="N"),
    ]
    drivers = [driver("1", "relief", "n n n n n off h"), driver("2", "relief", "s s s s s off off")]
    publication = client.publish(request(duties, drivers, holidays=[1, 3]))
    assert cells(publication)["2"] == ["s", "off", "s", "off", "s", "off", "off"]


def test_nothing_is_traded_next_to_another_period(client):
    duties = [duty("long", DAILY, 9, start=8), duty("short", DAILY, 4, start=8)]
    drivers = [driver("1", "relief", "long " * 7), driver("2", "relief", "short " * 7)]
    publication = client.publish(request(duties, drivers, days=4))
    assert cells(publication)["1"] == ["long", "short", "short", "long"]


def test_carried_work_is_made_up_for(client):
    crew = random_crew(5, 6, 6, 2, kind="relief")
    earlier, turns = (), []
    for week in range(3):
        monday = MONDAY + timedelta(7 * week)
        publication = client.publish(
            request(*crew, monday, holidays=[2], week_one=str(MONDAY), carried=earlier)
        )
        earlier = publication.totals
        turns.append(sorted(total.holidays_worked for total in earlier))
    assert turns == [[0, 0, 0, 0, 1, 1], [0, 0, 1, 1, 1, 1], [1] * 6]
    paid = [total.paid_minutes for total in earlier]
    assert publication.summary.evenness.range_minutes == max(paid) - min(paid)


def test_faults_of_an_edited_roster_are_reported_on_their_dates(client):
    duties = [duty("a", WEEKDAYS), duty("b", WEEKDAYS)]
    drivers = [driver("1", "fixed", "a a a a a off off"), driver("2", "rotating", "b a b b b off off")]
    assert broken(client.publish(request(duties, drivers))) == [
        (rules.WORK_RULE_DUTY_DOUBLED, "2027-01-05", "", "a"),
        (rules.WORK_RULE_DUTY_OPEN, "2027-01-05", "", "b"),
    ]


def test_a_large_answer_comes_in_chunks_and_is_the_same_each_time(tasklist_server):
    duties, drivers = random_crew(3, 600, 450, 200, weeks=1)
    asked = request(duties, drivers, days=730, holidays=range(5, 700, 100))
    first, second = (
        list(TaskListServiceStub(tasklist_server.channel).PublishRoster(asked)) for _ in range(2)
    )
    assert first == second
    assert len(first) > 2
    assert max(response.ByteSize() for response in first) < 2**21
    published = collect(first)[0]
    assert list(published) == [one.driver for one in drivers]
    Dates(asked).assert_covered({name: list(one.days) for name, one in published.items()})


def test_with_no_rule_on_rest_duties_still_may_not_overlap(client):
    duties = [duty("night", (1,), start=22), duty("dawn", (2,), start=5)]
    drivers = [driver("1", "fixed", "night dawn off off off off off")]
    publication = client.publish(request(duties, drivers, rules=WorkRules(min_rest_minutes=0)))
    assert broken(publication) == [(rules.WORK_RULE_REST, str(MONDAY), "1", "night")]


@pytest.mark.parametrize("polls", [0, 30, 60, 150])
def test_cancelling_stops_the_work_at_the_next_poll(polls):
    answers = iter([False] * polls + [True])
    asked = request(*random_crew(4, 20, 14, 6, kind="relief"), days=60, holidays=[3])
    with pytest.raises(Cancelled):
        list(publish_roster(asked, lambda: next(answers)))


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"first_date": "6/1/2027"}, "first_date", "YYYY-MM-DD"),
        ({"last_date": "2027-02-30"}, "last_date", "YYYY-MM-DD"),
        ({"last_date": "2026-01-01"}, "last_date", "before the first"),
        ({"last_date": "2031-01-01"}, "last_date", "max_published_days"),
        ({"week_one": "0001-01-01"}, "week_one", "1970"),
        ({"time_zone": "../UTC"}, "time_zone", "IANA"),
        ({"holidays": [Holiday(date="2027-01-05")] * 2}, "holidays[1].date", "twice"),
        ({"holidays": [Holiday(date="2027-01-05", runs_as=9)]}, "holidays[0].runs_as", "Monday to Sunday"),
        ({"holidays": [Holiday()] * 10_001}, "holidays", "max_holidays"),
        ({"carried": [CarriedWork(driver="x")]}, "carried[0].driver", "not in the roster"),
        ({"carried": [CarriedWork(driver="1")]}, "carried", "lacks 1"),
        (
            {"carried": [CarriedWork(driver="1", paid_minutes=2**62)]},
            "carried[0].paid_minutes",
            "max_carried",
        ),
        (
            {"roster": {"drivers": [driver("3", "fixed", "a a a a a a off")]}},
            "roster.drivers[2].weeks[0].days[5]",
            "saturday",
        ),
    ],
)
def test_bad_input_names_its_field(client, change, field, words):
    drivers = [driver("1", "fixed", "a a a a a off off"), driver("2", "relief", "off " * 7)]
    asked = request([duty("a", WEEKDAYS)], drivers)
    asked.MergeFrom(type(asked)(**change))
    with pytest.raises(BadInput) as refusal:
        client.publish(asked)
    assert refusal.value.fields[0][0] == field
    assert words in refusal.value.fields[0][1]
