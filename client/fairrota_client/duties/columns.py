"""The columns of a duty table, and what a user may say about one."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from fairrota_client.errors import BadInput
from fairrota_client.tables.columns import Choices, Column, column
from fairrota_client.tables.days import Days, is_day_type, name_days, parse_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.text import exists
from fairrota_client.tables.times import may_be_time
from fairrota_client.tables.vocabulary import words


def _may_be_duty(text: str) -> bool:
    return len(text) < 4 or not is_day_type(text)


def _may_be_days(text: str) -> bool:
    return is_day_type(text) or not any(map(str.isdigit, text))


_TIME = r"\d\d?[:.h]?\d\d(?: ?[apx]m?\b)?"
TIME_RANGE = re.compile(rf"({_TIME}) ?(?:[-–—]|{'|'.join(words('days.to'))}) ?({_TIME})", re.IGNORECASE)

DAY_TYPE = column("day_type", required=False, holds=_may_be_days)
HOURS = column("hours", required=False, holds=may_be_time)
DEPOT = column("depot", required=False)
SUBSET = column("subset", required=False)
CLEAN_COLUMNS = (
    column("duty", holds=_may_be_duty, suffices=False),
    DAY_TYPE,
    DEPOT,
    column("start", required=False, holds=may_be_time, repeats=True),
    column("end", required=False, holds=may_be_time, repeats=True),
    HOURS,
    column("shift", required=False),
    SUBSET,
    column("needs", required=False),
    column("season", required=False),
    Column("service_id", required=False),
)
DUTY_COLUMNS = (
    *CLEAN_COLUMNS,
    column("spread", required=False, holds=may_be_time),
    column("platform", required=False, holds=may_be_time),
    column("times", required=False, holds=lambda text: bool(TIME_RANGE.search(text))),
    column("activity", required=False),
)


@dataclass(frozen=True)
class DutySource:
    """A file, or one `sheet` of it, with the `days` of its duties where the user names them."""

    path: Path
    days: Days = ()
    sheet: str = ""

    @classmethod
    def parse(cls, text: str) -> "DutySource":
        """Read `[DAY_TYPE=]FILE[#SHEET]`. A file whose own name has `=` or `#` in it comes first."""
        path, sheet = _named_file(text)
        label, equals, rest = text.partition("=")
        if not equals or exists(path):
            return cls(path, (), sheet)
        rest_path, rest_sheet = _named_file(rest)
        if not is_day_type(label) and not exists(rest_path):
            return cls(path, (), sheet)
        try:
            return cls(rest_path, parse_days(label), rest_sheet)
        except ValueError as error:
            raise BadInput(f"{text}: {error}") from None

    def __str__(self) -> str:
        days = f"{name_days(self.days)}=" if self.days else ""
        sheet = f"#{self.sheet}" if self.sheet else ""
        return f"{days}{self.path}{sheet}"


def _named_file(text: str) -> tuple[Path, str]:
    for mark in re.finditer("#", "" if exists(text) else text):
        if exists(text[: mark.start()]):
            return Path(text[: mark.start()]), text[mark.end() :]
    return Path(text), ""


@dataclass(frozen=True)
class DutyChoices:
    """Headings for `columns`, and days for a file's own `day_types`; "" leaves their duties out."""

    columns: Choices = field(default_factory=dict)
    day_types: Mapping[str, str] = field(default_factory=dict)

    def days_of(self, word: str) -> Days | None:
        """Give the days that the user gave for a word, or None where they said nothing of it."""
        for own, meant in self.day_types.items():
            if fold(own) == fold(word):
                try:
                    return parse_days(meant) if meant else ()
                except ValueError as error:
                    raise BadInput(f"--day-type {own}: {error}") from None
        return None
