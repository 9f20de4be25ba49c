"""Tables as they are laid out for print read as their plain form does, in every format."""

import pytest

from fairrota.v1.duty_pb2 import Duty
from fairrota_client import read_duties, read_roster
from fairrota_client.duties.files import duties_csv
from fairrota_client.inputs.holidays.files import read_holidays
from fairrota_client.publishing import read_absences
from fairrota_client.tables.times import parse_decimal_hours
from fairrota_client.workflows.options.duty_files import DutyFiles
from tests.client.readers.books import ONE_SHEET, rows_of

HEADER = "Duty,Start,End,Paid"
TWO_DUTIES = "1,saturday,,04:10,12:30,8:00 | 2,saturday,,13:00,21:00,7:50"
TWO_DAYS = "1,weekday,,04:10,12:30,8:00 | 2,saturday,,13:00,21:00,7:50"
ROTA = "line,mon,tue,wed,thu,fri,sat,sun | 1,E,E,E,E,E,off,off | 2,off,L,L,L,L,L,off"


def lines(text):
    return text.replace(" | ", "\n")


@pytest.fixture(params=["semicolons", "xlsx", "html"])
def in_each_format(request, tmp_path):
    def save(text):
        ONE_SHEET[request.param](tmp_path / "table", rows_of(lines(text)))
        return tmp_path / "table"

    return save


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        (
            "Zaterdag | Dienst,Begin,Einde,Betaald | 1,04.20,08.00,3.40 | ,08.40,12.25,3.45 | "
            "Totaal,04.10,12.30,8.00 | 2,13.10,20.55,7.45 | Totaal,13.00,21.00,7.50",
            TWO_DUTIES,
        ),
        (
            "Samstag | Dienst,Beginn,Ende,Bezahlt | 1,04:10,08:00,3:50 | ,08:40,12:30,3:50 | Summe,,,8:00 | "
            "2,13:00,21:00,7:30 | Summe,,,7:50 | Gesamtsumme,,,15:50",
            TWO_DUTIES,
        ),
        (
            f"Saturday | {HEADER} | 1,04:10,08:00,3:50 | ,08:40,12:30,3:50 | ,,,8:00 | "
            "2,13:00,21:00,7:50 | ,,,15:50",
            TWO_DUTIES,
        ),
        (
            f"Saturday | {HEADER} | 1,04:20,12:20,7:40 | 1 Total,04:10,12:30,8:00 | 2,13:10,20:50,7:40 | "
            "2 Total,13:00,21:00,7:50 | Grand Total,04:10,21:00,15:50",
            TWO_DUTIES,
        ),
        (
            f"Saturday | {HEADER},Route | 1,04:10,12:30,8:00,4 | 2,13:10,20:50,7:40,9 | "
            "2,13:00,21:00,7:50,Total",
            TWO_DUTIES,
        ),
        (
            f"Saturday | {HEADER} | 1,04:10,12:30,8:00 | Carried forward,,,8:00 | Page 2 | {HEADER} | "
            "Brought forward,,,8:00 | 2,13:00,21:00,7:50 | Total,,,15:50 | Average,08:35,16:45,7:55",
            TWO_DUTIES,
        ),
        ("Saturday | Duty,Start,End,Hours,Minutes | 1,04:10,12:30,8,0 | 2,13:00,21:00,7,50", TWO_DUTIES),
        (f"Saturday | {HEADER},,{HEADER} | 1,04:10,12:30,8:00,,2,13:00,21:00,7:50", TWO_DUTIES),
        (
            f"Mon-Fri | {HEADER},Turn | ,,,,SU | 1,04:10,12:30,8:00 | Page 1 | "
            f"Saturday | {HEADER},Turn | ,,,,SU | 2,13:00,21:00,7:50",
            TWO_DAYS,
        ),
        (f"Saturday | {HEADER},Note | 1,04:10,12:30,8:00 | Spare A,,,,SU | 2,13:00,21:00,7:50", TWO_DUTIES),
        (
            f"Saturday | {HEADER} | 1,06:00,07:00,1:00 | 2,13:00,21:00,7:50 | ,,,8:50",
            "1,saturday,,06:00,07:00,1:00 | 2,saturday,,13:00,21:00,7:50",
        ),
        ("Duty,Paid,Mon-Fri,Sat | 1,8:00,04:10-12:30,- | 2,7:50,,13:00-21:00", TWO_DAYS),
        (
            f"Depot North,,Mon-Fri | {HEADER} | 1,04:10,12:30,8:00 | Depot North,,Sa | {HEADER} | "
            "2,13:00,21:00,7:50",
            TWO_DAYS,
        ),
        (
            f"Mon-Fri | {HEADER} | 1,04:10,12:30,8:00 | Saturday duties 2027,,,North | 2,13:00,21:00,7:50",
            TWO_DAYS,
        ),
    ],
)
def test_duty_tables(in_each_format, text, clean):
    assert duties_csv(read_duties(in_each_format(text))).splitlines()[1:] == clean.split(" | ")


def test_a_page_title_with_unknown_days_is_asked_about(saved):
    text = f"Depot North,,Mon-Fri | {HEADER} | 1,04:10,12:30,8:00 | Depot North,,Sobota | 2,13:00,21:00,7:50"
    with pytest.raises(ValueError, match="Depot North Sobota=saturday"):
        read_duties(saved(lines(text)))
    duties = read_duties(saved(lines(text)), day_types={"Depot North Sobota": "saturday"})
    assert duties_csv(duties).splitlines()[1:] == TWO_DAYS.split(" | ")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Duty,Mon-Fri,Sat,Sun | E,6:00-14:00,7:00-15:00,8:00-16:00", "table.csv has no hours column"),
        (f"Saturday | {HEADER},Count | E,6:00,14:00,8:00,3", "each duty takes one driver"),
    ],
)
def test_what_is_assumed_of_a_file_is_said_once(saved, caplog, text, words):
    read_duties(saved(lines(text)))
    assert [words in each for each in caplog.messages] == [True]


@pytest.mark.parametrize(
    "text",
    [
        "Woche,1,2 | Mo,E,frei | Di,E,L | Mi,E,L | Do,E,L | Fr,E,L | Sa,frei,L | So,frei,frei",
        "Line,Mon,Tue,Wed,Thu,Fri,Sat,Sun | 1,E,E,E,E,E,RD,RD | ,6:00-14:00,6:00-14:00,,,,, | "
        "2,RD,L,L,L,L,L,RD | ,,8:00,8:00,8:00,8:00,8:00, | Average,1,2,2,2,2,1,0",
    ],
)
def test_rotas(in_each_format, saved, text):
    duties = [Duty(id="E"), Duty(id="L")]
    assert read_roster(in_each_format(text), duties) == read_roster(saved(lines(ROTA)), duties)


def test_a_name_heads_the_drivers_in_any_language(saved):
    days = ",".join(f"0{day}/02/2027" for day in range(1, 8))
    (driver,) = read_roster(saved(f"Nom,{days},Total\nA,E,E,E,E,E,repos,repos,35")).drivers
    assert driver.driver == "A"


@pytest.mark.parametrize(
    ("heading", "written", "chosen"),
    [
        ("From (dd/mm/yyyy)", "01/02/2027", None),
        ("from(m/d/y)", "02/01/2027", None),
        ("From", "01/02/2027", "From (d/m/y)"),
        ("From", "02/01/2027", "From (m/d/y)"),
        ("Od", "02/01/2027", "#2 (m/d/y)"),
        ("Von", "Mo, 01.02.2027", None),
        ("Von", "1. 2. 2027", None),
        ("From", "2027-02-01T00:00:00+01:00", None),
    ],
)
def test_a_date_reads_the_same_in_absences_and_holidays(saved, heading, written, chosen):
    path = saved(f"driver;{heading}\n1;{written}")
    (absence,) = read_absences(path, ["1"], None, chosen and {"from": chosen})
    (holiday,) = read_holidays(path, [], columns=chosen and {"date": chosen})
    assert absence.first_date == str(holiday.date) == "2027-02-01"


def test_a_short_year_that_may_stand_first_draws_a_notice(saved, caplog):
    read_absences(saved("driver,from,to\n1,15-02-27,28-02-27"), ["1"])
    assert not caplog.messages
    read_absences(saved("driver,from,to\n1,27-02-15,27-02-28"), ["1"])
    assert "27-02-15 was read with its year last" in caplog.text


def test_an_option_keeps_its_decimal_hours_and_says_so_where_they_look_like_minutes(caplog):
    assert [parse_decimal_hours(text, "--rest") for text in ("10.5", "10.25", "10:30")] == [630, 615, 630]
    assert not caplog.messages
    assert parse_decimal_hours("10.30", "--rest") == 618
    assert caplog.messages == [
        "--rest: 10.30 was read as decimal hours, which is 10:18. For hours and minutes, write 10:30."
    ]


def test_lists_and_their_patterns_each_take_their_own_headings(saved):
    duties = saved("duty,day,hours\nA,weekday,8", "duties.csv")
    patterns = saved("Typ,weeks,Dni\nP,1,5", "patterns.csv")
    chosen = ["lists.pattern=Wzór", "lists.weekday=Robocze", "patterns.pattern=Typ", "patterns.weekday=Dni"]
    files = DutyFiles(files=[str(duties)], column=chosen)
    (given,) = files.read_present(saved("list,Wzór,Robocze\n1,P,A"), patterns, 1).values()
    assert given.lists[0].entries[0].duties == ["A"]
    assert given.patterns[0].days_worked == {"weekday": 5}
