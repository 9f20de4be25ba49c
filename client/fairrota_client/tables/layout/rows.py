"""The rows below a header, without those that only lay the table out."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar

from fairrota_client.errors import BadInput
from fairrota_client.notices import abridged, notice
from fairrota_client.tables.columns import Column, place_label
from fairrota_client.tables.folding import fold
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.layout.pages import body_rows
from fairrota_client.tables.output import unescape
from fairrota_client.tables.times import DAY, is_clock, parse_time, with_colon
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
    # Whether it only repeats a title or numbers a page, and whether it stands just above a repeated header.
    is_page_title: bool = False
    opens_page: bool = False
    is_total: bool = False

    def __getitem__(self, column: str) -> str:
        """Give a cell's trimmed text, which is empty where the file lacks the column."""
        return self.cells.get(column, "")

    def parse(self, column: str, parser: Callable[[str], T], text: str | None = None) -> T:
        """Give the value of a cell that must be filled. The parser's ValueError gets the row and column."""
        if not (text := self[column] if text is None else text):
            raise self.error(column, "is empty; fill it in, or delete the row")
        try:
            return parser(text)
        except ValueError as error:
            raise self.error(column, str(error)) from None

    @property
    def place(self) -> str:
        return f"{self.source}, row {self.number}"

    def error(self, column: str, cause: str) -> BadInput:
        return BadInput(f"{self.place}, column {column}: {cause}")


def label_columns(header: Header) -> dict[int, str]:
    """Give the heading of each column that has one, and the position of each other that is in use."""
    filled = {place for _, row in header.body() for place, cell in enumerate(row) if cell}
    places = sorted(filled.union(header.headings, *header.places.values()))
    return {place: unescape(header.headings.get(place, place_label(place))) for place in places}


def read_rows(
    header: Header, labels: Mapping[int, str], source: str, columns: Sequence[Column]
) -> Iterator[Row]:
    """Give the rows of data, the captions, and the totals and footnotes, which are marked as totals."""
    read = [(column, header.places[column.name]) for column in columns if column.name in header.places]
    unread = sorted(labels.keys() - {place for _, places in read for place in places})
    body = body_rows(header)
    data = [(number, raw) for number, raw, page_title, _ in body if page_title is None]
    _check_overflow(header, data, source)
    required = [column for column in columns if column.required]
    footnotes = () if len(required) == 1 and required[0].suffices else _footnotes(header, data)
    # Each distinct text is looked at once.
    plain = {cell: unescape(cell) for cell in {cell for _, raw in data for cell in raw}}
    nothing = set(filter(is_nothing, plain.values()))
    has_faults = any(_SPREADSHEET_ERROR.fullmatch(text) or _CONTROL.search(text) for text in plain.values())
    for number, raw, page_title, opens_page in body:
        if page_title is not None:
            blank = dict.fromkeys(labels.values(), "")
            yield Row(source, number, {}, blank, blank, page_title, is_page_title=True)
            continue
        written = {place: plain[raw[place]] if place < len(raw) else "" for place in labels}
        meant = {place: "" if text in nothing else text for place, text in written.items()}
        texts = list(dict.fromkeys(filter(None, meant.values())))
        row = Row(
            source,
            number,
            cells={
                column.name: (written if column.verbatim else meant)[places[0]] for column, places in read
            },
            others={labels[place]: meant[place] for place in unread},
            repeated={
                labels[place]: meant[place] for column, places in read if column.repeats for place in places
            },
            caption=_caption(raw) if texts else "",
            opens_page=opens_page,
        )
        if not texts and not any(row.cells.values()):
            continue
        if texts and (number in footnotes or _is_total(texts, row, is_last=number == data[-1][0])):
            yield replace(row, caption=texts[0], is_total=True)
            continue
        for column, places in read:
            if has_faults or len(places) > 1:
                _check_cells(row, column, {labels[place]: meant[place] for place in places})
        yield row


def without_totals(rows: Sequence[Row], source: str) -> list[Row]:
    notice_skipped(source, {row.number: row.caption for row in rows if row.is_total}, "a total or footnote")
    return [row for row in rows if not row.is_total]


def notice_skipped(source: str, rows: Mapping[int, str], what: str) -> None:
    """Give one notice of all the rows that were skipped for one reason, each with a text of its own."""
    texts = abridged(dict.fromkeys(map(repr, rows.values())))
    if len(rows) == 1:
        notice(f"{source}, row {min(rows)} was skipped as {what}: {texts}")
    elif rows:
        notice(f"{source}, rows {abridged(rows)} were skipped, each as {what}: {texts}")


def _caption(cells: list[str]) -> str:
    """Give a row's one text, perhaps merged across it, or its label and value, as `Day: Sunday`."""
    texts = list(dict.fromkeys(filter(None, cells)))
    return " ".join(texts) if len(texts) == 1 or (len(texts) == 2 and texts[0].endswith(":")) else ""


def _check_cells(row: Row, column: Column, cells: Mapping[str, str]) -> None:
    for text in cells.values():
        if _SPREADSHEET_ERROR.fullmatch(text):
            raise row.error(
                column.name, f"holds the spreadsheet error {text}; mend its formula, or type the value"
            )
        if _CONTROL.search(text):
            raise row.error(column.name, f"{text!r} holds a control character; type the cell again")
    if len(set(cells.values())) > 1 and not column.repeats:
        raise either_of(row, column, list(cells))


def either_of(row: Row, column: Column, headings: Sequence[str]) -> BadInput:
    """Make the refusal of a row in which several headings name one column, and their cells differ."""
    advice = "rename the one not meant"
    if column.chosen is not None and len(column.chosen) > 1:
        advice = f"give --column {column.full_name} only for the one that is meant"
    elif column.kind:
        advice += f", or say which, as in {column.flag(headings[0])}"
    return row.error(
        column.name, f"could be either of {' and '.join(map(repr, headings))}, which differ; {advice}"
    )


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


def _is_total(texts: list[str], row: Row, *, is_last: bool) -> bool:
    """Tell whether a row is a word such as `Total` with only figures after it."""
    label, *rest = texts
    if any(map(str.isalpha, "".join(rest))):
        return False
    if all(row.cells.values()) and not (is_last and rest):
        return False
    return says_total(label) and not sums_up_an_entry(row)


def says_total(label: str) -> bool:
    """Tell whether a label is a word for a total, or has a long one in it. `SUM 1` may be a summer duty."""
    totals = folded("cells.total")
    return fold(label) in totals or any(len(word) > 4 and word in totals for word in tokens(label))


def sums_up_an_entry(row: Row) -> bool:
    """Tell whether a total has a start, an end and no more than a day's hours, as that of one duty has."""
    clocks = list(filter(is_clock, map(with_colon, row.repeated.values())))
    with suppress(ValueError):
        lengths = [
            parse_time(text)
            for text in map(with_colon, row.cells.values())
            if is_clock(text) and text not in clocks
        ]
        return len(clocks) > 1 and max(map(parse_time, clocks)) < 2 * DAY and max(lengths, default=0) <= DAY
    return False


def require_distinct(rows: Iterable[Row], name: str, values: Iterable[object]) -> None:
    first: dict[object, Row] = {}
    for row, value in zip(rows, values, strict=True):
        if first.setdefault(value, row) is not row:
            raise row.error(
                name, f"{row[name]!r} is also in row {first[value].number}; change or delete one of them"
            )
