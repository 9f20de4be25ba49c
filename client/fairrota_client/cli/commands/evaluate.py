"""`evaluate`: the measure of anyone's roster or lists."""

from typing import Annotated

import typer

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.flags.common import CREW_FILE, RULE_FLAGS, AsJson, Flags, count_option
from fairrota_client.cli.flags.tables import DUTY_FILE_FLAGS
from fairrota_client.cli.output.comparison import Comparison
from fairrota_client.cli.output.evaluations import (
    print_evaluation,
    print_notices,
    print_rules,
    print_violations,
)
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.terminal import print_json
from fairrota_client.display.wording import counted
from fairrota_client.errors import NoAnswer
from fairrota_client.record.json_files import as_json
from fairrota_client.record.plan_folder import headline
from fairrota_client.rpc.client import Client
from fairrota_client.workflows import evaluate as workflow

_FLAGS = Flags(
    duty_files=DUTY_FILE_FLAGS,
    roster_file=typer.Argument(metavar="ROSTER.csv", help="A roster, or present lists."),
    against=typer.Option(metavar="ROSTER.csv", help="Another, to compare with."),
    patterns=typer.Option(metavar="FILE", help="For lists: their patterns; else patterns.csv beside them."),
    drivers=count_option("For lists: the whole crew, relief included."),
    per_depot=typer.Option("--per-depot", help="Measure each depot's drivers against its own target."),
    crew_file=CREW_FILE,
    rules=RULE_FLAGS,
)


def evaluate(
    client: Client, options: Annotated[workflow.EvaluateOptions, _FLAGS], json: AsJson = False
) -> None:
    """Measure a roster or a set of lists, and say of each rule whether it is kept."""
    with ProgressBar() as bar:
        measured = workflow.evaluate(client, options, bar.show)
    own, others = measured.own, measured.others
    comparison = Comparison(own | others, subject=list(own)[-1], baseline=next(reversed(others), None))
    if json:
        _print_as_json(comparison)
    else:
        _print_as_text(comparison, own)
    if broken := sum(evaluation.violation_count for evaluation in own.values()):
        raise NoAnswer(f"{options.roster_file} breaks a rule in {counted(broken, 'case')}")


def _print_as_json(comparison: Comparison) -> None:
    every = comparison.evaluations.items()
    evaluations = [{"name": name, "figures": headline(each), **as_json(each)} for name, each in every]
    print_json(
        {"evaluations": evaluations} | ({"comparison": comparison.as_json()} if comparison.baseline else {})
    )


def _print_as_text(comparison: Comparison, own: dict[str, Evaluation]) -> None:
    if len(comparison.evaluations) > 1:
        comparison.print_measures()
        comparison.print_rules()
    else:
        print_evaluation(*own.values())
        print_rules(*own.values())
    for name, evaluation in own.items():
        print_notices(evaluation.notices)
        print_violations(evaluation, name)
