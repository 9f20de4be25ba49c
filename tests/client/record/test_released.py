"""Every plan and publication that a release wrote still opens whole, and can be worked on."""

import shutil

import pytest

from fairrota_client import load_plan
from fairrota_client.publishing import load_publication, save_publication
from tests.client.conftest import RELEASED
from tests.publishing.cases import rows

PLANS = ["format-1/fixed", "format-1/rotating", "format-2/plan"]
# The exit status of each publication's revision. The second was handed out with an open duty.
STATUSES = {"format-1/fixed": 0, "format-2/plan": 3}
PUBLISHED = pytest.mark.parametrize(("name", "status"), STATUSES.items())
TOTALS = ("driver", "name", "employee_id", "hours", "total_hours", "total_holidays_worked", "calendar")


def copied(fairrota, name):
    return shutil.copytree(RELEASED / name, fairrota.folder / "plan")


def cells(folder):
    return {(row["date"], row["driver"]): row["duty"] for row in rows(folder / "dates.csv")}


def uids(folder):
    return {
        path.name: [line for line in path.read_text().splitlines() if line.startswith("UID:")]
        for path in folder.glob("calendars/*.ics")
    }


def test_no_released_folder_is_left_out():
    assert sorted(RELEASED.rglob("plan.json")) == [RELEASED / name / "plan.json" for name in PLANS]
    published = [path.parent.parent for path in sorted(RELEASED.rglob("publication.json"))]
    assert published == [RELEASED / name for name in STATUSES]


@pytest.mark.parametrize("name", PLANS)
def test_a_plan_opens_whole(name):
    plan = load_plan(RELEASED / name)
    drivers = list(dict.fromkeys(row["driver"] for row in rows(RELEASED / name / "roster.csv")))
    assert [each.driver for each in plan.roster.drivers] == drivers
    assert {each.driver for task_list in plan.lists for each in task_list.drivers} == set(drivers)
    assert plan.summary.evaluation.crew.drivers == len(drivers)


@pytest.mark.parametrize("name", PLANS)
def test_a_plan_is_published_revised_and_planned_again(fairrota, name):
    plan = copied(fairrota, name)
    fairrota("publish", plan, "--from", "2027-03-01", "--to", "2027-03-14", "--out", "march")
    before = cells(fairrota.folder / "march")
    fairrota("publish", plan, "--revise", "march", "--out", "march")
    assert cells(fairrota.folder / "march") == before
    fairrota("plan", (RELEASED / name).parent / "duties.csv", "--replan", plan, "--work", 1, "--out", "again")
    old, new = load_plan(plan), load_plan(fairrota.folder / "again")
    assert new.problem.rotation == old.problem.rotation
    assert {each.driver for each in new.roster.drivers} == {each.driver for each in old.roster.drivers}


@PUBLISHED
def test_a_revision_that_is_told_nothing_changes_nothing(fairrota, name, status):
    old, new = RELEASED / name / "published", copied(fairrota, name) / "published"
    # The first time it is the released folder that is read, and the second time its schedule.
    for _ in range(2):
        fairrota("publish", "plan", "--revise", new, status=status)
        assert rows(new / "dates.csv") == rows(old / "dates.csv")
        for was, now in zip(rows(old / "hours.csv"), rows(new / "hours.csv"), strict=True):
            columns = [column for column in (*TOTALS, "total_credited_hours") if column in was]
            assert [now[column] for column in columns] == [was[column] for column in columns]
        assert uids(new) == uids(old)
        assert not rows(new / "changes.csv")


@PUBLISHED
def test_a_day_off_typed_into_dates_csv_stays_and_its_duty_goes_to_a_reserve_if_there_is_one(
    fairrota, name, status
):
    folder = copied(fairrota, name) / "published"
    before = cells(folder)
    spare_dates = {date for (date, _), cell in before.items() if cell == "reserve"}
    at_work = [key for key, cell in before.items() if cell not in ("off", "reserve", "absent")]
    date, driver = next((key for key in at_work if key[0] in spare_dates), at_work[0])
    lines = (folder / "dates.csv").read_text().splitlines(keepends=True)
    number = 1 + list(before).index((date, driver))
    lines[number] = lines[number].replace(f",{before[date, driver]},", ",off,")
    (folder / "dates.csv").write_text("".join(lines))
    fairrota("publish", "plan", "--revise", folder, status=status)
    now = cells(folder)
    assert now[date, driver] == "off"
    is_worked = before[date, driver] in [cell for (day, _), cell in now.items() if day == date]
    left_open = [(row["date"], row["duty"]) for row in rows(folder / "open_duties.csv")]
    assert is_worked == bool(spare_dates)
    assert is_worked != ((date, before[date, driver]) in left_open)


@pytest.mark.parametrize(
    ("name", "first"), [("format-1/fixed", "2027-01-14"), ("format-2/plan", "2027-02-01")]
)
def test_the_next_period_carries_the_totals_on(fairrota, name, first):
    old, new = copied(fairrota, name) / "published", fairrota.folder / "next"
    fairrota("publish", "plan", "--after", old, "--from", first, "--to", "2027-02-14", "--out", new)
    for was, now in zip(rows(old / "hours.csv"), rows(new / "hours.csv"), strict=True):
        assert now["name"] == was["name"]
        assert float(now["total_hours"]) == pytest.approx(
            float(was["total_hours"]) + float(now["hours"]), abs=0.02
        )
        assert now["total_credited_hours"] == was.get("total_credited_hours", "0.0")


@PUBLISHED
def test_a_released_program_can_revise_the_folder_before_and_after_the_command(
    fairrota, client, name, status
):
    plan = copied(fairrota, name)
    folder = plan / "published"
    before = cells(folder)
    for _ in range(2):
        saved = load_publication(folder, load_plan(plan))
        revised = client.publish(saved.revision())
        assert not [change for driver in revised.drivers for change in driver.changes]
        save_publication(revised, folder, people=saved.people, earlier=folder)
        fairrota("publish", plan, "--revise", folder, status=status)
        assert cells(folder) == before
