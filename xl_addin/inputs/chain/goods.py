"""Units of goods, wherever a row states them: in its Unit column, in a header or beside a number.

The solver converts between quotes and links. Here each row is brought to one unit, and demand to its stage's.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from solver.configuration.model.units import factor, is_known, measure
from xl_addin.inputs.cell.fault_log import shown
from xl_addin.inputs.cell.unit_words import units_in
from xl_addin.inputs.column.solver_values import Strip
from xl_addin.inputs.schema.configuration_tables import DEMAND, LINKS, STAGES
from xl_addin.inputs.schema.declarations import Kind, Table
from xl_addin.inputs.schema.history_tables import DEMAND_HISTORY
from xl_addin.inputs.sheet.reading import Reading, Record

_TERM = re.compile(r"(\bper\b|/)?\s*((?:sq\.? ?|cu\.? ?)?[^\W\d_]+[23]?)")
_PIECE = measure("each")
_FREIGHT = "Give the freight for as many units as the Cost. A charge for each order is an Order cost."
_PACKED = (
    "If it is not, give it a Unit. For a price that is for a number of pieces, enter that number as the "
    "quote's Price per, and clear its Unit."
)


def settle_units(reading: Reading, table: Table, rows: list[Record]) -> None:
    """The first measured column may supply the row's unit. The others are converted to it."""
    if units := reading.origins.strip(table.collection, "unit"):
        _tidy_units(reading, table, units, rows)
    measured = [column for column in table.columns if column.measured]
    for column in measured:
        strip = reading.origins.strip(table.collection, column.field)
        heading = unit_in(strip.note, column.kind is Kind.MONEY) if strip else None
        if not (strip and (heading or strip.goods)):
            continue
        for index, row in enumerate(rows):
            if (unit := strip.goods.get(index, heading)) and strip.cells[index] is not None:
                if column is measured[0] and (is_known(unit) or index not in strip.goods):
                    row.setdefault("unit", unit)
                _restate(reading, strip, index, row, unit)


def _tidy_units(reading: Reading, table: Table, strip: Strip, rows: list[Record]) -> None:
    """Read "per kg" and "kg/week" as kg. A number or a currency in a unit would be lost on the solver."""
    for index, row in enumerate(rows):
        if not (text := row.pop("unit", None)):
            continue
        unit, _, rest = re.sub(r"(?i)^(per |/ ?)", "", text).replace(" per ", "/").partition("/")
        if unit[:1].isdigit() or (rest and not units_in(rest).time):
            fix = "Enter the unit alone, such as kg. Price per and Currency have columns of their own."
            reading.log.fault(strip.place(index), f'The unit "{text}" says more than a unit.', fix)
        elif not (table is DEMAND and units_in(unit).time and not rest):
            row["unit"] = unit.strip()


def unit_in(note: str, is_money: bool) -> str | None:
    """The unit of goods in a header's "(USD per kg)", "(g)" or "(per box)". Pieces go without saying."""
    for per, word in _TERM.findall(note):
        said = units_in(word)
        plain = said.time or said.currency or word == "in" or measure(word) == _PIECE
        of_goods = is_known(word) and word != "gross" and not (is_money and word.startswith("pound"))
        if not plain and (of_goods or (per and (said.unknown or is_known(word)))):
            return str(word)
    return None


def _restate(reading: Reading, strip: Strip, index: int, row: Record, unit: str) -> None:
    column, own = strip.column, row.get("unit")
    is_money, place = column.kind is Kind.MONEY, strip.place(index) if index in strip.goods else strip.head
    if own and (size := factor(unit, own)):
        if column.field in row:
            row[column.field] *= 1 / size if is_money else size
    elif index in strip.goods and not is_known(unit):
        message = f'{column.header} is "{shown(place.cell)}", which is not a number.'
        fix = _FREIGHT if column.field == "freight" else "Enter one number, and any unit in the Unit column."
        reading.log.fault(place, message, fix)
    else:
        counted = f"is counted in {own}" if own else "states no unit"
        message = (
            f"{column.header} is {'per' if is_money else 'in'} {unit}, but row {strip.positions[index][0]}"
        )
        if column.field == "freight" and not is_known(unit):
            fix = _FREIGHT
        else:
            fix = f"Restate it in {own}." if own else "Give the row the Unit that its first figure is in."
        reading.log.fault(place, f"{message} {counted}.", fix)


def take_item_units(reading: Reading, options: list[Record], items: list[Record]) -> None:
    """A quote that states no unit is in its item's."""
    if strip := reading.origins.strip(STAGES.collection, "unit"):
        _tidy_units(reading, STAGES, strip, items)
    units = {row["name"]: row["unit"] for row in items if "unit" in row}
    for row in (row for row in options if row["stage"] in units):
        row.setdefault("unit", units[row["stage"]])


def convert_demands(
    reading: Reading, options: list[Record], demands: list[Record], bounds: list[Record], items: list[Record]
) -> None:
    """Restate each demand, and its bounds, in the unit of its stage."""
    units, sizes = _quoted_units(options, items), {}
    counted_in = stage_units(options, items)
    _warn_of_unstated(reading, DEMAND, "stage", demands, units)
    _warn_of_unstated(reading, STAGES, "name", items, units, ("annual_volume", "baseline_price"))
    for index, row in enumerate(demands):
        unit, own = row.pop("unit", None), counted_in.get(row["stage"])
        if (size := factor(unit, own)) is None:
            message = f'"{row["stage"]}" is counted in {own}, and {unit} cannot be converted to that.'
            reading.log.fault(reading.place(DEMAND, index, "unit"), message, f"Restate this row in {own}.")
        elif size != 1:
            sizes[row["stage"]] = size
            spread = "sd" in row or any(bound["stage"] == row["stage"] for bound in bounds)
            if reading.sheet(DEMAND_HISTORY) and not ("mean" in row and spread):
                message = (
                    f"History that states no unit fills this row in {own}, as it is quoted, not in {unit}."
                )
                reading.log.warn(reading.place(DEMAND, index, "unit"), message, f"Give the history in {own}.")
            for field, power in (("mean", 1), ("sd", 1), ("max_unit_cost", -1)):
                if field in row:
                    row[field] *= math.pow(size, power)
    for row in bounds:
        row["bound"] *= sizes.get(row["stage"], 1)


def check_link_units(
    reading: Reading, options: list[Record], links: list[Record], items: list[Record]
) -> None:
    _warn_of_unstated(reading, LINKS, "supplier", links, _quoted_units(options, items))


def stage_units(options: list[Record], items: Sequence[Record] = ()) -> dict[str, str]:
    """The unit that each stage is counted in, if any: its own, or the first that its quotes state."""
    return {stage: units[0] for stage, units in _quoted_units(options, items).items()}


def _quoted_units(options: list[Record], items: Sequence[Record]) -> dict[str, list[str]]:
    """The units that each stage's quotes state, in order, or else the stage's own."""
    units = defaultdict(list)
    for row in options:
        if "unit" in row:
            units[row["stage"]].append(row["unit"])
    return units | {row["name"]: [row["unit"]] for row in items if "unit" in row}


def _warn_of_unstated(
    reading: Reading,
    table: Table,
    key: str,
    rows: list[Record],
    units: dict[str, list[str]],
    figures: Sequence[str] = (),
) -> None:
    """A unit on one side only is taken for both, which is plain only for pieces or for one sort of quote.

    With `figures`, only the rows that fill one of those fields need a unit.
    """
    doubts = []
    for index, row in enumerate(rows):
        stage, unit, quoted = row[key], row.get("unit"), units.get(row[key], [])
        if unit and not quoted and measure(unit) != _PIECE:
            message = f'This row is in {unit}, and the quotes of "{stage}" state no unit, so their prices'
            fix = "If they are not, give the quotes their Unit on Options."
            doubts.append(
                (reading.place(table, index, "unit"), f"{message} were taken to be per {unit}.", fix)
            )
        elif quoted and not unit and not (figures and row.keys().isdisjoint(figures)):
            kind, size = first = measure(quoted[0])
            # M and C also stand for a thousand and a hundred, and a reel or a box holds many pieces.
            packed = (kind == _PIECE[0] and size != 1) or quoted[0] == "M" or not is_known(quoted[0])
            if packed or any(measure(other) != first for other in quoted):
                message = (
                    f'This row states no unit, so it was read in {quoted[0]}, as "{stage}" is first quoted.'
                )
                doubts.append(
                    (
                        reading.place(table, index, key),
                        message,
                        _PACKED if packed else "If it is not, give it a Unit.",
                    )
                )
    reading.log.warn_of_some(doubts)
