"""`sick`, `absent`, `back` and `amend`: the changes of a depot's day."""

from typing import Annotated

import typer

from fairrota_client.cli.flags.common import Flags
from fairrota_client.cli.flags.records import AUTHOR_FLAGS, DRIVER, FILE_FLAGS, PUBLICATION
from fairrota_client.cli.flags.tables import COLUMN_FLAGS
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.records import conclude_changes
from fairrota_client.rpc.client import Client
from fairrota_client.workflows import amend as workflow

_DATES = Flags(
    publication=PUBLICATION,
    driver=DRIVER,
    first_date=typer.Argument(metavar="DATE", help="The first date."),
    last_date=typer.Option("--to", metavar="DATE", help="The last date, if it is more than one day."),
    author=AUTHOR_FLAGS,
)
_ABSENCE = Flags(
    **_DATES.by_field,
    kind=typer.Option(metavar="WORD", help="Such as leave or training. Payroll and the driver see it."),
    start=typer.Option(metavar="TIME", help="When it begins on the first date."),
    end=typer.Option(metavar="TIME", help="When it ends on the last date."),
)
_FILES = Flags(
    publication=PUBLICATION, **FILE_FLAGS.by_field, column_options=COLUMN_FLAGS, author=AUTHOR_FLAGS
)


def sick(client: Client, options: Annotated[workflow.DriverDates, _DATES]) -> None:
    """Record a sick call, and cover the duties with drivers who are at work."""
    with ProgressBar() as bar:
        recorded = workflow.sick_call(client, options, bar.show)
    conclude_changes(recorded)


def absent(client: Client, options: Annotated[workflow.AbsenceOptions, _ABSENCE]) -> None:
    """Record leave or any other absence, and cover the duties with drivers who are at work."""
    with ProgressBar() as bar:
        recorded = workflow.add_absence(client, options, bar.show)
    conclude_changes(recorded)


def back(client: Client, options: Annotated[workflow.DriverDates, _DATES]) -> None:
    """Withdraw some dates of a driver's absence."""
    with ProgressBar() as bar:
        recorded = workflow.withdraw_absence(client, options, bar.show)
    conclude_changes(recorded)


def amend(client: Client, options: Annotated[workflow.AmendOptions, _FILES]) -> None:
    """Record what was typed into dates.csv, and add people, absences and events from files."""
    with ProgressBar() as bar:
        recorded = workflow.amend(client, options, bar.show)
    conclude_changes(recorded)
