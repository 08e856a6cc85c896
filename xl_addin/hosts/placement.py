"""Which sheet a result goes on, decided the same way in every host.

A sheet is ours only if it carries the marker, a name local to it that refers to the area we drew, and still
has a name that we would give it. So a result sheet that the user renames or copies is theirs from then on.
A second local name counts the cells that we filled: if the area holds more, the user has written in it.
"""

import re
from collections.abc import Callable, Collection, Iterable
from itertools import count, product

from xl_addin.areas import Area
from xl_addin.errors import UserError
from xl_addin.hosts.excel_rules.limits import sheet_name
from xl_addin.reports.description import Sheet

MARKER = "Chainwright_Result"
FILLED = "Chainwright_Filled"
_SUFFIX = re.compile(r" \(Chainwright( \d+)?\)$")
# A result sheet with the name that an earlier release gave it keeps that, for the formulas that use it.
_RENAMED = {"History": "From history"}


def described_name(actual: str) -> str:
    """The name in the description that a result sheet called `actual` would have come from."""
    name = _SUFFIX.sub("", actual)
    return _RENAMED.get(name, name)


def figure_names(sheet: Sheet, tables: Collection[str], defined: Collection[str]) -> dict[str, Area]:
    """The names to define for `sheet`, in a workbook with these tables and defined names, in lower case.

    Excel has one set of names for both. Where a table has a figure's name, as that of the rebates does in
    earlier workbooks, the figure gets another, which it keeps from then on.
    """
    names = {name: area for name, area in sheet.names.items() if name.casefold() not in tables}
    for name, area in sheet.names.items():
        other = f"{name}_Figure"
        if name not in names or other.casefold() in defined:
            names[other] = area
    return names


def formula_in_the_way(sheet: str, area: Area) -> UserError:
    return UserError(
        f"Nothing was added, as {sheet}!{area.a1} is needed and holds a formula. Move or clear it."
    )


def filled_cells(sheet: Sheet) -> int:
    """How many cells `sheet` fills, or invites the user to fill."""
    cells = {
        (row, column)
        for block in sheet.blocks
        for row, values in enumerate(block.rows, block.row)
        for column, value in enumerate(values, block.column)
        if value is not None and value != ""
    }
    for top, left, bottom, right in (entry.area for entry in sheet.entries):
        cells.update(product(range(top, bottom + 1), range(left, right + 1)))
    return len(cells)


def place(name: str, existing: Iterable[str], can_redraw: Callable[[str], bool]) -> str:
    """The sheet to draw `name` on: an existing one that `can_redraw`, else the first name that is free.

    `can_redraw` holds for a marked sheet with nothing of the user's where the new drawing goes.
    """
    existing = list(existing)
    for sheet in existing:
        if described_name(sheet) == name and can_redraw(sheet):
            return sheet
    taken = {sheet.casefold() for sheet in existing}
    suffixes = ("" if n == 0 else " (Chainwright)" if n == 1 else f" (Chainwright {n})" for n in count())
    names = (sheet_name(name, suffix) for suffix in suffixes)
    return next(each for each in names if each.casefold() not in taken)
