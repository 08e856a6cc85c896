"""Holding a model to one unit of time and one currency.

Format 1 converts nothing. Format 2 converts times where the rule is sure, and quotes may differ in currency.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from xl_addin.inputs.cell.fault_log import Log, Place
from xl_addin.inputs.cell.number_text import Written
from xl_addin.inputs.cell.unit_words import (
    NO_UNITS,
    Units,
    currency_codes,
    is_period,
    is_short_year,
    period_unit,
    units_in,
    units_of_format,
)
from xl_addin.inputs.column.solver_values import Strip
from xl_addin.inputs.column.time_units import Conversion, conversion, is_time
from xl_addin.inputs.schema.declarations import Column, Kind

_SHARE_OF = re.compile(r"(?<![\d.])(?<!\d )(%|percent|pct) (of|on)\b", re.IGNORECASE)


class Priced(NamedTuple):
    """A currency that is stated at `place`: by a number format, or else in so many words."""

    currency: str
    place: Place
    is_format: bool


class Measures:
    """The calendar and the currency of one model, as far as its inputs have stated them.

    `rules` are those by which times were converted. Money in the columns `by_row` is in its row's currency,
    so what a cell of theirs states is only gathered in `priced`, with its strip and position.
    """

    def __init__(self, log: Log, version: int = 1) -> None:
        self.version, self.converts = version, version > 1
        self.rules: dict[str, None] = {}
        self.by_row: Collection[Column] = ()
        self.priced: list[tuple[Strip, int, Priced]] = []
        self.periods_per_year: float | None = None
        self.currency: str | None = None
        self._currency_place: Place | None = None
        self._adopted: str | None = None
        self._log = log

    def check(self, strip: Strip, numbers: dict[int, Written]) -> bool:
        """Report each unit that is not the model's. False if the header's is not, so that no cell counts."""
        column, heading = strip.column, heading_units(strip.column, strip.note, self.converts)
        if heading.time and _is_by_period(column):
            self._adopt(heading.time, strip.head)
        self._check(column, heading, strip.head)
        if heading != NO_UNITS and self._log.is_at_fault(strip.head):
            return False
        had_currency = self.currency is not None
        stated = [
            (index, units) for index, number in numbers.items() for units in _stated(strip, index, number)
        ]
        for index, units in stated:
            self._check(column, units, strip.place(index))
        # In format 3, a time makes the missing calendar a fault of its own.
        if self.periods_per_year is None and len(numbers) > 1 and not (self.version > 2 and is_time(column)):
            self._check_alike(
                strip, {i: units.time for i, units in stated if units.time}, heading, len(numbers)
            )
        if column in self.by_row and column.kind is Kind.MONEY:
            self._gather_currencies(strip, numbers, heading)
        priced = {index for index, units in stated if units.currency}
        if not had_currency and self._currency_place and len(priced) < len(numbers):
            message = f"Only some values of {column.header} name a currency."
            self._log.warn(self._currency_place, message, f"All were taken to be in {self.currency}.")
        return True

    def convert(self, strip: Strip, numbers: dict[int, Written]) -> None:
        """Restate times and rates in the model's own unit. A cell's own word comes before its header's."""
        column, heading = strip.column, units_in(strip.note).time
        if not (self.converts and (_is_by_period(column) or column.unit == "per year")):
            return
        for index, number in numbers.items():
            stated = [units.time for units in _stated(strip, index, number) if units.time]
            said = [number.units.time] if number.units.time else [*stated, *filter(None, [heading])]
            # A template's "(periods)" gives way to whatever the user adds.
            unit, *others = [each for each in said if each != "period"] or [*said, ""]
            if not unit:
                strip.unstated.add(index)
            elif clash := [o for o in others if o and self._factor(column, o) != self._factor(column, unit)]:
                message = f"{column.header} is said to be both in {unit}s and in {clash[0]}s."
                self._log.fault(strip.place(index), message, "Type its unit beside the number.")
            elif (found := self._conversion(column, unit)) and found.factor != 1:
                numbers[index] = number._replace(value=number.value * found.factor)
                strip.converted[index], self.rules[found.rule] = unit, None
        if strip.converted:
            self._warn_of_bare(strip, [index for index in sorted(strip.unstated) if numbers[index].value])

    def _warn_of_bare(self, strip: Strip, indices: list[int]) -> None:
        column, period = strip.column, period_unit(self.periods_per_year or 0)
        own = f"in {period}s" if is_time(column) else column.unit.replace("period", period)
        message = f"This {column.header} names no unit of time, unlike others, and was read {own}."
        self._log.warn_of_some([(strip.place(n), message, "If it is not, add its unit.") for n in indices], 1)

    def _conversion(self, column: Column, unit: str) -> Conversion | None:
        if not (self.converts and self.periods_per_year) or unit == self._adopted:
            return None
        return conversion(column, unit, self.periods_per_year)

    def _factor(self, column: Column, unit: str) -> float:
        found = self._conversion(column, unit)
        return found.factor if found else 1.0

    def _gather_currencies(self, strip: Strip, numbers: dict[int, Written], heading: Units) -> None:
        for index, number in numbers.items():
            beside = units_in(strip.cell_notes[index]).currency if strip.cell_notes else None
            shown = units_of_format(strip.sheet.number_formats.get(strip.positions[index], "")).currency
            typed = number.units.currency or beside
            if currency := typed or heading.currency or shown:
                place = strip.head if heading.currency and not typed else strip.place(index)
                is_format = not (typed or heading.currency)
                self.priced.append((strip, index, Priced(currency.upper(), place, is_format)))

    def _adopt(self, unit: str, head: Place) -> None:
        """A season may have 100 days. In such a year, the first header with a unit says what a period is."""
        if self.periods_per_year and not self._adopted and is_short_year(unit, self.periods_per_year):
            self._adopted = unit
            message = f"A period was taken to be one {unit}, in a year of only {self.periods_per_year:g}."
            self._log.warn(head, message, "If not, correct Periods per year.")

    def _check_alike(self, strip: Strip, times: dict[int, str], heading: Units, count: int) -> None:
        """With no calendar to go by, a unit of time must at least be that of the whole column."""
        usual = heading.time or (next(iter(times.values())) if len(times) == count else "period")
        for index, unit in times.items():
            if unit != usual:
                message = f"{strip.column.header} is in {unit}s here, but not on every row."
                self._log.fault(strip.place(index), message, "Give the whole column in one unit.")

    def _check(self, column: Column, units: Units, place: Place) -> None:
        header = column.header
        if units.scale:
            fix = "Enter it in full, for single units."
            if column.field == "freight":
                fix = 'Give it for as many units as the Cost is for, and head the column "Freight".'
            elif column.measured and column.kind is Kind.MONEY:
                fix += ' For a price per 100 or 1,000, put that number in a column "Price per"'
                fix += "." if self.converts else ', and set "Format version" to 2 on Settings.'
            self._log.fault(place, f'{header} is scaled ("{units.scale}").', fix)
        if wrong := wrong_kind(column, units, self.converts):
            self._log.fault(place, *wrong)
        if units.currency and column.kind is Kind.MONEY and column not in self.by_row:
            self.hold_to_one_currency(header, units.currency.upper(), place)
        if units.time:
            self._check_time(column, units.time, place)

    def set_home_currency(self, currency: str, place: Place) -> None:
        """Money that was read before this, in another currency, is what is at fault."""
        earlier, earlier_place = self.currency, self._currency_place
        self.currency, self._currency_place = currency, place
        if earlier and earlier_place:
            self.hold_to_one_currency("Money", earlier, earlier_place)

    def hold_to_one_currency(self, header: str, currency: str, place: Place) -> None:
        codes = currency_codes(currency)
        # "$" fits both USD and CAD, so the more exact of two that agree is kept.
        if not (self.currency and self._currency_place) or codes < currency_codes(self.currency):
            self.currency, self._currency_place = currency, place
        elif not codes & currency_codes(self.currency):
            first = f"{self._currency_place.sheet.name}!{self._currency_place.address}"
            message = f"{header} is in {currency} here, but {first} is in {self.currency}."
            fix = "Convert all money to one currency."
            if self.converts:
                fix = "Only a quote may be in another currency, and it needs a rate on the Currencies sheet."
            elif header in ("Cost", "Fixed cost"):
                fix += ' Or set "Format version" to 2 on Settings, and give the rates on a Currencies sheet.'
            self._log.fault(place, message, fix)

    def _check_time(self, column: Column, unit: str, place: Place) -> None:
        header, per_year = column.header, self.periods_per_year
        if self._conversion(column, unit):
            return
        if column.kind is Kind.TERMS and unit not in ("day", "calendar day"):
            self._log.fault(place, f"{header} is in {unit}s.", "Enter it in calendar days.")
        elif column.kind is Kind.SECONDS and unit != "second":
            self._log.fault(place, f"{header} is in {unit}s.", "Enter it in seconds.")
        elif column.unit in ("per year", "per unit", "per order") and column.unit != f"per {unit}":
            self._log.fault(place, f"{header} is given per {unit}.", f"Enter it {column.unit}.")
        elif column.measured and not column.unit and self.converts:
            self._log.fault(place, f"{header} is given per {unit}.", f"It is no rate. {column.tip}")
        elif per_year and _is_by_period(column) and unit != self._adopted and not is_period(unit, per_year):
            form = "per {}" if column.unit == "per period" else "in {}s"
            period = self._adopted or period_unit(per_year)
            later = ' With "Format version" 2 on Settings, it is converted.'
            self._log.fault(
                place,
                f"{header} is {form.format(unit)}, which does not fit {per_year:g} periods a year.",
                f"Enter it {form.format(period)}, or correct Periods per year."
                + later * bool(conversion(column, unit, per_year)),
            )


def heading_units(column: Column, note: str, converts: bool = True) -> Units:
    """What a header's further words say of the figures under it."""
    heading = units_in(note)
    # "Freight (% of price)" is a percentage, unlike "Bound (95%)" and "Cost (with 20% tax)".
    if heading.unknown and not (converts and _SHARE_OF.search(note)):
        heading = heading._replace(percent=False)
    if heading.scale in ("k", "m", "mm") and column.kind is not Kind.MONEY and not column.unit:
        # "Safety factor (k)" and "Size (mm)" are not scaled, but "MOQ (k)" is.
        scaled = heading.scale == "k" and column.measured and converts
        heading = heading if scaled else heading._replace(scale=None)
    return heading


def wrong_kind(column: Column, units: Units, converts: bool = True) -> tuple[str, str] | None:
    """The fault and its fix, where a percentage or an amount of money stands for something else."""
    counts = converts and (column.measured or column.field == "price_per")
    plain_number = column.kind is Kind.NUMBER and not column.unit
    # A link's quantity may be a share of one unit, but an MOQ may not.
    may_be_share = column.kind.is_percentage or (plain_number and not (counts and column.since > 1))
    if units.percent and not may_be_share:
        return f"{column.header} is a percentage here.", _in_own_terms(column)
    if units.currency and column.kind is not Kind.MONEY and (counts or not plain_number):
        return f"{column.header} is an amount of money here.", _in_own_terms(column)
    return None


def _in_own_terms(column: Column) -> str:
    """Advice for a figure of the wrong kind. Only taking its sign away would give a wrong answer."""
    if column.kind is Kind.MONEY:
        return "Work out the amount of money that it comes to, and enter that."
    if column.kind.is_percentage:
        return "Work out the percentage that it comes to, and enter that with its percent sign."
    if is_time(column) or column.kind in (Kind.TERMS, Kind.SECONDS):
        return "Work out the time that it comes to, and enter that."
    return (
        "Work out the number of units that it comes to, and enter that."
        if column.measured
        else "Enter a plain number."
    )


def _is_by_period(column: Column) -> bool:
    return is_time(column) or column.unit == "per period"


def _stated(strip: Strip, index: int, number: Written) -> list[Units]:
    """What a cell's text, its number format and a Unit or Currency column each say about it."""
    shown = units_of_format(strip.sheet.number_formats.get(strip.positions[index], ""))
    beside = units_in(strip.cell_notes[index]) if strip.cell_notes else NO_UNITS
    if number.units is shown is beside is NO_UNITS:
        return []
    # A currency format on other figures is a slip of formatting, and changes nothing.
    currency = shown.currency if strip.column.kind is Kind.MONEY else None
    sources = (
        number.units,
        Units(shown.time, currency),
        Units(beside.time, beside.currency, scale=beside.scale),
    )
    return [units for units in sources if units != NO_UNITS]
