"""One alternative of Strategy 2: the crew in subcycles of one regime, at as high a value as can be found."""

from pattern_service.network.shapes import Shapes
from pattern_service.solver.cover import split_value
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.judge import Judge
from pattern_service.solver.peeling import Peeling
from pattern_service.solver.preferences import tiers
from pattern_service.solver.watch import SECOND

PEELING, PEELING_IF_LARGE, SPLITTING = SECOND * 7 // 10, SECOND * 4 // 10, SECOND


def group(
    judge: Judge, regime: Shapes, preferences: list[Shapes], largest: int, polish: int, known: list[Piece]
) -> list[Piece]:
    """Group at the value of x*, or as near as can be found; then spend `polish` on having fewer subcycles.

    `known` is a grouping to improve on, or empty.
    """
    instance, drivers = judge.instance, judge.drivers
    levels = tiers(preferences, regime)
    for first, (_, shapes) in enumerate(levels):
        if (best := split_value(instance, shapes, drivers)[0]) is not None:
            peeling = Peeling(instance, levels[first:], drivers, largest)
            break
    else:
        return known
    if known and instance.value(known) >= best and len(known) == -(-drivers // regime[0].weeks):
        return known
    most, work = judge.parameters.max_subcycles, PEELING_IF_LARGE if instance.is_large else PEELING
    peeled = peeling.group(best, most, work)
    near = best - 1 - abs(best) // 50
    pieces = peeled or _best_completion(instance, peeling, best, near, known)
    for value in near, None:
        if not pieces or (value is not None and instance.value(pieces) < value):
            pieces = peeling.group(value, most, work) or pieces
    # In a large network, a peeling that has failed once does not succeed with less room.
    give_up = instance.watch.work + (polish if peeled or not instance.is_large else 0)
    while len(pieces) > 1 and instance.watch.work < give_up:
        fewer = peeling.group(instance.value(pieces), len(pieces) - 1, give_up - instance.watch.work)
        if not fewer or misfits(instance, fewer, preferences) > misfits(instance, pieces, preferences):
            break
        pieces = fewer
    return pieces


def misfits(instance: Instance, pieces: list[Piece], preferences: list[Shapes]) -> int:
    """The drivers in subcycles that do not meet the preference."""
    return instance.drivers(
        piece for piece in pieces if preferences and not instance.fits(piece, preferences[0])
    )


def _best_completion(
    instance: Instance, peeling: Peeling, best: int, near: int, known: list[Piece]
) -> list[Piece]:
    completions = [known] if known else []
    for pieces in peeling.completions(SPLITTING, afresh=not known or instance.value(known) < near):
        completions.append(pieces)
        if instance.value(pieces) >= best:
            break
    return max(
        completions, key=lambda pieces: (instance.value(pieces), -len(pieces) * bool(known)), default=[]
    )
