"""Times of day and lengths of time, as people and spreadsheets write them. Results are whole minutes."""

import re
from collections.abc import Callable, Mapping
from datetime import date

from fairrota_client.files.table import Row, Table
from fairrota_client.files.text import notice

DAY = 1440

_CLOCK = re.compile(
    r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|h|hrs?)?"
)
_BARE_HOUR = re.compile(r"(\d{1,2})()() ?(?P<half>[ap])\.? ?m\.?")
_UNITS = re.compile(r"(?:pt)?(\d{1,3}) ?h(?:rs?|ours?|oras?)? ?([0-5]?\d) ?(?:m|mins?|minutes?|minutos?|')?")
_DECIMAL = re.compile(r"(?:pt)?(\d{0,4}[.,]\d+|\d{1,4}) ?(?:h|hrs?|hours?|horas?)?")
_MINUTES = re.compile(r"(\d{1,4}) ?(?:m|mins?|minutes?|minutos?)")
# A time cell is a date of the spreadsheet's epoch underneath, which some formats let show.
_EPOCH = re.compile(r"(?:(1899|1900)-(\d\d)-(\d\d)|(\d\d?)/(\d\d?)/(1899|1900))[ t](.+)")
_DAYS_AND_CLOCK = re.compile(r"(\d) days?,? (.+)")


def parse_time(text: str) -> int:
    """7:30, 07:30:00, 7.5, 7,5, 7h30, 450 min, 01:14 PM or 25:14."""
    plain = " ".join(text.lower().split())
    if match := _CLOCK.fullmatch(plain) or _BARE_HOUR.fullmatch(plain):
        hours = int(match[1])
        if match["half"] and hours > 12:
            raise ValueError(f"{text!r} mixes the 24-hour clock with AM or PM")
        if match["half"]:
            hours = hours % 12 + 12 * (match["half"] == "p")
        return 60 * hours + int(match[2] or 0) + (_number(match[3] or "0") >= 30)
    if match := _UNITS.fullmatch(plain):
        return 60 * int(match[1]) + int(match[2])
    if match := _DECIMAL.fullmatch(plain):
        return round(60 * _number(match[1]))
    if match := _MINUTES.fullmatch(plain):
        return int(match[1])
    if match := _DAYS_AND_CLOCK.fullmatch(plain):
        return DAY * int(match[1]) + parse_time(match[2])
    if match := _EPOCH.fullmatch(plain):
        return DAY * _days_after_epoch(match) + parse_time(match[7])
    raise ValueError(f"{text!r} is not a time such as 7:30, 7.5, 7h30 or 01:14 PM")


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _days_after_epoch(match: re.Match[str]) -> int:
    """Excel counts from 31 December 1899. LibreOffice counts from the 30th, which so is day 0 too."""
    if match[1]:
        return max(0, (date(int(match[1]), int(match[2]), int(match[3])) - date(1899, 12, 31)).days)
    return 0 if match[6] == "1899" else int(match[4]) * int(match[5])  # 1/0, 1/1, 1/2 or 2/1/1900


def format_time(minutes: int) -> str:
    return f"{'-' * (minutes < 0)}{abs(minutes) // 60}:{abs(minutes) % 60:02}"


def time_parsers(table: Table) -> Mapping[str, Callable[[str], int]]:
    """A parser for start, end and hours. What a bare number means shows only in its whole column."""
    clocks = [row[column] for row in table for column in ("start", "end") if row[column]]
    lengths = [row["hours"] for row in table if row["hours"]]
    clock: Callable[[str], int] = parse_time
    length: Callable[[str], int] = parse_time
    if _are_day_fractions(clocks, below=2):
        notice(f"{table.source}: start and end were read as fractions of a day, so 0.5 is 12:00.")
        clock = _day_fraction
    elif any(re.fullmatch(r"\d{3,4}", text) for text in clocks):
        clock = _without_colon if any(re.fullmatch(r"0\d{3}", text) for text in clocks) else _neither
    elif _may_be_dotted(clocks):
        notice(f"{table.source}: start and end were read as hours and minutes, so 7.30 is 7:30.")
        clock = _dotted
    if _are_day_fractions(lengths, below=1):
        notice(f"{table.source}: hours were read as fractions of a day, so 0.3125 is 7:30.")
        length = _day_fraction
    elif _may_be_dotted(lengths):
        length = _dotted if clock is _dotted else _length_shown_by_spans(table, clock)
    return {"start": clock, "end": clock, "hours": length}


def _are_day_fractions(texts: list[str], below: int) -> bool:
    numbers = all(re.fullmatch(r"\d([.,]\d+)?", text) and _number(text) < below for text in texts)
    return numbers and any(len(text) > 4 for text in texts)


def _may_be_dotted(texts: list[str]) -> bool:
    """Whether 7.45 may mean 7:45: no fraction passes .59, and some are no usual decimal of an hour."""
    matches = [re.fullmatch(r"\d{1,2}(?:[.,]([0-5]\d?))?", text) for text in texts]
    fractions = {match[1] or "" for match in matches if match}
    return all(matches) and any(len(digits) == 2 for digits in fractions - {"00", "25", "50"})


def _length_shown_by_spans(table: Table, clock: Callable[[str], int]) -> Callable[[str], int]:
    """The reading of dotted hours that agrees more often with end minus start."""

    def span(row: Row) -> int:
        return (row.parse("end", clock) - row.parse("start", clock)) % DAY

    timed = [row for row in table if row["start"] and row["end"] and row["hours"]]
    lead = sum((_dotted(r["hours"]) == span(r)) - (parse_time(r["hours"]) == span(r)) for r in timed)
    if lead:
        return _dotted if lead > 0 else parse_time
    return _unambiguous


def _day_fraction(text: str) -> int:
    return round(DAY * _number(text))


def _dotted(text: str) -> int:
    hours, _, minutes = text.replace(",", ".").partition(".")
    return 60 * int(hours) + int(minutes.ljust(2, "0"))


def _without_colon(text: str) -> int:
    return parse_time(f"{text.zfill(4)[:2]}:{text.zfill(4)[2:]}" if text.isdigit() else text)


def _neither(text: str) -> int:
    if text.isdigit() and len(text) > 2:
        raise ValueError(
            f"{text} could be {text[:-2]}:{text[-2:]} or minutes after midnight; write it as h:mm"
        )
    return parse_time(text)


def _unambiguous(text: str) -> int:
    if (dotted := _dotted(text)) != (decimal := parse_time(text)):
        readings = f"{format_time(dotted)} or, in decimal hours, {format_time(decimal)}"
        raise ValueError(f"{text} could be {readings}; write the column as h:mm")
    return decimal
