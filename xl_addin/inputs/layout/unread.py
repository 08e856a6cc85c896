"""The filled columns that a table does not read. Each is named once, with advice that is safe to follow."""

import re
from collections.abc import Iterator, Sequence

from xl_addin.inputs.cell.contents import Cell, Uncalculated
from xl_addin.inputs.cell.fault_log import Log, Place, shown
from xl_addin.inputs.cell.number_text import written
from xl_addin.inputs.layout.evidence import filled_under
from xl_addin.inputs.layout.header import Header
from xl_addin.inputs.layout.header_words import caution_for, key, match, words
from xl_addin.inputs.schema.declarations import Column, Table
from xl_addin.inputs.schema.options_table import LANDED_COST

# A header that ends in one of these only says what or whose a row is.
_DESCRIPTIVE = re.compile(
    r"(description|desc|text|note|comment|remark|memo|name|code|id|number|ref|reference|revision|rev|drawing"
    r"|contact|mail|email|phone|addres|url|website|buyer|owner|category|commodity|manufacturer|mpn|designator"
    r"|line|position|customer|quote date|valid from|updated|by)( \d+)?$"
)
# "Packing cost by line" ends like a description, and is none.
_MONEY_WORDS = frozenset(
    {"cost", "price", "fee", "charge", "surcharge", "tooling", "paid", "amount", "rebate"}
)


def report_unread(
    place: Place, whole: Table, header: Header, near: Column | None, model: Sequence[Table], log: Log
) -> None:
    """`place` is the header of a column of `whole` that was not read, and `near` the column it resembles."""
    what, later = f'The column "{shown(place.cell)}"', match(place.cell, whole.headers)
    if isinstance(place.cell, Uncalculated) or next(_cells(place), None) is None:
        return
    if caution := caution_for(place.cell, whole):
        others = (place._replace(column=n) for c, n in header.columns.items() if c.header == caution.unless)
        settled = any(any(_cells(other)) for other in others)
        matters = any(not (number := written(cell)) or number.value != 1 for cell in _cells(place))
        if caution.stops and header.version > 1 and matters and not settled:
            log.fault(place, f"{what} cannot be used: {caution.reason}", caution.fix)
        else:
            log.leave_out(place, f"{what} is not counted: {caution.reason}", caution.fix)
    elif later and (since := _since(place.cell, later.column, whole)) > header.version:
        included = later.column.group == LANDED_COST and later.column.kind.is_number
        log.leave_for_later(place, what, header.version, since, included)
    elif near:
        log.leave_out(place, f"{what} is not counted.", f"{renaming(near)} {near.tip}")
    elif later and later.column in header.columns and later.column.kind.is_number:
        used = shown(place._replace(column=header.columns[later.column]).cell)
        log.leave_out(place, f'{what} is not counted, since "{used}" is read in its place.')
    elif home := _home(place.cell, whole, model, max(header.version, 2)):
        log.leave_out(place, f"{what} is not counted here.", f"It belongs on the {home.sheet} sheet.")
    elif not (is_descriptive(place.cell) or (later and later.column in header.columns)):
        fix = "If it bears on the choice, work it into a column that is read"
        measurable = header.version > 2 and whole.collection in ("options", "vendors")
        fix += ", or name it in a rule on the Rules sheet." if measurable else "."
        log.leave_out(place, f"{what} is not counted: {whole.sheet} has no such column.", fix)
    elif not whole.is_settings:
        log.leave_out(place)


def renaming(column: Column) -> str:
    return f'If it means {column.header}, head it "{column.header}".'


def is_descriptive(head: Cell) -> bool:
    parts = words(shown(head))
    endings = (" ".join(parts[start:]) for start in range(len(parts)))
    priced = _MONEY_WORDS.intersection(parts) and "by" in parts
    return "per" not in parts and not priced and any(map(_DESCRIPTIVE.match, endings))


def _cells(head: Place) -> Iterator[Cell]:
    return filled_under(head.sheet, head.row, head.column)


def _since(head: Cell, column: Column, table: Table) -> int:
    """The first format that counts this header. A description counts in none."""
    if column.field == "description":
        return 0
    return max(column.since, 1 if match(head, table.headers, 1) else 2)


def _home(cell: Cell, table: Table, model: Sequence[Table], version: int) -> Table | None:
    """Another table in which a column of this name would count. A setting is the last resort."""
    homes = [
        other
        for other in model
        if (found := match(cell, other.columns)) and not found.weak and other is not table
        if max(other.since, found.column.since) <= version and found.column.field != "description"
        if other.collection != "rules" and (found.column.defines or not found.column.names)
    ]
    return min(
        homes,
        key=lambda home: (home.is_settings, home.since > 1 and key(shown(cell)) == "group"),
        default=None,
    )
