"""Sheets that a button makes for the user to keep: a model, an import, or one more input sheet.

Each function returns what to tell the user.
"""

from collections.abc import Sequence

import xlwings as xw

from xl_addin.addin.ribbon.fallback import or_as_file
from xl_addin.errors import UserError
from xl_addin.hosts.live import native
from xl_addin.hosts.live.batch import Batches
from xl_addin.hosts.live.reader import read_sheets
from xl_addin.hosts.live.session import optional
from xl_addin.hosts.live.steps import edits, looks
from xl_addin.hosts.live.writer import Writer
from xl_addin.inputs.layout.header_words import key
from xl_addin.inputs.models import MODELS, wanted
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.sheet.settings import stated_format
from xl_addin.reports.description import Sheet


def add_model(book: xw.Book, batches: Batches | None, sheets: Sequence[Sheet]) -> list[str]:
    """Here if it can be, and else in a new workbook."""
    writer = Writer(book, batches)
    if not _has_room(writer, sheets):
        return in_new_workbook(book.app, batches, sheets)
    with or_as_file(sheets):
        writer.draw_plain(sheets)
    return writer.notes


def in_new_workbook(app: xw.App, batches: Batches | None, sheets: Sequence[Sheet]) -> list[str]:
    with or_as_file(sheets):
        writer = Writer(native.add_book(app), batches)
        try:
            blank = writer.sheet_names()
            writer.draw_plain(sheets)
        except Exception:
            with optional("closing the unfinished workbook"):
                writer.book.close()
            raise
    with writer.workbook.quiet():
        writer.workbook.do([*map(edits.remove_sheet, blank), looks.activate(sheets[0].name)])
    return writer.notes


def add_input_sheet(book: xw.Book, batches: Batches | None, name: str) -> list[str]:
    from xl_addin.examples.workbooks import FURTHER_SHEETS, blank_sheet

    writer, table = Writer(book, batches), FURTHER_SHEETS[name]
    present = {key(each): each for each in writer.sheet_names()}
    if existing := next((present[key(each)] for each in table.names if key(each) in present), None):
        writer.workbook.do([looks.set_visible(existing, True), looks.activate(existing)])
        return [f'This workbook already has the sheet "{existing}". For a blank one, rename that first.']
    [model] = [tables for tables in MODELS.values() if table in tables]
    if not any(key(name) in present for each in model if each.required for name in each.names):
        raise UserError(f'The sheet "{name}" belongs to a model that is not here. Press New model first.')
    lists = [listed for listed, formula in writer.names().all.values() if "#" not in formula]
    writer.draw_plain([blank_sheet(name, lists)])
    return [*writer.notes, *_if_format_is_older(book, batches, table, model[0])]


def _if_format_is_older(book: xw.Book, batches: Batches | None, table: Table, settings: Table) -> list[str]:
    found = read_sheets(book, batches, lambda name: key(name) == key(settings.sheet))
    if all((stated_format(sheet, settings) or 1) >= table.since for sheet in found):
        return []
    return [f'For "{table.sheet}" to count, set Format version to {table.since} on "{found[0].name}".']


def _has_room(writer: Writer, sheets: Sequence[Sheet]) -> bool:
    """Whether a new model can join the workbook without a clash of sheets, tables or names."""
    inputs = {key(sheet.name) for sheet in sheets if wanted(sheet.name)}
    names = {name.casefold() for sheet in sheets for name in (*sheet.names, *(t.name for t in sheet.tables))}
    return not (
        native.has_protected_structure(writer.book)
        or inputs & {key(name) for name in writer.sheet_names()}
        or names & writer.taken_names(sheets)
    )
