"""`--column` and `--columns`: what the user says about the headings of a command's tables."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fairrota_client.errors import BadInput
from fairrota_client.tables.columns import Column, check_name
from fairrota_client.tables.settings import Setting, read_settings

Headings = dict[str, list[str]]


@dataclass(frozen=True, kw_only=True)
class ColumnOptions:
    column: list[str] | None = None
    columns: Path | None = None

    def saved(self, section: str) -> dict[str, Setting]:
        sections = read_settings(self.columns).table(("columns", "day_types")) if self.columns else {}
        return sections[section].entries() if section in sections else {}

    @cached_property
    def headings(self) -> Headings:
        """The headings by column. Those on the command line replace the saved ones of the same name."""
        saved = {}
        for name, setting in self.saved("columns").items():
            # TOML reads the key crew.hours as a table.
            inner = setting.entries() if isinstance(setting.value, dict) else {"": setting}
            for part, each in inner.items():
                saved[f"{name}.{part}" if part else name] = [item.text() for item in each.items()]
        given = defaultdict(list)
        for name, heading in pairs(self.column, "--column", "NAME=HEADING"):
            given[name.lower().replace("-", "_").replace(" ", "_")].append(heading)
        return saved | given

    def split(self, *tables: Sequence[Column]) -> list[Headings]:
        """Give the choices for each kind of table, by the columns' own names.

        A full name such as `crew.hours` says which kind is meant. A name that several have is the first's.
        """
        placed = [(number, column) for number, columns in enumerate(tables) for column in columns]
        placed.sort(key=lambda each: each[1].yields_name)
        choices: list[Headings] = [{} for _ in tables]
        for name in sorted(self.headings, key=lambda name: "." in name):
            check_name(name, [column for _, column in placed])
            number, column = next(each for each in placed if name in (each[1].name, each[1].full_name))
            choices[number][column.name] = self.headings[name]
        return choices


def pairs(texts: Iterable[str] | None, flag: str, form: str) -> Iterable[tuple[str, str]]:
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise BadInput(f"{flag}: must be written {form}, not {text!r}")
        yield name.strip(), value.strip()


def choices_toml(sections: Mapping[str, Mapping[str, str | Sequence[str]]]) -> str:
    """Write the file that `--columns` reads. JSON's strings and lists are TOML's too."""
    lines = []
    for section, entries in sections.items():
        lines.append(f"[{section}]")
        for key, value in entries.items():
            name = key if key.isascii() and key.isidentifier() else json.dumps(key, ensure_ascii=False)
            lines.append(f"{name} = {json.dumps(value[0] if len(value) == 1 else value, ensure_ascii=False)}")
    return "\n".join(lines) + "\n"
