"""A form says what a subcycle must be like, beyond being a closed walk: its length and kinds of week."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pattern_service.model.rules import RotationRules
from pattern_service.network.graph import FIRST_MANDATORY


class Bound(NamedTuple):
    """The least and the most that one column of the network's marks may add up to, over a subcycle."""

    mark: int
    low: int
    high: int


class Form(NamedTuple):
    weeks: int
    bounds: tuple[Bound, ...] = ()
    odd_one: bool = False  # for the drivers left over: at most one subcycle has it, with c = 1

    def holds(self, marks: Sequence[int]) -> bool:
        return all(low <= marks[mark] <= high for mark, low, high in self.bounds)

    def narrowed(self, bounds: Iterable[Bound]) -> "Form":
        return self._replace(bounds=(*self.bounds, *bounds))


Forms = tuple[Form, ...]
"""At most one form for each length, the longest first, all with bounds on the same marks."""


def plain_form(rules: RotationRules, weeks: int) -> Form:
    """Give the form of any subcycle of this length that has its mandatory weeks."""
    marks = range(FIRST_MANDATORY, FIRST_MANDATORY + len(rules.mandatory_sets))
    return Form(weeks, tuple(Bound(mark, 1, weeks) for mark in marks))
