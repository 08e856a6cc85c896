"""The rows that a model holds already, read as far as they can be. It may lack bids, or have faults."""

from collections.abc import Sequence
from itertools import count, takewhile

from xl_addin.errors import InputError, UserError
from xl_addin.imports.ledger import AT
from xl_addin.imports.taking.export import is_no_name
from xl_addin.inputs.cell.contents import SheetCells, is_blank
from xl_addin.inputs.cell.fault_log import Place
from xl_addin.inputs.cell.names import Names, name_of
from xl_addin.inputs.cell.unit_words import currency_code
from xl_addin.inputs.chain.breaks import fill_breaks, name_options
from xl_addin.inputs.chain.items import STAND_INS
from xl_addin.inputs.chain.rounds import fill_rounds, withdraw_declined
from xl_addin.inputs.layout.header import find_header
from xl_addin.inputs.layout.header_words import key
from xl_addin.inputs.models import wanted
from xl_addin.inputs.schema.configuration_tables import (
    CURRENCIES,
    DEMAND,
    LINKS,
    OPTIONS,
    ORIGINS,
    SETTINGS,
    STAGES,
    TABLES,
    VENDORS,
)
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.sheet.reading import Reading, Record
from xl_addin.inputs.sheet.sheet_names import Found


class Held:
    """`rows` have their filled cells and their place. A quote has also those that it takes from another."""

    def __init__(self, sheets: Sequence[SheetCells]) -> None:
        found = Found(TABLES, [sheet for sheet in sheets if wanted(sheet.name)])
        if refusals := [sheet.refusal for sheet in found.sheets.values() if sheet.refusal]:
            raise InputError(refusals)
        if SETTINGS not in found.sheets or found.sheets.keys().isdisjoint((OPTIONS, STAGES, LINKS)):
            raise UserError(
                "This workbook holds no tender or supply chain. Start one with New model, or with Import."
            )
        self.sheets, self.version = found.sheets, found.version
        self.reading = reading = Reading("configuration", TABLES, found.sheets, (), found.version)
        self.settings = reading.settings(SETTINGS, [column.field for column in SETTINGS.columns])
        reading.measures.by_row = OPTIONS.columns
        self.rows = {
            table: self._read(table)
            for table in (OPTIONS, STAGES, LINKS, DEMAND, CURRENCIES, VENDORS, ORIGINS)
        }
        self._complete(self.rows[OPTIONS])
        for sheet in (sheet for sheet in sheets if key(sheet.name) == key(VENDORS.sheet)):
            self._add_the_invited(sheet)

    def _read(self, table: Table) -> list[Record]:
        rows = self.reading.rows(table, [column.field for column in table.columns[1:]])
        first = table.columns[0].field
        return [row | {AT: self.reading.place(table, index, first)} for index, row in enumerate(rows)]

    def _add_the_invited(self, sheet: SheetCells) -> None:
        """To the reader, a row with nothing but a name that has no quote is a heading."""
        header = find_header(sheet, VENDORS)
        if header and (n := header.columns.get(VENDORS.columns[0])):
            self.sheets.setdefault(VENDORS, sheet)
            read = {row[AT].row for row in self.rows[VENDORS]}
            below = (Place(sheet, row, n) for row in count(header.row + 1))
            for place in takewhile(lambda place: not is_blank(place.cell), below):
                if place.row not in read and not is_no_name(place.cell):
                    self.rows[VENDORS].append({"name": name_of(place.cell), AT: place})

    def _complete(self, options: list[Record]) -> None:
        for strip, index, priced in self.reading.measures.priced:
            if strip.column.field == "cost":
                options[index].setdefault("currency", currency_code(priced.currency))
        name_options(options)
        withdraw_declined(self.reading, options)
        fill_breaks(options)
        fill_rounds(self.reading, options)

    @property
    def stages(self) -> dict[str, None]:
        named = [(STAGES, "name"), (OPTIONS, "stage"), (LINKS, "supplier"), (LINKS, "customer")]
        return {row[field]: None for table, field in named for row in self.rows[table] if field in row}

    @property
    def bids(self) -> list[Record]:
        """The quotes of every round, without what only stands in for one."""
        return [row for row in self.rows[OPTIONS] if "name" in row and row["name"] not in STAND_INS]

    @property
    def vendors(self) -> list[str]:
        """Those that bid, are listed, or supply an item today."""
        named = [(OPTIONS, "vendor"), (VENDORS, "name"), (STAGES, "incumbent")]
        names = (row[field] for table, field in named for row in self.rows[table] if field in row)
        return list(Names(names))

    @property
    def home_currency(self) -> str | None:
        rated = (row["name"] for row in self.rows[CURRENCIES] if row.get("rate") == 1)
        return self.settings.get("currency") or next(rated, None) or self.reading.measures.currency
