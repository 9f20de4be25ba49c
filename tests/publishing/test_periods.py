"""A schedule that is passed back, extended, carried into the next period, or cut to the days in reach."""

from copy import copy

import grpc
import pytest

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota.v1.schedule_pb2 import Schedule
from tests.publishing.cases import WEEKDAYS, cells_of, driver, duty, random_crew, request, revision_of
from tests.publishing.schedules import (
    assign,
    away,
    balances,
    cases,
    cut,
    depot_of_four,
    on,
    steady_crew,
    swap,
    work,
)


def holidays(*days, **more):
    return {"holidays": [{"date": on(day), **more} for day in days]}


def refusal(call, *args, **fields):
    with pytest.raises(grpc.RpcError) as error:
        call(*args, **fields)
    assert error.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    return error.value.details()


@pytest.mark.parametrize("seed", range(4))
def test_an_answer_that_is_sent_back_changes_nothing(service, seed):
    duties, drivers = random_crew(seed, 9, 5, 3, "relief", starts=[5, 9, 14])
    edits = [away("2", 3, 9), away("5", 1)]
    schedule = service.first(duties, drivers, 21, holidays=holidays(2, 10), edits=edits)
    for again in ({}, {"duties": duties, "roster": Roster(drivers=drivers), "edits": edits}):
        published = service.publish(schedule=schedule, **again)
        assert (published.schedule, list(published.changes)) == (schedule, [])
    assert service.edit(schedule, repair=True).schedule == schedule


@pytest.mark.parametrize("seed", range(4))
def test_both_calls_publish_the_same_dates(client, service, seed):
    crew = random_crew(seed, 9, 5, 3, "relief", starts=[5, 9, 14])
    released = client.publish(request(*crew, days=21, holidays=[2, 10]))
    assert work(service.first(*crew, 21, holidays=holidays(2, 10))) == cells_of(released)
    imported = service.publish(imported=revision_of(released)).schedule
    assert work(imported) == cells_of(released)
    assert balances(imported) == {one.driver: (one.paid_minutes, 0) for one in released.drivers}


def test_extending_keeps_what_was_handed_out_and_all_that_the_schedule_knows(service):
    rules = WorkRules(max_week_minutes=2400)
    fields = {"rules": rules, "holidays": holidays(16, no_duties=True), "time_zone": "Europe/Madrid"}
    first = service.first(*depot_of_four(), edits=[away("1", 11, 15)], **fields)
    longer = service.publish(schedule=first, last_date=on(20)).schedule
    assert (longer.rules, longer.time_zone, longer.first_date) == (rules, "Europe/Madrid", on(0))
    assert {name: own[:14] for name, own in work(longer).items()} == work(first)
    assert work(longer)["1"][14:] == ["absent", "absent", "off", "E", "E", "off", "off"]
    assert balances(longer)["1"] == (480 * 11, 480 * 3)


def test_the_next_period_makes_up_for_the_last(service):
    crew = random_crew(5, 6, 6, 2, kind="relief")
    schedule = service.first(*crew, 7, holidays=holidays(2, 9, 16))
    total = {name: paid for name, (paid, _) in balances(schedule).items()}
    for monday in (7, 14):
        schedule = service.publish(
            schedule=schedule, first_date=on(monday), last_date=on(monday + 6)
        ).schedule
        assert {one.id: one.carried.paid_minutes for one in schedule.people} == total
        total = {name: total[name] + paid for name, (paid, _) in balances(schedule).items()}
    assert [one.carried.holidays_worked + one.balance.holidays_worked for one in schedule.people] == [1] * 6
    assert service.measure(schedule).evenness.range_minutes == pytest.approx(
        max(total.values()) - min(total.values())
    )


def test_a_next_period_that_begins_inside_this_one_counts_no_date_twice(service):
    schedule = service.repair(service.first(*depot_of_four()), away("1", 1), away("1", 8))
    later = service.publish(schedule=schedule, first_date=on(7), last_date=on(20)).schedule
    one = later.people[0]
    assert (one.carried.paid_minutes, one.carried.credited_minutes, one.carried.days_employed) == (
        1920,
        480,
        7,
    )
    assert balances(later)["1"] == (9 * 480, 480)
    assert work(later)["4"][1] == "E"


def test_the_rules_hold_across_a_join_whichever_side_changes(service):
    duties, drivers = depot_of_four()
    first = service.first(duties, drivers, 2)
    second = service.publish(schedule=first, first_date=on(2), last_date=on(6)).schedule
    second = service.edit(second, swap("1", "4", 2)).schedule
    late = swap("2", "4", 1)
    assert service.check(first, late).allowed
    joined = service.edit(first, Edit(adjoin=second)).schedule
    assert cases(service.check(joined, late).broken) == {("rest", on(1), "4", "L")}

    first = service.edit(first, late).schedule
    told = service.edit(second, Edit(adjoin=first), repair=True)
    assert work(told.schedule)["4"][0] != "E"
    assert service.measure(told.schedule).violation_count == 0
    assert told.schedule.people[3].carried.paid_minutes == 480
    assert "neighbouring period" in refusal(service.publish, schedule=joined, last_date=on(3))


def test_a_revision_covers_what_an_edit_left_open(service):
    edited = service.edit(service.first(*depot_of_four()), away("1", 8)).schedule
    assert service.publish(schedule=edited).report.violation_count == 1
    assert work(service.publish(schedule=edited, revise=True).schedule)["4"][8] == "E"


def test_no_date_is_ever_dropped(service):
    assert "last_date" in refusal(service.publish, schedule=service.first(*depot_of_four()), last_date=on(9))


def test_a_date_that_becomes_a_holiday_keeps_a_trade_of_days_off(service):
    duties = [duty("a", range(1, 7)), duty("s", (7,))]
    drivers = [driver("1", "fixed", "a a off a a a off"), driver("2", "fixed", "off off a off off off s")]
    traded = service.edit(service.first(duties, drivers, 7), swap("1", "2", 1, 2)).schedule
    revised = service.publish(schedule=traded, holidays=holidays(1)).schedule
    assert [own[1:3] for own in work(revised).values()] == [["off", "a"], ["s", "off"]]
    assert balances(service.repair(traded, away("2", 1)))["2"][1] == 480


def test_a_new_roster_holds_for_new_dates_and_afresh_from_a_date(service):
    duties, drivers = depot_of_four()
    first = service.first(duties, drivers, 7)
    turned = Roster(drivers=[*drivers[:3], driver("5", "fixed", "reserve " * 5 + "off off")])
    turned.drivers[0].weeks[0].days[2], turned.drivers[3].weeks[0].days[2] = "reserve", "E"
    longer = work(service.publish(schedule=first, roster=turned, last_date=on(13)).schedule)
    assert (longer["1"][2], longer["1"][9], longer["5"][9]) == ("E", "reserve", "E")
    assert (longer["4"][4], longer["4"][7], longer["5"][4]) == ("reserve", "", "")
    afresh = service.publish(schedule=first, roster=turned, afresh_from=on(2))
    assert work(afresh.schedule)["5"][:3] == ["", "", "E"]
    assert ("1", "E", "reserve") in {(each.driver, each.before, each.after) for each in afresh.changes}


def test_other_rules_change_no_frozen_date(service):
    duties = [duty("a", WEEKDAYS, 9, 6), duty("b", WEEKDAYS, 6, 7)]
    drivers = [driver(name, "fixed", f"{name} " * 5 + "off off") for name in "ab"]
    freeze, rules = Edit(freeze_until=on(6)), WorkRules(max_week_minutes=2400)
    published = service.publish(schedule=service.first(duties, drivers), rules=rules, edits=[freeze])
    assert cases(published.report.violations) == {("max_week", on(0), "a", "")}
    assert {change.date > on(6) for change in published.changes} == {True}


def test_the_days_within_reach_give_the_same_answer_as_all(service):
    schedule = service.first(*steady_crew(1), 120, rules=WorkRules(preset="eu-561"), edits=[away("3", 5, 70)])
    name = next(name for name, own in work(schedule).items() if own[60].startswith("d"))
    part = cut(schedule, 60, 60)
    assert len(part.days) < len(schedule.days) / 2
    whole, some = (service.edit(each, away(name, 60), repair=True) for each in (schedule, part))
    assert (some.effect, some.schedule) == (whole.effect, cut(whole.schedule, 60, 60))
    assert f"needs the day of {on(100)}" in refusal(service.check, part, away(name, 100, unforeseen=True))

    longer = [
        service.publish(schedule=each, last_date=on(130)).schedule
        for each in (schedule, cut(schedule, 119, 119))
    ]
    assert longer[0].days[-11:] == longer[1].days[-11:]
    assert longer[0].people == longer[1].people


def test_a_schedule_that_a_caller_built_is_measured(service):
    schedule = Schedule(
        first_date=on(0),
        last_date=on(1),
        people=[{"id": "A"}, {"id": "B"}],
        duties=[duty("late", WEEKDAYS, 8, 15), duty("early", WEEKDAYS, 6, 5)],
        duty_sets=[{"duties": [0, 1]}],
        days=[{"date": on(0), "entries": [0, 1]}, {"date": on(1), "entries": [1, -1]}],
    )
    report = service.measure(schedule)
    assert cases(report.violations) == {("rest", on(0), "A", "late"), ("cover", on(1), "", "late")}
    assert [(each.duty, list(each.could_be_asked)) for each in report.open_duties] == [("late", ["B"])]
    only_open = service.measure(schedule, only_open_duties=True)
    assert (only_open.open_duties, list(only_open.rules)) == (report.open_duties, [])
    assert (report.evenness.range_minutes, report.shortest_rest_minutes) == (480, 360)
    assert any("no roster" in notice for notice in report.notices)
    mended = service.check(schedule, assign("A", 1, "late"), assign("B", 1, "early"))
    assert mended.allowed
    assert cases(mended.mended) == cases(report.violations)


def test_every_aim_is_measured_on_dates(service):
    measures = {each.name: each.value for each in service.measure(service.first(*depot_of_four())).measures}
    assert (measures["longest_week"], measures["weekends_off"], measures["start_jumps"]) == (2400, 1, 0)
    assert (measures["shortest_break"], measures["lone_days_off"]) == (64 * 60, 0)


@pytest.mark.parametrize(
    ("spoil", "field"),
    [
        (lambda schedule: schedule.days[2].entries.append(0), "schedule.days[2].entries"),
        (lambda schedule: schedule.days[2].locked.append(9), "schedule.days[2].locked"),
        (lambda schedule: schedule.days[2].planned.people.append(1), "schedule.days[2].planned.values"),
        (lambda schedule: schedule.days.add(date=on(2)), "schedule.days[14].date"),
        (lambda schedule: schedule.people.add(id="1"), "schedule.people"),
        (lambda schedule: schedule.duties[0].ClearField("end_minute"), "schedule.duties[0].end_minute"),
        (
            lambda schedule: schedule.absences.add(driver="1", first_date="2/2/27"),
            "schedule.absences[0].first_date",
        ),
        (lambda schedule: schedule.lines[0].cycle.append(-1), "schedule.lines[0].cycle"),
    ],
)
def test_a_fault_in_a_schedule_is_named_by_its_own_field(service, spoil, field):
    schedule = copy(service.first(*depot_of_four()))
    spoil(schedule)
    assert refusal(service.check, schedule, swap("1", "4", 2)).startswith(f"{field}:")
