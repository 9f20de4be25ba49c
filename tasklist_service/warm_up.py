"""Compiles the kernels, or loads them from numba's cache, by solving a tiny problem in each style."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from service_kit.compiling import compiling, help_compile
from tasklist_service.model.duties import OFF, Duty, DutyTable
from tasklist_service.model.options import Order, SearchOptions, Style
from tasklist_service.model.problem import Problem
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.solve import solve
from tasklist_service.workers.pool import LocalWorkers, usable_cores

OBJECTS_BETWEEN_COLLECTIONS = 100_000


def warm_up() -> None:
    # Fixed lists have kernels of their own, which a second process compiles in the meantime.
    with compiling(helper=__name__ if usable_cores() > 1 else None), _seldom_collecting():
        _solve_in(Style.ROTATING)
        _solve_in(Style.FIXED)


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """The compiler makes millions of objects that live on, and Python's collector would keep walking them."""
    usual = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _solve_in(style: Style) -> None:
    rotation = Rotation((Subcycle(2, ("day",) + (OFF,) * 6),))
    table = DutyTable((Duty("1", "monday", (0,), 480), Duty("2", "monday", (0,), 420)))
    order = Order(style, SearchOptions(iterations=1))
    list(solve(Problem(rotation, table), Rulebook.read({}), order, LocalWorkers(1)))


if __name__ == "__main__":
    with _seldom_collecting():
        help_compile(lambda: _solve_in(Style.FIXED))
