"""The awards and the overrides that a Bid grid in the user's workbook shows."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from solver.configuration import Share
from solver.configuration.model.node import Node
from xl_addin.areas import Area
from xl_addin.errors import Fault, InputError
from xl_addin.inputs.cell.contents import Cell, SheetCells, is_blank
from xl_addin.inputs.cell.names import name_of
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.bid_grid import AWARD, LOWEST, LOWEST_COLUMN
from xl_addin.reports.chain.bid_grid.bids import Item
from xl_addin.reports.chain.bid_grid.overrides import COST, LINE, OVERRIDE, entry_headers
from xl_addin.reports.chain.compare.plan_cells import CHECK
from xl_addin.reports.page import LEFT, NOTICE_ROW

_PART = re.compile(r"(.+?) ([\d.]+)%(?: \+ |$)")
# A row with most of these is the grid's header, whatever the user has renamed or deleted.
_HEADERS = {AWARD, OVERRIDE, COST, CHECK, LOWEST, LINE, LOWEST_COLUMN}


class Row(NamedTuple):
    """An item's row. `entries` are its override and then each further source and share, from `cell` on."""

    item: str
    award: str
    entries: list[Cell]
    sheet: str
    cell: Area

    @property
    def is_overridden(self) -> bool:
        return not all(map(is_blank, self.entries))


def rows_of(sheet: SheetCells) -> Iterator[Row]:
    """There are none on a sheet of the user's with the grid's name, or on one that a later grid replaced."""
    columns: dict[Cell, int] = {}
    entries: list[int] = []
    first = LEFT
    for row, cells in (
        sheet.filled_rows() if "latest results are" not in str(sheet.at(NOTICE_ROW, LEFT)) else ()
    ):
        if columns and isinstance(sheet.at(row, columns[LINE]), int | float):
            item, award = (name_of(sheet.at(row, column)) for column in (first, columns[AWARD]))
            typed = [sheet.at(row, column) for column in entries]
            yield Row(item, award, typed, sheet.name, Area.cell(row, min(entries, default=LEFT)))
        elif not columns and len(_HEADERS.intersection(cells)) > len(_HEADERS) / 2:
            # The workings, further right, repeat some headers.
            own = takewhile(lambda cell: cell != LOWEST_COLUMN, cells)
            columns = {cell: n for n, cell in reversed(list(enumerate(own, sheet.left)))}
            first = min((columns[word] for word in ("Item", "Stage") if word in columns), default=LEFT)
            entries = _entry_columns(columns, sheet.name, Area.cell(row, first))


def _entry_columns(columns: dict[Cell, int], sheet: str, cell: Area) -> list[int]:
    """Raise `InputError` where a header is gone, since the overrides would then be missed."""
    possible = entry_headers(len(columns))
    last = max((n for n, header in enumerate(possible) if header in columns), default=0)
    headers = possible[: last + 1 + last % 2] if last or {OVERRIDE, CHECK} & set(columns) else []
    if gone := [header for header in (AWARD, LINE, *headers) if header not in columns]:
        message = f'The column "{gone[0]}" is gone from this grid, so its awards cannot be read.'
        fix = "Put it back under that header, or optimize again and enter any overrides anew."
        raise InputError([Fault(message, fix, sheet, cell.a1)])
    return [columns[header] for header in headers]


def awarded(row: Row, node: Node) -> list[Share]:
    """The shares that `wording.award` put into words. It is empty if they cannot be read."""
    options = {wording.quote(option.name, option.vendor): option.name for option in node.options}
    if row.award in options:
        return [Share(options[row.award])]
    parts, steps = _PART.findall(row.award), node.sharing.steps
    known = [(options[name], round(float(part) * steps / 100)) for name, part in parts if name in options]
    is_whole = sum(dict(known).values()) == steps
    return [Share(option, part / steps) for option, part in dict(known).items() if part and is_whole]


def overrides(rows: Sequence[Row], items: Sequence[Item]) -> dict[str, tuple[Share, ...]]:
    by_name, found, faults = {item.node.name: item for item in items}, {}, []
    for row in (row for row in rows if row.is_overridden):
        if row.item in by_name and (shares := _entered(by_name[row.item], row.entries)):
            found[row.item] = shares
        else:
            message = f'The override of "{row.item}" does not share its volume among bids that it now has.'
            fix = "Pick from the drop-down, or clear the row's entries."
            faults.append(Fault(message, fix, row.sheet, row.cell.a1))
    if faults:
        raise InputError(faults)
    return found


def _entered(item: Item, entries: Sequence[Cell]) -> tuple[Share, ...]:
    """Empty if they cannot be read. The first source has what the others leave."""
    quotes = {name: quote for quote, name in item.names.items()}
    first, *more = entries
    further = [pair for pair in zip(more[::2], more[1::2], strict=False) if not all(map(is_blank, pair))]
    picks = [item.awarded[0] if is_blank(first) else quotes.get(name_of(first))]
    picks += [quotes.get(name_of(name)) for name, _ in further]
    parts = [part if isinstance(part, int | float) else 0.0 for _, part in further]
    parts.insert(0, round(1 - sum(parts), 12))
    rows = [pick.row for pick in picks if pick]
    # A bid that is excluded may be priced on the grid, but it cannot be awarded.
    if len({row.name for row in rows if row.name in item.node.open_quotes}) < len(picks) or min(parts) <= 0:
        return ()
    return tuple(Share(row.name, part, row.moq) for row, part in zip(rows, parts, strict=True))
