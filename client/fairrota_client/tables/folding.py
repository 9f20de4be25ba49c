"""The forms in which names and ids are compared, whatever people and spreadsheets have done to them."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from functools import lru_cache

from fairrota_client.notices import abridged


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Give a text without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def fold_id(name: str) -> str:
    """Give an id without what a spreadsheet may change: its case, spaces, leading zeros and a last `.0`."""
    return re.sub(r"^0+|[.,]0+$", "", " ".join(name.casefold().split()))


_MOST_NAMES_SHOWN = 40


def suggest(word: str, known: Iterable[str]) -> str:
    """Give the end of a message about an unknown word: the likeliest meant, or else all that are known."""
    by_folded = {fold(name): name for name in known}
    if close := get_close_matches(fold(word), by_folded, n=1):
        return f"did you mean {by_folded[close[0]]!r}?"
    return f"expected one of {abridged(by_folded.values(), _MOST_NAMES_SHOWN)}"


def speller(names: Collection[str], what: str) -> Callable[[str], str]:
    """Make a parser that gives the name that a cell means, though a spreadsheet changed its case or zeros."""
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(fold_id(name), []).append(name)

    def spell(text: str) -> str:
        meant = alike.get(fold_id(text), [])
        if text in meant:
            return text
        if len(meant) != 1:
            raise ValueError(f"{text!r} is no {what}; {suggest(text, names)}")
        return meant[0]

    return spell
