"""The supply chain configuration problem (Willems 1999, first paper), as immutable data.

Times are in periods. Each collection of a `Problem` is a flat table, with one item for each row. The type
of a field that holds a number gives its range, and says whether it is money.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal

from solver.core.ranges import LARGEST, AtLeastOne, Fraction, Money, NonNegative, Positive, Range, tables_of

LONGEST_PATH = 100_000
_INCOTERM = re.compile(r"\b(EXW|FCA|FAS|FOB|CFR|CIF|CPT|CIP|DAP|DAT|DPU|DDU|DDP)\b")

SomeFraction = Annotated[float, Range("a share above 0%, up to 100%", 1e-9, 1)]
Level = Annotated[float, Range("a level from 50% up to, but not, 100%", 0.5, 1 - 1e-12)]
Periods = Annotated[int, Range("a whole number of periods, zero or more", whole=True)]
Count = Annotated[int, Range("a whole number, zero or more", whole=True)]
Signed = Annotated[float, Range("a number", -LARGEST)]
_UP_TO = f"number of periods from 0 to {LONGEST_PATH:,}"
Time = Annotated[float, Range(f"a {_UP_TO}", most=LONGEST_PATH)]
WholeTime = Annotated[int, Range(f"a whole {_UP_TO}", most=LONGEST_PATH, whole=True)]


@dataclass(frozen=True)
class Option:
    """A quote for a stage: a vendor, a process or a carrier. Rows that differ in `moq` are its price breaks.

    Money is in `currency` and quantities are in `unit`. `cost` and `freight` are for `price_per` units, and
    `capacity` is for a year. `payment_terms` is in days. `duty` and `origin` default to those of the origin
    and the vendor. `current_share` is what a current option gets today, where several are current.

    Of an option's rows, those of its highest `round` count. `one_off_cost` is paid once in the contract.
    `attributes` are figures of your own by name, such as CO2 for one unit, for rules to measure.
    """

    stage: str
    name: str
    lead_time: Time
    cost: Money
    vendor: str | None = None
    use: Literal["current", "required", "excluded"] | None = None
    lead_time_sd: Time = 0.0
    fixed_cost: Money = 0.0
    currency: str | None = None
    price_per: Positive = 1.0
    unit: str | None = None
    discount: Fraction = 0.0
    freight: Money = 0.0
    duty: NonNegative | None = None
    origin: str | None = None
    defect_rate: Annotated[float, Range("a share from 0% up to, but not, 100%", most=1 - 1e-9)] = 0.0
    transit_time: Time = 0.0
    payment_terms: Annotated[float, Range("a number of days from -3,650 to 3,650", -3650, 3650)] = 0.0
    moq: NonNegative = 0.0
    order_multiple: NonNegative = 0.0
    order_cost: Money = 0.0
    capacity: NonNegative | None = None
    current_share: Fraction | None = None
    round: AtLeastOne = 1
    incoterm: str | None = None
    one_off_cost: Money = 0.0
    yearly_price_change: Annotated[float, Range("a change from -99% to 100%", -0.99, 1)] = 0.0
    attributes: Mapping[str, float] | None = field(default=None, hash=False)
    # Set by the problem, so that it outlasts a change of `use`: whether its vendor supplies the stage today.
    of_incumbent: bool = field(default=False, compare=False, repr=False)

    @property
    def incoterm_code(self) -> str | None:
        """The three letters, from text such as "FOB Ningbo"."""
        text = re.sub(r"EX[ -]?WORKS", "EXW", (self.incoterm or "").upper().replace(".", ""))
        return found[1] if (found := _INCOTERM.search(text)) else None

    @property
    def total_lead_time(self) -> float:
        return self.lead_time + self.transit_time


@dataclass(frozen=True)
class Link:
    """`quantity` units of `supplier` go into one unit of `customer`, before `scrap` and `process_yield`.

    With `dedicated_stock`, the link gets a stage of its own, free and instant, that may hold stock for this
    customer alone.
    """

    supplier: str
    customer: str
    quantity: Positive = 1.0
    dedicated_stock: bool = False
    unit: str | None = None
    scrap: NonNegative = 0.0
    process_yield: SomeFraction = 1.0


@dataclass(frozen=True)
class Demand:
    """Demand per period at a stage. `sd` may be left out where the stage has demand bounds."""

    stage: str
    mean: NonNegative
    sd: NonNegative | None = None
    service_level: Level | None = None
    safety_factor: NonNegative | None = None
    max_service_time: Periods = 0
    max_unit_cost: Money | None = None


@dataclass(frozen=True)
class Stage:
    """Optional facts about a stage. A stage exists by having options.

    Up to `max_sources` options share its volume: by default 1, or 2 where `max_share` or a capacity asks it.

    `annual_volume` is the demand of a stage that supplies no other and has no `Demand`. `baseline_price` is
    what a unit costs today, before freight and duty. `switching_cost` is paid once for each option used whose
    vendor is not the `incumbent`. Money is home money, and `unit` is what the stage is counted in.
    """

    name: str
    group: str | None = None
    min_service_time: WholeTime = 0
    max_service_time: Periods | None = None
    inbound_service_time: WholeTime = 0
    holding_rate: NonNegative | None = None
    hold_stock: bool = True
    max_sources: AtLeastOne | None = None
    max_share: SomeFraction = 1.0
    description: str | None = None
    unit: str | None = None
    annual_volume: NonNegative | None = None
    baseline_price: Money | None = None
    incumbent: str | None = None
    switching_cost: Money = 0.0


@dataclass(frozen=True)
class Season:
    """One of the equal parts of a year, in order. With no `stage` it serves every demand that has none."""

    stage: str | None
    season: str
    index: NonNegative


@dataclass(frozen=True)
class DemandBound:
    """The most that a stage must be able to deliver in any run of `periods` periods."""

    stage: str
    periods: NonNegative
    bound: NonNegative


@dataclass(frozen=True)
class Currency:
    """`rate` is the home money that one unit of it costs."""

    name: str
    rate: Positive


@dataclass(frozen=True)
class Vendor:
    """Yearly figures in home money. `fixed_cost` is charged if the vendor gets any business.

    Rules can select its `group`, and measure its `attributes` as they do an option's.
    """

    name: str
    origin: str | None = None
    fixed_cost: Money = 0.0
    min_spend: Money = 0.0
    max_spend: Money | None = None
    max_share_of_spend: Fraction | None = None
    group: str | None = None
    attributes: Mapping[str, float] | None = field(default=None, hash=False)


@dataclass(frozen=True)
class Origin:
    """A country or region that goods come from."""

    name: str
    duty: NonNegative = 0.0
    max_share_of_spend: Fraction | None = None


@dataclass(frozen=True)
class Rebate:
    """At a yearly spend of `from_spend` or more, the vendor pays back the share `rebate` of all of it.

    With a `group` of stages it is a bundle, and only the spend there counts. `from_stages` asks besides that
    so many stages go wholly to the vendor.
    """

    vendor: str
    from_spend: Money
    rebate: Fraction
    group: str | None = None
    from_stages: Count = 0


@dataclass(frozen=True)
class AwardRule:
    """A figure of the lots that `who` supplies of `what`, with bounds or a weight. None selects all.

    `measure` is "Spend", "Share of spend", "Vendors", "Stages", or "Total X" or "Average X" for an attribute
    X. `who` is a vendor, an origin, a group of vendors, "Incumbents", "Each vendor" or "Each origin". `what`
    is a stage, a group of stages, "Each group" or "Each stage". With `only_if_used`, the default for each
    vendor or origin, the bounds apply only where some lot is selected. `weight` times the figure is added to
    what is minimised. A rule with a `strategy` counts only in a problem that has that one.
    """

    measure: str
    who: str | None = None
    what: str | None = None
    at_least: Signed | None = None
    at_most: Signed | None = None
    only_if_used: bool | None = None
    weight: Signed = 0.0
    strategy: str | None = None
    name: str | None = None

    @property
    def is_bounded(self) -> bool:
        return self.at_least is not None or self.at_most is not None


@dataclass(frozen=True)
class Share:
    """An option's part of a stage's volume. `moq` names its price break; None leaves that open."""

    option: str
    share: float = 1.0
    moq: float | None = None


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """A chain to configure. These are a `Problem`'s fields, not yet checked."""

    options: Sequence[Option]
    demands: Sequence[Demand] = ()
    holding_rate: NonNegative
    periods_per_year: Positive
    links: Sequence[Link] = ()
    stages: Sequence[Stage] = ()
    demand_bounds: Sequence[DemandBound] = ()
    service_level: Level = 0.95
    pipeline_valuation: Literal["purchases_at_full_cost", "average"] = "purchases_at_full_cost"
    pooling_exponent: Annotated[float, Range("a number from 1 to 100", 1, 100)] = 2.0
    max_vendors: Count | None = None
    max_longest_path: NonNegative | None = None
    cost_per_period_of_longest_path: Money = 0.0
    max_investment: Money | None = None
    currency: str | None = None
    cost_of_capital: Fraction | None = None
    share_step: Annotated[float, Range("a share from 1% to 100%", 0.01, 1)] = 0.1
    currencies: Sequence[Currency] = ()
    vendors: Sequence[Vendor] = ()
    origins: Sequence[Origin] = ()
    rebates: Sequence[Rebate] = ()
    rules: Sequence[AwardRule] = ()
    strategy: str | None = None
    seasons: Sequence[Season] = ()
    demand_variation: NonNegative | None = None
    contract_years: Annotated[int, Range("a whole number from 1 to 50", 1, 50, whole=True)] = 1
    round: AtLeastOne | None = None
    # Below 1 it is a share of the total, and otherwise money.
    stop_within: NonNegative | None = None
    # Set by the problem: the rows given as `options` that belong to another round than the one in force.
    other_rounds: Sequence[Option] = ()
    # Set by `Problem.holding`: stages whose shares are given, whatever their marks and rules.
    fixed_shares: Sequence[tuple[str, tuple[Share, ...]]] = ()


TABLES = tables_of(Inputs)
