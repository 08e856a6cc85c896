"""Sets the cells of an open workbook against a description. Excel has calculated each formula by then."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

import xlwings as xw

from xl_addin.areas import Area
from xl_addin.hosts.excel_rules import conformed
from xl_addin.hosts.live.drawing import cell_values
from xl_addin.hosts.live.reader import read_values
from xl_addin.hosts.live.workbook import Workbook
from xl_addin.inputs.cell.contents import Cell
from xl_addin.reports.description import Formula, Sheet, Value

_DAY_ZERO = datetime(1899, 12, 30)


def differences(book: xw.Book, sheets: Sequence[Sheet], only: bool = False) -> list[str]:
    """With `only`, the workbook's other cells may hold anything."""
    found = {cells.name: cells for cells in read_values(Workbook(book), [sheet.name for sheet in sheets])}
    lines = []
    for sheet in conformed(sheets)[0]:
        if (cells := found.get(sheet.name)) is None:
            lines.append(f'There is no sheet "{sheet.name}".')
            continue
        described = cell_values(sheet)
        filled = {(row, n) for row, values in cells.filled_rows() for n, _ in enumerate(values, cells.left)}
        for place in sorted(described.keys() | (set() if only else filled)):
            value, cell = described.get(place), cells.at(*place)
            if not _agree(value, cell):
                expected = value.value if isinstance(value, Formula) else value
                lines.append(f"{sheet.name}!{Area.cell(*place).a1} is {cell!r:.60}, not {expected!r:.60}.")
    return lines


def _agree(value: Value, cell: Cell) -> bool:
    if isinstance(value, Formula):
        return value.value is None or _agree(value.value, cell)
    if isinstance(cell, datetime):
        cell = (cell - _DAY_ZERO) / timedelta(days=1)
    if isinstance(value, int | float) and isinstance(cell, int | float):
        return math.isclose(value, cell, rel_tol=1e-6, abs_tol=1e-6)
    return cell == (None if value == "" else value)
