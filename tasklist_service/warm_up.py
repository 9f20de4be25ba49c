"""Compiles the kernels, or loads them from numba's cache, by solving a tiny problem in each style."""

from tasklist_service.model.duties import OFF, Duty, DutyTable
from tasklist_service.model.options import Order, SearchOptions, Style
from tasklist_service.model.problem import Problem
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.solve import solve
from tasklist_service.workers.pool import LocalWorkers


def warm_up() -> None:
    rotation = Rotation((Subcycle(2, ("day",) + (OFF,) * 6),))
    table = DutyTable((Duty("1", "monday", (0,), 480), Duty("2", "monday", (0,), 420)))
    for style in Style:
        order = Order(style, SearchOptions(iterations=1))
        list(solve(Problem(rotation, table), Rulebook.read({}), order, LocalWorkers(1)))
