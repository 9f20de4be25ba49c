"""The columns that a reader looks for, and what the user says about a file's headings."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from fairrota_client.errors import BadInput
from fairrota_client.notices import quoted
from fairrota_client.tables.dates import DATE_ORDER
from fairrota_client.tables.folding import fold, suggest
from fairrota_client.tables.vocabulary import folded, languages, spaced, tokens, words

# For a column's name, its heading or headings in the file. `#3` is the third column, and "" is none.
Choices = Mapping[str, str | Sequence[str]]

_UNIT = re.compile(r"[(\[](h|hrs|hours|horas|std\.?|min\w*\.?|dec\w*|24 ?h|h+:mm.*)[)\]]", re.IGNORECASE)
_PIECE_NUMBER = re.compile(r"(?<!\d)([1-9])(?:st|nd|rd|th|[ºª]|e|er|ère|ème)?(?![^\W_])", re.IGNORECASE)
_OWN_NAME, _ALIAS, FIRST_FALLBACK = range(3)


@dataclass(frozen=True)
class Column:
    """A column to look for. Headings are compared without case, accents, spaces or punctuation.

    Its own name beats its `aliases`, and those beat the `fallbacks`, which may well mean something else
    and count in their order. The user's `chosen` headings replace them all.
    """

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True
    fallbacks: tuple[str, ...] = ()
    chosen: tuple[str, ...] | None = None
    # A heading is passed over if it has cells below it and none of them is of this sort.
    holds: Callable[[str], bool] | None = None
    # Whether it may stand several times, as `start` does for the pieces of a split duty.
    repeats: bool = False
    # Whether `none`, `nan` and `-` are kept as written. Someone may be called Nan.
    verbatim: bool = False
    # Whether a row with this cell alone is whole, if no other is required. If not, it may be a footnote.
    suffices: bool = True
    # Whether it holds ids, which a data frame may have turned from 17 into 17.0 throughout.
    is_id: bool = False
    # Whether `--column NAME` goes first to any other file of the command that has a column of this name.
    yields_name: bool = False
    # The kind of file, as `declare` names it. Without one, the user cannot choose its heading.
    kind: str = ""

    @property
    def full_name(self) -> str:
        """Its name among the columns of all a command's files, such as `crew.hours`."""
        return f"{self.kind}.{self.name}" if self.kind else self.name

    def flag(self, heading: str) -> str:
        """Write the option that gives this column a heading, as it is to be typed."""
        return f"--column {quoted(f'{self.full_name}={heading}')}"

    @cached_property
    def _ranks(self) -> dict[str, int]:
        ranks = {fold(self.name): _OWN_NAME}
        for alias in self.aliases:
            ranks.setdefault(fold(alias), _ALIAS)
        for rank, fallback in enumerate(self.fallbacks, FIRST_FALLBACK):
            ranks.setdefault(fold(fallback), rank)
        return ranks

    def rank(self, heading: str) -> int | None:
        """Say how surely a heading names this column, from 0 for most surely; None if it does not."""
        whole, trimmed, *unnumbered = (self._ranks.get(form) for form in _forms(heading))
        if whole is not None:
            return whole
        if self.repeats:
            return next((rank for rank in unnumbered if rank is not None), None)
        if self.holds is None or trimmed is None:
            return None
        # `Run time` is no better a heading for the duty than any other that is known.
        return FIRST_FALLBACK + len(self.fallbacks) + trimmed


def column(name: str, key: str = "", **traits: Any) -> Column:
    """Make a column with the headings that the vocabulary has for it, under its name or under `key`."""
    key = key or name
    return Column(name, words(f"headings.{key}"), fallbacks=words(f"vague_headings.{key}"), **traits)


def declare(kind: str, *columns: Column) -> tuple[Column, ...]:
    """Declare the columns of a kind of file. `--column KIND.NAME=HEADING` then reaches each of them."""
    return tuple(replace(each, kind=kind) for each in columns)


def choose(columns: Sequence[Column], choices: Choices | None) -> tuple[Column, ...]:
    """Give the columns, with the headings that the user gave for any of them, by name or by full name."""
    choices = choices or {}
    for name in choices:
        check_name(name, columns)
    chosen = []
    for each in columns:
        headings = choices.get(each.full_name, choices.get(each.name))
        if isinstance(headings, str):
            headings = [headings]
        chosen.append(each if headings is None else replace(each, chosen=tuple(filter(None, headings))))
    return tuple(chosen)


def choices_for(columns: Sequence[Column], choices: Choices) -> Choices:
    """Keep the choices that name one of these columns, of those for several kinds of file."""
    names = {name for each in columns for name in (each.name, each.full_name)}
    return {name: headings for name, headings in choices.items() if name in names}


def check_name(name: str, columns: Sequence[Column]) -> None:
    if not any(name in (each.name, each.full_name) for each in columns):
        known = (each.full_name if "." in name else each.name for each in columns)
        raise BadInput(f"--column: there is no column {name!r}; {suggest(name, known)}")


def place_label(place: int) -> str:
    """Name a column by its position, as `#3`."""
    return f"#{place + 1}"


def piece_number(heading: str) -> int:
    """Give 2 for `Sign on 2` and for `Second half start`, and 1 where the heading has no number."""
    if match := _PIECE_NUMBER.search(spaced(heading)):
        return int(match[1])
    return max([1, *map(ordinal, tokens(heading))])


def ordinal(word: str) -> int:
    """Give 2 for the folded word `second`, in any language, and 0 for a word that is no ordinal."""
    for language in languages().values():
        ordinals = [fold(each) for each in language.get("heading_parts.ordinals", ())]
        if word in ordinals:
            return ordinals.index(word) + 1
    return 0


def is_filler(heading: str) -> bool:
    """Tell whether a heading says nothing by itself, as `Time` or `(h)` under another heading."""
    return not fold(_UNIT.sub("", heading)) or fold(heading) in folded("heading_parts.filler")


@lru_cache(maxsize=4096)
def _forms(heading: str) -> tuple[str, str, str, str]:
    """Fold a heading four ways: whole, without words such as `time`, and both without a piece's number."""
    text = spaced(_UNIT.sub("", DATE_ORDER.sub("", heading)))
    numbering = folded("heading_parts.piece") | folded("heading_parts.ordinals")
    unnumbered = [token for token in tokens(_PIECE_NUMBER.sub(" ", text)) if token not in numbering]
    return fold(text), _without_fillers(tokens(text)), "".join(unnumbered), _without_fillers(unnumbered)


def _without_fillers(parts: Iterable[str]) -> str:
    """Join a heading's words but for those such as `time`, which may also end a compound: `BOOKONTIME`."""
    fillers = folded("heading_parts.filler") | folded("heading_parts.minutes")
    joined = "".join(part for part in parts if part not in fillers)
    ending = next((word for word in sorted(folded("heading_parts.endings")) if joined.endswith(word)), "")
    return joined.removesuffix(ending)
