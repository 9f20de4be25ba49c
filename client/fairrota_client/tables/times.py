"""Times of day and lengths of time, as people and spreadsheets write them. Results are whole minutes."""

import re
from datetime import date
from functools import lru_cache

from fairrota_client.notices import notice

DAY = 1440

_CLOCK = re.compile(
    r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|h|hrs?|uhr|uur|std\.?)?"
)
_BARE_HOUR = re.compile(r"(\d{1,2})()() ?(?P<half>[ap])\.? ?m\.?")
# On North American run sheets, X is AM of the next day.
_RUN_SHEET = re.compile(r"(\d{1,2})[:.]?([0-5]\d)(?::00)? ?([apx])\.?m?\.?")
_NEXT_DAY = re.compile(r"(\d\d?[:h][0-5]\d(?::00)?(?: ?am)?) ?(?:\+ ?1?|\(\+1\))")
_UNITS = re.compile(
    r"(?:pt)?(\d{1,3}) ?(?:h(?:rs?|ours?|oras?)?|u) ?([0-5]?\d) ?(?:m|mins?|minutes?|minutos?|')?"
)
_DECIMAL = re.compile(r"(?:pt)?(\d{0,4}[.,]\d+|\d{1,4}) ?(?:h|hrs?|hours?|horas?)?")
_MINUTES = re.compile(r"(\d{1,4}) ?(?:m|mins?|minutes?|minutos?)")
# A time cell is a date of the spreadsheet's epoch underneath, which some formats let show.
_EPOCH = re.compile(r"(?:(1899|1900)-(\d\d)-(\d\d)|(\d\d?)/(\d\d?)/(1899|1900))[ t](.+)")
_DAYS_AND_CLOCK = re.compile(r"(\d)(?: days?,? |\.(?=\d\d:))(.+)")
_DATE_AND_CLOCK = re.compile(r"2\d{3}-\d\d-\d\d[ t](\d\d:\d\d(?::\d\d)?)")
# Hours with a point, before what may be minutes and is no usual decimal of an hour.
_DOTTED = re.compile(r"(\d+)[.,](?!00|25|50)([0-5]\d) ?[a-z]*")


@lru_cache(maxsize=4096)
def parse_time(text: str) -> int:
    """Give the minutes of 7:30, 07:30:00, 7.5, 7,5, 7h30, 450 min, 01:14 PM, 545A, 1250X or 01:14+1."""
    plain = " ".join(text.lower().split())
    if match := _CLOCK.fullmatch(plain) or _BARE_HOUR.fullmatch(plain):
        hours = int(match[1])
        if match["half"] and hours > 12:
            raise ValueError(f"{text!r} mixes the 24-hour clock with AM or PM; leave those letters out")
        if match["half"]:
            hours = hours % 12 + 12 * (match["half"] == "p")
        return 60 * hours + int(match[2] or 0) + (decimal(match[3] or "0") >= 30)
    if match := _RUN_SHEET.fullmatch(plain):
        is_next_day = match[3] == "x"
        if int(match[1]) > 12:
            raise ValueError(f"{text!r} mixes the 24-hour clock with A, P or X; leave that letter out")
        return parse_time(f"{match[1]}:{match[2]}{'a' if is_next_day else match[3]}") + DAY * is_next_day
    if match := _NEXT_DAY.fullmatch(plain):
        return DAY + parse_time(match[1]) % DAY
    if match := _UNITS.fullmatch(plain):
        return 60 * int(match[1]) + int(match[2])
    if match := _DECIMAL.fullmatch(plain):
        return round(60 * decimal(match[1]))
    if match := _MINUTES.fullmatch(plain):
        return int(match[1])
    if match := _DAYS_AND_CLOCK.fullmatch(plain):
        return DAY * int(match[1]) + parse_time(match[2])
    if match := _DATE_AND_CLOCK.fullmatch(plain):
        return parse_time(match[1])
    if match := _EPOCH.fullmatch(plain):
        return DAY * _days_after_epoch(match) + parse_time(match[7])
    raise ValueError(f"{text!r} is not a time such as 7:30, 7.5, 7h30 or 01:14 PM")


def parse_plain_time(text: str) -> int:
    """Read a time that has no column to explain it, and so refuse 37.30, which is 37:30 or 37:18."""
    minutes = parse_time(text)
    if dotted := dotted_reading(text):
        readings = f"{dotted} or, in decimal hours, {format_time(minutes)}"
        raise ValueError(f"{text} could be {readings}; write one of those, with its colon")
    return minutes


def parse_decimal_hours(text: str, place: str) -> int:
    """Read a length of time in which a point is a decimal's. 37.30 is 37:18, with a notice of that."""
    minutes = parse_time(text)
    if dotted := dotted_reading(text):
        reading = f"{text} was read as decimal hours, which is {format_time(minutes)}"
        notice(f"{place}: {reading}. For hours and minutes, write {dotted}.")
    return minutes


def dotted_reading(text: str) -> str:
    """Give 37:30 for 37.30, and "" for a text whose point, if it has one, can only be a decimal's."""
    dotted = _DOTTED.fullmatch(text.strip().lower())
    return f"{dotted[1]}:{dotted[2]}" if dotted else ""


def decimal(text: str) -> float:
    return float(text.replace(",", "."))


def _days_after_epoch(match: re.Match[str]) -> int:
    """Count the days after 31 December 1899, Excel's day 0. LibreOffice's is the 30th, which gives 0 too."""
    if match[1]:
        day = date(int(match[1]), int(match[2]), int(match[3]))
        return max(0, (day - date(1899, 12, 31)).days)
    if match[6] == "1899":
        return 0
    # The month is January, so the product is the day whichever comes first: 1/0, 1/1, 1/2 or 2/1/1900.
    return int(match[4]) * int(match[5])


def format_time(minutes: int) -> str:
    """Write minutes as h:mm."""
    sign = "-" if minutes < 0 else ""
    hours, rest = divmod(abs(minutes), 60)
    return f"{sign}{hours}:{rest:02}"


def is_clock(text: str) -> bool:
    """Tell whether a cell is a time by its form alone, as a bare number is not."""
    plain = " ".join(text.lower().split())
    return any(
        form.fullmatch(plain) for form in (_CLOCK, _RUN_SHEET, _UNITS, _EPOCH, _NEXT_DAY, _DATE_AND_CLOCK)
    )


def with_colon(text: str) -> str:
    """Give 5:10 for 5.10 or 510, for a test of what a cell may be, and any other text as it is."""
    return re.sub(r"^(\d\d?)[.,]?([0-5]\d)$", r"\1:\2", text)


def may_be_time(text: str) -> bool:
    return bool(re.match(r"(?i)(pt|kl\.? ?|'|=\")?[-.,]?\d", text))
