"""The columns of a duty table, and what a user may say about one."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from fairrota_client.errors import BadInput
from fairrota_client.tables.columns import Choices, Column, choose, column, declare
from fairrota_client.tables.days import Days, is_day_type, name_days, parse_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.sheets import split_sheet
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
DUTY_COLUMNS = declare(
    "duties",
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
        file, sheet = split_sheet(text)
        label, equals, rest = text.partition("=")
        rest_file, rest_sheet = split_sheet(rest)
        if not equals or exists(file) or not (is_day_type(label) or exists(rest_file)):
            return cls(Path(file), (), sheet)
        try:
            return cls(Path(rest_file), parse_days(label), rest_sheet)
        except ValueError as error:
            raise BadInput(f"{text}: {error}") from None

    def __str__(self) -> str:
        days = f"{name_days(self.days)}=" if self.days else ""
        sheet = f"#{self.sheet}" if self.sheet else ""
        return f"{days}{self.path}{sheet}"


@dataclass(frozen=True)
class DutyChoices:
    """Headings for `columns`, and days for a file's own `day_types`; "" leaves their duties out."""

    columns: Choices = field(default_factory=dict)
    day_types: Mapping[str, str] = field(default_factory=dict)

    def chosen_columns(self) -> tuple[Column, ...]:
        """Give the columns to look for. A table that is read without its start is read without any times."""
        columns = choose(DUTY_COLUMNS, self.columns)
        if not any(each.name == "start" and each.chosen == () for each in columns):
            return columns
        return tuple(
            replace(each, chosen=())
            if each.name == "end" or (each.name == "times" and not each.chosen)
            else each
            for each in columns
        )

    def days_of(self, word: str) -> Days | None:
        """Give the days that the user gave for a word, or None where they said nothing of it."""
        for own, meant in self.day_types.items():
            if fold(own) == fold(word):
                try:
                    return parse_days(meant) if meant else ()
                except ValueError as error:
                    raise BadInput(f"--day-type {own}: {error}") from None
        return None
