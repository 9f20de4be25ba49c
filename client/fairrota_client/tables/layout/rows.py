"""The rows below a header, without those that only lay the table out."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Column, place_label
from fairrota_client.tables.folding import fold
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.output import unescape
from fairrota_client.tables.vocabulary import folded, is_nothing, tokens

T = TypeVar("T")

_CONTROL = re.compile("[\\0-\\b\\v-\\x1f\\x7f]")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|¡\w+!|#{2,})")


@dataclass(frozen=True)
class Row:
    """One row. `number` is the one that a spreadsheet shows.

    `cells` are by column, and `others`, which were not asked for, by heading. `repeated` has the cells of
    the columns that may repeat, by heading. `caption` is the row's text, if it has only one.
    """

    source: str
    number: int
    cells: Mapping[str, str]
    others: Mapping[str, str]
    repeated: Mapping[str, str] = field(default_factory=dict)
    caption: str = ""

    def __getitem__(self, column: str) -> str:
        """Give a cell's trimmed text, which is empty where the file lacks the column."""
        return self.cells.get(column, "")

    def parse(self, column: str, parser: Callable[[str], T], text: str | None = None) -> T:
        """Give the value of a cell that must be filled. The parser's ValueError gets the row and column."""
        if not (text := self[column] if text is None else text):
            raise self.error(column, "is empty")
        try:
            return parser(text)
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def error(self, column: str, cause: str) -> BadInput:
        return BadInput(f"{self.source}, row {self.number}, column {column}: {cause}")


def label_columns(header: Header) -> dict[int, str]:
    """Give the heading of each column that has one, and the position of each other that is in use."""
    filled = {place for _, row in header.body() for place, cell in enumerate(row) if cell}
    places = sorted(filled.union(header.headings, *header.places.values()))
    return {place: unescape(header.headings.get(place, place_label(place))) for place in places}


def read_rows(
    header: Header, labels: Mapping[int, str], source: str, columns: Sequence[Column]
) -> Iterator[Row]:
    read = [(column, header.places[column.name]) for column in columns if column.name in header.places]
    unread = sorted(labels.keys() - {place for _, places in read for place in places})
    header_rows = [list(filter(None, header.grid.rows[index])) for index in header.rows]
    body = [
        (n, raw)
        for n, raw in header.body()
        if list(filter(None, raw)) not in header_rows and not _is_remark(raw)
    ]
    _check_overflow(header, body, source)
    required = [column for column in columns if column.required]
    footnotes = () if len(required) == 1 and required[0].suffices else _footnotes(header, body)
    # Each distinct text is looked at once.
    plain = {cell: unescape(cell) for cell in {cell for _, raw in body for cell in raw}}
    nothing = set(filter(is_nothing, plain.values()))
    faulty = {text for text in plain.values() if _SPREADSHEET_ERROR.fullmatch(text) or _CONTROL.search(text)}
    for number, raw in body:
        written = {place: plain[raw[place]] if place < len(raw) else "" for place in labels}
        meant = {place: "" if text in nothing else text for place, text in written.items()}
        texts = list(dict.fromkeys(filter(None, meant.values())))
        row = Row(
            source,
            number,
            {column.name: (written if column.verbatim else meant)[places[0]] for column, places in read},
            {labels[place]: meant[place] for place in unread},
            {labels[place]: meant[place] for column, places in read if column.repeats for place in places},
            _caption(raw) if texts else "",
        )
        if not texts and not any(row.cells.values()):
            continue
        if texts and (number in footnotes or _is_total(texts, row, is_last=number == body[-1][0])):
            notice(f"{source}, row {number} was skipped as a total or footnote: {texts[0]!r}")
            continue
        for column, places in read:
            if faulty or len(places) > 1:
                _check_cells(row, column, {labels[place]: meant[place] for place in places})
        yield row


def _caption(cells: list[str]) -> str:
    """Give a row's one text, perhaps merged across it, or its label and value, as `Day: Sunday`."""
    texts = list(dict.fromkeys(filter(None, cells)))
    return " ".join(texts) if len(texts) == 1 or (len(texts) == 2 and texts[0].endswith(":")) else ""


def _check_cells(row: Row, column: Column, cells: Mapping[str, str]) -> None:
    for text in cells.values():
        if _SPREADSHEET_ERROR.fullmatch(text):
            raise row.error(column.name, f"holds the spreadsheet error {text}")
        if _CONTROL.search(text):
            raise row.error(column.name, f"{text!r} holds a control character")
    if len(set(cells.values())) > 1 and not column.repeats:
        raise either_of(row, column.name, list(cells))


def either_of(row: Row, column: str, headings: Sequence[str]) -> BadInput:
    both = " and ".join(map(repr, headings))
    advice = f'rename the one not meant, or say which, as in --column "{column}={headings[0]}"'
    return row.error(column, f"could be either of {both}, which differ; {advice}")


def _check_overflow(header: Header, body: list[tuple[int, list[str]]], source: str) -> None:
    """Refuse cells beyond the header, if a separator inside a value may have pushed them there."""
    if not header.grid.separator or not header.rows:
        return
    width = max(header.headings, default=0) + 1
    written = max(len(header.grid.rows[index]) for index in header.rows)
    longer = [(number, raw) for number, raw in body if len(raw) > written and any(raw[width:])]
    for number, raw in longer:
        may_be_decimal = header.grid.separator == "," and re.search(
            r"(^|,)\d\d?,\d+(,|$)", ",".join(raw[1 : width + 1])
        )
        is_odd_one = len(longer) < len(body) and not re.fullmatch(r"\d+:\d\d.*", raw[width - 1])
        if (raw[width] and may_be_decimal) or (is_odd_one and (raw[width] or not raw[width - 1])):
            raise BadInput(
                f"{source}, row {number}: has more cells than the header; a value with the separator in it, "
                "such as 7,5, needs quotes, and a further column needs a heading"
            )


def _footnotes(header: Header, body: list[tuple[int, list[str]]]) -> list[int]:
    """Give the numbers of the last rows, if an empty row sets them apart and all are too short for data."""
    short: list[int] = []
    for number, raw in reversed(body):
        if len(set(filter(None, raw))) > 1:
            break
        short.append(number)
    while short and any(header.grid.rows[short[-1] - 2]):
        short.pop()
    return short


def _is_remark(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) == 1 and filled[0].startswith(("# ", "```"))


def _is_total(texts: list[str], row: Row, *, is_last: bool) -> bool:
    """Tell whether a row is a word such as `Total` with only figures after it."""
    label, *rest = texts
    if any(map(str.isalpha, "".join(rest))):
        return False
    if all(row.cells.values()) and not (is_last and rest):
        return False
    says_total = not {"total", "totals", "subtotal"}.isdisjoint(tokens(label))
    return says_total or fold(label) in folded("cells.total")


def require_distinct(rows: Iterable[Row], name: str, values: Iterable[object]) -> None:
    first: dict[object, Row] = {}
    for row, value in zip(rows, values, strict=True):
        if first.setdefault(value, row) is not row:
            raise row.error(name, f"{row[name]!r} is also in row {first[value].number}")
