"""`evaluate`: the measure of anyone's roster or lists."""

from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.arguments import AsJson, RuleOptions, count_option
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.duty_files import DutyFiles
from fairrota_client.cli.figures import print_comparison, print_evaluation, print_violations
from fairrota_client.cli.terminal import Activity, counted, print_json
from fairrota_client.client import Client
from fairrota_client.errors import NoAnswer
from fairrota_client.files.plans import as_json, headline, load_plan, plan_folder_of


def evaluate(
    client: Client,
    duty_files: DutyFiles,
    roster_file: Annotated[Path, typer.Argument(metavar="ROSTER.csv", help="A roster, or present lists.")],
    rule_options: RuleOptions,
    against: Annotated[
        Path | None, typer.Option(metavar="ROSTER.csv", help="Another, to compare with.")
    ] = None,
    patterns: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For lists: their patterns; else patterns.csv beside them."),
    ] = None,
    drivers: Annotated[int | None, count_option("For lists: the whole crew, relief included.")] = None,
    per_depot: Annotated[
        bool, typer.Option("--per-depot", help="Measure each depot's drivers against its own equal share.")
    ] = False,
    json: AsJson = False,
) -> None:
    """Measure a roster or a set of lists, and list each broken rule."""
    client.start(pattern_service=False)
    # A plan's roster is held to the rules that it was made under.
    folder = plan_folder_of(roster_file)
    rules = rule_options.over_plan(load_plan(folder)) if folder else rule_options.over()
    with blaming(rule_options.sources):
        own = evaluate_file(client, duty_files, roster_file, rules, patterns, drivers, per_depot)
    others = (
        evaluate_file(client, duty_files, against, rules, patterns, drivers, per_depot) if against else {}
    )
    every = own | {f"{name} (against)" if name in own else name: each for name, each in others.items()}
    if json:
        print_json(
            {
                "evaluations": [
                    {"name": name, "figures": headline(each), **as_json(each)} for name, each in every.items()
                ]
            }
        )
    else:
        if len(every) > 1:
            print_comparison(every)
        else:
            print_evaluation(*every.values())
        for name, evaluation in own.items():
            print_violations(evaluation, name)
    if broken := sum(evaluation.violation_count for evaluation in own.values()):
        raise NoAnswer(f"{roster_file} breaks a rule in {counted(broken, 'case')}")


def evaluate_file(
    client: Client,
    duty_files: DutyFiles,
    path: Path,
    rules: WorkRules,
    patterns: Path | None,
    drivers: int | None,
    per_depot: bool = False,
) -> dict[str, Evaluation]:
    """The measure of the roster in a file, or of each of its sets of lists, by a name to show."""
    found = duty_files.read_present(path, patterns, drivers)
    sources = {"roster": path, "lists": path, "lists.crew_size": "the crew given", "duties": duty_files}
    with blaming(sources | {"per_depot": "--per-depot"}), Activity("Measuring"):
        return {
            name or str(path): client.evaluate(duty_files.duties, work, rules, per_depot=per_depot)
            for name, work in found.items()
        }
