"""New rows, in the columns that a model's own sheets have for them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from math import isclose
from typing import Literal

from xl_addin.errors import Fault, InputError
from xl_addin.imports import report, workbook
from xl_addin.imports.adding.table import GrowingTable
from xl_addin.imports.held import Held
from xl_addin.imports.ledger import AT, UNUSED, Ledger
from xl_addin.imports.mapping import entries
from xl_addin.imports.mapping.sheet import mapping_sheet, rows_of
from xl_addin.imports.mapping.source_map import SourceMap
from xl_addin.imports.taking.cells import Stated, Timed, as_text
from xl_addin.inputs import import_notes
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Place
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.cell.unit_words import units_in
from xl_addin.inputs.chain.items import STAND_INS, TO_BE_QUOTED
from xl_addin.inputs.column.time_units import is_time
from xl_addin.inputs.layout.header import Header, find_header
from xl_addin.inputs.layout.header_words import match
from xl_addin.inputs.schema.configuration_tables import OPTIONS, SETTINGS, TABLES
from xl_addin.inputs.schema.declarations import SETTING, VALUE, Column, Kind, Table
from xl_addin.inputs.sheet.reading import Record
from xl_addin.inputs.sheet.sheet_names import Found
from xl_addin.reports import theme
from xl_addin.reports.description import Amendment, Sheet, Style, Value
from xl_addin.reports.templates import Rows, input_sheets

_AS_TEXT = Style(number_format="@", wrap=True, vertical="center", align="left", indent=1, rule=theme.LINE)
_NUMBER_FORMATS = {Kind.NAME: "@", Kind.DATE: "yyyy-mm-dd", Kind.MONEY: "#,##0.00##"}
# They say what a price is for, so a row that gets another price must lose them.
_OF_A_PRICE = ("vendor", "currency", "price_per", "unit")


class Amending:
    """Gathers what is to be written into a model."""

    def __init__(self, model: Sequence[SheetCells]) -> None:
        self._model = model
        self._tables: dict[str, GrowingTable] = {}
        self._new: list[Sheet] = []

    def cells(self) -> list[SheetCells]:
        """The model as it will then be."""
        amended = [
            self._tables[each.name].cells() if each.name in self._tables else each for each in self._model
        ]
        return [*amended, *map(workbook.cells_of, self._new)]

    def finish(self) -> tuple[list[Amendment], list[Sheet]]:
        """The bids come first, as the sheet to show."""
        tables = (
            self._tables[name] for name in sorted(self._tables, key=lambda name: name not in OPTIONS.names)
        )
        return [each for table in tables if (each := table.amendment())], self._new

    def set(self, settings: Mapping[str, Value]) -> None:
        sheet = Found(TABLES, self._model).sheets[SETTINGS]
        if not (settings and (header := find_header(sheet, SETTINGS))):
            return
        table, labels = self._table(sheet, header.row, header.columns.values()), header.columns[SETTING]
        for column in (column for column in SETTINGS.columns if column.header in settings):
            rows = (row for row, _ in sheet.filled_rows() if match(sheet.at(row, labels), [column]))
            if not (row := next(rows, 0)):
                table.put(row := table.new_row(), labels, column.header, Style())
            table.put(
                row, header.columns[VALUE], settings[column.header], replace(_style(column), align="center")
            )

    def add(self, held: Held, rows: Mapping[Table, Sequence[Record]], ledger: Ledger) -> bool:
        """Whether there was anything to add."""
        before = self._size
        for table, records in rows.items():
            if records and table not in held.sheets:
                shown, data = workbook.tabled(*workbook.with_unused(table, records))
                is_tender = any(sheet.name == each.alias for each, sheet in held.sheets.items())
                self._new += input_sheets([shown], {table.sheet: data}, is_tender)
            elif records:
                self._add_rows(held, table, records, ledger)
        return self._size > before

    @property
    def _size(self) -> int:
        return len(self._new) + sum(map(len, self._tables.values()))

    def note(self, doubts: Sequence[Fault]) -> None:
        if doubts and not self._append(import_notes.is_notes, import_notes.HEADERS, report.note_rows(doubts)):
            self._new.append(report.notes_sheet(doubts))

    def remember(self, sources: Sequence[SourceMap]) -> None:
        rows = [[text or None for text in row[:-1]] for source in sources for row in rows_of(source)]
        if rows and not self._append(entries.is_named_mapping, (*entries.HEADERS, entries.SHOWN), rows):
            self._new.append(mapping_sheet(sources))

    def _append(self, is_named: Callable[[str], bool], headers: Sequence[str], rows: Rows) -> bool:
        """To one of the import's own sheets. False if the model has none."""
        for sheet in (sheet for sheet in self._model if is_named(sheet.name)):
            for top, cells in sheet.filled_rows():
                heads = {cell: n for n, cell in enumerate(cells, sheet.left) if cell in headers}
                if len(heads) >= len(headers) - 1:
                    table = self._table(sheet, top, heads.values())
                    columns = [heads.get(header) or table.column(header) for header in headers]
                    for values in rows:
                        row = table.new_row()
                        for n, value in zip(columns, values, strict=True):
                            table.put(row, n, value, _AS_TEXT)
                    return True
        return False

    def _table(self, sheet: SheetCells, top: int, columns: Iterable[int], last: int = 0) -> GrowingTable:
        if sheet.name not in self._tables:
            self._tables[sheet.name] = GrowingTable(sheet, top, list(columns), last)
        return self._tables[sheet.name]

    def _add_rows(self, held: Held, whole: Table, records: Sequence[Record], ledger: Ledger) -> None:
        sheet, old = held.sheets[whole], held.rows[whole]
        header = find_header(sheet, whole) or Header(0)
        if whole.columns[0] not in header.columns:
            raise InputError([Place(sheet).fault("No header row was found on this sheet.", "Restore it.")])
        last = max((row[AT].row for row in old), default=header.row)
        table = self._table(sheet, header.row, [*header.columns.values(), *header.others], last)
        placed = (
            _bids(old, records, table, ledger)
            if whole is OPTIONS
            else _blanks(whole, old, records, table, ledger)
        )
        shown, filled = workbook.with_unused(whole, [record for _, record in placed])
        for column in shown.columns:
            values = [record.get(column.field) for record in filled]
            is_given = any(value is not None for value in values)
            if not (n := header.columns.get(column) or (is_given and table.column(column.header))):
                continue
            values = [_value(value, column, header.notes.get(column, "")) for value in values]
            style = _style(column)
            if any(each.kind.is_number and k == n - 1 for each, k in header.columns.items()):
                style = replace(style, indent=2)
            for (row, _), record, value in zip(placed, filled, values, strict=True):
                if column.field in record or row > last:
                    table.put(row, n, value, style)


def _bids(
    old: Sequence[Record], new: Sequence[Record], table: GrowingTable, ledger: Ledger
) -> list[tuple[int, Record]]:
    """A bid fills the row that was waiting for it. A price that only stood in for one stops counting."""
    placed: list[tuple[int, Record]] = []
    stages = {row["stage"] for row in new}
    stand_ins = [row for row in old if row.get("name") in STAND_INS and row["stage"] in stages]
    waiting = {row["stage"]: row for row in stand_ins if "cost" not in row}
    for row in stand_ins:
        if "cost" in row and "use" not in row and row["name"] != TO_BE_QUOTED:
            placed.append((row[AT].row, {"use": "Excluded"}))
            message = f'"{row["name"]}" stood in for a bid for "{row["stage"]}", and is now marked Excluded.'
            ledger.remarks.warn(row[AT], message)
    has_vendors = not old or any("vendor" in row or row.get("name") in STAND_INS for row in old)
    for record in new:
        if not has_vendors:
            record = record | {"name": record.get("name") or record["vendor"], "vendor": None}
        if record["stage"] in waiting:
            row = waiting.pop(record["stage"])
            placed.append((row[AT].row, dict.fromkeys(row.keys() & {*_OF_A_PRICE, "name"}) | record))
        else:
            placed.append((table.new_row(), record))
    return placed


def _blanks(
    whole: Table, old: Sequence[Record], new: Sequence[Record], table: GrowingTable, ledger: Ledger
) -> list[tuple[int, Record]]:
    """A row for each new name. Of a name that is there, only the blanks are filled."""
    rows, placed = {name_key(row["name"]): row for row in old}, []
    for record in new:
        if not (row := rows.get(name_key(record["name"]))):
            placed.append((table.new_row(), record))
            continue
        placed.append((row[AT].row, {k: v for k, v in record.items() if k not in row and k != UNUSED}))
        for column in (column for column in whole.columns if column.kind.is_number):
            value, theirs = getattr(given := record.get(column.field), "value", given), row.get(column.field)
            if isinstance(value, float) and theirs is not None and not isclose(value, theirs):
                message = (
                    f'A file gives "{row["name"]}" another {column.header}, {value:g}. The model\'s stands.'
                )
                ledger.log.warn(row[AT], message, "If the file is right, enter that.")
    return placed


def _value(value: Value | Stated, column: Column, note: str) -> Value:
    """A figure keeps its unit beside it, unless the header states the same."""
    heading = units_in(note).time
    if is_time(column) and isinstance(value, float) and value and heading not in (None, "period"):
        value = Timed(value, "period")
    if isinstance(value, Timed) and value.unit == heading:
        return value.value
    return as_text(value, column.kind) if isinstance(value, Stated) else value


def _style(column: Column) -> Style:
    """A number format of our own, since one that shows a currency or a unit would be read as stating it."""
    code = "0.0#%" if column.kind.is_percentage else _NUMBER_FORMATS.get(column.kind, "General")
    is_text = code == "@" or bool(column.drop_down)
    align: Literal["left", "right"] = "left" if is_text else "right"
    return replace(theme.INPUT, number_format=code, rule=theme.LINE, align=align, indent=1 if is_text else 2)
