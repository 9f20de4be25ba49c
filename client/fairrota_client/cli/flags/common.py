"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fairrota_client.tables.table import whole_number

ProblemFile = Annotated[Path, typer.Argument(metavar="PROBLEM.toml", help="Demand and rules.")]
RotationFile = Annotated[Path, typer.Argument(metavar="ROTATION.csv", help="Days on and off.")]
CandidateNumber = Annotated[
    int | None,
    typer.Option("--candidate", metavar="N", help="Which rotation of the file; the first by default."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]

PLAN_FOLDER = typer.Argument(metavar="DIR", help="The --out folder of `plan` or `lists`.")
CREW_FILE = typer.Option(
    "--crew", metavar="FILE", help="The drivers: their days, hours, qualifications and depot."
)


class Flags:
    """The flag or argument for each field of a dataclass of options, whose types and defaults they take.

    A field that is itself such a dataclass is given `Flags` of its own.
    """

    def __init__(self, **by_field: Any) -> None:
        self.by_field = by_field


def count_option(words: str, *flags: str) -> Any:
    """An option for a whole number from 1."""

    def parse(text: str) -> int:
        try:
            return whole_number(str(text))
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(*flags, metavar="N", help=words, parser=parse)


RULE_FLAGS = Flags(
    rules_file=typer.Option("--rules", metavar="RULES.toml", help="Hard rules, aims and pay."),
    rest=typer.Option(metavar="HOURS", help="Least rest between duties: 11 by default, 0 for no rule."),
    max_week=typer.Option(metavar="HOURS", help="Most paid time in a week; no cap by default."),
    subset_window=typer.Option(metavar="HOURS", help="Split subsets by start time, into windows this long."),
)
