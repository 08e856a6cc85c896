"""One source, read as its mapping says: the rows of it that count, and their cells as records."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from solver.configuration.model.units import factor
from xl_addin.imports.finding import clues
from xl_addin.imports.finding.candidates import NESTED, firm_fields
from xl_addin.imports.finding.heads import second_header
from xl_addin.imports.finding.samples import is_figure
from xl_addin.imports.ledger import AT, UNUSED, Ledger
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.source_map import SourceMap
from xl_addin.imports.mapping.tables import LONG, QUOTES, Holds
from xl_addin.imports.taking.cells import own_figures, read_strip
from xl_addin.imports.taking.rows import struck_rows
from xl_addin.inputs.cell.contents import Cell, SheetCells, is_blank
from xl_addin.inputs.cell.fault_log import Place, some_quoted
from xl_addin.inputs.cell.names import name_of
from xl_addin.inputs.cell.unit_words import currency_codes
from xl_addin.inputs.column.long_table import LongTable, Mask
from xl_addin.inputs.column.solver_values import Strip
from xl_addin.inputs.layout.header import Header
from xl_addin.inputs.layout.header_checks import check_line_lengths
from xl_addin.inputs.layout.header_words import match, without_brackets
from xl_addin.inputs.layout.unit_cells import row_notes, unit_columns, units_row
from xl_addin.inputs.layout.unread import is_descriptive
from xl_addin.inputs.schema.declarations import Column, Kind
from xl_addin.inputs.sheet.reading import Record
from xl_addin.reports.bid_form import SHOWN_ONLY

_NO_NAME = re.compile(r"\W*(grand |sub-? ?)?(totals?|sum|summe|gesamt)\W*|[-=_*~ ]{3,}", re.IGNORECASE)
_OWN_COLUMN = Column("", UNUSED, Kind.NUMBER, "")
_FIGURES = tuple(column for column in (*c.QUOTE, c.USED, c.SCRAP, c.YIELD) if column.kind.is_number)
# Words under such a header qualify a quote, as "pallet" does under "Freight unit".
_QUALIFIER = re.compile(
    r"(freight|duty|moq|capacity|lead ?time|discount) .+|approved|qualified", re.IGNORECASE
)


class Export:
    """`table` has the rows that still count, and `strips` the columns read so far.

    `documents` gives each nested line its document's first row. `struck` has the rows that filters left out.
    """

    def __init__(self, source: SourceMap, ledger: Ledger) -> None:
        self.source, self.ledger, self.log = source, ledger, ledger.log
        self.sheet, self.name, self.holds = source.sheet, source.sheet.name, source.holds
        whole = {
            n: use for n, use in sorted(source.uses.items()) if not use.of and use.column is not c.STATUS
        }
        self.fields = {use.column.field: n for n, use in whole.items()}
        order = sorted(whole, key=lambda n: whole[n].column.kind is not Kind.NAME)
        columns, notes = {whole[n].column: n for n in order}, {use.column: use.note for use in whole.values()}
        self.header = Header(source.heads.row, columns, notes, source.unused)
        self.documents: dict[int, int] = {}
        self.strips: list[Strip] = []
        self._units = units_row(self.sheet, self.header, list(columns.items())) if columns else {}
        self.table = self._rows()
        if self.sheet.separator and source.heads.texts:
            check_line_lengths(self.sheet, self.header, self.table.numbers.tolist(), self.log)
        if row := second_header(self.sheet, source.heads):
            message = f"Another table starts here, apart from that in row {source.heads.row}."
            self.log.fault(
                Place(self.sheet, row, self.sheet.left), message, "Give each a sheet or a file of its own."
            )
        self._warn_of_the_unused()
        if any(NESTED.search(self.head(n)) for n in self.fields.values()):
            self._unnest()
        self.struck = self._filter()

    def _rows(self) -> LongTable:
        row = self.header.row
        if self.source.heads.texts and any(self.sheet.row(row)):
            table = LongTable.under(self.sheet, row, self.log)
        else:
            below = self.sheet.rows[row - self.sheet.top + 1 :]
            filled = list(map(any, below))
            table = LongTable(
                self.sheet, row, list(compress(below, filled)), np.flatnonzero(filled) + row + 1, self.log
            )
        return table.where(table.numbers > row + 1) if self._units else table

    @cached_property
    def unused(self) -> list[int]:
        """The columns that are not taken, and might have changed the answer."""
        # An order's price and value have no bearing on its quantity.
        return [n for n in (() if self.holds in LONG else self.header.others) if self._may_matter(n)]

    def head(self, n: int) -> str:
        return self.source.heads.labels.get(n, "")

    def place(self, field: str) -> Place:
        return self.source.place(self.fields.get(field))

    def leave_out(self, rows: Mask, reason: str) -> None:
        if rows.any():
            self.ledger.left_out[self.name, reason].add(rows=self.table.numbers[rows].tolist())
            self.table = self.table.where(~rows)

    def add_column(self, field: str, cells: Sequence[Cell], column: Column | None = None) -> None:
        """Give each row a value from elsewhere, such as the date of its order."""
        width = max(len(self.source.heads.labels) + 1, *map(len, self.table.rows), 0)
        width = max(width, max(self.source.heads.labels, default=0) - self.sheet.left + 1)
        padding = [None] * width
        rows = [[*row, *padding[len(row) :], cell] for row, cell in zip(self.table.rows, cells, strict=True)]
        self.table, self.fields[field] = replace(self.table, rows=rows), self.sheet.left + width
        if column:
            self.header.columns[column], self.header.notes[column] = self.fields[field], ""

    def records(self, skipped: Sequence[str] = (), with_constants: bool = True) -> list[Record]:
        """A record for each row, with the fields of its filled cells."""
        left = min(self.source.heads.labels, default=self.sheet.left)
        records: list[Record] = [{AT: Place(self.sheet, row, left)} for row in self.table.numbers.tolist()]
        for column, n in self.header.columns.items():
            if column.field not in skipped:
                self.read_into(records, column, n, self.header.notes[column])
        return (
            [self.constants | record for record in records] if with_constants and self.constants else records
        )

    @cached_property
    def constants(self) -> Record:
        """The fields that hold on every row which has none of its own."""
        fields: Record = {}
        for column, constant in self.source.constants.items():
            if constant.value:
                block = SheetCells(self.name, [[constant.value]], top=0)
                strip = Strip(
                    replace(column, required=False),
                    block,
                    [constant.value],
                    [(0, 1)],
                    Place(block),
                    constant.note,
                )
                fields |= read_strip(strip, self.log)[0]
        return fields

    def read_into(self, records: Sequence[Record], column: Column, n: int, note: str) -> None:
        rows = self.table.numbers.tolist()
        cells = [None if is_blank(cell) else cell for cell in self.table.cells(n)]
        strip = Strip(
            replace(column, required=False),
            self.sheet,
            [None if is_no_name(cell) else cell for cell in cells]
            if column.field in c.PART_FIELDS
            else cells,
            [(row, n) for row in rows],
            self.source.place(n),
            f"{note} {self._units.get(n, '')}".strip(),
            row_notes(self.sheet, self.header, column, rows),
        )
        self.strips.append(strip)
        for record, fields in zip(records, read_strip(strip, self.log), strict=True):
            # A figure's own spelling may state a currency or a unit too, and the two must agree.
            for field in fields.keys() & record.keys() - {AT}:
                if not _agree(field, record[field], fields[field]):
                    stated = f"{name_of(record[field])} and {name_of(fields[field])}"
                    message = f"This row gives two values for its {field.replace('_', ' ')}: {stated}."
                    self.log.fault(record[AT]._replace(column=n), message, "Keep one of them.")
            record.update(fields if column.kind is Kind.NAME else fields | record)

    def carry_unused(self, records: Sequence[Record], columns: Mapping[int, str]) -> None:
        """Put these columns beside the records, under these headers. A rule may name one."""
        for n, head in columns.items():
            cells = [None if is_blank(cell) else cell for cell in self.table.cells(n)]
            places = [(row, n) for row in self.table.numbers.tolist()]
            strip = Strip(_OWN_COLUMN, self.sheet, cells, places, self.source.place(n))
            for record, value in zip(records, own_figures(strip), strict=True):
                if value is not None:
                    record[UNUSED] = record.get(UNUSED, {}) | {head: value}

    def _warn_of_the_unused(self) -> None:
        for warning in self.sheet.warnings:
            self.log.warn(Place(self.sheet), warning)
        for doubt in self.source.doubts:
            self.log.warn(*doubt)
        # Those of quotes and vendors go along to their sheets, where every result names them.
        if self.holds not in (*QUOTES, Holds.VENDORS) and self.unused:
            heads = some_quoted(self.head(n) for n in self.unused)
            fix = "If that bears on the choice, work it into the workbook."
            self.log.warn(self.source.place(self.unused[0]), f"Nothing under {heads} is counted.", fix)
        if hidden := self.sheet.hidden_rows.intersection(self.table.numbers.tolist()):
            message = "Hidden or filtered rows were taken like the rest."
            place = Place(self.sheet, min(hidden), self.sheet.left)
            self.log.warn(place, message, "Delete a row to leave it out.")

    def _may_matter(self, n: int) -> bool:
        """Whether an unused column holds figures, or something that the Options sheet would count."""
        head, words = self.source.heads.texts.get(n, ""), clues.spaced(self.source.heads.texts.get(n, ""))
        bears = clues.EXTRAS.search(words) or clues.PRICED.search(words)
        if self.source.is_form and without_brackets(head) in SHOWN_ONLY:
            return False
        if is_descriptive(head) or match(head, [c.PART]) or "starts" in firm_fields(head):
            return False
        if (clues.TOTALS.search(words) and not clues.EXTRAS.search(words)) or (
            clues.UNRELATED.search(words) and not bears
        ):
            return False
        counted = match(head, c.VENDOR_TERMS) or ((found := match(head, _FIGURES)) and not found.weak)
        counted = counted or (_QUALIFIER.fullmatch(head) and n not in unit_columns(self.sheet, self.header))
        return bool(self.table.test(n, lambda cell: not is_blank(cell) if counted else is_figure(cell)).any())

    def _unnest(self) -> None:
        """Repeat each document's own fields on all of its lines."""
        own = [
            k for k, cell in enumerate(self.sheet.row(self.header.row)) if not NESTED.search(name_of(cell))
        ]
        rows: list[Sequence[Cell]] = []
        first: Sequence[Cell] = ()
        document = 0
        for number, cells in zip(self.table.numbers.tolist(), self.table.rows, strict=True):
            if all(is_blank(cells[k]) for k in own if k < len(cells)):
                cells = [*cells, *[None] * (len(first) - len(cells))]
                cells = [first[k] if k in own and k < len(first) else cell for k, cell in enumerate(cells)]
            else:
                first, document = cells, number
            rows.append(cells)
            self.documents[number] = document
        self.table = replace(self.table, rows=rows)

    def _filter(self) -> LongTable:
        whole, struck = self.table, np.zeros(len(self.table), bool)
        for rows, reason in struck_rows(self.source, whole):
            self.leave_out(rows[~struck], reason)
            struck |= rows
        return whole.where(struck)


def _agree(field: str, one: Cell, other: Cell) -> bool:
    if field == "currency":
        return bool(currency_codes(str(one).upper()) & currency_codes(str(other).upper()))
    return factor(str(one), str(other)) == 1 if field == "unit" else one == other


def is_no_name(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_NO_NAME.fullmatch(cell))
