"""One crew's problem, ready for the kernels. It is sent once to each worker and never changed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasklist_service.model.options import SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.search.compiled import Floats
from tasklist_service.search.grid.layout import Layout, lay_out, seats
from tasklist_service.search.grid.state import Filling, empty_filling
from tasklist_service.search.jobs import Jobs
from tasklist_service.search.lists.table import ListTable, tabulate
from tasklist_service.search.plain.subsets import PlainSubset


@dataclass(frozen=True)
class Instance:
    layout: Layout
    table: ListTable | None  # None in the rotating style
    options: SearchOptions
    weekly_target: float
    earlier: Filling | None = None  # the wishes and pins of a re-plan
    plain_subsets: tuple[PlainSubset, ...] = ()

    @property
    def lists(self) -> ListTable:
        """The table, for code that runs in the fixed style only."""
        assert self.table is not None
        return self.table

    @property
    def entries(self) -> int:
        return len(self.layout.lines) * self.layout.kinds

    def blank(self) -> Filling:
        """A filling with no jobs yet."""
        if self.earlier is None:
            return empty_filling(self.layout)
        return self.earlier.copy()

    @cached_property
    def spread(self) -> float:
        """The standard deviation of the duties' paid time, which sets the scale of the search."""
        jobs = self.layout.jobs
        return max(1.0, float(jobs["paid"][jobs["duty"] >= 0].std()))

    @cached_property
    def quartiles(self) -> Floats:
        """[period type, (lower, upper)] of the duties' paid time."""
        paid = (self.layout.jobs["paid"][first:stop] for first, stop, _ in self.lists.kinds.tolist())
        return np.array([np.quantile(each, (0.25, 0.75)) for each in paid])


def prepare(periods: Periods, jobs: Jobs, style: Style, options: SearchOptions) -> Instance:
    crew = periods.crew
    layout = lay_out(crew.rotation, style, jobs, crew.weekly_target, crew.rules.max_week)
    table = tabulate(periods, jobs, seats(crew.rotation, style)) if style is Style.FIXED else None
    return Instance(layout, table, options, crew.weekly_target)
