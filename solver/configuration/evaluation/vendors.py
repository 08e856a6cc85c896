"""What each vendor and origin gets under a plan."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from solver.configuration.features.rebates import rebates_of
from solver.configuration.model.ways import Lot
from solver.configuration.problem import Problem
from solver.configuration.terms.measures import Figures


@dataclass(frozen=True)
class VendorAward:
    """One vendor's business in a year. `spend` is before the `rebate`, which is `rebate_rate` of it."""

    vendor: str
    spend: float
    share_of_spend: float
    fixed_cost: float
    rebate_rate: float
    rebate: float


def spend_by(label: str, lots: Iterable[Lot]) -> dict[str, float]:
    """With each vendor, or in each origin, that gets any business."""
    spends: dict[str, list[float]] = defaultdict(list)
    for lot in lots:
        if lot.quote.labels.vendor and (name := getattr(lot.quote.labels, label)):
            spends[name].append(lot.spend)
    return {name: math.fsum(some) for name, some in spends.items()}


def awards(problem: Problem, lots: Iterable[Lot], figures: Figures) -> tuple[VendorAward, ...]:
    """In order of name."""
    spends, rebates = spend_by("vendor", lots), rebates_of(problem.terms)
    fixed, total = {row.name: row.fixed_cost for row in problem.vendors}, math.fsum(spends.values()) or 1.0
    rates: dict[str, float] = defaultdict(float)
    for deal in rebates.deals.values() if rebates else ():
        part = figures.totals[deal.spend] / (spends.get(deal.vendor) or 1.0) if deal.group else 1.0
        rates[deal.vendor] += deal.rate(figures) * part
    return tuple(
        VendorAward(name, spend, spend / total, fixed.get(name, 0.0), rates[name], rates[name] * spend)
        for name, spend in sorted(spends.items())
    )
