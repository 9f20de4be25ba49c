"""One round of a large grid, split among groups of lines so that it can run on many cores.

Each group anneals on the duties that its lines hold, so cover holds by construction. The groups and their
seeds come from the run alone, so the result does not depend on the workers.
"""

from typing import NamedTuple

import numpy as np

from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import Floats, Ints, Random, seed_from
from tasklist_service.engine.filling import Filling, list_partners
from tasklist_service.engine.grid import cells_of
from tasklist_service.engine.objective import Weights
from tasklist_service.search.setup.instance import Instance


class Group(NamedTuple):
    lines: Ints
    filling: Filling  # of these lines alone
    targets: Floats  # [line, total], as settled over the whole grid
    weights: Weights
    plan: Round
    random: Random


def split(
    instance: Instance,
    count: int,
    filling: Filling,
    weights: Weights,
    plan: Round,
    generator: np.random.Generator,
) -> list[Group]:
    """Draw so many groups. Lines of one home stay together, except in mixed rounds, where homes can trade."""
    homes = generator.permutation(len(instance.grid.sites))[filling.home]
    if generator.random() < instance.parameters.mixed_share:
        homes[:] = 0
    order = np.lexsort((generator.random(len(homes)), homes))
    targets = instance.objective.targets(filling)
    plan = plan._replace(moves=plan.moves // count + 1)
    groups = []
    for lines in np.array_split(order.astype(np.int32), count):
        cells = cells_of(instance.grid, lines)
        own = Filling(
            filling.activity[cells],
            filling.wanted[cells],
            filling.hold[cells],
            filling.home[lines],
            filling.role[lines],
        )
        groups.append(Group(lines, own, targets[lines], weights, plan, seed_from(generator)))
    return groups


def anneal_group(instance: Instance, group: Group) -> Ints:
    """The activities of the group's cells after its round."""
    objective, filling = instance.objective.of_lines(group.lines, group.targets), group.filling.copy()
    partners = list_partners(objective.grid, filling, instance.columns[cells_of(instance.grid, group.lines)])
    anneal(objective, filling, partners, group.weights, group.plan, group.random.copy())
    return filling.activity
