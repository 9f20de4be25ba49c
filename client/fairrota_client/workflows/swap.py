"""Two drivers swap all that they have on some dates of a publication."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fairrota.v1.schedule_calls_pb2 import PublishedSchedule
from fairrota.v1.schedule_edits_pb2 import Edit, Effect, Swap
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.drivers import driver_finder
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.publishing import DEFAULT_FOLDER
from fairrota_client.workflows.options.values import iso_date
from fairrota_client.workflows.progress import OnProgress, gathering_notices, ignore_progress
from fairrota_client.workflows.schedules import Published, open_schedule, save_schedule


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
class SwapVerdict:
    """What a swap would change and break, and the revised publication if it was made.

    `cells` has, for each date, what the two drivers would then have.
    """

    drivers: tuple[str, str]
    cells: dict[str, tuple[str, str]]
    effect: Effect
    published: Published | None
    notices: list[str]


def swap(client: Client, options: SwapOptions, on_progress: OnProgress = ignore_progress) -> SwapVerdict:
    """Check a swap, and on request make exactly what was checked."""
    client.start(pattern_service=False)
    folder = options.publication or options.plan_folder / DEFAULT_FOLDER
    with gathering_notices() as notices:
        saved = open_schedule(client, folder, load_plan(options.plan_folder))
        view = saved.view
        find_driver = driver_finder(view.cells, saved.people)
        try:
            one, other = find_driver(options.driver), find_driver(options.other_driver)
        except ValueError as error:
            raise BadInput(f"{folder}: {error}") from None
        dates = sorted({iso_date(text, "DATE") for text in options.dates})
        for day in dates:
            if not saved.first_date <= day <= saved.last_date:
                raise BadInput(f"DATE: {day} is not in the publication")
        edits = [Edit(swap=Swap(driver=one, other_driver=other, dates=dates))]
        sources = {"schedule": folder, "edits[0].swap.other_driver": "OTHER", "edits[0].swap.dates": "DATE"}
        with naming_sources(sources):
            effect = client.check_edits(saved.schedule, edits)
        cells = {}
        for day in dates:
            number = (date.fromisoformat(day) - view.days[0].date).days
            cells[day] = view.cells[other][number], view.cells[one][number]
        published = None
        if effect.allowed and options.make:
            made = client.edit_schedule(saved.schedule, edits)
            publication = save_schedule(
                client,
                PublishedSchedule(schedule=made.schedule, changes=made.effect.changes),
                (saved.first_date, saved.last_date),
                folder,
                on_progress,
                people=saved.people,
                holiday_names=saved.holiday_names,
                replaces=folder,
            )
            published = Published(publication, saved.people, folder, True, (), notices)
    return SwapVerdict((one, other), cells, effect, published, notices)
