"""An export's cells as values for a workbook. Only their spelling changes.

What cannot be read is copied as it stands, and the check of the new workbook then points to it.
"""

import re
from dataclasses import dataclass, replace
from datetime import date

from xl_addin.inputs.cell.contents import error_code
from xl_addin.inputs.cell.date_text import serial
from xl_addin.inputs.cell.fault_log import Log, shown
from xl_addin.inputs.cell.number_text import Written, written
from xl_addin.inputs.cell.unit_words import Units, units_in, units_of_format
from xl_addin.inputs.chain.goods import unit_in
from xl_addin.inputs.chain.header_notes import check_heading
from xl_addin.inputs.column.dates import read_dates
from xl_addin.inputs.column.model_units import heading_units, wrong_kind
from xl_addin.inputs.column.notation import settle_decimal_marks, single_times
from xl_addin.inputs.column.percentages import settle_percentages
from xl_addin.inputs.column.solver_values import Strip, is_not_given, read_names
from xl_addin.inputs.schema.declarations import Column, Kind
from xl_addin.inputs.sheet.reading import Record

# The field for the currency of a price's number format, which counts only where nothing else names one.
SHOWN_CURRENCY = "shown_currency"
# The same for other money, whose header ends the field's name.
OTHER_SHOWN = "shown_currency of "
# The currency of a baseline price, which need not be that of the bids beside it.
BASELINE_CURRENCY = "baseline_currency"

_TIMES = (Kind.TIME, Kind.WHOLE_TIME, Kind.SECONDS, Kind.TERMS)
_MAIN_FIGURES = ("cost", "quantity", "mean", "sd")
# The dates by which systems mean "no end".
NEVER = re.compile(r"9999|2999|2154|2099|1900|1899|1753|^0+([-./]0+)*$")


@dataclass(frozen=True)
class Timed:
    """A figure in, or per, a `unit` of time. It is not converted, so the workbook's period may be any."""

    value: float
    unit: str


@dataclass(frozen=True)
class Priced:
    """Money on a sheet that has no column for its currency."""

    value: float
    currency: str


Stated = Timed | Priced


def read_strip(strip: Strip, log: Log) -> list[Record]:
    """For each cell, its own field and any that its units imply, such as a currency. A blank has none."""
    if strip.column.field not in ("lead_time", "transit_time"):
        return _read(strip, log)
    # The workbook reads a range or "Stock" itself, and says so. It only needs the unit of the header here.
    singles = single_times(strip, Log())
    records = _read(replace(strip, cells=singles), log)
    for record, cell, single in zip(records, strip.cells, singles, strict=True):
        if single is not cell:
            value, number = record[strip.column.field], written(single)
            lacks_unit = isinstance(value, Timed) and value.value and not (number and number.units.time)
            unit = (
                unit_of(value, Kind.TIME)
                if lacks_unit
                else "periods" * (isinstance(value, float) and value > 0)
            )
            record[strip.column.field] = f"{shown(cell)} {unit}".rstrip()
    return records


def _read(strip: Strip, log: Log) -> list[Record]:
    column = strip.column
    given = {
        index: cell
        for index, cell in enumerate(strip.cells)
        if cell is not None and not is_not_given(cell, column)
    }
    for index, cell in given.items():
        if (code := error_code(cell)) and column.field != "description":
            log.fault(
                strip.place(index),
                f"{column.header} shows the error {code}.",
                "Mend its formula, or type the value.",
            )
    records: list[Record] = [
        {column.field: shown(given[i])} if i in given else {} for i in range(len(strip.cells))
    ]
    if column.kind is Kind.NAME:
        for index, name in enumerate(read_names(strip, None, log)):
            records[index] = {column.field: name} if index in given else {}
    elif column.kind is Kind.DATE:
        # The workbook has no column for these, so its check would never see a date that is unclear.
        dates = replace(strip, cells=[None if NEVER.search(shown(cell)) else cell for cell in strip.cells])
        for index, day in enumerate(read_dates(dates, log if column.field in ("starts", "ends") else Log())):
            if isinstance(day, date):
                records[index] = {column.field: serial(day)}
            elif NEVER.search(shown(strip.cells[index])):
                records[index] = {}
    elif column.kind.is_number:
        if given:
            _check_header(strip, log)
        numbers = {index: number for index, cell in given.items() if (number := written(cell))}
        (settle_percentages if column.kind.is_percentage else settle_decimal_marks)(strip, numbers, log)
        for index, number in numbers.items():
            records[index] = _figure(strip, index, number, log) or records[index]
    return records


def _check_header(strip: Strip, log: Log) -> None:
    """The new workbook has headers of its own, so its reader never sees what else this one says."""
    if not _takes_time(column := strip.column, time := units_in(strip.note).time):
        log.fault(strip.head, f"{column.header} is given per {time}.", column.tip)
    check_heading(strip, log)


def _takes_time(column: Column, unit: str | None) -> bool:
    timed = column.kind in _TIMES or column.unit in ("per period", "per year")
    return not unit or timed or not (column.measured or column.unit)


def _figure(strip: Strip, index: int, number: Written, log: Log) -> Record | None:
    """None for a number whose spelling does not fit its column."""
    column, note = strip.column, f"{strip.note} {strip.cell_notes[index] if strip.cell_notes else ''}"
    is_money = column.kind is Kind.MONEY
    said = number.units
    if said.scale or (said.percent and not column.kind.is_percentage) or wrong_kind(column, said):
        return None
    goods = unit_in(note, is_money) if column.measured or column.field == "baseline_price" else None
    noted = units_in(re.sub(rf"\b{re.escape(goods)}\b", "", note) if goods else note)
    if noted.scale and not is_money:
        noted = noted._replace(scale=heading_units(column, note).scale)
    formatted = units_of_format(strip.sheet.number_formats.get(strip.positions[index], ""))
    currency = (said.currency or noted.currency or "").upper() if is_money else ""
    record = _price_per(strip, note, noted, log)
    time = said.time or formatted.time or noted.time
    if not _takes_time(column, time):
        return record | {column.field: f"{_exact(number.value)} per {time}"}
    if column.field == "baseline_price" and not time:
        implied = {"unit": goods, BASELINE_CURRENCY: currency or (formatted.currency or "").upper()}
        value = number.value / record.get("price_per", 1)
        return {column.field: value} | {field: word for field, word in implied.items() if word}
    if (goods or currency) and column.field not in _MAIN_FIGURES:
        # The workbook's reader brings such a figure to the currency and the unit of its row.
        rate = f"per {time}" if time and f"per {time}" != column.unit else ""
        words = (_exact(number.value), currency, "per" if goods and is_money else "", goods, rate)
        return {column.field: " ".join(filter(None, words))}
    implied = {"unit": goods, "currency": currency}
    if is_money and formatted.currency:
        implied[SHOWN_CURRENCY if column.field == "cost" else OTHER_SHOWN + column.header] = (
            formatted.currency.upper()
        )
    value = number.value / 100 if said.percent else number.value
    record[column.field] = Timed(value, time) if time else value
    return record | {field: word for field, word in implied.items() if word}


def _price_per(strip: Strip, note: str, noted: Units, log: Log) -> Record:
    """The 100 of "Price per 100". Any other scale, such as thousands, is a fault."""
    if not noted.scale:
        return {}
    if (
        strip.column.field in ("cost", "baseline_price")
        and re.search(rf"(per|/) *{noted.scale}\b", note)
        and noted.scale.isdigit()
    ):
        return {"price_per": float(noted.scale)}
    message = f'{strip.column.header} is scaled ("{noted.scale}").'
    log.fault(strip.head, message, "Give it in full, for single units.")
    return {}


def _exact(value: float) -> str:
    """With three decimals a number could pass for thousands."""
    text = f"{value:.15g}"
    return f"{text}0" if len(text.partition(".")[2]) == 3 else text


def unit_label(unit: str, kind: Kind) -> str:
    """Such as "days" for a time, and "per day" for anything else."""
    return f"{unit}s" if kind in _TIMES else f"per {unit}"


def unit_of(value: object, kind: Kind) -> str | None:
    """What a figure states beside its number."""
    if isinstance(value, Timed):
        return unit_label(value.unit, kind)
    return value.currency if isinstance(value, Priced) else None


def as_text(figure: Stated | float | str, kind: Kind) -> str:
    if isinstance(figure, Stated):
        return f"{_exact(figure.value)} {unit_of(figure, kind)}"
    return figure if isinstance(figure, str) else _exact(figure)


def own_figures(strip: Strip) -> list[float | str | None]:
    """The cells of a column of the user's own, as numbers where they are plainly that."""
    log = Log()
    values = [record.get(strip.column.field) for record in read_strip(strip, log)]
    return [
        value if isinstance(value, float) and not log.faults else shown(cell) or None
        for value, cell in zip(values, strip.cells, strict=True)
    ]
