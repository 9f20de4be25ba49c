"""Refusals of a duty table, each with the command that would read it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from fairrota_client.duties.columns import DutyChoices, DutySource
from fairrota_client.duties.layout.guesses import guess_columns
from fairrota_client.errors import BadInput
from fairrota_client.tables.days import DAYS, is_day_type
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.layout.titles import days_in_title
from fairrota_client.tables.table import missing_columns

_WEEKDAYS = (0, 1, 2, 3, 4)


def lacking_columns(header: Header, choices: DutyChoices) -> list[str]:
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
        is_overlooked = "start" not in choices.columns and "start" in guess_columns(header)
        lacking = ["start", "end"] if is_overlooked else []
    return header.missing + lacking


def refusal(
    header: Header, source: DutySource, choices: DutyChoices, lacking: Sequence[str], sheet: str
) -> BadInput:
    """Make the refusal of a header that lacks columns. `sheet` is its sheet, where the file has others."""
    place = f"{source.path}, sheet {sheet}" if sheet else str(source.path)
    if header.grid.fault:
        return BadInput(f"{place}, {header.grid.fault}")
    cause = missing_columns(header, place, lacking)
    if all(len(row) < 2 for row in header.grid.rows):
        return BadInput(f"{cause}. It has one column only; save the table as CSV or as a workbook")
    if "duty" in lacking and sum(map(is_day_type, header.headings.values())) == len(DAYS):
        return BadInput(f"{cause}. It looks like a roster or a rotation, where a duty table is needed")
    guesses = guess_columns(header)
    if "end" in lacking and "end" not in guesses and "hours" in header.places:
        guesses["spread"] = header.headings.get(header.places["hours"][0], "HEADING")
    known = {"day_type", *guesses}
    if "start" in guesses:
        known.add("hours")
    if "spread" in guesses:
        known.add("end")
    guesses |= {name: "HEADING" for name in lacking if name not in known}
    if "day_type" in guesses or ("day_type" not in lacking and _may_give_days(header, source)):
        advice = "Say which column is which, and check this guess"
        if {"start", "end"} <= set(lacking):
            advice += " (with --column start= the table is read without times, and rest is not checked)"
        return BadInput(f"{cause}. {advice}:{import_command([source], choices, guesses)}")
    if sheet:
        advice = "Say on which days the sheet's duties run, or put nothing after = to leave it out"
        return BadInput(f"{cause}. {advice}:{import_command([source], choices, guesses, {sheet: 'weekday'})}")
    advice = "Say on which days its duties run, and add any other days' files as in saturday=FILE"
    return BadInput(
        f"{cause}. {advice}:{import_command([replace(source, days=_WEEKDAYS)], choices, guesses)}"
    )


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


def quoted(argument: str) -> str:
    """Quote an argument for a shell: in double quotes where it can be, as Windows knows no others."""
    argument = argument.replace("\n", " ")
    if re.fullmatch(r"[\w=/.:+-][\w=/.:+#-]*", argument):
        return argument
    if re.search(r'["$`!]', argument):
        return "'" + argument.replace("'", "'\\''") + "'"
    return f'"{argument}"'
