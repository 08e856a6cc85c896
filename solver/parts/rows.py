"""The part selection problem (Willems 1999, second paper), as immutable data.

Each collection of a `Problem` is a flat table, with one item for each row. Periods are listed in time order.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Literal

from solver.core.ranges import LARGEST, AtLeastOne, Fraction, Money, NonNegative, Positive, Range, tables_of

if TYPE_CHECKING:
    from solver import configuration

Number = Annotated[float, Range("a number", least=-LARGEST)]


@dataclass(frozen=True)
class Part:
    """A candidate part. Its own `development_cost`, if it has one, replaces the problem's.

    The price falls by the share `time_discount` with each period of use, and by `volume_discount` with each
    `volume_step` units made. `performance` may be None if it is given period by period. `lead_time` is in the
    periods of the problem's chain, if it has one. `last_buy` names the last period in which it can be ordered
    or designed in. It may stay in use after that, on units bought then.
    """

    name: str
    performance: Number | None
    recycling_cost: Money = 0.0
    time_discount: Fraction = 0.0
    volume_discount: Fraction = 0.0
    volume_step: NonNegative | None = None
    development_cost: Money | None = None
    lead_time: NonNegative | None = None
    last_buy: str | None = None


@dataclass(frozen=True)
class Period:
    """With a `requirement_sd`, the requirement is normal and is learnt when the period starts.

    `requirement` may be None where the part cannot change (there is none), or where its values are listed.
    `penalty` is charged on the square of the gap between performance and requirement. A family has a row for
    each `product` in each period in which it is sold. A row with no demand has no requirement.
    """

    name: str
    demand: NonNegative
    requirement: Number | None = None
    requirement_sd: NonNegative = 0.0
    penalty: Money | None = None
    can_change: bool = True
    product: str | None = None

    @property
    def of_product(self) -> str:
        """What follows the period's name in a message."""
        return f' of "{self.product}"' if self.product else ""


@dataclass(frozen=True)
class PartCost:
    """The unit cost of a part if it is introduced in `period`. Without one, it is not available then."""

    part: str
    period: str
    cost: Money


@dataclass(frozen=True)
class PartPerformance:
    """The performance of a part in one period, in place of its usual one."""

    part: str
    period: str
    performance: Number


@dataclass(frozen=True)
class Return:
    """The share of a period's sales that comes back for reuse so many periods later."""

    periods_after_sale: AtLeastOne
    share: Fraction


@dataclass(frozen=True)
class Requirement:
    """A value that the requirement of `period` may take.

    With a `previous_value`, the probability holds when the last requirement had that value.
    """

    period: str
    value: Number
    probability: Annotated[float, Range("a probability from 0% to 100%", most=1)]
    previous_value: Number | None = None


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """Parts to choose among. These are a `Problem`'s fields, not yet checked.

    `current_part` is already designed in, so using it in the first period takes no development cost.
    `miss_cost` is charged for each period in which no part meets an uncertain hard requirement.
    `upkeep_cost` is charged for each part in each period of use, and `adoption_cost` whenever a product takes
    on a part that it did not use in the period before. `discount_rate` is for one period, and so is
    `storage_rate`: the share of its cost that a unit of a last buy is charged until it is used.

    With a `chain`, the part is bought at its `chain_stage`, and the chain's best cost counts in each period.
    """

    parts: Sequence[Part]
    periods: Sequence[Period]
    costs: Sequence[PartCost]
    development_cost: Money
    requirement_type: Literal["hard", "target", "shortfall"]
    better_is: Literal["higher", "lower"]
    performances: Sequence[PartPerformance] = ()
    returns: Sequence[Return] = ()
    requirements: Sequence[Requirement] = ()
    miss_cost: Money = 0.0
    current_part: str | None = None
    pricing: Literal["at_introduction", "each_period"] = "at_introduction"
    discount_rate: Annotated[float, Range("a rate from 0% to 100%", most=1)] = 0.0
    upkeep_cost: Money = 0.0
    adoption_cost: Money = 0.0
    max_parts_in_use: AtLeastOne | None = None
    chain: "configuration.Problem | None" = None
    chain_stage: str | None = None
    part_periods_per_year: Positive = 1.0
    storage_rate: Annotated[float, Range("a rate from 0% to 100%", most=1)] = 0.0

    @cached_property
    def products(self) -> tuple[str, ...]:
        """Those that the periods name, in order of first appearance."""
        return tuple(dict.fromkeys(row.product for row in self.periods if row.product is not None))

    @cached_property
    def period_names(self) -> tuple[str, ...]:
        """In order of first appearance, which is taken for time order."""
        return tuple(dict.fromkeys(row.name for row in self.periods))

    @cached_property
    def last_periods(self) -> dict[str, int]:
        """For each part with a last buy that some period follows, the position of that last buy."""
        positions = {name: position for position, name in enumerate(self.period_names[:-1])}
        return {part.name: positions[part.last_buy] for part in self.parts if part.last_buy in positions}

    def open_costs(self) -> Sequence[PartCost]:
        """Without those that follow a part's last buy."""
        closed = {part: set(self.period_names[last + 1 :]) for part, last in self.last_periods.items()}
        return [r for r in self.costs if r.period not in closed.get(r.part, ())] if closed else self.costs

    @property
    def is_family(self) -> bool:
        return len(self.products) > 1


TABLES = tables_of(Inputs)
