"""What a cell of a roster means: a duty, a day off or a day in reserve."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cache

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.notices import notice
from fairrota_client.tables.days import OFF, OFF_WORDS, RESERVE
from fairrota_client.tables.folding import fold, fold_id
from fairrota_client.tables.table import Row
from fairrota_client.tables.vocabulary import folded, is_nothing


def duty_speller(duties: Iterable[Duty], *, knows_codes: bool = True) -> Callable[[str], str]:
    """Make a parser that gives the id, `off` or `reserve` that a cell means.

    An unknown id stays, for evaluation to report. A code such as `RD` or `spare` counts only where no duty
    has that name.
    """
    ids = {duty.id for duty in duties}
    alike = defaultdict(list)
    for name in ids:
        alike[fold_id(name)].append(name)
    off_words = OFF_WORDS | folded("cells.off_codes") if knows_codes else OFF_WORDS
    reserve_words = folded("cells.reserve") if knows_codes else {RESERVE, "reserva"}

    @cache
    def spell(cell: str) -> str:
        if cell in ids:
            return cell
        if cell and (meant := alike.get(fold_id(cell))):
            return meant[0] if len(meant) == 1 else cell
        if fold(cell) in off_words or (knows_codes and is_nothing(cell)):
            return OFF
        return RESERVE if fold(cell) in reserve_words else cell

    return spell


def roster_speller(source: str, duties: Iterable[Duty], cells: Counter[str]) -> Callable[[str], str]:
    """Make a parser for a roster's `cells`, and give notice of the codes among them.

    An empty cell is a day off only in a file that has no other way to say so.
    """
    duties = list(duties)
    # Without the duties, a code in a file that also writes `off` may well be the name of one.
    spell = duty_speller(duties, knows_codes=bool(duties) or OFF_WORDS.isdisjoint(map(fold, cells)))
    names_days_off = any(spell(cell) == OFF for cell in cells if cell)
    for meaning, words in ((OFF, "a day off"), (RESERVE, "a day in reserve, which counts no hours")):
        codes = [cell for cell in cells if spell(cell) == meaning and fold(cell) not in {meaning, *OFF_WORDS}]
        if shown := [repr(code) if code else "an empty cell" for code in codes if code or not names_days_off]:
            notice(f"{source}: {' or '.join(shown)} was read as {words}.")

    def parse(cell: str) -> str:
        if names_days_off and not cell:
            raise ValueError("is empty; write off for a day off")
        return spell(cell)

    return parse


def read_cell(row: Row, column: str, text: str, spell: Callable[[str], str]) -> str:
    """Read one day of a roster, whose cell may be empty."""
    try:
        return spell(text)
    except ValueError as error:
        raise row.error(column, str(error)) from None
