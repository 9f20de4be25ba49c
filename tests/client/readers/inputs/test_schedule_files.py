"""The files that change a schedule: people with their dates, absences and events."""

import re
from dataclasses import replace

import pytest
from google.protobuf.text_format import MessageToString

from fairrota_client import BadInput
from fairrota_client.inputs.events import read_events
from fairrota_client.inputs.people.absences import read_person_absences
from fairrota_client.inputs.people.drivers import find_holder, read_holders

LINES = ["1", "2", "3", "4"]
NAMES = "driver,name,employee_id | 1,Name A,3 | 2,Name B,17 | 3,Name C,52 | 4,Name D,88"
PEOPLE = (
    "driver,name,employee_id,from,to | 1,Name A,3,, | 2,Name B,17,,2027-02-03 | 2,Name E,90,2027-02-08, | "
    "3,Name C,52,, | 4,Name D,88,,"
)
EVENTS = "date,event,driver,duty,start,end,hours | "


@pytest.fixture
def file(saved):
    return lambda text, name="table.csv": saved(text.replace(" | ", "\n"), name)


@pytest.fixture
def staff(file):
    """The holders of a drivers file, in which each person's id is the last letter of their name."""

    def staff(text=PEOPLE):
        return [
            replace(each, id=each.person.name[-1]) for each in read_holders(file(text, "people.csv"), LINES)
        ]

    return staff


def absences(path, holders, columns=None):
    return [row.absence for row in read_person_absences(path, holders, columns) if row.stands]


def tenures(holders):
    return [(each.person.name, each.line, each.first_date, each.last_date) for each in holders]


def test_a_leaver_and_a_joiner_hold_one_line_in_turn(staff):
    assert tenures(staff())[:3] == [
        ("Name A", "1", "", ""),
        ("Name B", "2", "", "2027-02-03"),
        ("Name E", "2", "2027-02-08", ""),
    ]
    assert [find_holder(staff(), text, "2027-02-09") for text in ("2", "17", "name c", "3")] == list("EBCC")
    with pytest.raises(ValueError, match="nobody holds line 2 then"):
        find_holder(staff(), "2", "2027-02-05")


def test_one_person_may_move_to_another_line_and_contract(staff):
    holders = staff(
        "Fahrer;Name;Personalnummer;Von;Bis;Tage;Stunden;Qualifikation | "
        "1;Name B;17;;07.02.2027;5;39:00; | 2;Name B;17;08.02.2027;;4;30:00;coach artic"
    )
    assert tenures(holders) == [("Name B", "1", "", "2027-02-07"), ("Name B", "2", "2027-02-08", "")]
    contracts = [each.contract for each in holders]
    assert [(each.first_date, each.days, each.weekly_minutes, each.qualifications) for each in contracts] == [
        ("", 5, 2340, []),
        ("2027-02-08", 4, 1800, ["coach", "artic"]),
    ]


def test_hours_without_days_are_no_contract(staff):
    assert staff("driver,name,hours | 1,Name A,160.5")[0].contract is None


def test_namesakes_at_work_at_once_are_two_people(file):
    holders = [
        replace(each, id=each.line) for each in read_holders(file("driver,name | 1,Name A | 2,Name A"), LINES)
    ]
    with pytest.raises(BadInput, match=r"could be driver 1 \(Name A\) or driver 2"):
        absences(file("name,from | Name A,2027-02-01"), holders)


def test_a_lines_absence_is_each_holders_on_their_own_dates(file, staff):
    def parts(who):
        found = absences(file(f"driver,from,to | {who},2027-02-01 14:00,2027-02-09 10:00"), staff())
        return [
            (each.driver, each.first_date, each.start_minute, each.last_date, each.end_minute)
            for each in found
        ]

    assert parts("2") == [
        ("B", "2027-02-01", 840, "2027-02-03", 0),
        ("E", "2027-02-08", 0, "2027-02-09", 600),
    ]
    assert parts("17") == [("B", "2027-02-01", 840, "2027-02-09", 600)]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2027-02-08", "2027-02-03", "row 4, column driver: '2' is also in row 3"),
        ("E,90", "E,52", "row 5, column employee_id: '52' is also in row 4"),
        ("E,90", "E,17", "row 4, column employee_id: '17' is 'Name B' in row 3"),
        ("2027-02-08,", "2027-02-08,2027-02-07", "row 4, column to: 2027-02-07 is before"),
        (",to", ",Do", "--column drivers.to=Do"),
    ],
)
def test_people_who_cannot_be_are_refused(file, old, new, words):
    with pytest.raises(BadInput, match=words):
        read_holders(file(PEOPLE.replace(old, new)), LINES)


def test_only_approved_leave_counts(file, staff, caplog):
    statuses = "Approved", "rejected", "storniert", "pending", ""
    path = file(" | ".join(["driver,from,status", *(f"1,2027-02-01,{status}" for status in statuses)]))
    rows = read_person_absences(path, staff())
    assert [(row.place[-1], row.status, row.stands) for row in rows] == [
        ("2", "approved", True),
        ("3", "rejected", False),
        ("4", "cancelled", False),
        ("6", "approved", True),
    ]
    assert "rows 3, 4, 5 were skipped, each as no absence" in caplog.text


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("from,to | 2027-02-01 14:00,2027-02-02 04:00", ("02-01", 840, "02-02", 240)),
        ("from,to | 2/1/2027 2:00 PM,2/13/2027 4:00 AM", ("02-01", 840, "02-13", 240)),
        (
            "Start date,Start time,End date,End time | 1.2.2027,14:00,2.2.2027,4:00",
            ("02-01", 840, "02-02", 240),
        ),
        ("from,to | 46419.5833333333,46420.1666666667", ("02-01", 840, "02-02", 240)),
        ("Date,From,To | 2027-02-01,14:00,16:30", ("02-01", 840, "02-01", 990)),
        ("Datum,Beginn,Ende | 2027-02-01,22:00,04:00", ("02-01", 1320, "02-02", 240)),
        ("from,to | 2027-02-01 00:00:00,2027-02-02 00:00:00", ("02-01", None, "02-02", None)),
        ("from,to | 2027-02-01T00:00:00Z,2027-02-02T23:59:59", ("02-01", None, "02-02", None)),
        ("from,to | 2027-02-01 14:00,2027-02-02 00:00", ("02-01", 840, "02-01", None)),
        ("from,to | 2027-02-01 14:00,", ("02-01", 840, "02-01", None)),
    ],
)
def test_an_absence_may_have_hours(file, staff, text, meant):
    (away,) = absences(file("driver," + text.replace(" | ", " | 1,")), staff())
    start, end = (
        getattr(away, name) if away.HasField(name) else None for name in ("start_minute", "end_minute")
    )
    assert (away.first_date[5:], start, away.last_date[5:], end) == meant


def test_a_kind_is_kept_and_a_reason_only_says_whether_it_was_foreseen(file, staff):
    rows = (
        "1,2027-02-01,Urlaub,wedding | 1,2027-02-02,Sick, | 1,2027-02-03,,sick | 1,2027-02-04,Jury service,"
    )
    found = absences(file(f"driver,from,kind,reason | {rows}"), staff())
    assert [(each.kind, each.unforeseen) for each in found] == [
        ("leave", False),
        ("sickness", True),
        ("", True),
        ("Jury service", False),
    ]


@pytest.mark.parametrize(
    ("text", "meant", "taken_for"),
    [
        ("driver,from | 3,2027-02-01 | 17,2027-02-02", "AB", "the id"),
        ("driver,from | 3,2027-02-01 | 4,2027-02-02", "CD", "the line"),
        ("driver,from | 3,2027-02-01", "C", "the line"),
        ("driver,name,from | 3,Name A,2027-02-01", "A", "the id"),
        ("driver,from | 2,2027-02-01 | 2,2027-02-09 | name b,2027-02-20", "BEB", ""),
        ("employee_id,from | 3,2027-02-01", "A", ""),
    ],
)
def test_whom_a_row_means(file, staff, caplog, text, meant, taken_for):
    assert "".join(each.driver for each in absences(file(text), staff())) == meant
    assert re.findall("both a line and .* taken for (the \\w+)", caplog.text) == (
        [taken_for] if taken_for else []
    )


def test_the_option_that_the_notice_offers_takes_the_value_for_an_id(file, staff, caplog):
    path = file("driver,from | 3,2027-02-01")
    absences(path, staff(NAMES))
    choices = dict(re.findall(r"--column (\S+)=(\S+)", caplog.text))
    assert absences(path, staff(NAMES), choices)[0].driver == "A"


@pytest.mark.parametrize(
    ("text", "words", "old", "new"),
    [
        (
            "employee_id,name,from | 17,Name A,2027-02-01",
            "row 2, column name: 'Name A' is not the person",
            "17",
            "3",
        ),
        ("driver,from | 2,2027-02-05", "nobody holds line 2 then", "2,2", "Name B,2"),
        ("name,from | Name Q,2027-02-05", "is no name that the roster", "Q", "A"),
        ("driver,from | ,2027-02-05", "say who is meant", "| ,", "| 1,"),
        ("driver,from,status | 1,2027-02-01,maybe", "write approved, pending", "maybe", "approved"),
        ("driver,from,to | 1,2027-02-01 14:00,2027-02-01 09:00", "ends on 2027-02-01 at 9:00", "09", "19"),
        ("driver,from | 1,2027-02-01T14:00Z", "write the local time", "Z", ""),
        ("driver,from | 1,2027-02-01 25:00", "write the next date", "01 25", "02 01"),
    ],
)
def test_an_unclear_absence_is_refused_until_it_is_corrected(file, staff, text, words, old, new):
    with pytest.raises(BadInput, match=words):
        absences(file(text), staff())
    assert absences(file(text.replace(old, new)), staff())


@pytest.mark.parametrize(
    ("row", "edits"),
    [
        ("cancel,,L,,,", ['cancel_duty { D duty: "L" }']),
        ("assign,4,E,,,", ['assign { D driver: "D" duty: "E" lock: true }']),
        ("Assigned,Name D,OFF,,,", ['assign { D driver: "D" duty: "off" lock: true }']),
        (
            "worked,2,,,24:00,9:00",
            ['record_worked { D driver: "B" times { end_minute: 1440 paid_minutes: 540 } }'],
        ),
        (
            "retime,,L,16:00,0:30,",
            ['retime_duty { D duty: "L" times { start_minute: 960 end_minute: 1470 } }'],
        ),
        ("lock,1,,,,", ['lock { driver: "A" first_date: "2027-02-03" last_date: "2027-02-03" }']),
        ("extra,,M1,,,7:00", ['add_duty { D duty { id: "M1" paid_minutes: 420 } }']),
        (
            "extra,4,M1,09:00,16:00,",
            [
                'add_duty { D duty { id: "M1" paid_minutes: 420 start_minute: 540 end_minute: 960 } }',
                'assign { D driver: "D" duty: "M1" lock: true }',
            ],
        ),
    ],
)
def test_events_become_edits(file, staff, row, edits):
    events = read_events(file(f"{EVENTS}2027-02-03,{row}"), staff())
    shown = [MessageToString(event.edit, as_one_line=True) for event in events]
    assert shown == [edit.replace("{ D ", '{ date: "2027-02-03" ') for edit in edits]
    assert all(event.place.endswith("table.csv, row 2") for event in events)


def test_events_in_german_need_no_column_for_a_driver(file, staff):
    german = read_events(file("Datum;Ereignis;Dienst | 03.02.2027;Ausfall;L"), staff())
    assert german == read_events(file(f"{EVENTS}2027-02-03,cancel,,L,,,"), staff()) != []


@pytest.mark.parametrize(
    ("row", "words", "old", "new"),
    [
        ("cancle,,L,,,", "did you mean 'cancel'", "cancle", "cancel"),
        ("cancel,,,,,", "column duty: is empty", "cancel,,", "cancel,,L"),
        ("cancel,2,L,,,", "column driver: means nothing to the event cancel", "l,2", "l,"),
        ("assign,4,E,6:00,,", "column start: means nothing", "6:00", ""),
        ("assign,,E,,,", "say who is meant", ",,E", ",4,E"),
        ("worked,2,,,,", "write the time that was otherwise", "2,,,", "2,,,24:00"),
        ("worked,2,,,,9.30", "could be 9:30", ".", ":"),
        ("worked,2,,,,90", "more than 24 hours", "90", "9"),
        (
            "extra,,M1,9:00,,",
            "column end: is empty; give an extra duty a start and an end",
            "00,",
            "00,16:00",
        ),
    ],
)
def test_an_unclear_event_is_refused_until_it_is_corrected(file, staff, row, words, old, new):
    with pytest.raises(BadInput, match=words):
        read_events(file(f"{EVENTS}2027-02-03,{row}"), staff())
    assert read_events(file(f"{EVENTS}2027-02-03,{row.replace(old, new)}"), staff())
