"""The options of `patterns` that steer the search."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

import typer

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1.problem_pb2 import WeekSet, WeekTemplate
from fairrota_client.cli.arguments import count_option, seconds
from fairrota_client.errors import BadInput
from fairrota_client.tables.days import OFF, parse_days
from fairrota_client.tables.formats.text import notice
from fairrota_client.tables.table import whole_number


class Order(StrEnum):
    FEWEST_SUBCYCLES = "fewest-subcycles"
    BEST_VALUE = "best-value"
    FAIREST = "fairest"
    BALANCED = "balanced"


class Group(StrEnum):
    FEWEST_SUBCYCLES = "fewest-subcycles"
    GIVEN_LENGTH = "length"
    MANDATORY_PATTERNS = "mandatory"
    PROPORTION = "proportion"


@dataclass(frozen=True)
class PatternOptions:
    strategy: Annotated[
        int | None,
        typer.Option(min=1, max=2, metavar="1|2", help="1 tries every decomposition; 2 covers, then groups."),
    ] = None
    order: Annotated[
        Order | None,
        typer.Option(
            metavar="ORDER", help="What comes first: fewest-subcycles, best-value, fairest or balanced."
        ),
    ] = None
    group: Annotated[
        Group | None,
        typer.Option(
            metavar="AIM", help="Strategy 2's aim: fewest-subcycles, length, mandatory or proportion."
        ),
    ] = None
    group_weeks: Annotated[int | None, count_option("Group into subcycles of this length.")] = None
    mandatory: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND", help="Give each subcycle such a week: a shift, or off:sat+sun. Repeatable."
        ),
    ] = None
    proportion: Annotated[
        str | None, typer.Option(metavar="KIND=N,...", help="Group in this proportion, as in early=2,late=1.")
    ] = None
    explain: Annotated[bool, typer.Option("--explain", help="Show each rejected decomposition, and why.")] = (
        False
    )
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The longest wait for a candidate; 60 by default.")
    ] = None

    def message(self, *, wants_all: bool) -> pb.RotationOptions:
        grouping = self._grouping()
        # Only Strategy 1 leaves a trace, and only it can tell that it has given all candidates.
        is_free = not grouping.criterion and self.order is not Order.BALANCED
        strategy = self.strategy or int(is_free and (self.explain or wants_all))
        if self.explain and strategy != 1:
            notice("--explain shows nothing here, as only Strategy 1 rejects decompositions one by one.")
        return pb.RotationOptions(
            strategy=pb.Strategy.ValueType(strategy),
            order=pb.CandidateOrder.Value(
                f"CANDIDATE_ORDER_{self.order.name if self.order else 'UNSPECIFIED'}"
            ),
            grouping=grouping,
            explain=self.explain,
            time_limit=seconds(self.time_limit),
        )

    def _grouping(self) -> pb.Grouping:
        implied = {
            Group.GIVEN_LENGTH: self.group_weeks,
            Group.MANDATORY_PATTERNS: self.mandatory,
            Group.PROPORTION: self.proportion,
        }
        named = {group for group, data in implied.items() if data} | ({self.group} if self.group else set())
        if len(named) > 1:
            raise BadInput(
                f"weeks are grouped by one criterion at a time, not by {' and '.join(sorted(named))}"
            )
        if named == {Group.GIVEN_LENGTH} and not self.group_weeks:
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
