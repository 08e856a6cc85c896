"""What a solve reports, while it runs and when it ends."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Literal

from solver.configuration.evaluation.costs import Costs
from solver.configuration.model.plan import Plan

Status = Literal["optimal", "time_limit", "stopped", "unproven"]


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. `total_cost` is that of the best plan so far, if there is one."""

    seconds: float
    total_cost: float | None
    lower_bound: float


@dataclass(frozen=True)
class LimitCost:
    """What one limit adds to the yearly cost: the result, less the best plan with that limit alone lifted.

    `limit` is the field that sets it, such as "max_vendors", or "max_share_of_origin" for an origin's share.
    `name` is its vendor or origin. "max_unit_cost", "max_share" and "capacity" each stand for all of those
    together, and "required" for the mark at the stage `name`. A "rule" is the problem's `rules[row]`, whose
    figure is `value`. Unless `proven`, a solve was cut short and the cost is an estimate.

    Where there are weights, a bound's `cost` is weighted, and `money` is the change in what is paid. The cost
    of a weight, or of all the "weights", is that money.
    """

    limit: str
    cost: float
    proven: bool
    name: str | None = None
    row: int | None = None
    value: float | None = None
    money: float | None = None


@dataclass(frozen=True)
class Result:
    """The best plan found, priced by `price`. No plan has a weighted cost below `lower_bound`.

    "optimal" means proven: the gap is at most a millionth of the cost of holding stock. "unproven" means
    that the methods could go no further: HiGHS failed, or the chain was too large to hold.
    `comparisons` may hold "cheapest", "fastest", "current" and "stock_everywhere". They ignore the
    chain-wide limits (see their `costs.breaches`), and one that cannot keep its service promises is left out.
    """

    status: Status
    plan: Plan
    costs: Costs
    lower_bound: float
    solve_seconds: float
    comparisons: Mapping[str, Result] = field(default_factory=dict)
    limit_costs: tuple[LimitCost, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "comparisons", MappingProxyType(dict(self.comparisons)))

    @property
    def total_cost(self) -> float:
        return self.costs.total_cost

    @property
    def weighted_cost(self) -> float:
        return self.costs.weighted_cost

    @property
    def gap(self) -> float:
        """The most that a better plan could take off the weighted cost."""
        return self.weighted_cost - self.lower_bound
