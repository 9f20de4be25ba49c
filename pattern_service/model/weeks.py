"""Weeks, patterns and kinds of week. A cell is a shift's name or OFF, and a week starts on Monday."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from pattern_service.limits import check_limit
from service_kit.fields import require

OFF, WORK, ANYTHING = "off", "work", "*"
DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
SATURDAY, SUNDAY = 5, 6

Cells = tuple[str, ...]
Template = tuple[frozenset[str], ...]
"""For each day, the cells that it may hold."""


def weeks_of(cells: Cells) -> list[Cells]:
    return [cells[monday : monday + 7] for monday in range(0, len(cells), 7)]


def check_cells(cells: Iterable[str], known: Collection[str], field: str) -> None:
    for cell in cells:
        require(cell in known, field, f"{cell[:40]!r} is not one of {', '.join(known)[:1000]}")


@dataclass(frozen=True)
class Pattern:
    """One week, or several that are worked in a row. Without a value it has that of its weeks."""

    days: Cells
    value: int | None = None

    def __post_init__(self) -> None:
        require(self.days and len(self.days) % 7 == 0, "days", "a pattern needs seven cells for each week")
        check_limit("max_pattern_weeks", len(self.days) // 7, "days")
        check_limit("max_pattern_value", abs(self.value or 0), "value")


@dataclass(frozen=True)
class WeekSet:
    """The weeks that fit one of `templates`, and those whose work is all on one of `shifts`."""

    name: str = ""
    templates: tuple[Cells, ...] = ()
    shifts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_limit("max_name_length", len(self.name), "name")
        require(self.templates or self.shifts, "templates", "give at least one template or shift")
        for position, template in enumerate(self.templates):
            require(len(template) == 7, f"templates[{position}].days", "a template needs seven cells")

    def __contains__(self, week: Cells) -> bool:
        worked = set(week) - {OFF}
        if len(worked) == 1 and worked <= set(self.shifts):
            return True
        return any(all(map(_matches, template, week)) for template in self.templates)

    def check_shifts(self, shifts: Cells) -> None:
        check_cells(self.shifts, shifts, "shifts")
        for position, template in enumerate(self.templates):
            check_cells(template, (*shifts, OFF, WORK, ANYTHING), f"templates[{position}].days")

    def spelt_out(self, shifts: Cells) -> list[Template]:
        """Give templates that between them hold exactly these weeks, for reading a week day by day."""
        meanings = {WORK: shifts, ANYTHING: (*shifts, OFF)}
        given = [tuple(frozenset(meanings.get(cell, [cell])) for cell in days) for days in self.templates]
        return given + [
            tuple(frozenset([shift] if day == worked else [shift, OFF]) for day in range(7))
            for shift in self.shifts
            for worked in range(7)
        ]


@dataclass(frozen=True)
class WeekValue:
    weeks: WeekSet
    value: int

    def __post_init__(self) -> None:
        check_limit("max_pattern_value", abs(self.value), "value")


def _matches(wanted: str, cell: str) -> bool:
    return wanted in (cell, ANYTHING) or (wanted == WORK and cell != OFF)


def _off_on(*days: int) -> Cells:
    return tuple(OFF if day in days else ANYTHING for day in range(7))


WEEKEND_OFF = WeekSet("weekend off", (_off_on(SATURDAY, SUNDAY),))
SATURDAY_OFF = WeekSet("Saturday off", (_off_on(SATURDAY),))
SUNDAY_OFF = WeekSet("Sunday off", (_off_on(SUNDAY),))
PAIR_OFF = WeekSet("two days off in a row", tuple(_off_on(day, day + 1) for day in range(6)))
DEFAULT_VALUES = (WeekValue(WEEKEND_OFF, 3), WeekValue(SUNDAY_OFF, 2), WeekValue(PAIR_OFF, 1))
