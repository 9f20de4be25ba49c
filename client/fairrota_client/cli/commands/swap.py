"""`swap`: whether two drivers may swap their published work."""

from typing import Annotated

import typer

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.flags.common import PLAN_FOLDER, Flags
from fairrota_client.cli.flags.records import AUTHOR_FLAGS, DRIVER
from fairrota_client.cli.output.evaluations import print_rules
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.publications import conclude
from fairrota_client.cli.output.records import print_cases
from fairrota_client.cli.output.terminal import out, print_table
from fairrota_client.errors import NoAnswer
from fairrota_client.rpc.client import Client
from fairrota_client.workflows import swap as workflow

_FLAGS = Flags(
    plan_folder=PLAN_FOLDER,
    driver=DRIVER,
    other_driver=typer.Argument(metavar="OTHER", help="The other driver."),
    dates=typer.Argument(metavar="DATE...", help="Two dates trade days off."),
    publication=typer.Option(metavar="FOLDER", help="DIR/published by default."),
    make=typer.Option("--make", help="If it is allowed, revise the publication."),
    author=AUTHOR_FLAGS,
)


def swap(client: Client, options: Annotated[workflow.SwapOptions, _FLAGS]) -> None:
    """Say whether two drivers may swap all that they have on some dates, and if not, which rule it breaks."""
    with ProgressBar() as bar:
        result = workflow.swap(client, options, bar.show)
    one, other = result.drivers
    effect = result.effect
    header = ("Date", f"Driver {one} would have", f"Driver {other} would have")
    print_table(header, [(day, *cells) for day, cells in result.cells.items()], text_columns=3)
    if effect.rules:
        print_rules(Evaluation(rules=effect.rules, violation_count=len(effect.broken)))
    if not effect.allowed:
        print_cases(effect.broken, len(effect.broken), result.edition, "In the way:")
        raise NoAnswer(f"drivers {one} and {other} may not swap")
    if published := result.published:
        out.print(f"\nDrivers {one} and {other} may swap.\n")
        conclude(published)
    else:
        out.print(f"\nDrivers {one} and {other} may swap. To record it, add --make.")
