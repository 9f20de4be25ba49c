"""`plan`, `lists` and `report`: the three ways to a plan's folder."""

from pathlib import Path
from typing import Annotated

import typer

from fairrota_client.cli.flags.common import CandidateNumber, RotationFile
from fairrota_client.cli.flags.planning import LIST_FLAGS, PLAN_FLAGS
from fairrota_client.cli.output.plans import print_plan
from fairrota_client.cli.output.progress import ProgressBar, StoppableBar
from fairrota_client.cli.output.terminal import out
from fairrota_client.display.wording import counted
from fairrota_client.errors import NoAnswer
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.options.planning import ListOptions, PlanOptions
from fairrota_client.workflows.plan import Planned, adopt_plan, make_lists, make_plan


def plan(client: Client, options: Annotated[PlanOptions, PLAN_FLAGS]) -> None:
    """Make a whole roster from a duty table. Finds the fewest drivers, their days off and their lists."""
    with StoppableBar() as bar:
        planned = make_plan(client, options, bar.show, bar.stop)
    _conclude(planned)


def lists(
    client: Client,
    rotation_file: RotationFile,
    options: Annotated[ListOptions, LIST_FLAGS],
    candidate: CandidateNumber = None,
) -> None:
    """Hand out the duties to the drivers of a rotation."""
    with StoppableBar() as bar:
        planned = make_lists(client, options, rotation_file, candidate, bar.show, bar.stop)
    _conclude(planned)


def report(
    client: Client,
    saved: Annotated[
        Path, typer.Argument(metavar="SAVED.json", help="A request of PlanRoster and its answer.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the roster, lists and report.")],
) -> None:
    """Write the report, workbook and tables of a plan that a program got over gRPC."""
    with ProgressBar() as bar:
        planned = adopt_plan(client, saved, out, bar.show)
    _conclude(planned)


def _conclude(planned: Planned) -> None:
    """Show the plan that was saved, and raise NoAnswer if its roster breaks a rule."""
    print_plan(planned.plan, planned.present)
    out.print(f"\nSaved in {planned.folder}: report.html, roster.xlsx, roster.csv, lists.csv, rotation.csv")
    if planned.plan.keeps_rules:
        return
    evaluation = planned.plan.summary.evaluation
    if {rule.name for rule in evaluation.rules if rule.cases} == {"cover"}:
        weeks = counted(evaluation.horizon_weeks, "week")
        raise NoAnswer(f"the roster leaves {evaluation.violation_count} duties open in {weeks}")
    cases = counted(evaluation.violation_count, "case")
    raise NoAnswer(f"the best roster found breaks a rule in {cases}; one that keeps them all may still exist")
