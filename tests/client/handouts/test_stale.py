"""Making only the stale handouts again gives the same bytes as making them all."""

import random
from copy import copy
from dataclasses import replace

import grpc
import pytest

from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota_client.handouts import Stale, stale_between
from fairrota_client.handouts.listings import volumes
from fairrota_client.publishing import Person
from tests.client.handouts.folders import Folder, edition_of
from tests.publishing.cases import duty
from tests.publishing.schedules import (
    assign,
    away,
    dates_of,
    depot_of_four,
    holds,
    on,
    steady_crew,
    swap,
    work,
)

# Madrid's clocks change on day 83.
FIRST, DAYS = 45, 66
# Names that look like the start of a row, a cell, a week or an event.
NAMES = [f'x\n{on(70)},"y', "Ñ", "<tr>", "\r\nBEGIN:VEVENT\r\n"]


def random_edit(rng, schedule, serial):
    day, cells = rng.randrange(FIRST, FIRST + DAYS), work(schedule)
    name, other = rng.sample([each for each, own in cells.items() if own[day - FIRST]], 2)
    own, running = cells[name][day - FIRST], f"d{rng.randrange(5)}"
    kind = rng.choice(["", "leave", "sickness", "vacación"])
    edits = [
        away(name, day, day + rng.randrange(9), kind=kind),
        away(name, day, kind=kind, start_minute=rng.randrange(720), end_minute=rng.randrange(721, 1440)),
        Edit(mark_told=dates_of(rng.choice(["", name]), FIRST, day)),
        Edit(cancel_duty={"date": on(day), "duty": running}),
        Edit(
            add_duty={
                "date": on(day),
                "duty": duty(f"é{serial}", (1,), 5, 21, depot=rng.choice(["D0", "Far"])),
            }
        ),
        Edit(
            retime_duty={"date": on(day), "duty": running, "times": {"paid_minutes": rng.randrange(200, 300)}}
        ),
        assign(name, day, rng.choice(["off", "reserve", running])),
        swap(name, other, day),
    ]
    if own.startswith("d"):
        edits.append(Edit(record_worked={"date": on(day), "driver": name, "times": {"paid_minutes": 333}}))
    if schedule.absences:
        gone = rng.choice(schedule.absences)
        edits.append(Edit(withdraw_absence={"driver": gone.driver, "first_date": gone.first_date}))
    return rng.choice(edits)


@pytest.mark.parametrize("seed", range(4))
def test_over_random_changes(service, monkeypatch, seed):
    rng = random.Random(seed)
    if seed % 2:
        monkeypatch.setattr(volumes, "FEWEST_DAYS", 25)
        monkeypatch.setattr(volumes, "SPREADSHEET_ROWS", 0)
    schedule = service.first(
        *steady_crew(seed, spare=1, depots=2),
        first_date=on(FIRST),
        last_date=on(FIRST + DAYS - 1),
        time_zone="Europe/Madrid",
        gtfs_times=seed % 3 == 0,
        holidays={"holidays": [{"date": on(60)}]},
    )
    schedule = service.repair(schedule, holds("2", ("2", None, 65)), holds("new", ("2", 72, None)))
    people = {str(at): Person(name) for at, name in enumerate(NAMES)} if seed < 3 else {}
    history = [edition_of(service, schedule, people=people)]
    folder, stale, spliced = Folder().export(history[0]), Stale(), 0
    for serial in range(40):
        before = history[-1]
        edit = random_edit(rng, before.schedule, serial)
        if len(history) > 1 and rng.random() < 0.1:
            after = history[-2]
        else:
            try:
                answer = service.edit(before.schedule, edit, repair=rng.random() < 0.6)
            except grpc.RpcError as error:
                if error.code() == grpc.StatusCode.INTERNAL:
                    raise
                continue
            after = edition_of(service, answer.schedule, people=people, changes=answer.effect.changes)
        history.append(after)
        stale |= stale_between(before, after)
        if rng.random() < 0.2:
            continue
        if rng.random() < 0.2:
            lost = rng.choice(sorted(folder.files))
            folder.files = {path: content for path, content in folder.files.items() if path != lost}
        whole = copy(folder).export(after)
        folder.export(after, stale)
        assert folder.files == {path: whole.files[path] for path in folder.files}, edit
        assert folder.calendars == whole.calendars
        assert len(whole.files) - len(folder.files) <= 1
        spliced += len(folder.made) < len(whole.made)
        folder, stale = whole, Stale()
    assert spliced > 15


@pytest.fixture(scope="module")
def year(service):
    return service.first(*depot_of_four(), days=364, time_zone="Europe/Madrid")


def test_a_sick_call_reads_four_weeks_and_touches_two_drivers(service, year):
    before, after = (edition_of(service, each) for each in (year, service.repair(year, away("1", 200))))
    folder = Folder().export(before).export(after, stale_between(before, after))
    assert {path for path in folder.made if "/" in path} == {
        "drivers/1.html", "drivers/4.html", "calendars/1.ics", "calendars/4.ics", f"wall/all-{on(196)}.html"
    }  # fmt: skip
    assert folder.dates_read == set(map(on, range(196, 225)))


def test_a_page_that_reads_the_same_keeps_its_bytes(service, year):
    folder = Folder().export(edition_of(service, year))
    assert copy(folder).export(edition_of(service, year)).files == folder.files


def test_other_people_names_or_dates_make_everything_stale(service, year):
    before = edition_of(service, year)
    assert stale_between(before, before) == Stale()
    for fields in (
        {"schedule": service.repair(year, holds("2", ("2", None, 360)))},
        {"people": {"1": Person("Ana")}},
        {"last_date": on(9)},
    ):
        assert stale_between(before, replace(before, **fields)) is None


def test_no_row_is_lost_when_a_table_is_split(service, year, monkeypatch):
    edition = edition_of(service, year)
    whole = Folder().export(edition)
    monkeypatch.setattr(volumes, "FEWEST_DAYS", 10)
    monkeypatch.setattr(volumes, "SPREADSHEET_ROWS", 600)
    split = Folder().export(edition)
    for stem, suffix in (("dates", "csv"), ("employee_run_dates", "txt")):
        paths = [f"earlier/{stem}-{on(0)}.{suffix}", f"earlier/{stem}-{on(150)}.{suffix}", f"{stem}.{suffix}"]
        assert [row for path in paths for row in split.rows(path)] == whole.rows(paths[-1])
    assert len(split.rows("dates.csv")) == 600
