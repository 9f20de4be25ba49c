"""A duty table, however it was saved, reads as the clean file does or is refused with its place and cause."""

import csv
import io
from datetime import time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from fairrota_client import BadInput, read_duties
from fairrota_client.duties.files import duties_csv
from fairrota_client.tables.days import name_days, parse_days
from fairrota_client.tables.times import parse_time

CLEAN = """\
duty,day_type,depot,start,end,hours
007301,weekday,Logroño,05:10,13:14,7:30
B2,saturday,Logroño,16:45,25:14,8:15
007301,sunday,Móstoles,00:20,07:05,6:45
"""
HEADER, *ROWS = csv.reader(io.StringIO(CLEAN))


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "duties.csv"
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_duties(path)

    return read


def with_columns(**columns):
    rows = [
        [columns.get(name, [old] * 3)[i] for name, old in zip(HEADER, ROWS[i], strict=True)] for i in range(3)
    ]
    return "\n".join(";".join(row) for row in [HEADER, *rows])


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_the_clean_file(read):
    first, second, _ = read(CLEAN)
    assert (first.id, list(first.days), first.depot) == ("007301", [1, 2, 3, 4, 5], "Logroño")
    assert (second.start_minute, second.end_minute, second.paid_minutes) == (1005, 1514, 495)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
@pytest.mark.parametrize(
    ("separator", "line_end"), [(",", "\r"), (";", "\r\n"), ("\t", "\n"), (" | ", "\r\r\n")]
)
def test_encodings_and_separators(read, caplog, encoding, separator, line_end):
    saved = CLEAN.replace(",", separator).replace("\n", line_end).encode(encoding)
    assert duties_csv(read(saved)) == CLEAN
    assert ("is not UTF-8" in caplog.text) == (not encoding.startswith("utf"))


SAVED = {
    "title": "Duties, winter\nsep=,\n\n,,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,,\n\n"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "trailing commas below the header": CLEAN.replace("5\n", "5,\n"),
    "extra columns": "".join(f"note,{line},line\n" for line in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("B2", ",".join(HEADER) + "\nB2"),
    "totals": CLEAN + "Total,,,,,22:30\n",
    "guarded id": CLEAN.replace("007301", '"=""007301"""'),
    "apostrophe before id": CLEAN.replace("007301", "'007301"),
    "footnote": CLEAN + ",,\nPrinted in March\n",
    "vaguer columns": "\n".join(
        ["ID,From,Duration,Run,Days,Garage,Sign on,Sign off,Paid (h)"]
        + [f"{n},Market,9:00,{','.join(row)}" for n, row in enumerate(ROWS)]
    ),
    "case": CLEAN.replace("day_type", "Day Type").replace("weekday,Logroño", " WEEKDAYS , Logroño "),
    "spanish": with_columns(day_type=["Laborable", "SÁBADO", "domingos y festivos"]).replace(
        ";".join(HEADER), "Jornada;Tipo de día;Cochera;Inicio;Fin;Horas (h)"
    ),
    "seconds": with_columns(hours=["07:30:00", "08:15:00", "06:44:59.9"]),
    "decimal point": with_columns(hours=["7.5", "8.25", "6.75"]),
    "decimal comma": with_columns(hours=["7,50", "8,25", "6,75"]),
    "units": with_columns(hours=["7h30", "8 h 15 min", "405 min"]),
    "twelve hours": with_columns(
        start=["5:10 AM", "04:45 p. m.", "12:20 am"], end=["01:14 PM", "1:14 AM", "7:05"]
    ),
    "wrapped end": with_columns(end=["13:14", "01:14", "07:05"]),
    "epoch": with_columns(end=["1899-12-30 13:14:00", "1/1/1900 1:14:00 AM", "07:05"]),
    "no colon": with_columns(start=["0510", "1645", "0020"], end=["1314", "2514", "705"]),
    "dotted": with_columns(
        start=["5.10", "16.45", "0.20"], end=["13.14", "25.14", "7.05"], hours=["7.3", "8.15", "6.45"]
    ),
    "dotted hours that fit the spans": with_columns(hours=["7.30", "8.15", "6.45"]),
    "day fractions": with_columns(hours=["0.3125", "0.34375", "0.28125"]),
}


@pytest.mark.parametrize("way", SAVED)
def test_ways_of_saving(read, way):
    assert duties_csv(read(SAVED[way])) == CLEAN


def test_workbook_with_time_cells_padded_ids_and_merged_depots(read):
    book = workbook(
        ["Winter duties"],
        HEADER,
        [7301, "weekday", "Logroño", time(5, 10), time(13, 14), timedelta(hours=7.5)],
        ["B2", "saturday", None, time(16, 45), timedelta(minutes=1514), 8.25],
        ["007301", "sunday", "Móstoles", time(0, 20), time(7, 5), time(6, 45)],
    )
    book.active["A3"].number_format = "000000"
    book.active.merge_cells("C3:C4")
    book.create_sheet("Notes", 0).append(["nothing here"])
    assert duties_csv(read(book)) == CLEAN


def test_two_sheets_of_duties_are_ambiguous(read):
    book = workbook(HEADER, *ROWS)
    book.copy_worksheet(book.active).title = "Summer"
    with pytest.raises(BadInput, match="Sheet and Summer"):
        read(book)


def test_a_column_that_is_nearly_the_depot_gets_a_notice(read, caplog):
    assert not read(CLEAN.replace("depot", "depto"))[0].depot
    assert "'depto' is not read. If it is the depot" in caplog.text


def test_an_end_that_may_lack_its_pm_gets_a_notice(read, caplog):
    read(CLEAN.replace("13:14", "1:14"))
    assert "row 2: 1:14 is taken to be on the next day" in caplog.text


def test_hours_come_from_start_and_end_with_a_notice(read, caplog):
    assert [duty.paid_minutes for duty in read(CLEAN.replace("hours", "km"))] == [484, 509, 405]
    assert "no hours column" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("8:15", "8,25"), "row 3: has more cells"),
        (CLEAN.replace("8:15", "8:75"), "row 3, column hours: '8:75' is not a time"),
        (CLEAN.replace("8:15", "495"), "row 3, column hours: 495 is more than 24 hours"),
        (CLEAN.replace("8:15", ""), "row 3, column hours: is empty"),
        (CLEAN.replace("8:15", "#REF!"), "row 3, column hours: holds the spreadsheet error"),
        (CLEAN.replace("25:14", ""), "row 3, column end: is empty"),
        (CLEAN.replace("16:45", "1645"), "row 3, column start: 1645 could be 16:45 or minutes"),
        (CLEAN.replace("16:45", "16:45 AM"), "row 3, column start: .* mixes"),
        ("duty,day,hours\n1,sun,7.45\n2,sun,7.10", "row 2, column hours: 7.45 could be 7:45 or, .* 7:27"),
        (CLEAN.replace("saturday", "someday"), "row 3, column day_type: 'someday'"),
        (CLEAN.replace("sunday", "fri-sun"), "row 4, column duty: '007301' already runs on friday, in row 2"),
        (CLEAN.replace("B2", "Off"), "row 3, column duty: a roster uses 'Off'"),
        (CLEAN.replace("B2", "\x1b[1mB2"), "row 3, column duty: .* control character"),
        (CLEAN.replace("B2", '"B2'), "row 3: a quotation mark"),
        (CLEAN.replace("day_type", "when"), "row 1: no column day_type among duty, when"),
        (CLEAN.replace("end", "stop"), r"no column end among .*\n.* --column end=stop"),
        ("duty,day,paid,horas\n1,sun,7:00,9:00", "row 2, column hours: could be either of 'paid' and"),
        ((CLEAN * 2).encode() + b"\xe9", "line 9: has a character that is not UTF-8"),
        (",".join(HEADER), "no rows"),
        ("", "is empty"),
        (b"PK\x03\x04 and no more", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected workbook"),
    ],
)
def test_refusals_name_the_place_and_cause(read, content, message):
    with pytest.raises(BadInput, match=message):
        read(content)


@given(st.sets(st.integers(0, 6), min_size=1))
def test_every_set_of_days_has_a_name_that_reads_back(days):
    assert parse_days(name_days(tuple(sorted(days)))) == tuple(sorted(days))


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon–Fri", "weekday"),
        ("de lunes a jueves", "mon-thu"),
        ("Sat/Sun", "sat-sun"),
        ("sun-mon", "mon+sun"),
    ],
)
def test_ranges_and_lists_of_days(text, days):
    assert name_days(parse_days(text)) == days


def test_decimal_hours_to_two_places_give_back_every_minute():
    assert [parse_time(f"{minutes / 60:.2f}") for minutes in range(1440)] == list(range(1440))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.integers(0, len(CLEAN)), st.integers(0, 8), st.text("0123456789:.,;\"'\n =-#hap/²٣", max_size=8))
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, place, length, text):
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(CLEAN[:place] + text + CLEAN[place + length :], encoding="utf-8")
    try:
        duties = read_duties(path)
    except BadInput:
        return
    assert all(duty.id and duty.days and 0 <= duty.paid_minutes <= 1440 for duty in duties)
