"""Writers at the same moment, readers beside them, kills and full disks."""

import shutil
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from fairrota_client.publishing import load_schedule
from fairrota_client.workflows.amend import DriverDates, sick_call
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.publish import publish
from fairrota_client.workflows.swap import SwapOptions, swap
from fairrota_client.workflows.telling import TellingOptions, to_tell
from tests.client.depot.office import FORTNIGHT, feb, snapshot

# Runs a command once for each mishap in turn, in a child and on a copy of the plan, until one ends well.
# A mishap is a full disk, or a kill at every so many steps.
# The program has loaded the command, but opened no channel, when it forks.
MISHAPS = """
import itertools, os, resource, shutil, signal, sqlite3, sys
from fairrota_client.cli import app

mishap, command, *arguments = sys.argv[1:]
connect = sqlite3.connect

def kill_at(step):
    steps = itertools.count()

    def take_step():
        if next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    def on_event(event, details):
        is_writing = event == "open" and details[2] & os.O_WRONLY
        if is_writing or event in ("os.rename", "os.remove", "os.rmdir"):
            if "__pycache__" not in str(details[0]):
                take_step()

    def traced(*details, **options):
        database = connect(*details, **options)
        watched = "BEGIN I", "INSERT INTO changes", "COMMIT"
        database.set_trace_callback(lambda sql: sql.startswith(watched) and take_step())
        return database

    sqlite3.connect = traced
    sys.addaudithook(on_event)

for step in itertools.count():
    shutil.copytree("P", f"try-{step}")
    if not os.fork():
        if mishap == "full":
            resource.setrlimit(resource.RLIMIT_FSIZE, (round(500 * 1.7**step),) * 2)
        else:
            kill_at(step * int(mishap))
        try:
            app([command, f"try-{step}", *arguments])
        except SystemExit as end:
            os._exit(end.code)
    if not os.wait()[1]:
        break
"""


def after_mishaps(office, mishap, *command):
    """The copies of the plan on which the command was tried, and all that it printed."""
    folder = office.fairrota.folder
    program = [sys.executable, "-c", MISHAPS, *map(str, (mishap, *command))]
    run = subprocess.run(
        program, cwd=folder, env=office.fairrota.env, capture_output=True, text=True, timeout=600
    )
    assert run.returncode == 0, run.stderr
    assert "Traceback" not in run.stderr
    return sorted(folder.glob("try-*"), key=lambda path: int(path.name[4:])), run.stderr


def state(folder):
    """A publication's schedule, the names of its files, and its tables."""
    names = {path.relative_to(folder) for path in folder.rglob("*")}
    tables = {path.name: path.read_bytes() for path in folder.glob("*.csv")}
    return load_schedule(folder), names, tables


def test_a_kill_at_any_step_leaves_the_old_record_or_the_new_and_the_next_command_clears_up(published):
    old = state(published.folder)
    tries, _ = after_mishaps(published, 2, "sick", 1, feb(2))
    new = state(tries[-1] / "published")
    is_new = []
    for plan in tries:
        published.fairrota("tell", plan)
        published.fairrota("amend", plan)
        now = state(plan / "published")
        assert now[1] == old[1] == new[1]
        assert now in (old, new)
        is_new.append(now == new)
    assert is_new == sorted(is_new)
    assert min(is_new.count(False), is_new.count(True)) > 3


def test_a_first_publication_that_is_killed_can_be_run_again(office):
    tries, _ = after_mishaps(office, 7, "publish", *FORTNIGHT)
    whole = state(tries[-1] / "published")
    assert len(tries) > 4
    for plan in tries[:-1]:
        office.fairrota("publish", plan, *FORTNIGHT)
        assert state(plan / "published") == whole


@pytest.mark.parametrize("is_first", [True, False])
def test_a_full_disk_changes_nothing_and_leaves_no_litter(office, is_first):
    if not is_first:
        office.publish()
    before = snapshot(office.folder.parent)
    tries, said = after_mishaps(
        office, "full", *(("publish", *FORTNIGHT) if is_first else ("sick", 1, feb(2)))
    )
    assert said.count("nothing was changed, as writing failed") == len(tries) - 1 > 3
    for plan in tries[:-1]:
        if not is_first:
            # SQLite may need room again to roll back, and then does so when it is next opened.
            assert load_schedule(plan / "published") == load_schedule(office.folder)
        assert snapshot(plan) == before


def test_changes_at_the_same_moment_all_count_and_readers_disturb_none(published, client):
    plan, folder, start = published.folder.parent, published.folder, threading.Barrier(6)
    leave = published.write("leave.csv", "driver,from,to\n1,2027-02-01,2027-02-01\n")
    jobs = [
        lambda: publish(client, PublishOptions(plan_folder=plan, revise=folder, absences=[leave])),
        lambda: swap(
            client, SwapOptions(plan_folder=plan, driver="2", other_driver="4", dates=[feb(12)], make=True)
        ),
        lambda: sick_call(client, DriverDates(publication=folder, driver="1", first_date=feb(8))),
        lambda: sick_call(client, DriverDates(publication=folder, driver="2", first_date=feb(4))),
        *[lambda: [to_tell(client, TellingOptions(publication=folder)) for _ in range(10)]] * 2,
    ]
    with ThreadPoolExecutor(len(jobs)) as threads:
        list(threads.map(lambda job: (start.wait(), job()), jobs))
    assert [published.on(day)[3] for day in (1, 4, 8, 12)] == ["E", "L", "E", "L"]
    assert len(published.rows("to_tell.csv")) == 8
    assert len(published("history").stdout.splitlines()) == 2 + 5


def test_a_reader_does_not_wait_for_a_writer(published):
    with closing(sqlite3.connect(published.folder / "record.sqlite")) as writer:
        writer.execute("BEGIN IMMEDIATE")
        writer.execute("DELETE FROM changes")
        assert "may swap" in published("swap", 2, 4, feb(12)).stdout
        assert "Published" in published("history").stdout


@pytest.mark.parametrize(
    ("statement", "words"),
    [("PRAGMA user_version = 99", "later fairrota"), ("PRAGMA application_id = 1", "did not write this")],
)
def test_a_database_that_is_not_this_releases_is_left_alone(published, statement, words):
    with closing(sqlite3.connect(published.folder / "record.sqlite")) as database:
        database.execute(statement)
    before = snapshot(published.folder)
    assert words in published.publish(status=2).stderr
    assert snapshot(published.folder) == before


def test_a_plan_and_its_record_can_be_moved_together(published):
    moved = shutil.move(published.folder.parent, published.fairrota.folder / "a #1 100%?")
    published.fairrota("extend", moved, "--to", feb(21))
    assert load_schedule(moved / "published").last_date == feb(21)
