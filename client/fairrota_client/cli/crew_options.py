"""The options with which a command is told its crew."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.demand_pb2 import AbsenceRate
from fairrota.v1.duty_pb2 import CrewMember, WorkRules
from fairrota_client.cli.arguments import count_option
from fairrota_client.errors import BadInput

USUAL_OPEN_PERCENT = 0.5

CrewFile = Annotated[
    Path | None,
    typer.Option("--crew", metavar="FILE", help="The drivers: their days, hours, qualifications and depot."),
]


def with_crew(rules: WorkRules, members: Iterable[CrewMember]) -> WorkRules:
    """The same rules for other drivers; with none, for a roster that need not have the crew's names."""
    changed = WorkRules()
    changed.CopyFrom(rules)
    changed.ClearField("crew")
    changed.crew.extend(members)
    return changed


@dataclass(frozen=True)
class CrewOptions:
    drivers: Annotated[int | None, count_option("Plan for this many drivers, in place of the fewest.")] = None
    crew: CrewFile = None
    allow_open: Annotated[
        bool,
        typer.Option("--allow-open", help="With too few drivers, give the best roster and its open duties."),
    ] = False
    absence_rate: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="Size the crew for this much leave and sickness.")
    ] = None
    open_under: Annotated[
        float | None,
        typer.Option(
            metavar="PERCENT",
            help=f"The duties that absence may leave open; {USUAL_OPEN_PERCENT} by default.",
        ),
    ] = None

    def __post_init__(self) -> None:
        if self.drivers and self.crew:
            raise BadInput("--drivers and --crew both give the crew; use one")
        if self.allow_open and not (self.drivers or self.crew):
            raise BadInput("--allow-open needs --drivers or --crew; without them the crew covers every duty")
        if self.open_under is not None and self.absence_rate is None:
            raise BadInput("--open-under goes with --absence-rate")

    @property
    def absence(self) -> AbsenceRate | None:
        if self.absence_rate is None:
            return None
        percent = USUAL_OPEN_PERCENT if self.open_under is None else self.open_under
        return AbsenceRate(rate=self.absence_rate / 100, max_open_share=percent / 100)

    @property
    def sources(self) -> dict[str, object]:
        """For `blaming`."""
        flags = {"drivers": "--drivers", "absence": "--absence-rate", "absence.rate": "--absence-rate"}
        return {
            **flags,
            "absence.max_open_share": "--open-under",
            "rules.crew": self.crew,
        }
