"""Seating a crew so that each day has enough qualified drivers at work, and enough of each depot."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from tasklist_service.engine.compiled import Floats
from tasklist_service.model.duties import OFF
from tasklist_service.model.members import Member, sets_needed
from tasklist_service.model.problem import Crew

# A day with a qualified driver too few, and with none to spare; and with one too few of a depot.
QUALIFIED_COSTS, DEPOT_COSTS = (100, 1), (1, 0)
MOST_SWAPS = 200


def enough_qualified(
    crew: Crew, places: Sequence[tuple[str, ...]], members: Sequence[Member], kept: Collection[int] = ()
) -> list[Member]:
    """The members again, after swapping places between two of the same working days for as long as it helps.

    A place is a driver's shift on each day. Those in `kept` do not change hands.
    """
    seated, wanted = list(members), sets_needed(duty.needs for duty in crew.duties)
    depots = sorted({member.depot for member in members} - {"", crew.depot})
    if not wanted and len(depots) < 2:
        return seated
    days = np.array(places)
    shifts = [shift for shift in np.unique(days) if shift != OFF]
    at_work = np.concatenate([days == shift for shift in shifts], axis=1).astype(float)
    periods = [crew.periods.get((shift, day % 7), ()) for shift in shifts for day in range(days.shape[1])]
    needed = np.array(
        [[sum(needs <= duty.needs for duty in each) for each in periods] for needs in wanted]
        + [[sum(duty.depot == depot for duty in each) for each in periods] for depot in depots]
    )
    holds = np.array(
        [[needs <= member.qualifications for member in seated] for needs in wanted]
        + [[member.depot in ("", depot) for member in seated] for depot in depots]
    )
    short, tight = np.array([QUALIFIED_COSTS] * len(wanted) + [DEPOT_COSTS] * len(depots)).T[..., None]

    def cost(present: Floats) -> Floats:
        return np.array(short * (needed - present).clip(0) ** 2 + tight * (needed > 0) * (present <= needed))

    free = np.array([place for place in range(len(seated)) if place not in kept], int)
    contracts = np.array([each.days for each in seated])
    kinds = np.unique(days, axis=0, return_inverse=True)[1]
    for _ in range(min(len(free), MOST_SWAPS)):
        # One of each set of drivers alike in place and qualifications stands for them all.
        alike = np.column_stack([kinds.ravel()[free], holds[:, free].T])
        tried = free[np.unique(alike, axis=0, return_index=True)[1]]
        costs = _swap_costs(cost, holds @ at_work, holds[:, tried], at_work[tried])
        costs[contracts[tried, None] != contracts[tried]] = 0
        if costs.min() >= 0:
            break
        one, other = tried[list(np.unravel_index(costs.argmin(), costs.shape))]
        seated[one], seated[other] = seated[other], seated[one]
        holds[:, [one, other]] = holds[:, [other, one]]
    return seated


def _swap_costs(
    cost: Callable[[Floats], Floats], holders: Floats, holds: np.ndarray, at_work: Floats
) -> Floats:
    """[i, j]: what it adds to the cost of all days if drivers i and j change places."""
    costs, off = np.zeros((len(at_work), len(at_work))), 1 - at_work
    one_more, one_fewer = cost(holders + 1) - cost(holders), cost(holders - 1) - cost(holders)
    for has, more, fewer in zip(holds, one_more, one_fewer, strict=True):
        costs += np.outer(has, ~has) * ((off * more) @ at_work.T + (at_work * fewer) @ off.T)
    return costs + costs.T
