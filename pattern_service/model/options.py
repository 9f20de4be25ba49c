"""A request's choices of strategy, order and grouping."""

from dataclasses import dataclass, field, replace
from enum import Enum

from pattern_service.limits import check_limit
from pattern_service.model.problem import Problem
from pattern_service.model.weeks import WeekSet
from service_kit.fields import inside, require


class Strategy(Enum):
    BY_SIZE = 0
    ENUMERATE = 1
    COVER_AND_GROUP = 2


class Order(Enum):
    FEWEST_SUBCYCLES = 1
    BEST_VALUE = 2
    FAIREST = 3
    BALANCED = 4


class Criterion(Enum):
    NONE = 0
    FEWEST_SUBCYCLES = 1
    GIVEN_LENGTH = 2
    MANDATORY_PATTERNS = 3
    PROPORTION = 4


@dataclass(frozen=True)
class Part:
    """One side of a proportion."""

    weeks: WeekSet
    parts: int

    def __post_init__(self) -> None:
        require(self.parts >= 1, "parts", "must be at least 1")
        check_limit("max_proportion_parts", self.parts, "parts")


@dataclass(frozen=True)
class Grouping:
    criterion: Criterion = Criterion.NONE
    weeks: int = 0
    mandatory: tuple[WeekSet, ...] = ()
    proportion: tuple[Part, ...] = ()

    def __post_init__(self) -> None:
        for name, criterion in (
            ("weeks", Criterion.GIVEN_LENGTH),
            ("mandatory", Criterion.MANDATORY_PATTERNS),
            ("proportion", Criterion.PROPORTION),
        ):
            misplaced = getattr(self, name) and self.criterion != criterion
            require(not misplaced, name, f"belongs to the criterion {criterion.name}")
        require(len(self.proportion) != 1, "proportion", "needs at least two kinds of week")

    def check_against(self, problem: Problem) -> None:
        if self.criterion == Criterion.GIVEN_LENGTH:
            most = problem.rotation.max_weeks
            require(1 <= self.weeks <= most, "weeks", f"must be from 1 to max_weeks = {most}")
        if self.criterion == Criterion.PROPORTION:
            require(len(self.kinds(problem)) > 1, "proportion", "with one shift, name the kinds of week")
        for position, weeks in enumerate(self.mandatory):
            with inside(f"mandatory[{position}]"):
                weeks.check_shifts(problem.shifts)
        for position, part in enumerate(self.proportion):
            with inside(f"proportion[{position}].weeks"):
                part.weeks.check_shifts(problem.shifts)

    def kinds(self, problem: Problem) -> tuple[Part, ...]:
        """Give the proportion to keep, if any. By default it is the shifts in proportion to their demand."""
        if self.proportion or self.criterion != Criterion.PROPORTION:
            return self.proportion
        rows = (row for row in problem.demand if any(row.week))
        return tuple(Part(WeekSet(shifts=(row.shift,)), sum(row.week)) for row in rows)

    def bind(self, problem: Problem) -> Problem:
        """Give the problem with this criterion's mandatory sets among its rules."""
        if self.criterion != Criterion.MANDATORY_PATTERNS:
            return problem
        mandatory = problem.rotation.mandatory + self.mandatory
        weekend_off = problem.rotation.weekend_off or not mandatory
        return replace(
            problem, rotation=replace(problem.rotation, mandatory=mandatory, weekend_off=weekend_off)
        )


@dataclass(frozen=True)
class Options:
    strategy: Strategy = Strategy.BY_SIZE
    order: Order = Order.FEWEST_SUBCYCLES
    grouping: Grouping = field(default_factory=Grouping)
    explain: bool = False

    def __post_init__(self) -> None:
        if self.strategy == Strategy.ENUMERATE:
            require(self.grouping.criterion == Criterion.NONE, "grouping", "is for Strategy 2 only")
            require(self.order != Order.BALANCED, "order", "the balanced order is for Strategy 2 only")
