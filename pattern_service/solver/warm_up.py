"""Compiles the kernels, or loads them from numba's cache, by solving problems that need each of them."""

from pattern_service.model.options import Options
from pattern_service.model.problem import Problem, ShiftDemand
from pattern_service.model.rules import RotationRules
from pattern_service.solver.ordering import MOST_PERMUTED
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch


def warm_up() -> None:
    short, long = (
        RotationRules(2, 2, drivers=3),
        RotationRules(MOST_PERMUTED + 1, 1, drivers=MOST_PERMUTED + 1),
    )
    for rules in short, long:
        list(Search(Problem((ShiftDemand("day", (2,) * 7),), rotation=rules), Options(), Watch()))
