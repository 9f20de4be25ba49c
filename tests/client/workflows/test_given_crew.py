"""`plan` for the crew that the operator has: a number of drivers, or their names and contracts."""

import csv
import itertools
import random
from collections import Counter

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.demand_pb2 import AbsenceRate
from fairrota.v1.duty_pb2 import CrewMember, Duty, WorkRules
from fairrota_client import NoAnswer, load_plan, read_duties
from tests.outside import EXAMPLES, checker

DUTIES, CREW = EXAMPLES / "crew/duties.csv", EXAMPLES / "crew/crew.csv"
STYLES = pytest.mark.parametrize("style", ["fixed", "rotating"])
BRIEFLY, ONCE = pb.SearchOptions(iterations=1), ("--iterations", 1, "--out", "out")


def rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def weeks_of(plan):
    return {each.driver: [list(week.days) for week in each.weeks] for each in plan.roster.drivers}


def same_duties(by_day):
    return [
        Duty(id=f"D{number}", days=[day], paid_minutes=480)
        for day, count in enumerate(by_day, 1)
        for number in range(count)
    ]


@STYLES
def test_every_driver_has_their_contract_and_only_duties_that_they_hold(fairrota, style):
    fairrota("plan", DUTIES, "--crew", CREW, "--style", style, *ONCE)
    crew, needs = {row["driver"]: row for row in rows(CREW)}, {d.id: d.needs for d in read_duties(DUTIES)}
    weeks = weeks_of(load_plan(fairrota.folder / "out"))
    assert list(weeks) == list(crew)
    for name, own in weeks.items():
        assert {7 - week.count("off") for week in own} == {int(crew[name]["days"])}
        needed = {need for week in own for cell in week for need in needs.get(cell, ())}
        assert needed <= set(crew[name]["qualifications"].split())


def test_rotating_hours_follow_the_contracts(fairrota):
    fairrota("plan", DUTIES, "--crew", CREW, "--style", "rotating", "--iterations", 4, "--out", "out")
    figures = checker("check_crew").measure(DUTIES, fairrota.folder / "out/roster.csv", CREW)
    assert figures["valid"]
    assert figures["contract_gap_pct"] < 1


def test_evaluate_finds_a_driver_without_the_qualification(fairrota):
    fairrota("plan", DUTIES, "--crew", CREW, "--style", "rotating", *ONCE)
    roster = fairrota.write("copy.csv", (fairrota.folder / "out/roster.csv").read_text(encoding="utf-8-sig"))
    assert "no crew says who holds what" in " ".join(fairrota("evaluate", DUTIES, roster).stdout.split())
    fairrota("evaluate", DUTIES, roster, "--crew", CREW)
    nobody = fairrota.write("nobody.csv", CREW.read_text().replace("coach", ""))
    assert "needs coach" in fairrota("evaluate", DUTIES, roster, "--crew", nobody, status=3).stdout


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Z1,5,38:00,caoch", "no duty needs 'caoch'"),
        ("Z1,8,38:00,", "a week has no 8 days"),
        ("Z1,5,,", "hours"),
        ("D01,5,38:00,", "D01"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_written(fairrota, row, words):
    text = CREW.read_text()
    done = fairrota("plan", DUTIES, "--crew", fairrota.write("bad.csv", f"{text}{row}\n"), *ONCE, status=2)
    said = " ".join(done.stderr.split())
    assert words in said
    assert f"row {text.count(chr(10)) + 1}" in said
    assert not (fairrota.folder / "out").exists()


@STYLES
def test_too_few_drivers_are_told_what_is_short_and_may_leave_duties_open(fairrota, style):
    refused = fairrota("plan", DUTIES, "--drivers", 12, "--style", style, *ONCE, status=3)
    assert "12 drivers work 60 days a week" in " ".join(refused.stderr.split())
    assert not (fairrota.folder / "out").exists()
    done = fairrota("plan", DUTIES, "--drivers", 12, "--style", style, "--allow-open", *ONCE, status=3)
    assert done.stdout.count("  every ") == done.stdout.count("has no drivers") == 21
    evaluation = load_plan(fairrota.folder / "out").summary.evaluation
    a_week = sum(len(duty.days) for duty in read_duties(DUTIES))
    assert {rule.name: rule.cases for rule in evaluation.rules if rule.cases} == {
        "cover": (a_week - 60) * evaluation.horizon_weeks
    }


def test_a_missing_qualification_is_named_as_the_shortage(fairrota):
    nobody = fairrota.write("nobody.csv", CREW.read_text().replace("coach", ""))
    said = " ".join(fairrota("plan", DUTIES, "--crew", nobody, *ONCE, status=3).stderr.split())
    assert "need coach, and 0 drivers hold it" in said


def fewest_open(by_day, contracts):
    """Each driver may work any days on which there are duties."""
    choices = [itertools.combinations([day for day in range(7) if by_day[day]], days) for days in contracts]
    at_work = (Counter(itertools.chain(*weeks)) for weeks in itertools.product(*choices))
    return min(sum(max(0, need - present[day]) for day, need in enumerate(by_day)) for present in at_work)


@pytest.mark.parametrize("seed", range(6))
def test_as_few_duties_stay_open_as_brute_force_leaves(client, seed):
    draw = random.Random(seed)
    by_day = [draw.randint(1, 4) for _ in range(5)] + [0, 0]
    crew = [CrewMember(driver=f"E{n}", days=draw.randint(2, 5), weekly_minutes=1800) for n in range(3)]
    plan = client.plan(same_duties(by_day), WorkRules(crew=crew), search=BRIEFLY, allow_open=True)
    evaluation = plan.summary.evaluation
    assert evaluation.violation_count / evaluation.horizon_weeks == fewest_open(
        by_day, [m.days for m in crew]
    )


def test_reserve_days_follow_the_demand_and_can_be_paid(client):
    by_day, rules = [20, 20, 20, 20, 20, 10, 10], WorkRules(reserve_paid_minutes=420)
    plan = client.plan(same_duties(by_day), rules, pb.LIST_STYLE_ROTATING, BRIEFLY, drivers=29)
    first_weeks = [own[0] for own in weeks_of(plan).values()]
    reserves = [sum(week[day] == "reserve" for week in first_weeks) for day in range(7)]
    assert all(abs(spare - 25 * need / 120) < 1 for spare, need in zip(reserves, by_day, strict=True))
    evaluation = plan.summary.evaluation
    assert evaluation.target_minutes / evaluation.horizon_weeks == pytest.approx((120 * 480 + 25 * 420) / 29)


def test_a_crew_sized_for_absence_keeps_open_duties_under_the_share(client):
    by_day, draw = [20, 20, 20, 20, 20, 10, 10], random.Random(1)
    absence = AbsenceRate(rate=0.1, max_open_share=0.01)
    plan = client.plan(same_duties(by_day), search=BRIEFLY, absence=absence)

    def simulated(at_work):
        present = ([sum(draw.random() > 0.1 for _ in range(count)) for count in at_work] for _ in range(3000))
        unworked = (
            max(0, need - there) for week in present for need, there in zip(by_day, week, strict=True)
        )
        return sum(unworked) / (3000 * sum(by_day))

    at_work = [sum(own[0][day] != "off" for own in weeks_of(plan).values()) for day in range(7)]
    assert simulated(at_work) < 0.01 < simulated([count - 1 for count in at_work])


def test_the_client_raises_for_a_crew_that_is_too_small(client):
    with pytest.raises(NoAnswer, match="2 drivers work 10 days a week"):
        client.plan(same_duties([3] * 5), search=BRIEFLY, drivers=2)


def test_drivers_keep_to_their_own_depots(client):
    sizes = {("North", 5): 8, ("North", 4): 4, ("South", 5): 5, ("South", 4): 3}
    crew = [
        CrewMember(driver=f"{depot}-{days}-{number}", days=days, weekly_minutes=456 * days, depot=depot)
        for (depot, days), count in sizes.items()
        for number in range(count)
    ]
    duties = read_duties(EXAMPLES / "town/duties.csv")
    plan = client.plan(duties, WorkRules(crew=crew), pb.LIST_STYLE_ROTATING, BRIEFLY)
    depot_of = {duty.id: duty.depot for duty in duties}
    at_home = [
        name.startswith(depot_of[cell])
        for name, own in weeks_of(plan).items()
        for cell in itertools.chain(*own)
        if cell in depot_of
    ]
    assert plan.keeps_rules
    assert sum(at_home) > 0.9 * len(at_home)
