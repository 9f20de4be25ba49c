"""`tell` and `told`: who must be told of a change, and who has been."""

from typing import Annotated

import typer

from fairrota_client.cli.flags.common import Flags
from fairrota_client.cli.flags.records import AUTHOR_FLAGS, PUBLICATION
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.records import news
from fairrota_client.cli.output.terminal import out
from fairrota_client.rpc.client import Client
from fairrota_client.workflows import telling as workflow

_TELL = Flags(
    publication=PUBLICATION,
    drivers=typer.Argument(metavar="[DRIVER]...", help="Everyone by default.", show_default=False),
    last_date=typer.Option("--to", metavar="DATE", help="Only the changes up to this date."),
)
_TOLD = Flags(**_TELL.by_field, author=AUTHOR_FLAGS)


def tell(client: Client, options: Annotated[workflow.TellingOptions, _TELL]) -> None:
    """List every change that its driver has yet to be told."""
    _print(workflow.to_tell(client, options), "To be told:")


def told(client: Client, options: Annotated[workflow.TellingOptions, _TOLD]) -> None:
    """Mark changes as told, and list them."""
    with ProgressBar() as bar:
        marked = workflow.mark_told(client, options, bar.show)
    _print(marked, "Marked as told:")


def _print(found: workflow.News, heading: str) -> None:
    out.print(heading if found.entries else "Nothing is left to tell.", style="bold")
    for entry in found.entries:
        out.print(f"  {news(entry, found.edition)}")
