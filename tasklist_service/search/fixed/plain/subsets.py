"""The compatible subsets as the plain GRASP takes them: in order, with their duties as slots."""

from dataclasses import dataclass

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.limits import check_limit
from tasklist_service.model.periods import Periods
from tasklist_service.model.subsets import ordered_subsets
from tasklist_service.search.fixed.lists.table import ListTable
from tasklist_service.search.setup.layout import Layout


@dataclass(frozen=True)
class PlainSubset:
    slots: tuple[Ints, ...]  # by period type
    main: int
    max_lists: int


def plain_subsets(periods: Periods, layout: Layout, table: ListTable) -> tuple[PlainSubset, ...]:
    check_limit("max_roster_days", len(periods.starts) * len(table.slots), "problem.rotation")
    keys = table.slots[["period", "activity"]].tolist()
    slot_of = {
        (period, id(layout.frame.activities[each].duty)): slot for slot, (period, each) in enumerate(keys)
    }
    return tuple(
        PlainSubset(
            tuple(
                np.array([slot_of[period, id(duty)] for duty in duties], np.int32)
                for period, duties in enumerate(subset.duties)
            ),
            subset.main_type,
            subset.max_lists,
        )
        for subset in ordered_subsets(periods)
    )
