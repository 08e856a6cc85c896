"""Writes cells into sheets of the user's in the open workbook, and lets their tables take them in."""

from collections.abc import Iterator, Sequence

from xl_addin.areas import Area, areas_in
from xl_addin.errors import UserError
from xl_addin.hosts.live import drawing, marks, native
from xl_addin.hosts.live.steps import Step, edits, looks, questions
from xl_addin.hosts.live.writer import PROTECTED_STRUCTURE, Writer, protected_sheet
from xl_addin.hosts.placement import formula_in_the_way
from xl_addin.reports.description import Amendment, Sheet


def amend(writer: Writer, amendments: Sequence[Amendment], sheets: Sequence[Sheet]) -> None:
    """Whatever could refuse is asked first, so that the bids go in whole or not at all."""
    workbook = writer.workbook
    if sheets and native.has_protected_structure(writer.book):
        raise UserError(PROTECTED_STRUCTURE)
    for each in amendments:
        _check_room(writer, each.sheet)
    the_rest = [step for each in amendments for step in _finish(each, workbook.ask(marks.TABLES))]
    if sheets:
        writer.draw_plain(sheets)
    with workbook.quiet():
        # Excel writes only to the rows that a filter shows.
        workbook.do([edits.ungroup_sheets(""), *(edits.show_filtered_rows(e.sheet.name) for e in amendments)])
        for each in amendments:
            drawing.write_blocks(workbook.sheet(each.sheet.name), each.sheet)
        workbook.do([*the_rest, *(looks.activate(each.sheet.name) for each in amendments[:1])])


def _check_room(writer: Writer, sheet: Sheet) -> None:
    if writer.workbook.ask(questions.state(sheet.name))[0][1]:
        raise protected_sheet(sheet.name)
    for area in (block.area for block in sheet.blocks):
        if native.has_formulas(writer.workbook.sheet(sheet.name).range(area.a1)):
            raise formula_in_the_way(sheet.name, area)


def _finish(amendment: Amendment, tables: Sequence[Sequence[str]]) -> Iterator[Step]:
    name = amendment.sheet.name
    for _, table, address in (row for row in tables if row[0] == name):
        if (area := amendment.table_after(areas_in(address)[0])) != areas_in(address)[0]:
            yield edits.resize_table(name, table, area)
    yield from drawing.formats(name, amendment.sheet)
    for column, width in amendment.sheet.widths.items():
        yield looks.unfold_columns(name, Area.cell(1, column))
        yield looks.column_width(name, Area.cell(1, column), width)
