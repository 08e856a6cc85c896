"""The example workbooks that show the worksheet functions in use.

Each formula is stored with the answer that the add-in gives, so the sheets can be read without it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from xl_addin.addin.functions.answers import answer
from xl_addin.addin.signatures import CHAIN_RANGES, PARTS_RANGES, TENDER_RANGES
from xl_addin.areas import Area
from xl_addin.examples import handheld
from xl_addin.examples.workbooks import sheets_of
from xl_addin.inputs.cell.contents import Cell, SheetCells
from xl_addin.reports import theme
from xl_addin.reports.description import Formula, Sheet, Style, Value
from xl_addin.reports.page import LEFT, Column, Page

SHOWCASES = {f"{name}-functions": name for name in ("digital-capture", "handheld", "tender")}
_SUBTITLE = "These formulas follow the inputs. They need the add-in for Windows, and give #NAME? without it."
_FORMATS: dict[Value, str] = {"Unit cost": theme.CENTS, "Price": theme.CENTS, "Share": "0%"}


class _Reference(NamedTuple):
    text: str
    cells: SheetCells


class _Formulas:
    """Writes formulas on the tables that `ranges` names, and works out their answers."""

    def __init__(self, sheets: Sequence[Sheet], ranges: str) -> None:
        tables = {sheet.name: _input_table(sheet) for sheet in sheets}
        self._tables = [
            _Reference(text, tables[text.partition("!")[0].strip("'")]) if "!" in text else text.strip('"')
            for text in ranges.split(", ")
        ]

    def rows(self, name: str, *more: str | _Reference) -> list[list[Value]]:
        """The cells that a call fills, the formula in the first."""
        arguments = [
            _Reference(f'"{each}"', SheetCells("", [[each]])) if isinstance(each, str) else each
            for each in (*self._tables, *more)
        ]
        texts, cells = zip(*arguments, strict=True)
        found = answer(name, cells)
        if isinstance(found, str):
            raise ValueError(f"{name} gave no figure in the example: {found}")
        table = found if isinstance(found, list) else [[found]]
        # Rounded, so that the files do not change with the last digit of another machine's arithmetic.
        rows: list[list[Value]] = [[c if isinstance(c, str) else round(c, 6) for c in row] for row in table]
        first = table[0][0] if isinstance(found, list) else round(found, 6)
        spill = (len(rows), len(rows[0])) if isinstance(found, list) else None
        rows[0][0] = Formula(f"={name}({', '.join(texts)})", first, spill)
        return rows

    def cell(self, name: str, *more: str | _Reference) -> Value:
        return self.rows(name, *more)[0][0]


def showcase_sheets(name: str) -> list[Sheet]:
    start, *inputs = sheets_of(SHOWCASES[name])
    if SHOWCASES[name] == "handheld":
        return [_path_sheet(_Formulas(inputs, f'{PARTS_RANGES}, "Returns", Returns!A:Z')), start, *inputs]
    if SHOWCASES[name] == "tender":
        more = "".join(f', "{table}", {table}!A:Z' for table in ("Vendors", "Origins", "Rules"))
        return [_award_sheet(_Formulas(inputs, TENDER_RANGES + more)), start, *inputs]
    formulas = _Formulas(inputs, CHAIN_RANGES)
    return [_cost_sheet(formulas), _plan_sheet(formulas), _compare_sheet(formulas), start, *inputs]


def _award_sheet(formulas: _Formulas) -> Sheet:
    page = Page("Award formulas", "The award in formulas", _SUBTITLE)
    page.heading("What does each group save in a year?")
    _filled_down(
        page,
        [Column("Group"), Column("Saving", theme.WHOLE)],
        [["Packaging"], ["Workshop"]],
        lambda group: [formulas.cell("CW_SAVING", "Group", group)],
    )
    page.heading("Who wins each item?")
    _spilled(page, formulas.rows("CW_AWARD"))
    return page.finish()


def _cost_sheet(formulas: _Formulas) -> Sheet:
    page = Page("Cost formulas", "One figure to a formula", _SUBTITLE)
    parts = ("Cost of goods", "Pipeline cost", "Safety stock cost")
    page.heading("What if money gets dearer? Override a setting, and fill the formula down")
    _filled_down(
        page,
        [Column("Holding rate", "0%"), *(Column(header, theme.WHOLE) for header in ("Total", *parts))],
        [[0.15], [0.30], [0.45], [0.60]],
        lambda rate: [
            formulas.cell("CW_TOTAL_COST", "Holding rate", rate),
            *(formulas.cell("CW_TOTAL_COST", "Holding rate", rate, "Component", part) for part in parts),
        ],
    )
    page.heading("Stock at a stage of the best plan")
    _filled_down(
        page,
        [Column("Stage"), *(Column(h, theme.WHOLE) for h in ("Safety stock", "Base stock", "Pipeline cost"))],
        [["Wafer fab"], ["Central distribution"], ["US demand"]],
        lambda stage: [
            formulas.cell(name, "Stage", stage)
            for name in ("CW_SAFETY_STOCK", "CW_BASE_STOCK", "CW_PIPELINE_COST")
        ],
    )
    page.heading("Below which price would an option be chosen, and what does it cost today?")
    _filled_down(
        page,
        [
            Column("Stage"),
            Column("Option"),
            *(Column(h, theme.CENTS) for h in ("Break-even price", "Landed cost")),
        ],
        [["Wafer fab", "Option 2"], ["Base assembly", "Option 2"], ["Device assembly", "Option 2"]],
        lambda stage, option: [
            formulas.cell(name, stage, option) for name in ("CW_BREAK_EVEN", "CW_LANDED_COST")
        ],
    )
    return page.finish()


def _plan_sheet(formulas: _Formulas) -> Sheet:
    page = Page("Plan formula", "The whole plan from one formula", _SUBTITLE)
    _spilled(page, formulas.rows("CW_OPTIMIZE"))
    return page.finish()


def _compare_sheet(formulas: _Formulas) -> Sheet:
    page = Page("Plans side by side", "Plans side by side", _SUBTITLE)
    page.heading("Your own plans: a column for each. What you leave out is optimized")
    choices = _entered(
        page,
        ["Stage", "Fast wafers", "Slow shipping"],
        [
            ["Wafer fab", "Option 2", None],
            ["US demand", None, "Option 1"],
            ["Export demand", None, "Option 1"],
        ],
    )
    page.heading("What each plan costs a year")
    _spilled(page, formulas.rows("CW_COMPARE", "Choices", choices))
    return page.finish()


def _path_sheet(formulas: _Formulas) -> Sheet:
    page = Page("Path formulas", "Upgrade paths in formulas", _SUBTITLE)
    page.heading("What if a redesign costs more, or less? Override a setting, and fill the formula down")
    _filled_down(
        page,
        [Column("Development cost", theme.WHOLE), Column("Total", theme.WHOLE)],
        [[100_000], [250_000], [500_000]],
        lambda cost: [formulas.cell("CW_PATH_COST", "Development cost", cost)],
    )
    page.heading("Price a path of your own")
    periods = [str(row[0]) for row in handheld.DATA["Periods"][1::2]]
    boards = [[f"Board {number}", period] for number, period in zip((1, 3, 4, 6), periods, strict=True)]
    own = formulas.cell("CW_PATH_COST", "Path", _entered(page, ["Part", "First period"], boards))
    page.skip()
    page.put(page.row, LEFT, [["It costs", own]], replace(theme.TOTAL, number_format=theme.WHOLE))
    page.skip()
    _quote(page, own)
    # Last, because it grows downwards when the path gets longer.
    page.heading("The best path")
    _spilled(page, formulas.rows("CW_UPGRADE_PATH"))
    return page.finish()


def _filled_down(
    page: Page,
    columns: Sequence[Column],
    given: Sequence[Sequence[str | float]],
    answers: Callable[..., list[Value]],
) -> None:
    """A row for each of `given`: its blue cells, then the formulas that `answers` makes from them."""
    rows = [
        [*cells, *answers(*(_reference(Area.cell(row, n), [[cell]]) for n, cell in enumerate(cells, LEFT)))]
        for row, cells in enumerate(given, page.row + 1)
    ]
    area = page.table(columns, rows)
    page.style(area._replace(top=area.top + 1, right=LEFT + len(given[0]) - 1), theme.INPUT)
    _quote(page, rows[0][len(given[0])])


def _entered(page: Page, headers: Sequence[str], rows: Sequence[Sequence[str | None]]) -> _Reference:
    area = page.table([Column(header) for header in headers], rows)
    page.style(area._replace(top=area.top + 1), theme.INPUT)
    return _reference(area, [headers, *rows])


def _spilled(page: Page, rows: list[list[Value]]) -> None:
    formula, *headers = rows[0]
    assert isinstance(formula, Formula)
    _quote(page, formula)
    columns = [
        Column(str(header), None if isinstance(cell, str) else _FORMATS.get(header, theme.WHOLE))
        for header, cell in zip([formula.value, *headers], rows[1], strict=True)
    ]
    area = page.table(columns, rows[1:])
    page.put(area.top, LEFT, [[formula]])
    # The answer may grow.
    page.style(area._replace(top=area.bottom + 1, bottom=area.bottom + 8), Style(number_format=theme.WHOLE))


def _quote(page: Page, formula: Value) -> None:
    assert isinstance(formula, Formula)
    page.text(f"Formula: {formula.text}", style=theme.NOTE)


def _reference(area: Area, rows: Sequence[Sequence[Cell]]) -> _Reference:
    return _Reference(area.a1, SheetCells("", rows, area.top, area.left))


def _input_table(sheet: Sheet) -> SheetCells:
    top = sheet.tables[0].area.top
    block = next(block for block in sheet.blocks if block.row == top)
    rows = [[cell.value if isinstance(cell, Formula) else cell for cell in row] for row in block.rows]
    return SheetCells(sheet.name, rows, block.row, block.column)
