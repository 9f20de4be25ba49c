"""Absences as offices keep them, from files and one at a time."""

import pytest

from tests.client.depot.office import cells, feb, snapshot


def absent(office):
    return [key for key, cell in cells(office.folder).items() if cell == "absent"]


def test_rejected_and_cancelled_leave_is_none(office):
    office.publish("--absences", "leave-status.csv")
    assert absent(office) == [(feb(1), "1"), (feb(2), "1")]


def test_hours_away_cost_only_a_duty_that_they_overlap(office):
    office.publish("--absences", "leave-with-times.csv")
    assert not absent(office)
    office("absent", 2, feb(3), "--start", "9:00", "--end", "12:00")
    assert not absent(office)
    office.revise(
        "--absences", office.write("longer.csv", "driver,from,to\n1,2027-02-01 14:00,2027-02-02 06:00\n")
    )
    assert absent(office) == [(feb(2), "1")]
    office.revise("--absences", "leave-with-times.csv")
    assert not absent(office)


def test_a_night_duty_does_not_run_into_leave(office):
    office.publish("--absences", "leave-after-night.csv")
    assert office.on(2)[3] == "N"


def test_credit_is_what_colleagues_work(office):
    office.publish("--absences", "leave-over-holiday.csv", "--holidays", "closed.csv")
    assert office.hours("credited_hours")["1"] == 32


def test_a_number_that_is_a_line_and_an_id_is_read_by_its_column(office):
    said = office.publish("--drivers", "names.csv", "--absences", "leave-ids-collide.csv").stderr
    assert "'3' is both a line and another person's id" in said
    assert absent(office) == [(feb(1), "1"), (feb(2), "2")]


def test_an_id_and_a_name_that_disagree_are_refused_and_nothing_is_written(office):
    flags = "--drivers", "names.csv", "--absences", "leave-id-and-name-disagree.csv"
    assert "leave-id-and-name-disagree.csv, row 2" in office.publish(*flags, status=2).stderr
    assert not office.folder.exists()


def test_the_kind_is_for_payroll_and_the_driver_and_the_reason_for_nobody(published):
    published.write("course.csv", "driver,from,to,kind,reason\n1,2027-02-02,2027-02-02,training,secret\n")
    published("amend", "--absences", "course.csv")
    files = {str(path): content.lower() for path, content in snapshot(published.folder).items()}
    assert b"training" in files["payroll_absences.csv"]
    assert b"training" in files["drivers/1-Name-A.html"]
    assert not [path for path, content in files.items() if path.startswith("wall") and b"training" in content]
    assert not [path for path, content in files.items() if b"secret" in content]


def test_one_absence_is_added_or_withdrawn_without_the_others(office):
    office.publish("--drivers", "names.csv", "--absences", "leave-status.csv")
    assert "4 (Name D): L instead of reserve" in office("sick", "Name B", feb(8), "--to", feb(10)).stdout
    office("back", "17", feb(10))
    assert absent(office) == [(feb(1), "1"), (feb(2), "1"), (feb(8), "2"), (feb(9), "2")]
    assert "has no absence of driver 3" in office("back", "Name C", feb(10), status=2).stderr
    # A list of absences replaces the earlier list, and not the sick call.
    office.revise("--absences", office.write("none.csv", "driver,from,to\n"))
    assert absent(office) == [(feb(8), "2"), (feb(9), "2")]


def test_leave_that_is_cancelled_later_is_withdrawn_but_a_sickness_within_it_stays(published):
    published("amend", "--absences", published.write("a.csv", "driver,from,to\n1,2027-02-01,2027-02-03\n"))
    published("sick", 1, feb(2))
    published.write("b.csv", "driver,from,to,status\n1,2027-02-01,2027-02-03,cancelled\n")
    published("amend", "--absences", "b.csv")
    assert absent(published) == [(feb(2), "1")]
    assert published.hours("credited_hours")["Name A"] == 8


def test_ways_to_cover_are_ranked_and_one_is_taken(published):
    before = snapshot(published.folder)
    assert "1. driver 4 (Name D), from reserve" in published("cover", feb(2), "--sick", "Name A").stdout
    assert "none is open" in published("cover", feb(2), status=2).stderr
    assert "not among those" in published("cover", feb(2), "E", "--give", "Name C", status=3).stderr
    assert snapshot(published.folder) == before
    published("cover", feb(2), "--sick", "Name A", "--give", "Name D")
    assert published.on(2) == ["absent", "L", "N", "E"]
    assert "nobody works duty L" in published("sick", 2, feb(2), status=3).stdout
    assert "no way was found to cover duty L" in published("cover", feb(2), status=3).stderr
    assert "1 earlier case" in published("sick", 2, feb(9)).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("sick", "Nobody", feb(2)), "DRIVER: 'Nobody' is no driver"),
        (("sick", 1, "soon"), "DATE: 'soon' is not a date"),
        (("sick", 1, feb(3), "--to", feb(2)), "--to: 2027-02-02 is before"),
        (("absent", 1, feb(3), "--start", "15:00", "--end", "9:00"), "The absence"),
        (("cover", "2027-03-01"), "not in the publication"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(published, arguments, words):
    before = snapshot(published.folder)
    assert words in published(*arguments, status=2).stderr
    assert snapshot(published.folder) == before
