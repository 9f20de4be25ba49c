"""Rosters with a column for each date, or a row for each driver and date."""

from datetime import date, timedelta

import pytest

from fairrota.v1.duty_pb2 import Duty
from fairrota_client import BadInput, read_roster
from fairrota_client.inputs.people.person import Person
from fairrota_client.inputs.rosters.dated import read_dated_roster
from tests.client.readers.books import rows_of, xlsx

DUTIES = [Duty(id="E"), Duty(id="L")]
MONDAY = date(2027, 2, 1)
WORK = ["E", "E", "L", "L", "reserve", "off", "off"] * 2


def dates(form, first=MONDAY, count=14):
    return ",".join(form(first + timedelta(step)) for step in range(count))


def row(name="Name A", work=WORK):
    return ",".join([name, *work])


def days_of_file(path):
    return [(day.driver, day.date, day.work) for day in read_dated_roster(path, DUTIES)]


def expected(first=MONDAY):
    return [("Name A", first + timedelta(step), work) for step, work in enumerate(WORK)]


@pytest.mark.parametrize(
    "head",
    [
        f"Name,{dates(str)}",
        f",{dates(lambda day: f'{day:%d/%m/%Y}')}",
        f"Driver,{dates(lambda day: f'{day:%a %m/%d/%y}')}",
        f"Fahrer,{dates(lambda day: f'{day:%d.%m.%Y}')},Summe",
        f"Name,{dates(lambda day: str((day - date(1899, 12, 30)).days))}",
        f"Roster 2027\nName,{dates(lambda day: f'{day:%a %d %b}')}",
        f"Dienstplan 2027\nName,{dates(lambda day: f'{day:%d.%m.}')}",
        f"February 2027\n,{dates(lambda day: f'{day:%a}')}\nName,{dates(lambda day: str(day.day))}",
        f",{dates(str)}\nName,{dates(lambda day: f'{day:%a}'[0])}",
    ],
)
def test_ways_of_heading_the_dates(saved, head):
    path = saved(f"{head}\n{row()}")
    assert days_of_file(path) == expected()
    assert [list(week.days) for week in read_roster(path, DUTIES).drivers[0].weeks] == [WORK[:7], WORK[7:]]


@pytest.mark.parametrize("title", ["December 2026", "January 2027", "Winter 2026"])
def test_dates_without_a_year_run_on_into_the_next(saved, title):
    first = date(2026, 12, 28)
    path = saved(f"{title}\nName,{dates(lambda day: f'{day:%d %b}', first)}\n{row()}")
    assert days_of_file(path) == expected(first)


def test_further_dates_may_follow_below_or_on_another_sheet(saved, tmp_path):
    weeks = [
        f"Name,{dates(lambda day: f'{day:%a %d %b %Y}', MONDAY + timedelta(7 * n), 7)}\n{row(work=WORK[:7])}"
        for n in range(2)
    ]
    xlsx(tmp_path / "book.xlsx", {"One": rows_of(weeks[0]), "Two": rows_of(weeks[1])})
    for path in (saved("\n\nWeek two\n".join(weeks)), tmp_path / "book.xlsx"):
        assert days_of_file(path) == expected()
        assert len(read_roster(path, DUTIES).drivers[0].weeks) == 2


def test_absences_and_people(saved, caplog):
    path = saved(f"Driver,Name,Payroll no,{dates(str, count=4)}\n7,Name A,0042,Urlaub,sick,absent,Q")
    days = read_dated_roster(path, DUTIES)
    assert [(day.work, day.absence_kind) for day in days] == [
        ("absent", "leave"),
        ("absent", "sickness"),
        ("absent", ""),
        ("Q", ""),
    ]
    assert (days[0].driver, days[0].person) == ("7", Person("Name A", "0042"))
    assert "'Urlaub' or 'sick' was read as an absence" in caplog.text


def test_a_code_of_absence_is_a_duty_where_one_has_that_name(saved):
    path = saved(f"Name,{dates(str, count=3)}\n1,K,K,off")
    assert read_dated_roster(path, [Duty(id="K")])[0].work == "K"


def test_as_repeating_weeks_the_days_keep_their_day_of_the_week(saved, caplog):
    from_sunday = saved(f"Name,{dates(str, MONDAY - timedelta(1))}\n{row(work=['L', *WORK[:13]])}")
    assert [list(week.days) for week in read_roster(from_sunday, DUTIES).drivers[0].weeks] == [
        WORK[:7],
        [*WORK[:6], "L"],
    ]
    ten_days = saved(f"Name,{dates(str, MONDAY - timedelta(1), 10)}\n{row(work=['L', *WORK[:9]])}")
    assert [list(week.days) for week in read_roster(ten_days, DUTIES).drivers[0].weeks] == [WORK[:7]]
    assert "from 2027-02-01 to 2027-02-07 are taken as weeks" in caplog.text
    with pytest.raises(BadInput, match="no whole week"):
        read_roster(saved(f"Name,{dates(str, count=5)}\n{row(work=WORK[:5])}"), DUTIES)


@pytest.mark.parametrize(
    "ids", ["1,2,3,4,5,6,7", "40101,40102,40103,40104,40105,40106,40107", "1/1,1/2,1/3,1/4,1/5,1/6,1/7"]
)
def test_duties_numbered_one_after_another_are_no_dates(saved, ids):
    path = saved(f"February 2027\nLine,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,{ids}")
    assert ",".join(read_roster(path).drivers[0].weeks[0].days) == ids


@pytest.mark.parametrize("header", ["date,day,driver,name,duty", "Datum,Tag,Fahrer,Name,Dienst"])
@pytest.mark.parametrize("read", [read_dated_roster, read_roster])
def test_a_row_for_each_driver_and_date_reads_as_a_column_for_each_date(saved, header, read):
    work = {"1": WORK, "2": ["sick", *WORK[:0:-1]]}
    wide = [f"driver,name,{dates(str)}", *(row(f"{line},Name {line}", work[line]) for line in work)]
    days = [MONDAY + timedelta(step) for step in range(14)]
    listed = [
        f"{days[step]},{days[step]:%a},{line},Name {line},{work[line][step]}"
        for step in reversed(range(14))
        for line in work
    ]
    by_row = read(saved("\n".join([header, *listed]), "listed.csv"), DUTIES)
    assert by_row == read(saved("\n".join(wide), "wide.csv"), DUTIES)
