"""Requests that are well formed, but large in several ways at once."""

from fairrota.v1 import pattern_service_pb2 as patterns
from fairrota.v1 import tasklist_service_pb2 as lists
from fairrota.v1.demand_pb2 import DeriveDemandRequest
from fairrota.v1.problem_pb2 import PatternProblem
from tests.operations.plan_samples import answered_plan


def extreme_pattern_call(draw):
    shifts = [f"S{number}" for number in range(draw.choice([1, 2, 5, 32]))]
    most = draw.choice([1, 30, 100_000 // len(shifts)])
    block = draw.choice([None, {"max": 6}, {"min": 20, "max": 60}, {"min": 2, "max": 30}])
    forbidden = draw.choice([0, 3, 1000])
    problem = PatternProblem(
        demand=[
            {"shift": shift, "drivers": [draw.randint(most // 2, most) for _ in range(7)]} for shift in shifts
        ],
        patterns={"rule": draw.randint(1, 4), "days_off": draw.choice([[], [3], [1, 2, 3]])},
        rotation={
            "max_weeks": draw.choice([1, 8, 60, 520]),
            "max_subcycles": draw.choice([None, 1, 1000]),
            "drivers": draw.choice([None, None, 200_000]),
            "weekend_off": draw.random() < 0.5,
            "exact_cover": draw.random() < 0.2,
            "max_weekend_gap": draw.choice([None, None, 0.0]),
            "mandatory": [{"shifts": [shift]} for shift in shifts[: draw.choice([0, 0, 31])]],
        },
        sequence={
            "work_days": block,
            "shift_weeks": draw.choice([None, None, block]),
            "forbidden": [
                {"days": draw.choices([*shifts, "off"], k=draw.randint(9, 60))} for _ in range(forbidden)
            ],
        },
    )
    options = {"strategy": draw.randint(0, 2), "order": draw.randint(0, 3)}
    if draw.random() < 0.25:
        return "AnalyzeProblem", [patterns.AnalyzeProblemRequest(problem=problem)]
    if draw.random() < 0.25:
        crews = [{"problems": [problem, problem]}] * draw.choice([1, 5])
        return "FindRotations", [patterns.FindRotationsRequest(crews=crews)]
    return "ListRotations", [patterns.ListRotationsRequest(problem=problem, options=options)]


def extreme_tasklist_call(draw):
    shifts = [f"S{number}" for number in range(draw.choice([1, 1, 3, 32]))]
    lengths = draw.choice([[1], [520], [7, 8], [97, 101], [1] * 1000, [16, 25, 20] * 30])
    each = max(1, draw.choice([1, 2000, 30_000]) // sum(lengths))
    cells = [*shifts, *shifts, "off"]
    cycles = [[draw.choices(cells, k=7) for _ in range(length)] for length in lengths]
    depots, duties = draw.choice([1, 6, 10_000]), []
    for day in range(7):
        working = [week[day] for weeks in cycles for week in weeks if week[day] != "off"] * each
        for number, shift in enumerate(working):
            begins, paid = draw.randrange(1440), draw.randrange(1, 1000)
            times = {"paid_minutes": paid, "start_minute": begins, "end_minute": begins + paid}
            duties.append(
                {"id": str(number), "days": [day + 1], "shift": shift, "depot": str(number % depots), **times}
            )
    subcycles = [{"drivers_per_week": each, "weeks": [{"days": week} for week in weeks]} for weeks in cycles]
    rules = {"max_week_minutes": draw.choice([0, 1, 2400]), "subset_window_minutes": draw.choice([0, 0, 1])}
    problem = lists.TaskListProblem(rotation={"subcycles": subcycles}, duties=duties, rules=rules)
    if draw.random() < 0.25:
        least = {} if depots > 1 else {"": draw.choice([0, 100_000])}
        request = DeriveDemandRequest(duties=duties, rules=rules, per_depot=depots > 1, least_drivers=least)
        return "DeriveDemand", [request]
    if draw.random() < 0.25:
        return "DescribeProblem", [lists.DescribeProblemRequest(problem=problem)]
    style, method = draw.choice([(1, 1), (2, 1), (1, 2)])
    search = {"method": method, "time_limit": {"nanos": 10**8}}
    if draw.random() < 0.4:
        return "PlanRoster", [answered_plan(problem, rules=rules, style=style, search=search)]
    return "BuildTaskLists", [lists.BuildTaskListsRequest(problem=problem, style=style, search=search)]


EXTREME_CALL = {"pattern_service": extreme_pattern_call, "tasklist_service": extreme_tasklist_call}
