"""`evaluate`: the measure of anyone's roster or lists."""

from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.arguments import AsJson, RuleOptions, count_option
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.comparison import Comparison
from fairrota_client.cli.crew_options import CrewFile, with_crew
from fairrota_client.cli.duty_files import DutyFiles
from fairrota_client.cli.figures import print_evaluation, print_notices, print_rules, print_violations
from fairrota_client.cli.terminal import Activity, counted, print_json
from fairrota_client.errors import NoAnswer
from fairrota_client.record.plan_folder import as_json, headline, load_plan, plan_folder_of
from fairrota_client.rpc.client import Client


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
        bool, typer.Option("--per-depot", help="Measure each depot's drivers against its own target.")
    ] = False,
    crew: CrewFile = None,
    json: AsJson = False,
) -> None:
    """Measure a roster or a set of lists, and say of each rule whether it is kept."""
    client.start(pattern_service=False)
    # A plan's roster is held to the rules and the season that it was made for.
    folder = plan_folder_of(roster_file)
    plan = load_plan(folder) if folder else None
    rules = rule_options.over_plan(plan) if plan else rule_options.over()
    duty_files = duty_files.as_in(plan) if plan else duty_files
    if crew:
        rules = with_crew(rules, duty_files.read_crew(crew))
    with blaming(rule_options.sources | {"rules.crew": crew or folder}):
        own = evaluate_file(client, duty_files, roster_file, rules, patterns, drivers, per_depot)
    others = {}
    if against:
        others = evaluate_file(
            client, duty_files, against, with_crew(rules, ()), patterns, drivers, per_depot
        )
    others = {f"{name} (against)" if name in own else name: each for name, each in others.items()}
    comparison = Comparison(own | others, list(own)[-1], next(reversed(others), None))
    if json:
        _print_as_json(comparison)
    else:
        _print_as_text(comparison, own)
    if broken := sum(evaluation.violation_count for evaluation in own.values()):
        raise NoAnswer(f"{roster_file} breaks a rule in {counted(broken, 'case')}")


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
