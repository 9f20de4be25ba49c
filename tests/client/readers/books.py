"""Sheets of cells, saved in each format that operators use."""

import csv
import html
import io
import re
from datetime import time, timedelta

import xlwt
from odf import opendocument, table, text
from openpyxl import Workbook


def typed(cell):
    """As a spreadsheet takes what is typed into it."""
    if match := re.fullmatch(r"(\d\d?):(\d\d)", cell):
        hours, minutes = map(int, match.groups())
        return time(hours, minutes) if hours < 24 else timedelta(hours=hours, minutes=minutes)
    return int(cell) if re.fullmatch(r"[1-9]\d{0,8}", cell) else cell or None


def rows_of(lines):
    return list(csv.reader(io.StringIO(lines)))


def xlsx(path, sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(map(typed, row)))
    book.save(path)
    return book


def xls(path, sheets):
    book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str="h:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(map(typed, row)):
                if isinstance(cell, time | timedelta):
                    sheet.write(r, c, cell if isinstance(cell, time) else cell / timedelta(1), clock)
                elif cell is not None:
                    sheet.write(r, c, cell)
    book.save(path)


def ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                line.addElement(_ods_cell(cell))
        book.spreadsheet.addElement(sheet)
    book.save(str(path))
    return book


def _ods_cell(cell):
    value = typed(cell)
    if isinstance(value, time | timedelta):
        return table.TableCell(valuetype="time", timevalue="PT{:0>2}H{}M00S".format(*cell.split(":")))
    if isinstance(value, int):
        return table.TableCell(valuetype="float", value=value)
    element = table.TableCell(valuetype="string") if cell else table.TableCell()
    element.addElement(text.P(text=cell))
    return element


def excel_2003(path, sheets):
    def cells(row):
        return "".join(
            f'<Cell ss:Index="{place}"><Data ss:Type="String">{html.escape(cell)}</Data></Cell>'
            for place, cell in enumerate(row, 1)
            if cell
        )

    tables = {name: "".join(f"<Row>{cells(row)}</Row>" for row in rows) for name, rows in sheets.items()}
    parts = (f'<Worksheet ss:Name="{name}"><Table>{tables[name]}</Table></Worksheet>' for name in tables)
    path.write_text(f'<?xml version="1.0"?>\n<Workbook>{"".join(parts)}</Workbook>', encoding="utf-8")


def page(path, rows):
    lines = ("<tr>" + "".join(f"<td>{html.escape(cell) or '&nbsp;'}</td>" for cell in row) for row in rows)
    path.write_text(f"<html><body><table>{''.join(lines)}</table></body></html>", encoding="utf-8")


def separated(separator, encoding):
    def save(path, rows):
        with path.open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=separator).writerows(rows)

    return save


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods, "excel 2003": excel_2003}
ONE_SHEET = {
    "csv": separated(",", "utf-8"),
    "semicolons": separated(";", "utf-8-sig"),
    "tabs": separated("\t", "utf-16"),
    "html": page,
} | {name: lambda path, rows, save=save: save(path, {"Sheet1": rows}) for name, save in WORKBOOKS.items()}
