"""The search and its bound against every possible roster of tiny problems."""

import random
from itertools import permutations, product

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from tests.tasklists.problems import FIXED, ROTATING, at_work, duty, problem, runs, subcycle


def tiny(seed, shapes):
    """Work on Friday, Saturday and Sunday only, with at most three drivers on any of them."""
    rng = random.Random(seed)
    while True:
        weeks = [[rng.choices("x.", (2, 1), k=3) for _ in range(length)] for length in rng.choice(shapes)]
        subcycles = [subcycle(1, " ".join("...." + "".join(week) for week in each)) for each in weeks]
        drivers = at_work(subcycles)
        if all(1 <= drivers["day", day] <= 3 for day in (5, 6, 7)):
            break
    duties = [
        duty(f"{day}{number}", str(day), rng.randrange(200, 600), rng.choice([360, 480, 780]))
        for day in (5, 6, 7)
        for number in range(max(1, drivers["day", day] - (rng.random() < 0.3)))
    ]
    return problem(subcycles, duties, aims={"aim": "AIM_HOURS"})


def fillings(case, lines, column_of):
    """Every way to give the lines' working days their duties, with 11 h of rest."""
    columns = {}
    for number, line in enumerate(lines):
        for date, shift in enumerate(line):
            if shift != "off":
                columns.setdefault(column_of(date), []).append((number, date))
    choices = []
    for column, cells in columns.items():
        duties = [each for each in case.duties if column % 7 + 1 in each.days]
        choices.append(list(permutations(duties + [None] * (len(cells) - len(duties)))))
    cells = [cell for each in columns.values() for cell in each]
    for choice in product(*choices):
        work = dict(zip(cells, (each for column in choice for each in column), strict=True))
        pairs = ((today, work.get((line, date + 1))) for (line, date), today in work.items())
        if all(1440 + b.start_minute - a.end_minute >= 660 for a, b in pairs if a and b):
            yield work


def deviation(case, lines, work, drivers):
    """In minutes, over the weeks in which every duty is worked once."""
    target = sum(each.paid_minutes for each in case.duties) / drivers
    paid = [0] * len(lines)
    for (line, _), each in work.items():
        paid[line] += each.paid_minutes if each else 0
    return sum(abs(total - target * len(line) / 7) for total, line in zip(paid, lines, strict=True))


def cycles(case):
    return [[day for week in each.weeks for day in week.days] for each in case.rotation.subcycles]


@pytest.mark.parametrize("seed", range(25))
def test_rotating_lists(client, seed):
    case = tiny(seed, [(1, 2), (2, 2), (1, 1, 2), (1, 3)])
    lines, drivers = cycles(case), sum(len(each.weeks) for each in case.rotation.subcycles)
    possible = [
        deviation(case, lines, work, drivers) for work in fillings(case, lines, lambda date: date % 7)
    ]
    summary = client.build_lists(case, ROTATING, runs(8)).summary
    assert (summary.status == pb.RESULT_STATUS_RULES_BROKEN) == (not possible)
    if possible:
        least = min(possible) * summary.evaluation.horizon_weeks
        assert summary.lower_bound_minutes <= least + 1e-6
        assert summary.evaluation.crew.total_deviation_minutes == pytest.approx(least)


def fixed_rank(case, lines, work):
    """Fewer drivers without a list, then fewer floating entries, then less deviation."""
    lists = floating = 0
    for number in range(len(lines)):
        entries = [
            [each for (line, date), each in work.items() if (line, date % 7) == (number, day)]
            for day in (4, 5, 6)
        ]
        entries = [entry for entry in entries if entry]
        whole = [entry[0] is not None and all(each is entry[0] for each in entry) for entry in entries]
        if entries and whole[entries.index(max(entries, key=len))]:
            lists, floating = lists + 1, floating + whole.count(False)
    return -lists, floating, deviation(case, lines, work, len(lines))


@pytest.mark.parametrize("seed", range(25))
def test_fixed_lists(client, seed):
    case = tiny(seed, [(1, 2), (2, 2), (2,), (1, 1, 2)])
    lines = [
        (cycle * 3)[monday : monday + 14] for cycle in cycles(case) for monday in range(0, len(cycle), 7)
    ]
    possible = [fixed_rank(case, lines, work) for work in fillings(case, lines, lambda date: date)]
    summary = client.build_lists(case, FIXED, runs(16)).summary
    assert (summary.status == pb.RESULT_STATUS_RULES_BROKEN) == (not possible)
    if possible:
        found = (-summary.lists, summary.floating_entries, summary.evaluation.crew.total_deviation_minutes)
        assert found == pytest.approx(min(possible))
        as_good = [hours for lists, floating, hours in possible if lists <= found[0] and floating <= found[1]]
        assert summary.lower_bound_minutes <= min(as_good) + 1e-6
