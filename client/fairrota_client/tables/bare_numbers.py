"""Parsers for columns of times. What a bare number such as 7.30 or 450 means shows only in its column."""

import re
from collections.abc import Callable, Mapping

from fairrota_client.notices import notice
from fairrota_client.tables.table import Table
from fairrota_client.tables.times import DAY, decimal, parse_plain_time, parse_time
from fairrota_client.tables.vocabulary import mentions

Parser = Callable[[str], int]

# So many different numbers of minutes would hardly all end in 00 to 59.
_ENOUGH_TO_TELL = 12


def time_parsers(table: Table) -> Mapping[str, Parser]:
    """Make a parser for start and end, and one for each column of lengths, in a table of a day's work."""
    clock = clock_parser(table, "start", "end")
    lengths = table.columns & {"hours", "platform", "spread"}
    return {"start": clock, "end": clock} | {
        name: length_parser(table, name, clock) for name in sorted(lengths)
    }


def clock_parser(table: Table, *names: str) -> Parser:
    """Make one parser for the times of day in the named columns."""
    texts = table.texts(*names)
    reading = f"{table.source}: {' and '.join(names)} were read as"
    if _are_day_fractions(texts, below=2):
        notice(f"{reading} fractions of a day, so 0.5 is 12:00.")
        return _day_fraction
    if numbers := {text for text in texts if re.fullmatch(r"\d{3,4}", text)}:
        if any(re.fullmatch(r"0\d{3}", text) for text in numbers):
            return _without_colon
        odd = sum(int(text) % 100 > 59 for text in numbers)
        if all(map(str.isdecimal, texts)) and len(numbers) >= _ENOUGH_TO_TELL:
            if not odd:
                notice(f"{reading} hours and minutes, so 730 is 7:30.")
                return _without_colon
            if 5 * odd >= len(numbers):
                notice(f"{reading} minutes after midnight, so 450 is 7:30.")
                return int
        return _neither
    if _may_be_dotted(texts):
        notice(f"{reading} hours and minutes, so 7.30 is 7:30.")
        return _dotted
    return _usual_parser(texts)


def length_parser(table: Table, name: str, clock: Parser = parse_time, most_days: int = 1) -> Parser:
    """Make a parser for a column of lengths of time, each under `most_days`.

    Where the table has a start and an end, `clock` reads them, and they settle what a bare number means.
    """
    texts = table.texts(name)
    if all(map(str.isdecimal, texts)) and mentions(table.headings[name][0], "heading_parts.minutes"):
        return int
    if _are_day_fractions(texts, below=most_days):
        notice(f"{table.source}: {name} was read as fractions of a day, so 0.3125 is 7:30.")
        return _day_fraction
    if texts and all(re.fullmatch(r"\d{3,4}", text) for text in texts):
        return _minutes_or_clock(table, name, clock)
    if _may_be_dotted(texts):
        spans = [] if clock is _dotted else _spans(table, name, clock)
        lead = sum((_dotted(text) == span) - (parse_time(text) == span) for text, span in spans)
        if clock is _dotted or lead:
            return parse_time if lead < 0 else _dotted
        if len({text[-2:] for text in texts}) >= _ENOUGH_TO_TELL:
            notice(f"{table.source}: {name} was read as hours and minutes, so 7.30 is 7:30.")
            return _dotted
    return _usual_parser(texts)


def _usual_parser(texts: list[str]) -> Parser:
    """Take 7.30 for decimal hours only beside a fraction that can be no minutes, such as that of 7.83."""
    has_decimals = any(re.fullmatch(r"\d*[.,]([6-9]\d*|\d{3,}) ?[^\W\d]*", text) for text in texts)
    return parse_time if has_decimals else parse_plain_time


def _spans(table: Table, name: str, clock: Parser) -> list[tuple[str, int]]:
    """Give each length as it is written, with its row's end minus start."""
    return [
        (row[name], (row.parse("end", clock) - row.parse("start", clock)) % DAY)
        for row in table
        if row["start"] and row["end"] and row[name]
    ]


def _minutes_or_clock(table: Table, name: str, clock: Parser) -> Parser:
    """Choose between 450 and 730 for 7:30: the one reading, if any, that mostly fits end minus start."""
    spans = _spans(table, name, clock)
    readings: dict[str, Parser] = {"minutes, so 450": int}
    if all(int(row[name] or 0) % 100 < 60 for row in table):
        readings["hours and minutes, so 730"] = _without_colon
    fitting = [
        words
        for words, parser in readings.items()
        if 2 * sum(0.8 * span <= parser(text) <= 1.1 * span for text, span in spans) > len(spans)
    ]
    if len(fitting) != 1:
        return parse_time
    notice(f"{table.source}: {name} was read as {fitting[0]} is 7:30.")
    return readings[fitting[0]]


def _are_day_fractions(texts: list[str], below: int) -> bool:
    numbers = all(re.fullmatch(r"\d([.,]\d+)?", text) and decimal(text) < below for text in texts)
    return numbers and any(len(text) > 4 for text in texts)


def _may_be_dotted(texts: list[str]) -> bool:
    """Tell whether 7.45 may mean 7:45: no fraction passes .59, and some are no usual decimal hours."""
    matches = [re.fullmatch(r"\d{1,2}(?:[.,]([0-5]\d?))?", text) for text in texts]
    fractions = {match[1] or "" for match in matches if match}
    return all(matches) and any(len(digits) == 2 for digits in fractions - {"00", "25", "50"})


def _day_fraction(text: str) -> int:
    return round(DAY * decimal(text))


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
