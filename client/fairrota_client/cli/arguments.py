"""Arguments and options that several commands take."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer
from google.protobuf.duration_pb2 import Duration

from fairrota.v1.duty_pb2 import WorkRules
from fairrota_client.errors import BadInput
from fairrota_client.inputs.rules import read_rules, rule_keys
from fairrota_client.record.plan import Plan
from fairrota_client.rpc.calls import duration
from fairrota_client.tables.table import whole_number
from fairrota_client.tables.times import parse_time

ProblemFile = Annotated[Path, typer.Argument(metavar="PROBLEM.toml", help="Demand and rules.")]
RotationFile = Annotated[Path, typer.Argument(metavar="ROTATION.csv", help="Days on and off.")]
CandidateNumber = Annotated[
    int | None,
    typer.Option("--candidate", metavar="N", help="Which rotation of the file; the first by default."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]

_WEEK_HOURS, _MOST_SECONDS = 168, 86_400
_RULES_FIELDS = ("rules", "problem.rules")


def count_option(words: str, *flags: str) -> Any:
    """An option for a whole number from 1."""

    def parse(text: str) -> int:
        try:
            return whole_number(str(text))
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(*flags, metavar="N", help=words, parser=parse)


def seconds(time_limit: float | None) -> Duration | None:
    if time_limit is None:
        return None
    if not 0 < time_limit <= _MOST_SECONDS:
        raise BadInput(
            f"--time-limit: must be over 0 and at most {_MOST_SECONDS} seconds, not {time_limit:g}"
        )
    return duration(time_limit)


@dataclass(frozen=True)
class RuleOptions:
    rules_file: Annotated[
        Path | None, typer.Option("--rules", metavar="RULES.toml", help="Hard rules, aims and pay.")
    ] = None
    rest: Annotated[
        str | None,
        typer.Option(metavar="HOURS", help="Least rest between duties: 11 by default, 0 for no rule."),
    ] = None
    max_week: Annotated[
        str | None,
        typer.Option(metavar="HOURS", help="Most paid time in a week; no cap by default."),
    ] = None
    subset_window: Annotated[
        str | None, typer.Option(metavar="HOURS", help="Split subsets by start time, into windows this long.")
    ] = None

    def over(self, earlier: WorkRules | None = None) -> WorkRules:
        """The flags, over the file, over an earlier plan's rules."""
        rules = WorkRules()
        if earlier is not None:
            rules.CopyFrom(earlier)
        if self.rules_file:
            rules = read_rules(self.rules_file, rules)
        if self.rest is not None:
            rules.min_rest_minutes = _minutes(self.rest, "--rest", 24)
        if self.max_week is not None:
            rules.max_week_minutes = _minutes(self.max_week, "--max-week", _WEEK_HOURS)
        if self.subset_window is not None:
            rules.subset_window_minutes = _minutes(self.subset_window, "--subset-window", 24)
        return rules

    def over_plan(self, plan: Plan) -> WorkRules:
        """Over the rules as the plan applied them; but what one preset filled in must not hide another."""
        rules = self.over(plan.problem.rules)
        return self.over(plan.summary.rules) if rules.preset == plan.problem.rules.preset else rules

    @property
    def sources(self) -> dict[str, str]:
        """For `blaming`: the flag or key that each of a request's rules came from."""
        where = f"{self.rules_file}: " if self.rules_file else ""
        places = {path: where + key for path, key in rule_keys()}
        flags = {
            "min_rest_minutes": self.rest and "--rest",
            "max_week_minutes": self.max_week and "--max-week",
            "subset_window_minutes": self.subset_window and "--subset-window",
        }
        return {
            f"{root}.{path}": flags.get(path) or places[path] for path in places for root in _RULES_FIELDS
        }


def _minutes(text: str, flag: str, most_hours: int) -> int:
    try:
        if (minutes := parse_time(text)) <= 60 * most_hours:
            return minutes
    except ValueError:
        pass
    raise BadInput(f"{flag}: must be 0 to {most_hours} hours, written as 11, 10.5 or 10:30, not {text!r}")
