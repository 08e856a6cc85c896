"""What it takes to draw the description of one sheet: its values, and the steps for all the rest."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import xlwings as xw

from xl_addin.areas import Area
from xl_addin.hosts.excel_rules.limits import CELL_TEXT, cut
from xl_addin.hosts.live.native import Region
from xl_addin.hosts.live.ranges import Position, bounds, chunks, outside, positions
from xl_addin.hosts.live.steps import Step, charts, edits, looks
from xl_addin.reports.description import LONGEST_FORMULA, Chart, Formula, Sheet, Style, Suggestions, Value

CHART_NAME = "Chainwright_Chart_"

_STANDARD_WIDTH = 8.43
# So many formulas of the greatest length still make a request of modest size.
_FORMULAS_PER_STEP = 100
# Excel's own flat style, with pale gridlines. A chart made by a program starts in the style of 2007.
_FLAT_CHART = 227


def cell_values(description: Sheet) -> dict[Position, Value]:
    """What each cell that is not blank ends up holding. A later block covers an earlier one."""
    values = {
        (row, column): value
        for block in description.blocks
        for row, cells in enumerate(block.rows, block.row)
        for column, value in enumerate(cells, block.column)
    }
    return {position: value for position, value in values.items() if value is not None and value != ""}


def clear_the_rest(name: str, description: Sheet, old: Area) -> Iterator[Step]:
    """What `write_values` will not overwrite. Blanking a table's header would rename its columns."""
    for area in outside(old, bounds([(1, 1), *cell_values(description)])):
        yield edits.clear_contents(name, area).needed()


def write_values(sheet: xw.Sheet, description: Sheet) -> None:
    """A formula's cell gets its stored value for now."""
    values = cell_values(description)
    for area in chunks(bounds([(1, 1), *values])):
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        sheet.range(area.a1).raw_value = [[_constant(values.get((r, c))) for c in columns] for r in rows]


def write_blocks(sheet: xw.Sheet, description: Sheet) -> None:
    """For a sheet on which all other cells must stay."""
    for block in description.blocks:
        sheet.range(block.area.a1).raw_value = [list(map(_constant, row)) for row in block.rows]


def formulas(name: str, description: Sheet) -> Iterator[Step]:
    """Where Excel refuses one of these, the stored values stand."""
    values = cell_values(description)
    found = {position: value for position, value in values.items() if isinstance(value, Formula)}
    alone = {
        at: formula for at, formula in found.items() if formula.spill or len(formula.text) > LONGEST_FORMULA
    }

    def entry(position: Position) -> str | float | bool:
        in_block = position in found and position not in alone
        return _typed_in(found[position]) if in_block else _constant(values.get(position))

    for block in description.blocks if found else ():
        if inside := [at for at in positions(block.area) if at in found and at not in alone]:
            for area in chunks(bounds(inside), _FORMULAS_PER_STEP):
                entries = list(map(entry, positions(area)))
                # A long text among the formulas could make a Mac drop them all.
                if any(len(str(each)) > LONGEST_FORMULA for each in entries):
                    alone |= {at: found[at] for at in positions(area) if at in found}
                else:
                    yield edits.enter_block(name, area, entries)
    for (row, column), formula in alone.items():
        height, width = formula.spill or (1, 1)
        area = Area(row, column, row + height - 1, column + width - 1)
        yield edits.enter_formula(name, area, _typed_in(formula), spills=bool(formula.spill))


def _constant(value: Value) -> str | float | bool:
    if isinstance(value, Formula):
        value = value.value
    if isinstance(value, str):
        # What looks like a number, a date or TRUE differs by language, so all text gets the apostrophe.
        return cut("'" + value, CELL_TEXT) if value else ""
    if value is None or not math.isfinite(value):
        return ""
    # A Mac drops a large whole number in silence, unless it comes as a float.
    return value if isinstance(value, bool) else float(value)


def _typed_in(formula: Formula) -> str:
    # Newer functions have a prefix in a file, and none in Excel.
    return re.sub(r"_xl(fn|ws)\.", "", formula.text)


def formats(name: str, description: Sheet) -> Iterator[Step]:
    for item in description.formats:
        if item.style.number_format is not None:
            yield looks.number_format(name, item.area, item.style.number_format)
        if (style := replace(item.style, number_format=None)) != Style():
            yield looks.paint(name, item.area, style)


def decoration(name: str, description: Sheet, old: Area | None, region: Region) -> Iterator[Step]:
    """All that shows on the screen but the cells' contents. `old` is the drawing that this one replaces."""
    yield from formats(name, description)
    yield from _sizes(name, description, old)
    # Excel puts each new rule first, and a file gives the first one the last word.
    for rule in reversed(description.highlights):
        yield looks.highlight(name, rule.area, "=" + rule.formula.removeprefix("="), rule.style)
    for entry in description.entries:
        choices = [entry.choices.text] if isinstance(entry.choices, Formula) else entry.choices
        yield looks.offer(name, entry.area, choices, entry.title, entry.tip)
        if isinstance(entry.choices, Suggestions):
            yield looks.take_any_entry(name, entry.area)
    yield looks.view(name, *description.freeze, description.gridlines)
    for number, chart in enumerate(description.charts, 1):
        yield from _chart(name, chart, number, region)


def _runs(sizes: Mapping[int, float]) -> Iterator[tuple[int, int, float]]:
    """First, last and size of each run of neighbours that have one size."""
    ordered = enumerate(sorted(sizes))
    for (_, size), run in groupby(ordered, key=lambda item: (item[1] - item[0], sizes[item[1]])):
        numbers = [number for _, number in run]
        yield numbers[0], numbers[-1], size


def _sizes(name: str, description: Sheet, old: Area | None) -> Iterator[Step]:
    standard = dict.fromkeys(range(1, old.right + 1), _STANDARD_WIDTH) if old else {}
    for first, last, width in _runs(standard | description.widths):
        yield looks.column_width(name, Area(1, first, 1, last), width)
    extent = description.extent
    yield looks.fit_rows(name, extent._replace(bottom=max(extent.bottom, old.bottom if old else 0)))
    for first, last, height in _runs(description.heights):
        yield looks.row_height(name, Area(first, 1, last, 1), height)
    if hidden := description.hidden_columns:
        yield looks.hide_columns(name, Area(1, hidden[0], 1, hidden[-1]))
    for folded in description.folded_columns:
        yield looks.fold_columns(name, Area(1, folded[0], 1, folded[-1]))
    if rows := description.folded_rows:
        yield looks.fold_rows(name, Area(rows[0], 1, rows[-1], 1))


def _chart(name: str, chart: Chart, number: int, region: Region) -> Iterator[Step]:
    yield charts.add(name, f"{CHART_NAME}{number}", chart.area)
    for position in range(len(chart.series)):
        yield charts.add_series(name, *chart.cells_of(position))
    yield charts.set_kind(name, chart.kind)
    yield charts.set_style(name, _FLAT_CHART)
    yield charts.label(name, chart.title, legend=len(chart.series) > 1)
    for position, series in enumerate(chart.series, 1):
        yield charts.paint_series(name, position, series, as_line=chart.kind in ("line", "scatter"))
    yield charts.label_axis(name, False, chart.category_title, chart.category_minimum)
    yield charts.label_axis(name, True, chart.value_title, chart.value_minimum)
    yield charts.format_values(name, region.local_format(chart.number_format))
    if chart.kind in ("bar", "stacked_bar"):
        yield charts.read_from_top(name)


def page_setup(name: str, description: Sheet, now: list[str] | None) -> Iterator[Step]:
    """Each setting waits for the printer, so only those that differ from the page as it is `now`."""
    address = description.print_area.absolute if description.print_area else ""
    title_rows = f"${description.header_row}:${description.header_row}" if description.header_row else ""
    if address != (now[0] if now else ""):
        yield looks.print_area(name, address)
    if not now or (now[1], bool(now[2]), bool(now[3])) != (title_rows, description.landscape, True):
        yield looks.talk_to_printer(name, False)
        yield looks.page_layout(name, title_rows, description.landscape)
        yield looks.talk_to_printer(name, True)
    if now or description.page_breaks:
        yield looks.page_breaks(name, description.page_breaks)
