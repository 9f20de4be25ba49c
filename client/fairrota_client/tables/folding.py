"""The forms in which names and ids are compared, whatever people and spreadsheets have done to them."""

import re
import unicodedata
from collections.abc import Callable, Collection
from functools import lru_cache


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Give a text without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def fold_id(name: str) -> str:
    """Give an id without what a spreadsheet may change: its case, leading zeros and a trailing `.0`."""
    return re.sub(r"^0+|[.,]0+$", "", name.casefold())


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
            raise ValueError(f"{text!r} is no {what}")
        return meant[0]

    return spell
