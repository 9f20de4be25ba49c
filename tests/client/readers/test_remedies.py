"""Every refusal says how to get through it, and that works."""

import random
import re
import shlex
import shutil
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import pytest

from fairrota.v1.duty_pb2 import Duty
from fairrota_client import BadInput, read_crew, read_duties, read_present, read_roster, read_rotation
from fairrota_client.duties.columns import DUTY_COLUMNS
from fairrota_client.duties.files import read_duty_sources
from fairrota_client.inputs.holidays.files import read_holidays
from fairrota_client.inputs.holidays.public import public_holidays
from fairrota_client.inputs.holidays.rows import HOLIDAY_COLUMNS
from fairrota_client.inputs.people.absences import ABSENCE_COLUMNS, read_absences
from fairrota_client.inputs.people.bids import BID_COLUMNS, read_bids
from fairrota_client.inputs.people.crews import CREW_COLUMNS
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS, read_people
from fairrota_client.inputs.rosters.dated import read_dated_roster
from fairrota_client.inputs.rosters.files import ROSTER_COLUMNS
from fairrota_client.inputs.rosters.present import LIST_COLUMNS, PATTERN_COLUMNS
from fairrota_client.inputs.rosters.rotations import ROTATION_COLUMNS
from fairrota_client.inputs.seasons import SEASON_COLUMNS, read_seasons
from fairrota_client.workflows.options.columns import ColumnOptions
from fairrota_client.workflows.options.duty_files import DutyTables
from tests.client.readers.books import rows_of, xlsx
from tests.outside import EXAMPLES

WEEK = "mon,tue,wed,thu,fri,sat,sun"
DAYS = "A,A,A,A,A,off,off"
DUTIES = [Duty(id="A", day_type="weekday", days=[1, 2, 3, 4, 5], needs=["coach"], depot="North")]
ICALENDAR = "BEGIN:VCALENDAR | BEGIN:VEVENT | DTSTART;VALUE=DATE:20270106 | {} | END:VEVENT | END:VCALENDAR"
TIMED = "duty,day,start,end,hours | "

# Each kind's reader, of a path and the user's choices.
READERS = {
    "duties": lambda path, choices: read_duties(path, columns=choices),
    "roster": lambda path, choices: read_roster(path, DUTIES, columns=choices),
    "dated": lambda path, choices: read_dated_roster(path, DUTIES, choices),
    "rotation": lambda path, choices: read_rotation(path, columns=choices),
    "lists": lambda path, choices: read_present(path, DUTIES, columns=choices),
    "patterns": lambda path, choices: read_present(
        Path(path).with_name("lists.csv"), DUTIES, patterns=path, columns=choices
    ),
    "crew": lambda path, choices: read_crew(path, DUTIES, choices),
    "drivers": lambda path, choices: read_people(path, ["1", "2"], choices),
    "absences": lambda path, choices: read_absences(path, ["1", "2"], None, choices),
    "bids": lambda path, choices: read_bids(path, ["1", "2"], choices),
    "holidays": lambda path, choices: read_holidays(path, DUTIES, columns=choices),
    "seasons": lambda path, choices: read_seasons(path, {"school": "the duties"}, choices),
}
ALL_COLUMNS = {
    "duties": DUTY_COLUMNS,
    "roster": ROSTER_COLUMNS,
    "rotation": ROTATION_COLUMNS,
    "lists": LIST_COLUMNS,
    "patterns": PATTERN_COLUMNS,
    "crew": CREW_COLUMNS,
    "drivers": DRIVER_COLUMNS,
    "absences": ABSENCE_COLUMNS,
    "bids": BID_COLUMNS,
    "holidays": HOLIDAY_COLUMNS,
    "seasons": SEASON_COLUMNS,
}


def lines(text):
    return text.replace(" | ", "\n")


def remedies(refusal, arguments):
    """Each command line that a refusal offers: a whole one, or the user's own with some more options."""
    if whole := re.findall(r"(?m)^  fairrota import (.*)", refusal):
        return [shlex.split(line) for line in whole]
    options = re.findall(r"""(?:--column (?:"[^"]*"|[\w.]+=[^\s,;]*) ?)+""", refusal)
    return [[*arguments, *shlex.split(each)] for each in options]


def values(arguments, flag):
    return [value for before, value in pairwise(arguments) if before == flag]


def read_as_typed(kind, arguments):
    """Read a file as a command does, where every other kind of file comes first in its claim to a name."""
    if kind == "duties":
        tables = DutyTables(
            files=arguments[:1],
            column=values(arguments, "--column"),
            day_type=values(arguments, "--day-type"),
        )
        return read_duty_sources(tables.sources, tables.choices).duties
    others = [columns for name, columns in ALL_COLUMNS.items() if name != kind]
    *_, choices = ColumnOptions(column=values(arguments, "--column")).split(*others, ALL_COLUMNS[kind])
    return READERS[kind](arguments[0], {f"{kind}.{name}": each for name, each in choices.items()})


def refusal_of(read, *arguments):
    with pytest.raises(BadInput) as refused:
        read(*arguments)
    return str(refused.value)


def dates(count, first=1):
    return ",".join(str(date(2027, 2, first + step)) for step in range(count))


def a_calendar(days):
    return " | ".join(f"{date(2027, 1, 1) + timedelta(n)},{int(n == 5)}" for n in range(days))


@pytest.mark.parametrize(
    ("kind", "text", "given"),
    [
        ("duties", "Nr,Kiedy,Od,Do,Płatne | 1,weekday,5:20,13:05,7:15", ""),
        ("duties", "duty,day,Płatne | 1,sun,7.5 | 2,sun,8", ""),
        ("duties", "duty,start,end | 1,6:00,14:00", ""),
        ("duties", "duty,day,start,hours | 1,sun,6:00,8:00", ""),
        ("duties", "duty,day,end,hours | 1,sun,14:00,8:00", ""),
        ("duties", "duty,day,a,b,hours | 1,sun,6:00,14:00,8", ""),
        ("duties", "duty,day,hours | 1,robocze,8 | 1,sobota,8 | 1,niedziela,8 | 1,święto,8", ""),
        ("duties", "duty,day,hours | 1,sun,8 | 1,sat,8 | 1,Bank holidays,8", ""),
        ("duties", "Sundays | duty,hours | 1,8 | School days | 1,8", ""),
        ("duties", "duty,day,hours | 1,sun,8", "saturday="),
        ("duties", "duty,day,hours | 1,long,8", "saturday="),
        ("duties", "duty,hours | Sundays | 1,8", "saturday="),
        ("duties", "duty,mon,tue,hours | 1,x,,8", "saturday="),
        ("duties", "duty,day,paid,horas | 1,sun,7:00,9:00", ""),
        ("duties", "duty,day,start,sign on,end | 1,sun,10:00,5:00,14:00", ""),
        ("duties", "duty,day,start,end,c,d,paid | 1,sun,6:00,10:00,15:00,19:00,8", ""),
        ("duties", TIMED + "1,sun,6:00,14:00,", ""),
        ("duties", "duty,day,hours,Okres | 1,sun,8,zima | 1,sun,7,lato", ""),
        ("roster", f"Kto,{WEEK} | 1,{DAYS}", ""),
        ("roster", f"line,week,{WEEK} | 1,1,{DAYS} | 1,2,{DAYS}", ""),
        ("roster", f"driver,pn,wt,śr,cz,pt,so,nd | 1,{DAYS}", ""),
        ("roster", f"Kto,{','.join(f'2027-02-0{n}' for n in range(1, 8))} | 1,{DAYS}", ""),
        ("rotation", f"subcycle,Ilu,week,{WEEK} | 1,2,1,{DAYS}", ""),
        ("rotation", f"Cykl,Ilu,Tydzień,pn,wt,śr,cz,pt,so,nd | 1,2,1,{DAYS}", ""),
        ("lists", "Nr,pattern,weekday | 1,P,A", ""),
        ("lists", "Nr,Wzór,weekday | 1,P,A", ""),
        ("patterns", "pattern,Tygodnie,weekday | P,1,5", ""),
        ("crew", "Godziny,Kto,Dni | 39:00,Name A,5", ""),
        ("crew", "1,5,39:00 | 2,4,32:00", ""),
        ("crew", "driver,days,hours a week,weekly hours | 1,5,39:00,40:00", ""),
        ("crew", "driver,days,hours,skills | 1,5,39:00,tram", ""),
        ("crew", "driver,days,hours,depot | 1,5,39:00,Harbour", ""),
        ("drivers", "Nr,name | 1,Name A", ""),
        ("drivers", "driver,Kto | 1,Name A", ""),
        ("absences", "Kto,from | 1,2027-02-01", ""),
        ("absences", "driver,Od,to | 1,2027-02-01,2027-02-03", ""),
        ("absences", "driver,from,Do | 1,2027-02-01,2027-02-03", ""),
        ("absences", "driver,from,Uwagi | 1,2027-02-01,wesele", ""),
        ("bids", "Kto,choices | Name A,1 2", ""),
        ("bids", "name,Pierwszy,Drugi | Name A,2,1", ""),
        ("bids", "name,Wybór | Name A,2 1", ""),
        ("bids", "name,choices,choice 1 | Name A,2,1", ""),
        ("holidays", "name,Kiedy | Fair,2027-02-03", ""),
        ("holidays", "date,święto | " + a_calendar(40), ""),
        ("seasons", "from,Do,season | 2027-02-01,2027-02-03,school", ""),
        ("seasons", "Od,to,Okres | 2027-02-01,2027-02-03,school", ""),
    ],
)
def test_each_option_that_a_refusal_offers_works(saved, kind, text, given):
    saved("pattern,weeks,weekday\nP,1,5", "patterns.csv")
    saved("list,pattern,weekday\n1,P,A", "lists.csv")
    arguments = [f"{given}{saved(lines(text))}"]
    offered = remedies(refusal_of(read_as_typed, kind, arguments), arguments)
    assert offered
    for remedy in offered:
        assert read_as_typed(kind, remedy)


@pytest.mark.parametrize(
    ("kind", "text", "advice", "old", "new"),
    [
        ("duties", TIMED + "1,sun,6:00,,8", "Write the time in it", ",,", ",14:00,"),
        ("duties", TIMED + "1,sun,6:00,,8", "empty both for a duty without times", "6:00", ""),
        ("duties", TIMED + "1,sun,,14:00,8", "Write the time in it", ",,", ",6:00,"),
        ("duties", TIMED + "1,,6:00,14:00,8", "such as weekday", ",,", ",weekday,"),
        ("duties", TIMED + ",sun,6:00,14:00,8", "fill it in", "| ,", "| 1,"),
        ("duties", TIMED + "off,sun,6:00,14:00,8", "rename the duty", "off", "o1"),
        ("duties", TIMED + "1,sun,6:00,14:00,#REF!", "type the value", "#REF!", "8"),
        ("duties", TIMED + "1\x07,sun,6:00,14:00,8", "type the cell again", "\x07", ""),
        ("duties", TIMED + '"1,sun,6:00,14:00,8', "close it", '"1', '"1"'),
        ("duties", TIMED + "1,sun,6:00,14:00,7,5", "needs quotes", "7,5", '"7,5"'),
        ("duties", TIMED + "1,sun,6:00,14:00,7.30", "with its colon", "7.30", "7:30"),
        ("duties", TIMED + "1,sun,5.30,14:00,8", "with its colon", "5.30", "5:30"),
        ("duties", TIMED + "1,sun,600,14:00,8", "write it as h:mm", "600", "6:00"),
        ("duties", TIMED + "1,sun,6:00,14:00 PM,8", "leave those letters out", " PM", ""),
        ("duties", TIMED + "1,sun,6:00,1400P,8", "leave that letter out", "6:00,1400P", "0600,1400"),
        ("duties", TIMED + "1,sun,six,14:00,8", "such as 7:30", "six", "7:30"),
        ("duties", TIMED + "1,sun,6:00,14:00,30", "write paid time as 7:30", ",30", ",7:30"),
        ("duties", TIMED + "1,sun,6:00,6:00,8", "write 30:00 for a whole day", "6:00,8", "30:00,8"),
        ("duties", TIMED + "1,sun,54:00,62:00,8", "as a time of day", "54:00,62:00", "6:00,14:00"),
        ("duties", TIMED + "1,sun,6:00,44:00,8", "correct one of them", "44", "14"),
        ("duties", TIMED + "1,sun,6:00,14:00,8 | 1,sun,7:00,15:00,8", "another id", "1,sun,7", "2,sun,7"),
        ("duties", TIMED + "1,sun,6:00,14:00,8 | ,sun,7:00,15:00,8", "an id of its own", "| ,", "| 2,"),
        ("duties", TIMED + "1,sun,6:00,10:00,4 | 1,sun,14:00,18:00,", "fill it in", "18:00,", "18:00,4"),
        ("duties", "duty,day,hours | 1,sun,8 | 2,sun,", "delete the row", " | 2,sun,", ""),
        ("duties", "duty,day,times | 1,sun,6:00-10:00 & 15", "06:00-09:30 / 14:30", "& 15", "/ 15:00-18:00"),
        ("duties", "duty,day | 1,sun", "Add a column headed hours", "day | 1,sun", "day,hours | 1,sun,8"),
        ("duties", "duty,day,hours", "add them", "hours", "hours | 1,sun,8"),
        (
            "duties",
            "duty,day,start,end | 1,sun,6:00,9:00 | duty,day,end,start",
            "in one order",
            "end,start",
            "start,end",
        ),
        ("duties", "duty,day,hours | 1\0,sun,8", "save the table as CSV", "\0", ""),
        ("roster", f"line,{WEEK}", "add them", WEEK, f"{WEEK} | 1,{DAYS}"),
        (
            "roster",
            f"driver,{WEEK} | 1,{DAYS} | 1,{DAYS}",
            "in a column week",
            f"{WEEK} | 1,{DAYS} | 1,",
            f"week,{WEEK} | 1,1,{DAYS} | 1,2,",
        ),
        (
            "roster",
            f"kind,driver,{WEEK} | rotating,1,{DAYS}",
            "add a column week",
            f"driver,{WEEK} | rotating,",
            f"week,driver,{WEEK} | rotating,1,",
        ),
        ("roster", f"name,{dates(6)} | 1,A,A,A,A,A,off", "add columns", "06 | 1,", "06,2027-02-07 | 1,A,"),
        (
            "roster",
            f"name,{dates(7)} | 1,{DAYS} | 2,{DAYS} | name,{dates(7, 8)} | 1,{DAYS}",
            "or delete",
            f" | 2,{DAYS}",
            "",
        ),
        ("dated", f"name,{dates(7)}", "add them", "02-07", f"02-07 | 1,{DAYS}"),
        ("rotation", f"subcycle,drivers,week,{WEEK} | 1,2,1,{DAYS[1:]}", "write off", ",,", ",off,"),
        ("lists", "list,pattern | 1,P", "needs a column", "pattern | 1,P", "pattern,weekday | 1,P,A"),
        ("lists", "list,pattern,sunday | 1,P,A", "day types: weekday", "sunday", "weekday"),
        ("patterns", "pattern,weeks,weekday | P,1,5 | P,1,4", "delete one", " | P,1,4", ""),
        ("patterns", "pattern,weeks,weekday | P,1,5 | Q,1,0", "delete it", " | Q,1,0", ""),
        ("patterns", "pattern,weeks,weekday | P,1,6", "lower it", "6", "5"),
        ("patterns", "pattern,weeks,weekday | P,1,all", "whole number", "all", "5"),
        ("holidays", "from,to | 2027-02-01,2072-02-03", "correct one of them", "2072", "2027"),
        (
            "holidays",
            ICALENDAR.format("RRULE:FREQ=HOURLY"),
            "delete that event",
            "RRULE:FREQ=HOURLY",
            "SUMMARY:Fair",
        ),
        ("seasons", "from,to,season | 2027-02-09,2027-02-03,school", "correct one of them", "09", "01"),
        ("seasons", "from,season", "add them", "season", "season | 2027-02-01,school"),
        ("duties", " ", "save the table in it", " ", "duty,day,hours\n1,sun,8"),
        ("duties", "duty day hours\n1 sun 8", "save the table as CSV", " ", ","),
        ("roster", f"{WEEK} | {DAYS}", "add a column headed line", f"sun | {DAYS}", f"sun,line | {DAYS},1"),
        ("roster", f"line,{WEEK} | 1,{DAYS[1:]}", "write off for a day off", "1,,", "1,off,"),
        (
            "roster",
            f"line,{WEEK} | 1,{DAYS} | 2,{DAYS} | 2,{DAYS[:-3]}A",
            "renumber",
            f"2,{DAYS[:-3]}A",
            f"3,{DAYS}",
        ),
        ("roster", f"line,{WEEK} | 1,{DAYS} | 21,{DAYS}", "renumber the lines", "21", "2"),
        ("roster", f"driver,week,{WEEK} | 1,2,{DAYS}", "renumber the weeks", "1,2", "1,1"),
        ("roster", f"driver,week,{WEEK} | 1,1,{DAYS} | 1,01,{DAYS}", "renumber one", "01", "2"),
        ("roster", f"driver,kind,week,{WEEK} | 1,fixd,1,{DAYS}", "did you mean 'fixed'", "fixd", "fixed"),
        ("dated", "name,1.2.27,2.2.27,3.2.27,5.2.27 | 1,A,A,A,A", "with 2027-02-04 next", "5.2", "4.2"),
        ("dated", "name,1 Feb,2 Feb,3 Feb | 1,A,A,A", "with its date", "Feb", "Feb 2027"),
        ("dated", "name,1.2.27,2.2.27,3.2.27 | 1,A,A,A | 1,A,A,X", "delete one", " | 1,A,A,X", ""),
        ("rotation", f"subcycle,drivers,week,{WEEK} | 1,,1,{DAYS}", "write how many", ",,", ",2,"),
        ("rotation", f"subcycle,drivers,week,{WEEK} | 1,2,1,{DAYS} | 1,3,2,{DAYS}", "the same", "1,3", "1,2"),
        ("lists", "list,pattern,weekday | 1,Q,A", "expected one of P", "Q", "P"),
        ("lists", "list,pattern,weekday | 1,P,B", "correct the id", "B", "A"),
        ("lists", "list,pattern,weekday | 1,P,", "name one", "P,", "P,A"),
        ("lists", "list,pattern,weekday | 1,P,A | 1,p,A", "rename one", "1,p", "2,p"),
        ("crew", "driver,days | 1,5", "Add a column headed hours", "days | 1,5", "days,hours | 1,5,39"),
        ("crew", "driver,days,hours | 1,5,37.30", "with its colon", "37.30", "37:30"),
        ("crew", "driver,days,hours | 1,20,39", "worked in one week", "20", "5"),
        ("crew", "driver,days,hours | 1,5,160", "must be a week's", "160", "40"),
        ("crew", "driver,days,hours | 1,5,39 | 1,4,39", "change or delete", "1,4", "2,4"),
        ("crew", "driver,days,hours,skills | 1,5,39,caoch", "did you mean 'coach'", "caoch", "coach"),
        ("drivers", "driver,name | 9,Name A", "expected one of 1, 2", "9", "1"),
        ("drivers", "driver,employee_id | 1,2", "give that driver one", "1,2", "1,2 | 2,7"),
        ("absences", "driver,from | 1,01/02/2027", "such as 2027-01-06", "01/02/2027", "2027-02-01"),
        ("absences", "driver,from | 1,2027-02-30", "correct its day", "30", "20"),
        ("absences", "driver,from,to | 1,2027-02-09,2027-02-03", "correct one of them", "09", "01"),
        ("bids", "name,choices | Name A,1 1", "delete one", "1 1", "1"),
        ("bids", "name,choice 1,1st choice | Name A,1,2", "renumber one", "1st", "2nd"),
        ("bids", "name,years,choices | Name A,many,1", "such as 11", "many", "11"),
        ("holidays", "from,to | 2027-02-09,2027-02-03", "correct one of them", "09", "01"),
        (
            "holidays",
            "date,day_type | 2027-02-06,sat | 2027-02-06,sun",
            "delete one",
            " | 2027-02-06,sun",
            "",
        ),
        ("holidays", "date,day_type | 2027-02-06,Do", "spell it out", "Do", "Donnerstag"),
        ("holidays", "date,is_workday | 2027-02-03,maybe", "neither yes nor no", "maybe", "no"),
        ("seasons", "from,season | 2027-02-01,scool", "did you mean 'school'", "scool", "school"),
    ],
)
def test_each_edit_that_a_refusal_asks_for_works(saved, kind, text, advice, old, new):
    saved("pattern,weeks,weekday\nP,1,5", "patterns.csv")
    saved("list,pattern,weekday\n1,P,A", "lists.csv")
    assert advice in refusal_of(READERS[kind], saved(lines(text)), None)
    assert READERS[kind](saved(lines(text.replace(old, new))), None)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("roster", f"driver,week,{WEEK} | 1,1,{DAYS}"),
        ("rotation", f"subcycle,drivers,week,{WEEK} | 1,2,1,{DAYS}"),
        ("lists", "list,pattern,weekday | 1,P,A"),
        ("crew", "driver,days,hours | 1,5,39:00"),
        ("drivers", "driver,name | 1,Name A"),
        ("absences", "driver,from | 1,2027-02-01"),
        ("bids", "name,choices | Name A,1"),
        ("holidays", "date,name | 2027-02-01,Fair"),
        ("seasons", "from,season | 2027-02-01,school"),
    ],
)
def test_of_two_sheets_the_one_that_a_refusal_names_is_read(tmp_path, saved, kind, text):
    saved("pattern,weeks,weekday\nP,1,5", "patterns.csv")
    xlsx(tmp_path / "book.xlsx", {"This year": rows_of(lines(text)), "Last year": rows_of(lines(text))})
    (named,) = shlex.split(refusal_of(READERS[kind], tmp_path / "book.xlsx", None).partition("as in ")[2])
    assert named.endswith("book.xlsx#This year")
    assert READERS[kind](named, None)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Winter": "duty,day,hours | 1,sun,8", "Summer": "duty,day,hours | 1,sun,7"},
        {"Sunday": "duty,hours | 1,8", "Nights": "duty,hours | 1,7"},
        {"Sunday": "duty,hours | 1,8", "Saturday": "start,end | 6:00,14:00"},
    ],
)
def test_the_command_for_a_workbook_of_duties_works(tmp_path, sheets):
    xlsx(tmp_path / "book.xlsx", {name: rows_of(lines(text)) for name, text in sheets.items()})
    arguments = [str(tmp_path / "book.xlsx")]
    (remedy,) = remedies(refusal_of(read_as_typed, "duties", arguments), arguments)
    assert read_as_typed("duties", remedy)


@pytest.mark.parametrize(
    ("wrong", "advice", "right"),
    [
        ("t.csv --column hour=Pay", "did you mean 'hours'", "t.csv --column hours=Pay"),
        ("t.csv --column hours=Płatne", "one of those", "t.csv --column hours=Pay"),
        ("t.csv --column end=end --column end=#9", "one of those", "t.csv --column end=end"),
        ("t.csv --day-type sun=never", "such as weekday", "t.csv --day-type sun=weekday"),
        ("t.csv --day-type sun=", "add them", "t.csv"),
        ("someday=t.csv", "such as weekday, saturday, sunday", "sunday=t.csv"),
        ("t.csv#Two", "leave out #Two", "t.csv"),
        ("b.xlsx#Sumer", "did you mean 'Summer'", "b.xlsx#Summer"),
        ("u.csv", "check its name", "t.csv"),
        ("sunday=feed", "without a day type", "feed"),
        ("feed --week 2030-01-07", "such as --week 2027-01-04", "feed --week 2027-01-04"),
        ("runs", "as --gtfs", "runs --gtfs feed"),
    ],
)
def test_each_change_of_arguments_that_a_refusal_asks_for_works(standalone, wrong, advice, right):
    table = standalone.write("t.csv", "duty,day,start,end,Pay\n1,sun,6:00,14:00,8:00")
    xlsx(standalone.folder / "b.xlsx", {"Summer": rows_of(table.read_text())})
    shutil.copytree(EXAMPLES / "tods", standalone.folder / "feed")
    shutil.copytree(EXAMPLES / "tods", standalone.folder / "runs", ignore=shutil.ignore_patterns("calendar*"))
    assert advice in standalone("import", *wrong.split(), status=2).stderr
    standalone("import", *right.split())


@pytest.mark.parametrize(
    ("wrong", "advice", "right"),
    [
        ("Spain", "such as ES", "ES"),
        ("ES-MDD", "did you mean 'MD'", "ES-MD"),
        ("DK-X", "give DK alone", "DK"),
    ],
)
def test_the_country_that_a_refusal_names_works(wrong, advice, right):
    year = date(2027, 1, 1), date(2027, 12, 31)
    assert advice in refusal_of(public_holidays, wrong, *year)
    assert public_holidays(right, *year)


def test_the_commands_take_the_options_that_their_refusals_offer(fairrota):
    fairrota.write("duties.csv", "duty,day,start,end,Pay\nA,weekday,6:00,14:00,8:00")
    fairrota.write("crew.csv", "Kto,Dni,Godziny\n1,5,40:00\n2,5,40:00")
    fairrota.write("names.csv", "Nr,name\n1,Name A\n2,Name B")
    fairrota.write("leave.csv", "driver,Od,to\n2,2027-02-02,2027-02-03")
    plan = ["plan", "duties.csv", "--crew", "crew.csv", "--out", "out", "--iterations", "1"]
    publish = ["publish", "out", "--from", "2027-02-01", "--to", "2027-02-07", "--drivers", "names.csv"]
    (plan,) = remedies(fairrota(*plan, status=2).stderr, plan)
    fairrota(*plan)
    publish += ["--absences", "leave.csv"]
    for _ in ("names.csv", "leave.csv"):
        (publish,) = remedies(fairrota(*publish, status=2).stderr, publish)
    fairrota(*publish)
    assert (fairrota.folder / "out/published/dates.csv").read_text().count("absent") == 2


def spoilt_table(seed):
    """A duty table with some headings and words unknown, and some columns lacking."""
    choose = random.Random(seed)
    columns = [
        ["duty", "A1", "A2", "A3"],
        ["day", *choose.choice([["weekday", "weekday", "sunday"], ["robocze", "robocze", "niedziela"]])],
        ["start", "5:20", "16:10", "7:00"],
        ["end", "13:05", "0:20", "14:30"],
        ["hours", *choose.choice([["7:15", "7:40", "7:00"], ["7.25", "7.5", "7"]])],
        ["route", "Quay", "Hill", "Quay"],
    ]
    kept = [column for column in columns if choose.random() < 0.85] or columns
    headed = [[choose.choice([name, f"Kolumna {name[::-1]}"]), *cells] for name, *cells in kept]
    return "\n".join(map(",".join, zip(*headed, strict=True)))


def test_following_refusals_ends_in_a_reading_or_an_edit_and_never_goes_round(saved):
    read = 0
    for seed in range(150):
        arguments, tried = [str(saved(spoilt_table(seed)))], []
        while True:
            tried.append(set(arguments))
            try:
                read += bool(read_as_typed("duties", arguments))
                break
            except BadInput as error:
                refusal = str(error)
            if not (offered := remedies(refusal, arguments)):
                assert re.search("Add a column|save the table as|write|give one of them", refusal), seed
                break
            arguments = offered[0]
            assert set(arguments) not in tried, (seed, refusal)
            assert len(tried) < 4, (seed, refusal)
    assert read > 100


@pytest.mark.parametrize(
    ("name", "old", "new", "advice"),
    [
        ("run_events.txt", "24:40:00", "00:40:00", "count on from 24:00"),
        ("run_events.txt", "24:40:00", "48:40:00", "correct its times"),
        ("calendar.txt", "north-wk", "north", "add it"),
        ("calendar.txt", "2027", "27-", "written YYYYMMDD"),
    ],
)
def test_a_feed_is_read_once_the_edit_that_it_asks_for_is_made(tmp_path, name, old, new, advice):
    feed = shutil.copytree(EXAMPLES / "tods", tmp_path / "feed")
    right = (feed / name).read_text()
    (feed / name).write_text(right.replace(old, new))
    assert advice in refusal_of(read_duties, feed)
    (feed / name).write_text(right)
    assert read_duties(feed)


def test_a_season_that_does_not_run_needs_only_its_row(saved):
    seasons, text = dict.fromkeys(["school", "break"], "the duties"), "from,season\n2027-02-01,school"
    assert "a row with no dates" in refusal_of(read_seasons, saved(text), seasons)
    assert len(read_seasons(saved(f"{text}\n,break"), seasons)) == 2


def test_a_holiday_that_runs_as_days_that_differ_needs_only_one_of_them(saved):
    duties, text = [Duty(id="A", days=[1, 2, 3, 4])], "date,day_type\n2027-01-09,weekday"
    assert "name one day" in refusal_of(read_holidays, saved(text), duties)
    assert read_holidays(saved(text.replace("weekday", "monday")), duties)
