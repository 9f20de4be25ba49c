"""What to say of a header that lacks columns, with a guess from the cells of those that it has."""

from collections.abc import Callable, Mapping, Sequence

from fairrota_client.notices import abridged
from fairrota_client.tables.columns import Column
from fairrota_client.tables.dates import looks_like_date
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.layout.rows import label_columns
from fairrota_client.tables.times import is_clock
from fairrota_client.tables.vocabulary import is_nothing

_MOST_HEADINGS_SHOWN = 40
_ROWS_SAMPLED = 200


def missing_columns(header: Header, source: str, names: Sequence[str]) -> str:
    """Give the start of a refusal for lacking columns, with the headings that were found."""
    found = (
        "".join(filter(str.isprintable, " ".join(each.split())))[:40] for each in header.headings.values()
    )
    shown = abridged(found, _MOST_HEADINGS_SHOWN)
    return f"{source}, row {header.rows.start + 1}: no column {' or '.join(names)} among {shown}"


def mostly(is_fitting: Callable[[str], bool], cells: Sequence[str]) -> bool:
    """Tell whether over half of the filled cells are of some sort."""
    filled = [cell for cell in cells if not is_nothing(cell)]
    return 2 * sum(map(is_fitting, filled)) > len(filled)


def how_to_supply(header: Header, columns: Sequence[Column]) -> str:
    """Say how to supply the columns that a header lacks."""
    labels = label_columns(header)
    taken = {place for places in header.places.values() for place in places}
    body = [row for _, row in header.body()][:_ROWS_SAMPLED]
    free = {
        labels[place]: [row[place] for row in body if place < len(row)]
        for place in labels
        if place not in taken
    }
    lacking = [each for each in columns if each.name in header.missing]
    guesses = _guess(lacking, free)
    if len(guesses) < len(lacking):
        # A column that takes any text may have taken the only one that fits another.
        guesses = _guess(sorted(lacking, key=lambda each: each.holds is None), free)
    if not lacking[0].kind:
        # Only a heading can be renamed.
        guesses = {name: each for name, each in guesses.items() if each in header.headings.values()}
    if absent := [each.name for each in lacking if each.name not in guesses]:
        return f"Add a column headed {' and one headed '.join(absent)}"
    if not lacking[0].kind:
        return "Rename " + " and ".join(f"{heading!r} as {name}" for name, heading in guesses.items())
    flags = " ".join(each.flag(guesses[each.name]) for each in lacking)
    return f"Say which column is which, and check this guess: {flags}"


def _guess(columns: Sequence[Column], free: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Give each column in turn the first heading left whose cells fit it."""
    guesses: dict[str, str] = {}
    for column in columns:
        for heading, cells in free.items():
            if heading not in guesses.values() and mostly(column.holds or _may_be_name, cells):
                guesses[column.name] = heading
                break
    return guesses


def _may_be_name(text: str) -> bool:
    return text.isdecimal() or not (is_clock(text) or looks_like_date(text))
