"""Each kind of edit, on a depot of four drivers."""

import pytest

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.evaluation_pb2 import RULE_OUTCOME_NOT_CHECKED
from fairrota.v1.schedule_edits_pb2 import Edit
from tests.publishing.cases import WEEKDAYS, driver, duty
from tests.publishing.schedules import (
    assign,
    away,
    balances,
    cases,
    dates_of,
    depot_of_four,
    holds,
    on,
    swap,
    work,
)
from tests.publishing.test_periods import holidays, refusal


@pytest.fixture(scope="module")
def depot(service):
    return service.first(*depot_of_four(), time_zone="Europe/Madrid")


def on_day(schedule, day):
    return [own[day] for own in work(schedule).values()]


def worked(name, day, **times):
    return Edit(record_worked={"date": on(day), "driver": name, "times": times})


def with_contracts(service, **rules):
    duties, drivers = depot_of_four()
    duties[2].needs.append("night")
    held = {"3": ["night"], "4": ["night"]}
    crew = [
        {"driver": name, "days": 5, "weekly_minutes": 2400, "qualifications": held.get(name)}
        for name in "1234"
    ]
    return service.first(duties, drivers, rules=WorkRules(crew=crew, max_days_in_a_row=6, **rules))


def test_a_leaver_and_a_joiner_each_have_their_own_hours(service, depot):
    left = service.repair(depot, holds("2", ("2", None, 2)))
    assert work(left)["4"][3:5] == work(left)["4"][7:9] == ["L", "L"]
    joined = service.repair(left, holds("E", ("2", 7, None)))
    assert work(joined)["E"] == [""] * 7 + ["L"] * 5 + ["off"] * 2
    assert work(joined)["4"][3:9] == ["L", "L", "off", "off", "reserve", "reserve"]
    assert {name: paid // 60 for name, (paid, _) in balances(joined).items()} == {
        "1": 80, "2": 24, "3": 80, "4": 16, "E": 40
    }  # fmt: skip
    assert [one.balance.days_employed for one in joined.people] == [14, 3, 14, 14, 7]


def test_two_people_trade_lines_but_never_hold_one_together(service, depot):
    traded = service.repair(
        depot, holds("1", ("1", None, 6), ("2", 7, None)), holds("2", ("2", None, 6), ("1", 7, None))
    )
    assert on_day(traded, 4) == ["E", "L", "N", "reserve"]
    assert on_day(traded, 7) == ["L", "E", "N", "reserve"]
    assert "both hold line '2'" in refusal(service.edit, depot, holds("E", ("2", 7, None)))
    assert "no line '9'" in refusal(service.edit, depot, holds("E", ("9", 7, None)))


def test_a_lost_qualification_takes_the_duty_away_from_its_date(service):
    contracts = [
        {"days": 5, "weekly_minutes": 2400, "qualifications": ["night"]},
        {"first_date": on(7), "days": 5, "weekly_minutes": 2400},
    ]
    schedule = service.repair(with_contracts(service), holds("3", ("3", None, None), contracts=contracts))
    assert (work(schedule)["3"][4], work(schedule)["4"][7]) == ("N", "N")
    assert service.measure(schedule).violation_count == 0


def test_a_call_in_keeps_to_the_contract(service):
    extra = Edit(add_duty={"date": on(5), "duty": duty("M", (), 7, 9)})
    assert service.edit(with_contracts(service), extra, repair=True).open_duties[0].could_be_asked == []
    generous = with_contracts(service, max_extra_days=1)
    assert sorted(service.edit(generous, extra, repair=True).open_duties[0].could_be_asked) == ["1", "4"]
    assert cases(service.check(with_contracts(service), extra, assign("1", 5, "M")).broken) == {
        ("contract_days", on(0), "1", "")
    }


def test_contracts_are_not_called_kept_for_someone_who_has_none(service, depot):
    one = holds("1", ("1", None, None), contracts=[{"days": 5, "weekly_minutes": 2400}])
    rules = {each.name: each for each in service.measure(service.edit(depot, one).schedule).rules}
    assert rules["contract_days"].outcome == RULE_OUTCOME_NOT_CHECKED
    assert rules["contract_days"].reason == "3 of the drivers have no contract"


def test_events_stay_through_other_rules_and_are_made_once(service, depot):
    events = [
        Edit(cancel_duty={"date": on(1), "duty": "L"}),
        Edit(add_duty={"date": on(2), "duty": duty("M", (), 7, 9)}),
        Edit(retime_duty={"date": on(3), "duty": "L", "times": {"start_minute": 840}}),
        assign("4", 4, "E", lock=True),
    ]
    schedule = service.repair(depot, *events)
    assert service.repair(schedule, *events) == schedule
    revised = service.publish(schedule=schedule, rules=WorkRules(max_week_minutes=3000))
    assert (revised.report.violation_count, list(revised.changes)) == (0, [])
    assert work(revised.schedule)["2"][1] == work(revised.schedule)["1"][4] == "reserve"
    assert work(revised.schedule)["4"][:5] == ["reserve", "reserve", "M", "reserve", "E"]
    retimed = next(each for each in revised.report.to_tell if each.date == on(3))
    assert (retimed.driver, retimed.before, retimed.after, retimed.start_moved_minutes) == (
        "2",
        "L",
        "L",
        -60,
    )


def test_a_closure_ends_a_retimed_duty_but_not_an_extra_one(service, depot):
    retimed = Edit(retime_duty={"date": on(2), "duty": "L", "times": {"start_minute": 840}})
    schedule = service.repair(depot, retimed, Edit(add_duty={"date": on(2), "duty": duty("M", (), 7, 9)}))
    closed = service.publish(schedule=schedule, holidays=holidays(2, no_duties=True)).schedule
    assert sorted(on_day(closed, 2)) == ["M", "off", "off", "off"]


def test_a_late_finish_is_counted_and_mended_like_a_sick_call(service, depot):
    late = worked("2", 2, end_minute=28 * 60 + 30, paid_minutes=810)
    assert cases(service.check(depot, late).broken) == {("rest", on(2), "2", "L")}
    schedule = service.repair(depot, late)
    assert on_day(schedule, 3) == ["E", "reserve", "N", "L"]
    assert balances(schedule)["2"][0] == 8 * 480 + 810
    assert "has already worked" in refusal(service.edit, schedule, swap("2", "4", 2))


def test_with_nobody_to_take_over_a_late_finish_leaves_the_duty_open(service, depot):
    answer = service.edit(depot, away("4", 3), worked("2", 2, end_minute=28 * 60 + 30), repair=True)
    assert cases(answer.effect.broken) == {("cover", on(3), "", "L")}


def test_a_night_duty_does_not_run_into_leave_but_stands_before_a_sick_call(service, depot):
    assert on_day(service.repair(depot, away("3", 2, 4)), 1) == ["E", "L", "reserve", "N"]
    assert on_day(service.repair(depot, away("3", 2, 4, unforeseen=True)), 1) == ["E", "L", "N", "reserve"]
    assert on_day(service.first(*depot_of_four(), edits=[away("3", 2, 4)]), 1) == ["E", "L", "reserve", "N"]


def test_an_absence_of_some_hours_takes_only_a_duty_that_it_overlaps(service, depot):
    between = service.repair(depot, away("1", 0, 1, start_minute=14 * 60, end_minute=4 * 60))
    assert work(between) == work(depot)
    assert not service.check(between, assign("1", 0, "L")).allowed
    assert on_day(service.repair(depot, away("1", 1, start_minute=9 * 60, end_minute=10 * 60)), 1) == [
        "absent", "L", "N", "E"
    ]  # fmt: skip
    busy_reserve = service.edit(
        depot, away("4", 1, start_minute=540, end_minute=600), away("1", 1), repair=True
    )
    assert work(busy_reserve.schedule)["4"][1] != "E"


def test_credit_is_what_would_really_have_been_worked(service):
    closed = holidays(2, no_duties=True)
    assert balances(service.first(*depot_of_four(), 7, holidays=closed, edits=[away("1", 0, 4)]))["1"] == (
        0,
        1920,
    )
    schedule = service.repair(service.first(*depot_of_four(), 7), away("1", 0, 4))
    assert balances(service.publish(schedule=schedule, holidays=closed).schedule)["1"] == (0, 1920)
    assert balances(service.repair(schedule, away("4", 1)))["4"] == (1920, 480)


def test_withdrawing_some_dates_leaves_the_rest_of_an_absence(service, depot):
    schedule = service.repair(depot, away("1", 0, 4, kind="leave"), away("2", 8))
    back = service.repair(schedule, Edit(withdraw_absence=dates_of("1", 2, 2)))
    assert work(back)["1"][:5] == ["absent", "absent", "reserve", "absent", "absent"]
    assert sorted((each.driver, each.first_date, each.last_date, each.kind) for each in back.absences) == [
        ("1", on(0), on(1), "leave"), ("1", on(3), on(4), "leave"), ("2", on(8), on(8), "")
    ]  # fmt: skip
    assert balances(back)["1"][1] == 4 * 480


def test_locks_and_frozen_dates_are_left_alone(service, depot):
    locked = service.edit(depot, Edit(lock=dates_of("4", 0, 4))).schedule
    assert cases(service.edit(locked, away("1", 1), repair=True).effect.broken) == {("cover", on(1), "", "E")}
    assert cases(service.check(locked, swap("1", "4", 1)).broken) == {("locked", on(1), "4", "")}
    assert on_day(service.repair(locked, Edit(unlock={"driver": "4"}), away("1", 1)), 1)[3] == "E"

    frozen = service.edit(depot, Edit(freeze_until=on(1)), away("1", 1), repair=True)
    assert [(each.duty, each.could_be_asked) for each in frozen.open_duties] == [("E", [])]
    assert cases(service.check(frozen.schedule, swap("2", "4", 1)).broken) == {("frozen", on(1), "", "")}
    assert service.check(frozen.schedule, assign("4", 1, "E")).allowed


def test_changes_gather_until_they_are_told(service, depot):
    def to_tell(schedule):
        return {
            (each.date, each.driver, each.before, each.after) for each in service.measure(schedule).to_tell
        }

    schedule = service.edit(service.repair(depot, away("1", 1)), swap("2", "4", 8)).schedule
    assert len(to_tell(schedule)) == 4
    schedule = service.edit(schedule, Edit(mark_told={"driver": "4"})).schedule
    assert to_tell(schedule) == {(on(1), "1", "E", "absent"), (on(8), "2", "L", "reserve")}
    assert to_tell(service.edit(schedule, Edit(mark_told={})).schedule) == set()


def test_a_swap_on_the_last_date_answers_for_the_weekly_rest_after_it(service):
    duties = [duty("early", range(1, 8), 8, 5), duty("late", range(1, 8), 8, 15)]
    drivers = [
        driver("1", "fixed", "early early early early early early off"),
        driver("2", "fixed", "late late late late late off off"),
    ]
    rules = WorkRules(weekly_rest_minutes=36 * 60, max_days_in_a_row=0)
    schedule = service.first(duties, drivers, 6, rules=rules)
    effect = service.check(schedule, assign("1", 5, "late"), assign("2", 5, "early"))
    assert ("weekly_rest", on(7), "1", "early") in cases(effect.broken)
    assert service.edit(schedule, assign("1", 5, "late"), assign("2", 5, "early")).effect == effect


def test_a_driver_who_must_move_keeps_a_near_start_or_is_flagged(service):
    """The reserve may not drive the coach, so a colleague takes it, and the reserve takes theirs."""
    starts = {"coach": 5, "near": 6, "far": 15}
    duties = [
        duty(name, WEEKDAYS, 8, start, needs=["coach"] * (name == "coach")) for name, start in starts.items()
    ]
    drivers = [driver(name, "fixed", f"off {name} off off off off off") for name in (*starts, "reserve")]
    for able, moved, is_far in ((("near", "far"), "near", False), (("far",), "far", True)):
        crew = [
            {"driver": one.driver, "days": 1, "weekly_minutes": 480, "qualifications": ["coach"]}
            for one in drivers
        ]
        for member in crew:
            member["qualifications"] *= member["driver"] in ("coach", *able)
        schedule = service.first(
            duties, drivers, first_date=on(1), last_date=on(1), rules=WorkRules(crew=crew)
        )
        changes = service.edit(schedule, away("coach", 1), repair=True).effect.changes
        assert [(each.driver, each.far_start) for each in changes if each.after == "coach"] == [
            (moved, is_far)
        ]


def test_a_holiday_keeps_starts_near_where_the_turns_allow(service):
    starts = range(4, 22, 3)
    duties = [duty(f"w{start}", WEEKDAYS, 8, start) for start in starts]
    duties += [duty(f"s{start}", (7,), 4 + start % 5, start) for start in (5, 12, 20)]
    drivers = [driver(str(start), "fixed", f"off off w{start} off off off off") for start in starts]
    published = service.first(duties, drivers, first_date=on(2), last_date=on(2), holidays=holidays(2))
    assert {name: own for name, own in work(published).items() if own != ["off"]} in [
        {early: ["s5"], noon: ["s12"], "19": ["s20"]} for early in ("4", "7") for noon in ("10", "13")
    ]
    assert list(service.measure(published).far_starts) == []


@pytest.mark.parametrize(
    ("edit", "start"),
    [
        (Edit(), "edits[0]: an edit must say"),
        (assign("9", 1, "E"), "edits[0].assign.driver: the schedule has no driver '9'"),
        (assign("1", 5, "E"), "edits[0].assign.duty: no duty 'E' runs"),
        (swap("1", "2", 1, 30), "edits[0].swap.dates[1]"),
        (away("1", 3, 1), "edits[0].add_absence.last_date"),
        (worked("4", 1, end_minute=60), "edits[0].record_worked.driver"),
        (worked("1", 1, paid_minutes=-1), "edits[0].record_worked.times.paid_minutes"),
        (Edit(add_duty={"date": on(1), "duty": duty("E", ())}), "edits[0].add_duty.duty.id"),
        (Edit(cancel_duty={"date": on(1), "duty": "X"}), "edits[0].cancel_duty.duty"),
    ],
)
def test_a_bad_edit_is_refused_by_its_field(service, depot, edit, start):
    assert refusal(service.edit, depot, edit).startswith(start)
