"""Names stay text in CSV, and a set of files changes whole or not at all."""

import csv
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairrota_client import BadInput, FairrotaError
from fairrota_client.tables.columns import Column
from fairrota_client.tables.output import atomic_output, escape, finish_swap, unescape, write_csv
from fairrota_client.tables.table import read_table
from tests.outside import ROOT

NAMES = [
    "=1+1",
    "+A1",
    "-2+3",
    "@SUM(A1)",
    "'=x",
    "'plain",
    '="7"',
    "a,b",
    "a;b",
    'say "hi"',
    "two\nlines",
    "# 1",
    "ñ",
    "-7",
]
OLD = {"a.csv": "old", "b.csv": "old", "mine.txt": "mine"}
NEW = {"a.csv": "new", "b.csv": "new", "mine.txt": "mine"}


def test_awkward_names_are_no_formulas_and_read_back_the_same(tmp_path):
    write_csv(tmp_path / "names.csv", ["name", "hours"], [[name, -1.5] for name in NAMES])
    with (tmp_path / "names.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {cell for row in csv.reader(file) for cell in row if cell[0] in "=+-@"} == {"-7", "-1.5"}
    assert [row["name"] for row in read_table(tmp_path / "names.csv", [Column("name")])] == NAMES


@given(st.text("'=+-@\"1a\t", max_size=6))
def test_escaping_is_undone_exactly(text):
    assert unescape(escape(text)) == text


@pytest.fixture
def folder(tmp_path):
    for name, text in OLD.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write_new(folder, then=lambda: None):
    with atomic_output(folder) as scratch:
        (scratch / "a.csv").write_text("new")
        (scratch / "b.csv").write_text("new")
        then()


def test_new_files_replace_their_namesakes_only(folder):
    write_new(folder)
    assert contents(folder) == NEW


def test_an_interrupt_while_writing_changes_nothing(folder):
    with pytest.raises(KeyboardInterrupt):
        write_new(folder, then=lambda: signal.default_int_handler(signal.SIGINT, None))
    assert contents(folder) == OLD


def at_rename(monkeypatch, step, event):
    steps, replace = iter(range(99)), Path.replace
    monkeypatch.setattr(Path, "replace", lambda *paths: (next(steps) == step and event(), replace(*paths)))


@pytest.mark.parametrize("step", range(4))
def test_a_file_that_cannot_be_replaced_leaves_all_as_they_were(folder, monkeypatch, step):
    def refuse():
        raise PermissionError("open in a spreadsheet")

    at_rename(monkeypatch, step, refuse)
    with pytest.raises(FairrotaError, match=r"nothing was changed.*open in a spreadsheet"):
        write_new(folder)
    assert contents(folder) == OLD


def test_an_interrupt_between_two_renames_waits_for_the_last(folder, monkeypatch):
    at_rename(monkeypatch, 2, lambda: signal.raise_signal(signal.SIGINT))
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        write_new(folder)
    signal.signal(signal.SIGINT, usual)
    assert contents(folder) == NEW


@pytest.mark.parametrize("step", [1, 2])
def test_the_next_command_completes_the_output_of_a_killed_one(folder, step):
    program = (
        "import os, pathlib, pytest; from tests.client.readers.tables.test_output "
        "import at_rename, write_new;"
        f"at_rename(pytest.MonkeyPatch(), {step}, lambda: os._exit(9)); write_new({str(folder)!r})"
    )
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 9
    finish_swap(folder)
    assert contents(folder) == NEW


def test_a_users_folder_is_not_replaced_by_a_file(folder):
    (folder / "b.csv").unlink()
    (folder / "b.csv").mkdir()
    with pytest.raises(FairrotaError, match="in the way"):
        write_new(folder)
    assert (folder / "a.csv").read_text() == "old"


def test_a_file_cannot_hold_output(folder):
    with pytest.raises(BadInput, match=r"a\.csv is a file"):
        write_new(folder / "a.csv" / "out")


def test_files_are_not_written_in_a_private_folder(folder):
    """On Windows they would keep its permissions when they are moved out."""
    (usual := folder / "usual").mkdir()
    with atomic_output(folder) as scratch:
        assert {scratch.stat().st_mode, scratch.parent.stat().st_mode} == {usual.stat().st_mode}
