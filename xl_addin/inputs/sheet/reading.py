"""Reading the tables of one model."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from solver.errors import Flaw, InfeasibleError, ProblemError
from xl_addin.areas import Area
from xl_addin.inputs.cell.contents import Cell, SheetCells
from xl_addin.inputs.cell.fault_log import MOST_PER_SHEET, Finding, Log, Place
from xl_addin.inputs.cell.names import Names, name_of
from xl_addin.inputs.column.model_units import Measures
from xl_addin.inputs.column.notation import read_figures
from xl_addin.inputs.column.solver_values import (
    Strip,
    default,
    read_choices,
    read_last_days,
    report_blank,
    stand_in,
)
from xl_addin.inputs.column.source_cells import Origins
from xl_addin.inputs.layout.body import Body, Row
from xl_addin.inputs.layout.header import Header, claim_own, find_header
from xl_addin.inputs.layout.header_checks import check_header, check_unheaded
from xl_addin.inputs.layout.merges import unmerged
from xl_addin.inputs.layout.unit_cells import row_notes, unit_columns, units_row
from xl_addin.inputs.schema.declarations import FORMAT, FORMAT_VERSION, Column, Kind, Table
from xl_addin.inputs.sheet.grids import grid_columns, grid_strips
from xl_addin.inputs.sheet.settings import check_format, find_settings, overriding
from xl_addin.inputs.sheet.vocabulary import Vocabulary

Built = TypeVar("Built")
Record = dict[str, Any]


@dataclass(frozen=True)
class InputArea:
    """A table that was read: its `area` from the header row down, and the `columns` of it that count."""

    name: str
    area: Area
    columns: tuple[int, ...]
    model: str
    cells: SheetCells


class Reading:
    """`sheets` holds the sheet of each of the model's `tables` that has one.

    Faults go to `log` and never stop the reading: a cell at fault gets a stand-in value, so that one pass
    finds everything. `overrides` are pairs of a setting's name and a value that replaces the sheet's.
    """

    def __init__(
        self,
        model: str,
        tables: Sequence[Table],
        sheets: Mapping[Table, SheetCells],
        overrides: Sequence[tuple[Cell, Cell]] = (),
        version: int = FORMAT,
        most_faults: int = MOST_PER_SHEET,
    ) -> None:
        self.model, self.tables, self.version = model, tables, version
        self.log = Log(model, most_faults)
        self.measures = Measures(self.log, version)
        self.areas: list[InputArea] = []
        # Required tables and columns that are missing, as (collection, field). A table has no field.
        self._gaps: set[tuple[str | None, str | None]] = set()
        self._held: dict[tuple[str | None, str | None], Finding] = {}
        self.is_blank = True
        self._given, self._overrides = sheets, overrides
        self._sheets = {table: unmerged(sheet, across=bool(table.grid)) for table, sheet in sheets.items()}
        self.origins = Origins(tables, self._sheets)
        self._vocabulary = Vocabulary(self._sheets, version)
        self.names = self._vocabulary.names

    def sheet(self, table: Table) -> SheetCells | None:
        return self._sheets.get(table)

    def settings(self, table: Table, deferred: Collection[str] = ()) -> Record:
        """Each setting that has a value or a default, by its field. See `require_setting` for `deferred`."""
        strips: dict[Column, Strip] = {}
        sheet = self._sheets.get(table) or SheetCells(table.sheet, [])
        if header := self._header(table):
            strips = find_settings(sheet, table, self.version, header, self.log)
            rows = [strip.head.row for strip in strips.values()]
            check_unheaded(sheet, header, rows, self.log)
            self._note_area(table, [max(header.row, sheet.top), *rows], list(header.columns.values()))
        strips |= overriding(self._overrides, table, self.log)
        if version := strips.pop(FORMAT_VERSION, None):
            check_format(self._values(table, version)[0], version.place(0), self.log)
        record = {}
        for column in table.columns:
            if column in strips:
                strips[column].deferred = column.field in deferred
                [record[column.field]] = self._values(table, strips[column])
            elif column.required and column.field not in deferred:
                record[column.field] = self.require_setting(table, column)
            elif column is not FORMAT_VERSION:
                record[column.field] = default(column)
            # The unit of every time and demand that is read from here on.
            if column.field == "periods_per_year" and (record[column.field] or 0) > 0:
                self.measures.periods_per_year = record[column.field]
        return {field: value for field, value in record.items() if value is not None}

    def require_setting(self, table: Table, column: Column) -> Any:
        """Report that a setting is blank or missing, and give a stand-in for it."""
        if strip := self.origins.strip(None, column.field):
            report_blank(strip, 0, self.log)
        elif (None, None) not in self._gaps:
            place = Place(self._sheets.get(table) or SheetCells(table.sheet, []))
            self.log.fault(place, f'The setting "{column.header}" is missing.', f"Add it. {column.tip}")
        self._gaps.add((None, column.field))
        return stand_in(column, 0)

    def rows(
        self,
        table: Table,
        deferred: Collection[str] = (),
        own: Sequence[Column] = (),
        unread: Collection[Column] = (),
    ) -> list[Record]:
        """A record for each row, by field; for a grid, one for each filled cell.

        A blank in a `deferred` field is left out of its record, for the caller to fill or to `require`.
        The user's `own` columns are read too, where the sheet has them. The `unread` are left for `figures`.
        """
        header = self._header(table, deferred, own)
        if header is None:
            return []
        wanted = [*table.columns, *own]
        sheet, periods = self._sheets[table], self._across(table)
        columns = [(column, header.columns[column]) for column in wanted if column in header.columns]
        across: dict[str, int] = {}
        if table.grid and periods:
            across = grid_columns(sheet, table, header, periods, self.log)
            columns += [(table.grid.value, n) for n in across.values()]
        units = units_row(sheet, header, columns)
        rows = Body(sheet, header.row, columns, self._vocabulary.known, self.log).read(
            header.row + 1 + bool(units)
        )
        numbers = [row.number for row in rows]
        check_unheaded(sheet, header, numbers, self.log)
        self.is_blank = self.is_blank and not rows
        noted = unit_columns(sheet, header) if self.measures.converts else ()
        self._note_area(table, [header.row, *numbers], [*(n for _, n in columns), *noted])
        fields: dict[str, list[Any]] = {}
        for column in wanted:
            if column in header.columns:
                n = header.columns[column]
                strip = _strip(sheet, header, column, rows, columns.index((column, n)), units.get(n, ""))
                strip.deferred = column.field in deferred
                if column in unread:
                    self.origins.add(table, strip)
                else:
                    fields[column.field] = self._values(table, strip)
            elif column.field not in deferred:
                fields[column.field] = [
                    stand_in(column, n) if column.required else default(column) for n in numbers
                ]
        if table.grid:
            [parts] = fields.values()
            *labels, cells = grid_strips(sheet, table, header, rows, parts, across, units, self.log)
            for strip in labels:
                self.origins.add(table, strip)
            fields = {strip.column.field: strip.cells for strip in labels}
            fields[cells.column.field] = self._values(table, cells)
        return [
            {field: value for field, value in zip(fields, values, strict=True) if value is not None}
            for values in zip(*fields.values(), strict=True)
        ]

    def figures(self, strip: Strip, column: Column, indices: Sequence[int]) -> list[Any]:
        """Some cells of a strip whose rows differ in kind, read as those of `column`."""
        cells, positions = [strip.cells[n] for n in indices], [strip.positions[n] for n in indices]
        notes = [strip.cell_notes[n] for n in indices if strip.cell_notes]
        part = replace(strip, column=column, cells=cells, positions=positions, cell_notes=notes)
        return read_figures(part, self.measures, self.log)

    def require(self, table: Table, rows: list[Record], *fields: str) -> None:
        """Report what is still blank in these deferred fields, or else that its column is missing."""
        for column in (column for column in table.columns if column.field in fields):
            strip = self.origins.strip(table.collection, column.field)
            for index in [index for index, row in enumerate(rows) if column.field not in row]:
                rows[index][column.field] = stand_in(column, strip.positions[index][0] if strip else index)
                if strip:
                    report_blank(strip, index, self.log)
                else:
                    self.require_column(table, column.field)

    def lack(self, table: Table, finding: Finding) -> None:
        """Note that a required sheet is missing. A dispensable one is a fault only on `require_sheet`."""
        self._held[table.collection, None] = finding
        if not table.dispensable:
            self.require_sheet(table)

    def require_column(self, table: Table, field: str) -> None:
        self._release((table.collection, field))

    def require_sheet(self, table: Table, otherwise: str = "") -> None:
        self._release((table.collection, None), otherwise)

    def _release(self, gap: tuple[str | None, str | None], otherwise: str = "") -> None:
        if finding := self._held.pop(gap, None):
            place, message, fix = finding
            self.log.fault(place, message, f"{fix} {otherwise}".strip())
            self._gaps.add(gap)

    def drop(self, table: Table, rows: list[Record], indices: Collection[int]) -> None:
        """Take rows out, and keep the others in step with their cells."""
        if indices:
            rows[:] = [row for index, row in enumerate(rows) if index not in indices]
            self.origins.drop(table, indices)

    def place(self, table: Table, index: int, field: str) -> Place:
        return self._place(Flaw("", "", table.collection, index, field))

    def warn(self, doubts: Iterable[Flaw]) -> None:
        """Warn of doubts of one kind, each at its cell."""
        self.log.warn_of_some([(self._place(doubt), doubt.message, doubt.fix) for doubt in doubts])

    def caveat(self, doubt: Flaw) -> None:
        self.log.caveat(self._place(doubt), doubt.message, doubt.fix)

    def _place(self, flaw: Flaw) -> Place:
        return self.origins.place(flaw) or Place(SheetCells("", []))

    def build(self, make: Callable[[], Built], follows: Callable[[Flaw], bool] | None = None) -> Built | None:
        """What `make` gives, unless anything is at fault. `follows` tells flaws that other faults cause."""
        unsound = bool(self.log.faults)
        try:
            built = make()
        except ProblemError as error:
            # That no plan fits means nothing while stand-ins take the place of the user's values.
            flaws = () if unsound and isinstance(error, InfeasibleError) else error.flaws
            for flaw in flaws:
                if not self._follows(flaw) and not (follows and follows(flaw)):
                    self._report(flaw)
            return None
        return None if unsound else built

    def _report(self, flaw: Flaw) -> None:
        fix = self.origins.fix(flaw)
        if self.version == 1 and (flaw.collection, flaw.field) == ("options", "name"):
            fix += ' For price breaks, give each its MOQ, and set "Format version" to 2 on Settings.'
        self.log.fault(self._place(flaw), flaw.message, fix)

    def has_faults_in(self, table: Table, field: str) -> bool:
        """Whether a column is missing, or any of its cells could not be read."""
        strip = self.origins.strip(table.collection, field)
        if strip is None:
            return bool(self._gaps & {(table.collection, None), (table.collection, field)})
        return any(self.log.is_at_fault(strip.place(index)) for index in range(len(strip.positions)))

    def _follows(self, flaw: Flaw) -> bool:
        """Whether a flaw only repeats that a column is missing, or that a name could not be read."""
        if self._gaps & {(flaw.collection, None), (flaw.collection, flaw.field)}:
            return True
        column, place = self.origins.column(flaw), self.origins.place(flaw)
        if not (column and column.names and place and self.log.faults):
            return False
        return self._vocabulary.may_be_unread(column.names, name_of(place.cell))

    def _header(
        self, table: Table, deferred: Collection[str] = (), own: Sequence[Column] = ()
    ) -> Header | None:
        sheet = self._sheets.get(table)
        if sheet is None:
            return None
        for warning in sheet.warnings:
            self.log.warn(Place(sheet), warning)
        header = find_header(
            sheet, table.in_format(self.version), self._across(table), self._vocabulary.known
        )
        if header is None:
            wanted = ", ".join(column.header for column in table.headers if column.required)
            what = "No setting was found" if table.is_settings else "No header row was found"
            self.log.fault(Place(sheet), f"{what} on this sheet.", f"Head its columns {wanted}.")
            self._gaps.add((table.collection, None))
        elif header.heads:
            claim_own(sheet, header, own)
            held = check_header(sheet, table, self.version, header, self.tables, self.log, deferred)
            self._held |= {(table.collection, field): finding for field, finding in held.items()}
            self._gaps |= {(table.collection, c.field) for c in header.missing(table) if c.field not in held}
        return header

    def _across(self, table: Table) -> Names | None:
        return self.names[table.grid.across.names or ""] if table.grid else None

    def _values(self, table: Table, strip: Strip) -> list[Any]:
        self.origins.add(table, strip)
        column = strip.column
        if column.kind.is_number:
            return read_figures(strip, self.measures, self.log)
        if column.kind is Kind.DATE:
            return read_last_days(strip, self.log)
        if column.kind is not Kind.NAME:
            return read_choices(strip, self.log)
        return self._vocabulary.read(strip, self.log)

    def _note_area(self, table: Table, rows: list[int], columns: list[int]) -> None:
        sheet = self._given[table]
        area = Area(min(rows), min(columns), max(rows), max(columns))
        self.areas.append(InputArea(sheet.name, area, tuple(sorted(columns)), self.model, sheet))


def _strip(sheet: SheetCells, header: Header, column: Column, rows: list[Row], k: int, unit: str) -> Strip:
    """The cells of a column, which stand at position `k` of each row."""
    n = header.columns[column]
    return Strip(
        column,
        sheet,
        cells=[row.cells[k] for row in rows],
        positions=[(row.number, n) for row in rows],
        head=Place(sheet, header.row, n),
        note=f"{header.notes.get(column, '')} {unit}",
        cell_notes=row_notes(sheet, header, column, [row.number for row in rows]),
    )
