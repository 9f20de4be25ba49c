"""For a duty table that cannot be read as it stands, the command that would read it."""

import re
from collections.abc import Iterable, Mapping

from fairrota_client.duties.columns import DutyChoices


def command(
    sources: Iterable[object],
    choices: DutyChoices,
    columns: Mapping[str, str] | None = None,
    day_types: Mapping[str, str] | None = None,
) -> str:
    """The end of a refusal: `import` with the user's choices so far and the further ones."""
    arguments = list(map(str, sources))
    for name, headings in {**choices.columns, **(columns or {})}.items():
        for heading in [headings] if isinstance(headings, str) else headings or [""]:
            arguments += ["--column", f"{name}={heading}"]
    for word, days in {**choices.day_types, **(day_types or {})}.items():
        arguments += ["--day-type", f"{word}={days}"]
    line = " ".join(map(quoted, arguments))
    return f"\n  fairrota import {line}\n`plan`, `lists` and `evaluate` take the same arguments."


def quoted(argument: str) -> str:
    """In double quotes where it can be, as Windows knows no others."""
    argument = argument.replace("\n", " ")
    if re.fullmatch(r"[\w=/.:+-][\w=/.:+#-]*", argument):
        return argument
    if re.search(r'["$`!]', argument):
        return "'" + argument.replace("'", "'\\''") + "'"
    return f'"{argument}"'
