"""Draws described sheets into a workbook, around whatever the user has there."""

import io
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from lxml import etree

from xl_addin.areas import Area, quoted
from xl_addin.errors import Fault
from xl_addin.hosts import placement
from xl_addin.hosts.excel_rules import conformed
from xl_addin.hosts.file.xlsx import tables
from xl_addin.hosts.file.xlsx.cells import cell_rows, values_of
from xl_addin.hosts.file.xlsx.drawing import draw_charts
from xl_addin.hosts.file.xlsx.layout import lay_out
from xl_addin.hosts.file.xlsx.markup import tag
from xl_addin.hosts.file.xlsx.package import unused
from xl_addin.hosts.file.xlsx.workbook import Workbook, sheet_of
from xl_addin.hosts.file.xlsx.worksheet import Worksheet
from xl_addin.reports import theme
from xl_addin.reports.description import Block, Format, Formula, Sheet
from xl_addin.reports.page import LEFT, NOTICE_ROW

_NOTHING = Area(0, 0, 0, 0)
_NO_FIGURE = "#N/A"
_IN_EVERY_NOTICE = "out of date"


class Canvas:
    """`warnings` collects what had to give way to something of the user's."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.warnings: list[Fault] = []

    def draw_plain(self, sheets: Sequence[Sheet], selected: bool = True) -> None:
        """Add sheets that are the user's from now on."""
        sheets = self._conformed(sheets)
        for sheet in sheets:
            name = placement.place(sheet.name, self.book.sheets, lambda _: False)
            self._draw(sheet, name, self._new(name), selected and sheet is sheets[0])

    def draw_results(self, sheets: Sequence[Sheet]) -> list[str]:
        """Draw marked sheets, in place of earlier ones where that is safe. Returns the names they got."""
        names: list[str] = []
        for sheet in self._conformed(sheets):
            opened: dict[str, Worksheet] = {}
            name = placement.place(sheet.name, self.book.sheets, partial(self._can_redraw, sheet, opened))
            if name in opened:
                # The user's formulas may point at the figures that are about to change.
                self.book.recalculate_on_opening()
            elif name != sheet.name:
                message = f'The results are on "{name}", so that what you have on "{sheet.name}" is kept.'
                self.warnings.append(Fault(message))
            self._draw(sheet, name, opened.get(name) or self._new(name), selected=not names)
            self.book.define(placement.MARKER, f"{quoted(name)}!{sheet.extent.absolute}", name)
            self.book.define(placement.FILLED, str(placement.filled_cells(sheet)), name)
            names.append(name)
        if names:
            self.book.open_on(names[0])
        return names

    def text_at(self, name: str, cell: Area) -> str:
        """The text or formula in a cell near the top of a sheet, found without reading the rest."""
        source = io.BytesIO(self.book.package.parts[self.book.sheets[name] or ""])
        for _, row in etree.iterparse(source, tag=tag("row"), resolve_entities=False):
            if (found := row.find(f"*[@r='{cell.a1}']")) is not None:
                return self.book.strings.text_of(found)
            if int(row.get("r", 0)) >= cell.top:
                break
        return ""

    def put_notice(self, name: str, text: str) -> None:
        """Write on the row of a result sheet that is kept for notices, unless the user has taken it."""
        cell = Area.cell(NOTICE_ROW, LEFT)
        present = self.text_at(name, cell)
        if present and _IN_EVERY_NOTICE not in present.lower():
            self.warnings.append(Fault(text, sheet=name))
            return
        notice = Sheet(name, [Block(NOTICE_ROW, LEFT, [[text]])], [Format(cell, theme.WARNING)])
        worksheet = self._open(name, cell)
        worksheet.save(cell_rows(notice, values_of(notice), self.book.styles, self.book.strings))
        filled = self.book.names(name).get(placement.FILLED, "")
        if filled.isdigit() and not worksheet.values_erased:
            self.book.define(placement.FILLED, str(int(filled) + 1), name)

    def _conformed(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        sheets, notes = conformed(sheets)
        self.warnings += map(Fault, notes)
        return sheets

    def _new(self, name: str) -> Worksheet:
        return Worksheet(self.book.package, self.book.add_sheet(name), _NOTHING)

    def _open(self, name: str, erased: Area) -> Worksheet:
        return Worksheet(self.book.package, self.book.sheets[name] or "", erased)

    def _can_redraw(self, sheet: Sheet, opened: dict[str, Worksheet], name: str) -> bool:
        if drawn := self.book.marked_area(name):
            worksheet = self._open(name, drawn)
            filled = self.book.names(name).get(placement.FILLED, "")
            written_in = filled.isdigit() and worksheet.values_erased > int(filled)
            if (
                not written_in
                and worksheet.has_room(sheet.extent)
                and tables.has_room(worksheet, sheet.extent)
            ):
                opened[name] = worksheet
        return name in opened

    def _draw(self, sheet: Sheet, name: str, worksheet: Worksheet, selected: bool) -> None:
        book = self.book
        values = values_of(sheet)
        lay_out(worksheet, sheet, book.styles, selected)
        last_id = max(book.tables().values(), default=0)
        old_ids = tables.erase(worksheet)
        for number, table in enumerate(sheet.tables, last_id + 1):
            taken = [*book.tables(), *book.names()]
            if table.name.casefold() in map(str.casefold, taken):
                table = replace(table, name=unused(f"{table.name}_", [*taken, f"{table.name}_1"]))
            tables.add(worksheet, table, old_ids.get(table.name, number), values)
        draw_charts(worksheet, sheet, name, values)
        formulas = [value for row in values.values() for value in row.values() if isinstance(value, Formula)]
        dynamic = any(formula.spill for formula in formulas) and book.allow_spills()
        worksheet.save(cell_rows(sheet, values, book.styles, book.strings, dynamic))
        self._define_names(sheet, name)
        if any(formula.value is None for formula in formulas):
            book.recalculate_on_opening()

    def _define_names(self, sheet: Sheet, name: str) -> None:
        book, prefix = self.book, f"{quoted(name)}!"
        book.define("_xlnm.Print_Area", sheet.print_area and prefix + sheet.print_area.absolute, name)
        header = sheet.header_row
        book.define("_xlnm.Print_Titles", f"{prefix}${header}:${header}" if header else None, name)
        theirs = {table.casefold() for table in book.tables()}
        wanted = placement.figure_names(sheet, theirs, {each.casefold() for each in book.names()})
        for defined, reference in book.names().items():
            if not (defined.startswith(tables.PREFIX) and self._is_ours(reference)):
                theirs.add(defined.casefold())
            elif placement.described_name(sheet_of(reference)) == sheet.name:
                # A figure that this result lacks must not go on pointing at a cell that now holds another.
                book.define(defined, _NO_FIGURE)
        for defined, area in wanted.items():
            if defined.casefold() in theirs:
                message = f"The name {defined} is one of yours, so it does not point at the result."
                self.warnings.append(Fault(message, sheet=name, cell=area.a1))
            else:
                book.define(defined, prefix + area.absolute)

    def _is_ours(self, reference: str) -> bool:
        sheet = sheet_of(reference)
        on_a_result = sheet in self.book.sheets and placement.MARKER in self.book.names(sheet)
        return on_a_result or reference == _NO_FIGURE or "#REF!" in reference
