"""Compiles the kernels, or loads them from numba's cache, by using each of them."""

import gc

import numpy as np

from pattern_service.model.options import Options
from pattern_service.model.problem import Problem, ShiftDemand
from pattern_service.model.rules import RotationRules
from pattern_service.solver.kernels import longest_paths
from pattern_service.solver.ordering import MOST_PERMUTED
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from service_kit.compiling import compiling


@compiling()
def warm_up() -> None:
    short, long = (
        RotationRules(2, 2, drivers=3),
        RotationRules(MOST_PERMUTED + 1, 1, drivers=MOST_PERMUTED + 1),
    )
    nodes, lengths = np.zeros(1, np.int64), np.zeros(1)
    longest_paths(nodes, nodes, lengths, lengths, nodes)
    for rules in short, long:
        list(Search(Problem((ShiftDemand("day", (2,) * 7),), rotation=rules), Options(), Watch()))
    # A full collection takes longer than most requests, only to walk numba's and OR-Tools' objects.
    gc.collect()
    gc.freeze()
