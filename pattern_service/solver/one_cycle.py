"""A decomposition of one term, in a network so large that its flows tend to fall apart.

Three searches take turns, as each is quick where another is slow. Branching on the value settles most
problems by itself. CP-SAT sees at once where no whole numbers fit the demand. Branching with no aim finds
a walk where the valuable flows all fall apart. A walk, once found, is improved within a fixed budget.
"""

from pattern_service.model.rotation import Term
from pattern_service.network.shapes import plain_shape
from pattern_service.solver.branching import Branching
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.program import Program
from pattern_service.solver.relaxation import Relaxation
from pattern_service.solver.watch import SECOND

FEWEST_NODES, MOST_BLOCKS = 40, 4_000
"""Below the one, flows seldom fall apart. Above the other, one linear program would hold up a cancel."""
FIRST_TURN, IMPROVEMENT = SECOND // 20, SECOND // 2


def suits(instance: Instance) -> bool:
    return instance.network.nodes >= FEWEST_NODES and len(instance.blocks.ends) <= MOST_BLOCKS


def best_cycle(instance: Instance, term: Term, work: float) -> tuple[list[Piece] | None, bool]:
    """The subcycle, if one is found within about `work`; and whether it is the best, or there is none."""
    watch, values = instance.watch, instance.network.values
    if instance.rules.exact_cover and (instance.needs % term.drivers_per_week).any():
        return None, True
    branching = Branching(Relaxation(instance, instance.blocks, term), instance.blocks, watch)
    give_up, turn, program = watch.work + work, 0, None
    proved = branching.search(values, FIRST_TURN)
    while not (proved or branching.walk):
        if watch.work > give_up:
            return None, False
        share = FIRST_TURN * 2**turn
        if branching.search(0 * values, share, seed=turn) and not branching.walk:
            return None, True
        if not branching.walk:
            program = program or _program(instance, term)
            result = program.solve(share / SECOND, presolve=True)
            if result.pieces is None and result.complete:
                return None, True
            branching.walk = result.pieces[0].walk if result.pieces else []
        turn += 1
    proved = proved or branching.search(values, IMPROVEMENT)
    return [Piece(term.drivers_per_week, branching.walk)] if branching.walk else None, proved


def _program(instance: Instance, term: Term) -> Program:
    program = Program(instance)
    program.add_subcycle(term.drivers_per_week, (plain_shape(instance.rules, term.weeks),))
    program.cover(instance.needs)
    return program
