"""What a search for lists, or for a whole plan, can be told."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from fairrota.v1 import duty_pb2
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.demand_pb2 import AbsenceRate
from fairrota.v1.roster_pb2 import DRIVER_KIND_ROTATING, Roster
from fairrota_client.errors import BadInput
from fairrota_client.workflows.options.duty_files import DutyFiles
from fairrota_client.workflows.options.rules import RuleOptions
from fairrota_client.workflows.options.values import time_limit_of

DEFAULT_OPEN_PERCENT = 0.5


class Style(StrEnum):
    FIXED = "fixed"
    ROTATING = "rotating"


class Aim(StrEnum):
    BALANCED = "balanced"
    HOURS = "hours"


class Method(StrEnum):
    TUNED = "tuned"
    PLAIN_GRASP = "plain-grasp"


class GraspComparison(StrEnum):
    TOTAL_DEVIATION = "deviation"
    RANGE = "range"
    BOTH = "both"


@dataclass(frozen=True, kw_only=True)
class ListOptions:
    """The options of a search for lists. Each means what its flag does in docs/commands.md."""

    duty_files: DutyFiles
    out: Path
    rules: RuleOptions = field(default_factory=RuleOptions)
    style: Style | None = None
    aim: Aim | None = None
    list_weeks: int | None = None
    time_limit: float | None = None
    work: int | None = None
    iterations: int | None = None
    seed: int = 0
    method: Method = Method.TUNED
    q: int | None = None
    compare: GraspComparison | None = None
    replan: Path | None = None
    pin: list[str] | None = None
    present: Path | None = None
    present_patterns: Path | None = None
    present_drivers: int | None = None
    lock: list[str] | None = None
    unlock: list[str] | None = None

    def __post_init__(self) -> None:
        if (self.q or self.compare) and self.method is not Method.PLAIN_GRASP:
            raise BadInput("--q and --compare apply only to --method plain-grasp")
        if self.pin and not self.replan:
            raise BadInput("--pin needs --replan DIR, the plan that holds the pinned work")
        if (self.lock or self.unlock) and not self.replan:
            raise BadInput("--lock and --unlock need --replan DIR, the plan that holds the work")
        if (self.present_patterns or self.present_drivers) and not self.present:
            raise BadInput("--present-patterns and --present-drivers go with --present")
        if not 0 <= self.seed < 2**64:
            raise BadInput("--seed: must be from 0 to 2^64 - 1")
        time_limit_of(self.time_limit)

    def list_style(self, earlier: Roster | None) -> pb.ListStyle.ValueType:
        if self.style:
            return pb.ListStyle.Value(f"LIST_STYLE_{self.style.name}")
        rotated = earlier and any(driver.kind == DRIVER_KIND_ROTATING for driver in earlier.drivers)
        return pb.LIST_STYLE_ROTATING if rotated else pb.LIST_STYLE_FIXED

    def work_rules(self, earlier: duty_pb2.WorkRules | None) -> duty_pb2.WorkRules:
        rules = self.rules.over(earlier)
        if self.aim:
            rules.aims.aim = duty_pb2.Aim.Value(f"AIM_{self.aim.name}")
        return rules

    def search(self) -> pb.SearchOptions:
        return pb.SearchOptions(
            method=pb.SearchMethod.Value(f"SEARCH_METHOD_{self.method.name}"),
            time_limit=time_limit_of(self.time_limit),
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
        pins = []
        for pin in self.pin or ():
            names = [pin] if pin in known else pin.split(",")
            pins += [name.strip() for name in names]
        if unknown := [pin for pin in pins if pin not in known]:
            raise BadInput(f"--pin: {self.replan} has no driver {unknown[0]!r}")
        return pb.Replan(roster=earlier, pinned_drivers=pins)


@dataclass(frozen=True, kw_only=True)
class PlanOptions(ListOptions):
    """The options of a whole plan, which also chooses the crew and its days off."""

    problem_file: Path | None = None
    per_depot: bool = False
    drivers: int | None = None
    crew_file: Path | None = None
    allow_open: bool = False
    absence_rate: float | None = None
    open_under: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.drivers and self.crew_file:
            raise BadInput("--drivers and --crew both give the crew; use one")
        if self.allow_open and not (self.drivers or self.crew_file or self.replan):
            raise BadInput("--allow-open needs --drivers or --crew; without them the crew covers every duty")
        if self.open_under is not None and self.absence_rate is None:
            raise BadInput("--open-under goes with --absence-rate")
        if self.replan and (self.problem_file or self.per_depot):
            raise BadInput(
                "--replan keeps the earlier plan's rotation, so --problem and --per-depot do not apply"
            )
        if self.replan and self.absence_rate is not None:
            raise BadInput(
                "--replan does not size the crew, so --absence-rate does not apply; give --drivers"
            )

    def absence(self) -> AbsenceRate | None:
        if self.absence_rate is None:
            return None
        percent = DEFAULT_OPEN_PERCENT if self.open_under is None else self.open_under
        return AbsenceRate(rate=self.absence_rate / 100, max_open_share=percent / 100)
