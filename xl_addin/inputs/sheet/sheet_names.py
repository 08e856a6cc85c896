"""Which sheets of a workbook hold which tables, and whether they amount to a model."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Finding, Log, Place
from xl_addin.inputs.layout.header import find_header
from xl_addin.inputs.layout.header_words import key, likeness, near_miss
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.schema.history_tables import DEMAND_HISTORY
from xl_addin.inputs.sheet.settings import has_settings, stated_format

_RESEMBLANCE = 0.8


def resembles(sheet_name: str, table: Table) -> bool:
    """Whether a sheet is named for a table, or nearly."""
    names = map(key, (*table.names, *table.other_names))
    return key(sheet_name) in names or likeness(sheet_name, table.sheet) >= _RESEMBLANCE


def holds(sheet: SheetCells, table: Table) -> bool:
    """Whether a sheet has every column that the table needs."""
    header = find_header(sheet, table)
    if header is None or header.missing(table):
        return False
    if table.is_settings:
        return has_settings(sheet, table, header)
    return len(header.columns) > 1 or bool(table.grid) or not any(column.required for column in table.columns)


def _is_attempt(sheet: SheetCells, table: Table) -> bool:
    """Whether a sheet is meant as an optional table, and is not the user's own under the same name."""
    header = find_header(sheet, table)
    if header is None:
        return sheet.refusal is not None
    if table.sheet == DEMAND_HISTORY.sheet and table.columns[0] in header.columns:
        return True  # It may have a column for each date.
    absent = [column for column in table.columns if column not in header.columns]
    texts = [cell for n in header.others[:200] if isinstance(cell := sheet.at(header.row, n), str)]
    found = len(header.columns) + sum(1 for text in texts if near_miss(text, absent))
    return holds(sheet, table) or found > 1 or (len(header.missing(table)) == 1 and len(texts) < 2)


@dataclass
class Found:
    """The sheets named for one model's `tables`, and how many of them hold their table."""

    tables: Sequence[Table]
    all_sheets: Sequence[SheetCells]
    sheets: dict[Table, SheetCells] = field(default_factory=dict)
    complete: list[Table] = field(default_factory=list)
    version: int = 1
    _doubles: list[tuple[SheetCells, SheetCells]] = field(default_factory=list)

    def __post_init__(self) -> None:
        # The settings come first, and their format says which of the other tables there are.
        for table in self.tables:
            if table.since > self.version:
                continue
            named, known = self._named(table), table.in_format(self.version)
            holding = [sheet for sheet in named if holds(sheet, known)]
            self._doubles += [(holding[0], other) for other in holding[1:]]
            if holding:
                self.complete.append(table)
            if holding or (named and (table.required or _is_attempt(named[0], known))):
                self.sheets[table] = (holding or named)[0]
                if table.is_settings:
                    self.version = stated_format(self.sheets[table], table) or 1

    def _named(self, table: Table) -> list[SheetCells]:
        names = set(map(key, table.in_format(self.version).names))
        return [sheet for sheet in self.all_sheets if key(sheet.name) in names]

    @property
    def is_model(self) -> bool:
        """One or two sheets of the user's own may have our names by chance."""
        required = sum(table.required for table in self.complete)
        return required > 1 or (required == 1 and len(self.sheets) > 2)

    def report(self, log: Log) -> dict[Table, Finding]:
        """Report the sheets that are doubled or passed over. Gives the fault of each required one missing."""
        for first, other in self._doubles:
            message = f'The sheets "{first.name}" and "{other.name}" hold the same table.'
            log.fault(Place(other), message, "Rename one.")
        missing = {}
        for table in (table for table in self.tables if table not in self.sheets):
            if table.since > self.version:
                self._report_later(table, log)
            elif finding := self._report_absent(table, log):
                missing[table] = finding
        return missing

    def _report_later(self, table: Table, log: Log) -> None:
        for sheet in self._named(table):
            header = find_header(sheet, table)
            if sheet.refusal or any(row > (header.row if header else 0) for row, _ in sheet.filled_rows()):
                log.leave_for_later(Place(sheet), "This sheet", self.version, table.since)

    def _report_absent(self, table: Table, log: Log) -> Finding | None:
        taken = {sheet.name for sheet in self.sheets.values()}
        alike = [
            sheet for sheet in self.all_sheets if resembles(sheet.name, table) and sheet.name not in taken
        ]
        aliased = (sheet for sheet in alike if key(sheet.name) == key(table.alias) and holds(sheet, table))
        if not table.required and (later := next(aliased, None)):
            log.leave_for_later(Place(later), "This sheet", self.version, 3)
            return None
        near = next((sheet for sheet in alike if holds(sheet, table.in_format(self.version))), None)
        columns = table.in_format(self.version).headers
        headers = ", ".join(column.header for column in columns if column.required or not table.required)
        if near:
            log.leave_out(Place(near), "This sheet is not read.", f'To use it, name it "{table.sheet}".')
        # An empty sheet is an unused one, but an empty CSV file is an export that failed.
        for sheet in () if near else self._named(table):
            if sheet.separator or any(sheet.filled_rows()):
                message = "This sheet is not read: it lacks the headers."
                log.leave_out(Place(sheet), message, f"They are {headers}.")
        if not table.required:
            return None
        fix = (
            f'If "{near.name}" is that sheet, rename it.' if near else f"Add it, with the columns {headers}."
        )
        if alike and not near:
            fix += f' If "{alike[0].name}" is an export of your own, Import makes a model from it.'
        return Place(SheetCells(table.sheet, [])), f'The sheet "{table.sheet}" is missing.', fix
