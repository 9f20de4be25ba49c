"""The few shapes of cost that the search's kernels know. Every rule and aim compiles to some of them.

A shape is data: its cost functions are tabulated once, on arrays of whole numbers, and the kernels only look
them up. No cost is negative. An aim's costs are in changes of duty, and a hard rule's come from `breach`.

A shape's cost is a sum of cases, and each case falls on the last day that it looks at: a joint on its later
duty, a week or a window on its last day. `Scope` and `Shape.reach` both speak of that day.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Self

import numpy as np

from tasklist_service.model.duties import DAY
from tasklist_service.rules.frame import Numbers, Profile

# An ordered window has a cost for each number that its days can spell, and all are kept in a table.
MOST_ORDERS = 1 << 24


class Priority(IntEnum):
    """The highest first. The search gives each a weight, which changes as it cools."""

    PATTERN = 0  # the rules that the days off were made for
    RULE = 1  # hard rules on work
    COVER = 2  # on real dates: every duty is worked
    CHANGES = 3  # on real dates: the fewest changes to what was handed out
    OWN_DUTY = 4  # on real dates: drivers keep their own duties
    PLACE = 5  # on real dates: drivers keep to their depot and shift
    HOLIDAYS = 6  # on real dates: equal numbers of holidays worked
    START = 7  # on real dates: a start near the one that was handed out
    SUBSET = 8  # on real dates: drivers keep to their usual subset
    COMFORT = 9  # on real dates: the part of the aims that is not given up for hours
    HOURS = 10  # equal hours
    FIRM_AIM = 11  # an aim that should seldom give way, and so gains weight as the hours do
    AIM = 12
    ROSTERED = 13  # on real dates: all else being equal, the work that the roster has


def breach(excess: Numbers, scale: float = 240) -> Numbers:
    """The cost of a hard rule: 1 a case, and 1 more for each `scale` of excess, to show the way out."""
    return np.where(excess > 0, 1 + excess / scale, 0.0)


def _days_spanned(minutes: int) -> int:
    """The most days between the cells of two duties so far apart. A duty may end days after its own."""
    return minutes // DAY + 4


def _check(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


@dataclass(frozen=True)
class Scope:
    """The lines and the days on which a shape holds. None stands for all of them.

    `lines` are places in the frame's `profiles`. `weekdays` count from Monday = 0, and `days` from the line's
    first day, which suits lines of real dates. Where both are given, a day must be in both.
    """

    lines: Collection[int] | None = None
    weekdays: Collection[int] | None = None
    days: Collection[int] | None = None

    def __post_init__(self) -> None:
        if self.weekdays is not None:
            _check(set(self.weekdays) <= set(range(7)), "a scope's weekdays are 0 to 6")
        for numbers in (self.lines, self.days):
            _check(numbers is None or min(numbers, default=0) >= 0, "a scope's lines and days count from 0")

    @property
    def is_everywhere(self) -> bool:
        return self.lines is None and self.weekdays is None and self.days is None

    def lines_among(self, count: int) -> Numbers:
        """The lines in scope, in order, of a frame that has `count` of them."""
        if self.lines is None:
            return np.arange(count)
        _check(max(self.lines, default=-1) < count, f"a scope names a line that is not among the {count}")
        return np.array(sorted(set(self.lines)), np.int64)

    def day_flags(self, count: int) -> Numbers:
        """For each of a line's first `count` days, whether it is in scope."""
        days = np.arange(count)
        flags = np.ones(count, np.bool_)
        if self.weekdays is not None:
            flags &= np.isin(days % 7, list(self.weekdays))
        if self.days is not None:
            flags &= np.isin(days, list(self.days))
        return flags


EVERYWHERE = Scope()


@dataclass(frozen=True)
class Shape(ABC):
    """A cost of a line's days. Only the cases that fall within its `scope` count."""

    priority: Priority
    scope: Scope = field(default=EVERYWHERE, kw_only=True)

    @property
    @abstractmethod
    def reach(self) -> int | None:
        """The most days from a changed day to one whose cost it alters, or None for the whole line."""


@dataclass(frozen=True)
class RestJoint(Shape):
    """A cost of the minutes from a duty's end to the start of the next, which is 0 from `enough` on."""

    cost: Callable[[Numbers], Numbers]
    enough: int
    over_day_off_only: bool = False

    @property
    def reach(self) -> int:
        return _days_spanned(self.enough)


@dataclass(frozen=True)
class StartJoint(Shape):
    """A cost of the minutes by which a duty starts later than the duty of the day before."""

    cost: Callable[[Numbers], Numbers]

    @property
    def reach(self) -> int:
        return 1


@dataclass(frozen=True)
class DutyJoint(Shape):
    """A cost for two different duties of one day type on neighbouring days."""

    cost: float

    @property
    def reach(self) -> int:
        return 1


@dataclass(frozen=True)
class Home(Shape):
    """A cost for each duty outside the line's usual subset, and again for each outside its usual depot."""

    cost: float

    @property
    def reach(self) -> None:
        """Any day can change which site is the usual one."""
        return None


@dataclass(frozen=True)
class Week(Shape):
    """A cost of each week's paid time: the one window that is kept up to date, not added up anew."""

    cost: Callable[[Numbers, Profile], Numbers]

    @property
    def reach(self) -> int:
        return 6


@dataclass(frozen=True)
class Window(Shape):
    """A cost of the sum of `values`, which are by activity, over any `length` days in a row.

    With a `base` over 1 the window is *ordered*: the values are the digits of a number, earliest first, so
    that the cost sees their order. `from_day` keeps only the windows that begin on that day of the week. With
    `weekends` the window runs over weekends, each of which counts the lesser of its two values and falls on
    its Sunday. A length of 0 is one sum over all of the line's days or weekends that are in scope.
    """

    values: Numbers
    length: int
    cost: Callable[[Numbers, Profile], Numbers]
    base: int = 1
    from_day: int | None = None
    weekends: bool = False

    def __post_init__(self) -> None:
        _check(np.min(self.values) >= 0, "a window's values cannot be negative")
        if self.from_day is not None:
            _check(self.length and not self.weekends, "only a window of some days can have a `from_day`")
        if self.base > 1:
            _check(self.length, "the whole of a line is a cycle, and has no order")
            _check(np.max(self.values) < self.base, "an ordered window's values must be under its base")
            _check(self.base**self.length <= MOST_ORDERS, "this ordered window is too long: use an Automaton")

    @property
    def reach(self) -> int | None:
        if not self.length:
            return None
        if self.weekends:
            return 7 * (self.length - 1) + 1
        return self.length - 1


@dataclass(frozen=True)
class Gap(Shape):
    """A breach for each working day that ends over `within` minutes after the last gap of `least` minutes.

    A working day without times fills its 24 hours.
    """

    least: int
    within: int

    @property
    def reach(self) -> int:
        return _days_spanned(self.least + self.within)


@dataclass(frozen=True)
class Total(Shape):
    """A cost of d, a line's total of `values` less its target: `cost` * |d| + `square_cost` * d².

    Beyond `curved_up_to` the slope grows no more. `targets` has one for each line of the frame, or one for
    all. Without it, each line is due its share of its peers' total, in proportion to its duties. A line's
    peers have its depot, its role and its weekly target. Only the lines and days in scope are counted.
    """

    values: Numbers
    cost: float
    square_cost: float
    curved_up_to: float
    targets: Numbers | None = None

    @property
    def reach(self) -> None:
        return None


@dataclass(frozen=True)
class Permit(Shape):
    """Who may work what: `costs[line_classes[line], activity_classes[activity]]` for each day."""

    line_classes: Numbers
    activity_classes: Numbers
    costs: Numbers

    @property
    def reach(self) -> int:
        return 0

    @classmethod
    def of(
        cls,
        priority: Priority,
        lines: Sequence[Any],
        activities: Sequence[Any],
        cost: Callable[[Any, Any], float],
        scope: Scope = EVERYWHERE,
    ) -> Self:
        """Make one from a label for each line, a label for each activity, and the cost of two labels."""
        rows = {label: number for number, label in enumerate(dict.fromkeys(lines))}
        columns = {label: number for number, label in enumerate(dict.fromkeys(activities))}
        costs = np.array([[cost(row, column) for column in columns] for row in rows], float)
        line_classes = np.array([rows[label] for label in lines])
        activity_classes = np.array([columns[label] for label in activities])
        return cls(priority, line_classes, activity_classes, costs, scope=scope)


@dataclass(frozen=True)
class DayCost(Shape):
    """A cost of who works what on one real date, which only the deal prices, and without a table.

    `cost(day, lines, activities)` gives whole numbers, for arrays of lines and activities that are broadcast.
    """

    cost: Callable[[int, Numbers, Numbers], Numbers]

    @property
    def reach(self) -> int:
        return 0


@dataclass(frozen=True)
class Automaton(Shape):
    """A deterministic automaton that reads a line's days, for counters that reset.

    `next_state` and `costs` are indexed [state, class of the day's activity, class of its rest]. `classes` is
    by activity. The class of a rest is the number of `rests`, in minutes, that the time since the line's last
    duty reaches. A day on which no rest is measured has the last class: one without a duty, or one where
    either duty has no times.

    A day costs what its transition does, when the automaton has started in state 0 `memory` days before it.
    So a cycle needs no first day, and the reach is bounded. Where those days hold a reset, which is a symbol
    that takes every state to the same one, this is the state of an automaton that has run for ever. Days out
    of scope are read too, and cost nothing.
    """

    classes: Numbers
    next_state: Numbers
    costs: Numbers
    memory: int
    rests: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        size = np.shape(self.next_state)
        fits = len(size) == 3 and size == np.shape(self.costs) and size[2] == len(self.rests) + 1
        _check(fits, "an automaton's tables are indexed [state, class of activity, class of rest]")
        _check(np.isin(self.classes, range(size[1])).all(), "an activity's class is not in the tables")
        _check(np.isin(self.next_state, range(size[0])).all(), "a transition leads to no state")
        _check(list(self.rests) == sorted(set(self.rests)), "an automaton's rests must rise")
        _check(self.memory >= 0, "an automaton's memory cannot be negative")

    @property
    def reach(self) -> int:
        return self.memory + (_days_spanned(self.rests[-1]) if self.rests else 0)

    @classmethod
    def of(
        cls,
        priority: Priority,
        classes: Numbers,
        states: int,
        transition: Callable[[int, int, int], tuple[int, float]],
        memory: int,
        rests: tuple[int, ...] = (),
        scope: Scope = EVERYWHERE,
    ) -> Self:
        """Make one from `transition(state, class, class of rest)`, which gives the next state and a cost."""
        size = states, int(np.max(classes)) + 1, len(rests) + 1
        next_state, costs = np.zeros(size, np.int32), np.zeros(size)
        for place in np.ndindex(size):
            next_state[place], costs[place] = transition(*place)
        return cls(priority, np.asarray(classes, np.int32), next_state, costs, memory, rests, scope=scope)
