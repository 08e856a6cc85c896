"""Input sheets, blank or filled, derived from the declarations of the tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from xl_addin.areas import Area
from xl_addin.inputs.schema import rules_table, scenario_table
from xl_addin.inputs.schema.declarations import FORMAT, FORMAT_VERSION, SETTING, VALUE, Column, Kind, Table
from xl_addin.inputs.schema.layouts import laid_out
from xl_addin.reports import page, theme
from xl_addin.reports.description import Entry, Formula, Sheet, Style, Suggestions, Value
from xl_addin.reports.page import LEFT, Page
from xl_addin.reports.text import text_width

# A sheet's rows under a row of headers. Columns may come in any order, and optional ones may be left out.
Rows = Sequence[Sequence[Value]]

HEADER_ROW = 5
_BLANK_ROWS = 12
_MOST_NAMED = 6
# Tips and formats reach below the table, so that 00123 typed on a new row is already text.
_LAST_READY_ROW = 500
_OPTIONAL_HEADER = Style(italic=True, bold=False, color=theme.WHITE, fill=theme.BLUE)
_LEGEND = "Type in the pale cells. Select one for a tip."
_ADDING = (
    "On the Chainwright tab, press Add sheet. Without the add-in, add a sheet of that name, with the "
    "headings that you need in its first row."
)
_NAME_WIDTH = 22.0
# Only another sheet can stand in for these, so a new user should take them as needed.
_USUALLY_NEEDED = {("Demand", "SD"), ("Periods", "Requirement")}
_NOTES_WIDTH = 75.0


def input_sheets(tables: Sequence[Table], data: Mapping[str, Rows], tender: bool = False) -> list[Sheet]:
    """A sheet for each of `tables`, filled from `data`. That has their own names, also for a `tender`."""
    shown = {table: laid_out(table, tender) for table in tables}
    listed = {_list_name(c) for table in shown.values() for c in table.columns if _is_listed(c)}
    sheets = []
    for table, layout in shown.items():
        headers, *rows = data.get(table.sheet, [[]])
        fields = {column.header: column.field for column in table.columns}
        renamed = {column.field: column.header for column in layout.columns}
        headers = [renamed.get(fields.get(str(header), ""), header) for header in headers]
        sheets.append(input_sheet(layout, [headers, *rows], listed))
    return sheets


def input_sheet(table: Table, data: Rows, defined_names: Collection[str]) -> Sheet:
    """A column of names gets a drop-down if its list is among the workbook's `defined_names`."""
    return _settings_sheet(table, data) if table.is_settings else _table_sheet(table, data, defined_names)


def start_sheet(
    title: str,
    about: Sequence[str],
    steps: Sequence[str],
    tables: Sequence[Table],
    further: Sequence[Table] = (),
) -> Sheet:
    """`tables` have their sheets in the workbook, and `further` ones can be added."""
    sheet = Page("Start", title, "A Chainwright workbook")
    for paragraph in about:
        sheet.text(paragraph)
        sheet.sheet.heights[sheet.row] = 6
        sheet.skip()
    sheet.heading("What to do")
    sheet.text(*(f"{number}. {step}" for number, step in enumerate(steps, 1)))
    sheet.heading("The sheets")
    columns = [page.Column("Sheet"), page.Column("Needed"), page.Column("What it holds")]
    rows = [[table.sheet, "Yes" if table.required else "Optional", table.tip] for table in tables]
    sheet.table(columns, rows)
    sheet.widen(LEFT + 2, 105)
    sheet.heading("Legend")
    for sample, style, meaning in (
        ("Input", theme.INPUT, "Blue on a pale fill: yours to type or paste. Formulas work too."),
        (
            "Needed",
            theme.HEADER,
            "Fill every row, unless the tip says otherwise. A blank is never zero.",
        ),
        ("Optional", _OPTIONAL_HEADER, "A heading in italics: a blank takes the default that its tip gives."),
    ):
        sheet.put(sheet.row, LEFT, [[sample]], replace(style, align="left", indent=1))
        sheet.put(sheet.row, LEFT + 1, [[meaning]], Style(align="left", indent=1))
        sheet.skip()
    if further:
        sheet.heading("More sheets, when you need them")
        sheet.text(_ADDING)
        sheet.table(columns, [[table.sheet, "Optional", _with_headers(table)] for table in further])
    return sheet.finish()


def _with_headers(table: Table) -> str:
    headers = [column.header for column in table.columns]
    across = f", then one for each {table.grid.across.header.lower()}" if table.grid else ""
    return f"{table.tip} Headings: {', '.join(headers)}{across}."


def _runs(numbers: list[int]) -> list[range]:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return [range(run[0], run[-1] + 1) for run in runs]


def _page(table: Table, legend: str, folded: Sequence[Column] = ()) -> Page:
    sheet = Page(table.sheet, table.sheet, table.tip if table.required else f"Optional. {table.tip}")
    sheet.number_indent = 2
    sheet.put(3, LEFT, [[legend]], theme.NOTE)
    sheet.row = sheet.sheet.header_row = HEADER_ROW
    if folded:
        where = "beside the row numbers" if table.is_settings else "above the column letters"
        more = ", ".join(column.header for column in folded[:_MOST_NAMED])
        more += f" and {len(folded) - _MOST_NAMED} more" * (len(folded) > _MOST_NAMED)
        sheet.put(HEADER_ROW - 1, LEFT, [[f"Press + {where} for {more}."]], theme.NOTE)
        sheet.style(Area.cell(HEADER_ROW - 1, LEFT), Style(vertical="top"))
    sheet.sheet.heights[HEADER_ROW - 1] = 21 if folded else 6
    sheet.sheet.freeze = (HEADER_ROW, 0)
    return sheet


def _settings_sheet(table: Table, data: Rows) -> Sheet:
    given = {FORMAT_VERSION.header: FORMAT} | {str(name): value for name, value in data[1:]}
    _refuse_unknown(table, given.keys() - {FORMAT_VERSION.header}, table.columns)
    folded = [setting for setting in table.columns if setting.group and given.get(setting.header) is None]
    # The version comes last, and its row has the button that unfolds those above.
    settings = sorted(table.columns, key=lambda setting: (setting is FORMAT_VERSION, setting in folded))
    sheet = _page(table, f"{_LEGEND} Settings in italics are optional.", folded)
    rows = [[setting.label, given.get(setting.header), _tip(setting)] for setting in settings]
    columns = [page.Column(SETTING.header), page.Column(VALUE.header), page.Column("Notes")]
    area = sheet.table(columns, rows, name=_table_name(table))
    sheet.widen(LEFT + 1, _NAME_WIDTH)
    sheet.widen(LEFT + 2, _NOTES_WIDTH)
    sheet.style(Area(area.top + 1, area.right, area.bottom, area.right), replace(theme.NOTE, wrap=True))
    sheet.sheet.folded_rows = range(area.bottom - len(folded), area.bottom)
    for row, setting in enumerate(settings, area.top + 1):
        cell = Area.cell(row, LEFT + 1)
        number_format = _number_format(setting, [given.get(setting.header)])
        sheet.style(cell, replace(theme.INPUT, number_format=number_format, align="center"))
        sheet.style(Area.cell(row, LEFT), Style(bold=setting.required, italic=not setting.required))
        sheet.sheet.entries.append(Entry(cell, setting.drop_down, setting.header, _tip(setting)))
        sheet.sheet.heights[row] = 29
    sheet.style(Area.cell(area.top, LEFT + 1), Style(align="center"))
    return sheet.finish()


def _table_sheet(table: Table, data: Rows, defined_names: Collection[str]) -> Sheet:
    headers = [str(header) for header in data[0]]
    columns = [*table.columns, *_grid_columns(table, headers)]
    _refuse_unknown(table, set(headers), columns)
    given = dict(zip(headers, zip(*data[1:], strict=True), strict=True)) if data[1:] else {}
    blanks = (None,) * (len(data) - 1 or _BLANK_ROWS)
    values: list[Sequence[Value]] = [given.get(column.header, blanks) for column in columns]
    rows = list(zip(*values, strict=True))
    fixed = len(table.columns)
    grid_cells = [cell for cells in values[fixed:] for cell in cells]
    formats = [
        _number_format(column, values[i] if i < fixed else grid_cells) for i, column in enumerate(columns)
    ]
    optional = " Columns in italics are optional." * any(not column.required for column in columns)
    empty = [column for i, column in enumerate(columns) if values[i].count(None) == len(rows)]
    folded = [column for column in empty if column.group]
    sheet = _page(table, f"{_LEGEND}{optional} To add a row, type just under the table.", folded)
    sheet.sheet.folded_columns = _runs([number for number, c in enumerate(columns, LEFT) if c in folded])
    described = [
        page.Column(column.label, number_format if number_format != "@" and not column.drop_down else None)
        for column, number_format in zip(columns, formats, strict=True)
    ]
    area = sheet.table(described, rows, name=_table_name(table))
    sheet.style(area._replace(top=area.top + 1), theme.INPUT)
    for number, (column, number_format) in enumerate(zip(columns, formats, strict=True), LEFT):
        _prepare_column(sheet, table, column, area._replace(left=number, right=number), number_format)
        tipped = Area(area.top + 1, number, max(area.bottom, _LAST_READY_ROW), number)
        sheet.sheet.entries.append(
            Entry(tipped, _choices(column, defined_names), column.header, _tip(column))
        )
    if scenario_table.VALUE in columns:
        n = columns.index(scenario_table.VALUE)
        _show_shares(sheet, [row[n] for row in rows], area.top + 1, LEFT + n)
    if table is rules_table.RULES:
        _add_examples(sheet, rules_table.EXAMPLES, area.right + 2)
    finished = sheet.finish()
    # With no print area, the page grows with the table.
    finished.print_area, finished.page_breaks = None, []
    return finished


def _add_examples(sheet: Page, rows: Rows, left: int) -> None:
    """Beside the table and below its header row, where the reader does not look."""
    sheet.put(HEADER_ROW - 1, LEFT, [["Examples are to the right."]], theme.NOTE)
    sheet.sheet.heights[HEADER_ROW - 1] = 21
    area = sheet.put(HEADER_ROW + 1, left, rows, theme.NOTE)
    sheet.style(area._replace(bottom=area.top), theme.KEY)
    sheet.sheet.widths[left - 1] = 3
    for number, cells in enumerate(zip(*rows, strict=True), left):
        sheet.widen(number, max(text_width(str(cell or "")) for cell in cells) + 1)


def _prepare_column(sheet: Page, table: Table, column: Column, area: Area, number_format: str) -> None:
    """`area` is the column's part of the table, with its header."""
    body = area._replace(top=area.top + 1)
    if number_format != "General":
        sheet.style(
            body._replace(bottom=max(area.bottom, _LAST_READY_ROW)), Style(number_format=number_format)
        )
    if not column.required and (table.sheet, column.header) not in _USUALLY_NEEDED:
        sheet.style(area._replace(bottom=area.top), _OPTIONAL_HEADER)
    sheet.widen(area.left, _least_width(column))
    if _is_listed(column):
        # A name that covers a table's column grows with the table.
        sheet.sheet.names[_list_name(column)] = body


def _show_shares(sheet: Page, values: Sequence[Value], top: int, column: int) -> None:
    """In a column of whole periods and percentages, the fractions are the percentages."""
    for row, value in enumerate(values, top):
        if isinstance(value, float):
            sheet.style(Area.cell(row, column), Style(number_format="0%"))


def _least_width(column: Column) -> float:
    """Room for what will be typed, such as 1,250,000.00, and for a heading with its unit unbroken."""
    if column.kind is Kind.NAME and column.header not in ("Currency", "Unit"):
        return _NAME_WIDTH
    return max(14, text_width(column.label if " " in column.unit else column.header) + 3.5)


def _grid_columns(table: Table, headers: Sequence[str]) -> list[Column]:
    if table.grid is None:
        return []
    fixed = {column.header for column in table.columns}
    names = [header for header in headers if header not in fixed]
    return [replace(table.grid.value, header=name, unit="", required=True) for name in names]


def _refuse_unknown(table: Table, headers: set[str], columns: Sequence[Column]) -> None:
    if unknown := headers - {column.header for column in columns}:
        raise ValueError(f"{table.sheet} declares no {sorted(unknown)}.")


def _table_name(table: Table) -> str:
    # Chainwright_Rebates is a figure of the results, and Excel lets no table share a name with one.
    return "Chainwright_" + re.sub(r"\W", "_", "Rebate tiers" if table.sheet == "Rebates" else table.sheet)


def _is_listed(column: Column) -> bool:
    """Whether other sheets choose from this column's names. A list of currencies or origins is open."""
    return column.defines and column.names in ("stage", "part", "period")


def _list_name(column: Column) -> str:
    return f"Chainwright_{(column.names or '').capitalize()}_names"


def _choices(column: Column, defined_names: Collection[str]) -> Sequence[str] | Formula:
    if not column.defines and _list_name(column) in defined_names:
        return Formula(f"={_list_name(column)}")
    return Suggestions(words) if (words := rules_table.SUGGESTIONS.get(column)) else column.drop_down


def _tip(column: Column) -> str:
    default = column.default
    if default is None or column is FORMAT_VERSION:
        return column.tip
    shown = (
        default if isinstance(default, str) else format(default, ".0%" if column.kind.is_percentage else "g")
    )
    return f"{column.tip} Blank means {shown}."


def _number_format(column: Column, values: Sequence[Value]) -> str:
    if column is scenario_table.VALUE:
        return "General"
    if column.kind is Kind.NAME:
        return "@"
    if column.kind is Kind.DATE:
        return "yyyy-mm-dd"
    if column.kind.is_percentage:
        return "0.0#%"
    fractions = [value for value in values if isinstance(value, float)]
    if column.field == "stop_within" and fractions and max(fractions) < 1:
        return "0.0#%"
    if column.kind is Kind.MONEY:
        return "#,##0.000" if any(round(value, 2) != value for value in fractions) else theme.CENTS
    if any(isinstance(value, int | float) and value >= 10_000 for value in values):
        return theme.WHOLE
    return "General"
