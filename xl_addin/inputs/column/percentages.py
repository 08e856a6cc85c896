"""Whether a percentage with no percent sign was typed as 30 or as 0.3."""

from xl_addin.inputs.cell.fault_log import Log
from xl_addin.inputs.cell.number_text import Written
from xl_addin.inputs.cell.unit_words import format_code, units_in, units_of_format
from xl_addin.inputs.column.solver_values import Strip
from xl_addin.inputs.schema.declarations import Kind

# From here up, a bare number can only be meant in percent.
_SURELY_PERCENT = {
    Kind.RATE: 2,
    Kind.LEVEL: 50,
    Kind.SHARE: 2,
    Kind.DISCOUNT: 2,
    Kind.SURCHARGE: 2,
    Kind.RATIO: 10,
}
# From here up, a cell that Excel shows as a percentage holds 30 where 30% was meant.
_SURELY_A_SLIP = {**_SURELY_PERCENT, Kind.RATE: 5, Kind.SURCHARGE: 5, Kind.RATIO: 50}


def settle_percentages(strip: Strip, numbers: dict[int, Written], log: Log) -> None:
    """Mark as percent those of `numbers` that were typed as 30 for 30%."""
    header, kind = strip.column.header, strip.column.kind
    if strip.column.since > 1 and "ppm" in f"{strip.head.cell}".lower():
        numbers |= {index: number._replace(value=number.value / 1e6) for index, number in numbers.items()}
        return
    bare: dict[int, float] = {}
    in_percent = []
    for index, number in numbers.items():
        number_format = strip.sheet.number_formats.get(strip.positions[index], "")
        if number.units.percent or number.value == 0 or (number.value < 0 and strip.column.since < 3):
            continue
        if units_of_format(number_format).percent:
            in_percent.append(index)
        elif strip.column.since > 1 and units_of_format(number_format).currency:
            fix = "Enter it as a percentage, such as 8%, in a cell that is formatted as one."
            log.fault(strip.place(index), f"{header} is shown as an amount of money.", fix)
        elif "%" not in format_code(number_format):
            bare[index] = number.value
        elif number.value >= _SURELY_A_SLIP[kind]:
            fix = f"If you mean {number.value:g}%, type that."
            log.fault(strip.place(index), f"{header} is {number.value * 100:,g}%.", fix)
    headed = units_in(strip.note).percent
    column_in_percent = any(abs(value) >= _SURELY_PERCENT[kind] for value in bare.values())
    told = headed
    for index, value in bare.items():
        verdict = _means_percent(kind, abs(value), headed=headed, column_in_percent=column_in_percent)
        if verdict is None:
            message = f"{header} is {value:g}, which could be {value:g}% or {value * 100:g}%."
            log.fault(strip.place(index), message, "Type it with its percent sign.")
        elif verdict:
            in_percent.append(index)
            if not told:
                others = ", and the others like it" if len(bare) > 1 else ""
                log.warn(strip.place(index), f"{header} {value:g} was read as {value:g}%{others}.")
                told = True
        elif kind is Kind.RATE and value >= 1:
            fix = f"If you mean {value:g}%, type it with its percent sign."
            a_year = " a year" * (strip.column.unit == "per year")
            log.warn(strip.place(index), f"{header} {value:g} was read as {value * 100:g}%{a_year}.", fix)
    for index in in_percent:
        numbers[index] = numbers[index]._replace(units=numbers[index].units._replace(percent=True))


def _means_percent(kind: Kind, value: float, *, headed: bool, column_in_percent: bool) -> bool | None:
    """None if nothing settles it. `headed` says that the header has a percent sign."""
    if value >= _SURELY_PERCENT[kind]:
        return True
    if kind is Kind.LEVEL or (kind is Kind.RATE and value < 1):
        return False
    if column_in_percent:
        return True if kind is not Kind.RATIO and (headed or value >= 1) else None
    if kind is Kind.RATE:
        # Some goods cost 100% a year to hold, and none as little as 1%.
        return headed
    if kind in (Kind.SHARE, Kind.RATIO):
        return False
    # A discount of 1 is more often 1% than 100%, but it may be either.
    if value >= 1:
        return True if headed else None
    return None if headed else False
