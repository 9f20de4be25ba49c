"""Starting from an earlier roster."""

import math
import random

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import BadInput
from tests.tasklists.problems import FIXED, ROTATING, chapter, days_of, duty, random_problem, runs, subcycle


def larger_chapter():
    """The chapter's rotation and duties three times over, so that there are many rotating lists."""
    case = chapter()
    for each in case.rotation.subcycles:
        each.drivers_per_week *= 3
    for original in list(case.duties) * 2:
        copy = case.duties.add()
        copy.CopyFrom(original)
        copy.id = f"{original.id}/{len(case.duties)}"
    return case


@pytest.fixture(scope="module", params=[FIXED, ROTATING])
def earlier(request, client):
    plan = client.build_lists(larger_chapter(), request.param, runs(1))
    for driver in plan.roster.drivers:
        driver.driver = f"D{driver.driver}"
    return plan


def replan(client, earlier, case, pinned=()):
    again = pb.Replan(roster=earlier.roster, pinned_drivers=pinned)
    return client.build_lists(case, earlier.summary.style, runs(1, seed=9), replan=again)


def unchanged(earlier, plan):
    before, after = days_of(earlier), days_of(plan)
    return [name for name in before if before[name] == after[name]]


def test_with_no_change_nobody_is_moved(client, earlier):
    assert replan(client, earlier, larger_chapter()).roster == earlier.roster


def test_after_a_small_change_most_drivers_keep_their_work(client, earlier):
    case = larger_chapter()
    case.duties[3].paid_minutes += 45
    case.duties[30].id = "renamed"
    del case.duties[10]
    plan = replan(client, earlier, case)
    assert plan.keeps_rules
    assert plan.summary.unchanged_drivers == len(unchanged(earlier, plan)) > 0.6 * 99


def test_a_pin_holds_even_against_a_rule(client, earlier):
    case = larger_chapter()
    case.duties[3].paid_minutes, case.rules.max_week_minutes = 800, 2750
    weeks = ((each.driver, list(week.days)) for each in earlier.roster.drivers for week in each.weeks)
    worker, _ = max(weeks, key=lambda week: week[1][:4].count(case.duties[3].id))
    free, pinned = replan(client, earlier, case), replan(client, earlier, case, [worker, "D99"])
    assert free.keeps_rules
    assert worker not in unchanged(earlier, free)
    assert worker in [each.driver for each in pinned.summary.evaluation.violations]
    assert {worker, "D99"} <= set(unchanged(earlier, pinned))


def test_a_pin_on_a_duty_that_is_gone_is_refused(client, earlier):
    case = larger_chapter()
    worker = next(name for name, days in days_of(earlier).items() if case.duties[0].id in days[::7])
    case.duties[0].id = "renamed"
    with pytest.raises(BadInput, match=r"pinned_drivers\[0\].*cannot keep '1' on"):
        replan(client, earlier, case, [worker])


def test_new_drivers_get_new_names(client, earlier):
    case = larger_chapter()
    case.rotation.subcycles.append(subcycle(1, "xxxxx.."))
    case.duties.append(duty("new", "1234", 440, depot="F", day_type="mon-thu"))
    plan = replan(client, earlier, case)
    assert plan.keeps_rules
    assert list(days_of(plan)) == [*days_of(earlier), "1"]


@pytest.mark.parametrize("style", [FIXED, ROTATING])
@pytest.mark.parametrize("seed", range(8))
def test_pinning_everyone_gives_the_same_roster(client, style, seed):
    first = client.build_lists(random_problem(seed), style, runs(1))
    assert replan(client, first, random_problem(seed), list(days_of(first))).roster == first.roster


def test_an_earlier_roster_with_doubled_duties_is_repaired(client, earlier):
    spoilt = pb.Replan(roster=earlier.roster)
    for driver in spoilt.roster.drivers:
        for week in driver.weeks:
            week.days[:] = ["off" if day == "off" else "1" for day in week.days]
    assert client.build_lists(larger_chapter(), earlier.summary.style, runs(1), replan=spoilt).keeps_rules


@pytest.mark.parametrize("style", [FIXED, ROTATING])
@pytest.mark.parametrize("seed", range(20))
def test_any_edits_and_crew_keep_names_locks_cover_and_the_bound(client, style, seed):
    """Duties may stay open, so that there is always an answer."""
    rng, case = random.Random(seed), random_problem(seed)
    first = client.build_lists(case, style, runs(1))
    asked = pb.Replan(roster=first.roster)
    for day in rng.sample(range(7), 3):
        pair = rng.sample(list(asked.roster.drivers), 2)
        one, other = (driver.weeks[0].days for driver in pair)
        one[day], other[day] = other[day], one[day]
        asked.locks.extend(pb.LockedDays(driver=driver.driver, week=1, day=day + 1) for driver in pair)
    names = [driver.driver for driver in asked.roster.drivers]
    size = max(len({lock.driver for lock in asked.locks}), len(names) + rng.choice([-1, 0, 2]))
    plan = client.plan(
        case.duties,
        case.rules,
        style,
        runs(2),
        rotation=case.rotation,
        replan=asked,
        drivers=size,
        allow_open=True,
    )

    before, after, evaluation = days_of(asked), days_of(plan), plan.summary.evaluation
    assert (len(after), len(after.keys() & names)) == (size, min(size, len(names)))
    assert sorted(each.driver for task_list in plan.lists for each in task_list.drivers) == sorted(after)
    for lock in asked.locks:
        old, new = before[lock.driver], after[lock.driver]
        days = range(lock.day - 1, math.lcm(len(old), len(new)), len(old))
        assert {new[day % len(new)] for day in days} == {old[lock.day - 1]}
    left_open = 0
    for day in range(7 * evaluation.horizon_weeks):
        worked = [
            cell for days in after.values() if (cell := days[day % len(days)]) not in ("off", "reserve")
        ]
        running = {each.id for each in case.duties if day % 7 + 1 in each.days}
        assert len(set(worked)) == len(worked)
        assert set(worked) <= running
        left_open += len(running) - len(worked)
    assert left_open == next(rule.cases for rule in evaluation.rules if rule.name == "cover")
    assert left_open or plan.summary.lower_bound_minutes <= evaluation.crew.total_deviation_minutes + 1e-6
    assert plan.problem.rotation == case.rotation


@pytest.mark.parametrize(
    ("lock", "field"),
    [
        ({"driver": "nobody"}, "driver"),
        ({"driver": "D1", "week": 99}, "week"),
        ({"driver": "D1", "day": 8}, "day"),
    ],
)
def test_a_lock_on_no_day_of_the_roster_names_its_field(client, earlier, lock, field):
    asked = pb.Replan(roster=earlier.roster, locks=[lock])
    with pytest.raises(BadInput) as refusal:
        client.build_lists(larger_chapter(), earlier.summary.style, runs(1), replan=asked)
    assert refusal.value.fields[0][0].endswith(f"replan.locks[0].{field}")
