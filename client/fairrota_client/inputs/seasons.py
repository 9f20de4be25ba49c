"""The seasons file: the stretches of dates on which each season's duties run."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date

from fairrota.v1.publishing_pb2 import SeasonDates
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice, suggest
from fairrota_client.tables.columns import Choices, Column, choose, column
from fairrota_client.tables.dates import date_parser
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.table import Row, check_choices, read_table
from fairrota_client.tables.vocabulary import words

SEASON_COLUMNS = (
    Column("from", ("date", "first date", *words("headings.date")), fallbacks=words("vague_headings.date")),
    Column("to", ("last date", *words("headings.last_date")), required=False),
    replace(column("season"), fallbacks=("name", "term", "timetable", *words("vague_headings.season"))),
)


def read_seasons(
    path: StrPath, seasons: Mapping[str, str], columns: Choices | None = None
) -> list[tuple[Row, SeasonDates]]:
    """Read the stretches of dates. Each of `seasons` must be named; it says where the duties have it."""
    table = read_table(path, choose(SEASON_COLUMNS, columns))
    check_choices(columns, [table])
    if table.unread and "to" not in table.columns:
        advice = "so each row is a single date. If one is the last date, give --column to=HEADING"
        notice(f"{table.source}: these columns were not read: {', '.join(table.unread)}; {advice}.")
    parse = date_parser(row[name] for row in table for name in ("from", "to"))
    names = {name.casefold(): name for name in seasons}

    def spell(text: str) -> str:
        if text.casefold() not in names:
            advice = suggest(text, seasons) if seasons else "the plan's duty table has no column season"
            raise ValueError(f"no duty has the season {text!r}; {advice}")
        return names[text.casefold()]

    stretches = [(row, _stretch(row, row.parse("season", spell), parse)) for row in table]
    named = {stretch.season for _, stretch in stretches}
    for season in (name for name in seasons if name not in named):
        raise BadInput(
            f"{seasons[season]}: {table.source} does not name the season {season!r}. "
            "Add its dates, or a row with no dates if it does not run"
        )
    _notice_overlap([each for each in stretches if each[1].first_date])
    return stretches


def _stretch(row: Row, season: str, parse: Callable[[str], date]) -> SeasonDates:
    if not row["from"] and not row["to"]:
        return SeasonDates(season=season)
    first = row.parse("from", parse)
    last = row.parse("to", parse) if row["to"] else first
    if last < first:
        raise row.error("to", f"{last} is before the first date, {first}")
    return SeasonDates(season=season, first_date=first.isoformat(), last_date=last.isoformat())


def _notice_overlap(stretches: list[tuple[Row, SeasonDates]]) -> None:
    """Give notice of an overlap. A match day adds to its term, but a break may be meant to replace it."""
    running: list[tuple[Row, SeasonDates]] = []
    for row, stretch in sorted(stretches, key=lambda each: each[1].first_date):
        running = [each for each in running if each[1].last_date >= stretch.first_date]
        for other_row, other in (each for each in running if each[1].season != stretch.season):
            notice(
                f"{row.source}, rows {other_row.number} and {row.number}: {stretch.first_date} is in both "
                f"{other.season!r} and {stretch.season!r}. Where seasons overlap, the duties of both run."
            )
            return
        running.append((row, stretch))
