"""Input sheets made from their values, for a source that cannot be copied, such as a folder of CSV files."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import TypeGuard

from xl_addin.areas import Area
from xl_addin.hosts import placement
from xl_addin.inputs.cell.contents import Cell, ErrorCell, SheetCells, Uncalculated
from xl_addin.inputs.cell.number_text import decimal_marks, written
from xl_addin.inputs.cell.unit_words import NO_UNITS
from xl_addin.inputs.layout.header import find_header
from xl_addin.inputs.layout.header_words import key
from xl_addin.inputs.models import MODELS
from xl_addin.inputs.schema.declarations import VALUE, Kind
from xl_addin.reports.description import Block, Format, Sheet, Style, Value
from xl_addin.reports.text import text_width

# Numbers that Excel shows just as they were written, so that one which is really a name stays the same name.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,8})(\.[0-9]{0,3}[1-9])?")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_DAY_ZERO = datetime(1899, 12, 30)


def input_sheets(source: Sequence[SheetCells]) -> list[Sheet]:
    sheets: list[Sheet] = []
    for cells in source:
        name = placement.place(cells.name, (each.name for each in sheets), lambda _: False)
        sheets.append(_sheet(name, cells))
    return sheets


def _sheet(name: str, cells: SheetCells) -> Sheet:
    sheet = Sheet(name, gridlines=True)
    numeric, settled = _columns_of_numbers(cells), _settled_by_separator(cells)
    for number, row in enumerate(cells.rows, cells.top):
        if row:
            values = [_value(settled.get((number, n), cell), n in numeric) for n, cell in enumerate(row)]
            sheet.blocks.append(Block(number, cells.left, [values]))
        for column, cell in enumerate(row, cells.left):
            sheet.widths[column] = max(sheet.widths.get(column, 10), min(45, text_width(str(cell)) + 2))
    sheet.formats = [
        Format(Area.cell(*cell), Style(number_format=code)) for cell, code in cells.number_formats.items()
    ]
    sheet.formats += (Format(area, Style(number_format="yyyy-mm-dd")) for area in _runs_of_dates(cells))
    return sheet


def _is_date(cell: Cell) -> TypeGuard[datetime]:
    """Excel counts the days before March 1900 wrongly."""
    return isinstance(cell, datetime) and cell.year > 1900


def _runs_of_dates(cells: SheetCells) -> Iterator[Area]:
    """Down each column, since a history has far too many for a format each."""
    places = sorted(
        (column, row)
        for row, values in enumerate(cells.rows, cells.top)
        for column, cell in enumerate(values, cells.left)
        if _is_date(cell)
    )
    for (column, _), run in groupby(enumerate(places), lambda item: (item[1][0], item[1][1] - item[0])):
        rows = [row for _, (_, row) in run]
        yield Area(rows[0], column, rows[-1], column)


def _columns_of_numbers(cells: SheetCells) -> set[int]:
    """The columns of a CSV file whose numbers are all beyond doubt. Others stay as they were written."""
    if not cells.separator:
        return set()
    texts = [(n, cell) for row in cells.rows for n, cell in enumerate(row) if isinstance(cell, str)]
    figures = [(column, text) for column, text in texts if any(map(str.isdigit, text))]
    point_is_decimal = cells.separator == "," and not any("," in text for _, text in figures)
    doubtful = {
        column
        for column, text in figures
        if not _PLAIN_NUMBER.fullmatch(text) or (not point_is_decimal and _MAYBE_THOUSANDS.fullmatch(text))
    }
    return {column for column, _ in figures} - doubtful


def _settled_by_separator(cells: SheetCells) -> dict[tuple[int, int], float]:
    """Figures such as "1,200", which the commas of a CSV file make clear, but a sheet would not."""
    if cells.separator != "," or decimal_marks(cell for row in cells.rows for cell in row) - {"."}:
        return {}
    tables = (
        table for model in MODELS.values() for table in model if key(cells.name) in map(key, table.names)
    )
    if not (header := next((find_header(cells, table) for table in tables), None)):
        return {}
    names = {n for column, n in header.columns.items() if column.kind is Kind.NAME and column is not VALUE}
    return {
        (row, n - cells.left): number.value if number.decimal_mark == "." else number.otherwise
        for row, values in cells.filled_rows()
        for n, cell in enumerate(values, cells.left)
        if row > header.row and n not in names and (number := written(cell))
        if number.otherwise is not None and number.units == NO_UNITS
    }


def _value(cell: Cell, numeric: bool) -> Value:
    if isinstance(cell, ErrorCell):
        return cell.code
    if isinstance(cell, Uncalculated):
        return cell.formula
    if _is_date(cell):
        return (cell - _DAY_ZERO) / timedelta(days=1)
    if numeric and isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    return cell if cell is None or isinstance(cell, str | int | float) else str(cell)
