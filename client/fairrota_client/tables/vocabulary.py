"""The trade's words, from the files in words/: one for each language. words/en.toml explains the keys."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from fairrota_client.tables.folding import fold

# Where a word stands alone and languages differ on it, these decide.
FIRST_LANGUAGES = ("en", "es")


@cache
def languages() -> dict[str, dict[str, tuple[str, ...]]]:
    """Give, for each language, the words under each key, such as `headings.duty`."""
    folder = files(__package__) / "words"
    codes = sorted(
        path.name.removesuffix(".toml") for path in folder.iterdir() if path.name.endswith(".toml")
    )
    return {
        code: _parse_language((folder / f"{code}.toml").read_text(encoding="utf-8"))
        for code in dict.fromkeys([*FIRST_LANGUAGES, *codes])
    }


def _parse_language(toml: str) -> dict[str, tuple[str, ...]]:
    language = {}
    for section, entries in tomllib.loads(toml).items():
        for key, text in entries.items():
            language[f"{section}.{key}"] = tuple(" ".join(word.split()) for word in text.split(","))
    return language


@cache
def words(key: str) -> tuple[str, ...]:
    """Give the words under a key as they are written, in all languages."""
    return tuple(dict.fromkeys(word for each in languages().values() for word in each.get(key, ())))


@cache
def folded(key: str) -> frozenset[str]:
    return frozenset(map(fold, words(key)))


def tokens(text: str) -> list[str]:
    """Give the words and the numbers in a text, folded. `bookOnTime` is three words."""
    return [fold(token) for token in re.findall(r"[^\W\d_]+|\d+", spaced(text))]


def spaced(text: str) -> str:
    """Put a space wherever a capital begins a word within a name, as in `start2Time`."""
    return re.sub(r"(?<=[a-zß-ÿ\d])(?=[A-ZÀ-Þ])", " ", text)


def is_paid(activity: str) -> bool | None:
    """Tell whether an activity's own words say that it is paid, or give None if they do not say."""
    phrase = f" {' '.join(tokens(activity))} "
    if any(f" {' '.join(tokens(word))} " in phrase for word in words("cells.unpaid")):
        return False
    return True if mentions(activity, "cells.paid") else None


def mentions(text: str, key: str) -> bool:
    return not folded(key).isdisjoint(tokens(text))


def split_words(text: str) -> list[str]:
    """Give the words of a cell such as `coach artic`, which commas or semicolons may also separate."""
    return re.findall(r"[^\s,;]+", text)


def is_nothing(text: str) -> bool:
    """Tell whether a cell is empty, or says so as people and data frames do."""
    return not text or text.casefold() in words("cells.nothing")


def truth(text: str) -> bool | None:
    """Give what a cell of a flag column says: no if it is empty, and None if it is no flag."""
    word = fold(re.sub(r"(?<=[01])([.,]0+)?([eE]\+00)?$", "", text))
    if word in folded("cells.yes"):
        return True
    return False if is_nothing(text) or word in folded("cells.no") else None
