"""A decomposition of one term, in a network so large that its flows tend to fall apart.

Three searches take turns, as each is quick where another is slow. Branching on the value settles most
problems by itself. CP-SAT sees at once where no whole numbers fit the demand. Branching with no aim finds
a walk where the valuable flows all fall apart. A walk, once found, is improved within a fixed budget.
"""

from pattern_service.model.rotation import Term
from pattern_service.network.shapes import plain_shape
from pattern_service.network.walks import euler_tours
from pattern_service.solver.branching import Branching
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.program import Program
from pattern_service.solver.relaxation import Row, cover_rows
from pattern_service.solver.watch import SECOND

FEWEST_NODES, MOST_BLOCKS = 40, 4_000
"""Below the one, flows seldom fall apart. Above the other, one linear program would hold up a cancel."""
FIRST_TURN, IMPROVEMENT = SECOND // 20, SECOND // 2


def suits(instance: Instance) -> bool:
    return instance.network.nodes >= FEWEST_NODES and len(instance.blocks.ends) <= MOST_BLOCKS


def best_cycle(instance: Instance, term: Term, work: float) -> tuple[list[Piece] | None, bool]:
    """The subcycle, if one is found within about `work`; and whether it is the best, or there is none."""
    network, (c, s) = instance.network, term
    if instance.rules.exact_cover and (instance.needs % c).any():
        return None, True
    rows = cover_rows(instance, instance.needs, term)
    rows += [Row(network.marks[:, mark], *ends) for mark, *ends in plain_shape(instance.rules, s).bounds]
    branching = Branching(instance.blocks, rows, instance.watch)
    proved = branching.search(network.values, FIRST_TURN)
    walk = _walk(instance, branching)
    if not (walk or proved):
        walk, proved = _any_walk(instance, term, branching, work)
    if walk and not proved:
        branching.best = {}
        proved = branching.search(network.values, IMPROVEMENT, int(network.values[walk].sum()))
        walk = _walk(instance, branching) or walk
    return [Piece(c, walk)] if walk else None, proved


def _any_walk(instance: Instance, term: Term, branching: Branching, work: float) -> tuple[list[int], bool]:
    """Of whatever value, and whether it is proved that there is none. Each turn is twice the last."""
    give_up, program, turn = instance.watch.work + work, None, 0
    while instance.watch.work < give_up:
        share = FIRST_TURN * 2**turn
        if branching.search(0 * instance.network.values, share, seed=turn) or branching.best:
            return _walk(instance, branching), not branching.best
        program = program or _program(instance, term)
        result = program.solve(share / SECOND, presolve=True)
        if result.pieces or result.complete:
            return result.pieces[0].walk if result.pieces else [], not result.pieces
        turn += 1
    return [], False


def _walk(instance: Instance, branching: Branching) -> list[int]:
    tours = euler_tours(instance.blocks.ends, branching.best)
    return instance.blocks.walk(tours[0]) if tours else []


def _program(instance: Instance, term: Term) -> Program:
    program = Program(instance)
    program.add_subcycle(term.drivers_per_week, (plain_shape(instance.rules, term.weeks),))
    program.cover(instance.needs)
    return program
