"""What a cell of a roster means: a duty, a day off or a day in reserve."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cache

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.tables.days import DAYS, OFF, OFF_WORDS, RESERVE
from fairrota_client.tables.formats.text import fold, notice
from fairrota_client.tables.table import Row
from fairrota_client.tables.vocabulary import folded, is_nothing


def duty_speller(duties: Iterable[Duty], *, knows_codes: bool = True) -> Callable[[str], str]:
    """Gives the id, `off` or `reserve` that a cell means. An unknown id stays, for evaluation to report.

    A code such as `RD` or `spare` counts only where no duty has that name.
    """
    ids = {duty.id for duty in duties}
    alike = defaultdict(list)
    for name in ids:
        alike[_loose(name)].append(name)

    @cache
    def spell(cell: str) -> str:
        if cell in ids:
            return cell
        if meant := alike.get(_loose(cell), []) if cell else []:
            return meant[0] if len(meant) == 1 else cell
        word = fold(cell)
        if word in OFF_WORDS or (knows_codes and (word in folded("cells.off_codes") or is_nothing(cell))):
            return OFF
        return RESERVE if word in (folded("cells.reserve") if knows_codes else (RESERVE, "reserva")) else cell

    return spell


def _loose(name: str) -> str:
    return name.casefold().removesuffix(".0").lstrip("0")


def roster_speller(source: str, duties: Iterable[Duty], cells: Counter[str]) -> Callable[[Row], list[str]]:
    """Gives a row's seven days. An empty cell is a day off only in a file that has no other way to say so."""
    duties = list(duties)
    # Without the duties, a code in a file that also writes `off` may well be the name of one.
    spell = duty_speller(duties, knows_codes=bool(duties) or OFF_WORDS.isdisjoint(map(fold, cells)))
    names_days_off = any(spell(cell) == OFF for cell in cells if cell)
    for meaning, words in ((OFF, "a day off"), (RESERVE, "a day in reserve, which counts no hours")):
        codes = [cell for cell in cells if spell(cell) == meaning and fold(cell) not in {meaning, *OFF_WORDS}]
        if shown := [repr(code) if code else "an empty cell" for code in codes if code or not names_days_off]:
            notice(f"{source}: {' or '.join(shown)} was read as {words}.")

    def days(row: Row) -> list[str]:
        for day in DAYS if names_days_off else ():
            if not row[day]:
                raise row.error(day, "is empty; write off for a day off")
        return [spell(row[day]) for day in DAYS]

    return days
