"""What a plan costs: in all, at each stage, and from each source."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solver.configuration.evaluation.vendors import VendorAward
from solver.configuration.features import LINES
from solver.configuration.terms.lines import CostLine
from solver.core.frames import Frame, to_frame


@dataclass(frozen=True)
class Source:
    """One option's part in a stage. Money is home money, and quantities are in the stage's unit.

    `price`, `duty` and `freight` are for a unit bought, and `landed_cost` for a good one. `moq` is as quoted,
    and names the price break. `order_quantity` is 0 where there are no batches. `base_stock` is this
    source's part of the stage's. `reorder_point` is what an ERP means: its share of the safety stock, and of
    the demand over the inbound service time and its lead time.
    """

    option: str
    vendor: str | None
    origin: str | None
    share: float
    moq: float
    price: float
    duty: float
    freight: float
    landed_cost: float
    lead_time: float
    lead_time_sd: float
    order_quantity: float
    reorder_point: float
    yearly_units: float
    spend: float
    base_stock: float = 0.0


class _Lines:
    """A cost line's amount is the field that has its key, or else is in `other_lines`."""

    other_lines: Mapping[str, float]

    def amount(self, line: CostLine) -> float:
        """Without its sign. A stage has none of a line that belongs to no one stage."""
        amount: float = getattr(self, line.key, None) or self.other_lines.get(line.key, 0.0)
        return amount

    @property
    def total_cost(self) -> float:
        return math.fsum([line.sign * self.amount(line) for line in LINES])

    @classmethod
    def placed(cls, amounts: Mapping[str, float]) -> dict[str, Any]:
        """The arguments that give it these amounts."""
        own = {key: amount for key, amount in amounts.items() if key in cls.__annotations__}
        return {**own, "other_lines": {key: amount for key, amount in amounts.items() if key not in own}}


@dataclass(frozen=True)
class StageCosts(_Lines):
    """One stage under a plan. Stocks are in units, costs are for a year, and `unit_cost` is cumulative.

    Where `sources` share the stage, `option` and `vendor` are the largest one's, and the times the slowest's.
    """

    stage: str
    option: str
    vendor: str | None
    group: str | None
    lead_time: float
    inbound_service_time: int
    service_time: int
    net_replenishment_time: float
    mean_demand: float
    cost_added: float
    unit_cost: float
    safety_stock: float
    base_stock: float
    pipeline_stock: float
    cogs: float
    pipeline_cost: float
    safety_stock_cost: float
    fixed_cost: float
    investment: float
    cycle_stock: float = 0.0
    cycle_stock_cost: float = 0.0
    ordering_cost: float = 0.0
    terms_credit: float = 0.0
    sources: tuple[Source, ...] = ()
    other_lines: Mapping[str, float] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Costs(_Lines):
    """A priced plan. `stages` lists suppliers before their customers.

    `breaches` says, a sentence each, which promises, marks and limits of the problem the plan breaks.
    `fixed_cost` includes the vendors'. `terms_credit` and `rebates` are taken off the total.
    `weights` is what the weights of the rules come to. It is not money, and no part of the total.
    """

    stages: tuple[StageCosts, ...]
    cogs: float
    pipeline_cost: float
    safety_stock_cost: float
    fixed_cost: float
    longest_path_cost: float
    investment: float
    longest_path: float
    vendors: tuple[str, ...]
    breaches: tuple[str, ...]
    cycle_stock_cost: float = 0.0
    ordering_cost: float = 0.0
    terms_credit: float = 0.0
    rebates: float = 0.0
    awards: tuple[VendorAward, ...] = ()
    origin_spend: Mapping[str, float] = field(default_factory=dict, hash=False)
    other_lines: Mapping[str, float] = field(default_factory=dict, hash=False)
    weights: float = 0.0

    @property
    def weighted_cost(self) -> float:
        """What is minimised, and what the bound is about."""
        return self.total_cost + self.weights

    def to_frame(self) -> Frame:
        """A row for each stage, with the fields of `StageCosts` as columns."""
        others = {
            key: [stage.other_lines[key] for stage in self.stages] for key in self.stages[0].other_lines
        }
        return to_frame(StageCosts, self.stages).drop(columns="other_lines").assign(**others)
