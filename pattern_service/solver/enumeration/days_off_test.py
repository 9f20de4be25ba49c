"""The days-off test asks whether each period's drivers can be made up in multiples of the c's.

It counts weeks at work where the chapter counts weeks off, and bounds them by the pattern with the
most work rather than by r. So it holds for mixed patterns and several shifts too.
"""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, LinearExpr

from pattern_service.model.rotation import Decomposition
from pattern_service.solver.instance import Instance
from pattern_service.solver.programs.sat import solve

_UNREACHABLE = 10**9


def least_spare(terms: Decomposition, needs: Sequence[int]) -> list[int]:
    """Give, for each period, the fewest spare drivers h_t in Σ c_k w_k = d_t + h_t with 0 ≤ w_k ≤ s_k."""
    totals = 1  # bit n is set if exactly n drivers can be at work
    for c, s in terms:
        for _ in range(s):
            totals |= totals << c
    spare = []
    for need in needs:
        enough = totals >> max(need, 0)
        lowest_bit = enough & -enough
        spare.append(lowest_bit.bit_length() - 1 if enough else _UNREACHABLE)
    return spare


def passes_by_period(instance: Instance, terms: Decomposition, needs: Sequence[int]) -> bool:
    """Test each period alone, which takes microseconds and makes most of the test's rejections."""
    instance.watch.work += 20
    drivers = sum(term.drivers for term in terms)
    return sum(least_spare(terms, needs)) <= instance.spare_days(drivers, needs)


def passes_in_full(instance: Instance, terms: Decomposition) -> bool:
    """Solve the chapter's system of inequalities. Only a proof that it has no solution fails the test."""
    model = CpModel()
    needs = instance.problem.needs
    working = [[model.new_int_var(0, term.weeks, "") for _ in needs] for term in terms]
    for term, weeks in zip(terms, working, strict=True):
        model.add(LinearExpr.sum(weeks) <= int(term.weeks * instance.problem.most_work))
        for day in range(7):
            model.add(LinearExpr.sum(weeks[day::7]) <= term.weeks)
    starters = [term.drivers_per_week for term in terms]
    for period, need in enumerate(needs):
        cover = LinearExpr.weighted_sum([weeks[period] for weeks in working], starters)
        model.add(cover == need if instance.rules.exact_cover else cover >= need)
    parameters = instance.parameters
    result = solve(model, instance.watch, parameters.enumeration.days_off_test_effort, parameters.program)
    return result.solution is not None or not result.complete
