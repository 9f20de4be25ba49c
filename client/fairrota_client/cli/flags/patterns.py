"""The options of `patterns` that steer the search."""

from dataclasses import dataclass
from enum import StrEnum

import typer

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1.problem_pb2 import WeekSet, WeekTemplate
from fairrota_client.cli.flags.common import Flags, count_option
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.days import OFF, parse_days
from fairrota_client.tables.table import whole_number
from fairrota_client.workflows.options.values import time_limit_of


class Order(StrEnum):
    FEWEST_SUBCYCLES = "fewest-subcycles"
    BEST_VALUE = "best-value"
    FAIREST = "fairest"
    BALANCED = "balanced"


class GroupingAim(StrEnum):
    FEWEST_SUBCYCLES = "fewest-subcycles"
    GIVEN_LENGTH = "length"
    MANDATORY_PATTERNS = "mandatory"
    PROPORTION = "proportion"


@dataclass(frozen=True)
class PatternOptions:
    strategy: int | None = None
    order: Order | None = None
    group: GroupingAim | None = None
    group_weeks: int | None = None
    mandatory: list[str] | None = None
    proportion: str | None = None
    explain: bool = False
    time_limit: float | None = None

    def message(self, *, wants_all: bool) -> pb.RotationOptions:
        grouping = self._grouping()
        # Only Strategy 1 leaves a trace, and only it can tell that it has given all candidates.
        needs_strategy_2 = grouping.criterion or self.order is Order.BALANCED
        strategy = self.strategy or 0
        if not strategy and not needs_strategy_2 and (self.explain or wants_all):
            strategy = 1
        if self.explain and strategy != 1:
            notice("--explain shows nothing here, as only Strategy 1 rejects decompositions one by one.")
        return pb.RotationOptions(
            strategy=pb.Strategy.ValueType(strategy),
            order=pb.CandidateOrder.Value(
                f"CANDIDATE_ORDER_{self.order.name if self.order else 'UNSPECIFIED'}"
            ),
            grouping=grouping,
            explain=self.explain,
            time_limit=time_limit_of(self.time_limit),
        )

    def _grouping(self) -> pb.Grouping:
        implied = {
            GroupingAim.GIVEN_LENGTH: self.group_weeks,
            GroupingAim.MANDATORY_PATTERNS: self.mandatory,
            GroupingAim.PROPORTION: self.proportion,
        }
        named = {group for group, data in implied.items() if data} | ({self.group} if self.group else set())
        if len(named) > 1:
            raise BadInput(
                f"weeks are grouped by one criterion at a time, not by {' and '.join(sorted(named))}"
            )
        if named == {GroupingAim.GIVEN_LENGTH} and not self.group_weeks:
            raise BadInput("--group length needs --group-weeks N")
        return pb.Grouping(
            criterion=pb.GroupingCriterion.Value(
                f"GROUPING_CRITERION_{named.pop().name if named else 'UNSPECIFIED'}"
            ),
            weeks=self.group_weeks or 0,
            mandatory=map(_week_set, self.mandatory or ()),
            proportion=map(_proportion_part, self.proportion.split(",") if self.proportion else ()),
        )


def _week_set(kind: str) -> WeekSet:
    if not kind.startswith(f"{OFF}:"):
        return WeekSet(name=kind, shifts=[kind])
    try:
        off = parse_days(kind.removeprefix(f"{OFF}:"))
    except ValueError as error:
        raise BadInput(f"{kind}: {error}") from None
    return WeekSet(name=kind, templates=[WeekTemplate(days=[OFF if day in off else "*" for day in range(7)])])


def _proportion_part(text: str) -> pb.ProportionPart:
    kind, _, parts = text.rpartition("=")
    try:
        count = whole_number(parts.strip())
    except ValueError:
        raise BadInput(f"--proportion: {text!r} is not KIND=N, as in early=2,late=1") from None
    return pb.ProportionPart(weeks=_week_set(kind.strip()), parts=count)


PATTERN_FLAGS = Flags(
    strategy=typer.Option(
        min=1, max=2, metavar="1|2", help="1 tries every decomposition; 2 covers, then groups."
    ),
    order=typer.Option(
        metavar="ORDER", help="What comes first: fewest-subcycles, best-value, fairest or balanced."
    ),
    group=typer.Option(
        metavar="AIM", help="Strategy 2's aim: fewest-subcycles, length, mandatory or proportion."
    ),
    group_weeks=count_option("Group into subcycles of this length."),
    mandatory=typer.Option(
        metavar="KIND", help="Give each subcycle such a week: a shift, or off:sat+sun. Repeatable."
    ),
    proportion=typer.Option(metavar="KIND=N,...", help="Group in this proportion, as in early=2,late=1."),
    explain=typer.Option("--explain", help="Show each rejected decomposition, and why."),
    time_limit=typer.Option(metavar="SECONDS", help="The longest wait for a candidate; 60 by default."),
)
