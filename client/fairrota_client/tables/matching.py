"""Which of a row's headings name a column."""

import re
from collections.abc import Sequence

from fairrota_client.tables.columns import FIRST_FALLBACK, Column, piece_number
from fairrota_client.tables.formats.text import fold
from fairrota_client.tables.vocabulary import is_nothing

POSITION = re.compile(r"#\d+")

# The names that each column may go by, best first. The first is its heading.
Names = dict[int, tuple[str, ...]]


def is_known(heading: str, columns: Sequence[Column], *, surely: bool = False) -> bool:
    ranks = (0 if fold(heading) in map(fold, each.chosen or ()) else each.rank(heading) for each in columns)
    return any(rank is not None and (rank < FIRST_FALLBACK or not surely) for rank in ranks)


def chosen_places(
    column: Column, names: Names, headings: dict[int, str], sample: list[list[str]]
) -> list[int]:
    found = []
    for heading in column.chosen or ():
        if POSITION.fullmatch(heading):
            found += [int(heading[1:]) - 1] * (0 < int(heading[1:]) <= max(map(len, sample), default=0))
        else:
            key = fold(heading)
            alike = [p for p, each in names.items() if key and key in map(fold, (*each, headings[p]))]
            found += [place for place in names if headings[place] == heading] or alike
    return list(dict.fromkeys(found))


def known_places(column: Column, names: Names, sample: list[list[str]]) -> list[int]:
    ranks = {}
    for place, each in names.items():
        if known := [rank for rank in map(column.rank, each) if rank is not None]:
            ranks[place] = min(known)
    fitting = {place: rank for place, rank in ranks.items() if _holds(column, place, sample)}
    ranks = fitting or {
        place: rank for place, rank in ranks.items() if fold(names[place][0]) == fold(column.name)
    }
    best = min(ranks.values(), default=0)
    return [
        place
        for place, rank in ranks.items()
        if rank == best or (column.repeats and (rank < FIRST_FALLBACK or piece_number(names[place][0]) > 1))
    ]


def _holds(column: Column, place: int, sample: list[list[str]]) -> bool:
    if column.holds is None:
        return True
    cells = {row[place] for row in sample if place < len(row) and not is_nothing(row[place])}
    return not cells or any(map(column.holds, cells))
