"""The one reader of tables, as text or in a workbook, with the header wherever it is and however spelt.

A kind of file declares its columns, and its reader turns rows into values:

    LEAVE = declare("leave", column("driver"), FROM, TO)
    table = read_table(path, LEAVE, choices)
    dates = table.date_parser("from", "to")
    leave = [(row["driver"], *date_range(row, dates)) for row in table]
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from fairrota_client.errors import BadInput
from fairrota_client.notices import notice, quoted
from fairrota_client.tables.columns import Choices, Column, choose
from fairrota_client.tables.dates import UnknownOrder, date_parser, looks_like_date, may_have_year_first
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.sheets import read_grids
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.layout.advice import how_to_supply, missing_columns, mostly
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.layout.pages import title_text
from fairrota_client.tables.layout.rows import Row, label_columns, notice_skipped, read_rows, without_totals
from fairrota_client.tables.layout.turned import find_header_either_way

__all__ = ["Column", "Row", "Table", "find_table", "has_columns", "read_table", "whole_number"]

# Gives a header and its columns again, with those added that only the file itself shows.
Widener = Callable[[Header, str, Sequence[Column]], tuple[Header, Sequence[Column]]]


@dataclass(frozen=True)
class Table:
    """The rows below a header, the `headings` of each column that was found, and the `titles` above."""

    source: str
    headings: Mapping[str, tuple[str, ...]]
    rows: tuple[Row, ...]
    # Every heading from left to right, read or not.
    all_headings: tuple[str, ...]
    sheet: str
    titles: tuple[str, ...]
    # The columns that were looked for, by name, with the user's choices.
    declared: Mapping[str, Column]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    @property
    def columns(self) -> frozenset[str]:
        return frozenset(self.headings)

    @property
    def unread(self) -> list[str]:
        read = {heading for headings in self.headings.values() for heading in headings}
        return [heading for heading in self.all_headings if heading not in read]

    def texts(self, *names: str) -> list[str]:
        """Give the filled cells of the named columns, under all their headings."""
        cells = (
            row.repeated.get(heading, row[name])
            for name in names
            for heading in self.headings.get(name, ())
            for row in self.rows
        )
        return list(filter(None, cells))

    def date_parser(self, *names: str, texts: Iterable[str] | None = None) -> Callable[[str], date]:
        """Make one parser for the dates in the named columns, which are their cells or else `texts`."""
        dates = list(self.texts(*names) if texts is None else texts)
        found = [name for name in names if name in self.headings]
        headings = [
            each for name in found for each in (*(self.declared[name].chosen or ()), *self.headings[name])
        ]
        parse = date_parser(dates, headings)
        if may_have_year_first(dates):
            notice(
                f"{self.source}: {dates[0]} was read with its year last. If that is first, write it in full."
            )

        def parse_or_advise(text: str) -> date:
            try:
                return parse(text)
            except UnknownOrder as error:
                column, heading = self.declared[found[0]], self.headings[found[0]][0]
                if not column.kind:
                    raise
                day, month = (column.flag(f"{heading} ({order})") for order in ("d/m/y", "m/d/y"))
                raise ValueError(f"{error}, or give {day} or {month}") from None

        return parse_or_advise

    def unread_with(self, is_fitting: Callable[[str], bool]) -> list[str]:
        """Give the unread headings under which most filled cells are of some sort."""
        return [each for each in self.unread if mostly(is_fitting, [row.others[each] for row in self.rows])]

    def notice_unread(self, but: Sequence[str] = ()) -> None:
        """Give notice of the columns that have something in them and were not read."""
        unread = [
            each for each in self.unread if each not in but and any(row.others[each] for row in self.rows)
        ]
        if unread:
            notice(f"{self.source}: these columns were not read: {', '.join(unread)}.")


def read_table(
    path: StrPath, columns: Sequence[Column], choices: Choices | None = None, *, allow_empty: bool = False
) -> Table:
    """Read the one table with these columns in `FILE` or `FILE#SHEET`. `choices` give any headings."""
    table = find_table(read_grids(path), str(path), choose(columns, choices), allow_empty=allow_empty)
    check_choices([table])
    return table


def has_columns(grids: list[Grid], columns: Sequence[Column]) -> bool:
    return any(
        not find_header_either_way(grid, columns).missing for grid in grids if any(map(any, grid.rows))
    )


def find_table(
    grids: list[Grid],
    source: str,
    columns: Sequence[Column],
    *,
    allow_empty: bool = False,
    keeps_captions: bool = False,
    widen: Widener | None = None,
) -> Table:
    """Find the one table of a file that has the columns, and any more that `widen` finds in its header."""
    best, *rest = sorted(find_headers(grids, source, columns), key=lambda header: header.fit, reverse=True)
    if not best.missing and (rivals := [header.grid.sheet for header in rest if header.fit == best.fit]):
        sheets = " and ".join([best.grid.sheet, *rivals])
        example = quoted(f"{source}#{best.grid.sheet}")
        raise BadInput(f"{source}: the sheets {sheets} each hold such a table; name one, as in {example}")
    table = table_under(
        best, source, columns, is_one_of_many=bool(rest), keeps_captions=keeps_captions, widen=widen
    )
    if not table.rows and not allow_empty:
        raise BadInput(f"{table.source}: has no rows below its header; add them, or give another file")
    return table


def find_headers(grids: list[Grid], source: str, columns: Sequence[Column]) -> list[Header]:
    """Give the likeliest header of each sheet. A text has one, under the separator that fits best."""
    headers = [find_header_either_way(grid, columns) for grid in grids if any(map(any, grid.rows))]
    if not headers and grids and grids[0].fault:
        raise BadInput(f"{source}, {grids[0].fault}")
    if not headers:
        raise BadInput(f"{source}: is empty; save the table in it, or give another file")
    if headers[0].grid.separator:
        return [max(headers, key=lambda header: (header.fit, len(header.headings)))]
    return headers


def table_under(
    header: Header,
    source: str,
    columns: Sequence[Column],
    *,
    is_one_of_many: bool = False,
    keeps_captions: bool = False,
    keeps_totals: bool = False,
    widen: Widener | None = None,
) -> Table:
    """Read the rows below a header. A reader that `keeps_captions` also gets those that head a page."""
    grid = header.grid
    source = name_source(grid, source, is_one_of_many)
    if header.missing:
        raise BadInput(f"{missing_columns(header, source, header.missing)}. {how_to_supply(header, columns)}")
    if grid.fault:
        raise BadInput(f"{source}, {grid.fault}")
    if widen:
        header, columns = widen(header, source, columns)
    labels = label_columns(header)
    for column in columns:
        if len(column.chosen or ()) > len(header.places.get(column.name, ())) > 0:
            known = {fold(label) for label in labels.values()}
            if unknown := [heading for heading in column.chosen or () if fold(heading) not in known]:
                raise BadInput(f"{missing_columns(header, source, unknown)}; give --column one of those")
    rows = list(read_rows(header, labels, source, columns))
    rows = _with_whole_ids(rows if keeps_totals else without_totals(rows, source), columns)
    titles = map(
        title_text, (row for row in grid.rows[: header.rows.start] if not "".join(row).startswith("# "))
    )
    return Table(
        source,
        {name: tuple(labels[place] for place in places) for name, places in header.places.items()},
        tuple(rows if keeps_captions else _without_page_captions(rows, source)),
        tuple(labels.values()),
        grid.sheet,
        tuple(filter(None, titles)),
        {column.name: column for column in columns},
    )


def name_source(grid: Grid, file: object, is_one_of_many: bool) -> str:
    """Say where a table is, for messages that go on to name a row."""
    sheet = f", sheet {grid.sheet}" if is_one_of_many and grid.sheet else ""
    return f"{file}{sheet} (with its columns as rows)" if grid.is_turned else f"{file}{sheet}"


def _with_whole_ids(rows: list[Row], columns: Sequence[Column]) -> list[Row]:
    """Take the `.0` off the ids of a column in which every id has it."""
    for name in (column.name for column in columns if column.is_id):
        ids = [row[name] for row in rows if row[name]]
        if ids and all(re.fullmatch(r"\d+[.,]0", each) for each in ids):
            rows = [replace(row, cells={**row.cells, name: row[name][:-2]}) for row in rows]
    return rows


def _without_page_captions(rows: Sequence[Row], source: str) -> list[Row]:
    """Drop each page's titles, and the lone words that stand just above its header."""
    captions = {
        row.number: row.caption
        for row in rows
        if row.opens_page and row.caption[:1].isalpha() and not looks_like_date(row.caption)
    }
    notice_skipped(source, captions, "a caption")
    return [row for row in rows if not row.is_page_title and row.number not in captions]


def check_choices(tables: Sequence[Table]) -> None:
    """Refuse a heading that the user gave and that none of the tables has."""
    for name, column in tables[0].declared.items() if tables else ():
        if column.chosen and not any(name in table.columns for table in tables):
            heading, found = column.chosen[0], tables[0].all_headings
            raise BadInput(
                f"{tables[0].source}: has no column {heading!r} for {name}, only {', '.join(found)}; "
                "give --column one of those"
            )


def whole_number(text: str, least: int = 1) -> int:
    """Read a count, also as spreadsheets and data frames write it: 3, 3.0, 3,00 or 3.0E+00."""
    if re.fullmatch(r"\+?\d{1,9}([.,]\d\d?|([.,]\d+)?[eE]\+?0?[0-8])?", text):
        number = float(text.replace(",", "."))
        if number.is_integer() and least <= number < 2**31:
            return int(number)
    raise ValueError(f"{text!r} is not a whole number from {least} up")
