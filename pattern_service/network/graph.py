"""The network is the product of the patterns' steps and the sequence automaton, made small."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pattern_service.limits import check_limit
from pattern_service.model.options import Part
from pattern_service.model.problem import Problem
from pattern_service.model.weeks import OFF, SATURDAY_OFF, SUNDAY_OFF, WEEKEND_OFF, Cells
from pattern_service.network.sequence import History, SequenceAutomaton
from pattern_service.network.steps import Step, pattern_steps
from pattern_service.network.walks import strong_components

Integers = NDArray[np.int64]
WEEKENDS, SATURDAYS, SUNDAYS, FIRST_MANDATORY = range(4)
"""Columns of `Network.marks`. After the mandatory sets comes one for each part of a proportion."""


class Arc(NamedTuple):
    tail: int
    head: int
    step: Step


@dataclass(frozen=True)
class Network:
    """Its closed walks are exactly the subcycles that keep the pattern and sequence rules.

    The arrays have a row for each arc. An arc's *marks* count its weeks of each kind that a form can bound.
    """

    arcs: tuple[Arc, ...]
    shifts: Cells
    mark_count: int

    @cached_property
    def nodes(self) -> int:
        return max((arc.tail for arc in self.arcs), default=-1) + 1

    @cached_property
    def ends(self) -> list[tuple[int, int]]:
        return [(arc.tail, arc.head) for arc in self.arcs]

    @cached_property
    def leaving(self) -> list[list[int]]:
        """The arcs out of each node."""
        leaving: list[list[int]] = [[] for _ in range(self.nodes)]
        for number, arc in enumerate(self.arcs):
            leaving[arc.tail].append(number)
        return leaving

    @cached_property
    def moves(self) -> list[dict[Cells, tuple[int, ...]]]:
        """From each node, the arcs that work the given cells: one, or two by way of a hub."""
        moves: list[dict[Cells, tuple[int, ...]]] = [{} for _ in range(self.nodes)]
        for number, (tail, head, step) in enumerate(self.arcs):
            if step.cells:
                moves[tail][step.cells] = (number,)
            else:
                moves[tail].update({self.arcs[arc].step.cells: (number, arc) for arc in self.leaving[head]})
        return moves

    def trace(self, node: int, steps: Iterable[Cells]) -> list[int] | None:
        """Give the walk from `node` that works these steps' cells, if the rules allow it."""
        walk: list[int] = []
        for cells in steps:
            if (arcs := self.moves[node].get(cells)) is None:
                return None
            walk += arcs
            node = self.arcs[walk[-1]].head
        return walk

    @cached_property
    def weeks(self) -> Integers:
        """The weeks that end on the arc."""
        return np.array([(step.weekday + len(step.cells)) // 7 for _, _, step in self.arcs], np.int64)

    @cached_property
    def values(self) -> Integers:
        return np.array([arc.step.value for arc in self.arcs], np.int64)

    @cached_property
    def marks(self) -> Integers:
        return np.array([arc.step.marks for arc in self.arcs], np.int64).reshape(-1, self.mark_count)

    @cached_property
    def cover(self) -> Integers:
        """How often the arc works each period."""
        first = {shift: 7 * position for position, shift in enumerate(self.shifts)}
        cover = np.zeros((len(self.arcs), 7 * len(self.shifts)), np.int64)
        for row, (_, _, step) in enumerate(self.arcs):
            for day, cell in enumerate(step.cells, step.weekday):
                if cell != OFF:
                    cover[row, first[cell] + day % 7] += 1
        return cover


def build_network(problem: Problem, proportion: Sequence[Part], check: Callable[[], None]) -> Network:
    """Compile a problem's rules into its network. `check` raises when the work should stop."""
    marked = [WEEKEND_OFF, SATURDAY_OFF, SUNDAY_OFF, *problem.rotation.mandatory_sets]
    marked += [part.weeks for part in proportion]
    stages = pattern_steps(problem, marked, check)
    if proportion:
        stages = [tuple(_with_excess(step, proportion) for step in steps) for steps in stages]
    arcs = _product(stages, SequenceAutomaton(problem.sequence), check)
    arcs = _merge_equivalent(_on_cycles(arcs), check)
    empty = Step(cells=(), weekday=0, value=0, marks=(0,) * len(marked), next_stage=0)
    arcs = min(arcs, _through_hubs(arcs, empty), key=len)
    check_limit("max_network_cells", len(arcs) * len(problem.needs), "sequence")
    return Network(tuple(arcs), problem.shifts, len(marked))


def _with_excess(step: Step, proportion: Sequence[Part]) -> Step:
    """Mark, for each kind, its weeks beyond its share, in units of one week over the sum of the parts."""
    others = step.marks[: -len(proportion)]
    counts = step.marks[-len(proportion) :]
    whole = sum(part.parts for part in proportion)
    excess = (
        whole * count - part.parts * sum(counts) for count, part in zip(counts, proportion, strict=True)
    )
    return step._replace(marks=(*others, *excess))


def _product(
    stages: Sequence[Sequence[Step]], automaton: SequenceAutomaton, check: Callable[[], None]
) -> list[Arc]:
    states = [(0, History())]
    numbers = {states[0]: 0}
    arcs = []
    for tail, (stage, history) in enumerate(states):
        check()
        for step in stages[stage]:
            if (after := automaton.read(history, step.weekday, step.cells)) is not None:
                head = numbers.setdefault((step.next_stage, after), len(states))
                if head == len(states):
                    states.append((step.next_stage, after))
                arcs.append(Arc(tail, head, step))
        check_limit("max_network_arcs", len(arcs), "sequence")
    return arcs


def _on_cycles(arcs: list[Arc]) -> list[Arc]:
    component = strong_components([(arc.tail, arc.head) for arc in arcs])
    return [arc for arc in arcs if component[arc.tail] == component[arc.head]]


def _merge_equivalent(arcs: list[Arc], check: Callable[[], None]) -> list[Arc]:
    """Minimise by Moore's method: nodes stay together while the same steps lead to the same classes."""
    leaving = defaultdict(list)
    for arc in arcs:
        leaving[arc.tail].append(arc)
    heads = {node: [arc.head for arc in out] for node, out in leaving.items()}
    classes = _numbered((node, tuple(arc.step[:-1] for arc in out)) for node, out in leaving.items())
    while True:
        check()
        finer = _numbered((node, (classes[node], *map(classes.get, heads[node]))) for node in leaving)
        if finer == classes:
            break
        classes = finer
    representatives = {number: node for node, number in classes.items()}
    return [
        Arc(number, classes[arc.head], arc.step)
        for number, node in representatives.items()
        for arc in leaving[node]
    ]


def _numbered(keys: Iterable[tuple[int, object]]) -> dict[int, int]:
    """Number the nodes, so that those with equal keys share a number."""
    numbers: dict[object, int] = {}
    return {node: numbers.setdefault(key, len(numbers)) for node, key in keys}


def _through_hubs(arcs: list[Arc], empty: Step) -> list[Arc]:
    """Keep one arc for each step and head, leaving a hub that its tails reach by empty arcs.

    With listed patterns this gives a pattern one variable, however many weeks it may follow.
    """
    tails = defaultdict(list)
    for arc in arcs:
        tails[arc.step, arc.head].append(arc.tail)
    first_hub = max((arc.tail for arc in arcs), default=0) + 1
    hubs: dict[tuple[int, ...], int] = {}
    steps = []
    for (step, head), nodes in tails.items():
        tail = nodes[0] if len(nodes) == 1 else hubs.setdefault(tuple(nodes), first_hub + len(hubs))
        steps.append(Arc(tail, head, step))
    return steps + [Arc(node, hub, empty) for nodes, hub in hubs.items() for node in nodes]
