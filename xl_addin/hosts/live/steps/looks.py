"""Steps that change how a sheet looks, on the screen and on paper, whatever the user's region."""

from collections.abc import Sequence

import xlwings as xw

from xl_addin.areas import Area
from xl_addin.hosts.live import native
from xl_addin.hosts.live.steps import Target, step
from xl_addin.reports.description import Style


def colour(code: str | None) -> tuple[int, ...] | None:
    return tuple(bytes.fromhex(code)) if code else None


@step
def clear_formats(at: Target, area: Area) -> None:
    at.cells(area).clear_formats()


@step
def unhide_rows(at: Target, area: Area) -> None:
    at.cells(area).rows.hidden = False


@step
def remove_drop_downs(at: Target, area: Area) -> None:
    at.cells(area).data_validation.delete()


@step
def number_format(at: Target, area: Area, code: str) -> None:
    """From outside, Excel reads a format in English at some times and in the user's language at others."""
    if (local := at.region.local_format(code)) == code:
        at.cells(area).number_format = code
    else:
        native.set_local_number_format(at.cells(area), local)


@step
def paint(at: Target, area: Area, style: Style) -> None:
    """All of `style` but its number format."""
    cells = at.cells(area)
    font = {
        "name": style.font,
        "size": style.size,
        "bold": style.bold,
        "italic": style.italic,
        "color": colour(style.color),
    }
    layout = {
        "color": colour(style.fill),
        "horizontal_alignment": style.align,
        "vertical_alignment": style.vertical,
        "wrap_text": style.wrap,
    }
    for name, value in font.items():
        if value is not None:
            setattr(cells.font, name, value)
    for name, value in layout.items():
        if value is not None:
            setattr(cells, name, value)
    if style.indent is not None:
        native.set_indent(cells, style.indent)
    if style.rule:
        # One row has no inside, and Excel fails when asked for it.
        sides = ["edge_bottom", "inside_horizontal"] if area.bottom > area.top else ["edge_bottom"]
        cells.borders.set(sides, line_style="continuous", weight="thin", color=colour(style.rule))


@step
def column_width(at: Target, area: Area, size: float) -> None:
    at.cells(area).column_width = size


@step
def row_height(at: Target, area: Area, size: float) -> None:
    at.cells(area).row_height = size


@step
def fit_rows(at: Target, area: Area) -> None:
    at.cells(area).rows.autofit()


@step
def hide_columns(at: Target, area: Area) -> None:
    at.cells(area).columns.hidden = True


@step
def fold_columns(at: Target, area: Area) -> None:
    """Hidden last, so that a failure leaves no column out of sight without a button to bring it back."""
    native.group_columns(at.sheet, at.cells(area))
    at.cells(area).columns.hidden = True


@step
def fold_rows(at: Target, area: Area) -> None:
    native.group_rows(at.cells(area))
    at.cells(area).rows.hidden = True


@step
def unfold_columns(at: Target, area: Area) -> None:
    native.ungroup_columns(at.cells(area))


@step
def set_visible(at: Target, visible: bool) -> None:
    at.sheet.visible = visible


@step
def activate(at: Target) -> None:
    _activate(at)


def _activate(at: Target) -> None:
    # `Sheet.activate` also raises Excel's window, which on a Mac asks for leave to control the computer.
    at.book.impl.activate()
    at.sheet.impl.activate()


def _from_first_cell(at: Target, area: Area) -> xw.Range:
    """Excel reads a rule's relative references from the active cell, and on a Mac the user may move that."""
    _activate(at)
    at.cells(Area.cell(area.top, area.left)).select()
    return at.cells(area)


@step
def highlight(at: Target, area: Area, formula: str, style: Style) -> None:
    _from_first_cell(at, area).conditional_formats.add_custom(
        formula,
        fill_color=colour(style.fill),
        font_color=colour(style.color),
        font_bold=style.bold,
        font_italic=style.italic,
    )


@step
def offer(at: Target, area: Area, choices: Sequence[str], title: str, tip: str) -> None:
    """A drop-down, a tip or both. A single choice may be a reference to the cells that hold them."""
    cells, separator = _from_first_cell(at, area), at.region.separator
    native.add_validation(cells, ",".join(choices))
    # Whether Excel wants commas or the region's separator depends on whether a macro is running.
    # A list that it has understood reads back with the region's.
    if len(choices) > 1 and separator != "," and separator not in cells.data_validation.source:
        cells.data_validation.delete()
        native.add_validation(cells, separator.join(choices))
    if tip:
        native.set_tip(cells, title, tip)


@step
def take_any_entry(at: Target, area: Area) -> None:
    native.take_any_entry(at.cells(area))


@step
def view(at: Target, rows: int, columns: int, gridlines: bool) -> None:
    """Scroll to the top, and keep the first `rows` and `columns` in view."""
    _from_first_cell(at, Area.cell(1, 1))
    native.freeze(at.book, rows, columns)
    at.sheet.show_gridlines = gridlines


@step
def print_area(at: Target, address: str) -> None:
    at.sheet.page_setup.print_area = address


@step
def talk_to_printer(at: Target, talk: bool) -> None:
    native.talk_to_printer(at.book.app, talk)


@step
def page_layout(at: Target, title_rows: str, landscape: bool) -> None:
    native.print_one_page_wide(at.sheet, landscape, title_rows)


@step
def page_breaks(at: Target, rows: Sequence[int]) -> None:
    native.set_page_breaks(at.sheet, rows)
