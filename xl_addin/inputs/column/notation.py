"""The cells of a number column as numbers. What could be read in two ways is a fault."""

import math
import re
from collections import defaultdict
from datetime import date, time, timedelta
from typing import Any

from xl_addin.inputs.cell.contents import Cell
from xl_addin.inputs.cell.fault_log import Log, shown
from xl_addin.inputs.cell.number_text import CASH_DISCOUNT, Written, decimal_marks, written, written_terms
from xl_addin.inputs.column.model_units import Measures
from xl_addin.inputs.column.percentages import settle_percentages
from xl_addin.inputs.column.solver_values import Strip, readable
from xl_addin.inputs.schema.declarations import Column, Kind

# "25 g", "4.50/kg", "3 € per kg"
_WITH_GOODS = re.compile(r"(.*?\d(?: ?[$€£¥]| [A-Z]{3}(?=/| per))?) ?(/ ?|per )?([^\W\d_]+[23²³]?)")
# A price break as a range, of which the start counts: "100-999", "1000+", "≥ 500".
_TIER = re.compile(r"(\d[\d.,']*) ?(?:\+|(?:[-–]|to) ?\d[\d.,']*)|(?:>=|≥) ?(\d[\d.,']*)")
_TIME_RANGE = re.compile(
    r"\d+(?:[.,]\d+)? ?(?:[-–~]|to) ?(\d+(?:[.,]\d+)?(?: ?[a-z][a-z ]*)?)", re.IGNORECASE
)
_AT_ONCE = re.compile(r"(in|ex|from)?[ -]?stock|immediate(ly)?|ab lager", re.IGNORECASE)
_DECLINED = re.compile(r"no[ -]?(bid|quote|offer)|not (quoted|bid|offered)|declined|withdrawn", re.IGNORECASE)
_DUTY_FREE = ("free", "duty free", "duty-free", "exempt", "nil")


def read_figures(strip: Strip, measures: Measures, log: Log) -> list[Any]:
    """A cell at fault gives NaN, which keeps the solver from checks that would rest on it."""
    column = strip.column
    if measures.version > 2 and column.field in ("lead_time", "transit_time"):
        strip.cells = single_times(strip, log)
    if measures.version > 2 and column.field == "cost" and column in measures.by_row:
        texts = ((index, cell) for index, cell in enumerate(strip.cells) if isinstance(cell, str))
        strip.declined = {index for index, text in texts if _DECLINED.fullmatch(text.strip())}
        strip.cells = [None if index in strip.declined else cell for index, cell in enumerate(strip.cells)]
    values, unread = readable(strip, log)
    numbers: dict[int, Written] = {}
    for index in unread:
        values[index] = math.nan
        if number := _number(strip, index, measures):
            numbers[index] = number
        else:
            log.fault(strip.place(index), *_not_a_number(column, strip.cells[index]))
    if not numbers or not measures.check(strip, numbers):
        for index in numbers:
            log.excuse(strip.place(index))
        return values
    if column.kind.is_percentage:
        settle_percentages(strip, numbers, log)
    else:
        settle_decimal_marks(strip, numbers, log)
    measures.convert(strip, numbers)
    if column.kind is Kind.TERMS:
        _warn_of_cash_discounts(strip, log)
    whole = column.kind in (Kind.WHOLE, Kind.WHOLE_TIME)
    for index, number in numbers.items():
        value = number.value / 100 if number.units.percent else number.value
        if whole and abs(value - round(value)) < 1e-9 and abs(value) < 1e15:
            value = round(value)
        if column.within and not (
            column.within[0] <= value <= column.within[1] and not (whole and value % 1)
        ):
            least, most, given = (_spelt(column, figure) for figure in (*column.within, value))
            fix = f"Enter a {'whole ' if whole else ''}number from {least} to {most}."
            log.fault(strip.place(index), f"{column.header} is {given}.", fix)
        if not log.is_at_fault(strip.place(index)):
            values[index] = value
    return values


def single_times(strip: Strip, log: Log) -> list[Cell]:
    """The cells, with a range of times as its longer end and "Stock" as none. It is said once."""
    cells = list(strip.cells)
    examples: dict[re.Pattern[str], int] = {}
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and (
            found := _TIME_RANGE.fullmatch(shown(cell)) or _AT_ONCE.fullmatch(shown(cell))
        ):
            cells[index] = found[1] if found.re is _TIME_RANGE else 0
            examples.setdefault(found.re, index)
    if examples:
        taken = " and ".join(f'"{shown(strip.cells[n])}" as {cells[n]}' for n in examples.values())
        message = f"{strip.column.header} takes {taken}, and so any others like it."
        log.warn(strip.place(min(examples.values())), message, "If you expect another time, enter that.")
    return cells


def _number(strip: Strip, index: int, measures: Measures) -> Written | None:
    cell = strip.cells[index]
    if strip.column.kind is Kind.TERMS:
        return written_terms(cell)
    if isinstance(cell, str) and strip.column.tiers and (tier := _TIER.fullmatch(cell.strip())):
        cell = tier[1] or tier[2]
    elif strip.column.kind is Kind.SURCHARGE and shown(cell).casefold() in _DUTY_FREE:
        cell = 0
    number = written(cell)
    if number or not (strip.column.measured and measures.converts and isinstance(cell, str)):
        return number
    parts = _WITH_GOODS.fullmatch(shown(cell))
    # A price of "5 pounds" is no weight.
    if not parts or bool(parts[2]) != (strip.column.kind is Kind.MONEY):
        return None
    strip.goods[index] = parts[3]
    return written(parts[1])


def _warn_of_cash_discounts(strip: Strip, log: Log) -> None:
    for index, cell in enumerate(strip.cells):
        if re.match(CASH_DISCOUNT, shown(cell), re.IGNORECASE):
            message = f'In terms such as "{shown(cell)}", the discount for paying early is not counted.'
            fix = "If you take it, enter it as the Discount, and the shorter time as the terms."
            log.leave_out(strip.place(index), message, fix, "discounts for early payment")
            return


def _spelt(column: Column, value: float) -> str:
    return f"{value * 100:,.10g}%" if column.kind.is_percentage else f"{value:,.15g}"


def _not_a_number(column: Column, cell: Cell) -> tuple[str, str]:
    if isinstance(cell, date | time | timedelta):
        message = f"{column.header} is a date or time ({shown(cell)}), not a number."
        return message, "Set the cell's format to General and type the number again."
    fix = "Enter one number."
    if column.kind is Kind.TERMS:
        fix = "Enter the days from delivery to payment, such as 45, or -30 if you pay a month ahead."
    return f'{column.header} is "{shown(cell)}", which is not a number.', fix


def settle_decimal_marks(strip: Strip, numbers: dict[int, Written], log: Log) -> None:
    """Decide whether "1,200" is above a thousand, by how its column or else its sheet writes numbers."""
    doubtful = [(index, n, n.otherwise) for index, n in numbers.items() if n.otherwise is not None]
    if not doubtful:
        return
    sheet = strip.sheet
    # The cells of a grid stand in many columns, which may have been pasted from different places.
    columns: dict[int, list[Cell]] = defaultdict(list)
    for cell, (_, n) in zip(strip.cells, strip.positions, strict=True):
        columns[n].append(cell)
    by_column = {n: decimal_marks(cells) for n, cells in columns.items()}
    in_strip = decimal_marks(strip.cells)
    around = in_strip or decimal_marks([cell for row in sheet.rows for cell in row if isinstance(cell, str)])
    if sheet.separator == "," and not around:
        # Commas separate the values of a CSV file only where the point is the decimal mark.
        around = in_strip = {"."}
    for index, number, grouped in doubtful:
        marks = by_column[strip.positions[index][1]] or around
        place, text = strip.place(index), shown(strip.cells[index])
        if len(marks) == 1:
            value = number.value if number.decimal_mark in marks else grouped
            numbers[index] = number._replace(value=value)
            if not in_strip and index == doubtful[0][0]:
                log.warn(place, f'"{text}" was read as {value:g}, going by the other numbers on this sheet.')
        elif not marks and text.startswith(("$", "£")) and number.decimal_mark == ",":
            numbers[index] = number._replace(value=grouped)
        else:
            message = f'{strip.column.header} is "{text}", which could be {number.value:g} or {grouped:g}.'
            fix = f"For {grouped:g}, leave out the separator. For {number.value:g}, add a 0 at the end."
            log.fault(place, message, fix)
