"""Cells to XML. They are written as text and never held as a tree: a sheet may have a million."""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from html import escape
from itertools import pairwise

from xl_addin.areas import Area, column_letters
from xl_addin.hosts.file.xlsx.markup import MAIN, Element, children, escaped, make, tag
from xl_addin.hosts.file.xlsx.styles import Styles
from xl_addin.reports.description import Format, Formula, Sheet, Style, Value

NO_STRINGS = f'<sst xmlns="{MAIN}"/>'
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_WOULD_CONVERT = re.compile(r"\s*([-+=@'#(.$€£\d]|(true|false)\s*$)", re.IGNORECASE)

# By row number, then column number.
Values = dict[int, dict[int, Value]]
Rows = dict[int, dict[int, str]]


class Strings:
    """The workbook's shared strings. Previews on phones show no other kind of text."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._items = items = [item for item in children(root) if item.tag == tag("si")]
        self._numbers = {item.findtext(tag("t")): n for n, item in enumerate(items) if len(item) == 1}
        # The counts are optional, and an extension list would have to stay last.
        root.attrib.pop("count", "")
        root.attrib.pop("uniqueCount", "")
        for extensions in root.findall(tag("extLst")):
            root.remove(extensions)

    def text_of(self, cell: Element) -> str:
        if cell.get("t") == "s":
            cell = self._items[int(cell.findtext(tag("v"), "0"))]
        return "".join(cell.itertext())

    def number(self, text: str) -> int:
        text = escaped(text)
        if text not in self._numbers:
            content = make("t", text)
            if text != text.strip() or "\n" in text:
                content.set(_SPACE, "preserve")
            self._numbers[text] = len(self._items)
            self._items.append(make("si", content))
            self._root.append(self._items[-1])
        return self._numbers[text]


@dataclass(frozen=True)
class _Look(Style):
    unlocked: bool | None = None


def values_of(sheet: Sheet) -> Values:
    values: Values = defaultdict(dict)
    for block in sheet.blocks:
        for number, row in enumerate(block.rows, block.row):
            values[number].update(enumerate(row, block.column))
    return values


def cell_rows(
    sheet: Sheet, values: Values, styles: Styles, strings: Strings, dynamic: bool = False
) -> Iterator[tuple[int, dict[int, str]]]:
    """Each row from the top down, with the XML of each of its cells that has a value or a format.

    With `dynamic`, a formula that spills may grow. Without, it is an array formula of a fixed size.
    """
    looks, look_numbers = _looks(sheet)
    letters = cache(column_letters)

    @cache
    def style_number(look: int, converts: bool) -> int:
        return styles.cell(
            looks[look], converts and looks[look].number_format != "@", bool(looks[look].unlocked)
        )

    @lru_cache(maxsize=1 << 16, typed=True)
    def constant(value: str | float | None, look: int) -> str:
        if value is None or value == "":
            return f' s="{style_number(look, False)}"/>' if look else ""
        if isinstance(value, str):
            style = style_number(look, bool(_WOULD_CONVERT.match(value)))
            return f' s="{style}" t="s"><v>{strings.number(value)}</v></c>'
        return f' s="{style_number(look, False)}"{_content(value)}</c>'

    def formula(value: Formula, look: int, row: int, column: int) -> str:
        if not value.spill:
            return f' s="{style_number(look, False)}"{_content(value)}</c>'
        filled = Area(row, column, row + value.spill[0] - 1, column + value.spill[1] - 1)
        content = _content(value, f' t="array" ref="{filled.a1}"')
        mark = ' cm="1"' if dynamic else ""
        return f' s="{style_number(look, False)}"{mark}{content}</c>'

    for row in sorted(values.keys() | look_numbers.keys()):
        row_values, row_looks, number = values.get(row, {}), look_numbers.get(row, {}), str(row)
        cells = {}
        for column in sorted(row_values.keys() | row_looks.keys()):
            value, look = row_values.get(column), row_looks.get(column, 0)
            if (
                rest := formula(value, look, row, column)
                if isinstance(value, Formula)
                else constant(value, look)
            ):
                cells[column] = f'<c r="{letters(column)}{number}"{rest}'
        yield row, cells


def _looks(sheet: Sheet) -> tuple[list[_Look], dict[int, dict[int, int]]]:
    """Each style that the formats add up to, and its number for each cell, by row and column."""
    looks = [_Look()]
    known = {_Look(): 0}
    formats = [
        *sheet.formats,
        *(Format(e.area, _Look(unlocked=True)) for e in sheet.entries if sheet.protected),
    ]
    # Between one edge of a format and the next, all rows look alike.
    edges = sorted({edge for item in formats for edge in (item.area.top, item.area.bottom + 1)})
    bands: list[dict[int, int]] = [{} for _ in edges[1:]]
    for item in formats:
        changes = {name: value for name, value in vars(item.style).items() if value is not None}
        after: dict[int, int] = {}
        for cells in bands[bisect_left(edges, item.area.top) : bisect_left(edges, item.area.bottom + 1)]:
            for column in range(item.area.left, item.area.right + 1):
                before = cells.get(column, 0)
                if before not in after:
                    look = replace(looks[before], **changes)
                    after[before] = known.setdefault(look, len(looks))
                    if after[before] == len(looks):
                        looks.append(look)
                cells[column] = after[before]
    filled = ((rows, cells) for rows, cells in zip(pairwise(edges), bands, strict=True) if cells)
    return looks, {row: cells for rows, cells in filled for row in range(*rows)}


def _content(value: str | float | Formula, array: str = "") -> str:
    """The rest of a cell's opening tag, and what it holds."""
    formula = ""
    if isinstance(value, Formula):
        formula = f"<f{array}>{escape(escaped(value.text[1:]), quote=False)}</f>"
        if value.value is None:
            return f">{formula}"
        value = value.value
    if isinstance(value, str):
        return f' t="str">{formula}<v>{escape(escaped(value), quote=False)}</v>'
    if isinstance(value, bool):
        return f' t="b">{formula}<v>{int(value)}</v>'
    if not math.isfinite(value):
        return f' t="e">{formula}<v>#NUM!</v>'
    return f">{formula}<v>{repr(float(value)).removesuffix('.0')}</v>"
