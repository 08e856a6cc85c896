"""The Import sheet: what still needs a figure, what was taken from where, and what was left out and why."""

from collections.abc import Sequence

from xl_addin.areas import Area, areas_in, quoted
from xl_addin.errors import Fault
from xl_addin.imports.ledger import NO_TABLE, Ledger, grouped
from xl_addin.imports.mapping.entries import SHEET as MAPPING
from xl_addin.imports.taking.export import Export
from xl_addin.inputs import import_notes
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.names import name_of
from xl_addin.inputs.layout.header_words import match
from xl_addin.inputs.schema.configuration_tables import SETTINGS
from xl_addin.reports import theme
from xl_addin.reports.description import Entry, Formula, Sheet, Style, Value
from xl_addin.reports.page import LEFT, Column, Page
from xl_addin.reports.phrases import capped, count, listed

SHEET = "Import"
_MOST_NAMES = 8
# A longer list of cells to fill goes last, so that it hides nothing.
_SHORT_LIST = 12


def verdict(ledger: Ledger, faults: Sequence[Fault], has_bids: bool = True) -> str:
    state = (
        "The model is ready to optimize." if has_bids else "No bid is in yet: use Request bids or Add bids."
    )
    if faults:
        state = f"{count(len(faults), 'cell')} to fill in or mend before the model can be optimized."
    unread = [f'"{source}"' for source, reason in ledger.left_out if reason == NO_TABLE]
    return f"Nothing was taken from {listed(capped(unread, 4))}. {state}" if unread else state


def import_sheet(
    ledger: Ledger,
    exports: Sequence[Export],
    sheets: Sequence[SheetCells],
    size: str,
    faults: Sequence[Fault],
    warnings: Sequence[Fault],
    has_bids: bool,
) -> Sheet:
    subtitle = "A record of the import as it was made. No figure was invented, and no source was changed."
    page = Page(SHEET, "What was imported?", subtitle, line_length=150, widest=46)
    page.text(verdict(ledger, faults, has_bids), style=theme.LEAD)
    solving = "On the Chainwright tab, press Optimize chain, or save and run: chainwright solve FILE"
    page.text(size, *[solving] * has_bids)
    page.text(*doubts_line(ledger), style=theme.WARNING)
    if 0 < len(faults) <= _SHORT_LIST:
        _add_faults(page, faults, sheets)
    page.heading("What was taken")
    page.text(
        f'The sheet "{MAPPING}" shows how each column was read. If that is wrong, correct it and import '
        "again."
    )
    rows: list[list[Value]] = [[each.name, each.holds.value, len(each.table)] for each in exports]
    page.table([Column("Source"), Column("Read as"), Column("Rows", theme.WHOLE)], rows)
    _add_left_out(page, ledger)
    if remarks := grouped([*ledger.remarks.warnings, *warnings]):
        page.heading("To look at")
        page.text(*(f"• {remark}" for remark in remarks))
    if len(faults) > _SHORT_LIST:
        _add_faults(page, faults, sheets)
    return page.finish()


def doubts_line(ledger: Ledger) -> list[str]:
    doubts = len(grouped(ledger.log.warnings))
    line = f'{count(doubts, "doubt")} could change a figure: see the sheet "{import_notes.SHEET}".'
    return [line] if doubts else []


def note_rows(doubts: Sequence[Fault]) -> list[list[Value]]:
    return [[None, each.sheet, each.cell, each.message, each.fix or None] for each in doubts]


def notes_sheet(doubts: Sequence[Fault]) -> Sheet:
    subtitle = "Each could change a figure, and every result says so until you choose Yes under Settled."
    page = Page(import_notes.SHEET, "What did the import doubt?", subtitle, widest=60)
    page.skip()
    area = page.table(
        [Column(header) for header in import_notes.HEADERS],
        note_rows(doubts),
        name="Chainwright_Import_notes",
    )
    settled = Area(area.top + 1, LEFT, area.bottom, LEFT)
    page.style(settled, theme.INPUT)
    page.sheet.entries.append(
        Entry(settled, ["Yes", "No"], "Settled", "Yes takes this doubt off the results.")
    )
    page.sheet.freeze, page.sheet.header_row = (area.top, 0), area.top
    return page.finish()


def _add_left_out(page: Page, ledger: Ledger) -> None:
    page.heading("What was left out")
    if not ledger.left_out:
        page.text("No row was left out.")
        return
    columns = [
        Column("Source"),
        Column("Parts", theme.WHOLE),
        Column("Rows", theme.WHOLE),
        Column("Why"),
        Column("Which"),
    ]
    rows: list[list[Value]] = []
    for (source, reason), left_out in ledger.left_out.items():
        which = capped([*left_out.parts, *(f"row {row}" for row in left_out.rows)], _MOST_NAMES)
        rows.append([source, len(left_out.parts) or None, left_out.count, reason, ", ".join(which) or None])
    page.table(columns, rows)


def fault_lines(faults: Sequence[Fault], sheets: Sequence[SheetCells]) -> list[str]:
    """Whoever has just imported has not seen these sheets, so each line says whose cell it is."""
    subjects = (_subject(fault, sheets) for fault in faults)
    return [
        f"For {name}, {fault}" if name else str(fault) for name, fault in zip(subjects, faults, strict=True)
    ]


def _subject(fault: Fault, sheets: Sequence[SheetCells]) -> str | None:
    """The name that begins the fault's row."""
    table = next((sheet for sheet in sheets if sheet.name == fault.sheet), None)
    return name_of(table.at(areas_in(fault.cell)[0].top, table.left)) if table and fault.cell else None


def _add_faults(page: Page, faults: Sequence[Fault], sheets: Sequence[SheetCells]) -> None:
    page.heading("What is still needed")
    rows: list[list[Value]] = []
    for fault in faults:
        subject, link = _subject(fault, sheets), None
        if subject is not None:
            label = f"Go to {fault.cell}"
            link = Formula(f'=HYPERLINK("#{quoted(str(fault.sheet))}!{fault.cell}","{label}")', label)
        # Whoever has just imported has not yet seen what a setting means.
        setting = (
            match(subject, SETTINGS.columns) if fault.sheet == SETTINGS.sheet and not fault.value else None
        )
        rows.append([subject, fault.sheet, link, fault.message, setting.column.tip if setting else fault.fix])
    area = page.table(
        [Column(header) for header in ("For", "Sheet", "Link", "What is wrong", "What to do")], rows
    )
    page.style(Area(area.top + 1, LEFT + 2, area.bottom, LEFT + 2), Style(bold=True, color=theme.BLUE))
