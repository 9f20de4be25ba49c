"""The few shapes of cost that the search's kernels know. Every rule and aim compiles to some of them.

A shape is data: its cost functions are tabulated once, on arrays of whole numbers, and the kernels only look
them up. An aim's costs are in changes of duty. A hard rule's come from `breach`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

import numpy as np

from tasklist_service.model.duties import DAY
from tasklist_service.rules.frame import Numbers, Profile


class Priority(IntEnum):
    """The highest first. The search gives each a weight, which changes as it cools."""

    PATTERN = 0  # the rules that the days off were made for
    RULE = 1  # hard rules on work
    HOLIDAYS = 2  # on real dates: equal numbers of holidays worked
    COMFORT = 3  # on real dates: the part of the aims that is not given up for hours
    HOURS = 4  # equal hours
    FIRM_AIM = 5  # an aim that should seldom give way, and so gains weight as the hours do
    AIM = 6


def breach(excess: Numbers, scale: float = 240) -> Numbers:
    """The cost of a hard rule: 1 a case, and 1 more for each `scale` of excess, to show the way out."""
    return np.where(excess > 0, 1 + excess / scale, 0.0)


@dataclass(frozen=True)
class RestJoint:
    """A cost of the minutes from a duty's end to the start of the next, which is 0 from `enough` on."""

    priority: Priority
    cost: Callable[[Numbers], Numbers]
    enough: int
    over_day_off_only: bool = False


@dataclass(frozen=True)
class StartJoint:
    """A cost of the minutes by which a duty starts later than the duty of the day before."""

    priority: Priority
    cost: Callable[[Numbers], Numbers]


@dataclass(frozen=True)
class DutyJoint:
    """A cost for two different duties of one day type on neighbouring days."""

    priority: Priority
    cost: float


@dataclass(frozen=True)
class Home:
    """A cost for each duty outside the line's usual subset, and again for each outside its usual depot."""

    priority: Priority
    cost: float


@dataclass(frozen=True)
class Week:
    """A cost of each week's paid time: the one window that is kept up to date, not added up anew."""

    priority: Priority
    cost: Callable[[Numbers, Profile], Numbers]


@dataclass(frozen=True)
class Window:
    """A cost of the sum of `values` over any `length` days in a row.

    With a `base` over 1 the values are the digits of a number, earliest first, so that the cost sees their
    order. `from_day` keeps only the windows that begin on that day of the week. With `weekends` the window
    runs over weekends, each of which counts the lesser of its two values; a length of 0 is then the whole
    line.
    """

    priority: Priority
    values: Numbers
    length: int
    cost: Callable[[Numbers, Profile], Numbers]
    base: int = 1
    from_day: int | None = None
    weekends: bool = False


@dataclass(frozen=True)
class Gap:
    """A breach for each working day that ends over `within` minutes after the last gap of `least` minutes.

    A working day without times fills its 24 hours.
    """

    priority: Priority
    least: int
    within: int

    @property
    def days(self) -> int:
        """How far back the cost of a day can look."""
        return (self.least + self.within) // DAY + 4


@dataclass(frozen=True)
class Total:
    """A cost of d, a line's total of `values` less its target: `cost` * |d| + `square_cost` * d².

    Beyond `curved_up_to` the slope grows no more. Without `targets`, each line is due its share of its peers'
    total, in proportion to its duties. A line's peers have its depot, its role and its weekly target.
    """

    priority: Priority
    values: Numbers
    cost: float
    square_cost: float
    curved_up_to: float
    targets: Numbers | None = None


@dataclass(frozen=True)
class Permit:
    """Who may work what: `costs[line_classes[line], activity_classes[activity]]` for each day."""

    priority: Priority
    line_classes: Numbers
    activity_classes: Numbers
    costs: Numbers

    @classmethod
    def of(
        cls,
        priority: Priority,
        lines: Sequence[Any],
        activities: Sequence[Any],
        cost: Callable[[Any, Any], float],
    ) -> Self:
        """From a label for each line and each activity, and the cost of two labels."""
        rows, columns = (
            {label: n for n, label in enumerate(dict.fromkeys(each))} for each in (lines, activities)
        )
        costs = np.array([[cost(row, column) for column in columns] for row in rows], float)
        return cls(
            priority, np.array([*map(rows.get, lines)]), np.array([*map(columns.get, activities)]), costs
        )


Shape = RestJoint | StartJoint | DutyJoint | Home | Permit | Week | Window | Gap | Total
