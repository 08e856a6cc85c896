"""The writing end of the file host: described sheets into a new workbook, or into a copy of the user's."""

import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lxml import etree

from xl_addin.errors import Fault, UserError
from xl_addin.hosts import placement
from xl_addin.hosts.excel_rules import conformed
from xl_addin.hosts.file import output
from xl_addin.hosts.file.input_sheets import input_sheets
from xl_addin.hosts.file.reader import read_sheets
from xl_addin.hosts.file.xlsx.amending import amend
from xl_addin.hosts.file.xlsx.canvas import Canvas
from xl_addin.hosts.file.xlsx.package import ROOT, Package
from xl_addin.hosts.file.xlsx.seal import seal
from xl_addin.hosts.file.xlsx.workbook import Workbook
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.models import Models
from xl_addin.reports import freshness
from xl_addin.reports.description import Amendment, Sheet

_CONTENT_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}
_EARLIER_RUN = "Perhaps out of date: these results are from an earlier run. Run them again to be sure."


def write_new(target: str | Path, sheets: Sequence[Sheet]) -> None:
    """Write a workbook of `sheets` alone. The same sheets always give the same bytes."""
    target = Path(target)
    output.check(target)
    canvas = Canvas(Workbook.empty())
    canvas.draw_plain(sheets)
    canvas.book.open_on(sheets[0].name)
    _save(canvas, target, None)


def write_copy(
    source: str | Path, target: str | Path, sheets: Sequence[Sheet], models: Models | None = None
) -> list[Fault]:
    """Write a copy of `source`, a workbook or a folder of CSV files, with `sheets` as result sheets.

    Earlier results that are not redrawn get a notice, unless they are known to come from `models`. Returns a
    warning for each thing that the copy could not keep, or that a result had to make way for.
    """
    source, target = Path(source), Path(target)
    output.check(target, source)
    canvas = _canvas_for(source)
    drawn = canvas.draw_results(sheets)
    _mark_leftovers(canvas, drawn, models)
    _save(canvas, target, source)
    return canvas.warnings


def write_amended(
    source: Path, target: Path, amendments: Sequence[Amendment], sheets: Sequence[Sheet]
) -> list[Fault]:
    """Write a copy of `source` with more inputs. Returns warnings, as `write_copy` does."""
    output.check(target, source)
    canvas = _canvas_for(source)
    for amendment in amendments:
        [sheet], _ = conformed([amendment.sheet])
        amend(canvas.book, replace(amendment, sheet=sheet), selected=amendment is amendments[0])
    canvas.draw_plain(sheets, selected=False)
    if amendments:
        _mark_leftovers(canvas, (), None)
    _save(canvas, target, source)
    return canvas.warnings


def write_with_inputs(target: Path, inputs: Sequence[SheetCells], sheets: Sequence[Sheet]) -> None:
    """Write results beside the values of their inputs, for a workbook whose file is not to be had."""
    output.check(target)
    canvas = _canvas_of_values(inputs)
    canvas.draw_results(sheets)
    _save(canvas, target, None)


def _mark_leftovers(canvas: Canvas, drawn: Sequence[str], models: Models | None) -> None:
    latest = {placement.described_name(name): name for name in drawn}
    stamps = {
        name: canvas.text_at(name, freshness.FINGERPRINT_CELL)
        for name in canvas.book.sheets
        if placement.described_name(name) in {*latest, *freshness.RESULT_SHEETS}
        and name not in drawn
        and canvas.book.marked_area(name)
    }
    current = freshness.matches(stamps, models) if models else {}
    for name in stamps:
        if successor := latest.get(placement.described_name(name)):
            canvas.put_notice(name, f'Out of date: the latest results are on "{successor}".')
        elif not current.get(name):
            canvas.put_notice(name, freshness.NOTICE if name in current else _EARLIER_RUN)


def _canvas_for(source: Path) -> Canvas:
    warnings = []
    if not source.is_dir():
        try:
            return Canvas(Workbook(Package(source)))
        except (ValueError, KeyError, zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError):
            message = "The copy has only the values of the input sheets, as this is not a usual .xlsx file."
            warnings.append(Fault(message, 'To keep everything, save it as an "Excel Workbook" first.'))
    canvas = _canvas_of_values(read_sheets(source))
    canvas.warnings += warnings
    return canvas


def _canvas_of_values(inputs: Sequence[SheetCells]) -> Canvas:
    canvas = Canvas(Workbook.empty())
    canvas.draw_plain(input_sheets(inputs), selected=False)
    return canvas


def _save(canvas: Canvas, target: Path, source: Path | None) -> None:
    book, suffix = canvas.book, target.suffix.lower()
    package = book.finish()
    package.set_type(book.part, _CONTENT_TYPES[suffix])
    if suffix == ".xlsx" and package.links(book.part, "xlMacrosheet"):
        raise UserError(f'"{target}" cannot hold the macro sheets of this workbook: end its name in .xlsm.')
    if suffix == ".xlsx" and package.drop_all(book.part, "vbaProject"):
        # A custom ribbon would call the macros that are gone.
        package.drop_all(ROOT, "extensibility")
        message = "The copy has no macros, because an .xlsx file cannot hold them."
        canvas.warnings.append(Fault(message, "To keep them, end its name in .xlsm."))
    if package.drop_all(ROOT, "origin"):
        message = "The copy has no digital signature, because adding sheets makes one invalid."
        canvas.warnings.append(Fault(message, "Sign the copy again if you need to."))
    seal(package, output.origin_of(source))
    output.write(target, source, package.save)
