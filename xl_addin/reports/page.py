"""Lays a result sheet out from top to bottom, with columns wide enough for what they hold."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.description import Block, Format, Formula, Sheet, Style, Table, Value
from xl_addin.reports.printing import LEGIBLE_WIDTH, ROW_HEIGHT, page_breaks, printed_width, unseen_columns
from xl_addin.reports.text import text_width, wrap

# Column A is a margin. Row 3 is kept for the notice that the inputs have changed.
LEFT = 2
NOTICE_ROW = 3
_NARROWEST = 9.0
_PADDING = 2.5
_HEADER_LINES = 4
_SHORT_TABLE = 15
_INDENT = 1.5
# The letters and spaces of running text are narrower than digits.
_PROSE = 0.85


@dataclass(frozen=True)
class Column:
    """A column of a table: numbers if it has a number format, else text."""

    header: str
    number_format: str | None = None


Cells = dict[Column, Sequence[Value]]


def filled(cells: Cells) -> Cells:
    """The columns that have something to show."""
    return {column: values for column, values in cells.items() if any(v is not None for v in values)}


@dataclass(frozen=True)
class Figure:
    """A headline figure, with the defined name that users' formulas know it by."""

    label: str
    value: Value
    number_format: str = theme.WHOLE
    name: str | None = None


def _width(value: Value, number_format: str | None) -> float:
    if isinstance(value, Formula):
        value = value.value
    if value is None or isinstance(value, str):
        return text_width(value or "")
    if number_format is None or number_format == "General":
        return len(f"{value:.8g}")
    decimals = number_format.split(";")[0].partition(".")[2].count("0")
    return len(f"{value * (100 if '%' in number_format else 1):+,.{decimals}f}") + ("%" in number_format)


def _header_width(header: str) -> float:
    """The narrowest column that takes a header in a few lines, with no word broken."""
    width = math.ceil(max(map(text_width, header.split()), default=0))
    while len(wrap(header, width)) > _HEADER_LINES:
        width += 1
    return width + _INDENT


def amount_format(amounts: Iterable[float]) -> str:
    """Whole units, unless the amounts are so small that cents matter."""
    return theme.CENTS if 0 < max(map(abs, amounts), default=0) < 1000 else theme.WHOLE


def share_format(shares: Iterable[float]) -> str:
    """Whole points, unless a share such as an eighth has tenths."""
    return theme.PERCENT if any(round(100 * share, 1) % 1 for share in shares) else theme.SHARE


def price_format(prices: Iterable[float]) -> str:
    """Cents, or finer where a price would otherwise show as nothing."""
    return theme.FINE if any(0 < abs(price) < 0.01 for price in prices) else theme.CENTS


def fine_format(prices: Iterable[float]) -> str:
    """Three figures of the least price, for a sheet on which a hundredth of a price matters."""
    least = min(filter(None, prices), default=1.0)
    return theme.CENTS if least >= 1 else theme.MILS if least >= 0.1 else theme.FINE


def quoted_format(prices: Sequence[float]) -> str:
    """As many decimals as the prices were quoted to, from two to four."""
    for decimals, number_format in ((2, theme.CENTS), (3, theme.MILS)):
        if all(abs(price - round(price, decimals)) < 1e-9 for price in prices):
            return number_format
    return theme.FINE


def quantity_format(quantities: Iterable[float | None]) -> str:
    """Whole units, unless some quantity is so small that its fraction matters."""
    small = any(each and each < 10 and abs(each - round(each)) > 0.05 for each in quantities)
    return theme.TENTHS if small else theme.WHOLE


def time_format(times: Iterable[float]) -> str:
    """Decimals only where some time has them."""
    return theme.WHOLE if all(abs(time - round(time)) < 1e-6 for time in times) else theme.CENTS


def signed(number_format: str) -> str:
    return f"+{number_format};-{number_format};0"


def axis_start(values: Sequence[float]) -> float | None:
    """A round number a little below the values, since from zero they would all look the same."""
    spread = (max(values) - min(values)) or max(values) or 1.0
    if min(values) < 0:
        return None
    step = 10.0 ** math.floor(math.log10(spread / 2))
    return max(0.0, (min(values) - spread / 20) // step * step)


class Page:
    """`row` is the next free row. Prose wraps at `line_length` characters, a row to each line.

    Text in a table widens its column as far as `widest`, and wraps within its cell beyond that.
    `page_starts` are the rows on which a printed page may well begin. A `number_indent` makes room for
    filter buttons beside the headers of a table. On a `dense` page, every table keeps its headers apart.
    """

    def __init__(
        self, name: str, title: str, subtitle: str = "", line_length: int = 115, widest: float = 60.0
    ) -> None:
        self.sheet = Sheet(name, widths={1: 2.0})
        self.line_length = line_length
        self.widest = widest
        self.page_starts: set[int] = set()
        self.number_indent: int | None = None
        self.dense = False
        self._heading_width = max(1.75 * text_width(title), 0.91 * text_width(subtitle))
        self._headers: list[tuple[int, int, Sequence[Column], bool]] = []
        self._wrapped: list[tuple[int, int, list[Value]]] = []
        self.put(1, LEFT, [[title]], theme.TITLE)
        self.put(2, LEFT, [[subtitle or None]], theme.NOTE)
        self.sheet.heights[1] = 30
        self.row = NOTICE_ROW + 1

    def put(self, row: int, column: int, rows: Sequence[Sequence[Value]], style: Style | None = None) -> Area:
        """Place values anywhere, without moving on or widening a column."""
        block = Block(row, column, rows)
        self.sheet.blocks.append(block)
        if style:
            self.style(block.area, style)
        return block.area

    def style(self, area: Area, style: Style) -> None:
        self.sheet.formats.append(Format(area, style))

    def widen(self, column: int, width: float) -> None:
        self.sheet.widths[column] = max(self.sheet.widths.get(column, _NARROWEST), width)

    def skip(self, rows: int = 1) -> None:
        self.row += rows

    def text(self, *paragraphs: str, style: Style = theme.BODY) -> None:
        scale = (style.size or 11) / 11 * (1.06 if style.bold else 1)
        lines = [[line] for paragraph in paragraphs for line in wrap(paragraph, self.line_length / scale)]
        if lines:
            self.put(self.row, LEFT, lines, style)
            self.row += len(lines)

    def heading(self, text: str) -> None:
        self.skip()
        self.page_starts.add(self.row)
        self.text(text, style=theme.HEADING)

    def figures(self, figures: Sequence[Figure], left: int = LEFT) -> None:
        """A band of large figures, one to a column."""
        self.skip()
        self.put(self.row, left, [[figure.label for figure in figures]], theme.FIGURE_LABEL)
        self.put(self.row + 1, left, [[figure.value for figure in figures]], theme.FIGURE)
        for column, figure in enumerate(figures, left):
            cell = Area.cell(self.row + 1, column)
            self.style(cell, Style(number_format=figure.number_format))
            self.widen(column, max(1.7 * _width(figure.value, figure.number_format), len(figure.label)) + 1)
            if figure.name:
                self.sheet.names[figure.name] = cell
        self.sheet.heights |= {self.row: 21, self.row + 1: 33}
        self.skip(2)

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Value]],
        *,
        total: Sequence[Value] | None = None,
        name: str | None = None,
        left: int = LEFT,
    ) -> Area:
        """Add a table and return its area, header included and total left out. With a `name` it filters."""
        area = self.put(self.row, left, [[column.header for column in columns], *rows])
        header_row = area._replace(bottom=area.top)
        self.style(header_row, theme.HEADER)
        if rows:
            self.style(area._replace(top=area.top + 1), Style(rule=theme.LINE, vertical="center"))
        if total:
            self.put(area.bottom + 1, left, [total], theme.TOTAL)
        last = area.bottom + bool(total)
        alignments = []
        for offset, column in enumerate(columns):
            values = [row[offset] for row in (*rows, *([total] if total else []))]
            # Text stands further off a number to its left, which is aligned towards it.
            indent = 2 if offset and columns[offset - 1].number_format else 1
            alignments.append(self._fit_column(column, area.top + 1, left + offset, values, indent))
        self._style_columns(area._replace(bottom=last), alignments)
        if last > area.top:
            formats = [Style(number_format=c.number_format) if c.number_format else None for c in columns]
            self._style_columns(area._replace(top=area.top + 1, bottom=last), formats)
        if name and rows:
            self.sheet.tables.append(Table(name, area))
        # A filter button sits in the bottom corner of its header: beside the text, or on a spare line.
        spare_line = bool(name) and not self.number_indent
        if spare_line:
            self.style(header_row, Style(vertical="top"))
        if spare_line or self.dense:
            # These tables are dense, and without an indent one header would run into the next.
            self._style_columns(header_row, [Style(indent=1) if c.number_format else None for c in columns])
        self._headers.append((area.top, left, columns, spare_line))
        self.row = last + 1
        return area

    def grid(self, cells: Cells, summed: tuple[str, ...] = (), name: str | None = None) -> Area:
        """A table given by its columns. Those whose headers start with one of `summed` get a total."""
        sums = [
            round(math.fsum(v for v in values if isinstance(v, int | float)), 9)
            if column.header.startswith(summed)
            else None
            for column, values in cells.items()
        ]
        rows = list(zip(*cells.values(), strict=True))
        return self.table(list(cells), rows, total=["Total", *sums[1:]] if summed else None, name=name)

    def _fit_column(self, column: Column, top: int, number: int, values: list[Value], indent: int) -> Style:
        """Widen a table's column for its values, and return how to align them."""
        widest = max((_width(value, column.number_format) for value in set(values)), default=0.0)
        too_long = widest > self.widest and not column.number_format
        # Bold totals are wider, and a number that does not fit shows as ####.
        needed = self.widest if too_long else 1.04 * widest
        further = 0 if column.number_format else _INDENT * (indent - 1)
        self.widen(number, max(needed + _PADDING, _header_width(column.header)) + further)
        if column.number_format:
            return Style(align="right", indent=self.number_indent)
        if too_long:
            self._wrapped.append((top, number, values))
        return Style(align="left", indent=indent, wrap=too_long or None)

    def _style_columns(self, area: Area, styles: Sequence[Style | None]) -> None:
        """Neighbours that are alike share a format, since each costs a live Excel several calls."""
        left = area.left
        for style, alike in groupby(styles):
            right = left + len(list(alike)) - 1
            if style:
                self.style(area._replace(left=left, right=right), style)
            left = right + 1

    def space(self, rows: int, left: int, right: int) -> Area:
        """Set cells aside for a chart."""
        # A chart stays with a heading just above it.
        if self.row - 1 not in self.page_starts:
            self.page_starts.add(self.row)
        self.skip(rows + 1)
        return Area(self.row - rows, left, self.row - 1, right)

    def repeat_header(self, table: Area) -> None:
        """On each printed page, if the table is long. Otherwise it would only head what follows it."""
        self.sheet.header_row = table.top if table.bottom - table.top > _SHORT_TABLE else None

    def prints_legibly(self, right: int) -> bool:
        """Whether the columns as far as `right` fit across a page at 8 points."""
        return printed_width(self.sheet, right) <= LEGIBLE_WIDTH

    def fold_to_fit(self, table: Area, groups: Iterable[Iterable[int]]) -> None:
        """Fold groups of a table's columns away, one by one, until it prints legibly."""
        folded = {column for run in self.sheet.folded_columns for column in run}
        before = len(folded)
        for group in groups:
            if self.prints_legibly(table.right):
                break
            folded.update(group)
            runs = (
                [c for _, c in run] for _, run in groupby(enumerate(sorted(folded)), lambda x: x[1] - x[0])
            )
            self.sheet.folded_columns = [range(run[0], run[-1] + 1) for run in runs]
        if len(folded) > before:
            self.text("Some columns are folded away: press + above the sheet for them.", style=theme.NOTE)

    def print_as_far_as(self, right: int) -> None:
        self.sheet.print_area = Area(1, 1, self.row - 1, right)

    def finish(self) -> Sheet:
        """Size what depends on the final column widths, and return the sheet."""
        widths, folded = self.sheet.widths, unseen_columns(self.sheet)
        for row, left, columns, spare_line in self._headers:
            # A spare line makes it safe to count on letters being narrower than digits.
            letter = _PROSE if spare_line else 1.0
            lines = max(
                len(wrap(column.header, (widths[number] - _INDENT * (self.number_indent or 1)) / letter))
                if number not in folded
                else 1
                for number, column in enumerate(columns, left)
            )
            self.sheet.heights[row] = max(
                self.sheet.heights.get(row, 0), ROW_HEIGHT * (lines + spare_line) + 5
            )
        self._fit_wrapped_rows()
        self.sheet.print_area = self.sheet.print_area or self._print_area()
        self.sheet.page_breaks = page_breaks(self.sheet, self.page_starts)
        return self.sheet

    def _fit_wrapped_rows(self) -> None:
        heights = self.sheet.wrapped_heights
        for top, column, values in self._wrapped:
            room = self.sheet.widths[column] - _INDENT
            for row, value in enumerate(values, top):
                if isinstance(value, str) and text_width(value) > room:
                    heights[row] = max(heights.get(row, 0), ROW_HEIGHT * len(wrap(value, room)))

    def _print_area(self) -> Area:
        sheet = self.sheet
        extent = sheet.extent
        if sheet.hidden_columns:
            shown = (block.area.right for block in sheet.blocks if block.column not in sheet.hidden_columns)
            extent = extent._replace(right=max(shown))
        # Prose runs on over empty cells, and must not run off the printed page.
        used = printed_width(sheet, extent.right) - printed_width(sheet, LEFT - 1)
        spare = _PROSE * max(self.line_length, self._heading_width) - used
        return extent._replace(right=extent.right + max(0, math.ceil(spare / _NARROWEST)))
