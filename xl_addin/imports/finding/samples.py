"""What the cells under a header say about a column. A header alone often has two meanings."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice, pairwise

from solver.configuration.model.units import is_known
from xl_addin.imports.mapping import columns as c
from xl_addin.inputs.cell.contents import Cell, SheetCells, error_code, is_blank
from xl_addin.inputs.cell.date_text import date_readings
from xl_addin.inputs.cell.names import name_of
from xl_addin.inputs.cell.number_text import written
from xl_addin.inputs.cell.unit_words import units_in
from xl_addin.inputs.schema.declarations import Column, Kind

# Odoo shows a product as "[CODE] Name".
CODE_AND_NAME = re.compile(r"\[(.+?)\] (.+)")
INCOTERM = re.compile(r"\b(EXW|FCA|FAS|FOB|CFR|CIF|CPT|CIP|DAP|DPU|DAT|DDU|DDP)\b")
NO = re.compile(r"no?|f|false|0|nein|falsch|non", re.IGNORECASE)
YES = re.compile(r"y|yes|t|true|1|x|ja|wahr|oui", re.IGNORECASE)

_SAMPLE, _MOST_NAMES = 300, 20_000
_LEVEL = re.compile(r"(?:[-+*>._…|\s]*|0[.,]|(?:level|lvl|l) ?)(\d{1,2})(?:[.,]0+)?", re.IGNORECASE)
_OUTLINE = re.compile(r"[1-9]\d*(?:[.,]\d+)*\.?|0")
# "25 g", "€4.50/kg", "500+", "6-8 weeks".
_FIGURE_AND_WORDS = re.compile(
    r"\W{0,2}\d[\d.,']*(?: ?/ ?\w+| ?[^\W\d_]{1,12}[23]?| per \w+|\+| ?(?:[-–~]|to) ?\d+[ a-z]{0,14})$", re.I
)
_NO_BID = re.compile(
    r"[-–—x/]*|n\.?/?[abq]\.?|(no|not|did not) ?(bid|quoted?|offer(ed)?)|declined|withdrawn?", re.IGNORECASE
)
_PACKS = re.compile(
    r"bo?x|ca?se?|ctn|carton|pa?c?k|bag|ro?l?l|reel|set|kit|can|gal|drum|pallet|plt|nos", re.I
)


def is_no_bid(cell: Cell) -> bool:
    """A blank, a dash, or words that decline."""
    return bool(_NO_BID.fullmatch(name_of(cell)))


def is_figure(cell: Cell) -> bool:
    return bool(written(cell) or _FIGURE_AND_WORDS.match(name_of(cell)))


def outline(cell: Cell) -> list[str] | None:
    """The steps of a position such as 1.2.1. The top one may be 0, which has none, or be written 1.0."""
    if not _OUTLINE.fullmatch(text := name_of(cell)):
        return None
    steps = re.findall(r"\d+", text)
    while steps and not int(steps[-1]):
        steps.pop()
    return steps


def is_outline(cells: Sequence[Cell]) -> bool:
    return any(len(outline(cell) or ()) > 1 for cell in cells)


def level(cell: Cell) -> int | None:
    """A level such as 2 or ..2. Excel turns SAP's .1 into 0.1."""
    if found := _LEVEL.fullmatch(name_of(cell)):
        return int(found[1])
    return int(number.value) if (number := written(cell)) and number.value in range(100) else None


def mostly(cells: Sequence[Cell], holds: Callable[[Cell], object], share: float = 0.5) -> bool:
    verdicts = {cell: bool(holds(cell)) for cell in set(cells)}
    return bool(cells) and sum(map(verdicts.__getitem__, cells)) >= share * len(cells)


def _is_plain_date(cell: Cell) -> bool:
    """41200 may be a day, but more likely is not."""
    return bool(date_readings(cell)) and (not written(cell) or len(name_of(cell)) == 8)


def is_unit(cell: Cell) -> bool:
    name = name_of(cell)
    return not NO.fullmatch(name) and (is_known(name) or bool(_PACKS.fullmatch(name.removesuffix("s"))))


def _is_currency(cell: Cell) -> bool:
    return units_in(name := name_of(cell)).currency == name.lower()


# Cells that show what they are, under any header.
_TELLING: dict[str, Callable[[Cell], object]] = {
    "date": _is_plain_date,
    "ordered": _is_plain_date,
    "unit": is_unit,
    "currency": _is_currency,
    "incoterm": lambda cell: INCOTERM.match(name_of(cell).upper()),
    "cost": lambda cell: (number := written(cell)) and number.units.currency,
    "lead_time": lambda cell: is_figure(cell) and " " in name_of(cell) and units_in(name_of(cell)).time,
}


class Sample:
    """The first rows under a header, and more from all down the sheet."""

    def __init__(self, sheet: SheetCells, header_row: int) -> None:
        self._sheet, self._start = sheet, header_row - sheet.top + 1
        step = max(1, len(sheet.rows) // _SAMPLE)
        further = sheet.rows[self._start + _SAMPLE :: step]
        self._rows = [*sheet.rows[self._start : self._start + _SAMPLE], *further]
        self.cells, self.names, self.values = cache(self._cells), cache(self._names), cache(self._values)
        self.fits, self.shows = cache(self._fits), cache(self._shows)
        self.has_dates, self.has_figures = cache(self._has_dates), cache(self._has_figures)

    def rows(self, columns: Sequence[int]) -> list[list[Cell]]:
        left = self._sheet.left
        return [[row[k] if (k := n - left) < len(row) else None for n in columns] for row in self._rows]

    def differ(self, one: int, other: int) -> bool:
        return any(a != b and not is_blank(b) for a, b in self.rows([one, other]))

    def _cells(self, n: int) -> list[Cell]:
        """The filled cells of a column."""
        k = n - self._sheet.left
        return [row[k] for row in self._rows if k < len(row) and not is_blank(row[k])]

    def _values(self, n: int) -> list[float]:
        return [number.value for cell in self.cells(n) if (number := written(cell))]

    def _names(self, n: int) -> frozenset[str]:
        """Those of the whole column, unless it is very long."""
        k, rows = n - self._sheet.left, self._sheet.rows
        below = rows[self._start :: 1 + len(rows) // _MOST_NAMES]
        return frozenset(map(name_of, {row[k] for row in below if k < len(row)})) - {""}

    def _has_dates(self, n: int) -> bool:
        return mostly(self.cells(n), _is_plain_date)

    def _has_figures(self, n: int) -> bool:
        offers = [cell for cell in self.cells(n) if not is_no_bid(cell)]
        return mostly(offers, lambda cell: is_figure(cell) or error_code(cell)) and not self.has_dates(n)

    def _fits(self, column: Column, n: int) -> bool:
        """Whether the cells could be those of `column`."""
        cells = self.cells(n)
        if column is c.LEVEL:
            return mostly(cells, lambda cell: level(cell) is not None or outline(cell))
        if column.field in c.PART_FIELDS:
            flags = all(NO.fullmatch(text) or YES.fullmatch(text) for text in map(name_of, set(cells)))
            return not flags and not self.has_dates(n)
        if all(map(is_no_bid, set(cells))):
            return True
        if column is c.VERSION:
            return len(set(cells)) < len(cells) or len(cells) < 3
        if column.kind is Kind.DATE:
            return any(map(date_readings, set(cells))) or not column.required
        if column.field in ("unit", "currency", "description"):
            return not mostly(cells, lambda cell: name_of(cell).replace(".", "").replace(",", "").isdigit())
        if column.field == "vendor":
            return not (self.has_dates(n) or any(value % 1 for value in self.values(n)))
        if column is c.COST and mostly(cells, lambda cell: name_of(cell).endswith("%")):
            return False
        if not column.kind.is_number or column.kind is Kind.TERMS:
            return True
        return any(is_figure(cell) or error_code(cell) for cell in set(cells)) and not (
            self.has_dates(n) and not self.values(n)
        )

    def _shows(self, column: Column, n: int) -> bool:
        """Whether the cells alone say that they are those of `column`."""
        cells = self.cells(n)
        if column is c.LEVEL:
            dotted = any(re.match(r"\.\.+\d", name_of(cell)) for cell in cells)
            return dotted or self._nests(cells)
        return column.field in _TELLING and mostly(cells, _TELLING[column.field], 0.7)

    @staticmethod
    def _nests(cells: Sequence[Cell]) -> bool:
        """Whether each position such as 1.2 follows its 1 and its 1.1, as prices such as 1.5 would not."""
        seen: set[tuple[int, ...]] = {()}
        for steps in (tuple(map(int, found)) for cell in cells[:_SAMPLE] if (found := outline(cell))):
            if len(steps) > 1 and (
                steps[:-1] not in seen or (steps[-1] == 5 and (*steps[:-1], 4) not in seen)
            ):
                return False
            seen.add(steps)
        return any(len(steps) > 1 and steps[-1] in (1, 10) for steps in seen)

    def are_positions(self, n: int) -> bool:
        """Such as 10, 20, 30, which some systems call the Item."""
        numbers = [name_of(cell).lstrip("0") for cell in islice(self.cells(n), 3)]
        return numbers in (["1", "2", "3"], ["10", "20", "30"]) or self.shows(c.LEVEL, n)

    def goes_with(self, n: int, other: int) -> bool:
        """Whether a column has one value for each of the other's, as a name has for a code."""
        pairs = {(name_of(a), name_of(b)) for a, b in self.rows([other, n]) if name_of(a) and name_of(b)}
        return len(pairs) == len({a for a, _ in pairs})

    def names_the_product(self, n: int, levels: int, parts: int) -> bool:
        """Beside its levels, an exploded bill may name the top product on every line, which is no parent."""
        depths: dict[str, set[str]] = {}
        inner = set()
        for name, depth, part in (map(name_of, row) for row in self.rows([n, levels, parts])):
            if name and name != part:
                depths.setdefault(name, set()).add(depth)
                inner.add(part)
        return inner.isdisjoint(depths) and any(len(each) > 1 for each in depths.values())

    def is_indented(self, n: int) -> bool:
        """Whether levels run as down an indented bill: none is more than one below that above it."""
        levels = [level(cell) for [cell] in self.rows([n])[:_SAMPLE]]
        known = [depth for depth in levels if depth is not None]
        steps = [b - a for a, b in pairwise(levels) if a is not None and b is not None]
        is_stepped = bool(known) and levels[0] in (None, min(known)) and max(steps, default=0) <= 1
        return is_stepped or self.shows(c.LEVEL, n)
