"""Large files are written beside the making of the others. Here every file counts as large."""

import pytest

from fairrota_client.record import exports
from tests.client.depot.office import feb, snapshot


@pytest.fixture(autouse=True)
def all_are_large(monkeypatch):
    monkeypatch.setattr(exports, "_MOST_BYTES_COMPARED", 0)


def test_a_sick_call_leaves_files_that_a_whole_export_does_not_touch(published):
    def times():
        return {name: (published.folder / name).stat().st_mtime_ns for name in names}

    published("sick", 1, feb(2))
    assert published.on(2)[0] == "absent"
    names = [name for name in snapshot(published.folder) if name.name not in ("record.sqlite", "index.html")]
    before = times()
    published("amend")
    assert times() == before
    assert not list(published.folder.glob(".fairrota-*"))


def test_a_write_that_fails_changes_nothing(published, monkeypatch):
    def full_disk(*_):
        raise OSError("No space left on device")

    before = snapshot(published.folder)
    monkeypatch.setattr(exports, "_write", full_disk)
    assert "nothing was changed" in published("sick", 1, feb(2), status=1).output
    assert snapshot(published.folder) == before
