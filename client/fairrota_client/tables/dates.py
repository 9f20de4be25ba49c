"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta

from fairrota_client.tables.days import day_words
from fairrota_client.tables.folding import fold
from fairrota_client.tables.vocabulary import languages, tokens

_MONTH_NAMES = [
    (fold(name), n) for each in languages().values() for n, name in enumerate(each.get("dates.months", ()), 1)
]
_SHORT_NAMES = {(name[:length], number) for name, number in _MONTH_NAMES for length in (3, 4, len(name))}
# `jui` begins both juin and juillet.
_MONTH = {
    name: number for name, number in _SHORT_NAMES if sum(name == other for other, _ in _SHORT_NAMES) == 1
}
# A spreadsheet's date is a count of days underneath. These are the years 1954 to 2091.
_SERIAL = re.compile(r"([2-6]\d{4})(?:[.,]0+)?")
_DAY_ZERO = date(1899, 12, 30)
_TIME = r"(?:[ T]\d\d?:\d\d[\d:.]*(?: ?[AP]M|Z)?|T00:00(?::00)?[+-]\d\d:?\d\d)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d)){_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d|\d{{4}}){_TIME}")
_WEEKDAY_FIRST = re.compile(r"([^\W\d]+)\.?,? (\d+[-/.].*)")
# The order of a date's parts, as a heading gives it: (dd/mm/yyyy), (m/d/y), (TT.MM.JJJJ) or (jj/mm/aaaa).
DATE_ORDER = re.compile(
    r" ?[(\[](?:(?P<day>[dtjg]{1,2})[-/.]mm?|mm?[-/.]dd?)[-/.][yja]{1,4}[)\]]", re.IGNORECASE
)
_DAY_THEN_MONTH = re.compile(
    r"(?:\w+,? )??(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?[- ](?:de |of )?(?P<month>[^\W\d]+)\.?"
)
_MONTH_THEN_DAY = re.compile(r"(?:\w+,? )??(?P<month>[^\W\d]+)\.? (?P<day>\d\d?)(?:st|nd|rd|th)?")
_THEN_YEAR = re.compile(r"(.+?),?[- ](?:del? )?(\d\d|\d{4})")


class UnknownOrder(ValueError):
    """A date could have its day or its month first."""


def parse_date(text: str, day_first: bool | None = None) -> date:
    """Read 2027-01-06, 20270106, 6 Jan 2027, January 6, 2027, 6.1.2027, or 6/1/2027 in a known order."""
    parts = _parts(_plain(text), day_first)
    if parts is None:
        raise ValueError(f"{text!r} is not a date such as 2027-01-06")
    year, month, day = parts
    if year < 100:
        year += 1900 if year >= 69 else 2000  # as POSIX reads two digits
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(f"{text!r} is no day of the calendar; correct its day or month") from None


def date_parser(column: Iterable[str], headings: Iterable[str] = ()) -> Callable[[str], date]:
    """Make a parser for the dates of a column, which may also hold a spreadsheet's serial numbers.

    Whether the day or the month comes first shows by a number over 12 in the column, or in its `headings`.
    """
    matches = [match for match in map(_YEAR_LAST.fullmatch, map(_plain, column)) if match]
    day_first, month_first = (any(int(match[place]) > 12 for match in matches) for place in (1, 3))
    if stated := next(filter(None, map(DATE_ORDER.search, headings)), None):
        day_first, month_first = bool(stated["day"]), not stated["day"]

    def parse(text: str) -> date:
        if serial := _SERIAL.fullmatch(text):
            return _DAY_ZERO + timedelta(int(serial[1]))
        return parse_date(text, None if day_first == month_first else day_first)

    return parse


def looks_like_date(text: str) -> bool:
    return bool(_SERIAL.fullmatch(text) or _parts(_plain(text), day_first=True))


def may_be_date(text: str) -> bool:
    """Tell whether a cell could be meant as a date, though perhaps a wrong one."""
    return len(text) > 4 and any(map(str.isdigit, text)) and not re.match(r"\d\d?:\d\d", text)


def month_in(title: str) -> date | None:
    """Give the first day of the first month that a title names with a year, as `February 2027` does."""
    parts = tokens(title)
    month = next((_MONTH[part] for part in parts if part in _MONTH), None)
    year = next((int(part) for part in parts if re.fullmatch(r"20\d\d", part)), None)
    return date(year, month, 1) if month and year else None


def may_have_year_first(column: Iterable[str]) -> bool:
    """Tell whether dates such as 27-02-15 all begin with what may be one year or the next."""
    matches = [match for match in map(_YEAR_LAST.fullmatch, column) if match]
    if not matches or any(match[2] != "-" or len(match[4]) > 2 or int(match[4]) > 31 for match in matches):
        return False
    firsts = [int(match[1]) for match in matches]
    return min(firsts) >= 20 and max(firsts) - min(firsts) <= 1


def _plain(text: str) -> str:
    """Give a date with single spaces, and without the name of its day before its figures."""
    text = " ".join(text.split())
    named = _WEEKDAY_FIRST.fullmatch(text)
    return named[2] if named and any(fold(named[1]) in each for each in day_words().values()) else text


def _parts(text: str, day_first: bool | None) -> tuple[int, int, int] | None:
    """Give the year, month and day as they are written, or None for a text that has no date's form."""
    if match := _YEAR_FIRST.fullmatch(text):
        return int(match[1]), int(match[2] or match[4]), int(match[3] or match[5])
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if day_first is None and match[2] != "." and first != second:
            cause = "could have the day or the month first"
            raise UnknownOrder(f"{text!r} {cause}; write dates as year-month-day, such as 2027-01-06")
        return (year, first, second) if day_first is False else (year, second, first)
    if match := _THEN_YEAR.fullmatch(text):
        words = _DAY_THEN_MONTH.fullmatch(match[1]) or _MONTH_THEN_DAY.fullmatch(match[1])
        if words and fold(words["month"]) in _MONTH:
            return int(match[2]), _MONTH[fold(words["month"])], int(words["day"])
    return None
