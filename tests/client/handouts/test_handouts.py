"""Calendars that are published again, and the pages for drivers and for the wall."""

import re
import shutil
from datetime import date

import pytest
import vobject

from fairrota.v1.publishing_pb2 import Absence
from fairrota_client.publishing import Person, save_publication
from tests.client.conftest import RELEASED
from tests.client.handouts.folders import Page, state, uids
from tests.publishing.cases import WEEKDAYS, driver, duty, request, rows

WEEK = "a a a a a off off"


def events(folder):
    """By driver and date."""
    return {
        total["driver"]: {
            event.uid.value[4:8]: event
            for event in vobject.readOne((folder / "calendars" / total["calendar"]).read_text()).vevent_list
        }
        for total in rows(folder / "hours.csv")
    }


@pytest.fixture
def publish(client, tmp_path):
    def publish(*weeks, start=6, people=None, **more):
        crew = [driver(str(number), "fixed", week) for number, week in enumerate(weeks, start=1)]
        asked = request([duty("a", WEEKDAYS, start=start, depot="North")], crew, **more)
        save_publication(client.publish(asked), tmp_path, people=people, earlier=tmp_path)
        return events(tmp_path)

    return publish


def test_a_duty_is_cancelled_stays_so_and_can_come_back(publish):
    apart = "a a off a a off off", "off off a off off off off"
    first = publish(WEEK, "off " * 7)["1"]
    for _ in range(2):
        now = publish(*apart)["1"]
        assert state(now["0106"]) == ("Cancelled: Duty a", 1, "CANCELLED")
        assert state(now["0105"]) == ("Duty a", 0, None)
    last = publish(WEEK, "off " * 7)["1"]
    assert state(last["0106"]) == ("Duty a", 2, None)
    assert uids(first) == uids(now) == uids(last)


def test_a_holiday_off_or_an_absence_cancels_the_duty_and_new_times_raise_the_sequence(publish):
    publish(WEEK)
    sick = [Absence(driver="1", first_date="2027-01-07", last_date="2027-01-07")]
    now = publish(WEEK, start=7, holidays=[2], absences=sick)["1"]
    assert state(now["0106"]) == state(now["0107"]) == ("Cancelled: Duty a", 1, "CANCELLED")
    assert state(now["0105"]) == ("Duty a", 1, None)


def test_publishing_the_same_again_changes_no_byte(publish, tmp_path):
    files = []
    for _ in range(2):
        publish(WEEK, "off " * 7, holidays=[2])
        files.append({path: path.read_bytes() for path in tmp_path.rglob("*.ics")})
    assert files[0] == files[1]


def test_names_change_no_uid_and_a_calendar_follows_its_person(publish, tmp_path):
    weeks = WEEK, "reserve " * 5 + "off off"
    ana, ben = Person("Ana", "7"), Person("Ben")
    bare = publish(*weeks)
    shutil.rmtree(tmp_path)
    named = publish(*weeks, people={"1": ana, "2": ben})
    assert [uids(named[each]) for each in "12"] == [uids(bare[each]) for each in "12"]
    moved = publish(*weeks, people={"1": ben, "2": ana})
    assert uids(moved["2"]) == uids(named["1"])
    assert state(moved["2"]["0104"]) == ("Reserve", 1, None)


def test_a_driver_who_has_left_gets_a_calendar_of_cancellations(publish, tmp_path):
    publish(WEEK, "reserve " * 5 + "off off")
    publish(WEEK)
    left = vobject.readOne((tmp_path / "calendars" / "2.ics").read_text()).vevent_list
    assert list(map(state, left)) == [("Cancelled: Reserve", 1, "CANCELLED")] * 5


def test_warnings(publish, tmp_path, caplog):
    publish(WEEK, time_zone="Europe/Oslo")
    assert not caplog.text
    shutil.rmtree(tmp_path / "calendars")
    publish(WEEK)
    assert "read such times as UTC" in caplog.text
    assert "events cannot be updated" in caplog.text


def test_revising_the_first_releases_publication_keeps_its_uids(fairrota):
    plan = shutil.copytree(RELEASED / "format-1/fixed", fairrota.folder / "plan")
    before = events(plan / "published")
    fairrota("publish", plan, "--revise", plan / "published", "--out", "again")
    for name, dated in events(fairrota.folder / "again").items():
        assert uids(dated) == uids(before[name])
        assert {event.sequence.value for event in dated.values()} == {"0"}


def page(path):
    return Page(path.read_text(encoding="utf-8"))


def test_the_wall_and_the_pages_show_absences_reserves_and_open_duties(publish, tmp_path):
    away = [Absence(driver="1", first_date="2027-01-06", last_date="2027-01-07")]
    weeks = WEEK, "off off off reserve reserve off off"
    publish(*weeks, start=17, first=date(2027, 1, 5), days=4, absences=away, people={"1": Person("Ana")})
    assert page(tmp_path / "wall" / "North-2027-01-05.html").rows[1:] == [
        ["Driver", "Tue 5 Jan", "Wed 6 Jan", "Thu 7 Jan", "Fri 8 Jan"],
        ["Open duties", "", "a 17:00", "", ""],
        ["1 Ana", "a 17:00", "absent", "absent", "a 17:00"],
        ["2", "off", "off", "a 17:00", "reserve"],
    ]
    assert page(tmp_path / "drivers" / "2.html").rows[1:] == [
        ["", "5 Jan Off", "6 Jan Off Open: a", "7 Jan a 17:00–01:00+1", "8 Jan Reserve", "", "", "8:00"]
    ]
    assert page(tmp_path / "drivers" / "1-Ana.html").rows[1][2] == "6 Jan Absent"


def test_every_date_is_on_one_sheet_and_the_index_leads_to_every_file(publish, tmp_path):
    publish(WEEK, first=date(2027, 1, 6), days=70)
    dates = [
        cell
        for path in tmp_path.glob("wall/*")
        for row in page(path).rows
        if row[0] == "Driver"
        for cell in row[1:]
    ]
    assert len(set(dates)) == len(dates) == 70
    links = re.findall(r'<a href="([^"]+)"', (tmp_path / "index.html").read_text(encoding="utf-8"))
    assert {tmp_path / link for link in links} == set(tmp_path.glob("*/*"))


def test_names_stay_text(client, tmp_path):
    name = "<script>x</script>"
    crew = [driver(name, "fixed", f"{name} " * 5 + "off off"), driver("2", "fixed", "off " * 7)]
    away = [Absence(driver=name, first_date="2027-01-05", last_date="2027-01-05")]
    asked = request([duty(name, WEEKDAYS, depot=name)], crew, holidays=[2], absences=away)
    people, holidays = {name: Person(name + "!")}, {date(2027, 1, 6): name}
    save_publication(client.publish(asked), tmp_path, people=people, holiday_names=holidays)
    pages = list(tmp_path.rglob("*.html"))
    assert len(pages) == 4
    assert not any("script" in page(path).tags for path in pages)
