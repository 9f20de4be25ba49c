"""One crew's problem in the fixed style: the grid's instance, and the tables of the list stage."""

from dataclasses import dataclass, fields
from typing import Self

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.objective import Objective
from tasklist_service.engine.stages import Stage, priced
from tasklist_service.model.periods import Periods
from tasklist_service.rules.shapes import Shape
from tasklist_service.search.fixed.lists.table import ListTable
from tasklist_service.search.fixed.lists.tabulate import period_types, tabulate
from tasklist_service.search.setup.instance import Instance


@dataclass(frozen=True, kw_only=True)
class FixedInstance(Instance):
    table: ListTable
    list_objective: Objective  # of the shapes that the list stage prices
    period_of: Ints  # by cell: its period type, or NONE
    has_exceptions: bool = False  # locked days that depart from a list, and so count for no period type
    steady_table: ListTable | None = None  # of a re-plan: the table in which every sound list is pinned too

    @classmethod
    def of(cls, instance: Instance, periods: Periods, shapes: list[Shape]) -> Self:
        layout, week_start = instance.layout, instance.objective.week_start
        for_lists = priced(Stage.FIXED_LISTS, shapes, layout.frame)
        objective = Objective(layout.grid, layout.frame, for_lists, week_start, shifts_move=False)
        return cls(
            **{field.name: getattr(instance, field.name) for field in fields(Instance)},
            table=tabulate(periods, layout, objective),
            list_objective=objective,
            period_of=period_types(periods, layout),
        )

    @property
    def entries(self) -> int:
        """The number of entries: one for each driver and period type."""
        return len(self.grid.lines) * len(self.table.periods)
