"""`history` and `undo`: what has changed in a record, and taking it back."""

from typing import Annotated

import typer

from fairrota_client.cli.flags.common import Flags, count_option
from fairrota_client.cli.flags.records import AUTHOR_FLAGS, PUBLICATION
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.records import conclude_changes, news
from fairrota_client.cli.output.terminal import out, print_table
from fairrota_client.record.changes import Change
from fairrota_client.rpc.client import Client
from fairrota_client.workflows import history as workflow

_HISTORY = Flags(
    publication=PUBLICATION,
    number=typer.Argument(metavar="[CHANGE]", help="Show all that this change did.", show_default=False),
    driver=typer.Option("--driver", metavar="DRIVER", help="Only changes to this driver's work."),
    date=typer.Option("--date", metavar="DATE", help="Only changes to this date's work."),
    count=count_option("The most changes to show."),
)
_UNDO = Flags(
    publication=PUBLICATION,
    number=typer.Argument(metavar="[CHANGE]", help="Its number; by default the latest.", show_default=False),
    author=AUTHOR_FLAGS,
)


def history(options: Annotated[workflow.HistoryOptions, _HISTORY]) -> None:
    """List what has changed in a publication, when, by whom and why, the latest first."""
    found = workflow.history(options)
    print_table(("Change", "When", "Who", "What", "Why", "Days"), map(_row, found.changes), text_columns=5)
    if options.number is not None:
        for entry in found.changes[0].entries:
            out.print(f"  {news(entry, found.edition)}")


def _row(change: Change) -> tuple[object, ...]:
    what = f"{change.what} (undone by {change.undone_by})" if change.undone_by else change.what
    when = f"{change.time.astimezone():%Y-%m-%d %H:%M}"
    return change.number, when, change.author.by, what, change.author.why, len(change.entries)


def undo(client: Client, options: Annotated[workflow.UndoOptions, _UNDO]) -> None:
    """Take a change back. The history keeps both."""
    with ProgressBar() as bar:
        recorded = workflow.undo(client, options, bar.show)
    conclude_changes(recorded)
