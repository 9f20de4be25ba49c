"""What a table of bids says: each bidder's choices, and who is senior to whom."""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import date

from fairrota_client.errors import BadInput
from fairrota_client.tables.columns import ordinal
from fairrota_client.tables.dates import date_parser, looks_like_date
from fairrota_client.tables.formats.text import notice
from fairrota_client.tables.rows import require_distinct
from fairrota_client.tables.table import Row, Table, whole_number
from fairrota_client.tables.vocabulary import folded, is_nothing, tokens

SENIORITY = ("seniority", "hired", "years")
_SUFFIXES = frozenset({"st", "nd", "rd", "th", "a", "o", "e", "er", "eme", "no"})
_YEARS = re.compile(r"(\d\d?(?:[.,]\d+)?) ?[^\W\d]*\.?")


def ranked_headings(table: Table) -> list[str]:
    # A heading that stands twice has its position added.
    ranks = {
        heading: rank
        for heading in table.unread
        if (rank := _rank(re.sub(r"(?<!choice )#\d+$", "", heading, flags=re.I)))
    }
    if len(set(ranks.values())) < len(ranks):
        raise BadInput(f"{table.source}: two columns of choices have the same number")
    return sorted(ranks, key=ranks.__getitem__)


def _rank(heading: str) -> int:
    match [word for word in tokens(heading) if word not in folded("heading_parts.choice") | _SUFFIXES]:
        case [word]:
            return int(word) if word.isdecimal() else ordinal(word)
    return 0


def row_choices(
    row: Row, ranked: list[str], lists: Collection[str], spell: Callable[[str], str]
) -> tuple[str, ...]:
    cells = [(heading, {**row.others, **row.repeated}[heading]) for heading in ranked]
    for part in [row["choices"]] if row["choices"] in lists else re.split(r"\s*[;,|\n]\s*", row["choices"]):
        cells += [("choices", name) for name in ([part] if part in lists else part.split())]
    chosen: dict[str, None] = {}
    for heading, text in cells:
        if is_nothing(text) and text not in lists:
            continue
        try:
            if spell(text) in chosen:
                raise ValueError(f"list {text} is chosen twice")
            chosen[spell(text)] = None
        except ValueError as error:
            raise row.error(heading, str(error)) from None
    return tuple(chosen)


def by_seniority(table: Table) -> Sequence[Row]:
    """By rank, lowest first; by the date of hire, earliest first; or by years of service, most first."""
    name = next((name for name in SENIORITY if name in table.columns), None)
    if name is None:
        return table.rows
    if name == "years" or all(re.search(r"(?i)\d ?(y|a[ñn])", row[name]) for row in table):
        years = [row.parse(name, _parse_years) for row in table]
        if len(set(years)) < len(years):
            notice(
                f"{table.source}: of those with equal years of service, the earlier row is the more senior."
            )
        return sorted(table.rows, key=lambda row: -row.parse(name, _parse_years))
    parser: Callable[[str], int | date] = whole_number
    if name == "hired" or all(looks_like_date(row[name]) and not row[name].isdecimal() for row in table):
        parser = date_parser(row[name] for row in table)
    places = [row.parse(name, parser) for row in table]
    require_distinct(table.rows, name, places)
    if parser is whole_number and sorted(places) != list(range(1, len(places) + 1)):
        advice = f'If they are years of service, add --column "years={table.headings[name][0]}".'
        notice(
            f"{table.source}: the lowest number was taken to be the most senior, as in a ranking. {advice}"
        )
    return [table.rows[index] for _, index in sorted(zip(places, range(len(places)), strict=True))]


def _parse_years(text: str) -> float:
    if match := _YEARS.fullmatch(text):
        return float(match[1].replace(",", "."))
    raise ValueError(f"{text!r} is not a number of years")
