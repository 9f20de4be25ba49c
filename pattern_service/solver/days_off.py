"""The days-off test: whether each period's drivers can be made up in multiples of the c's.

It counts weeks at work where the chapter counts weeks off, and bounds them by the pattern with the
most work rather than by r. So it holds for mixed patterns and several shifts too.
"""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, LinearExpr

from pattern_service.model.rotation import Decomposition
from pattern_service.solver.instance import Instance
from pattern_service.solver.sat import solve

UNREACHABLE = 10**9
EFFORT = 0.05


def least_spare(terms: Decomposition, needs: Sequence[int]) -> list[int]:
    """For each period, the fewest spare drivers h_t in Σ c_k w_k = d_t + h_t with 0 ≤ w_k ≤ s_k."""
    sums = 1
    for c, s in terms:
        for _ in range(s):
            sums |= sums << c
    enough = (sums >> max(need, 0) for need in needs)
    return [(bits & -bits).bit_length() - 1 if bits else UNREACHABLE for bits in enough]


def passes_by_period(instance: Instance, terms: Decomposition, needs: Sequence[int]) -> bool:
    """The test with each period taken alone, which takes microseconds and makes most of its rejections."""
    instance.watch.work += 20
    return sum(least_spare(terms, needs)) <= instance.spare_days(sum(term.drivers for term in terms), needs)


def passes_in_full(instance: Instance, terms: Decomposition) -> bool:
    """The chapter's system of inequalities. Only a proof that it has no solution fails the test."""
    model, needs = CpModel(), instance.problem.needs
    working = [[model.new_int_var(0, s, "") for _ in needs] for _, s in terms]
    for (_, s), weeks in zip(terms, working, strict=True):
        model.add(LinearExpr.sum(weeks) <= int(s * instance.problem.most_work))
        for day in range(7):
            model.add(LinearExpr.sum(weeks[day::7]) <= s)
    for need, weeks in zip(needs, map(list, zip(*working, strict=True)), strict=True):
        cover = LinearExpr.weighted_sum(weeks, [c for c, _ in terms])
        model.add(cover == need if instance.rules.exact_cover else cover >= need)
    answer = solve(model, instance.watch, EFFORT)
    return answer.solution is not None or not answer.complete
