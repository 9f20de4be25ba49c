"""The compatible subsets as the plain GRASP takes them: in order, with their duties as slots."""

from dataclasses import dataclass

import numpy as np

from tasklist_service.limits import check_limit
from tasklist_service.model.periods import Periods
from tasklist_service.model.subsets import ordered_subsets
from tasklist_service.search.compiled import Ints
from tasklist_service.search.jobs import Jobs


@dataclass(frozen=True)
class PlainSubset:
    slots: tuple[Ints, ...]  # by period type
    main: int
    max_lists: int


def plain_subsets(periods: Periods, jobs: Jobs) -> tuple[PlainSubset, ...]:
    check_limit("max_roster_days", len(periods.starts) * len(jobs.table), "problem.rotation")
    job_of = jobs.find()
    firsts = [jobs.firsts[kind.shift, kind.days[0]] for kind in periods.types]
    return tuple(
        PlainSubset(
            tuple(
                np.array([job_of[first, duty.id] for duty in duties], np.int32)
                for first, duties in zip(firsts, subset.duties, strict=True)
            ),
            subset.main_type,
            subset.max_lists,
        )
        for subset in ordered_subsets(periods)
    )
