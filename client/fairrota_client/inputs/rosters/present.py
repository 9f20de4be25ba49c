"""An operator's present work: a whole roster, or lists with a duty for each day type and a pattern."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.evaluation_pb2 import GivenEntry, GivenList, GivenLists, PatternLoad
from fairrota.v1.roster_pb2 import Roster
from fairrota_client.duties.columns import DEPOT, SUBSET
from fairrota_client.errors import BadInput
from fairrota_client.inputs.rosters.cells import duty_speller
from fairrota_client.inputs.rosters.files import ROSTER_COLUMNS, roster_from_grids
from fairrota_client.inputs.rosters.fortnights import with_later_weeks
from fairrota_client.inputs.rosters.weeks import (
    DAY_COLUMNS,
    WEEK,
    filled_weeks,
    in_week_order,
    read_week_grids,
    with_plain_days,
)
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, Column, check_name, choices_for, choose, column, declare
from fairrota_client.tables.days import OFF, OFF_WORDS, Days, days_of, name_days, parse_days
from fairrota_client.tables.folding import fold, suggest
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.sheets import read_grids, split_sheet
from fairrota_client.tables.formats.text import MOST_BYTES, StrPath, exists
from fairrota_client.tables.table import Row, check_choices, find_table, has_columns, whole_number
from fairrota_client.tables.vocabulary import words

_PATTERN = column("pattern")
# A day type's column is known by its heading. These are for a heading that only the user can explain.
_DAY_TYPES = tuple(Column(name, required=False, chosen=()) for name in ("weekday", "saturday", "sunday"))
LIST_COLUMNS = declare(
    "lists",
    column("list", verbatim=True, is_id=True),
    _PATTERN,
    column("solution", required=False),
    DEPOT,
    SUBSET,
    *_DAY_TYPES,
)
_COUNT_COLUMNS = declare("patterns", _PATTERN, column("weeks"), *_DAY_TYPES)
_GRID_COLUMNS = declare("patterns", _PATTERN, WEEK, *DAY_COLUMNS)
PATTERN_COLUMNS = (*_COUNT_COLUMNS, *_GRID_COLUMNS)


def read_present(
    path: StrPath,
    duties: Sequence[Duty],
    *,
    patterns: StrPath | None = None,
    drivers: int | None = None,
    columns: Choices | None = None,
) -> dict[str, Roster | GivenLists]:
    """Read the roster in a file, under the name "", or each set of lists in it, under its `solution`.

    Lists need their `patterns`, by default patterns.csv beside them, and the crew's size, `drivers`,
    by default the fewest who could work all duties on those patterns. `columns` gives the heading of any
    column, by its name or as `lists.pattern` or `patterns.pattern`.
    """
    choices = columns or {}
    for name in choices:
        check_name(name, (*ROSTER_COLUMNS, *LIST_COLUMNS, *PATTERN_COLUMNS))
    grids = read_grids(path, MOST_BYTES)
    plain, list_columns = list(map(with_plain_days, grids)), _chosen(LIST_COLUMNS, choices)
    if not _holds_lists(plain, list_columns):
        return {"": roster_from_grids(grids, str(path), duties, choices_for(ROSTER_COLUMNS, choices))}
    table = find_table(plain, str(path), list_columns)
    check_choices([table])
    patterns = patterns or Path(path).with_name("patterns.csv")
    if not exists(split_sheet(patterns)[0]):
        raise BadInput(
            f"{path}: lists need a file of the days that each pattern works, and there is no {patterns}; "
            "write it there, or give it as --patterns"
        )
    by_days: dict[Days, list[Duty]] = defaultdict(list)
    for duty in duties:
        by_days[days_of(duty)].append(duty)
    loads = _read_patterns(patterns, by_days, choices)
    solutions: dict[str, dict[str, GivenList]] = defaultdict(dict)
    for row in table:
        if row["list"] in solutions[row["solution"]]:
            raise row.error("list", f"there is already a list {row['list']!r}; rename one of them")
        solutions[row["solution"]][row["list"]] = _read_list(row, loads, by_days)
    found = {name: _gather(list(lists.values()), loads, duties, drivers) for name, lists in solutions.items()}
    if drivers is None:
        sizes = " and ".join(dict.fromkeys(str(given.crew_size) for given in found.values()))
        notice(f"{path}: no crew was given, so it is taken to be {sizes} drivers, relief included.")
    return dict(found)


def _chosen(columns: Sequence[Column], choices: Choices) -> tuple[Column, ...]:
    return choose(columns, choices_for(columns, choices))


def _holds_lists(grids: list[Grid], columns: Sequence[Column]) -> bool:
    """Tell lists from a roster by their patterns, or by one column for all the weekdays."""
    if has_columns(grids, [each for each in columns if each.name == "pattern"]):
        return not has_columns(grids, [WEEK, *DAY_COLUMNS])
    has_weekdays = has_columns(grids, [Column("weekday", words("days.mon-fri"))])
    return has_weekdays and not has_columns(grids, DAY_COLUMNS[:1]) and not has_columns(grids, [WEEK])


def _gather(
    lists: list[GivenList], loads: Mapping[str, PatternLoad], duties: Sequence[Duty], drivers: int | None
) -> GivenLists:
    used = [loads[given.pattern.casefold()] for given in lists]
    days_a_week = sum(sum(load.days_worked.values()) / load.weeks for load in used) / len(used)
    fewest = math.ceil(round(sum(len(duty.days) for duty in duties) / days_a_week, 6))
    patterns = {load.name: load for load in used}.values()
    return GivenLists(patterns=patterns, lists=lists, crew_size=drivers or max(fewest, len(lists)))


def _day_type_cells(row: Row, by_days: Mapping[Days, list[Duty]]) -> dict[Days, tuple[str, str]]:
    """Give the heading and the cell of each of the duty table's day types."""
    named = {fold(name_days(days)): days for days in by_days}
    cells = {}
    chosen = {each.name: row[each.name] for each in _DAY_TYPES if each.name in row.cells}
    for heading, text in {**row.others, **chosen}.items():
        with suppress(ValueError):
            cells[named.get(fold(heading)) or parse_days(heading)] = heading, text
    for days, (heading, text) in cells.items():
        if text and days not in by_days:
            raise row.error(
                heading, f"is not among the duties' day types: {', '.join(map(name_days, by_days))}"
            )
    if lacking := sorted(by_days.keys() - cells.keys()):
        raise row.error(name_days(lacking[0]), "is missing: each day type of the duty table needs a column")
    return {days: cells[days] for days in by_days}


def _read_list(row: Row, loads: Mapping[str, PatternLoad], by_days: Mapping[Days, list[Duty]]) -> GivenList:
    if (load := loads.get(row.parse("pattern", str.casefold))) is None:
        hint = suggest(row["pattern"], (known.name for known in loads.values()))
        raise row.error("pattern", f"{row['pattern']!r} is not in the file of patterns; {hint}")
    given = GivenList(name=row.parse("list", str), pattern=load.name, subset=row["subset"] or row["depot"])
    for days, (heading, text) in _day_type_cells(row, by_days).items():
        ids, spell = {duty.id for duty in by_days[days]}, duty_speller(by_days[days])
        parts = [text] if spell(text) in ids else re.split(r"[\s/+,;]+", text)
        names = [spell(part) for part in parts if part.strip("-–—") and spell(part) != OFF]
        if unknown := [name for name in names if name not in ids]:
            raise row.error(heading, f"no duty {unknown[0]!r} runs on {name_days(days)}; correct the id")
        day_type = by_days[days][0].day_type
        if names and day_type not in load.days_worked:
            raise row.error(
                heading, f"has a duty, but pattern {load.name} never works {name_days(days)}; empty it"
            )
        if not names and day_type in load.days_worked:
            raise row.error(
                heading, f"has no duty, but pattern {load.name} works {name_days(days)}; name one"
            )
        if names:
            given.entries.append(GivenEntry(day_type=day_type, duties=names))
    return given


def _read_patterns(
    path: StrPath, by_days: Mapping[Days, list[Duty]], choices: Choices
) -> dict[str, PatternLoad]:
    """Read the patterns, which are drawn week by week or given as counts of days worked."""
    grids = read_week_grids(path)
    is_drawn = has_columns(grids, _chosen(declare("patterns", WEEK), choices))
    columns = _chosen(_GRID_COLUMNS if is_drawn else _COUNT_COLUMNS, choices)
    table = find_table(grids, str(path), columns, widen=with_later_weeks)
    check_choices([table])
    rows_of: dict[str, list[Row]] = defaultdict(list)
    for row in table:
        rows_of[row.parse("pattern", str.casefold)].append(row)
    loads = {}
    for key, rows in rows_of.items():
        weeks, counts = (_count_drawn if is_drawn else _read_counts)(rows, by_days)
        worked = {by_days[days][0].day_type: count for days, count in counts.items() if count}
        if not worked:
            raise rows[0].error("pattern", f"{rows[0]['pattern']} works no day with duties; delete it")
        loads[key] = PatternLoad(name=rows[0]["pattern"], weeks=weeks, days_worked=worked)
    return loads


def _count_drawn(rows: list[Row], by_days: Mapping[Days, list[Duty]]) -> tuple[int, dict[Days, int]]:
    weeks = filled_weeks(in_week_order(rows, f"pattern {rows[0]['pattern']}"), fold)
    worked = Counter(day for week in weeks for day, cell in enumerate(week) if cell not in OFF_WORDS)
    return len(weeks), {days: sum(worked[day] for day in days) for days in by_days}


def _read_counts(rows: list[Row], by_days: Mapping[Days, list[Duty]]) -> tuple[int, dict[Days, int]]:
    row, *repeats = rows
    if repeats:
        raise repeats[0].error("pattern", f"{row['pattern']} is already in row {row.number}; delete one")
    weeks, counts = row.parse("weeks", whole_number), {}
    for days, (heading, text) in _day_type_cells(row, by_days).items():
        try:
            counts[days] = whole_number(text or "0", least=0)
        except ValueError as error:
            raise row.error(heading, str(error)) from None
        if counts[days] > weeks * len(days):
            raise row.error(
                heading, f"{weeks} weeks have only {weeks * len(days)} such days, not {text}; lower it"
            )
    return weeks, counts
