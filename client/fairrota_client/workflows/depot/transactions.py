"""Transactions on records. Those begun at once take turns, and each starts from what the last one left."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from fairrota_client.errors import BadInput
from fairrota_client.model.plan import Plan
from fairrota_client.record.changes import Author
from fairrota_client.record.database import RECORD, storage_errors
from fairrota_client.record.folder import read_summary
from fairrota_client.record.opening import copy_of, glance, locked, neighbours_of
from fairrota_client.record.plan_folder import is_plan
from fairrota_client.record.store import Record
from fairrota_client.rpc.client import Client
from fairrota_client.tables.output import check_writable
from fairrota_client.workflows.depot import catching_up
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.options.publishing import DEFAULT_FOLDER
from fairrota_client.workflows.progress import OnProgress, Progress, ignore_progress


class Transaction:
    """Some locked records, which change together, and copies of any others that are asked for."""

    def __init__(self, client: Client, author: Author, records: dict[Path, Record], stack: ExitStack) -> None:
        self._client, self._author, self._records, self._stack = client, author, records, stack
        self._editors: dict[Path, Editor] = {}

    def record(self, folder: Path) -> Record:
        if (path := folder.resolve()) not in self._records:
            self._records[path] = self._stack.enter_context(copy_of(folder))
        return self._records[path]

    def as_stored(self, folder: Path) -> Editor:
        """Give the editor of a folder's record, which may be empty, with nothing taken up."""
        if (path := folder.resolve()) not in self._editors:
            self._editors[path] = Editor(self._client, self.record(folder), self._author)
        return self._editors[path]

    def editor(self, folder: Path, plan: Plan | None = None, *, repair: bool = True) -> Editor:
        """Give the editor of a publication, up to date with its files and its neighbours.

        With `repair`, the schedule is mended round whatever was typed into dates.csv.
        """
        editor = self.as_stored(folder)
        self._catch_up(editor, catching_up.edited_tables(editor), plan, repair)
        return editor

    def copy(self, folder: Path, plan: Plan | None = None, *, repair: bool = True) -> Editor:
        """Give such an editor on a copy in memory, so that the folder stays as it is."""
        while True:
            editor = Editor(self._client, self._stack.enter_context(copy_of(folder)), self._author)
            tables = catching_up.edited_tables(editor)
            with glance(folder) as stored:
                # A table may differ only because a writer has just replaced it.
                if not (tables and stored) or stored.last_token == editor.stored_token:
                    break
        self._catch_up(editor, tables, plan, repair)
        return editor

    def _catch_up(self, editor: Editor, tables: dict[str, bytes], plan: Plan | None, repair: bool) -> None:
        if catching_up.is_superseded(editor):
            catching_up.import_files(editor, plan, repair=repair)
            tables = {}
        catching_up.require_record(editor.record)
        catching_up.join(editor, self.record)
        catching_up.take_up_typed(editor, tables, repair=repair)

    def commit(self, on_progress: OnProgress) -> None:
        for editor in self._editors.values():
            if editor.needs_export:
                on_progress(Progress("Writing the calendars"))
                editor.export()
        for editor in self._editors.values():
            editor.record.database.commit()


@contextmanager
def transaction(
    client: Client,
    folders: Sequence[Path],
    author: Author,
    on_progress: OnProgress,
    beside: Sequence[Path] = (),
) -> Iterator[Transaction]:
    """Lock the records of some folders, and commit them if the block ends well.

    Their neighbours, and those of the folders `beside`, are locked too, so that no rule across a join is
    broken by two changes made at once.
    """

    def wait() -> None:
        on_progress(Progress("Waiting for another change to end"))

    def needed() -> list[Path]:
        return [*(other for each in (*folders, *beside) for other in neighbours_of(each)), *folders]

    client.start(pattern_service=False)
    with storage_errors(folders[0]):
        while True:
            with locked(needed(), wait) as records, ExitStack() as stack:
                if all(folder.resolve() in records for folder in needed()):
                    begun = Transaction(client, author, dict(records), stack)
                    yield begun
                    begun.commit(on_progress)
                    return


def publication_in(folder: Path) -> Path:
    """Give the folder of a publication, which may be named by its plan's."""
    if not (folder / RECORD).is_file():
        if is_plan(folder) and (folder / DEFAULT_FOLDER).is_dir():
            return publication_in(folder / DEFAULT_FOLDER)
        read_summary(folder)
    return folder


@contextmanager
def changing(
    client: Client,
    folder: Path,
    author: Author,
    on_progress: OnProgress = ignore_progress,
    plan: Plan | None = None,
) -> Iterator[Editor]:
    """Give the editor of one publication. Its changes are saved, with its files, if the block ends well."""
    folder = publication_in(folder)
    check_writable(folder)
    with transaction(client, [folder], author, on_progress) as begun:
        if begun.record(folder).is_copy:
            raise BadInput(f"{folder / RECORD}: cannot be written to")
        yield begun.editor(folder, plan)


@contextmanager
def reading(client: Client, folder: Path, plan: Plan | None = None) -> Iterator[Editor]:
    """Give a publication as the next change would find it. Nothing is written, and no writer waits."""
    client.start(pattern_service=False)
    folder = publication_in(folder)
    with storage_errors(folder), ExitStack() as stack:
        yield Transaction(client, Author(), {}, stack).copy(folder, plan)
