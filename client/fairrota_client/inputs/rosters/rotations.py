"""Rotation files: one or more candidates, a row for each week of each subcycle."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from fairrota.v1.rotation_pb2 import Rotation, Subcycle, Week
from fairrota_client.duties.columns import DEPOT
from fairrota_client.errors import BadInput
from fairrota_client.inputs.rosters.fortnights import with_later_weeks
from fairrota_client.inputs.rosters.weeks import (
    DAY_COLUMNS,
    DRIVERS_PER_WEEK,
    SUBCYCLE,
    WEEK,
    common_value,
    filled_weeks,
    first_day,
    from_monday,
    in_week_order,
    read_week_grids,
)
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, choose, column, declare
from fairrota_client.tables.days import DAYS, OFF, OFF_WORDS
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.output import csv_text
from fairrota_client.tables.table import Row, check_choices, find_table, whole_number

HEADER = ("candidate", "subcycle", "drivers_per_week", "week", *DAYS)

ROTATION_COLUMNS = declare(
    "rotation", column("candidate", required=False), SUBCYCLE, DRIVERS_PER_WEEK, WEEK, *DAY_COLUMNS, DEPOT
)


def read_rotations(
    path: StrPath, shifts: Iterable[str] = (), *, columns: Choices | None = None
) -> dict[int, Rotation]:
    """Read each candidate, by its number. A cell that is one of `shifts` but for case is spelt as there."""
    table = find_table(
        read_week_grids(path), str(path), choose(ROTATION_COLUMNS, columns), widen=with_later_weeks
    )
    check_choices([table])
    first = first_day(table)
    spellings = {shift.casefold(): shift for shift in shifts if shift}

    def shift_of(cell: str) -> str:
        is_off = fold(cell) in OFF_WORDS and cell.casefold() not in spellings
        return OFF if is_off else spellings.setdefault(cell.casefold(), cell)

    is_numbered = any(row["subcycle"][:1].isdigit() for row in table)
    found: dict[int, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in table:
        number = row.parse("candidate", whole_number) if "candidate" in table.columns else 1
        found[number][str(row.parse("subcycle", whole_number if is_numbered else str.casefold))].append(row)
    return {
        number: Rotation(
            subcycles=[_read_subcycle(rows, shift_of, first) for rows in _in_label_order(subcycles)]
        )
        for number, subcycles in sorted(found.items())
    }


def read_rotation(
    path: StrPath, candidate: int | None = None, shifts: Iterable[str] = (), *, columns: Choices | None = None
) -> Rotation:
    """Read one candidate of a file: by default the first. `columns` gives the heading of any column."""
    rotations = read_rotations(path, shifts, columns=columns)
    if candidate is None:
        candidate = min(rotations)
        if len(rotations) > 1:
            notice(f"{path} holds {len(rotations)} candidates; number {candidate} is used.")
    if candidate not in rotations:
        numbers = (
            ", ".join(map(str, rotations)) if len(rotations) < 9 else f"{min(rotations)} to {max(rotations)}"
        )
        raise BadInput(
            f"{path}: has no candidate {candidate}, only {numbers}; give one of those as --candidate"
        )
    return rotations[candidate]


def _in_label_order(subcycles: dict[str, list[Row]]) -> list[list[Row]]:
    """Order subcycles by label. Rosters name them by position, which sorting rows must not change."""
    return [subcycles[label] for label in sorted(subcycles, key=lambda label: (len(label), label))]


def _read_subcycle(rows: list[Row], shift_of: Callable[[str], str], first: int) -> Subcycle:
    drivers = common_value(rows, "drivers_per_week", whole_number, 0)
    if not drivers:
        raise rows[0].error("drivers_per_week", "is empty; write how many drivers start on each week")
    lines = filled_weeks(in_week_order(rows, f"subcycle {rows[0]['subcycle']}"), shift_of)
    weeks = [Week(days=days) for days in from_monday(lines, first)]
    return Subcycle(drivers_per_week=drivers, weeks=weeks, depot=common_value(rows, "depot", str, ""))


def rotation_rows(rotation: Rotation, candidate: int) -> Iterator[list[object]]:
    """Give the rows under `HEADER`, with the depot last where the rotation names depots."""
    for position, subcycle in enumerate(rotation.subcycles, 1):
        depot = [subcycle.depot] if subcycle.depot else []
        for number, week in enumerate(subcycle.weeks, 1):
            yield [candidate, position, subcycle.drivers_per_week, number, *week.days, *depot]


def rotations_csv(rotations: Mapping[int, Rotation]) -> str:
    has_depots = any(subcycle.depot for rotation in rotations.values() for subcycle in rotation.subcycles)
    rows = (row for number, rotation in rotations.items() for row in rotation_rows(rotation, number))
    return csv_text([*HEADER, "depot"] if has_depots else HEADER, rows)
