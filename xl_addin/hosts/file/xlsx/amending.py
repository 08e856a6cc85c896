"""Writes cells into a sheet of the user's, and lets its table and columns take them in."""

from copy import deepcopy

from xl_addin.areas import Area, areas_in, overlap, quoted
from xl_addin.hosts.file.xlsx.cells import Values, cell_rows, values_of
from xl_addin.hosts.file.xlsx.markup import Element, child, escaped, make, remove, tag
from xl_addin.hosts.file.xlsx.workbook import Workbook, sheet_of
from xl_addin.hosts.file.xlsx.worksheet import Worksheet
from xl_addin.hosts.placement import formula_in_the_way
from xl_addin.reports.description import Amendment


def amend(book: Workbook, amendment: Amendment, selected: bool) -> None:
    sheet, part = amendment.sheet, book.sheets[amendment.sheet.name] or ""
    worksheet, values = Worksheet(book.package, part, Area(0, 0, 0, 0)), values_of(sheet)
    for row, cells in values.items():
        for column in cells:
            if worksheet.has_formula(row, column):
                raise formula_in_the_way(sheet.name, Area.cell(row, column))
    for table in map(book.package.edit, book.package.links(part, "table").values()):
        old = areas_in(table.get("ref", ""))[0]
        if (new := amendment.table_after(old)) != old:
            _resize(table, old, new, values)
            _stretch_names(book, sheet.name, old, new)
    for column, width in sheet.widths.items():
        _show(worksheet.child("cols"), column, width)
    if selected:
        view = child(worksheet.child("sheetViews"), "sheetView", ["sheetView"])
        view.attrib.update({"tabSelected": "1", "workbookViewId": view.get("workbookViewId", "0")})
        book.open_on(sheet.name)
    worksheet.save(cell_rows(sheet, values, book.styles, book.strings))
    book.recalculate_on_opening()


def _resize(table: Element, old: Area, new: Area, values: Values) -> None:
    table.set("ref", new.a1)
    for each in table.findall(tag("autoFilter")):
        each.set("ref", new._replace(bottom=new.bottom - int(table.get("totalsRowCount", 0))).a1)
    for columns in table.findall(tag("tableColumns")):
        last = max(int(each.get("id", 0)) for each in columns)
        for number, column in enumerate(range(old.right + 1, new.right + 1), last + 1):
            columns.append(make("tableColumn", id=number, name=escaped(str(values[old.top][column]))))
        columns.set("count", str(len(columns)))


def _stretch_names(book: Workbook, sheet: str, old: Area, new: Area) -> None:
    """As in Excel, a name that covers a table's column grows with the table."""
    for name, reference in book.names().items():
        for area in areas_in(reference.rpartition("!")[2]) if sheet_of(reference) == sheet else ():
            is_a_column = overlap(area, old) == area and area.top <= old.top + 1 and area.bottom == old.bottom
            if is_a_column and reference.partition("!")[2] == area.absolute:
                book.define(name, f"{quoted(sheet)}!{area._replace(bottom=new.bottom).absolute}")


def _show(columns: Element, number: int, width: float) -> None:
    """One element may stand for a run of columns, which is then cut around this one."""
    own = make("col", width=width, customWidth=1)
    for run in list(columns):
        first, last = int(run.get("min", 0)), int(run.get("max", 0))
        if first <= number <= last:
            own = deepcopy(run)
            for low, high in ((first, number - 1), (number + 1, last)):
                if low <= high:
                    columns.append(rest := deepcopy(run))
                    rest.attrib.update({"min": str(low), "max": str(high)})
            remove(run)
    for name in ("hidden", "outlineLevel"):
        own.attrib.pop(name, "")
    own.attrib.update({"min": str(number), "max": str(number), "width": own.get("width") or str(width)})
    columns[:] = sorted([*columns, own], key=lambda each: int(each.get("min", 0)))
