"""`fairrota swap`: whether two drivers may swap their published work."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.publishing_pb2 import CheckSwapRequest
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.figures import print_rules
from fairrota_client.cli.publication_summary import conclude, print_cases
from fairrota_client.cli.publish import PlanFolder, lay_out
from fairrota_client.cli.record_options import iso_date
from fairrota_client.cli.terminal import out, print_table
from fairrota_client.errors import BadInput, NoAnswer
from fairrota_client.inputs.people.drivers import driver_finder
from fairrota_client.record.earlier import SavedPublication
from fairrota_client.record.folder import load_publication, save_publication
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.rpc.client import Client


def swap(
    client: Client,
    directory: PlanFolder,
    driver: Annotated[
        str, typer.Argument(metavar="DRIVER", help="As in the roster, or a name or employee id.")
    ],
    other_driver: Annotated[str, typer.Argument(metavar="OTHER", help="The other driver.")],
    dates: Annotated[list[str], typer.Argument(metavar="DATE...", help="Two dates trade days off.")],
    folder: Annotated[
        Path | None, typer.Option("--publication", metavar="FOLDER", help="DIR/published by default.")
    ] = None,
    make: Annotated[bool, typer.Option("--make", help="If it is allowed, revise the publication.")] = False,
) -> None:
    """Say whether two drivers may swap all that they have on some dates, and if not, which rule it breaks."""
    client.start(pattern_service=False)
    folder = folder or directory / "published"
    saved = load_publication(folder, load_plan(directory))
    try:
        one, other = map(driver_finder(saved.cells, saved.people), (driver, other_driver))
    except ValueError as error:
        raise BadInput(f"{folder}: {error}") from None
    days = sorted({iso_date(text, "DATE") for text in dates})
    request = CheckSwapRequest(publication=saved.revision(), driver=one, other_driver=other, dates=days)
    with blaming({"publication": folder, "other_driver": "OTHER", "dates": "DATE"}):
        answer = client.check_swap(request)
    numbers = [(date.fromisoformat(day) - saved.days[0].date).days for day in days]
    rows = (
        [
            saved.days[n].date,
            *(getattr(cell, "id", cell) for cell in (saved.cells[other][n], saved.cells[one][n])),
        ]
        for n in numbers
    )
    print_table(("Date", f"Driver {one} would have", f"Driver {other} would have"), rows, text_columns=3)
    if answer.rules:
        print_rules(Evaluation(rules=answer.rules, violation_count=len(answer.violations)))
    if not answer.allowed:
        print_cases(answer.violations, len(answer.violations), "In the way:")
        raise NoAnswer(f"drivers {one} and {other} may not swap")
    out.print(f"\nDrivers {one} and {other} may swap.{'' if make else ' To record it, add --make.'}")
    if make:
        out.print()
        publication = lay_out(client, _swapped(saved, one, other, numbers).revision())
        save_publication(
            publication, folder, people=saved.people, holiday_names=saved.holiday_names, earlier=folder
        )
        conclude(publication, saved.people, folder)


def _swapped(saved: SavedPublication, one: str, other: str, numbers: list[int]) -> SavedPublication:
    ones, others = list(saved.cells[one]), list(saved.cells[other])
    for number in numbers:
        ones[number], others[number] = others[number], ones[number]
    return replace(saved, cells={**saved.cells, one: ones, other: others})
