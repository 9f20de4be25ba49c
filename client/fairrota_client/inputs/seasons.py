"""The seasons file: the stretches of dates on which each season's duties run."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date

from fairrota.v1.publishing_pb2 import SeasonDates
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, column, declare
from fairrota_client.tables.folding import suggest
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.periods import FROM, TO, check_last_dates, date_range
from fairrota_client.tables.table import Row, read_table
from fairrota_client.tables.vocabulary import words

SEASON_COLUMNS = declare(
    "seasons",
    FROM,
    TO,
    replace(column("season"), fallbacks=("name", "term", "timetable", *words("vague_headings.season"))),
)


def read_seasons(
    path: StrPath, seasons: Mapping[str, str], columns: Choices | None = None
) -> list[tuple[Row, SeasonDates]]:
    """Read the stretches of dates. Each of `seasons` must be named; it says where the duties have it."""
    table = read_table(path, SEASON_COLUMNS, columns)
    check_last_dates(table)
    table.notice_unread()
    parse = table.date_parser("from", "to")
    names = {name.casefold(): name for name in seasons}

    def spell(text: str) -> str:
        if text.casefold() not in names:
            advice = suggest(text, seasons) if seasons else "plan from a duty table that has a column season"
            raise ValueError(f"no duty has the season {text!r}; {advice}")
        return names[text.casefold()]

    stretches = [(row, _stretch(row, row.parse("season", spell), parse)) for row in table]
    named = {stretch.season for _, stretch in stretches}
    if unnamed := [name for name in seasons if name not in named]:
        season = unnamed[0]
        raise BadInput(
            f"{seasons[season]}: {table.source} does not name the season {season!r}. "
            "Add its dates, or a row with no dates if it does not run"
        )
    _notice_overlap([each for each in stretches if each[1].first_date])
    return stretches


def _stretch(row: Row, season: str, parse: Callable[[str], date]) -> SeasonDates:
    if not row["from"] and not row["to"]:
        return SeasonDates(season=season)
    first, last = date_range(row, parse)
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
