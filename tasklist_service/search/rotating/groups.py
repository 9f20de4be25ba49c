"""One round of a large grid, split among groups of lines so that it can run on many cores.

Each group anneals on the duties that its lines hold, so cover holds by construction. The groups and their
seeds come from the run alone, so the result does not depend on the workers.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import Floats, Ints, Random, seed_from
from tasklist_service.engine.filling import Filling, list_partners, settle_homes
from tasklist_service.engine.grid import cells_of
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.search.setup.instance import Instance


class Whole(NamedTuple):
    """What every group needs and no round changes, which is sent to each worker once."""

    objective: Objective
    columns: Ints
    blank: Filling


class Group(NamedTuple):
    lines: Ints
    activity: Ints  # by cell of these lines
    home: Ints  # by line
    targets: Floats  # [line, total], as settled over the whole grid
    weights: Weights
    plan: Round
    random: Random


class Annealed(NamedTuple):
    """A group after its round."""

    activity: Ints  # by cell
    home: Ints  # by line


class Split(NamedTuple):
    groups: list[Group]
    lines: Ints  # of all the groups, one after another
    cells: Ints  # likewise

    def joined(self, before: Filling, groups: Sequence[Annealed]) -> Filling:
        """The whole grid's filling after the round."""
        activity, home = np.empty_like(before.activity), np.empty_like(before.home)
        activity[self.cells] = np.concatenate([group.activity for group in groups])
        home[self.lines] = np.concatenate([group.home for group in groups])
        return before._replace(activity=activity, home=home)


def split(
    instance: Instance,
    count: int,
    filling: Filling,
    weights: Weights,
    plan: Round,
    generator: np.random.Generator,
) -> Split:
    """Draw so many groups. Lines of one home stay together, except in mixed rounds, where homes can trade."""
    homes = generator.permutation(len(instance.grid.sites))[filling.home]
    if generator.random() < instance.parameters.mixed_share:
        homes[:] = 0
    order = np.lexsort((generator.random(len(homes)), homes)).astype(np.int32)
    all_cells, days = cells_of(instance.grid, order), instance.grid.lines["days"]
    targets = instance.objective.targets(filling)
    plan = plan._replace(moves=plan.moves // count + 1)
    groups, first = [], 0
    for lines in np.array_split(order, count):
        cells = all_cells[first : first + days[lines].sum()]
        first += len(cells)
        activity, home = filling.activity[cells], filling.home[lines]
        groups.append(Group(lines, activity, home, targets[lines], weights, plan, seed_from(generator)))
    return Split(groups, order, all_cells)


def anneal_group(whole: Whole, group: Group) -> Annealed:
    """Make the group's round, and settle its lines' homes."""
    objective = whole.objective.of_lines(group.lines, group.targets)
    blank, cells = whole.blank, cells_of(whole.objective.grid, group.lines)
    filling = Filling(
        activity=group.activity.copy(),
        wanted=blank.wanted[cells],
        hold=blank.hold[cells],
        home=group.home.copy(),
        role=blank.role[group.lines],
    )
    partners = list_partners(objective.grid, filling, whole.columns[cells])
    anneal(objective, filling, partners, group.weights, group.plan, group.random.copy())
    settle_homes(objective.grid, filling)
    return Annealed(filling.activity, filling.home)
