"""Rotations, rosters and present lists."""

import pytest

from fairrota_client import BadInput, read_duties, read_present, read_roster, read_rotation, read_rotations
from fairrota_client.inputs.rosters.files import roster_csv
from fairrota_client.inputs.rosters.rotations import rotations_csv
from tests.outside import EXAMPLES

CHAPTER = EXAMPLES / "chapter"
ROTATION = """\
candidate,subcycle,drivers_per_week,week,mon,tue,wed,thu,fri,sat,sun
1,1,2,1,off,off,early,early,early,early,early
1,1,2,2,late,late,late,late,late,off,off
1,2,1,1,early,early,early,early,early,off,off
4,1,5,1,late,late,late,late,late,off,off
"""
ROSTER = """\
driver,kind,subcycle,week,mon,tue,wed,thu,fri,sat,sun
07,fixed,1,1,off,off,001,001,001,A,reserve
07,fixed,1,2,001,001,001,001,001,off,off
7,relief,2,1,001,001,off,off,reserve,A,off
"""
LISTS = "Lista;Patrón;Lunes a jueves;Viernes;Sábado;Domingo;Notas\n1;Z;9;9;9;;\n2;r;2;2;2;11/14;new\n"


def test_a_rotation_reads_the_same_in_any_row_order_case_or_language(saved):
    header, *rows = ROTATION.replace("off", "Libre").replace("1,1,2,2", "1,1.0,,2").upper().splitlines()
    text = "\n".join([header.replace("WED", "Miércoles"), *reversed(rows)])
    assert rotations_csv(read_rotations(saved(text), ["early", "late"])) == ROTATION


def test_a_candidate_is_chosen_by_its_number(saved, caplog):
    assert read_rotation(saved(ROTATION), 4).subcycles[0].drivers_per_week == 5
    assert len(read_rotation(saved(ROTATION)).subcycles) == 2
    assert "holds 2 candidates; number 1 is used" in caplog.text
    with pytest.raises(BadInput, match="no candidate 2, only 1, 4"):
        read_rotation(saved(ROTATION), 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1,1,2,2", "1,1,2,1", "row 3, column week: subcycle 1 already has a week 1, in row 2"),
        ("1,1,2,2", "1,1,2,3", "row 3, column week: .* no week 2"),
        ("1,1,2,2", "1,1,3,2", "row 3, column drivers_per_week: '3' differs from '2' in row 2"),
        ("1,2,1,1", "1,2,1.000,1", "row 4, column drivers_per_week"),
        ("1,2,1,1", "1,n/a,1,1", "row 4, column subcycle"),
        ("off,off,early", "off,,early", "row 2, column tue: is empty"),
    ],
)
def test_a_wrong_rotation_is_refused(saved, old, new, message):
    with pytest.raises(BadInput, match=message):
        read_rotations(saved(ROTATION.replace(old, new)))


def test_a_roster_gets_back_the_ids_that_a_spreadsheet_changed(saved):
    duties = read_duties(saved("duty,day_type,hours\n001,weekday,8\nA,saturday,8", "duties.csv"))
    changed = (
        ROSTER.replace("001", "1").replace("A,", "a,").replace("off", "OFF").replace("relief", "Suplente")
    )
    assert roster_csv(read_roster(saved(changed), duties)) == ROSTER


def test_an_id_that_could_be_either_of_two_is_left_as_written(saved):
    duties = read_duties(saved("duty,day_type,hours\n001,weekday,8\n01,weekday,8", "duties.csv"))
    assert read_roster(saved(ROSTER.replace("001", "1")), duties).drivers[0].weeks[1].days[0] == "1"


def test_the_example_roster_is_written_as_it_was_read():
    path = CHAPTER / "example-roster.csv"
    assert roster_csv(read_roster(path)) == path.read_text()


def present(path, patterns=CHAPTER / "patterns.csv"):
    return read_present(path, read_duties(CHAPTER / "duties.csv"), patterns=patterns)[""]


def test_present_lists(saved, caplog):
    given = present(saved(LISTS))
    assert [[list(entry.duties) for entry in each.entries] for each in given.lists] == [
        [["9"], ["9"], ["9"]],
        [["2"], ["2"], ["2"], ["11", "14"]],
    ]
    assert given.crew_size == 33
    assert "taken to be 33 drivers" in caplog.text


def test_patterns_may_be_drawn_week_by_week(saved):
    drawn = (
        "pattern,week,mon,tue,wed,thu,fri,sat,sun\n"
        "Z,1,off,x,x,x,x,x,off\nR,1,x,x,x,x,x,off,off\nR,2,off,off,x,x,x,x,x"
    )
    loads = present(saved(LISTS), saved(drawn, "drawn.csv")).patterns
    assert {load.name: (load.weeks, dict(load.days_worked)) for load in loads} == {
        "Z": (1, {"mon-thu": 3, "friday": 1, "saturday": 1}),
        "R": (2, {"mon-thu": 6, "friday": 2, "saturday": 1, "sunday": 1}),
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("11/14", "11/99", "row 3, column Domingo: no duty '99' runs on sunday"),
        ("11/14", "", "row 3, column Domingo: has no duty, but pattern R works sunday"),
        ("9;;", "9;1;", "row 2, column Domingo: has a duty, but pattern Z never works"),
        ("2;r", "2;Q", "row 3, column pattern: 'Q' is not in the file of patterns"),
        ("2;r", "1;r", "row 3, column list: there is already a list '1'"),
        ("Lunes a jueves", "Laborable", "column Laborable: is not among the duties' day types"),
    ],
)
def test_wrong_lists_are_refused(saved, old, new, message):
    with pytest.raises(BadInput, match=message):
        present(saved(LISTS.replace(old, new)))
