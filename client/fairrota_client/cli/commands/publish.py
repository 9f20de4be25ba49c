"""`publish` and `extend`: a plan's roster on real dates."""

from typing import Annotated

import typer

from fairrota_client.cli.flags.common import PLAN_FOLDER, RULE_FLAGS, Flags
from fairrota_client.cli.flags.records import AUTHOR_FLAGS, FILE_FLAGS, PUBLICATION
from fairrota_client.cli.flags.tables import COLUMN_FLAGS, TIMETABLE_FLAGS
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.publications import conclude
from fairrota_client.rpc.client import Client
from fairrota_client.workflows import publish as workflow
from fairrota_client.workflows.options.publishing import PublishOptions

_FLAGS = Flags(
    plan_folder=PLAN_FOLDER,
    first_date=typer.Option("--from", metavar="DATE", help="The first date, such as 2027-01-06."),
    last_date=typer.Option("--to", metavar="DATE", help="The last date, which is included."),
    **FILE_FLAGS.by_field,
    time_zone=typer.Option(metavar="ZONE", help="Such as Europe/Madrid: keeps rest across clock changes."),
    week_one=typer.Option(metavar="DATE", help="A date in the roster's week 1; --from by default."),
    out=typer.Option(metavar="FOLDER", help="Where to write; DIR/published by default."),
    after=typer.Option(metavar="FOLDER", help="An earlier publication to carry on from and make up for."),
    revise=typer.Option(metavar="FOLDER", help="A publication to change as little as possible."),
    running=typer.Option(metavar="FILE", help="A roster by date to begin from, exactly as it stands."),
    frozen_until=typer.Option(
        metavar="DATE", help="With --revise: no work changes up to this date, included."
    ),
    timetable=TIMETABLE_FLAGS,
    column_options=COLUMN_FLAGS,
    rules=RULE_FLAGS,
    author=AUTHOR_FLAGS,
)
_EXTEND = Flags(
    publication=PUBLICATION,
    last_date=typer.Option("--to", metavar="DATE", help="The new last date."),
    plan_folder=typer.Option("--plan", metavar="DIR", help="By default the plan that was last published."),
    **FILE_FLAGS.by_field,
    timetable=TIMETABLE_FLAGS,
    column_options=COLUMN_FLAGS,
    author=AUTHOR_FLAGS,
)


def publish(client: Client, options: Annotated[PublishOptions, _FLAGS]) -> None:
    """Lay a plan on real dates, with holidays and absences, or revise what was handed out."""
    with ProgressBar() as bar:
        published = workflow.publish(client, options, bar.show)
    conclude(published)


def extend(client: Client, options: Annotated[workflow.ExtendOptions, _EXTEND]) -> None:
    """Publish the next period in the same record. Names, rules, holidays and balances carry on."""
    with ProgressBar() as bar:
        published = workflow.extend(client, options, bar.show)
    conclude(published)
