"""Compiles the kernels, or loads them from numba's cache, by using each of them."""

import gc

import numpy as np

from pattern_service.model.options import Options
from pattern_service.model.problem import Problem, ShiftDemand
from pattern_service.model.rules import RotationRules
from pattern_service.solver.parameters import Parameters
from pattern_service.solver.programs.columns import longest_paths
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from service_kit.compiling import compiling


@compiling()
def warm_up() -> None:
    nodes = np.zeros(1, np.int64)
    lengths = np.zeros(1)
    longest_paths(nodes, nodes, lengths, lengths, nodes)

    # The first rotation needs the table and every order of its weeks. The second needs the local search.
    too_many_to_permute = Parameters().ordering.most_permuted + 1
    for rules in (
        RotationRules(max_weeks=2, max_subcycles=2, drivers=3),
        RotationRules(max_weeks=too_many_to_permute, max_subcycles=1, drivers=too_many_to_permute),
    ):
        problem = Problem((ShiftDemand("day", (2,) * 7),), rotation=rules)
        list(Search(problem, Options(), Watch()))

    # A full collection takes longer than most requests, only to walk numba's and OR-Tools' objects.
    gc.collect()
    gc.freeze()
