"""Typed access to a TOML file that was written by hand, with errors that name the key."""

import math
import re
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from fairrota_client.errors import BadInput
from fairrota_client.tables.folding import fold, suggest
from fairrota_client.tables.formats.text import StrPath, decode, read_bytes
from fairrota_client.tables.times import dotted_reading, format_time, parse_time

T = TypeVar("T")

_TRUTH = {"true": True, "yes": True, "si": True, "1": True, "false": False, "no": False, "0": False}
_TYPOGRAPHY = str.maketrans("“”„‘’\xa0", '"""\'\' ')


class _Decimal(float):
    """A number that remembers how it was written, as 7.30 may be meant as a time where 7.3 is not."""

    def __init__(self, written: str) -> None:
        self.written = written


@dataclass(frozen=True)
class Setting:
    """A value, with the file and the path at which it stands."""

    source: str
    path: str
    value: Any

    def error(self, cause: str) -> BadInput:
        return BadInput(f"{self.source}: {self.path}: {cause}" if self.path else f"{self.source}: {cause}")

    def entries(self) -> dict[str, "Setting"]:
        """Read a table whose keys the user chooses."""
        if not isinstance(self.value, dict):
            raise self.error(f"must be a table of keys and values, not {self.value!r}")
        prefix = f"{self.path}." if self.path else ""
        return {key.strip(): Setting(self.source, prefix + key, value) for key, value in self.value.items()}

    def table(self, known: Iterable[str], homes: dict[str, str] | None = None) -> dict[str, "Setting"]:
        """Read a table of known keys, in any case.

        `homes` names the table in which each stray key belongs, or has "" for the top of the file.
        """
        names = {fold(name): name for name in known}
        found: dict[str, Setting] = {}
        for key, setting in self.entries().items():
            if (name := names.get(fold(key))) is None:
                home = (homes or {}).get(key.lower())
                place = f"under [{home}]" if home else "at the top, before any [section]"
                hint = suggest(key, names.values()) if home is None else f"it belongs {place}"
                raise setting.error(f"unknown key; {hint}")
            if found.setdefault(name, setting) is not setting:
                raise setting.error(f"repeats {found[name].path}; delete one of them")
        return found

    def items(self) -> list["Setting"]:
        """Read a list. A lone value counts as a list of one."""
        if not isinstance(self.value, list):
            return [self]
        return [Setting(self.source, f"{self.path}[{i}]", value) for i, value in enumerate(self.value)]

    def text(self) -> str:
        if not isinstance(self.value, str | int) or isinstance(self.value, bool):
            raise self.error(f"must be text in quotes, not {self.value!r}")
        return str(self.value).strip()

    def number(self) -> float:
        """Read a number, which may also be written as "2/7" or "15%"."""
        with suppress(ValueError, ZeroDivisionError, OverflowError):
            text = str(self.value).strip().replace(",", ".")
            number = float(Fraction(text) if "/" in text else text.removesuffix("%"))
            if math.isfinite(number):
                return number / 100 if text.endswith("%") else number
        raise self.error(f"must be a number, not {self.value!r}")

    def integer(self) -> int:
        is_plain = re.fullmatch(r"\s*[-+]?\d+([.,]0)?\s*", str(self.value))
        if not is_plain:
            raise self.error(f"must be a whole number, not {self.value!r}")
        if abs(self.number()) >= 2**31:
            raise self.error(f"{self.value} is too large; lower it")
        return int(self.number())

    def minutes(self) -> int:
        """Read a time of day or a length of time, in minutes. A bare number is hours."""
        text = self.value.written if isinstance(self.value, _Decimal) else str(self.value).strip()
        try:
            minutes = parse_time(text)
        except ValueError:
            raise self.error(f'must be a time such as "35:00" or 10.5, not {self.value!r}') from None
        if dotted := dotted_reading(text):
            readings = f'"{dotted}" or, in decimal hours, "{format_time(minutes)}"'
            raise self.error(f"{text} could be {readings}; write one of those")
        return minutes

    def truth(self) -> bool:
        if isinstance(self.value, list | dict) or fold(str(self.value)) not in _TRUTH:
            raise self.error(f"must be true or false, not {self.value!r}")
        return _TRUTH[fold(str(self.value))]

    def choice(self, options: dict[str, T]) -> T:
        for name, option in options.items():
            if fold(name) == fold(self.text()):
                return option
        raise self.error(f"{self.value!r} is not known; {suggest(self.text(), options)}")


def read_settings(path: StrPath) -> Setting:
    text = decode(read_bytes(path), path)
    try:
        return Setting(str(path), "", tomllib.loads(text, parse_float=_Decimal))
    except tomllib.TOMLDecodeError as error:
        with suppress(tomllib.TOMLDecodeError):
            return Setting(str(path), "", tomllib.loads(_mend(text), parse_float=_Decimal))
        line = re.search(r"line (\d+)", str(error))
        shown = ": " + text.split("\n")[int(line[1]) - 1].strip()[:80] if line else ""
        advice = 'Write each line as [section] or as key = value, with any text "in quotes"'
        raise BadInput(f"{path}: is not valid TOML: {error}{shown}\n{advice}") from None


def _mend(text: str) -> str:
    """Undo what word processors and habit do: curly quotes, hard spaces, True, bare times, accented keys."""
    text = text.translate(_TYPOGRAPHY)
    text = re.sub(r"(?im)(=\s*)(true|false)(?=\s*(#|$))", lambda match: match[1] + match[2].lower(), text)
    text = re.sub(r"(?m)(=\s*)(\d+[:,]\d+)(?=\s*(#|$))", r'\1"\2"', text)
    return re.sub(r"(?m)(^\s*|[{,] *)(\w*[^\W\0-\x7f]\w*)(?= *=)", r'\1"\2"', text)
