"""Rosters as planners draw them. test_layout_property.py has the layouts at large."""

import pytest

from fairrota.v1.duty_pb2 import Duty
from fairrota_client import BadInput, read_roster, read_rotation

WEEK = "mon,tue,wed,thu,fri,sat,sun"
ONE, TWO = "A,A,A,A,A,off,off", "off,off,B,B,B,B,B"


@pytest.fixture
def read(tmp_path):
    def read(*rows, ids="AB", **options):
        (tmp_path / "rota.csv").write_text("\n".join(rows), encoding="utf-8")
        roster = read_roster(tmp_path / "rota.csv", [Duty(id=name) for name in ids], **options)
        return {driver.driver: [",".join(week.days) for week in driver.weeks] for driver in roster.drivers}

    return read


@pytest.mark.parametrize(
    "header",
    [
        "Line,M,T,W,T,F,S,S",
        "Woche,Mo,Di,Mi,Do,Fr,Sa,So",
        "Línea,L,M,X,J,V,S,D",
        "Wk," + WEEK.replace(",", " 4/1,"),
    ],
)
def test_headings_of_days(read, header):
    assert read(header, f"8,{TWO}", f"7,{ONE}") == {"1": [ONE, TWO], "2": [TWO, ONE]}


def test_lines_may_name_their_drivers(read):
    rows = f"line,name,{WEEK},hours", f"1,D-A,{ONE},38:00", f"2,,{TWO},37:30"
    assert read(*rows) == {"D-A": [ONE, TWO], "2": [TWO, ONE]}


def test_lines_that_do_not_rotate(read, caplog):
    assert read(f"line,{WEEK}", f"1,{ONE}", f"2,{TWO}", columns={"driver": "line"}) == {
        "1": [ONE],
        "2": [TWO],
    }
    assert "the same week again and again" in caplog.text


def test_a_code_is_a_duty_where_one_has_that_name(read, caplog):
    assert read(f"line,{WEEK}", "1,R,X,spare,rd,x,Q,OFF", ids="X")["1"] == ["off,X,reserve,off,X,Q,off"]
    assert "'R' or 'rd' was read as a day off" in caplog.text


def test_without_the_duties_a_code_beside_off_stays(read):
    assert read(f"driver,week,{WEEK}", "1,1,R,X,X,X,X,off,off", ids="")["1"] == ["R,X,X,X,X,off,off"]


def test_a_number_that_no_line_has_gets_a_notice(read, caplog):
    assert read(f"line,{WEEK}", f"1,{ONE}", f"3,{TWO}") == {"1": [ONE, TWO], "2": [TWO, ONE]}
    assert "row 3, column line: there is a line 3 but no line 2" in caplog.text


@pytest.mark.parametrize("unused", ["2,,,,,,,", "2.0,,,,,,,", "2,,,,,,,,0:00"])
@pytest.mark.parametrize("heading", ["line", "driver"])
def test_unused_lines_are_left_out_with_a_notice(read, caplog, heading, unused):
    drivers = read(f"{heading},{WEEK},hours", f"1,{ONE}", unused, f"3,{TWO}")
    assert [weeks[0] for weeks in drivers.values()] == [ONE, TWO]
    assert "row 3 was skipped as an unused line" in caplog.text


def test_an_empty_line_is_a_week_off_where_empty_cells_are_days_off(read):
    assert read(f"line,{WEEK}", "1,A,A,A,A,A,,", "2,,,,,,,")["1"] == [ONE, ",".join(["off"] * 7)]


@pytest.mark.parametrize(
    "between", [["Early rota"], ["Page 1 of 2", "Early rota (continued)"], ["Printed today,,Page 1"]]
)
def test_a_rota_runs_on_over_the_end_of_a_page(read, between):
    rows = "Early rota", f"line,{WEEK}", f"1,{ONE}", *between, f"LINE,{WEEK}", f"2,{TWO}"
    assert read(*rows) == {"1": [ONE, TWO], "2": [TWO, ONE]}


def test_a_rotation_from_sunday(tmp_path):
    rows = (
        "subcycle,drivers,week,sun,mon,tue,wed,thu,fri,sat",
        "1,1,1,a,b,b,b,b,off,off",
        "1,1,2,off,a,a,off,off,a,a",
    )
    (tmp_path / "r.csv").write_text("\n".join(rows))
    assert [week.days[6] for week in read_rotation(tmp_path / "r.csv").subcycles[0].weeks] == ["off", "a"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([f"line,{WEEK}", f"1,{ONE}", f"31,{TWO}"], "row 3, column line: there is a line 31 but no line 2"),
        ([f"week,{WEEK}", f"1,{ONE}", f"3,{TWO}"], "row 3, column week: there is a line 3 but no line 2"),
        ([f"line,{WEEK}", f"1,{ONE}", f"2,{TWO}", f"2,{TWO}"], "row 4, column line: there is already"),
        ([f"line,{WEEK}", f"1,{ONE}", "2,off,,B,B,B,B,B"], "row 3, column tue: is empty"),
        ([f"who,{WEEK}", f"1,{ONE}"], "no column driver or line among who, mon"),
        ([f"driver,{WEEK}", f"1,{ONE}", f"1,{TWO}"], "row 3, column driver: '1' is also in row 2"),
        ([f"driver,kind,start_week,{WEEK}", f"1,rotating,1,{ONE}"], "row 2, column week: is missing"),
        ([f"line,week,{WEEK}", f"1,1,{ONE}", f"1,2,{TWO}"], "each is a rota or a driver"),
        ([f"subcycle,drivers_per_week,week,{WEEK}", f"1,1,1,{ONE}"], "is a rotation"),
    ],
)
def test_unclear_rotas_are_refused(read, rows, words):
    with pytest.raises(BadInput, match=words):
        read(*rows)
