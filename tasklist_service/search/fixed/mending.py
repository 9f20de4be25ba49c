"""Giving up fixed entries where the floating days cannot otherwise keep the rules.

The first stage cannot see this coming: whether the relief drivers get their rest depends on which duties
happen to be left on neighbouring dates.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from tasklist_service.engine.compiled import Floats
from tasklist_service.engine.filling import ENTRY, FREE, FROZEN, MAIN, RELIEF, USUAL, Filling, list_partners
from tasklist_service.engine.objective import Weights
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.fixed.instance import FixedInstance

# Once its entry floats, a partner's neighbouring days can move as well, so its loss counts for only so much.
PARTNERS_LOSS = 0.1
MOST_TRIED = 200_000


@contextmanager
def entries_loose(instance: FixedInstance, filling: Filling) -> Iterator[None]:
    """Within the block only the main entries are firm. After it, so are the others that are still whole."""
    cells = np.flatnonzero(filling.hold == ENTRY)
    filling.hold[cells] = USUAL
    yield
    entries = instance.grid.line_of[cells] * len(instance.table.periods) + instance.period_of[cells]
    broken = entries[filling.activity[cells] != filling.wanted[cells]]
    filling.hold[cells[~np.isin(entries, broken)]] = ENTRY


def loosen(
    instance: FixedInstance, filling: Filling, count: int, at_random: bool, generator: np.random.Generator
) -> bool:
    """Let the `count` entries float whose duties would help most; False if none would.

    Some breaches need several to float before any swap helps. With `at_random` it then picks any entries.
    """
    votes = _votes(instance, filling, generator)
    if at_random and not votes.any():
        firm = np.flatnonzero((filling.hold == ENTRY) | (filling.hold == MAIN))
        votes[instance.grid.line_of[firm], instance.period_of[firm]] = generator.random(len(firm))
    chosen = np.argsort(-votes, axis=None, kind="stable")[: min(count, np.count_nonzero(votes))]
    blank = instance.blank()
    for line, period in zip(*np.unravel_index(chosen, votes.shape), strict=True):
        first, days = instance.grid.lines[line].tolist()
        cells = slice(first, first + days)
        hold, entry = filling.hold[cells], instance.period_of[cells] == period
        if (hold[entry] == MAIN).any():
            hold[:], filling.wanted[cells], filling.role[line] = (
                blank.hold[cells],
                blank.wanted[cells],
                RELIEF,
            )
        elif filling.role[line] != RELIEF:
            hold[entry & (hold != FROZEN)] = USUAL
    return len(chosen) > 0


def _votes(instance: FixedInstance, filling: Filling, generator: np.random.Generator) -> Floats:
    """By line and period type: what cells that break a rule would gain from a swap with that entry."""
    objective, held, tries = instance.objective, filling.activity, instance.parameters.mending_partners
    costs = objective.costs(Weights({Priority.RULE: 1}))
    sums = objective.sums(filling, costs)
    unpinned = filling._replace(hold=np.where(filling.hold == FROZEN, FROZEN, FREE).astype(np.uint8))
    places, place_of = list_partners(instance.grid, unpinned, instance.columns)
    broken = generator.permutation(objective.breaches(filling, sums, places["cell"]))[: MOST_TRIED // tries]
    a = broken[:, None]
    first, stop = places["first"][place_of[a]], places["stop"][place_of[a]]
    # A small column is tried whole. In a large one the distances are about log-uniform.
    offsets = generator.choice([-1, 1], (len(a), tries)) * (stop - first) ** generator.random((len(a), tries))
    others = np.where(stop - first <= tries, first + np.arange(tries), place_of[a] + offsets.astype(int))
    a, others = (each[(first <= others) & (others < stop)] for each in np.broadcast_arrays(a, others))
    b = places["cell"][others]

    def gain(cells: np.ndarray, activities: np.ndarray) -> Floats:
        before, after = (
            objective.prices(filling, sums, costs, cells, each) for each in (held[cells], activities)
        )
        return before - after

    gains = gain(a, held[b]) + PARTNERS_LOSS * gain(b, held[a]).clip(max=0)
    firm = np.where(filling.hold[a] >= ENTRY, a, b)
    price = np.where(filling.hold[firm] == MAIN, instance.parameters.main_entry_price, 1)
    gains *= np.where(firm == a, 1 / tries, 1) / price
    helps = (gains > 0) & (filling.hold[firm] >= ENTRY)
    votes = np.zeros((len(instance.grid.lines), len(instance.table.periods)))
    np.add.at(votes, (instance.grid.line_of[firm[helps]], instance.period_of[firm[helps]]), gains[helps])
    return votes
