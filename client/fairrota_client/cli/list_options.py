"""The options that `lists` and `plan` share."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1 import duty_pb2
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.roster_pb2 import DRIVER_KIND_ROTATING, Roster
from fairrota_client.cli.arguments import count_option, seconds
from fairrota_client.errors import BadInput


class Style(StrEnum):
    FIXED = "fixed"
    ROTATING = "rotating"


class Aim(StrEnum):
    BALANCED = "balanced"
    HOURS = "hours"


class Method(StrEnum):
    TUNED = "tuned"
    PLAIN_GRASP = "plain-grasp"


class Comparison(StrEnum):
    TOTAL_DEVIATION = "deviation"
    RANGE = "range"
    BOTH = "both"


@dataclass(frozen=True)
class ListOptions:
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the roster, lists and report.")]
    style: Annotated[
        Style | None,
        typer.Option(help="fixed (the default) keeps a driver on one duty; rotating evens out best."),
    ] = None
    aim: Annotated[
        Aim | None,
        typer.Option(help="balanced (the default) also seeks steady, restful weeks; hours only equal hours."),
    ] = None
    list_weeks: Annotated[
        int | None, count_option("The longest rotating list; by default 8 weeks, or the problem's max_weeks.")
    ] = None
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="How long to search, in place of --work.")
    ] = None
    work: Annotated[
        int | None, count_option("How much to search, in millions of moves; by default 16 to 240, by size.")
    ] = None
    iterations: Annotated[int | None, count_option("Make this many runs, for a result that repeats.")] = None
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the search.")] = 0
    method: Annotated[Method, typer.Option(help="plain-grasp is the original method, as a baseline.")] = (
        Method.TUNED
    )
    q: Annotated[int | None, count_option("Plain GRASP's candidate list size; 2 by default.", "--q")] = None
    compare: Annotated[Comparison | None, typer.Option(help="How plain GRASP compares solutions.")] = None
    replan: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="An earlier plan (for `lists`, or a roster file) whose work is to be kept."
        ),
    ] = None
    pin: Annotated[
        list[str] | None,
        typer.Option(metavar="DRIVER", help="With --replan, leave this driver as is. Repeatable."),
    ] = None
    present: Annotated[
        Path | None,
        typer.Option(metavar="ROSTER.csv", help="Today's roster or lists, for a before and after."),
    ] = None
    present_patterns: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The patterns of today's lists.")
    ] = None
    present_drivers: Annotated[int | None, count_option("The crew of today's lists, relief included.")] = None

    def __post_init__(self) -> None:
        if (self.q or self.compare) and self.method is not Method.PLAIN_GRASP:
            raise BadInput("--q and --compare apply only to --method plain-grasp")
        if self.pin and not self.replan:
            raise BadInput("--pin needs --replan DIR, the plan that holds the pinned work")
        if (self.present_patterns or self.present_drivers) and not self.present:
            raise BadInput("--present-patterns and --present-drivers go with --present")
        if not 0 <= self.seed < 2**64:
            raise BadInput("--seed: must be from 0 to 2^64 - 1")
        seconds(self.time_limit)

    def list_style(self, earlier: Roster | None) -> pb.ListStyle.ValueType:
        if self.style:
            return pb.ListStyle.Value(f"LIST_STYLE_{self.style.name}")
        rotated = earlier and any(driver.kind == DRIVER_KIND_ROTATING for driver in earlier.drivers)
        return pb.LIST_STYLE_ROTATING if rotated else pb.LIST_STYLE_FIXED

    def aimed(self, rules: duty_pb2.WorkRules) -> duty_pb2.WorkRules:
        if self.aim:
            rules.aims.aim = duty_pb2.Aim.Value(f"AIM_{self.aim.name}")
        return rules

    def search(self) -> pb.SearchOptions:
        return pb.SearchOptions(
            method=pb.SearchMethod.Value(f"SEARCH_METHOD_{self.method.name}"),
            time_limit=seconds(self.time_limit),
            iterations=self.iterations or 0,
            work=self.work or 0,
            seed=self.seed,
            candidate_list_size=self.q or 0,
            comparison=pb.Comparison.Value(
                f"COMPARISON_{self.compare.name if self.compare else 'UNSPECIFIED'}"
            ),
        )

    def replanning(self, earlier: Roster | None) -> pb.Replan | None:
        if earlier is None:
            return None
        known = {driver.driver for driver in earlier.drivers}
        pins = [
            name.strip() for pin in self.pin or () for name in ([pin] if pin in known else pin.split(","))
        ]
        if unknown := [pin for pin in pins if pin not in known]:
            raise BadInput(f"--pin: {self.replan} has no driver {unknown[0]!r}")
        return pb.Replan(roster=earlier, pinned_drivers=pins)
