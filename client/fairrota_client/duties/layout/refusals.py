"""Refusals of a duty table, each with the command that would read it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from fairrota_client.duties.columns import DutyChoices, DutySource
from fairrota_client.duties.layout.guesses import guess_columns
from fairrota_client.errors import BadInput
from fairrota_client.notices import quoted
from fairrota_client.tables.columns import Column
from fairrota_client.tables.days import DAYS, Days, is_day_type, is_holiday_word, name_days, parse_days
from fairrota_client.tables.layout.advice import missing_columns
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.layout.rows import label_columns
from fairrota_client.tables.layout.titles import days_in_title
from fairrota_client.tables.table import name_source

_USUAL_DAY_TYPES = ("weekday", "saturday", "sunday")
_STANDS_IN_FOR = {"start": ("hours",), "spread": ("end",)}


def lacking_columns(header: Header, columns: Sequence[Column]) -> list[str]:
    """Name what a duty table's header lacks. It may lack times, unless its cells plainly have them."""
    found = header.places.keys()
    if "start" in found:
        lacking = ["end"] if found.isdisjoint({"end", "spread"}) else []
    elif "end" in found:
        lacking = ["start"]
    elif "times" in found:
        lacking = []
    elif found.isdisjoint({"hours", "spread", "platform"}):
        lacking = ["hours"]
    else:
        is_chosen = any(each.name == "start" and each.chosen is not None for each in columns)
        is_overlooked = not is_chosen and "start" in guess_columns(header)
        lacking = ["start", "end"] if is_overlooked else []
    return header.missing + lacking


def refusal(
    header: Header,
    source: DutySource,
    choices: DutyChoices,
    lacking: Sequence[str],
    sheet: str,
    known: Iterable[Days] = (),
) -> BadInput:
    """Make the refusal of a header that lacks columns.

    `sheet` is its sheet, where the file has others, and `known` are the days of those.
    """
    place = name_source(header.grid, source.path, bool(sheet))
    if header.grid.fault:
        return BadInput(f"{place}, {header.grid.fault}")
    cause = missing_columns(header, place, lacking)
    if all(len(row) < 2 for row in header.grid.rows):
        return BadInput(f"{cause}. It has one column only; save the table as CSV or as a workbook")
    if "duty" in lacking and sum(map(is_day_type, header.headings.values())) == len(DAYS):
        return BadInput(f"{cause}. It looks like a roster or a rotation; give the duty table in its place")
    guesses = _guesses(header, lacking)
    supplied = {"day_type", *guesses, *(name for guess in guesses for name in _STANDS_IN_FOR.get(guess, ()))}
    if absent := [name for name in lacking if name not in supplied]:
        advice = f"Add a column headed {' and one headed '.join(absent)}"
        if sheet:
            advice += f", or leave the sheet out:{import_command([source], choices, day_types={sheet: ''})}"
        return BadInput(f"{cause}. {advice}")
    if "day_type" in guesses or ("day_type" not in lacking and _may_give_days(header, source)):
        advice = "Say which column is which, and check this guess"
        if guesses.get("start") == "":
            advice = "Add it, or read the table without times, so that rest is not checked"
        elif {"start", "end"} <= set(lacking):
            advice += " (with --column start= the table is read without times, and rest is not checked)"
        return BadInput(f"{cause}. {advice}:{import_command([source], choices, guesses)}")
    if sheet:
        advice = "Say on which days the sheet's duties run, or put nothing after = to leave it out"
        day_types = {sheet: next(iter(_free_day_types(known)), "")}
        return BadInput(f"{cause}. {advice}:{import_command([source], choices, guesses, day_types)}")
    advice = "Say on which days its duties run, and add any other days' files as in saturday=FILE"
    on_weekdays = replace(source, days=parse_days("weekday"))
    return BadInput(f"{cause}. {advice}:{import_command([on_weekdays], choices, guesses)}")


def _guesses(header: Header, lacking: Sequence[str]) -> dict[str, str]:
    """Guess headings. Failing that, hours stand in for an end, and a table with no start has no times."""
    guesses = guess_columns(header)
    if "hours" in header.places:
        if "start" in lacking and "start" not in guesses:
            guesses["start"] = ""
        elif "end" in lacking and "end" not in guesses:
            guesses["spread"] = label_columns(header)[header.places["hours"][0]]
    return guesses


def unknown_words(
    cause: str, unknown: Sequence[str], known: Iterable[Days], source: DutySource, choices: DutyChoices
) -> BadInput:
    """Make the refusal of words that name no days. It guesses the usual day types that are still free."""
    free = _free_day_types(known)
    guesses = {}
    for word in unknown:
        is_sunday = is_holiday_word(word) and "sunday" in free
        if named := days_in_title(word):
            guesses[word] = name_days(named)
            free = [name for name in free if name != guesses[word]]
        else:
            guesses[word] = free.pop(-1 if is_sunday else 0) if free else ""
    advice = (
        "Say which days each word means, or put nothing after = to leave its duties out. Check this guess"
    )
    return BadInput(f"{cause}. {advice}:{import_command([source], choices, day_types=guesses)}")


def _free_day_types(known: Iterable[Days]) -> list[str]:
    taken = {day for days in known for day in days}
    return [name for name in _USUAL_DAY_TYPES if taken.isdisjoint(parse_days(name))]


def _may_give_days(header: Header, source: DutySource) -> bool:
    titles = (" ".join(row) for row in header.grid.rows[: header.rows.start])
    names = source.path.stem, header.grid.sheet, *titles
    return bool(source.days) or "day_type" in header.places or any(map(days_in_title, names))


def import_command(
    sources: Iterable[object],
    choices: DutyChoices,
    columns: Mapping[str, str] | None = None,
    day_types: Mapping[str, str] | None = None,
) -> str:
    """Give the end of a refusal: `import`, with the user's choices so far and the further ones."""
    arguments = list(map(str, sources))
    for name, headings in {**choices.columns, **(columns or {})}.items():
        for heading in [headings] if isinstance(headings, str) else headings or [""]:
            arguments += ["--column", f"{name}={heading}"]
    for word, days in {**choices.day_types, **(day_types or {})}.items():
        arguments += ["--day-type", f"{word}={days}"]
    line = " ".join(map(quoted, arguments))
    return f"\n  fairrota import {line}\n`plan`, `lists` and `evaluate` take the same arguments."
