"""Joiners, leavers, moves and contracts. Hours and calendars follow the person."""

import pytest

from fairrota_client import BadInput, load_plan
from fairrota_client.publishing import load_publication
from tests.client.depot.office import all_events, events, feb, snapshot
from tests.publishing.cases import rows

HEADER = "driver,name,employee_id,from,to\n"


@pytest.mark.parametrize("command", ["revise", "amend"])
def test_a_leaver_and_a_joiner_leave_their_line_vacant_between_them(published, command):
    before = events(published.folder / "calendars/2-Name-B.ics")
    change = published.revise if command == "revise" else lambda *flags: published("amend", *flags)
    change("--drivers", "people.csv")
    assert published.on(4) == published.on(5) == ["E", "vacant", "N", "L"]
    assert published.on(8) == ["E", "L", "N", "reserve"]
    assert published.hours() == {"Name A": 80, "Name B": 24, "Name E": 40, "Name C": 80, "Name D": 16}
    leaver = events(published.folder / "calendars/2-Name-B.ics")
    assert leaver == {uid: (0, False) if uid < "20270204" else (1, True) for uid in before}
    joiner = events(published.folder / "calendars/2-Name-E.ics")
    assert len(joiner) == 5
    assert not joiner.keys() & before.keys()

    change("--drivers", "people.csv")
    assert len(published("history").stdout.splitlines()) == 2 + 2
    with pytest.raises(BadInput, match="joiners, leavers or events"):
        load_publication(published.folder, load_plan(published.folder.parent))


def test_a_file_need_only_have_those_who_change_and_a_hire_wipes_no_balance(published):
    published.write("hire.csv", f"{HEADER}2,Name E,90,2027-02-15,\n")
    published("extend", "--to", feb(21), "--drivers", "hire.csv")
    assert published.hours() == {"Name A": 120, "Name B": 80, "Name E": 40, "Name C": 120, "Name D": 0}
    published("publish", "--after", published.folder, "--from", feb(22), "--to", feb(28), "--out", "next")
    totals = {row["name"]: row["total_hours"] for row in rows(published.fairrota.folder / "next/hours.csv")}
    assert totals == {"Name A": "160.0", "Name E": "80.0", "Name C": "160.0", "Name D": "0.0"}


def test_two_people_trade_lines_and_keep_their_hours_and_calendars(published):
    uids = events(published.folder / "calendars/1-Name-A.ics").keys()
    published.write("move.csv", f"{HEADER}4,Name A,3,2027-02-08,\n1,Name D,88,2027-02-08,\n")
    published("amend", "--drivers", "move.csv")
    assert published.hours() == {"Name A": 40, "Name B": 80, "Name C": 80, "Name D": 40}
    assert events(published.folder / "calendars/4-Name-A.ics").keys() == uids
    assert not (published.folder / "calendars/1-Name-A.ics").exists()
    published("sick", "1", feb(9))
    assert published.hours("credited_hours")["Name D"] == 8


def test_new_awards_hold_from_the_next_period(published):
    published.write("awards.csv", "driver,name,employee_id\n4,Name A,3\n1,Name D,88\n")
    week = "--from", feb(15), "--to", feb(21)
    published("publish", "--after", published.folder, *week, "--drivers", "awards.csv")
    assert published.hours("total_hours") == {"Name A": 80, "Name B": 120, "Name C": 120, "Name D": 40}
    saved = load_publication(published.folder, load_plan(published.folder.parent))
    assert saved.people["1"].name == "Name D"
    assert [work.paid_minutes // 60 for work in saved.request.carried] == [0, 80, 80, 80]


def test_a_corrected_name_is_the_same_person(office):
    office.publish("--drivers", office.write("few.csv", "driver,name\n1,Nmae A\n"))
    before = all_events(office.folder)
    office.revise("--drivers", "names.csv")
    assert office.hours() == {"Name A": 80, "Name B": 80, "Name C": 80, "Name D": 0}
    assert all_events(office.folder) == before


def test_a_qualification_counts_from_its_date(published):
    header = "driver,name,from,days,hours,qualifications\n"
    published.write("course.csv", f"{header}4,Name D,2027-02-08,5,40:00,coach\n")
    published.write(
        "first.csv",
        f"{header}1,Name A,,5,40:00,\n2,Name B,,5,40:00,\n3,Name C,,5,40:00,\n4,Name D,,5,40:00,\n",
    )
    trips = "".join(f"{feb(day)},extra,T,09:00,16:00,7:00,coach\n" for day in (3, 10))
    published.write("trips.csv", f"date,event,duty,start,end,hours,needs\n{trips}")
    published("amend", "--drivers", "first.csv")
    published("amend", "--drivers", "course.csv", "--events", "trips.csv", status=3)
    assert published.rows("open_duties.csv", "date", "duty") == [(feb(3), "T")]
    assert published.on(10)[3] == "T"


def test_a_hire_is_undone_and_made_again(published):
    before = (published.folder / "dates.csv").read_text()
    published("amend", "--drivers", "people.csv")
    hired = (published.folder / "dates.csv").read_text(), events(published.folder / "calendars/2-Name-E.ics")
    published("undo")
    assert (published.folder / "dates.csv").read_text() == before
    published("amend", "--drivers", "people.csv")
    assert (published.folder / "dates.csv").read_text() == hired[0]
    assert events(published.folder / "calendars/2-Name-E.ics") == dict.fromkeys(hired[1], (2, False))


def test_the_users_own_files_stay_beside_fairrotas(office):
    mine = office.folder / "drivers" / "names.csv"
    mine.parent.mkdir(parents=True)
    mine.write_bytes((office.fairrota.folder / "names.csv").read_bytes())
    (office.folder / "calendars").mkdir()
    (office.folder / "calendars" / "canteen.ics").write_text("mine")
    before = snapshot(office.folder)
    office.publish("--drivers", mine)
    office.revise("--drivers", "people.csv")
    assert snapshot(office.folder).items() > before.items()

    (office.folder / "hours.csv").write_text("my sums")
    assert "Yours is hours.edited-1.csv" in office("sick", 1, feb(1)).stderr
    assert (office.folder / "hours.edited-1.csv").read_text() == "my sums"
    assert office.hours("credited_hours")["Name A"] == 8
