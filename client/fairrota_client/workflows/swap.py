"""Two drivers swap all that they have on some dates of a publication."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from fairrota.v1.publishing_pb2 import CheckSwapRequest, CheckSwapResponse
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.drivers import driver_finder
from fairrota_client.record.earlier import SavedPublication
from fairrota_client.record.folder import load_publication, save_publication
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.publishing import DEFAULT_FOLDER
from fairrota_client.workflows.options.values import iso_date
from fairrota_client.workflows.progress import OnProgress, gathering_notices, ignore_progress
from fairrota_client.workflows.publish import Published, lay_out


@dataclass(frozen=True, kw_only=True)
class SwapOptions:
    """Two drivers, each by line, name or employee id. With `make`, a swap that is allowed is also saved."""

    plan_folder: Path
    driver: str
    other_driver: str
    dates: list[str]
    publication: Path | None = None
    make: bool = False


@dataclass(frozen=True)
class Swap:
    """The verdict on a swap, and the revised publication if it was made.

    `cells` has, for each date, what the two drivers would then have.
    """

    drivers: tuple[str, str]
    cells: dict[str, tuple[str, str]]
    verdict: CheckSwapResponse
    published: Published | None
    notices: list[str]


def swap(client: Client, options: SwapOptions, on_progress: OnProgress = ignore_progress) -> Swap:
    client.start(pattern_service=False)
    folder = options.publication or options.plan_folder / DEFAULT_FOLDER
    with gathering_notices() as notices:
        saved = load_publication(folder, load_plan(options.plan_folder))
        find_driver = driver_finder(saved.cells, saved.people)
        try:
            one, other = find_driver(options.driver), find_driver(options.other_driver)
        except ValueError as error:
            raise BadInput(f"{folder}: {error}") from None
        dates = sorted({iso_date(text, "DATE") for text in options.dates})
        request = CheckSwapRequest(publication=saved.revision(), driver=one, other_driver=other, dates=dates)
        with naming_sources({"publication": folder, "other_driver": "OTHER", "dates": "DATE"}):
            verdict = client.check_swap(request)
        numbers = [(date.fromisoformat(day) - saved.days[0].date).days for day in dates]
        cells = {
            day: (_name(saved, other, number), _name(saved, one, number))
            for day, number in zip(dates, numbers, strict=True)
        }
        published = None
        if verdict.allowed and options.make:
            publication = lay_out(client, _swapped(saved, one, other, numbers).revision(), on_progress)
            save_publication(
                publication, folder, people=saved.people, holiday_names=saved.holiday_names, earlier=folder
            )
            published = Published(publication, saved.people, folder, notices)
    return Swap((one, other), cells, verdict, published, notices)


def _name(saved: SavedPublication, driver: str, number: int) -> str:
    cell = saved.cells[driver][number]
    return cell if isinstance(cell, str) else cell.id


def _swapped(saved: SavedPublication, one: str, other: str, numbers: list[int]) -> SavedPublication:
    ones, others = list(saved.cells[one]), list(saved.cells[other])
    for number in numbers:
        ones[number], others[number] = others[number], ones[number]
    return replace(saved, cells={**saved.cells, one: ones, other: others})
