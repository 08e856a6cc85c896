"""A row of options as a buyer pays for it: in home money, for one good unit of its stage."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from solver.configuration.model.event import contract_weights, level_price
from solver.configuration.model.rows import TABLES, Inputs, Option, Stage, Vendor
from solver.configuration.model.stock import ROUNDING
from solver.configuration.model.units import factor

INCUMBENTS = "Incumbents"
_NO_TABLES: dict[str, Any] = dict.fromkeys(TABLES, ())


class Labels(NamedTuple):
    """The names by which a rule or a scenario can select a quote."""

    vendor: str | None = None
    origin: str | None = None
    currency: str | None = None
    stage: str | None = None
    group: str | None = None
    vendor_group: str | None = None
    # `INCUMBENTS`, if its vendor supplies the stage today.
    incumbent: str | None = None


@dataclass(slots=True, eq=False)
class Quote:
    """`price`, `duty` and `freight` are for a unit bought, and `landed_cost` for a good one.

    Quantities are in the stage's unit. `size` of those make one of the row's, and `rate` turns its money
    into home money. `basis` turns its cost into `price`. `settings` are those of its problem.

    All is for a level year of the contract: `basis` has the yearly price change in it, and `one_off_cost`
    and `switching_cost` are one year's part.
    """

    row: Option
    settings: Inputs = field(repr=False)
    labels: Labels
    rate: float
    size: float
    basis: float
    price: float
    duty_rate: float
    freight: float
    good: float
    lead_time: float
    fixed_cost: float
    moq: float
    order_multiple: float
    order_cost: float
    capacity: float
    one_off_cost: float
    switching_cost: float
    duty: float = field(init=False)
    landed_cost: float = field(init=False)

    def __post_init__(self) -> None:
        self.duty = self.price * self.duty_rate
        self.landed_cost = (self.price + self.duty + self.freight) / self.good

    def order_quantity(self, bought: float, holding_cost: float) -> float:
        """The best size of order for `bought` units a year, or 0 if the quote asks for no batches.

        `holding_cost` is that of one good unit for a year. Where holding is free, an order lasts a year.
        """
        if not (self.moq or self.order_multiple or self.order_cost):
            return 0.0
        ordering, holding = self.order_cost * bought, holding_cost * self.good / 2
        ideal = math.sqrt(ordering / holding) if holding else bought if ordering else 0.0
        if not (step := self.order_multiple):
            return max(self.moq, ideal)
        fewest = max(1, math.ceil(self.moq / step - ROUNDING))
        near = [step * max(fewest, rounded(ideal / step)) for rounded in (math.floor, math.ceil)]
        return min(near, key=lambda quantity: ordering / quantity + holding * quantity)


def stage_units(problem: Inputs) -> dict[str, str]:
    """The unit that each stage is counted in, if any: its own, or the first that its quotes state."""
    quoted = {option.stage: option.unit for option in reversed(problem.options) if option.unit}
    return quoted | {stage.name: stage.unit for stage in problem.stages if stage.unit}


def home_currency(problem: Inputs) -> str | None:
    """Where none is named, it is the only currency quoted in, or else the first whose rate is 1."""
    if problem.currency or problem.currencies:
        return problem.currency or next((row.name for row in problem.currencies if row.rate == 1), None)
    return next((row.currency for row in problem.options if row.currency), None)


def labels_of(problem: Inputs) -> list[Labels]:
    """Those of each row of `problem.options`."""
    vendors: dict[str | None, Vendor] = {vendor.name: vendor for vendor in problem.vendors}
    groups, home, unlisted = {s.name: s.group for s in problem.stages}, home_currency(problem), Vendor("")
    return [
        Labels(
            row.vendor or None,
            row.origin or vendors.get(row.vendor, unlisted).origin,
            row.currency or home,
            row.stage,
            groups.get(row.stage),
            vendors.get(row.vendor, unlisted).group,
            INCUMBENTS if row.of_incumbent else None,
        )
        for row in problem.options
    ]


def quotes_of(problem: Inputs) -> list[Quote]:
    """A quote for each row of `problem.options`."""
    rates: dict[str | None, float] = {currency.name: currency.rate for currency in problem.currencies}
    duties: dict[str | None, float] = {origin.name: origin.duty for origin in problem.origins}
    stages, plain = {stage.name: stage for stage in problem.stages}, Stage("")
    weights = contract_weights(problem)
    years = sum(weights)
    units = stage_units(problem)
    # Without the tables, so that a problem and its quotes do not keep each other alive.
    settings = Inputs(**{each.name: getattr(problem, each.name) for each in fields(Inputs)} | _NO_TABLES)
    quotes = []
    for row, labels in zip(problem.options, labels_of(problem), strict=True):
        rate, size = rates.get(row.currency, 1.0), (row.unit and factor(row.unit, units[row.stage])) or 1.0
        per_unit = rate / (row.price_per * size)
        basis = (1 - row.discount) * per_unit
        if row.yearly_price_change:
            basis *= level_price(weights, row.yearly_price_change)
        stage = stages.get(row.stage, plain)
        # Under DDP the seller pays the duty.
        duty = 0.0 if row.incoterm and row.incoterm_code == "DDP" else duties.get(labels.origin, 0.0)
        quotes.append(
            Quote(
                row=row,
                settings=settings,
                labels=labels,
                rate=rate,
                size=size,
                basis=basis,
                price=row.cost * basis,
                duty_rate=duty if row.duty is None else row.duty,
                freight=row.freight * per_unit,
                good=1 - row.defect_rate,
                lead_time=row.total_lead_time,
                fixed_cost=row.fixed_cost * rate,
                moq=row.moq * size,
                order_multiple=row.order_multiple * size,
                order_cost=row.order_cost * rate,
                capacity=math.inf if row.capacity is None else row.capacity * size,
                one_off_cost=row.one_off_cost * rate / years,
                switching_cost=0.0 if row.of_incumbent else stage.switching_cost / years,
            )
        )
    return quotes
