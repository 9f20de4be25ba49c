"""The bids file: each bidder's choices of lists, and who is senior to whom."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.crews import CONTRACT_COLUMNS, known_word, read_week, weekly_hours_parser
from fairrota_client.inputs.people.person import EMPLOYEE_ID, NAME, Person
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, Column, column, declare, ordinal
from fairrota_client.tables.dates import looks_like_date
from fairrota_client.tables.folding import fold_id, speller
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.layout.rows import require_distinct
from fairrota_client.tables.table import Row, Table, read_table, whole_number
from fairrota_client.tables.vocabulary import folded, is_nothing, split_words, tokens, words

_SENIORITY = ("seniority", "hired", "years")
_SUFFIXES = frozenset({"st", "nd", "rd", "th", "a", "o", "e", "er", "eme", "no"})
_YEARS = re.compile(r"(\d\d?(?:[.,]\d+)?) ?[^\W\d]*\.?")
BID_COLUMNS = declare(
    "bids",
    replace(
        NAME,
        required=True,
        aliases=NAME.aliases + words("headings.bidder"),
        fallbacks=words("headings.driver"),
    ),
    EMPLOYEE_ID,
    *(column(name, required=False) for name in (*_SENIORITY, "choices")),
    # Only ever chosen by the user, once for each choice, best first.
    Column("choice", required=False, chosen=(), repeats=True),
    *(replace(each, required=False, yields_name=True) for each in CONTRACT_COLUMNS if each.name != "depot"),
)


@dataclass(frozen=True)
class Bidder:
    """`days` and `minutes` are the contract's week, or 0. `qualifications` are None where not given."""

    person: Person
    choices: tuple[str, ...]
    days: int = 0
    minutes: int = 0
    qualifications: tuple[str, ...] | None = None


def read_bids(
    path: StrPath, lists: Collection[str], columns: Choices | None = None, needed: Collection[str] = ()
) -> list[Bidder]:
    """Read the bidders, the most senior first. Of their qualifications, those `needed` are spelt as there."""
    table = read_table(path, BID_COLUMNS, columns)
    ranked = list(table.headings.get("choice", ())) or _ranked_headings(table)
    if bool(ranked) == ("choices" in table.columns):
        cause = "needs the columns choice 1, choice 2 and so on, or else one, choices"
        raise BadInput(
            f"{table.source}: {cause}. It has {', '.join(table.all_headings)}; {_advice(table, lists)}"
        )
    table.notice_unread(but=ranked)
    if set(table.unread) - set(ranked) and table.columns.isdisjoint(_SENIORITY):
        notice("The first row is the most senior, unless you give --column years=, seniority= or hired=.")
    require_distinct(table.rows, "name", [(row.parse("name", str), row["employee_id"]) for row in table])
    spell = speller(lists, "list in this plan")
    # Hours without days may be any total, and are no contract.
    hours = weekly_hours_parser(table) if {"days", "hours"} <= table.columns else None
    if not hours and not table.columns.isdisjoint({"days", "hours"}):
        notice(f"{table.source}: gives no contracts, as those need both the columns days and hours.")
    bidders = []
    for row in _by_seniority(table):
        days, minutes = read_week(row, hours) if hours and (row["days"] or row["hours"]) else (0, 0)
        held = _qualifications(row, needed) if "qualifications" in table.columns else None
        choices = _row_choices(row, ranked, lists, spell)
        bidders.append(Bidder(Person(row["name"], row["employee_id"]), choices, days, minutes, held))
    return bidders


def _qualifications(row: Row, needed: Collection[str]) -> tuple[str, ...]:
    """Where duties need any, one that none needs is refused as a likely slip."""
    held = split_words(row["qualifications"])
    return tuple(known_word(row, "qualifications", word, set(needed) or None, "bids") for word in held)


def _advice(table: Table, lists: Collection[str]) -> str:
    """Say how to name the columns of choices, judged by which of the unread ones hold lists."""
    if "choices" in table.columns:
        return f"leave one sort unread, as with {table.declared['choices'].flag('')}"
    known = set(map(fold_id, lists))
    if ranked := table.unread_with(lambda text: fold_id(text) in known):
        flags = " ".join(map(table.declared["choice"].flag, ranked))
        return f"name them, best first, and check this guess: {flags}"
    if several := table.unread_with(lambda text: set(map(fold_id, _split_choices(text, lists))) <= known):
        return f"check this guess: {table.declared['choices'].flag(several[0])}"
    return "add them"


def _ranked_headings(table: Table) -> list[str]:
    """Give the headings such as `choice 1` and `2nd choice`, best first."""
    ranks = {}
    for heading in table.unread:
        # A heading that stands twice has its position added.
        if rank := _rank(re.sub(r"(?i)(?<!choice )#\d+$", "", heading)):
            ranks[heading] = rank
    if len(set(ranks.values())) < len(ranks):
        raise BadInput(f"{table.source}: two columns of choices have the same number; renumber one")
    return sorted(ranks, key=ranks.__getitem__)


def _rank(heading: str) -> int:
    match [word for word in tokens(heading) if word not in folded("heading_parts.choice") | _SUFFIXES]:
        case [word]:
            return int(word) if word.isdecimal() else ordinal(word)
    return 0


def _row_choices(
    row: Row, ranked: list[str], lists: Collection[str], spell: Callable[[str], str]
) -> tuple[str, ...]:
    by_heading = {**row.others, **row.repeated}
    cells = [(heading, by_heading[heading]) for heading in ranked]
    cells += [("choices", name) for name in _split_choices(row["choices"], lists)]
    chosen: list[str] = []
    for heading, text in cells:
        if is_nothing(text) and text not in lists:
            continue
        if (name := row.parse(heading, spell, text)) in chosen:
            raise row.error(heading, f"list {text} is chosen twice; delete one")
        chosen.append(name)
    return tuple(chosen)


def _split_choices(text: str, lists: Collection[str]) -> list[str]:
    """Split a cell at its punctuation and spaces, but for those within a list's own name."""
    if text in lists:
        return [text]
    names: list[str] = []
    for part in re.split(r"\s*[;,|\n]\s*", text):
        names += [part] if part in lists else part.split()
    return names


def _by_seniority(table: Table) -> Sequence[Row]:
    """Order rows by rank, lowest first; by date of hire, earliest first; or by years, most first."""
    name = next((name for name in _SENIORITY if name in table.columns), None)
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
        parser = table.date_parser(name)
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
    raise ValueError(f"{text!r} is not a number of years, such as 11 or 2.5")
