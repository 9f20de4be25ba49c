"""What a hard rule and an aim are.

Each is a frozen dataclass whose fields are named as in the protos, from which they are filled. It says the
same thing twice: in `shapes` for the search, and in plain Python for the check that the search never sees.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum
from typing import Any, ClassVar, NamedTuple, Self

from service_kit.fields import require
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DAY, DutyTable
from tasklist_service.rules.frame import Dates, Frame
from tasklist_service.rules.shapes import Shape

Settings = Mapping[str, Any]
MOST_WEIGHT = 100
# The values of the contract's Aim.
AIM_UNSPECIFIED, AIM_BALANCED, AIM_HOURS = range(3)


class Breach(NamedTuple):
    """One case of a broken rule, which concerns `days` days of a diary from `day`, and `since` before it."""

    day: int
    days: int
    words: str
    duty: str = ""
    whole_week: bool = False
    since: int = 0


class Need(NamedTuple):
    """No roster that keeps a rule has fewer drivers."""

    drivers: int
    reason: str


class Unit(Enum):
    MINUTES = 1
    SHARE = 2
    SHARE_GAP = 3
    COUNT = 4


@dataclass(frozen=True)
class Measure:
    """One figure of what a crew's work is like, with the least that it could be where that is known."""

    name: str
    label: str
    meaning: str
    value: float
    unit: Unit
    more_is_better: bool = False
    floor: float | None = None


@dataclass(frozen=True)
class Term(ABC):
    """A term of the search's cost. `section` is the message within WorkRules that holds its fields."""

    section: ClassVar[str] = ""

    @classmethod
    def read(cls, settings: Settings) -> Iterator[Self]:
        yield cls(**{field.name: settings[field.name] for field in fields(cls) if field.name in settings})

    @abstractmethod
    def shapes(self, frame: Frame) -> Iterator[Shape]:
        """Yield what it costs in the search."""


@dataclass(frozen=True)
class Rule(Term):
    """A hard rule. It holds in a plan and on real dates alike."""

    needs_times: ClassVar[bool] = False  # it is not checked where duties have none
    needs_contracts: ClassVar[bool] = False  # it is not checked for a person who has none
    concerns_only_days: ClassVar[bool] = False  # it asks which days are worked, and never which duty
    concerns_days_off: ClassVar[bool] = False  # other days off may keep it where other duties cannot

    @property
    @abstractmethod
    def name(self) -> str:
        """The rule's key in a rules file."""

    @property
    @abstractmethod
    def binds(self) -> bool:
        """Whether the request asks for the rule."""

    @property
    @abstractmethod
    def words(self) -> str:
        """The rule for a planner, with its values."""

    @abstractmethod
    def check(self, diary: Diary) -> Iterator[Breach]:
        """Yield each case in which a diary breaks the rule: as many as its shapes find."""

    def least_drivers(self, table: DutyTable) -> Need | None:
        """The crew that this rule alone calls for, where that is known."""
        return None

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        """Whether a larger crew, with its spare days, may keep it where a smaller does not."""
        return True


@dataclass(frozen=True)
class WeightedTerm(Term):
    """A term whose `weight` is the field of Aims that has its `name`.

    Under the aim "hours" the weight is 0 by default, unless it `serves_hours_aim`.
    """

    section: ClassVar[str] = "aims"
    name: ClassVar[str]
    serves_hours_aim: ClassVar[bool] = False

    weight: float = 1.0

    @classmethod
    def read(cls, settings: Settings) -> Iterator[Self]:
        usual = cls.serves_hours_aim or settings.get("aim") != AIM_HOURS
        weight = float(settings.get(cls.name, usual))
        require(0 <= weight <= MOST_WEIGHT, cls.name, f"must be a weight from 0 to {MOST_WEIGHT}")
        return super().read({**settings, "weight": weight})


@dataclass(frozen=True)
class Aim(WeightedTerm):
    """What makes work good, in a plan and on real dates. `place` orders the measures of all aims.

    On real dates every aim guides the choice of cover. One that `outranks_hours` is also never given up to
    even the hours. One that cannot act there says so in `why_not_on_dates`.
    """

    place: ClassVar[int]
    outranks_hours: ClassVar[bool] = True
    why_not_on_dates: ClassVar[str] = ""

    @abstractmethod
    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        """Say how well a crew's work meets it."""


@dataclass(frozen=True)
class DatedAim(WeightedTerm):
    """An aim that has a meaning only on real dates, where there is a roster to keep to."""

    serves_hours_aim: ClassVar[bool] = True

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        return self.dated_shapes(frame.dates) if frame.dates else iter(())

    @abstractmethod
    def dated_shapes(self, dates: Dates) -> Iterator[Shape]:
        """Yield what it costs in the search."""


def require_minutes(minutes: int, field: str, days: int) -> None:
    require(0 <= minutes <= days * DAY, field, f"must be 0 to {24 * days} hours")


def mean_over_drivers(diaries: Sequence[Diary], values: Iterable[float]) -> float:
    """Return the mean of one value for each diary, in which each of a diary's drivers counts."""
    total = sum(diary.drivers * value for diary, value in zip(diaries, values, strict=True))
    return total / sum(diary.drivers for diary in diaries)


def mean_weeks(diaries: Sequence[Diary]) -> list[float]:
    """For each diary, its weekly target: by default, the paid time of its crew's mean week."""
    crews = defaultdict(list)
    for diary in diaries:
        crews[diary.crew].append(diary)
    means = {
        name: mean_over_drivers(crew, (7 * sum(diary.paid) / len(diary) for diary in crew))
        for name, crew in crews.items()
    }
    return [means[diary.crew] if diary.weekly_target is None else diary.weekly_target for diary in diaries]
