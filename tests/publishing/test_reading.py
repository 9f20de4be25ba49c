"""The holidays, drivers and bids files, as people write them."""

import re
from datetime import date

import pytest
from openpyxl import Workbook

from fairrota_client import BadInput
from fairrota_client.inputs.holidays.files import read_holidays
from fairrota_client.inputs.people.drivers import read_bids, read_people
from fairrota_client.publishing import Person
from tests.publishing.cases import SATURDAY, SUNDAY, duty

DUTIES = [duty("a", (1, 2, 3, 4)), duty("a", (5,)), duty("a", SATURDAY, day_type="S-27"), duty("a", SUNDAY)]
LISTS = {"1", "2", "07", "R 1"}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return tmp_path / "file.csv"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "date\n2027-01-06\n2027-12-25\n",
        "2027-01-06\n\n# a remark\n2027-12-25",
        "Holidays of 2027\n2027-01-06,Epiphany\n2027-12-25,Christmas,sunday\n",
        "Festivos\n\nFecha;Nombre;Tipo de día\n06/01/2027;Reyes;domingo\n25/12/2027;Navidad;\n",
        "date,name,day_type\n2027-01-06,Epiphany,sunday\n\n2027-12-25\n",
        "DATE\n1/6/27\n12/25/27\n",
        "date\n6.1.2027\n25.12.2027\n6.1.2027\n",
        "date\n20270106\n2027/12/25 00:00:00\n",
        'date\n"Wednesday, January 6, 2027"\n25-Dec-27\n',
        "date\n6 de enero de 2027\nSat 25th Dec 2027\n",
    ],
)
def test_holidays(saved, text):
    holidays = read_holidays(saved(text), DUTIES)
    assert [(day.date, day.runs_as) for day in holidays] == [(date(2027, 1, 6), 6), (date(2027, 12, 25), 6)]


def test_holidays_in_a_workbook_with_day_types(tmp_path):
    book = Workbook()
    book.active.append(["Date", "Holiday", "Runs as"])
    for day, day_type in ((1, "sábado"), (2, "s-27"), (3, "mon-thu"), (6, "mon-thu")):
        book.active.append([date(2027, 1, day), "Feast", day_type])
    book.save(tmp_path / "holidays.xlsx")
    holidays = read_holidays(tmp_path / "holidays.xlsx", DUTIES)
    assert [(day.date.day, day.name, day.runs_as) for day in holidays] == [
        (1, "Feast", 5),
        (2, "Feast", 5),
        (3, "Feast", 0),
        (6, "Feast", 2),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "date\n01/05/2027\n06/01/2027\n",
            "row 2, column date: '01/05/2027' could have the day or the month",
        ),
        ("2027-01-06\n2027-02-30\n", "row 2, column date: '2027-02-30' is no day"),
        ("2027-1\n2027-01-06\n", "row 1, column date"),
        ("date\n463\n", "is not a date"),
        ("date,day_type\n2027-01-09,weekday\n", "differ in their duties"),
        ("date,day_type\n2027-01-06,feast\n", "row 2, column day_type"),
        ("date,day_type\n2027-01-06,sat\n2027-01-06,sun\n", "with another day type"),
    ],
)
def test_unclear_holidays_are_refused(saved, text, words):
    with pytest.raises(BadInput, match=re.escape(words)):
        read_holidays(saved(text), DUTIES)


def test_drivers(saved, caplog):
    people = read_people(saved("Nombre;Conductor;Matrícula\nD-A;7;001\nD-B;2.0;\nD-C;;003\n"), LISTS)
    assert people == {"07": Person("D-A", "001"), "2": Person("D-B")}
    assert "nobody is named for 2" in caplog.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("driver,name\n9,D-A\n", "'9' is no driver in the roster"),
        ("driver,name\n1,D-A\n01,D-B\n", "row 3, column driver: '01' is also in row 2"),
        ("driver,employee_id\n1,E\n2,E\n", "row 3, column employee_id"),
        ("driver,employee_id\n1,2\n", "would also stand for driver 2"),
        ("driver,who\n1,D-A\n", "needs a column name or employee_id"),
    ],
)
def test_unclear_drivers_are_refused(saved, text, words):
    with pytest.raises(BadInput, match=re.escape(words)):
        read_people(saved(text), LISTS)


@pytest.mark.parametrize(
    "text",
    [
        "name,choice 1,choice 2\nD-A,2,07\nD-B,R 1,\n",
        "name,2nd choice,First choice\nD-A,7,2\nD-B,r 1,\n",
        "driver,choices\nD-A,2 07\nD-B,R 1\n",
        'seniority,name,choices\n10,D-B,R 1\n9,D-A,"2, 07"\n',
        "Conductor;Opción 1;Opción 2;Fecha de ingreso\nD-B;R 1;;13/01/2011\nD-A;2;07;14/02/1998\n",
    ],
)
def test_bids(saved, text):
    bidders = read_bids(saved(text), LISTS)
    assert [(each.person.name, each.choices) for each in bidders] == [("D-A", ("2", "07")), ("D-B", ("R 1",))]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,choice 1\nD-A,5\n", "row 2, column choice 1: '5' is no list"),
        ("name,choices\nD-A,1 2 1\n", "list 1 is chosen twice"),
        ("name,choice 1,choice 1\nD-A,1,2\n", "the same number"),
        ("name,wish\nD-A,1\n", "needs the columns choice 1"),
        ("name,choices\nD-A,1\nD-A,2\n", "row 3, column name"),
        ("name,seniority,choices\nD-A,1,1\nD-B,1,2\n", "row 3, column seniority"),
    ],
)
def test_unclear_bids_are_refused(saved, text, words):
    with pytest.raises(BadInput, match=re.escape(words)):
        read_bids(saved(text), LISTS)
