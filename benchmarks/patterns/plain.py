"""The chapter's Strategy 1 as one would first write it: its filters, then a CP-SAT model per decomposition.

One shift, two days off a week and a weekend off in each subcycle. CP-SAT runs on one worker, as the
service does, with the linearisation level that suits these models.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement

from ortools.sat.python import cp_model

PATTERNS = list(combinations(range(7), 2))
WEEKEND = PATTERNS.index((5, 6))
VALUES = [3 if off == (5, 6) else 2 if 6 in off else int(off[1] == off[0] + 1) for off in PATTERNS]

Terms = Sequence[tuple[int, int]]


def candidates(
    demand: Sequence[int], drivers: int, max_weeks: int, max_subcycles: int, min_patterns: int
) -> Iterator[tuple[str, int]]:
    """Each valid decomposition and its best value. p̲ is given, so its cost is not counted."""
    caps = [min(drivers - demand[day] for day in off) for off in PATTERNS]
    terms = [(c, s) for c in range(1, max(caps) + 1) for s in range(1, max_weeks + 1)]
    for count in range(1, max_subcycles + 1):
        for chosen in combinations_with_replacement(terms, count):
            if (
                sum(c * s for c, s in chosen) == drivers
                and sum(s for _, s in chosen) >= min_patterns
                and sum(c for c, _ in chosen) <= caps[WEEKEND]
                and (value := best_value(demand, drivers, chosen)) is not None
            ):
                yield "+".join(f"{c}*{s}" for c, s in chosen), value


def best_value(demand: Sequence[int], drivers: int, terms: Terms) -> int | None:
    model = cp_model.CpModel()
    counts = [[model.new_int_var(0, s, "") for _ in PATTERNS] for _, s in terms]
    for (_, s), weeks in zip(terms, counts, strict=True):
        model.add(sum(weeks) == s)
        model.add(weeks[WEEKEND] >= 1)
    crew = [sum(c * weeks[j] for (c, _), weeks in zip(terms, counts, strict=True)) for j in range(21)]
    for day, need in enumerate(demand):
        model.add(sum(crew[j] for j, off in enumerate(PATTERNS) if day in off) <= drivers - need)
    model.maximize(sum(value * on_it for value, on_it in zip(VALUES, crew, strict=True)))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None
