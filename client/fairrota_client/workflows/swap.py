"""Two drivers swap all that they have on some dates of a publication."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from fairrota.v1.schedule_edits_pb2 import Edit, Effect, Swap
from fairrota_client.handouts import Edition
from fairrota_client.record.changes import Author, Change
from fairrota_client.record.editions import edition_of
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.record.typed_edits import PlacedEdit
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.depot.people import called, find_driver
from fairrota_client.workflows.depot.results import Published, Recorded
from fairrota_client.workflows.depot.transactions import changing, reading
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.publishing import DEFAULT_FOLDER
from fairrota_client.workflows.progress import OnProgress, gathering_notices, ignore_progress


@dataclass(frozen=True, kw_only=True)
class SwapOptions:
    """Two drivers, each by line, name or employee id. With `make`, a swap that is allowed is also saved."""

    plan_folder: Path
    driver: str
    other_driver: str
    dates: list[str]
    publication: Path | None = None
    make: bool = False
    author: Author = field(default_factory=Author)


@dataclass(frozen=True)
class SwapVerdict:
    """What a swap would change and break, and the revised publication if it was made.

    `drivers` has the lines of the two, and `cells`, for each date, what they would then have.
    """

    drivers: tuple[str, str]
    cells: dict[str, tuple[str, str]]
    effect: Effect
    edition: Edition
    published: Published | None
    notices: list[str]


class _NotAllowed(Exception):
    """Ends the transaction of a swap that is not made, so that nothing at all is written."""

    def __init__(self, verdict: SwapVerdict) -> None:
        self.verdict = verdict


def swap(client: Client, options: SwapOptions, on_progress: OnProgress = ignore_progress) -> SwapVerdict:
    """Check a swap, and on request make exactly what was checked."""
    client.start(pattern_service=False)
    folder = options.publication or options.plan_folder / DEFAULT_FOLDER
    with gathering_notices() as notices:
        plan = load_plan(options.plan_folder)
        if not options.make:
            with reading(client, folder, plan) as editor:
                return _swap(editor, options, notices)
        try:
            with changing(client, folder, options.author, on_progress, plan) as editor:
                verdict = _swap(editor, options, notices)
                if not verdict.published:
                    raise _NotAllowed(verdict)
                return verdict
        except _NotAllowed as refusal:
            return refusal.verdict


def _swap(editor: Editor, options: SwapOptions, notices: list[str]) -> SwapVerdict:
    dates = sorted({editor.published_date(text, "DATE") for text in options.dates})
    contents = editor.read((dates[0], dates[-1]))
    one = find_driver(contents, options.driver, dates[0])
    other = find_driver(contents, options.other_driver, dates[0], "OTHER")
    edit = Edit(swap=Swap(driver=one, other_driver=other, dates=dates))
    sources = {
        "edits[0].swap.driver": "DRIVER",
        "edits[0].swap.other_driver": "OTHER",
        "edits[0].swap.dates": "DATE",
    }
    with editor.naming(()), naming_sources(sources):
        effect = editor.client.check_edits(contents.schedule, [edit])
    edition = edition_of(contents)
    first, second = (edition.crew.by_id[driver] for driver in (one, other))
    days = edition.days.on(map(date.fromisoformat, dates))
    cells = {str(day.date): (day.work[second.position].name, day.work[first.position].name) for day in days}
    published = None
    if effect.allowed and options.make:
        who = " and ".join(called(edition, driver, dates[0]) for driver in (one, other))
        change = Change(what=f"Drivers {who} swapped {', '.join(dates)}", author=options.author)
        if not editor.edit([PlacedEdit(edit, "DATE")], change, repair=False):
            editor.list_changes(editor.made)
        published = Published(Recorded.of(editor, notices), is_revision=True)
    lines = first.line_on(days[0].date), second.line_on(days[0].date)
    return SwapVerdict(lines, cells, effect, edition, published, notices)
