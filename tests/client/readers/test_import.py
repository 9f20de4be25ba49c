"""The way through for any table: --column, --day-type, saved choices, and refusals that show the command."""

import shlex

import pytest

from tests.client.readers.books import rows_of, xlsx
from tests.outside import EXAMPLES

CLEAN = """\
duty,day_type,depot,start,end,hours
A1,weekday,,05:20,13:05,7:15
A2,weekday,,16:10,24:20,7:40
A1,sunday,,07:00,14:30,7:00
"""
BODY = "A1,weekday,5:20,13:05,7:15\nA2,weekday,16:10,0:20,7:40\nA1,sunday,7:00,14:30,7:00\n"
CHOICES = ("duty=Nr", "day_type=Kiedy", "start=Od godz.", "end=Do godz.", "hours=Płatne")
FLAGS = [part for choice in CHOICES for part in ("--column", choice)]
POLISH = "Nr,Kiedy,Od godz.,Do godz.,Płatne\n" + BODY


def suggested(done):
    (line,) = (line for line in done.stderr.splitlines() if line.startswith("  fairrota "))
    return shlex.split(line)[1:]


@pytest.mark.parametrize(
    "text",
    [
        POLISH,
        "Zima\n\n" + POLISH.replace(",", ";"),
        BODY,
        "Duty,Day,Start,Away,Paid\n" + BODY,
        "Duty,Day,Uno,Dos,Tres\n" + BODY,
        "Code,Day,Start,End,Paid\n" + BODY,
    ],
)
def test_a_refusal_shows_a_command_that_works(standalone, text):
    standalone.write("my table.csv", text)
    assert standalone(*suggested(standalone("import", "my table.csv", status=2))).stdout == CLEAN


def test_import_says_how_it_read_each_column(standalone):
    standalone.write("t.csv", "Run,Day,Route,Book on,Book off,Paid\n1,sun,Quay,6:00,14:00,7:30")
    said = [
        line.split("  ")[1] + "=" + line.split("  ")[-1].strip()
        for line in standalone("import", "t.csv").stderr.splitlines()[1:-1]
    ]
    assert said == [
        "Run=duty",
        "Day=day_type",
        "Route=not read",
        "Book on=start",
        "Book off=end",
        "Paid=hours",
    ]


def test_choices_are_saved_and_used_again(standalone):
    standalone.write("t.csv", POLISH.replace("sunday", "Ni").replace("A2,", "H,święto,9:00,17:00,8\nA2,"))
    assert "--day-type" in suggested(standalone("import", "t.csv", *FLAGS, status=2))
    words = "--day-type", "Ni=sunday", "--day-type", "święto="
    assert standalone("import", "t.csv", *FLAGS, *words, "--save-columns", "ours.toml").stdout == CLEAN
    assert standalone("import", "t.csv", "--columns", "ours.toml").stdout == CLEAN
    assert "7:45" in standalone("import", "t.csv", "--columns", "ours.toml", "--column", "hours=").stdout


def test_a_column_may_be_named_for_each_piece(standalone):
    standalone.write("t.csv", "duty,day,a,b,c,d\n1,sun,6:00,9:30,14:30,18:30")
    flags = [part for choice in ("start=a", "end=b", "start=c", "end=#6") for part in ("--column", choice)]
    assert "1,sunday,,06:00,18:30,7:30" in standalone("import", "t.csv", *flags).stdout


def test_sheets_are_named_after_a_hash(standalone):
    header, *rows = ([row[0], *row[2:]] for row in rows_of("duty,day,start,end,hours\n" + BODY))
    xlsx(standalone.folder / "b.xlsx", {"One": [header, *rows[:2]], "Two": [header, rows[2]]})
    assert standalone("import", "weekday=b.xlsx#One", "sun=b.xlsx#two").stdout == CLEAN
    assert (
        standalone("import", "b.xlsx", "--day-type", "One=weekday", "--day-type", "Two=sun").stdout == CLEAN
    )


def test_a_files_own_name_may_look_like_a_day_type_and_a_sheet(standalone):
    assert standalone("import", standalone.write("sat=a#1.csv", CLEAN).name).stdout == CLEAN


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("t.csv --column begin=start", "there is no column 'begin'"),
        ("t.csv --column start", "must be written NAME=HEADING"),
        ("t.csv --column depot=Yard", "t.csv: has no column 'Yard' for depot"),
        ("t.csv --column start=start --column start=again", "no column again"),
        ("t.csv --day-type sunday=never", "--day-type sunday: 'never' is not a day type"),
        ("someday=t.csv", "'someday' is not a day type"),
        ("saturday=t.csv", "says weekday, but the file was named as saturday"),
        ("sunday=absent.csv", "absent.csv: cannot be read"),
        ("t.csv#Two", "shows no sheet 'Two'"),
        ("t.csv u.csv", "u.csv, row 2, column duty: 'A1' already runs on monday, in t.csv, row 2"),
        ("t.csv --out t.csv", "would be overwritten"),
        ("t.csv --week 2027-01-04", "only to a TODS feed"),
        (f"{'x' * 300}.csv", "cannot be read"),
    ],
)
def test_wrong_arguments(standalone, arguments, words):
    standalone.write("t.csv", CLEAN)
    standalone.write("u.csv", CLEAN)
    assert words in standalone("import", *arguments.split(), status=2).stderr


def test_a_feed_keeps_its_options(standalone):
    standalone("import", EXAMPLES / "tods", "--week", "2027-03-27", "--out", "duties.csv")
    assert "match-day" in (standalone.folder / "duties.csv").read_text()


def test_plan_and_evaluate_take_the_same_arguments(fairrota):
    fairrota.write("a.csv", "Nr,Od,Do,Płatne\nA1,5:20,13:05,7:15\nA2,6:10,14:20,7:40")
    fairrota.write("b.csv", "Nr,Od,Do,Płatne\nA1,7:00,14:30,7:00")
    flags = [
        part for choice in ("duty=Nr", "start=Od", "end=Do", "hours=Płatne") for part in ("--column", choice)
    ]
    tables = "weekday=a.csv", "sunday=b.csv"
    fairrota("plan", *tables, *flags, "--out", "out", "--iterations", 1)
    fairrota.write("theirs.csv", (fairrota.folder / "out/roster.csv").read_text().replace("driver", "Kto"))
    fairrota("evaluate", *tables, "theirs.csv", *flags, "--column", "driver=Kto")
