"""The award and the overrides that a Bid grid in the user's workbook shows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.configuration import Share
from xl_addin.areas import Area
from xl_addin.errors import Fault, InputError
from xl_addin.inputs.cell.contents import Cell, SheetCells, is_blank
from xl_addin.inputs.cell.names import name_of
from xl_addin.reports.chain.bid_grid import AWARD, LOWEST_COLUMN, award_text
from xl_addin.reports.chain.bid_grid.bids import Item
from xl_addin.reports.chain.bid_grid.overrides import LINE, entry_headers
from xl_addin.reports.page import LEFT, NOTICE_ROW

_FIX = "Pick from the drop-down, or clear the row's entries."


class Shown(NamedTuple):
    """`overrides` has the shares of each item with one. `others` are shown with another award than now."""

    overrides: dict[str, tuple[Share, ...]]
    others: list[str]


def read_grid(sheets: Sequence[SheetCells], items: Sequence[Item]) -> Shown:
    """A grid that a later one has replaced is passed over, as is a sheet of the user's with its name."""
    by_name, found, faults = {item.node.name: item for item in items}, Shown({}, []), []
    for sheet in sheets:
        if "latest results are on" in str(sheet.at(NOTICE_ROW, LEFT)):
            continue
        for row, award, entries in _rows(sheet):
            item = by_name.get(name := name_of(sheet.at(row, LEFT)))
            filled = [column for column in entries if not is_blank(sheet.at(row, column))]
            if not filled:
                found.others.extend([name] if not item or award != award_text(item) else [])
            elif item and (shares := _shares(item, [sheet.at(row, column) for column in entries])):
                found.overrides[name] = shares
            else:
                message = f'The override of "{name}" does not share its volume among bids that it now has.'
                faults.append(Fault(message, _FIX, sheet.name, Area.cell(row, filled[0]).a1))
    if faults:
        raise InputError(faults)
    return found


def _rows(sheet: SheetCells) -> Iterator[tuple[int, str, list[int]]]:
    """Each item's row, with the award that it shows and the columns of its entries."""
    columns: dict[Cell, int] = {}
    entries: list[int] = []
    for row, cells in sheet.filled_rows():
        if columns and isinstance(sheet.at(row, columns[LINE]), int | float):
            yield row, name_of(sheet.at(row, columns[AWARD])), entries
        elif not columns and {AWARD, LINE, LOWEST_COLUMN} <= set(cells):
            # The workings, further right, repeat some headers.
            columns = {cell: n for n, cell in enumerate(cells[: cells.index(LINE) + 1], sheet.left)}
            entries = [columns[header] for header in entry_headers(len(columns)) if header in columns]


def _shares(item: Item, entries: Sequence[Cell]) -> tuple[Share, ...]:
    """Empty if they cannot be read. The first source has what the others leave."""
    quotes = {name: quote for quote, name in item.names.items()}
    first, *more = entries
    further = [pair for pair in zip(more[::2], more[1::2], strict=False) if not all(map(is_blank, pair))]
    picks = [item.awarded[0] if is_blank(first) else quotes.get(name_of(first))]
    picks += [quotes.get(name_of(name)) for name, _ in further]
    parts = [part if isinstance(part, int | float) else 0.0 for _, part in further]
    parts.insert(0, round(1 - sum(parts), 12))
    rows = [pick.row for pick in picks if pick]
    if len({row.name for row in rows}) < len(picks) or min(parts) <= 0:
        return ()
    return tuple(Share(row.name, part, row.moq) for row, part in zip(rows, parts, strict=True))
