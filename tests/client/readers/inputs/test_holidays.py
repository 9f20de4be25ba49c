"""Holidays as lists, ranges, whole calendars, iCalendar files and GTFS exceptions."""

import re
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from openpyxl import Workbook

from fairrota.v1.duty_pb2 import Duty
from fairrota_client import BadInput
from fairrota_client.inputs.holidays.files import read_holidays
from fairrota_client.inputs.holidays.public import public_holidays

WEEKEND = [Duty(id="a", days=[6], day_type="S-27"), Duty(id="a", days=[7])]
DUTIES = [Duty(id="a", days=[1, 2, 3, 4, 5], day_type="wk"), *WEEKEND]
SHORT_FRIDAY = [Duty(id="a", days=[1, 2, 3, 4]), Duty(id="a", days=[5]), *WEEKEND]
YEAR = date(2027, 1, 1), date(2027, 12, 31)
FEAST = date(2027, 3, 19)


@pytest.fixture
def read(tmp_path):
    def read(*lines, **options):
        (tmp_path / "file").write_text("\n".join(lines), encoding="utf-8")
        holidays = read_holidays(tmp_path / "file", DUTIES, YEAR, **options)
        return {f"{each.date:%m-%d}": each.runs_as for each in holidays}

    return read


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
    holidays = read_holidays(saved(text), SHORT_FRIDAY)
    assert [(day.date, day.runs_as) for day in holidays] == [(date(2027, 1, 6), 6), (date(2027, 12, 25), 6)]


def test_holidays_in_a_workbook_with_day_types(tmp_path):
    book = Workbook()
    book.active.append(["Date", "Holiday", "Runs as"])
    for day, day_type in ((1, "sábado"), (2, "s-27"), (3, "mon-thu"), (6, "mon-thu")):
        book.active.append([date(2027, 1, day), "Feast", day_type])
    book.save(tmp_path / "holidays.xlsx")
    holidays = read_holidays(tmp_path / "holidays.xlsx", SHORT_FRIDAY)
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
        read_holidays(saved(text), SHORT_FRIDAY)


def calendar(header, cell, days=120):
    return header, *(f"{day},{cell(day)}" for day in (YEAR[0] + timedelta(n) for n in range(days)))


def usual(day):
    return ["laborable", "sábado", "domingo"][max(0, day.weekday() - 4)]


@pytest.mark.parametrize(
    "text",
    [
        "Start date,End date\n30/03/2027,01/04/2027",
        "Von;Bis;Bezeichnung\n30. März 2027;1. April 2027;Ostern",
        "date\n2027-03-30 to 2027-04-01",
        "2027-03-30;2027-04-01;Easter",
        "date,until\n46476,46477\n46478,",
    ],
)
def test_ranges(read, text):
    assert read(text) == {"03-30": 6, "03-31": 6, "04-01": 6}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("date,is_holiday", lambda day: day == FEAST),
        ("date,holiday", lambda day: "x" * (day == FEAST)),
        ("date,holiday", lambda day: "Fair" if day == FEAST else "nan"),
        ("date,holiday,name", lambda day: "Y,Fair" if day == FEAST else "N,"),
        ("fecha,laborable", lambda day: int(day != FEAST and day.weekday() < 5)),
        ("fecha,tipo de día", lambda day: "festivo" if day == FEAST else usual(day)),
        ("fecha,descripción", lambda day: "Festivo" if day == FEAST else usual(day)),
    ],
)
def test_whole_calendars(read, header, cell):
    assert read(*calendar(header, cell)) == {"03-19": 6}


def test_a_calendar_whose_flag_is_unknown_is_refused_until_it_is_named(read):
    lines = calendar("date,święto", lambda day: int(day == FEAST), days=80)
    with pytest.raises(BadInput, match="is_holiday=święto"):
        read(*lines)
    with pytest.raises(BadInput, match="has no column 'flaga' for is_holiday"):
        read(*lines, columns={"is_holiday": "flaga"})
    assert read(*lines, columns={"is_holiday": "święto"}) == {"03-19": 6}


def test_every_date_a_holiday(read, caplog):
    with pytest.raises(BadInput, match="all would be holidays"):
        read(*calendar("date,name", lambda day: ""))
    assert len(read(*calendar("date,name", lambda day: "Closure", days=15))) == 15
    assert "each is taken to be a holiday" in caplog.text


def ical(*events):
    blocks = (f"BEGIN:VEVENT\nUID:{number}\n{event}\nEND:VEVENT" for number, event in enumerate(events))
    return "BEGIN:VCALENDAR", "VERSION:2.0", *blocks, "END:VCALENDAR"


def test_icalendar_events_recur_span_days_and_may_be_no_holiday(read, caplog):
    lines = ical(
        "DTSTART;VALUE=DATE:20100531\nRRULE:FREQ=YEARLY;BYMONTH=5;BYDAY=-1MO",
        "DTSTART;VALUE=DATE:20271224\nDTEND;VALUE=DATE:20271226",
        "DTSTART:20270105T230000Z\nDTEND:20270106T230000Z",
        "DTSTART:20270201T090000\nDTEND:20270201T100000\nSUMMARY:Meeting",
        "DTSTART;VALUE=DATE:20270303\nSTATUS:CANCELLED",
    )
    assert list(read(*lines)) == ["01-06", "05-31", "12-24", "12-25"]
    assert "'Meeting'" in caplog.text


def test_gtfs_exceptions(read, tmp_path, caplog):
    rows = "wk,20270326,2", "S-27,20270326,1", "wk,20270329,2", "c9,20270329,1", "wk,20270330,1"
    rows += ("wk,20270403,2",)
    assert read("service_id,date,exception_type", *rows) == {"03-26": 5, "03-29": 6}
    assert "their rows are not read: c9" in caplog.text
    header = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
    (tmp_path / "calendar.txt").write_text(f"{header}\nc9,0,0,0,0,0,1,0,20270101,20271231")
    assert read("service_id,date,exception_type", *rows) == {"03-26": 5, "03-29": 5}


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["from,to", "2027-02-19,2027-02-15"], "row 2, column date: .* runs backwards"),
        (["from,to", "2027-02-19,2072-02-21"], "is over a year"),
        (["service_id,date,exception_type", "c9,20270101,2"], "no day type of the duties is any of c9"),
        (ical("DTSTART:someday"), "not a readable iCalendar file"),
        (ical("DTSTART;VALUE=DATE:20270101")[:-1], "not a readable iCalendar file"),
    ],
)
def test_unclear_calendars_are_refused(read, lines, words):
    with pytest.raises(BadInput, match=words):
        read(*lines)


@pytest.mark.parametrize(
    "zone", ["Pacific/Auckland", "Europe/Madrid", "America/New_York", "Pacific/Honolulu"]
)
@pytest.mark.parametrize("is_zone_given", [True, False])
@pytest.mark.parametrize("minutes", [1440, 1439])
def test_a_holiday_written_in_utc_lands_on_its_local_date(read, zone, is_zone_given, minutes):
    start = datetime(2027, 1, 1, tzinfo=ZoneInfo(zone)).astimezone(UTC)
    event = f"DTSTART:{start:%Y%m%dT%H%M%SZ}\nDTEND:{start + timedelta(minutes=minutes):%Y%m%dT%H%M%SZ}"
    assert list(read(*ical(event), zone=ZoneInfo(zone) if is_zone_given else None)) == ["01-01"]


@pytest.mark.parametrize(
    ("zone", "event"),
    [
        ("Pacific/Pago_Pago", "DTSTART:20270106T110000Z\nDURATION:P1D"),
        ("Pacific/Kiritimati", "DTSTART:20270105T100000Z\nDURATION:P1D"),
        ("Europe/Madrid", "DTSTART:20270105T230000Z"),
        ("Pacific/Auckland", "DTSTART:20270106T000000Z\nDURATION:P1D"),
    ],
)
def test_the_depots_zone_settles_what_utc_leaves_open(read, zone, event):
    assert list(read(*ical(event), zone=ZoneInfo(zone))) == ["01-06"]


def test_a_country_names_the_holidays_that_it_left_out_and_takes_them_when_asked(caplog):
    public = public_holidays("SE", *YEAR)
    assert "de_facto (Midsommarafton, Julafton, Nyårsafton)" in caplog.text
    (place,) = re.findall(r"To add a category, give --country (\S+)", caplog.text)
    eves = public_holidays(place, *YEAR).keys() - public.keys()
    assert eves == {date(2027, 6, 25), date(2027, 12, 24), date(2027, 12, 31)}
    with pytest.raises(BadInput, match="did you mean 'de_facto'"):
        public_holidays("SE+defakto", *YEAR)
