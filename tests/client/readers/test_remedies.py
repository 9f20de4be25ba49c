"""Every refusal says how to get through it, and that works."""

import io
import random
import re
import shlex
import shutil
import zipfile
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import pytest

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client import BadInput, read_crew, read_duties, read_present, read_roster, read_rotation
from fairrota_client.duties.columns import DUTY_COLUMNS
from fairrota_client.duties.files import read_duty_sources
from fairrota_client.feeds.feed_dates import FeedDates
from fairrota_client.feeds.tods import read_feed, read_feed_year
from fairrota_client.feeds.year import Year
from fairrota_client.inputs.events import read_events
from fairrota_client.inputs.holidays.files import read_holidays
from fairrota_client.inputs.holidays.public import public_holidays
from fairrota_client.inputs.holidays.rows import HOLIDAY_COLUMNS
from fairrota_client.inputs.people.absences import ABSENCE_COLUMNS, read_absences
from fairrota_client.inputs.people.bids import BID_COLUMNS, read_bids
from fairrota_client.inputs.people.crews import CREW_COLUMNS
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS, read_people
from fairrota_client.inputs.people.person import Holder, Person
from fairrota_client.inputs.problems import read_problem
from fairrota_client.inputs.rosters.dated import read_dated_roster
from fairrota_client.inputs.rosters.files import ROSTER_COLUMNS
from fairrota_client.inputs.rosters.present import LIST_COLUMNS, PATTERN_COLUMNS
from fairrota_client.inputs.rosters.rotations import ROTATION_COLUMNS
from fairrota_client.inputs.rules import read_rules
from fairrota_client.inputs.seasons import SEASON_COLUMNS, read_seasons
from fairrota_client.tables.formats.text import MOST_TABLE_BYTES
from fairrota_client.workflows.options.columns import ColumnOptions
from fairrota_client.workflows.options.duty_files import DutyFiles, DutyTables
from tests.client.readers.books import rows_of, xlsx
from tests.client.readers.refusal_sites import refusal_sites, running_lines
from tests.outside import EXAMPLES

WEEK = "mon,tue,wed,thu,fri,sat,sun"
DAYS = "A,A,A,A,A,off,off"
DUTIES = [Duty(id="A", day_type="weekday", days=[1, 2, 3, 4, 5], needs=["coach"], depot="North")]
ICALENDAR = "BEGIN:VCALENDAR | BEGIN:VEVENT | DTSTART;VALUE=DATE:20270106 | {} | END:VEVENT | END:VCALENDAR"
NEEDS_SERVERS = "test_the_commands_take_the_options_that_their_refusals_offer"
EVENTS = "date,event,driver,duty,start,end,hours | 2027-02-01,"
HOLDERS = [
    Holder("1", Person("Name A", "A1"), id="a"),
    Holder("2", Person("Name B", "B2"), first_date="2027-03-01", id="b"),
    Holder("3", Person("Name B", "B3"), id="c"),
]
SUNDAY = b"duty,day,hours\n1,sun,8\n"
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
    "events": lambda path, choices: read_events(path, HOLDERS, choices),
    "problem": lambda path, _: read_problem(path),
    "rules": lambda path, _: read_rules(path),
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


@pytest.fixture(scope="module")
def reached():
    """The lines that were running as refusals were made, and the tests that ran."""
    return set()


@pytest.fixture(autouse=True)
def recording(reached, monkeypatch, request):
    reached.add(request.node)
    make = BadInput.__init__

    def make_and_record(self, *arguments):
        reached.update(running_lines())
        make(self, *arguments)

    monkeypatch.setattr(BadInput, "__init__", make_and_record)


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
        ("duties", "duty,mon-fri,sobota | 1,6:00-14:00,7:00-15:00", ""),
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
        ("absences", "driver,from,status | 1,2027-02-01,zatwierdzony", ""),
        ("bids", "Kto,choices | Name A,1 2", ""),
        ("bids", "name,Pierwszy,Drugi | Name A,2,1", ""),
        ("bids", "name,Wybór | Name A,2 1", ""),
        ("bids", "name,choices,choice 1 | Name A,2,1", ""),
        ("absences", "driver,from,to | 1,01/02/2027 8:00,03/04/2027", ""),
        ("drivers", "driver,name,to | 1,Name A,01/02/2027", ""),
        ("holidays", "Datum | 01/02/2027", ""),
        ("seasons", "from,to,season | 02/03/2027,04/05/2027,school", ""),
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
        (
            "duties",
            "Mon-Fri | duty,hours,duty,hours | 1,8:00,Saturday, | 2,8:00,3,7:00",
            "move the blocks below one another",
            ",duty,hours | 1,8:00,Saturday, | 2,8:00,",
            " | 1,8:00 | 2,8:00 | Saturday | ",
        ),
        (
            "duties",
            "Sunday | duty,hours,duty,paid | 1,8:00,2,7:00",
            "the same headings",
            "paid",
            "hours",
        ),
        (
            "duties",
            "Sunday | duty,hours,duty,paid | 1,8:00,2,7:00",
            "below one another under one header",
            ",duty,paid | 1,8:00,",
            " | 1,8:00 | ",
        ),
        (
            "roster",
            f"line,{WEEK},line,{WEEK} | 1,{DAYS},2,off,{DAYS[:-4]}",
            "give each week a row of its own",
            f",line,{WEEK} | 1,{DAYS},",
            f" | 1,{DAYS} | ",
        ),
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
        ("dated", "driver,date,duty | 1,1.2.27,A | 1,3.2.27,A", "add one", "1,3", "1,2.2.27,off | 1,3"),
        ("dated", "driver,date,duty | 1,01/02/2027,A", "such as 2027-01-06", "01/02/2027", "2027-02-01"),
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
        ("duties", '"duty,day,hours | 1,sun,8', "or delete it", '"', ""),
        ("duties", "duty,day,hours | 1,sun,8 | 1,sat-sun,7", "another id", "1,sat", "2,sat"),
        ("duties", TIMED + "1,sun,6:00,14:00,8 | 1,sun,,,7", "another id", "1,sun,,", "2,sun,,"),
        (
            "duties",
            "duty,day,hours,shift | 1,sun,8,early | 1,sun,8,late",
            "another id",
            "1,sun,8,l",
            "2,sun,8,l",
        ),
        ("duties", TIMED + "1,sun,ca. 6:00,ca. 14:00,ca. 8", "such as 7:30", "ca. ", ""),
        ("roster", f"line,{WEEK} | Winter rota", "add them", "Winter rota", f"1,{DAYS}"),
        ("drivers", "driver,name | 1,Name A | 1,Name B", "delete one", " | 1,Name B", ""),
        (
            "drivers",
            "driver,name,badge,from,to | 1,A,7,,1.1.27 | 2,B,7,2.1.27,",
            "one id and one name",
            "B,7",
            "B,8",
        ),
        ("drivers", "driver,name,from,to | 1,Name A,9.2.27,3.2.27", "correct one of them", "9.2", "1.2"),
        ("absences", "driver,from | 1,1 Feb", "such as 2027-01-06", "1 Feb", "2027-02-01"),
        ("absences", "driver,from | 1,2027-02-01T09:00Z", "without its Z", "Z", ""),
        ("absences", "driver,from | 1,2027-02-01 25:00", "the next date", "01 25", "02 01"),
        ("absences", "driver,from,status | 1,2027-02-01,fine", "write approved", "fine", "approved"),
        ("events", EVENTS + "cancle,,A,,,", "did you mean 'cancel'", "cancle", "cancel"),
        ("events", EVENTS + "cancel,1,A,,,", "empty the cell", "l,1", "l,"),
        ("events", EVENTS + "retime,,A,,,", "write the time", "A,,,", "A,,15:00,"),
        ("events", EVENTS + "retime,,A,,,30", "as 7:30", ",30", ",7:30"),
        ("events", EVENTS + "extra,,X,6:00,,", "a start and an end", "6:00,", "6:00,9:00"),
        ("events", EVENTS + "extra,,X,6:00,,3", "its hours alone", "6:00", ""),
        ("events", EVENTS + "lock,,,,,", "say who is meant", "lock,", "lock,1"),
        ("events", EVENTS + "lock,9,,,,", "expected one of 1", "lock,9", "lock,1"),
        ("events", EVENTS + "lock,2,,,,", "name the person", "lock,2", "lock,B2"),
        ("events", EVENTS + "lock,Name B,,,,", "write the line or id", "Name B", "B3"),
        ("events", "date,event,name | 2027-02-01,lock,Nmae A", "did you mean 'Name A'", "Nmae", "Name"),
        ("events", "date,event,driver,badge | 2027-02-01,lock,1,B3", "correct one of them", "B3", "A1"),
        ("holidays", "BEGIN:VCALENDAR", "list the dates in a table", "BEGIN:VCALENDAR", "2027-01-06"),
        ("problem", " ", "begin it with [demand]", " ", "[demand]\nday = [5, 5, 5, 5, 5, 4, 3]"),
        ("problem", "[patterns] | rule = any", '"in quotes"', "any", '"any"'),
        ("problem", '[patterns] | rule = "anny"', "did you mean 'any'", "anny", "any"),
        ("problem", "[patterns] | rule = true", "text in quotes", "true", '"any"'),
        ("problem", '[patterns] | rulle = "any"', "did you mean 'rule'", "rulle", "rule"),
        ("problem", "[patterns] | drivers = 9", "under [rotation]", "patterns", "rotation"),
        ("problem", '[patterns] | off_ratio = "half"', "must be a number", '"half"', "0.5"),
        ("problem", "[patterns] | listed = [{value = 3}]", "add days =", "{", '{days = ["work", "off"], '),
        ("problem", '[patterns] | values = [{off = "sun"}]', "such as value = 3", "}", ", value = 3}"),
        ("problem", '[patterns] | values = [{off = "x", value = 3}]', "sunday", '"x"', '"sunday"'),
        ("problem", "demand = 5", "a table of keys", "demand = 5", "[demand] | day = 5"),
        ("problem", "[rotation] | drivers = 9 | Drivers = 8", "delete one", " | Drivers = 8", ""),
        ("problem", "[rotation] | drivers = 9.5", "whole number", "9.5", "9"),
        ("problem", "[rotation] | drivers = 9000000000", "lower it", "000000000", ""),
        ("problem", "[rotation] | weekend_off = 2", "true or false", "2", "true"),
        ("problem", "[sequence] | work_days = 6", "such as [1, 6]", "6", "[1, 6]"),
        ("rules", "[work] | rest = 10.30", 'could be "10:30"', "10.30", '"10:30"'),
        ("rules", "[work] | max_N_days = 50", "as in max_7_days", "N", "7"),
        ("rules", '[work] | rest = "long"', "or 10.5", '"long"', "10.5"),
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
        ("b.xlsx --day-type Summer=", "leave fewer days out", "b.xlsx"),
        ("t.csv.zip", "give a duty table", "t.csv"),
        ("runs", "as --gtfs", "runs --gtfs feed"),
    ],
)
def test_each_change_of_arguments_that_a_refusal_asks_for_works(standalone, wrong, advice, right):
    table = standalone.write("t.csv", "duty,day,start,end,Pay\n1,sun,6:00,14:00,8:00")
    xlsx(standalone.folder / "b.xlsx", {"Summer": rows_of(table.read_text())})
    shutil.make_archive(table, "zip", standalone.folder, "t.csv")
    shutil.copytree(EXAMPLES / "tods", standalone.folder / "feed")
    shutil.copytree(EXAMPLES / "tods", standalone.folder / "runs", ignore=shutil.ignore_patterns("calendar*"))
    assert advice in standalone("import", *wrong.split(), status=2).stderr
    standalone("import", *right.split())


@pytest.mark.parametrize(
    ("wrong", "advice", "right"),
    [
        ("Spain", "such as ES", "ES"),
        ("ES-MDD", "did you mean 'MD'", "ES-MD"),
        ("SE+de_fatco", "did you mean 'de_facto'", "SE+de_facto"),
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
    fairrota.write("rotation.csv", f"subcycle,Ilu,week,{WEEK}\n1,1,1,{DAYS.replace('A', 'day')}")
    fairrota.write("problem.toml", "[demand]\nday = [1, 1, 1, 1, 1, 0, 0]")
    for command in ("check problem.toml rotation.csv", "describe rotation.csv duties.csv"):
        (remedy,) = remedies(fairrota(*command.split(), status=2).stderr, command.split())
        fairrota(*remedy)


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
        ("calendar.txt", "north-wk,1", "north-wk,2", "must be 0 or 1"),
        ("run_events.txt", "start_time", "event_time", "export the feed as that"),
        ("calendar.txt", "sunday,", "", "Add a column headed sunday"),
        ("calendar.txt", "sunday", "Sonntag", "Rename 'Sonntag' as sunday"),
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


def with_sheet_edited(path, old, new):
    """The bytes of a workbook of one duty, with a change to its sheet's XML."""
    xlsx(path, {"Duties": [*rows_of(SUNDAY.decode()), ["", "", "", "", "note"]]})
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as book, zipfile.ZipFile(packed, "w") as edited:
        for name in book.namelist():
            content = book.read(name)
            for before, after in zip(old, new, strict=True) if "sheet1" in name else ():
                content = content.replace(before, after)
            edited.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("spoil", "advice"),
    [
        (lambda _: SUNDAY + b" " * MOST_TABLE_BYTES, "delete what is not needed"),
        (lambda _: SUNDAY + b"\n" * 3_000_000, "split it"),
        (lambda _: SUNDAY + b"x," * 1001, "copy the table to a new file"),
        (lambda _: b'<table><tr><td colspan="3000000">duty', "copy the table to a new file"),
        (lambda _: b'<table><tr><td colspan="all">duty', "or as CSV"),
        (lambda _: SUNDAY.decode().encode("utf-16")[:-1], "save it again as UTF-8"),
        (lambda _: SUNDAY + "å1,sun,8\nä1,sun,8\nö1,sun,8\n".encode() + b"\xe9", "type it again"),
        (lambda _: bytes(range(1, 256)) * 4, "save it as UTF-8"),
        (lambda path: with_sheet_edited(path, [], [])[:200], "or as CSV"),
        (lambda path: with_sheet_edited(path, [b'"E3"'], [b'"E1048999"']), "or as CSV"),
        (lambda path: with_sheet_edited(path, [b'"E3"', b' r="B2"'], [b'"ZZ90000"', b""]), "or as CSV"),
    ],
)
def test_a_file_that_is_too_large_or_damaged_is_read_once_its_table_is_saved_alone(tmp_path, spoil, advice):
    path = tmp_path / "duties.xlsx"
    path.write_bytes(spoil(path))
    assert advice in refusal_of(read_duties, path)
    path.write_bytes(SUNDAY)
    assert read_duties(path)


def test_a_long_rota_is_read_once_its_parts_are_named(saved):
    rows = [f"{line},{DAYS}" for line in range(1, 1003)]
    assert "in a column rota" in refusal_of(read_roster, saved("\n".join([f"line,{WEEK}", *rows])))
    named = (f"{number // 100},{row}" for number, row in enumerate(rows))
    assert len(read_roster(saved("\n".join([f"rota,line,{WEEK}", *named]))).drivers) == len(rows)


def test_a_rotation_needs_one_of_its_candidates_and_is_no_roster(saved):
    path = saved(f"candidate,subcycle,drivers,week,{WEEK}\n2,1,1,1,{DAYS}")
    assert "only 2; give one of those" in refusal_of(read_rotation, path, 1)
    assert read_rotation(path, 2)
    assert "Give the roster.csv" in refusal_of(read_roster, path)
    assert read_roster(saved(f"driver,kind,subcycle,week,{WEEK}\n1,fixed,1,1,{DAYS}"))


def test_lists_are_read_once_they_have_patterns_that_fit(saved):
    duties = [*DUTIES, Duty(id="S", day_type="sunday", days=[7])]
    text = "list,pattern,weekday,sunday\n1,P,A,S"
    assert "write it there" in refusal_of(read_present, saved(text), duties)
    saved("pattern,weeks,weekday,sunday\nP,1,5,0", "patterns.csv")
    assert "empty it" in refusal_of(read_present, saved(text), duties)
    assert read_present(saved(text.removesuffix("S")), duties)


def test_a_day_type_that_a_script_gives_can_be_one_that_is_named(saved):
    path = saved("duty,hours\n1,8")
    assert "such as weekday" in refusal_of(read_duties, {"someday": path})
    assert read_duties({"weekday": path})


@pytest.mark.parametrize(
    ("is_feed", "wrong", "advice", "right"),
    [
        (False, "scool", "did you mean 'school'", "school"),
        (False, "none", "name one of school", "school"),
        (True, "match", "did you mean 'match-day'", "match-day"),
    ],
)
def test_the_season_that_a_refusal_names_works(saved, is_feed, wrong, advice, right):
    path = EXAMPLES / "tods" if is_feed else saved("duty,day,hours,season\n1,sun,8,school")

    def read(season):
        return DutyFiles(files=[str(path)], season=season).duties

    assert advice in refusal_of(read, wrong)
    assert read(right)


def test_a_zipped_feed_that_cannot_be_read_is_read_as_a_folder(tmp_path):
    path = Path(shutil.make_archive(tmp_path / "feed", "zip", EXAMPLES / "tods"))
    path.write_bytes(path.read_bytes()[:-30])
    assert "give the folder" in refusal_of(read_duties, path)
    assert read_duties(EXAMPLES / "tods")


def test_a_feed_is_read_once_its_calendar_has_its_services_and_dates(tmp_path, saved):
    week, period = [Duty(id="A", day_type="wk", days=[1])], (date(2027, 2, 1), date(2027, 2, 7))
    saved("service_id,run_id,start_time,end_time\nwk,A,06:00:00,14:00:00", "run_events.txt")

    def write_calendar(service, first, last):
        header = f"service_id,{WEEK},start_date,end_date"
        saved(f"{header}\n{service},1,0,0,0,0,0,0,{first}0101,{last}1231", "calendar.txt")

    def seasons():
        request = PublishRosterRequest(duties=week)
        FeedDates(week, read_feed_year(tmp_path, week, Year()), period, tmp_path).lay_on(request, {})
        return request.seasons

    assert "add one" in refusal_of(seasons)
    write_calendar("wkd", 2027, 2026)
    assert "did you mean 'wkd'" in refusal_of(seasons)
    write_calendar("wk", 2027, 2026)
    assert "correct its days and dates" in refusal_of(read_feed, tmp_path)
    write_calendar("wk", 2026, 2026)
    assert read_feed(tmp_path)
    assert "Give a newer feed" in refusal_of(seasons)
    write_calendar("wk", 2027, 2027)
    assert seasons()


def test_a_feeds_exceptions_are_read_beside_its_calendar_or_with_the_whole_feed(tmp_path, saved):
    text = "service_id,date,exception_type\nS6,20270201,1"
    path = saved(text, "calendar_dates.txt")
    assert "calendar.txt beside this file" in refusal_of(read_holidays, path, DUTIES)
    services = ["S6,0,0,0,0,0,1,0,20270101,20271231", "S7,0,0,0,0,0,0,1,20270101,20271231"]
    saved("\n".join([f"service_id,{WEEK},start_date,end_date", *services]), "calendar.txt")
    assert read_holidays(path, DUTIES)
    saved(f"{text}\nS7,20270201,1", "calendar_dates.txt")
    assert "give the feed as --seasons" in refusal_of(read_holidays, path, DUTIES)
    week, day = (
        [Duty(id="A", day_type="S6", days=[6]), Duty(id="B", day_type="S7", days=[7])],
        date(2027, 2, 1),
    )
    request = PublishRosterRequest(duties=week)
    FeedDates(week, read_feed_year(path, week, Year()), (day, day), path).lay_on(request, {})
    assert {duty.id for duty in request.other_duties} == {"A", "B"}


def test_holidays_of_years_that_are_not_known_are_read_from_a_file(saved):
    day = date(2300, 1, 6)
    assert "list them in a file" in refusal_of(public_holidays, "ES", day, day)
    assert [each.date for each in read_holidays(saved(str(day)), DUTIES, (day, day))] == [day]


def test_the_tests_above_reach_every_refusal_of_the_readers(reached, request):
    """Keep this test last. To reach a new refusal, add a row with its way through to a table above."""
    names = {name for name in globals() if name.startswith("test_")} - {NEEDS_SERVERS}
    ran = {each.originalname for each in reached if isinstance(each, pytest.Function)}
    if request.config.option.keyword or not names <= ran:
        pytest.skip("only some of this file's tests ran")
    sites = refusal_sites("tables", "duties", "feeds", "inputs")
    assert len(sites) > 100
    unreached = [site for site, places in sites.items() if reached.isdisjoint(places)]
    assert not unreached, "\n".join(map(repr, unreached))
