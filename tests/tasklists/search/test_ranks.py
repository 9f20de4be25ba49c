"""Priorities that are ranks hold whatever a table's scale, and whatever the aims' weights."""

import random
from pathlib import Path

import pytest

from fairrota.v1.duty_pb2 import Aims
from fairrota.v1.tasklist_service_pb2 import TaskListProblem
from fairrota_client import read_duties, read_rotation
from tests.tasklists.problems import FIXED, ROTATING, duty, problem, runs, subcycle

FAULTS = Path(__file__).parent / "faults"
PAID = {
    "equal": lambda draw, number: 480,
    "nothing": lambda draw, number: 0,
    "tiny": lambda draw, number: draw.randint(1, 3),
    "huge": lambda draw, number: draw.choice([1, 1440]),
    "outlier": lambda draw, number: 5 if number else 1440,
}
HEAVIEST = {each.name: 100 for each in Aims.DESCRIPTOR.fields if each.type == each.TYPE_DOUBLE}
any_scale = pytest.mark.parametrize("paid", PAID)
any_weights = pytest.mark.parametrize("aims", [{"aim": "AIM_HOURS"}, {}, HEAVIEST], ids=["hours", "1", "100"])


def test_equal_duties_each_make_a_list(client):
    rotation, duties = read_rotation(FAULTS / "equal-duties.rotation.csv"), FAULTS / "equal-duties.csv"
    plan = client.build_lists(TaskListProblem(rotation=rotation, duties=read_duties(duties)), FIXED, runs())
    assert plan.summary.lists == 10


def test_three_duties_make_one_list_of_three_weeks(client):
    plan = client.plan(read_duties(FAULTS / "three-duties.csv"), style=ROTATING, search=runs(1))
    assert [len(each.weeks) for each in plan.lists] == [3]
    assert plan.summary.evaluation.crew.range_minutes == 0


@pytest.mark.parametrize("crew", [2, 4, 5, 7, 8])
def test_a_small_crew_gets_one_list_long_enough_to_be_even(client, crew):
    duties = [duty(str(number), "12345", 200 + 7 * number**2, 420) for number in range(crew)]
    plan = client.plan(duties, style=ROTATING, search=runs(1))
    assert [len(each.weeks) for each in plan.lists] == [crew]
    assert plan.summary.evaluation.crew.range_minutes == 0


@any_weights
@any_scale
def test_no_hours_or_aims_cost_a_list_or_float_or_borrow_an_entry(client, paid, aims):
    """Each subset's Friday duty makes a start jump and a short break, which any lower rank would avoid."""
    draw, starts = random.Random(0), {"1234": (240, 840), "5": (840, 240)}
    duties = [
        duty(f"{days}/{n}", days, PAID[paid](draw, n), both[n % 2], 300, subset="AB"[n % 2])
        for days, both in starts.items()
        for n in range(6)
    ]
    heavy = {**aims, "least_break_minutes": 7 * 1440}
    case = problem([subcycle(8, "xxxxx..")], duties, min_rest_minutes=0, aims=heavy)
    plan = client.build_lists(case, FIXED, runs())
    assert plan.keeps_rules
    assert (plan.summary.lists, plan.summary.floating_entries) == (6, 0)
    assert not any(entry.borrowed for each in plan.lists for entry in each.entries)


@any_weights
@any_scale
@pytest.mark.parametrize("style", [FIXED, ROTATING])
def test_no_hours_or_aims_outweigh_a_minute_of_rest(client, style, paid, aims):
    """The one lawful roster changes subset and start overnight. Keeping them lacks a minute of rest."""
    draw = random.Random(1)
    times = {"1": ((420, 781, "A"), (900, 60, "B")), "2": ((420, 300, "A"), (900, 300, "B"))}
    duties = [
        duty(f"{day}{subset}{n}", day, PAID[paid](draw, n + (subset == "B")), start, span, subset=subset)
        for day, both in times.items()
        for start, span, subset in both
        for n in range(3)
    ]
    assert client.build_lists(problem([subcycle(6, "xx.....")], duties, aims=aims), style, runs()).keeps_rules
