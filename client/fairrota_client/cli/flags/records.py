"""The arguments and flags of the commands that work on a depot's record."""

import typer

from fairrota_client.cli.flags.common import Flags

PUBLICATION = typer.Argument(metavar="PUBLICATION", help="Its folder, or DIR for DIR/published.")
DRIVER = typer.Argument(metavar="DRIVER", help="As in the roster, or a name or employee id.")

AUTHOR_FLAGS = Flags(
    by=typer.Option(metavar="NAME", help="Who makes the change, for the history; your login by default."),
    why=typer.Option(metavar="TEXT", help="Why, for the history."),
)

FILE_FLAGS = Flags(
    drivers_file=typer.Option(
        "--drivers", metavar="FILE", help="Who holds each line, and from when to when."
    ),
    absences=typer.Option(metavar="FILE", help="Leave and sickness: driver, from, to. Repeatable."),
    events=typer.Option(
        metavar="FILE", help="Cancelled and extra duties, times worked and so on. Repeatable."
    ),
)
