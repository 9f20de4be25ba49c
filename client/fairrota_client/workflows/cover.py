"""The ways to cover one duty, best first, and taking one of them."""

from dataclasses import dataclass, field
from pathlib import Path

from fairrota.v1.schedule_calls_pb2 import FindCoverResponse
from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota.v1.schedule_pb2 import PersonAbsence
from fairrota_client.errors import BadInput, NoAnswer
from fairrota_client.handouts import Edition
from fairrota_client.notices import abridged
from fairrota_client.record.changes import Author, Change
from fairrota_client.record.editions import edition_of
from fairrota_client.record.typed_edits import PlacedEdit
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.amend import SICKNESS
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.depot.people import called, find_driver
from fairrota_client.workflows.depot.results import Recorded
from fairrota_client.workflows.depot.transactions import changing, reading
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.progress import OnProgress, gathering_notices, ignore_progress

_MOST_WAYS = 100


@dataclass(frozen=True, kw_only=True)
class CoverOptions:
    """A duty on a date. With none named, it is that of the driver who is `sick`, or else the open one.

    With `give`, the way in which that driver takes it is recorded, and so is the sick call.
    """

    publication: Path
    date: str
    duty: str = ""
    sick: str = ""
    give: str = ""
    count: int = 10
    author: Author = field(default_factory=Author)


@dataclass(frozen=True)
class Cover:
    """The ways to cover a duty on a date, the people whom they name, and the record if one was taken."""

    date: str
    ways: FindCoverResponse
    edition: Edition
    recorded: Recorded | None
    notices: list[str]


def cover(client: Client, options: CoverOptions, on_progress: OnProgress = ignore_progress) -> Cover:
    """Rank the ways to cover a duty. One that is taken is found within its transaction, and so holds."""
    folder = options.publication
    opened = (
        changing(client, folder, options.author, on_progress) if options.give else reading(client, folder)
    )
    with gathering_notices() as notices, opened as editor:
        when = editor.published_date(options.date, "DATE")
        ways, edition = _find(editor, options, when), edition_of(editor.contents)
        if not options.give:
            return Cover(when, ways, edition, None, notices)
        driver = find_driver(editor.contents, options.give, when, "--give")
        who = called(edition, driver, when)
        way = next((each for each in ways.options if each.driver == driver), None)
        if way is None:
            raise NoAnswer(f"driver {who} is not among those found able to take duty {ways.duty} on {when}")
        change = Change(what=f"Driver {who} covers duty {ways.duty} on {when}", author=options.author)
        editor.edit([PlacedEdit(edit, "--give") for edit in way.edits], change, repair=False)
        return Cover(when, ways, edition, Recorded.of(editor, notices), notices)


def _find(editor: Editor, options: CoverOptions, when: str) -> FindCoverResponse:
    contents, duty, edits = editor.read((when, when)), options.duty, []
    if options.sick:
        driver = find_driver(contents, options.sick, when, "--sick")
        absence = PersonAbsence(
            driver=driver, first_date=when, last_date=when, kind=SICKNESS, unforeseen=True
        )
        edits.append(Edit(add_absence=absence))
    elif not duty:
        left_open = [each.duty for each in editor.record.report.open_duties if each.date == when]
        if len(left_open) != 1:
            found = f"these are open: {abridged(left_open)}" if left_open else "none is open"
            raise BadInput(f"DUTY: is needed, or --sick, as on {when} {found}")
        (duty,) = left_open
    with (
        editor.naming(()),
        naming_sources({"duty": "DUTY", "date": "DATE", "count": "--count", "edits": "--sick"}),
    ):
        count = _MOST_WAYS if options.give else options.count
        return editor.client.find_cover(contents.schedule, when, duty, edits=edits, count=count)
