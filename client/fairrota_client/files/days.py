"""Days of the week and day types, in English and Spanish. Days are numbered from 0, Monday."""

import re
from collections.abc import Iterable
from functools import lru_cache

from fairrota.v1 import rotation_pb2
from fairrota_client.files.table import Column
from fairrota_client.files.text import fold

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
OFF, RESERVE = "off", "reserve"
OFF_WORDS = frozenset({"off", "dayoff", "libre", "descanso"})

_SPELLINGS = (
    ("monday", "mon", "mo", "lunes", "lun", "lu"),
    ("tuesday", "tue", "tues", "tu", "martes", "mar", "ma"),
    ("wednesday", "wed", "weds", "we", "miercoles", "mie", "mi"),
    ("thursday", "thu", "thur", "thurs", "th", "jueves", "jue", "ju"),
    ("friday", "fri", "fr", "viernes", "vie", "vi"),
    ("saturday", "sat", "sa", "sabado", "sab"),
    ("sunday", "sun", "su", "domingo", "dom", "do"),
)
_DAY = {name: day for day, names in enumerate(_SPELLINGS) for name in names}
_GROUPS = {
    name: days
    for names, days in (
        (
            "weekday wkdy wkd workday workingday mf laborable laboral lab dialaborable diaslaborables lv",
            range(5),
        ),
        ("entresemana", range(5)),
        ("lj", range(4)),
        ("weekend findesemana finesdesemana", range(5, 7)),
        ("daily everyday all alldays diario todos todoslosdias", range(7)),
    )
    for name in names.split()
}
_HOLIDAYS = frozenset({"holiday", "publicholiday", "bankholiday", "hol", "festivo"})
_AND = re.compile(r"[,;+/&]|\s(?:and|y)\s", re.IGNORECASE)
_TO = re.compile(r"[-–—]|\.\.|\s(?:to|through|thru|a|al)\s", re.IGNORECASE)

DAY_COLUMNS = tuple(Column(day, names) for day, names in zip(DAYS, _SPELLINGS, strict=True))


@lru_cache(maxsize=256)
def parse_days(text: str) -> tuple[int, ...]:
    """The days of a day type such as `weekday`, `mon-thu`, `mon+wed` or `domingos y festivos`."""
    # Holidays fall on no day of the week: `publish` lays another day type's duties on them.
    parts = [part for part in _AND.split(text) if fold(part).removesuffix("s") not in _HOLIDAYS]
    found = [_part_days(part) for part in parts]
    if not found or not all(found):
        raise ValueError(f"{text!r} is not a day type such as weekday, saturday, sunday, mon-thu or mon+wed")
    return tuple(sorted({day for days in found for day in days}))


def _part_days(text: str) -> list[int]:
    word = fold(text)
    for form in (word, word.removesuffix("s")):
        if form in _DAY:
            return [_DAY[form]]
        if form in _GROUPS:
            return list(_GROUPS[form])
    ends = [_DAY.get(fold(end)) for end in _TO.split(re.sub(r"(?i)^\s*(de|from)\s", "", text))]
    match ends:
        case [int(first), int(last)]:
            return [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return []


def name_days(days: tuple[int, ...]) -> str:
    """The clean name of a day type, which `parse_days` reads back."""
    if len(days) == 1:
        return _SPELLINGS[days[0]][0]
    if days == (0, 1, 2, 3, 4):
        return "weekday"
    if days[-1] - days[0] == len(days) - 1:
        return f"{DAYS[days[0]]}-{DAYS[days[-1]]}"
    return "+".join(DAYS[day] for day in days)


def weekdays(days: Iterable[int]) -> list[rotation_pb2.Weekday.ValueType]:
    return [rotation_pb2.Weekday.ValueType(day + 1) for day in days]
