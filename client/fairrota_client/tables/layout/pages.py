"""What a printed table repeats on each page: its titles, its header and the page's number."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fairrota_client.tables.folding import fold
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.times import is_clock
from fairrota_client.tables.vocabulary import words

_PAGE_NUMBER = re.compile(
    rf"\b(?:{'|'.join(words('cells.page'))})\b\.?:? ?\d+(?: ?(?:/|[^\W\d]{{2,3}}) ?\d+)?(?=\W*$)",
    re.IGNORECASE,
)
_CONTINUED = re.compile(rf"\W+(?:{'|'.join(words('cells.continued'))})\W*$", re.IGNORECASE)
_MOST_TEXTS_BESIDE_A_NUMBER = 3


class BodyRow(NamedTuple):
    """A filled row below a header. `page_title` is its text, if it is a page's head or foot and no data."""

    number: int
    cells: list[str]
    page_title: str | None = None
    # Whether only lone texts stand between it and a repeat of the header.
    opens_page: bool = False


def body_rows(header: Header) -> list[BodyRow]:
    """Give the rows below a header, without remarks and the header's own repeats."""
    headings = {_texts(header.grid.rows[index]) for index in header.rows}
    above = header.grid.rows[: header.rows.start]
    titles = {fold(title_text(row)) for row in above} - {""}
    widest_title = max((len(_texts(row)) for row in above), default=0)
    body = []
    opens_page = False
    for number, cells in reversed(list(header.body())):
        texts = _texts(cells)
        if texts in headings:
            opens_page = True
        elif _has_page_number(texts) or (
            len(texts) <= widest_title + 1 and fold(title_text(cells)) in titles
        ):
            body.append(BodyRow(number, cells, title_text(cells)))
        elif not _is_remark(texts):
            opens_page = opens_page and len(texts) == 1
            body.append(BodyRow(number, cells, opens_page=opens_page))
    return body[::-1]


def _is_remark(texts: Sequence[str]) -> bool:
    return len(texts) == 1 and texts[0].startswith(("# ", "```"))


def title_text(cells: Iterable[str]) -> str:
    """Join the texts of a title or caption, without a page's number or a word such as `continued`."""
    texts = (_CONTINUED.sub("", _PAGE_NUMBER.sub("", cell)) for cell in cells)
    return " ".join(dict.fromkeys(text.rstrip(" ,;(-–—") for text in texts if fold(text)))


def _texts(cells: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(cell.casefold() for cell in cells if cell))


def _has_page_number(texts: Sequence[str]) -> bool:
    if len(texts) > _MOST_TEXTS_BESIDE_A_NUMBER:
        return False
    return any(map(_PAGE_NUMBER.search, texts)) and not any(map(is_clock, texts))
