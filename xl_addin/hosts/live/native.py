"""What xlwings has no call for, in both of Excel's own languages: COM on Windows, AppleScript on a Mac.

Nothing else in the live host may use `.api`, so that every such call has its twin beside it.
"""

import importlib
import re
from collections.abc import Iterable, Sequence
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

import xlwings as xw

_CANCELLED_ON_MAC = -128
_FOLDER_PICKER = 4


class Region(NamedTuple):
    """The user's regional settings. `separator` goes between the items of a list."""

    decimal: str = "."
    thousands: str = ","
    separator: str = ","
    general: str = "General"

    def local_format(self, code: str) -> str:
        words = {".": self.decimal, ",": self.thousands, "General": self.general}
        # Text in quotes stays as it is.
        return re.sub(r'"[^"]*"|\\.|[.,]|General', lambda found: words.get(found[0], found[0]), code)


def _on_mac(api: Any) -> bool:
    return type(api).__module__.startswith("appscript")


def on_mac(book: xw.Book) -> bool:
    return _on_mac(book.api)


def _keyword(name: str) -> Any:
    return getattr(importlib.import_module("appscript").k, name)


def _follow(api: Any, path: str) -> Any:
    return reduce(getattr, filter(None, path.split(".")), api)


def _get(api: Any, windows: str, mac: str) -> Any:
    return _follow(api, mac).get() if _on_mac(api) else _follow(api, windows)


def _set(api: Any, windows: str, mac: str, value: object) -> None:
    if _on_mac(api):
        _follow(api, mac).set(value)
    else:
        owner, _, name = windows.rpartition(".")
        setattr(_follow(api, owner), name, value)


def _do(api: Any, windows: str, mac: str) -> None:
    getattr(api, mac if _on_mac(api) else windows)()


def _constant(api: Any, windows: int, mac: str) -> Any:
    return _keyword(mac) if _on_mac(api) else windows


def region(app: xw.App) -> Region:
    if _on_mac(app.api):
        names = ("decimal_separator", "thousands_separator", "list_separator", "general_format_name")
        return Region(*(app.api.get_international(data_type=_keyword(name)) for name in names))
    settings = app.api.International
    # pywin32 gives the whole list, in which Excel's numbers count from 1.
    return Region(*(settings(n) if callable(settings) else settings[n - 1] for n in (3, 4, 5, 26)))


def shows_r1c1(app: xw.App) -> bool:
    return bool(_get(app.api, "ReferenceStyle", "reference_style") == _constant(app.api, -4150, "R1C1"))


def show_r1c1(app: xw.App, shown: bool) -> None:
    style = _constant(app.api, -4150, "R1C1") if shown else _constant(app.api, 1, "A1")
    _set(app.api, "ReferenceStyle", "reference_style", style)


def run_macro(app: xw.App, macro: str, ticket: str, request: str) -> object:
    if _on_mac(app.api):
        # xlwings would give up after a minute, which a large sheet may need.
        return app.api.run_VB_macro(macro, arg1=ticket, arg2=request, timeout=-1)
    return app.macro(macro)(ticket, request)


def in_front(app: xw.App) -> xw.App:
    """`app`, as the owner of a dialog. On Windows each workbook has a window, and `app` keeps the first.

    Windows brings a dialog's owner forward as it closes, so that must be the one that is in front now.
    """
    return app if _on_mac(app.api) else xw.App(impl=type(app.impl)(xl=app.api))


def add_book(app: xw.App) -> xw.Book:
    """On a Mac, `books.add` first goes to System Events, for which the user must give leave."""
    if _on_mac(app.api):
        return app.books[app.api.make(new=_keyword("workbook")).name.get()]
    return app.books.add()


def open_book(app: xw.App, path: Path) -> xw.Book:
    """On a Mac, `books.open` goes to System Events too."""
    if _on_mac(app.api):
        app.api.open_workbook(workbook_file_name=str(path), timeout=-1)
    else:
        app.api.Workbooks.Open(str(path))
    return app.books[path.name]


def is_visible(sheet: xw.Sheet) -> bool:
    # Windows gives -1, 0 or 2.
    return sheet.visible in (True, -1)


def is_protected(sheet: xw.Sheet) -> bool:
    return _get(sheet.api, "ProtectContents", "protect_contents") is True


def has_protected_structure(book: xw.Book) -> bool:
    return _get(book.api, "ProtectStructure", "protect_structure") is True


def plain_values(cells: xw.Range) -> Any:
    """Values with dates and currency as the numbers they are. Otherwise currency is cut to four decimals."""
    return _get(cells.api, "Value2", "value2")


def count_errors_on_mac(cells: xw.Range) -> int:
    return _evaluate_on_mac("SUMPRODUCT(--ISERROR({}))", cells)


def shown_text_on_mac(cells: xw.Range) -> Any:
    return cells.api.string_value.get()


def _evaluate_on_mac(formula: str, cells: xw.Range) -> int:
    return int(cells.sheet.book.app.api.evaluate(name=formula.format(cells.get_address(external=True))))


def count_filled(cells: xw.Range) -> int:
    """The cells that are not empty. Find and End would pass over filtered rows."""
    if _on_mac(cells.api):
        return _evaluate_on_mac("COUNTA({})", cells)
    return int(cells.api.Application.WorksheetFunction.CountA(cells.api))


def used_address(sheet: xw.Sheet) -> str:
    return str(sheet.api.used_range.get_address() if _on_mac(sheet.api) else sheet.api.UsedRange.Address)


def visible_address(cells: xw.Range) -> str:
    """The parts of `cells` that are not hidden, in one call where xlwings takes several for each part."""
    if _on_mac(cells.api):
        return str(cells.api.special_cells(type=_keyword("cell_type_visible")).get_address())
    return str(cells.api.SpecialCells(12).Address)


def set_local_number_format(item: xw.Range | xw.main.ChartAxis, number_format: str) -> None:
    if isinstance(item, xw.Range):
        _set(item.api, "NumberFormatLocal", "number_format_local", number_format)
    else:
        _set(item.api, "TickLabels.NumberFormatLocal", "tick_labels.number_format_local", number_format)


def set_indent(cells: xw.Range, indent: int) -> None:
    _set(cells.api, "IndentLevel", "indent_level", indent)


def group_columns(sheet: xw.Sheet, cells: xw.Range) -> None:
    """xlwings' `group` would put the button on the right, where it seems to belong to the next column."""
    left = _constant(sheet.api, -4131, "summary_on_left")
    _set(sheet.api, "Outline.SummaryColumn", "outline_object.summary_column", left)
    _set(cells.api, "EntireColumn.OutlineLevel", "entire_column.outline_level", 2)


def group_rows(cells: xw.Range) -> None:
    _set(cells.api, "EntireRow.OutlineLevel", "entire_row.outline_level", 2)


def ungroup_columns(cells: xw.Range) -> None:
    _set(cells.api, "EntireColumn.OutlineLevel", "entire_column.outline_level", 1)


def add_validation(cells: xw.Range, choices: str | None) -> None:
    """A drop-down, or with no `choices` a rule that only carries a tip.

    xlwings' `set_list` cannot refer to a different range from each row.
    """
    if _on_mac(cells.api):
        add = cells.api.validation.add_data_validation
        if choices:
            add(type=_keyword("validate_list"), formula1=choices)
        else:
            add(type=_keyword("validate_input_only"))
    elif choices:
        cells.api.Validation.Add(Type=3, AlertStyle=1, Operator=1, Formula1=choices)
    else:
        cells.api.Validation.Add(Type=0)


def take_any_entry(cells: xw.Range) -> None:
    _set(cells.api, "Validation.ShowError", "validation.show_error", False)


def set_tip(cells: xw.Range, title: str, tip: str) -> None:
    _set(cells.api, "Validation.InputTitle", "validation.input_title", title)
    _set(cells.api, "Validation.InputMessage", "validation.input_message", tip)


def unlist(table: xw.main.Table) -> None:
    """Make a table ordinary cells. Deleting it would turn formulas that use it into #REF!."""
    _do(table.api, "Unlist", "convert_to_range")


def show_filtered_rows(sheet: xw.Sheet) -> None:
    if _get(sheet.api, "FilterMode", "filter_mode") is True:
        _do(sheet.api, "ShowAllData", "show_all_data")


def calculate(sheet: xw.Sheet) -> None:
    _do(sheet.api, "Calculate", "calculate")


def freeze(book: xw.Book, rows: int, columns: int) -> None:
    """Scroll the active sheet to its top and keep its first `rows` and `columns` in view."""
    window = book.api.windows[1] if _on_mac(book.api) else book.api.Windows(1)
    _set(window, "FreezePanes", "freeze_panes", False)
    _set(window, "Split", "split", False)
    _set(window, "ScrollRow", "scroll_row", 1)
    _set(window, "ScrollColumn", "scroll_column", 1)
    _set(window, "SplitRow", "split_row", rows)
    _set(window, "SplitColumn", "split_column", columns)
    if rows or columns:
        _set(window, "FreezePanes", "freeze_panes", True)


def talk_to_printer(app: xw.App, talk: bool) -> None:
    """While this is off, Excel saves up changes to a page. AppleScript has no word for it."""
    if not _on_mac(app.api):
        app.api.PrintCommunication = talk


def page_layout(sheet: xw.Sheet) -> tuple[str, bool, bool]:
    """The rows that repeat, and whether the sheet prints in landscape and one page wide."""
    page = sheet.page_setup.api
    title_rows = _get(page, "PrintTitleRows", "print_title_rows")
    return (
        title_rows if isinstance(title_rows, str) else "",
        _get(page, "Orientation", "page_orientation") == _constant(page, 2, "landscape"),
        _get(page, "Zoom", "zoom") is False and _get(page, "FitToPagesWide", "fit_to_pages_wide") == 1,
    )


def print_one_page_wide(sheet: xw.Sheet, landscape: bool, title_rows: str) -> None:
    page = sheet.page_setup.api
    orientation = _constant(page, 2, "landscape") if landscape else _constant(page, 1, "portrait")
    _set(page, "Orientation", "page_orientation", orientation)
    _set(page, "PrintTitleRows", "print_title_rows", title_rows)
    _set(page, "Zoom", "zoom", False)
    _set(page, "FitToPagesWide", "fit_to_pages_wide", 1)
    # AppleScript wants a number, so any height is a great many pages.
    _set(page, "FitToPagesTall", "fit_to_pages_tall", 9999 if _on_mac(page) else False)


def set_page_breaks(sheet: xw.Sheet, rows: Sequence[int]) -> None:
    _do(sheet.api, "ResetAllPageBreaks", "reset_all_page_breaks")
    for row in rows:
        api = sheet.range(f"{row}:{row}").api
        _set(api, "PageBreak", "page_break", _constant(api, -4135, "page_break_manual"))


def remove_series(chart: xw.Chart) -> None:
    for number in reversed(range(len(chart.series))):
        _do(chart.series[number].api, "Delete", "delete")


def add_series(chart: xw.Chart) -> xw.main.ChartSeries:
    api = chart.api[1]
    if _on_mac(api):
        api.make(new=_keyword("series"), at=api)
    else:
        api.SeriesCollection().NewSeries()
    return chart.series[-1]


def point_series(series: xw.main.ChartSeries, name: str, categories: xw.Range, values: xw.Range) -> None:
    _set(series.api, "Values", "series_values", values.api)
    _set(series.api, "XValues", "xvalues", categories.api)
    series.name = name


def plot_hidden_cells(chart: xw.Chart) -> None:
    _set(chart.api[1], "PlotVisibleOnly", "plot_visible_only", False)


def hide_line(series: xw.main.ChartSeries) -> None:
    _set(series.api, "Format.Line.Visible", "chart_format.line_format.visible", False)


def series_formula(series: xw.main.ChartSeries) -> str:
    return str(_get(series.api, "Formula", "formula"))


def choose_files(app: xw.App, title: str, suffixes: Iterable[str]) -> list[Path]:
    """The system's own dialog, in front of Excel. There are none if the user cancels."""
    if not _on_mac(app.api):
        patterns = ";".join(f"*{suffix}" for suffix in suffixes)
        chosen = app.api.GetOpenFilename(f"Data files,{patterns},All files,*.*", 1, title, "", True)
        return list(map(Path, chosen or ()))
    return _choose_on_mac(app, "choose_file", title, several=True)


def choose_folder(app: xw.App, title: str) -> Path | None:
    if _on_mac(app.api):
        return next(iter(_choose_on_mac(app, "choose_folder", title, several=False)), None)
    dialog = app.api.FileDialog(_FOLDER_PICKER)
    dialog.Title = title
    return Path(dialog.SelectedItems.Item(1)) if dialog.Show() else None


def _choose_on_mac(app: xw.App, dialog: str, title: str, several: bool) -> list[Path]:
    additions = importlib.import_module("osax").OSAX(pid=app.pid)
    try:
        additions.activate()
        choose = getattr(additions, dialog)
        chosen = choose(with_prompt=title, multiple_selections_allowed=several, timeout=-1)
    except Exception as error:
        if getattr(error, "errornumber", None) == _CANCELLED_ON_MAC:
            return []
        raise
    return [Path(file.path) for file in (chosen if several else [chosen])]


def is_frontmost_on_mac(app: xw.App) -> bool:
    return app.api.frontmost.get() is not False


def all_sheet_names(book: xw.Book) -> list[str]:
    """xlwings lists only worksheets, and a chart sheet's name is taken too."""
    if _on_mac(book.api):
        return list(book.api.sheets.name.get())
    return [sheet.Name for sheet in book.api.Sheets]


def worksheet_names(book: xw.Book) -> list[str]:
    if _on_mac(book.api):
        return list(book.api.worksheets.name.get())
    return [sheet.Name for sheet in book.api.Worksheets]


def has_formulas(cells: xw.Range) -> bool:
    return _get(cells.api, "HasFormula", "has_formula") is not False
