"""The input sheets of an imported chain, and what a check of them finds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from xl_addin.areas import LAST_ROW
from xl_addin.errors import Fault, InputError
from xl_addin.imports.items import baseline_currency, in_home_money
from xl_addin.imports.joining import Chain
from xl_addin.imports.ledger import UNUSED
from xl_addin.imports.rounds import Rounds
from xl_addin.imports.taking.cells import Stated, Timed, as_text, unit_of
from xl_addin.inputs.cell.contents import Cell, SheetCells
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.cell.size_limits import limits_of, too_large
from xl_addin.inputs.cell.unit_words import currency_codes
from xl_addin.inputs.chain.items import STAND_INS
from xl_addin.inputs.models import MODELS, read_models
from xl_addin.inputs.schema.configuration_tables import CURRENCIES, DEMAND, LINKS, OPTIONS, SETTINGS, STAGES
from xl_addin.inputs.schema.declarations import SETTING, VALUE, Column, Kind, Table
from xl_addin.inputs.schema.history_tables import DEMAND_HISTORY
from xl_addin.inputs.sheet.reading import Record
from xl_addin.reports.description import Sheet, Value
from xl_addin.reports.templates import HEADER_ROW, Rows, input_sheets

_MOST_FAULTS = 10_000
_UNUSED_TIP = "As exported. It counts only if a rule names it, as in Total CO2."


def sheets_of(chain: Chain, settings: Mapping[str, Value]) -> list[Sheet]:
    """The sheets that every model has, and those others that have rows."""
    options, is_tender = chain.records[OPTIONS], chain.is_tender
    rates = chain.records.setdefault(CURRENCIES, [])
    if not rates and (own := baseline_currency(chain.records[STAGES])):
        settings = {"Currency": own} | dict(settings)
    rates += unrated(options, rates, settings.get("Currency"))
    in_home_money(chain.records[STAGES], settings.get("Currency"), rates)
    if is_tender:
        drop_what_goes_without_saying(options, (), chain.records[STAGES])
    data: dict[str, Rows] = {SETTINGS.sheet: [(SETTING.header, VALUE.header), *settings.items()]}
    tables = []
    for table in dict.fromkeys([*[SETTINGS, STAGES] * is_tender, *MODELS["configuration"]]):
        if records := chain.records.get(table):
            table, data[table.sheet] = tabled(*with_unused(table, records))
        elif len(chain.long.get(table, ())) > 1:
            data[table.sheet] = chain.long[table]
        if len(data.get(table.sheet, ())) > (most := min(limits_of(table.sheet).rows, LAST_ROW) - HEADER_ROW):
            raise too_large(table.sheet, most, "rows")
        if table.sheet == DEMAND.sheet and DEMAND_HISTORY in chain.long:
            table = replace(table, tip=f"{table.tip} A blank Mean or SD comes from Demand history.")
        if table.sheet in data or table is OPTIONS or (table in (LINKS, DEMAND) and not is_tender):
            tables.append(table)
    return input_sheets(tables, data, is_tender)


def drop_what_goes_without_saying(
    new: Sequence[Record], held: Sequence[Record], items: Sequence[Record]
) -> None:
    """From the `new` bids, names that are all their vendors', and units that are all their items'."""
    bids = [*new, *(bid for bid in held if "cost" in bid and bid.get("name") not in STAND_INS)]
    units = {item["name"]: item.get("unit") for item in items}
    meant: dict[str, list[object]] = {
        "name": [bid.get("vendor") for bid in bids],
        "unit": [units.get(bid["stage"]) for bid in bids],
        "price_per": [1] * len(bids),
    }
    for field, values in meant.items():
        if all(bid.get(field) in (None, value) for bid, value in zip(bids, values, strict=True)):
            for bid in new:
                bid.pop(field, None)


def unrated(options: Sequence[Record], rates: Sequence[Record], home: object) -> list[Record]:
    """A row to fill in for each currency that needs a rate. One that every quote is in needs none."""
    quoted = dict.fromkeys(row["currency"] for row in options if "currency" in row)
    rounds = Rounds(options)
    unnamed = any("currency" not in row and "vendor" in row and not rounds.before(row) for row in options)
    if not (home or rates or len(quoted) > 1 or (unnamed and quoted.keys() - {"$"})):
        return []
    known = {code for name in (str(home), *(row["name"] for row in rates)) for code in currency_codes(name)}
    wanting = [name for name in quoted if known.isdisjoint(currency_codes(name))]
    return [{"name": name} for name in wanting if name != "$" or "USD" not in wanting]


def with_unused(table: Table, records: Sequence[Record]) -> tuple[Table, list[Record]]:
    """Further columns, as the exports had them. Excel wants headers that differ by more than case."""
    columns: dict[str, Column] = {}
    for head in unused_headers(records):
        has_figures = any(isinstance(record.get(UNUSED, {}).get(head), float) for record in records)
        kind = Kind.NUMBER if has_figures else Kind.NAME
        columns.setdefault(name_key(head), Column(head, f"{UNUSED} {name_key(head)}", kind, _UNUSED_TIP))
    rows = [
        record | {columns[name_key(head)].field: text for head, text in record.get(UNUSED, {}).items()}
        for record in records
    ]
    return replace(table, columns=[*table.columns, *columns.values()]), rows


def unused_headers(records: Sequence[Record]) -> dict[str, None]:
    return dict.fromkeys(head for record in records for head in record.get(UNUSED, ()))


def tabled(table: Table, records: Sequence[Record]) -> tuple[Table, Rows]:
    """A unit or a currency goes into the header if a whole column has it, and else beside each figure."""
    columns, cells = [], {}
    any_timed = any(isinstance(value, Timed) for record in records for value in record.values())
    for column in table.columns:
        values = [record.get(column.field) for record in records]
        # A lead time of 0 is in any unit.
        units = {
            unit_of(value, column.kind) for value in values if isinstance(value, Stated | float) and value
        }
        if len(units) == 1 and (unit := units.pop()):
            column = replace(column, unit=unit)
            values = [value.value if isinstance(value, Stated) else value for value in values]
        elif any_timed and "period" in column.unit and any(isinstance(value, float) for value in values):
            # Beside a yearly mean, the template's "per period" would answer for an SD that names no unit.
            column = replace(column, unit="")
        columns.append(column)
        if any(value is not None for value in values):
            cells[column.header] = [as_text(v, column.kind) if isinstance(v, Stated) else v for v in values]
    return replace(table, columns=columns), [list(cells), *zip(*cells.values(), strict=True)]


def checked(sheets: Sequence[SheetCells]) -> tuple[Sequence[Fault], Sequence[Fault]]:
    """The faults that Optimize would find in these sheets or, if there are none, its warnings."""
    try:
        return (), read_models(sheets, _MOST_FAULTS).warnings
    except InputError as error:
        return error.faults, ()


def cells_of(sheet: Sheet) -> SheetCells:
    """The table of an input sheet, as a host would read it."""
    area = sheet.tables[0].area
    block = next(block for block in sheet.blocks if block.area == area)
    percentages = {
        (row, column): number_format
        for each in sheet.formats
        if "%" in (number_format := each.style.number_format or "")
        for row in range(each.area.top, each.area.bottom + 1)
        for column in range(each.area.left, each.area.right + 1)
    }
    rows = cast("Sequence[Sequence[Cell]]", block.rows)
    return SheetCells(sheet.name, rows, area.top, area.left, number_formats=percentages)
