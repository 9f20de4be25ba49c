"""Duty tables: reading an operator's, and writing the clean one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from os import PathLike
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.duties.columns import CLEAN_COLUMNS, DEPOT, DutyChoices, DutySource
from fairrota_client.duties.doubts import (
    DutyRows,
    drop_shifts_that_are_labels,
    notice_doubts,
    notice_lacking_hours,
    notice_odd_labels,
)
from fairrota_client.duties.layout.sheets import find_duty_tables
from fairrota_client.duties.rows import LABELS, read_duty_rows
from fairrota_client.duties.times import already_runs
from fairrota_client.errors import BadInput
from fairrota_client.feeds.tods import is_feed, read_tods
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices
from fairrota_client.tables.days import days_of, name_days, parse_days
from fairrota_client.tables.formats.sheets import split_sheet
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.output import csv_text
from fairrota_client.tables.table import Row, Table, check_choices
from fairrota_client.tables.times import format_time


@dataclass(frozen=True)
class DutyReading:
    """The duties, and the tables that they came from. `season_rows` says where each season first stands."""

    duties: list[Duty]
    tables: list[Table]
    season_rows: dict[str, str]


def read_duties(
    path: StrPath | Sequence[StrPath] | Mapping[str, StrPath],
    *,
    columns: Choices | None = None,
    day_types: Mapping[str, str] | None = None,
) -> list[Duty]:
    """Read a duty table or a TODS feed, a list of them, or a table for each day type: {"weekday": path}.

    A path may end in `#SHEET`. `columns` gives the heading of any column, and `day_types` the days of any
    word of the file's own.
    """
    if isinstance(path, str | PathLike):
        sources = [_source(path)]
    elif isinstance(path, Mapping):
        sources = [_source(each, day_type) for day_type, each in path.items()]
    else:
        sources = [_source(each) for each in path]
    return read_duty_sources(sources, DutyChoices(columns or {}, day_types or {})).duties


def _source(path: StrPath, day_type: str | None = None) -> DutySource:
    file, sheet = split_sheet(path)
    try:
        return DutySource(Path(file), () if day_type is None else parse_days(day_type), sheet)
    except ValueError as error:
        raise BadInput(str(error)) from None


def read_duty_sources(
    sources: Sequence[DutySource], choices: DutyChoices, read_feed: Callable[[Path], list[Duty]] = read_tods
) -> DutyReading:
    read: list[tuple[Row, Duty]] = []
    tables = []
    for source in sources:
        if is_feed(source.path):
            if source.days:
                raise BadInput(f"{source}: a feed's calendar gives its days, so name it without a day type")
            read += [(Row(str(source.path), 1, {}, {}), duty) for duty in read_feed(source.path)]
            continue
        duty_tables = find_duty_tables(source, choices)
        for duty_table in duty_tables:
            own = list(read_duty_rows(duty_table))
            notice_doubts(duty_table.table, own)
            tables.append(duty_table.table)
            read += own
        notice_lacking_hours(source.path, [each.table for each in duty_tables])
    if not read:
        raise BadInput(f"{' and '.join(map(str, sources))}: no duty is left to read; leave fewer days out")
    check_choices(tables)
    duties = [duty for _, duty in read]
    _spell_alike(duties)
    if tables:
        if "shift" not in choices.columns and drop_shifts_that_are_labels(tables[0].source, duties):
            tables = [
                replace(t, headings={n: h for n, h in t.headings.items() if n != "shift"}) for t in tables
            ]
        notice_odd_labels(read)
    _tell_apart(read)
    season_rows: dict[str, str] = {}
    for row, duty in (each for each in read if each[1].season):
        season_rows.setdefault(duty.season, f"{row.source}, row {row.number}")
    return DutyReading(duties, tables, season_rows)


def _spell_alike(duties: Iterable[Duty]) -> None:
    spellings: dict[tuple[str, str], str] = {}
    for duty in duties:
        for label in (*LABELS, "season"):
            name = getattr(duty, label)
            setattr(duty, label, spellings.setdefault((label, name.casefold()), name))


def _tell_apart(read: DutyRows) -> None:
    """Add the depot to ids that several depots use. One id alone that runs twice on a day is a mistake."""
    shared = _ids_at_several_depots(read)
    renamed = []
    if len(shared) > 1:
        renamed = [(row, duty) for row, duty in read if duty.id in shared and duty.depot]
    for _, duty in renamed:
        duty.id = f"{duty.id}@{duty.depot}"
    _check_each_runs_once(read)
    if renamed:
        row, duty = renamed[0]
        notice(
            f"{row.source}: {len(shared)} of the ids stand for a duty at each of several depots, and get "
            f"their depot's name, as in {duty.id!r}. Rosters must name them so."
        )


def _ids_at_several_depots(read: DutyRows) -> set[str]:
    namesakes = defaultdict(set)
    for _, duty in read:
        if duty.depot:
            for day in duty.days:
                namesakes[duty.id, day].add((duty.depot, duty.season))
    shared = set()
    for (name, _), places in namesakes.items():
        for (depot, season), (other_depot, other_season) in combinations(places, 2):
            if depot != other_depot and run_together(season, other_season):
                shared.add(name)
    return shared


def _check_each_runs_once(read: DutyRows) -> None:
    rows_by_season: dict[tuple[str, int], dict[str, Row]] = defaultdict(dict)
    for row, duty in read:
        for day in days_of(duty):
            earlier = rows_by_season[duty.id, day]
            for season, first in earlier.items():
                if run_together(season, duty.season):
                    raise already_runs(row, duty.id, day, first)
            earlier[duty.season] = row


def run_together(season: str, other: str) -> bool:
    """Tell whether duties of these seasons are sure to share dates. One without a season runs in all."""
    return season == other or not season or not other


def duties_csv(duties: Iterable[Duty]) -> str:
    """Write the table in its clean form, without the columns that no duty fills."""
    rows = [
        {
            "duty": duty.id,
            "day_type": name_days(days_of(duty)),
            "depot": duty.depot,
            "start": format_time(duty.start_minute).zfill(5) if duty.HasField("start_minute") else "",
            "end": format_time(duty.end_minute).zfill(5) if duty.HasField("end_minute") else "",
            "hours": format_time(duty.paid_minutes),
            "shift": duty.shift,
            "subset": duty.subset,
            "needs": " ".join(duty.needs),
            "season": duty.season,
            "service_id": "" if duty.day_type == name_days(days_of(duty)) else duty.day_type,
        }
        for duty in duties
    ]
    header = [
        column.name for column in CLEAN_COLUMNS if column is DEPOT or any(row[column.name] for row in rows)
    ]
    return csv_text(header, ([row[name] for name in header] for row in rows))
