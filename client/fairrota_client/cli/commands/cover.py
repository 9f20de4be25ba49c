"""`cover`: who could take a duty."""

from typing import Annotated

import typer

from fairrota.v1.schedule_calls_pb2 import (
    COVER_KIND_CALL_IN,
    COVER_KIND_RESERVE,
    COVER_KIND_TRADE,
    CoverOption,
)
from fairrota_client.cli.flags.common import Flags, count_option
from fairrota_client.cli.flags.records import AUTHOR_FLAGS, PUBLICATION
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.records import conclude_changes, news
from fairrota_client.cli.output.terminal import out
from fairrota_client.errors import NoAnswer
from fairrota_client.rpc.client import Client
from fairrota_client.workflows import cover as workflow
from fairrota_client.workflows.depot.people import called

_FLAGS = Flags(
    publication=PUBLICATION,
    date=typer.Argument(metavar="DATE"),
    duty=typer.Argument(metavar="[DUTY]", help="By default the one that is open.", show_default=False),
    sick=typer.Option(metavar="DRIVER", help="Suppose that this driver is sick, and cover their duty."),
    give=typer.Option(
        metavar="DRIVER", help="Record the way in which this driver takes it, and any sick call."
    ),
    count=count_option("The most ways to show."),
    author=AUTHOR_FLAGS,
)
_KINDS = {
    COVER_KIND_RESERVE: "from reserve",
    COVER_KIND_TRADE: "by a trade",
    COVER_KIND_CALL_IN: "on a day off, if they agree",
}


def cover(client: Client, options: Annotated[workflow.CoverOptions, _FLAGS]) -> None:
    """Rank the ways to cover a duty within the rules: from reserve, by a trade, or by asking someone in."""
    with ProgressBar() as bar:
        result = workflow.cover(client, options, bar.show)
    if result.recorded:
        conclude_changes(result.recorded)
        return
    if not result.ways.options:
        raise NoAnswer(f"no way was found to cover duty {result.ways.duty} on {result.date} within the rules")
    out.print(f"Duty {result.ways.duty} on {result.date} could go to:", style="bold")
    for rank, way in enumerate(result.ways.options, start=1):
        _print_way(rank, way, result)
    out.print("\nTo record one, add --give and its driver.")


def _print_way(rank: int, way: CoverOption, result: workflow.Cover) -> None:
    out.print(f"{rank:3}. driver {called(result.edition, way.driver, result.date)}, {_KINDS[way.kind]}")
    for entry in way.changes:
        if len(way.changes) > 1 or entry.far_start:
            out.print(f"       {news(entry, result.edition)}")
