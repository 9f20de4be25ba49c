"""Days of the week and day types, in each language of the vocabulary. Days are numbered from 0, Monday."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache, lru_cache

from fairrota.v1 import rotation_pb2
from fairrota.v1.duty_pb2 import Duty
from fairrota_client.tables.folding import fold
from fairrota_client.tables.vocabulary import FIRST_LANGUAGES, folded, languages, words

Days = tuple[int, ...]

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SUNDAY = 6
OFF, RESERVE = "off", "reserve"
OFF_WORDS = folded("cells.off")

_KEYS: dict[str, Days] = {name: (day,) for day, name in enumerate(DAY_NAMES)} | {
    "mon-fri": (0, 1, 2, 3, 4),
    "mon-thu": (0, 1, 2, 3),
    "sat-sun": (5, 6),
    "daily": (0, 1, 2, 3, 4, 5, 6),
}
_AND = re.compile(rf"[,;+&]|(?<!\bt)/|/(?!m\b)|(?<!tot)\s(?:{'|'.join(words('days.and'))})\s", re.IGNORECASE)
_TO = re.compile(rf"[-–—]|\.\.|\s(?:{'|'.join(words('days.to'))})\s", re.IGNORECASE)
_FROM, _ONLY = "|".join(words("days.from")), "|".join(words("days.only"))
_PADDING = re.compile(rf"^\s*(?:{_FROM}|{_ONLY})\s|\s(?:{_ONLY})\s*$", re.IGNORECASE)
_MASK = re.compile(r"[01]{7}|[yn]{7}|[m._-][t._-][w._-][t._-][f._-][s._-][s._-]", re.IGNORECASE)


@cache
def day_words() -> dict[str, dict[str, Days]]:
    """Give, for each language, the days that each folded word means."""
    return {
        code: {fold(word): days for key, days in _KEYS.items() for word in language.get(f"days.{key}", ())}
        for code, language in languages().items()
    }


@cache
def common_day_words() -> dict[str, Days]:
    """Give the words that are safe where languages mix: the first languages', and others' long ones."""
    return {
        word: days
        for code, meanings in reversed(day_words().items())
        for word, days in meanings.items()
        if len(word) > (1 if code in FIRST_LANGUAGES else 2)
    }


def parse_days(text: str) -> Days:
    """Give the days of a day type such as `weekday`, `mon-thu`, `mon+wed` or `domingos y festivos`."""
    if len(fold(text)) > 2 and len(readings := set(_readings(text).values())) == 1:
        return readings.pop()
    if days := _days(text, common_day_words()):
        return days
    raise ValueError(f"{text!r} is not a day type such as weekday, saturday, sunday, mon-thu or mon+wed")


def is_day_type(text: str) -> bool:
    with suppress(ValueError):
        return bool(parse_days(text))
    return False


def days_parser(column: Iterable[str]) -> Callable[[str], Days]:
    """Make a parser for the day types of a column, in the language that the whole column shows.

    `Do` is Thursday beside `Mi` and `So`, and Sunday beside `L-V`.
    """
    texts = {text for text in set(column) if _readings(text)}
    understood = Counter(code for text in texts for code in _readings(text))

    @cache
    def parse(text: str) -> Days:
        readings = _readings(text)
        fitting = {days for code, days in readings.items() if understood[code] == len(texts)}
        if len(fitting) == 1 and (len(texts) > 1 or len(fold(text)) > 1):
            return fitting.pop()
        if len(meanings := fitting or set(readings.values())) > 1:
            raise ValueError(
                f"{text!r} could be {' or '.join(map(name_days, sorted(meanings)))}; spell it out"
            )
        return parse_days(text)

    return parse


def is_holiday_word(text: str) -> bool:
    return not folded("days.holiday").isdisjoint((fold(text), fold(text).removesuffix("s")))


@lru_cache(maxsize=1024)
def _readings(text: str) -> dict[str, Days]:
    """Give the days that a text means in each language that understands it."""
    return {code: days for code, meanings in day_words().items() if (days := _days(text, meanings))}


def _days(text: str, meanings: Mapping[str, Days]) -> Days:
    if _MASK.fullmatch(text):
        return tuple(day for day, mark in enumerate(text) if mark not in "0nN._-")
    # Holidays fall on no day of the week: `publish` lays another day type's duties on them.
    found = [_part_days(part, meanings) for part in _AND.split(text) if not is_holiday_word(part)]
    return tuple(sorted({day for days in found for day in days})) if all(found) else ()


def _part_days(text: str, meanings: Mapping[str, Days]) -> Days:
    def meaning(part: str) -> Days:
        word = fold(part)
        return meanings.get(word) or (meanings.get(word.removesuffix("s"), ()) if len(word) > 2 else ())

    text = _PADDING.sub("", text)
    if days := meaning(text):
        return days
    for link in _TO.finditer(text):
        match meaning(text[: link.start()]), meaning(text[link.end() :]):
            case [first], [last]:
                return tuple((first + step) % 7 for step in range((last - first) % 7 + 1))
    return ()


def name_days(days: Days) -> str:
    """Give the clean name of a day type, which `parse_days` reads back."""
    if len(days) == 1:
        return DAY_NAMES[days[0]]
    if days == (0, 1, 2, 3, 4):
        return "weekday"
    if days[-1] - days[0] == len(days) - 1:
        return f"{DAYS[days[0]]}-{DAYS[days[-1]]}"
    return "+".join(DAYS[day] for day in days)


def weekdays(days: Iterable[int]) -> list[rotation_pb2.Weekday.ValueType]:
    """Give days numbered from 0 as the messages' weekdays, which are numbered from 1."""
    return [rotation_pb2.Weekday.ValueType(day + 1) for day in days]


def days_of(duty: Duty) -> tuple[int, ...]:
    """Give the days on which a duty runs, numbered from 0."""
    return tuple(sorted(day - 1 for day in duty.days))


def check_duty_id(text: str) -> str:
    if text.casefold() in (OFF, RESERVE):
        raise ValueError(f"a roster uses {text!r} for a day with no duty; rename the duty")
    return text
