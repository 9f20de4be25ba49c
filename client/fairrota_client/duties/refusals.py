"""What a header lacks to be a duty table's, and the refusal that says so."""

from collections.abc import Sequence
from dataclasses import replace

from fairrota_client.duties.advice import command
from fairrota_client.duties.columns import DutyChoices, DutySource
from fairrota_client.duties.guesses import guess_columns
from fairrota_client.errors import BadInput
from fairrota_client.tables.days import DAYS, is_day_type
from fairrota_client.tables.header import Header
from fairrota_client.tables.table import lacks
from fairrota_client.tables.titles import days_in_title

_WEEKDAYS = (0, 1, 2, 3, 4)


def lacking_columns(header: Header, choices: DutyChoices) -> list[str]:
    """Start and end may be absent, unless the table plainly has them under other headings."""
    has = header.places.keys()
    if "start" in has:
        return header.missing + ["end"] * has.isdisjoint({"end", "spread"})
    if "end" in has:
        return [*header.missing, "start"]
    if "times" in has:
        return header.missing
    if has.isdisjoint({"hours", "spread", "platform"}):
        return [*header.missing, "hours"]
    is_overlooked = "start" not in choices.columns and "start" in guess_columns(header)
    return header.missing + ["start", "end"] * is_overlooked


def refusal(
    header: Header, source: DutySource, choices: DutyChoices, lacking: Sequence[str], sheet: str
) -> BadInput:
    """`sheet` is the header's, where the file has others."""
    place = f"{source.path}, sheet {sheet}" if sheet else str(source.path)
    if header.grid.fault:
        return BadInput(f"{place}, {header.grid.fault}")
    cause = lacks(header, place, lacking)
    if all(len(row) < 2 for row in header.grid.rows):
        return BadInput(f"{cause}. It has one column only; save the table as CSV or as a workbook")
    if "duty" in lacking and sum(map(is_day_type, header.headings.values())) == len(DAYS):
        return BadInput(f"{cause}. It looks like a roster or a rotation, where a duty table is needed")
    guesses = guess_columns(header)
    if "end" in lacking and "end" not in guesses and "hours" in header.places:
        guesses["spread"] = header.headings.get(header.places["hours"][0], "HEADING")
    known = {"day_type", *guesses, *["hours"] * ("start" in guesses), *["end"] * ("spread" in guesses)}
    guesses |= {name: "HEADING" for name in lacking if name not in known}
    if "day_type" in guesses or ("day_type" not in lacking and _may_give_days(header, source)):
        advice = "Say which column is which, and check this guess"
        if {"start", "end"} <= set(lacking):
            advice += " (with --column start= the table is read without times, and rest is not checked)"
        return BadInput(f"{cause}. {advice}:{command([source], choices, guesses)}")
    if sheet:
        advice = "Say on which days the sheet's duties run, or put nothing after = to leave it out"
        return BadInput(f"{cause}. {advice}:{command([source], choices, guesses, {sheet: 'weekday'})}")
    advice = "Say on which days its duties run, and add any other days' files as in saturday=FILE"
    return BadInput(f"{cause}. {advice}:{command([replace(source, days=_WEEKDAYS)], choices, guesses)}")


def _may_give_days(header: Header, source: DutySource) -> bool:
    titles = (" ".join(row) for row in header.grid.rows[: header.rows.start])
    names = source.path.stem, header.grid.sheet, *titles
    return bool(source.days) or "day_type" in header.places or any(map(days_in_title, names))
