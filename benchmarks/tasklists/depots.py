"""How much work away from the depot equal hours must cost, where depots' duties differ in length.

A linear program gives the least share of days away for any roster at all in which every driver works five
days a week. Each driver is counted to one depot; it chooses how many drivers each depot has and who works
which share of each duty, and asks only that each depot's mean hours lie within the range. Rest, whole
duties and days off are left out, so no roster can do better.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.markdown import header, row
from benchmarks.tasklists.cases import load
from fairrota_client import Client


def least_away(duties, drivers: int, width: float) -> float:
    """Every driver is within `width`, a share of the target, above or below it: true of any such range."""
    depots = sorted({duty.depot for duty in duties})
    days, paid = np.array([(len(duty.days), duty.paid_minutes) for duty in duties]).T
    target, each = days @ paid / drivers, sparse.eye(len(depots))
    # The variables: each depot's share of each duty, and then each depot's drivers.
    away = np.concatenate([days * [duty.depot != depot for duty in duties] for depot in depots])
    minutes, worked = sparse.kron(each, [days * paid]), sparse.kron(each, [days])
    at_most = sparse.bmat(
        [
            [minutes, -(1 + width) * target * each],
            [-minutes, (1 - width) * target * each],
            [worked, -5 * each],
        ]
    )
    covered = sparse.kron(np.ones((1, len(depots))), sparse.eye(len(duties)))
    exactly = sparse.bmat([[covered, None], [None, np.ones((1, len(depots)))]])
    costs, sums = np.r_[away, np.zeros(len(depots))], np.r_[np.ones(len(duties)), drivers]
    return linprog(costs, at_most, np.zeros(3 * len(depots)), exactly, sums).fun / days.sum()


def report(client: Client, seeds: range) -> None:
    if problem := load(client, "brooklyn"):
        drivers = sum(each.drivers_per_week * len(each.weeks) for each in problem.rotation.subcycles)
        header("Brooklyn, range of at most", "Days away, at least")
        for width in (0.001, 0.005, 0.01, 0.02):
            row(f"{width:.1%}", f"{least_away(problem.duties, drivers, width):.2%}")
