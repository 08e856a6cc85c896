"""A sheet described once, for any host to draw.

A `str` is always text, whatever it looks like; only a `Formula` calculates. Colours are "RRGGBB". Formats
cover areas, never a row at a time, so that drawing in a live Excel takes a fixed number of calls.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from xl_addin.areas import Area

# Excel for Mac may drop a longer formula that is written from outside.
LONGEST_FORMULA = 255


@dataclass(frozen=True)
class Formula:
    """`text` starts with "=", in English. `value` is stored with it, for viewers that do not calculate.

    `spill` is the rows and columns that its answer fills; the block holds the other cells' stored values.
    """

    text: str
    value: str | float | bool | None = None
    spill: tuple[int, int] | None = None


class Suggestions(tuple[str, ...]):
    """The choices of a drop-down that takes other entries too."""


Value = str | float | int | bool | Formula | None


@dataclass(frozen=True)
class Block:
    """A rectangle of values with its first cell at `row`, `column`."""

    row: int
    column: int
    rows: Sequence[Sequence[Value]]

    @property
    def area(self) -> Area:
        return Area(self.row, self.column, self.row + len(self.rows) - 1, self.column + len(self.rows[0]) - 1)


@dataclass(frozen=True)
class Style:
    """What is None stays as earlier formats left it. `rule` colours a thin line under each row.

    `font` names a typeface, and `indent` keeps text off the edge that it is aligned to. A row with no height
    of its own grows to fit text that has `wrap`.
    """

    bold: bool | None = None
    italic: bool | None = None
    size: float | None = None
    color: str | None = None
    fill: str | None = None
    number_format: str | None = None
    align: Literal["left", "center", "right"] | None = None
    vertical: Literal["top", "center", "bottom"] | None = None
    wrap: bool | None = None
    rule: str | None = None
    font: str | None = None
    indent: int | None = None


@dataclass(frozen=True)
class Format:
    area: Area
    style: Style


@dataclass(frozen=True)
class Highlight:
    """A conditional format: colour, fill, bold and italic apply where `formula` holds.

    The formula is written for the area's first cell. Excel reads it in the user's language, so it uses
    operators only: no functions, list separators or decimal points.
    """

    area: Area
    formula: str
    style: Style


@dataclass(frozen=True)
class Entry:
    """Cells for the user to fill, with a help tip and perhaps a drop-down.

    `choices` is the list itself, or a reference such as "=$X5:$Z5", written for the area's first cell. So is
    `check`, a test that what is typed must pass. Only a file has that.
    """

    area: Area
    choices: Sequence[str] | Formula = ()
    title: str = ""
    tip: str = ""
    check: str = ""


@dataclass(frozen=True)
class Series:
    color: str
    line: bool = True
    marker: Literal["circle", "square", "diamond", "triangle", "x"] | None = None


@dataclass(frozen=True)
class Chart:
    """A native chart over the cells of `area`.

    `source` is on the same sheet. Its first row names the series and its first column holds the categories,
    or the x values of a scatter chart. `series` has an item for each further column.
    """

    kind: Literal["column", "stacked_column", "bar", "stacked_bar", "line", "scatter"]
    title: str
    area: Area
    source: Area
    series: Sequence[Series]
    category_title: str
    value_title: str
    number_format: str = "#,##0"
    value_minimum: float | None = None
    category_minimum: float | None = None

    def cells_of(self, series: int) -> tuple[Area, Area, Area]:
        """The heading, the categories and the values of a series, counted from 0."""
        top, left, bottom, _ = self.source
        column = left + 1 + series
        return (
            Area.cell(top, column),
            Area(top + 1, left, bottom, left),
            Area(top + 1, column, bottom, column),
        )


@dataclass(frozen=True)
class Table:
    """An Excel table, header row included, that the user can filter and extend."""

    name: str
    area: Area


@dataclass
class Sheet:
    """Formats apply in order. Widths are in characters and heights in points, by column and row number.

    `freeze` counts the rows and columns that stay in view, `names` are defined for the whole workbook, and
    `header_row` repeats on each printed page. Every sheet prints one page wide, and each row in
    `page_breaks` starts a page. `wrapped_heights` estimates the rows that hold wrapped text, for a host that
    cannot have Excel fit them. Each run of `folded_columns` is a collapsed outline group, with its button on
    the column to its left; no two are neighbours. `folded_rows` are one more, with its button below.
    On a `protected` sheet, which only a file can have, the user can type only in the entries.
    """

    name: str
    blocks: list[Block] = field(default_factory=list)
    formats: list[Format] = field(default_factory=list)
    highlights: list[Highlight] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    names: dict[str, Area] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    hidden_columns: range = range(0)
    freeze: tuple[int, int] = (0, 0)
    header_row: int | None = None
    print_area: Area | None = None
    landscape: bool = True
    gridlines: bool = False
    wrapped_heights: dict[int, float] = field(default_factory=dict)
    page_breaks: list[int] = field(default_factory=list)
    folded_columns: list[range] = field(default_factory=list)
    folded_rows: range = range(0)
    protected: bool = False

    @property
    def extent(self) -> Area:
        """From A1 to the last cell that is drawn on."""
        areas = [item.area for items in (self.blocks, self.formats, self.charts) for item in items]
        return Area(1, 1, max((a.bottom for a in areas), default=1), max((a.right for a in areas), default=1))


@dataclass(frozen=True)
class Amendment:
    """The blocks and formats of `sheet`, for a sheet of the user's that has its name. No other cell changes.

    The columns in its `widths` are to be in view. `rows` run from a header to the last row under it.
    """

    sheet: Sheet
    rows: Area

    def table_after(self, table: Area) -> Area:
        """An Excel table under that header takes in the new rows, and the new headers right beside it."""
        if table.top != self.rows.top or table.right < self.rows.left or table.left > self.rows.right:
            return table
        headers, right = {block.column for block in self.sheet.blocks if block.row == table.top}, table.right
        while right + 1 in headers:
            right += 1
        return table._replace(bottom=max(table.bottom, self.rows.bottom), right=right)


@dataclass(frozen=True)
class Csv:
    """The rows of a CSV file, its header first."""

    rows: Sequence[Sequence[str | float | None]]


# The sheets of a workbook, or a CSV file.
File = Sequence[Sheet] | Csv
