"""Ranked covers and swaps against trying everyone, and crews too large for one deal."""

import random
from itertools import permutations

import pytest

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.schedule_calls_pb2 import COVER_KIND_CALL_IN, COVER_KIND_RESERVE, COVER_KIND_TRADE
from tests.publishing.cases import WEEKDAYS, driver, duty
from tests.publishing.schedules import assign, away, cases, on, steady_crew, swap, work

RULES = [WorkRules(), WorkRules(max_week_minutes=43 * 60), WorkRules(preset="eu-561", max_days_in_a_row=6)]


@pytest.mark.parametrize("seed", range(6))
def test_every_lawful_cover_is_offered_and_is_what_is_then_made(service, seed):
    schedule, day = service.first(*steady_crew(seed), rules=RULES[seed % 3]), 3 + seed
    cells = {name: own[day] for name, own in work(schedule).items()}
    sick, needed = next((name, cell) for name, cell in cells.items() if cell.startswith("d"))
    call = away(sick, day, unforeseen=True)
    ill = service.edit(schedule, call).schedule

    def is_lawful(*edits):
        return service.check(ill, *edits).allowed

    def having(word):
        return [name for name, cell in cells.items() if cell.startswith(word) and name != sick]

    due = {
        COVER_KIND_RESERVE: {name for name in having("reserve") if is_lawful(assign(name, day, needed))},
        COVER_KIND_TRADE: {
            name
            for name in having("d")
            for spare in having("reserve")
            if is_lawful(assign(name, day, needed), assign(spare, day, cells[name]))
        },
        COVER_KIND_CALL_IN: {name for name in having("off") if is_lawful(assign(name, day, needed))},
    }
    options = service.covers(schedule, day, call, count=100)
    assert [each.kind for each in options] == sorted(each.kind for each in options)
    assert {kind: {each.driver for each in options if each.kind == kind} for kind in due} == due
    for option in options:
        made = service.edit(schedule, *option.edits)
        assert made.effect.allowed
        assert [each for each in made.effect.changes if each.driver != sick] == list(option.changes)
    few = service.covers(schedule, day, call, count=3)
    assert few[0] == options[0]
    assert {each.kind for each in few} == {each.kind for each in options}


def test_cover_is_found_where_it_takes_two_trades(service):
    """Each may drive only their own duty and the one before it, and the reserve only the last."""
    duties = [duty(name, WEEKDAYS, needs=[name]) for name in "abc"]
    held = {"a": "a", "b": "ab", "c": "bc", "reserve": "c"}
    crew = [
        {"driver": name, "days": 5, "weekly_minutes": 2400, "qualifications": list(own)}
        for name, own in held.items()
    ]
    drivers = [driver(name, "fixed", f"{name} " * 5 + "off off") for name in held]
    schedule = service.first(duties, drivers, rules=WorkRules(crew=crew))
    (option,) = service.covers(schedule, 2, duty="a")
    assert (option.kind, option.driver) == (COVER_KIND_TRADE, "b")
    made = service.edit(schedule, *option.edits)
    assert (made.effect.allowed, [own[2] for own in work(made.schedule).values()]) == (
        True,
        ["reserve", *"abc"],
    )


@pytest.mark.parametrize("seed", range(6))
def test_every_lawful_partner_for_a_swap_is_offered(service, seed):
    schedule = service.first(*steady_crew(seed), rules=RULES[seed % 3], edits=[away("4", 6)])
    cells, offered = work(schedule), 0
    for days in ((13,), (3,), (6, 7), (1, 4)):
        others = (name for name, own in cells.items() if any(own[day] != cells["1"][day] for day in days))
        lawful = {name for name in others if service.check(schedule, swap("1", name, *days)).allowed}
        options = service.swaps(schedule, "1", *days)
        assert sorted(each.driver for each in options) == sorted(lawful)
        for option in options[:2]:
            assert service.edit(schedule, *option.edits).effect.changes == option.changes
        offered += len(options)
    assert offered


def test_the_partner_with_the_nearest_start_comes_first(service):
    starts = {"own": 5, "near": 6, "further": 10, "far": 16}
    duties = [duty(name, (2,), 8, start) for name, start in starts.items()]
    for names in list(permutations(starts))[::5]:
        schedule = service.first(
            duties, [driver(name, "fixed", f"off {name}" + " off" * 5) for name in names]
        )
        assert [each.driver for each in service.swaps(schedule, "own", 1)] == ["near", "further", "far"]


def test_a_large_crew_finds_the_one_swap_that_frees_a_reserve(service):
    """The reserve works late the day before, and of 600 others only one, who is then off, could do that."""
    early = [duty(f"e{number}", (1, 2), 8, 5) for number in range(600)]
    duties = [*early, duty("late", (1,), 8, 15), duty("dawn", (1,), 8, 5), duty("own", (2,), 8, 5)]
    drivers = [driver(one.id, "fixed", f"{one.id} {one.id}" + " off" * 5) for one in early]
    drivers += [
        driver("spare", "fixed", "late reserve" + " off" * 5),
        driver("free", "fixed", "dawn" + " off" * 6),
    ]
    drivers.append(driver("sick", "fixed", "off own" + " off" * 5))
    schedule = service.first(duties, drivers, 7)
    too_late = service.edit(schedule, away("sick", 1, unforeseen=True), repair=True).effect
    assert [each.driver for each in too_late.changes] == ["sick"], "a sick call cannot change yesterday"
    effect = service.edit(schedule, away("sick", 1), repair=True).effect
    assert effect.allowed
    assert {(each.driver, each.after) for each in effect.changes} == {
        ("sick", "absent"), ("spare", "own"), ("spare", "dawn"), ("free", "late")
    }  # fmt: skip


@pytest.mark.parametrize("seed", range(6))
def test_a_crew_of_hundreds_is_published_under_tighter_rules_and_told_the_truth(service, seed):
    rng = random.Random(seed)
    duties, drivers = steady_crew(seed, duties=rng.randint(258, 300), spare=rng.choice([0, 3, 20]), depots=2)
    rest, cap = rng.choice([(12, 0), (15, 0), (11, 44), (14, 43)])
    rules = WorkRules(min_rest_minutes=60 * rest, max_week_minutes=60 * cap)
    edits = [
        away(str(rng.randrange(len(drivers))), day, unforeseen=True)
        for day in rng.choices(range(7), k=4 * seed)
    ]
    schedule = service.first(duties, drivers, 7, rules=rules, edits=edits)
    table, cells, due = {one.id: one for one in duties}, work(schedule), set()
    for day in range(7):
        worked = [own[day] for own in cells.values() if own[day] in table]
        assert len(worked) == len(set(worked)) > 256 - 4 * seed
        due |= {("cover", on(day), "", name) for name in table.keys() - set(worked)}
    for line in drivers:
        own, planned = cells[line.driver], line.weeks[0].days
        assert [cell == "off" for cell in own] == [cell == "off" for cell in planned]
        if cap and sum(table[cell].paid_minutes for cell in own if cell in table) > 60 * cap:
            due.add(("max_week", on(0), line.driver, ""))
        around = [planned[6], *own, planned[0]]
        for day, (one, two) in enumerate(zip(around, around[1:], strict=False), start=-1):  # noqa: RUF007
            if (
                one in table
                and two in table
                and 1440 + table[two].start_minute - table[one].end_minute < 60 * rest
            ):
                due.add(("rest", on(day), line.driver, one))
    assert cases(service.measure(schedule, skip_measures=True).violations) == due
