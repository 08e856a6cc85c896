"""An import from end to end: propose a mapping, apply it, join the tables and describe the workbook."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from xl_addin.errors import Fault, InputError, UserError
from xl_addin.imports import report, workbook
from xl_addin.imports.finding.known import Known
from xl_addin.imports.finding.proposal import propose
from xl_addin.imports.joining import Chain, Joining
from xl_addin.imports.ledger import NO_TABLE, Ledger, grouped
from xl_addin.imports.mapping.entries import SHEET, Entry, is_mapping, read_entries
from xl_addin.imports.mapping.sheet import mapping_sheet, questions_of
from xl_addin.imports.mapping.source_map import SourceMap
from xl_addin.imports.mapping.tables import LONG, Holds
from xl_addin.imports.rounds import option_of
from xl_addin.imports.settings import given_settings, is_daily, settings_of
from xl_addin.imports.sources import read_mapping, read_sources
from xl_addin.imports.taking.export import Export
from xl_addin.inputs.cell import size_limits
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Log
from xl_addin.inputs.column.solver_values import Strip
from xl_addin.inputs.layout.merges import unmerged
from xl_addin.inputs.schema.configuration_tables import LINKS, OPTIONS, STAGES
from xl_addin.inputs.schema.declarations import Column
from xl_addin.inputs.schema.history_tables import DEMAND_HISTORY
from xl_addin.reports.description import Sheet, Value
from xl_addin.reports.phrases import count, listed

Settings = Sequence[tuple[str, str]]
Progress = Callable[[str], None]

_FAULTS_IN_A_SUMMARY = 5


class Unfinished(InputError):
    """An import that has a question, or met a fault. Its `sheets` show how far it got, to be corrected."""

    sheets: Sequence[Sheet] = ()
    is_a_question = False

    @property
    def advice(self) -> str:
        """What to do on the Mapping sheet."""
        return "Answer on" if self.is_a_question else "If a column was misread, correct it on"


@dataclass(frozen=True)
class Imported:
    """The `sheets` of the new workbook, a few lines of `summary`, and what the workbook still needs."""

    sheets: list[Sheet]
    summary: list[str]
    warnings: Sequence[Fault]
    faults: Sequence[Fault]
    has_bids: bool = True


@contextmanager
def without_collection() -> Iterator[None]:
    """Python would search a million rows for garbage again and again, though rows make none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@without_collection()
def import_files(
    paths: Sequence[Path],
    settings: Settings = (),
    progress: Progress = lambda _: None,
    mapping: Path | Sequence[SheetCells] = (),
) -> Imported:
    """`settings` are pairs of a name and a value. Raises `UserError` if nothing sound can be made.

    `mapping` is a file that the user named, or else sheets that are passed over if they speak of other files.
    """
    given_settings(settings)
    progress("Reading the files…")
    sheets = read_sources(paths)
    if isinstance(mapping, Path):
        mapping = read_mapping(mapping)
    elif not any(entry.applies_to(sheet.name) for entry in read_entries(mapping, Log()) for sheet in sheets):
        mapping = ()
    return import_sheets([*mapping, *sheets], settings, progress)


def import_sheets(
    sheets: Sequence[SheetCells], settings: Settings = (), progress: Progress = lambda _: None
) -> Imported:
    """Those of the `sheets` that are mappings say how to read the others."""
    progress("Joining the tables…")
    ledger, given = Ledger(), given_settings(settings)
    sources = sources_of(sheets, is_daily(given), ledger)
    with answerable(sources, ledger):
        exports, chain, values = _apply(sources, given, ledger)
    progress("Checking the model…")
    ledger.call_sheets(*(table.names[chain.is_tender] for table in (OPTIONS, STAGES)))
    inputs = workbook.sheets_of(chain, values)
    cells = [workbook.cells_of(sheet) for sheet in inputs]
    faults, warnings = workbook.checked(cells)
    if not (has_bids := bool(chain.records[OPTIONS])):
        faults = [each for each in faults if each.sheet not in OPTIONS.names]
    # These columns have had their warning, at their source.
    unused = workbook.unused_headers(chain.records[OPTIONS])
    warnings = [each for each in warnings if each.sheet not in OPTIONS.names or each.value not in unused]
    size, doubts = _size(chain), grouped(ledger.log.warnings)
    summary = [
        size,
        *_left_out(ledger),
        *report.doubts_line(ledger),
        report.verdict(ledger, faults, has_bids),
        *report.fault_lines(faults[:_FAULTS_IN_A_SUMMARY], cells),
    ]
    first = report.import_sheet(ledger, exports, cells, size, faults, warnings, has_bids)
    made = [first, *([report.notes_sheet(doubts)] if doubts else []), *inputs, mapping_sheet(sources)]
    return Imported(
        made, summary, [*doubts, *grouped([*ledger.remarks.warnings, *warnings])], faults, has_bids
    )


@contextmanager
def answerable(sources: Sequence[SourceMap], ledger: Ledger) -> Iterator[None]:
    """A question or a fault, before this work or within it, comes with the Mapping sheet to settle it on."""
    try:
        _stop_if_open(sources, ledger)
        yield
        _stop_if_open(sources, ledger)
    except UserError as error:
        unfinished = Unfinished(error.faults if isinstance(error, InputError) else [Fault(str(error))])
        unfinished.sheets = [mapping_sheet(sources)]
        unfinished.is_a_question = bool(questions_of(sources)) and not ledger.log.faults
        raise unfinished from error


def sources_of(
    sheets: Sequence[SheetCells],
    in_days: bool,
    ledger: Ledger,
    held: Known | None = None,
    remembered: Callable[[SheetCells], Sequence[Entry]] = lambda _: (),
) -> list[SourceMap]:
    """How to read each sheet. What a model has `remembered` serves for one that no mapping speaks of."""
    if refusals := [sheet.refusal for sheet in sheets if sheet.refusal]:
        raise InputError(refusals)
    mappings = {id(sheet): sheet for sheet in sheets if is_mapping(sheet)}
    entries = read_entries(mappings.values(), ledger.log)
    tables = [
        sheet
        for sheet in sheets
        if id(sheet) not in mappings and (sheet.separator or any(sheet.filled_rows()))
    ]
    if not tables:
        raise UserError("There is nothing to import: choose the files that hold your tables.")
    tables = [unmerged(sheet, across=False) for sheet in tables]
    unmapped = [each for each in tables if not any(entry.applies_to(each.name) for entry in entries)]
    earlier = [entry for sheet in unmapped for entry in remembered(sheet)]
    sources = propose(tables, [*earlier, *entries], ledger.log, in_days, held)
    if ledger.log.faults:
        raise InputError(ledger.log.faults)
    _warn_of_absent_sources(entries, tables, ledger)
    unknown = [source for source in sources if source.holds is Holds.IGNORE and None not in source.given]
    for source in unknown:
        ledger.left_out[source.sheet.name, NO_TABLE].count = sum(1 for _ in source.sheet.filled_rows())
        fix = f"If it bears on the choice, set its Table on {SHEET}, and else set that to Ignore."
        ledger.log.warn(source.place(), "No table was recognised here, so nothing was taken.", fix)
        if len(unknown) == len(sources):
            source.ask(None, "No table was recognised. Which kind is this, and what are its columns?")
    for source in sources:
        if (
            not any(row > source.heads.row for row, _ in source.sheet.filled_rows())
            and source.sheet.separator
        ):
            source.questions.clear()
            source.given -= {None} if source.holds is not Holds.IGNORE else set()
            source.ask(None, "This file has no rows. Export it again, or set its Table to Ignore.")
    return sorted(sources, key=lambda source: list(Holds).index(source.holds))


def _warn_of_absent_sources(entries: Sequence[Entry], sheets: Sequence[SheetCells], ledger: Ledger) -> None:
    """A mapping never chooses which files are read, so a forgotten or renamed one must be told of."""
    for entry in {entry.source: entry for entry in reversed(entries)}.values():
        if not any(entry.applies_to(sheet.name) for sheet in sheets):
            message = f'The mapping has rows for "{entry.source}", which was not among the sources.'
            ledger.log.warn(
                entry.place, message, "Import it too or, if its name has changed, correct those rows."
            )


def _apply(
    sources: Sequence[SourceMap], given: dict[Column, Strip], ledger: Ledger
) -> tuple[list[Export], Chain, dict[str, Value]]:
    for source in sources:
        if source.holds not in (*LONG, Holds.IGNORE) and len(source.sheet.rows) > size_limits.ROWS:
            raise size_limits.too_large(source.sheet.name, size_limits.ROWS, "rows")
    exports = [Export(source, ledger) for source in sources if source.holds is not Holds.IGNORE]
    of_settings = [export for export in exports if export.holds is Holds.SETTINGS]
    values = settings_of(of_settings, given, ledger.log)
    _stop_if_open(sources, ledger)
    return exports, Joining(exports, ledger).chain(), values


def _stop_if_open(sources: Sequence[SourceMap], ledger: Ledger) -> None:
    if open_points := ledger.log.faults or grouped(questions_of(sources)):
        raise InputError(open_points)


def _size(chain: Chain) -> str:
    options = chain.records[OPTIONS]
    if chain.is_tender:
        bids = {(option["stage"], option_of(option)) for option in options}
        vendors = {option["vendor"] for option in options if "vendor" in option}
        of_whom = f" from {count(len(vendors), 'vendor')}" * bool(vendors)
        items = count(len(chain.records[STAGES]), "item")
        return f"The tender has {items}, and {count(len(bids), 'bid')}{of_whom}."
    parts = [
        count(len({option["stage"] for option in options}), "stage"),
        count(len({(option["stage"], option["name"]) for option in options}), "option"),
        count(len(chain.records[LINKS]), "link"),
    ]
    for table, rows in chain.long.items():
        parts.append(
            count(len(rows) - 1, "row") + " of demand history"
            if table is DEMAND_HISTORY
            else count(len(rows) - 1, "receipt")
        )
    return f"The chain has {listed(parts)}."


def _left_out(ledger: Ledger) -> list[str]:
    rows = sum(left_out.count for left_out in ledger.left_out.values())
    return (
        [f'Left out: {count(rows, "row")}. The sheet "{report.SHEET}" says which, and why.'] if rows else []
    )
