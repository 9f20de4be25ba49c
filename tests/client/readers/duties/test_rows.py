"""Duties that take several rows or a column each, rows that are no duties, and printed pages."""

import pytest

from fairrota_client import BadInput, read_duties
from fairrota_client.duties.files import duties_csv

HEADER = "duty,route,start,end,paid"
PAIR = ["1,sunday,,04:00,12:35,7:40", "2,sunday,,17:00,25:05,7:30"]
FIRST, SECOND = "1,4,4:00,12:35,7:40", "2,9,17:00,1:05,7:30"


@pytest.fixture
def read(saved):
    def read(text):
        return duties_csv(read_duties({"sunday": saved(text.replace(" | ", "\n"))})).splitlines()[1:]

    return read


@pytest.mark.parametrize(
    "rows",
    [
        "1,4,4:00,, | ,7,,12:35,7:40 | 2,9,17:00,, | ,9,,, | ,9,,1:05,7:30",
        "1,4,4:00,, | 1,7,6:10,, | 1,7,9:00,12:35,7:40 | 2,9,17:00,, | 2,9,0:10,, | 2,9,,1:05,7:30",
        "1,4,4:00,8:00, | ,7,,12:35,7:40 | 2,9,17:00,,7:30 | ,9,,1:05,",
        "1,4,4:10,8:00,3:50 | ,7,8:40,12:30,3:50 | 1,,4:00,12:35,7:40 | "
        "2,9,17:10,1:00,7:00 | ,,17:00,1:05,7:30",
        "1,4,4:10,8:00, | ,7,8:40,12:30, | ,Total,4:00,12:35,7:40 | "
        "2,9,17:10,23:00, | ,9,0:10,1:00, | ,Total,17:00,1:05,7:30",
        "1,,,, | ,4,4:10,8:00, | ,7,8:40,12:30, | Summe,,4:00,12:35,7:40 | "
        "2,,,, | ,9,17:10,1:00, | Summe,,17:00,1:05,7:30",
        f"{FIRST} | {SECOND} | Total,,4:00,1:05,15:10",
        f"1,4,4:10,8:00,3:50 | ,7,8:40,12:30,3:50 | ,,4:00,12:35, | {SECOND}",
    ],
)
def test_a_duty_may_end_or_be_summed_up_on_its_last_row(read, rows):
    assert read(f"{HEADER} | {rows}") == PAIR


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{HEADER} | 1,4,9:00,12:00,3:00 | ,7,5:00,14:00,8:00", "row 3, column duty: is empty"),
        (f"{HEADER} | 1,4,6:00,14:00,8:00 | 1,7,5:50,14:10,8:00", "already runs"),
        (f"{HEADER} | 1,4,6:00,, | {SECOND}", "row 2, column end: is empty"),
        (f"{HEADER} | 1,4,6:00,,3:00 | 1,4,15:00,18:00,2:50", "row 2, column end: is empty"),
        (
            f"{HEADER} | {FIRST} | Duty,Route,End,Start,Paid | 2,9,1:05,17:00,7:30",
            "is headed 'End' from here",
        ),
        ("duty,hours | 1,8 | 2,eight", "row 3, column hours: 'eight' is not a time"),
        ("duty,start,end | 1,6:00, | 1,15:00,18:00", "row 2, column end: is empty"),
    ],
)
def test_rows_that_may_be_slips_are_not_joined(read, text, words):
    with pytest.raises(BadInput, match=words):
        read(text)


@pytest.mark.parametrize(
    "row", ["7,,REST,,", "7,,RD,RD,0:00", "7,,-,-,-", "7,,,,", "7,,frei,frei,frei", "7,9,,,"]
)
def test_a_number_that_is_not_worked_is_no_duty(read, caplog, row):
    assert read(f"{HEADER} | {FIRST} | {row} | {SECOND}") == PAIR
    assert "row 3 was skipped as no duty" in caplog.text


def test_a_spare_duty_with_pay_is_a_duty_without_times(read):
    assert read(f"{HEADER} | {FIRST} | 7,,SPARE,,8:00")[1] == "7,sunday,,,,8:00"


@pytest.mark.parametrize(
    "text",
    [
        "Duty,1,2 | Start,4:00,17:00 | End,12:35,1:05 | Paid,7:40,7:30",
        "Winter |  | ,,1,2 | ,Route,4,9 | ,Sign on,4:00,17:00 | ,Sign off,12:35,1:05 | ,Paid,7:40,7:30",
        "Dienst;1 | Beginn;4:00 | Ende;12:35 | Bezahlt;7:40 |  | "
        "Dienst;2 | Beginn;17:00 | Ende;1:05 | Bezahlt;7:30",
        ",1,2 | On,4:00,17:00 | Off,8:00,1:05 | On 2,8:55, | Off 2,12:35, | Paid,7:40,7:30",
    ],
)
def test_a_column_for_each_duty(read, text):
    assert read(text) == PAIR


def test_blocks_of_columns_take_their_days_from_their_captions(saved):
    block = ",1,2\nStart,4:00,17:00\nEnd,12:35,1:05\n"
    duties = read_duties(saved(f"Saturdays\n{block}Sundays\n{block}"))
    assert [duty.day_type for duty in duties] == ["saturday", "saturday", "sunday", "sunday"]


@pytest.mark.parametrize(
    "header",
    [
        "dutyNumber,route,signOnTime,signOffTime,paidHours",
        "DUTY,ROUTE,BOOKONTIME,BOOKOFFTIME,PAIDTIME",
        "DienstNr,Linie,Anfangszeit,Endzeit,bezZeit",
    ],
)
def test_headings_without_spaces(read, header):
    assert read(f"{header} | {FIRST} | {SECOND}") == PAIR


@pytest.mark.parametrize("below", [",SU,,,", ",Sat,,,", ",no.,at depot,at depot,net"])
def test_a_sub_heading_names_no_days_and_no_duty(read, below):
    assert read(f"{HEADER} | {below} | {FIRST} | {SECOND}") == PAIR


@pytest.mark.parametrize(
    "between",
    [
        "Page 1 of 2 | North garage,,Winter,,Page 2",
        "Printed 3/1/2027 10:22,,,,Page 1 |  | North garage,,Winter",
        ",,- Seite 1/2 - | NORTH GARAGE,,WINTER (continued)",
    ],
)
def test_what_each_page_repeats_is_no_duty_and_draws_no_notice(read, caplog, between):
    assert (
        read(f"North garage,,Winter,,Page 1 | {HEADER} | {FIRST} | {between} | {HEADER.upper()} | {SECOND}")
        == PAIR
    )
    assert not caplog.text


def test_a_caption_in_several_cells_names_its_days_or_is_skipped(saved):
    rows = "Sunday", HEADER, FIRST, "North garage,,valid from 1.2.2027", HEADER, SECOND
    duties = read_duties(saved("\n".join([*rows, "Saturdays,,valid from 1.2.2027", HEADER, FIRST])))
    assert [duty.day_type for duty in duties] == ["sunday", "sunday", "saturday"]


def test_a_pages_caption_may_name_its_days(saved):
    pages = (
        f"{days} duties,,,,Page {n}\n{HEADER}\n{FIRST}" for n, days in enumerate(["Sunday", "Saturday"], 1)
    )
    duties = read_duties(saved("\n".join([*pages, f"Sunday duties,,,,Page 3\n{HEADER}\n{SECOND}"])))
    assert [duty.day_type for duty in duties] == ["sunday", "saturday", "sunday"]


def test_an_operators_ordinary_table_draws_one_notice(saved, caplog):
    header = "Duty,Sign on,Meal from,Meal to,Sign off,Paid"
    sections = (
        f"{days}\n{header}\n1,6:00,9:30,10:10,14:00,7:20\nTotal,,,,,7:20"
        for days in ("Mon-Fri", "Sat", "Sun")
    )
    assert len(read_duties(saved("\n".join(sections)))) == 3
    assert [record.message.partition(", ")[2] for record in caplog.records] == [
        "rows 4, 8, 12 were skipped, each as a total or footnote: 'Total'"
    ]


def test_a_paid_break_among_a_duty_s_activities_is_paid(read):
    rows = "duty,activity,start,end | 1,drive,6:00,9:00 | 1,{},9:00,10:00 | 1,drive,10:00,14:00"
    assert [read(rows.format(name))[0][-4:] for name in ("Paid break", "Unpaid break")] == ["8:00", "7:00"]
