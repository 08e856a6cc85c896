"""A table on a sheet of the user's, which gets rows below and columns beside it. No cell is moved."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import cast

from xl_addin.areas import Area
from xl_addin.inputs.cell.contents import Cell, SheetCells, is_blank
from xl_addin.inputs.cell.names import name_key, name_of
from xl_addin.reports import theme
from xl_addin.reports.description import Amendment, Block, Format, Sheet, Style, Value

_NEW_HEADER = replace(theme.HEADER, italic=True, bold=False, fill=theme.BLUE, align="center")
_NEW_WIDTH = 14.0


class GrowingTable:
    """Its header is in row `top`, over `columns`. `last` is its last row of data, if that is known."""

    def __init__(self, sheet: SheetCells, top: int, columns: Sequence[int], last: int = 0) -> None:
        self._sheet, self._top, self._columns = sheet, top, list(columns)
        span = range(min(columns), max(columns) + 1)
        filled = (row for row, _ in sheet.filled_rows() if not all(is_blank(sheet.at(row, n)) for n in span))
        bottom = max(filled, default=top)
        # Under a total or a note, new rows stand apart. They are read all the same.
        self._is_whole = last in (0, bottom)
        self._bottom = bottom if self._is_whole else bottom + 1
        self._cells: dict[tuple[int, int], tuple[Value, Style]] = {}
        self._added: list[int] = []

    def __len__(self) -> int:
        """The number of cells to be written."""
        return len(self._cells)

    def new_row(self) -> int:
        self._bottom += 1
        return self._bottom

    def column(self, header: str) -> int:
        """The one with this header, or else the first empty one beside the table."""
        for n in self._columns:
            if name_key(name_of(self._sheet.at(self._top, n))) == name_key(header):
                return n
        n = max(*self._columns, *self._added, 0) + 1
        while any(
            row >= self._top and not is_blank(self._sheet.at(row, n)) for row, _ in self._sheet.filled_rows()
        ):
            n += 1
        self._added.append(n)
        self.put(self._top, n, header, _NEW_HEADER)
        return n

    def put(self, row: int, column: int, value: Value, style: Style) -> None:
        self._cells[row, column] = value, style

    def cells(self) -> SheetCells:
        sheet = self._sheet
        rows, formats = [list(row) for row in sheet.rows], dict(sheet.number_formats)
        for (row, column), (value, style) in self._cells.items():
            rows += [[] for _ in range(row - sheet.top + 1 - len(rows))]
            cells = rows[row - sheet.top]
            cells += [None] * (column - sheet.left + 1 - len(cells))
            cells[column - sheet.left] = cast("Cell", value)
            formats.pop((row, column), None)
            if "%" in (style.number_format or ""):
                formats[row, column] = style.number_format or ""
        return replace(sheet, rows=rows, number_formats=formats)

    def amendment(self) -> Amendment | None:
        """A block for each run of cells down a column."""
        if not self._cells:
            return None
        sheet = Sheet(self._sheet.name)
        down = enumerate(sorted(self._cells, key=lambda cell: cell[::-1]))
        for (column, _, style), run in groupby(
            down, lambda e: (e[1][1], e[1][0] - e[0], self._cells[e[1]][1])
        ):
            rows = [row for _, (row, _) in run]
            sheet.blocks.append(
                block := Block(rows[0], column, [[self._cells[row, column][0]] for row in rows])
            )
            sheet.formats.append(Format(block.area, style))
        # A column that was empty may be folded away.
        below = [row for row, _ in self._sheet.filled_rows() if row > self._top]
        filled = {column for (_, column), (value, _) in self._cells.items() if value is not None}
        sheet.widths = {
            n: _NEW_WIDTH for n in filled if all(is_blank(self._sheet.at(row, n)) for row in below)
        }
        bottom = self._bottom if self._is_whole else self._top
        return Amendment(sheet, Area(self._top, min(self._columns), bottom, max(self._columns)))
