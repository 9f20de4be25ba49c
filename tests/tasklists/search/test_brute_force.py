"""The search and its bound against every possible roster of tiny problems, under each rule in turn."""

import math
import random
from collections import defaultdict
from functools import cache
from itertools import permutations, product

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from tasklist_service.api.requests import read_problem
from tasklist_service.model.diary import Diary
from tests.tasklists.grids import draw_settings
from tests.tasklists.problems import FIXED, ROTATING, at_work, duty, problem, runs, subcycle
from tests.tasklists.rules.test_rule_kernels import SAMPLES

# Work is on Monday, Friday, Saturday and Sunday, so that it spans the weekend and the end of the cycle.
DAYS = (1, 5, 6, 7)
LENGTHS = {ROTATING: [(1, 2), (2, 2), (1, 1, 2), (1, 3)], FIXED: [(1, 2), (2, 2), (2,), (1, 1, 1), (1, 1, 2)]}
MOST_ROSTERS = 1300


def tiny(draw, style, sample):
    """With reserves, and in one or two subsets."""
    while True:
        weeks = [
            ["{}...{}{}{}".format(*draw.choices("x.", (2, 1), k=4)) for _ in range(length)]
            for length in draw.choice(LENGTHS[style])
        ]
        subcycles = [subcycle(1, " ".join(each)) for each in weeks]
        drivers = [at_work(subcycles)["day", day] for day in DAYS]
        rosters = math.prod(map(math.factorial, drivers)) ** (2 if style == FIXED else 1)
        if min(drivers) and 8 <= rosters <= MOST_ROSTERS:
            break
    subsets, starts = draw.choice(["A", "AB"]), [300, 300, 480, 780, 1020]
    duties = [
        duty(f"{day}{n}", str(day), draw.randrange(200, 600, 10), draw.choice(starts), subset=subset)
        for day, count in zip(DAYS, drivers, strict=True)
        for n, subset in enumerate(draw.choices(subsets, k=max(1, count - (draw.random() < 0.3))))
    ]
    settings = {"min_rest_minutes": draw.choice([0, 660]), "week_start": draw.choice([1, 6, 7])}
    return problem(subcycles, duties, **settings | draw_settings(sample, draw))


class Rosters:
    """Every roster of a problem. A roster is its lines, and a line has each day's duty or None."""

    def __init__(self, case, style):
        parsed, book = read_problem(case)
        self.duties, self.style = parsed.table.by_day, style
        self.target = parsed.crews[0].weekly_target
        self.shifts = [each.days for each in parsed.rotation.subcycles]
        if style == FIXED:
            days = 7 * parsed.rotation.horizon
            self.shifts = [(c * 3)[at : at + days] for c in self.shifts for at in range(0, len(c), 7)]

        @cache
        def keeps_rules(number, line):
            diary = Diary(line, [shift == "off" for shift in self.shifts[number]])
            return not any(any(rule.check(diary)) for rule in book.rules)

        self.all = list(self._every_roster())
        self.lawful = [each for each in self.all if all(map(keeps_rules, range(len(each)), each))]

    def _every_roster(self):
        columns = defaultdict(list)
        for number, line in enumerate(self.shifts):
            for date, shift in enumerate(line):
                if shift != "off":
                    columns[date if self.style == FIXED else date % 7].append((number, date))
        choices = [
            permutations([*self.duties[column % 7].values(), None][: len(cells)])
            for column, cells in columns.items()
        ]
        cells = [cell for each in columns.values() for cell in each]
        for choice in product(*choices):
            lines = [[None] * len(line) for line in self.shifts]
            for (number, date), held in zip(cells, (d for column in choice for d in column), strict=True):
                lines[number][date] = held
            yield tuple(map(tuple, lines))

    def rank(self, roster):
        """Lists (negated), floating entries, borrowed entries, and the crew's deviation in a week."""
        off = [sum(each.paid for each in line if each) - self.target * len(line) / 7 for line in roster]
        if self.style == ROTATING:
            return 0, 0, 0, sum(map(abs, off))
        counts = map(sum, zip(*map(self._list_rank, self.shifts, roster), strict=True))
        return *counts, sum(map(abs, off)) * 7 / len(roster[0])

    def _list_rank(self, shifts, line):
        worked = {
            day: [line[at] for at in range(day, len(line), 7) if shifts[at] != "off"] for day in range(7)
        }
        whole = {day: held[0] if len(set(held)) == 1 else None for day, held in worked.items() if held}
        main = whole.get(max(worked, key=lambda day: len(worked[day])))
        if main is None:
            return 0, 0, 0
        open_to_it = ([held] if held else self.duties[day].values() for day, held in whole.items())
        borrowed = sum(all(each.subset != main.subset for each in duties) for duties in open_to_it)
        return -1, list(whole.values()).count(None), borrowed


def telling_case(module, style, seed):
    """One in which the rule bars some rosters and not all, if a few draws find one."""
    draw = random.Random(f"{module} {seed}")
    for _ in range(8 if seed else 1):
        case = tiny(draw, style, SAMPLES[module])
        rosters = Rosters(case, style)
        if 0 < len(rosters.lawful) < len(rosters.all):
            break
    return case, rosters


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("style", [FIXED, ROTATING], ids=["fixed", "rotating"])
@pytest.mark.parametrize("module", SAMPLES)
def test_the_status_the_bound_and_the_optimum(client, module, style, seed):
    """The search is a heuristic, so it gets more runs where a few miss the optimum."""
    case, rosters = telling_case(module, style, seed)
    ranks = [rosters.rank(each) for each in rosters.lawful]
    checked_rank(client.build_lists(case, style, runs(2)), rosters, ranks)
    if (module, style, seed) == ("max_days", FIXED, 1):
        pytest.xfail("1 list where 2 are possible: the list stage cannot see who would be fit for relief")
    if ranks:
        case.rules.aims.aim = "AIM_HOURS"
        plans = (client.build_lists(case, style, runs(iterations)) for iterations in (2, 8, 64))
        assert any(checked_rank(plan, rosters, ranks) == pytest.approx(min(ranks)) for plan in plans)


def checked_rank(plan, rosters, ranks):
    """The rank of a result whose status, figures and bound are true."""
    summary, weeks = plan.summary, plan.summary.evaluation.horizon_weeks
    assert (summary.status == pb.RESULT_STATUS_RULES_BROKEN) == (not ranks)
    found = rosters.rank(lines_of(plan, rosters))
    assert rosters.style == ROTATING or found[:2] == (-summary.lists, summary.floating_entries)
    assert found[3] * weeks == pytest.approx(summary.evaluation.crew.total_deviation_minutes)
    as_good = (rank[3] for rank in ranks if all(rank[n] <= found[n] for n in range(3)))
    assert summary.lower_bound_minutes <= min(as_good, default=math.inf) * weeks + 1e-6
    return found


def lines_of(plan, rosters):
    """A result as one of the rosters."""
    drivers = {each.driver: each for each in plan.roster.drivers}
    seats = sorted((each.subcycle, one.start_week, one.driver) for each in plan.lists for one in each.drivers)
    names = (name for _, week, name in seats if week == 1 or rosters.style == FIXED)
    cycles = ([day for week in drivers[name].weeks for day in week.days] for name in names)
    return [
        [rosters.duties[date % 7].get(days[date % len(days)]) for date in range(len(shifts))]
        for days, shifts in zip(cycles, rosters.shifts, strict=True)
    ]
