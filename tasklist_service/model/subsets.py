"""Compatible subsets: their order, their number of lists, and what they must borrow."""

from collections import defaultdict
from dataclasses import dataclass

from tasklist_service.model.duties import Duty
from tasklist_service.model.periods import Periods


@dataclass(frozen=True)
class Subset:
    """`duties`, `borrows` and `main_type` go by the crew's period types."""

    name: str
    duties: tuple[tuple[Duty, ...], ...]
    main_type: int
    max_lists: int
    borrows: tuple[int, ...]


def ordered_subsets(periods: Periods) -> list[Subset]:
    """Subsets that lack no period type come first, so that they can lend; then the larger ones."""
    grouped: dict[str, list[list[Duty]]] = defaultdict(lambda: [[] for _ in periods.types])
    for number, kind in enumerate(periods.types):
        for duty in kind.duties:
            grouped[duty.subset][number].append(duty)
    subsets = [_subset(periods, name, tuple(map(tuple, duties))) for name, duties in grouped.items()]

    def rank(subset: Subset) -> tuple[int, int, int]:
        main = subset.duties[subset.main_type]
        return len(subset.borrows), -len(main), -sum(duty.paid for duty in main)

    return sorted(subsets, key=rank)


def _subset(periods: Periods, name: str, duties: tuple[tuple[Duty, ...], ...]) -> Subset:
    """C' = min d_i e_i, over its main period type and those of its others that every subcycle works."""
    present = [kind for kind, own in enumerate(duties) if own]
    main = max(present, key=lambda kind: periods.totals[kind])
    binding = [kind for kind in present if kind == main or periods.worked[:, kind].all()]
    max_lists = min(len(duties[kind]) * int(periods.max_holders[kind]) for kind in binding)
    shifts = {periods.types[kind].shift for kind in present}
    borrows = tuple(
        kind for kind, own in enumerate(duties) if not own and periods.types[kind].shift in shifts
    )
    return Subset(name, duties, main, max_lists, borrows)
