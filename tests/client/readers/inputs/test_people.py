"""The drivers and bids files, as people write them."""

import re

import pytest

from fairrota_client import BadInput
from fairrota_client.inputs.people.bids import read_bids
from fairrota_client.inputs.people.drivers import read_people
from fairrota_client.publishing import Person

LISTS = {"1", "2", "07", "R 1"}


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


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("name,Length of service,Choice #1\nJunior,2.5,1\nSenior,11,-", None),
        ("name,seniority,choices\nJunior,2 years,1\nSenior,11 years,none", None),
        ("Name;Dienstjahre;1. Wunsch\nJunior;2,5;1\nSenior;11;", None),
        ("Nombre;Antigüedad;1ª opción\nJunior;13/01/2021;1\nSenior;14/02/1998;", None),
        ("name,hire date,choice 1\nJunior,44209,1\nSenior,35840,", None),
        ("kto,staż,wybór\nJunior,2,1\nSenior,11,", {"name": "kto", "years": "staż", "choice": "wybór"}),
    ],
)
def test_seniority(tmp_path, text, columns):
    (tmp_path / "bids.csv").write_text(text, encoding="utf-8")
    bidders = read_bids(tmp_path / "bids.csv", {"1"}, columns)
    assert [(each.person.name, each.choices) for each in bidders] == [("Senior", ()), ("Junior", ("1",))]
