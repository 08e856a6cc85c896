"""Rebates: once a tier is reached, the vendor pays back its rate on all the spend. The best tier counts.

A bundle is a rebate on one group of stages. A vendor's groups, and its rebate on everything, add up.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver.configuration.model.rows import Inputs, Rebate
from solver.configuration.model.ways import Way
from solver.configuration.terms.lines import CostLine, LineCharge
from solver.configuration.terms.measures import Figures, Stages, Total
from solver.configuration.terms.picks import Picks
from solver.configuration.terms.rules import Field
from solver.configuration.terms.scope import SPEND, Scope
from solver.configuration.terms.terms import Terms
from solver.core.arrays import Floats, Ints, least
from solver.core.programme import MARGIN
from solver.core.ranges import LIMIT_SLACK, exceeds


def _implies(tier: Rebate, other: Rebate) -> bool:
    return tier.from_spend >= other.from_spend and tier.from_stages >= other.from_stages


class Deal:
    """The `tiers` of one vendor and group that are ever the best, by rising rate."""

    def __init__(self, rows: Sequence[Rebate]) -> None:
        self.tiers: list[Rebate] = []
        for row in sorted(rows, key=lambda row: (-row.rebate, row.from_spend, row.from_stages)):
            if not any(_implies(row, better) for better in self.tiers):
                self.tiers.insert(0, row)
        self.vendor, self.group = rows[0].vendor, rows[0].group
        scope = Scope(vendor=self.vendor, group=self.group)
        self.spend = Total(SPEND, scope)
        self.stages = Stages(scope, wholly=True) if any(row.from_stages for row in rows) else None

    def reaches(self, tier: Rebate, figures: Figures) -> bool:
        stages = figures.totals[self.stages] if self.stages else 0
        return stages >= tier.from_stages and not exceeds(tier.from_spend, figures.totals[self.spend])

    def rate(self, figures: Figures) -> float:
        return next((tier.rebate for tier in reversed(self.tiers) if self.reaches(tier, figures)), 0.0)

    def amount(self, figures: Figures) -> float:
        return self.rate(figures) * figures.totals[self.spend]

    def add_to(self, picks: Picks) -> None:
        """Each tier pays its step up in rate, on a copy of the spend that is nothing unless it is reached."""
        programme, own, below = picks.programme, self.spend.load(picks), 0.0
        whole = self.stages.load(picks) if self.stages else 0 * own
        most, stages = (-least(-load, picks.stage, len(picks.nodes)).sum() for load in (own, whole))
        tiers = [
            t for t in self.tiers if most and not exceeds(t.from_spend, most) and t.from_stages <= stages
        ]
        reached = programme.binaries(len(tiers))
        for k, tier in enumerate(tiers):
            # A better tier pays this step too, and need not be harder in both ways.
            paying = [k, *(j for j in range(k + 1, len(tiers)) if not _implies(tiers[j], tier))]
            copies, spends = _copies(picks, own, tier.from_spend, reached[paying])
            picks.charged.append((copies, (below - tier.rebate) * spends))
            picks.guard(-own, -tier.from_spend / (1 + LIMIT_SLACK), int(reached[k]))
            if tier.from_stages:
                _copies(picks, whole, tier.from_stages, reached[[k]])
            if used := picks.vendors:
                programme.at_most(reached[[k]], used.columns[[used.names.index(self.vendor)]])
            below = tier.rebate


def _copies(picks: Picks, load: Floats, needed: float, reached: Ints) -> tuple[Ints, Floats]:
    """Columns up to each stage's load, as shares of its most, and those mosts.

    They are nothing unless one of `reached` is 1, and come to what is `needed` if the first is. A copy for
    each stage makes the linear relaxation far tighter than one for them all.
    """
    programme, ways = picks.programme, load.nonzero()[0]
    stages, stage = np.unique(picks.stage[ways], return_inverse=True)
    most = -least(-load[ways], stage, len(stages))
    copies, rows = programme.columns(len(stages), upper=1.0), programme.rows(len(stages), upper=0.0)
    programme.add(rows, copies)
    programme.add(rows[stage], picks.picks[ways], -load[ways] / most[stage])
    programme.add(programme.at_most(copies, reached[:1])[:, None], reached[1:], -1.0)
    row = programme.rows(1, lower=0.0)
    programme.add(row, copies, most / most.max())
    programme.add(row, reached[:1], MARGIN - needed / most.max())
    return copies, most


class Rebates(LineCharge):
    field, by_totals, by_value = Field("rebate", "rebates"), True, False

    def __init__(self, problem: Inputs) -> None:
        rows = defaultdict(list)
        for row in sorted((row for row in problem.rebates if row.rebate), key=lambda row: row.vendor):
            rows[row.vendor, row.group].append(row)
        self.deals: dict[tuple[str | None, str | None], Deal] = {k: Deal(some) for k, some in rows.items()}
        self.reads = [total for deal in self.deals.values() for total in (deal.spend, deal.stages) if total]

    def covering(self, vendor: str | None, group: str | None) -> Iterator[Deal]:
        """The deals that pay on a vendor's spend at a stage of this group."""
        return (self.deals[vendor, x] for x in dict.fromkeys((None, group)) if (vendor, x) in self.deals)

    def amount(self, figures: Figures) -> float:
        return math.fsum([deal.amount(figures) for deal in self.deals.values()])

    def most_credit(self, way: Way) -> float:
        lots = [(lot.quote.labels, lot.spend) for lot in way.lots]
        return sum(
            [d.tiers[-1].rebate * spend for x, spend in lots for d in self.covering(x.vendor, x.group)]
        )

    def add_to(self, picks: Picks) -> None:
        for deal in self.deals.values():
            deal.add_to(picks)


REBATES = CostLine(
    key="rebates",
    title="Rebates",
    sign=-1,
    used=lambda problem: bool(problem.rebates),
    charge=Rebates,
    since=2,
)


def rebates_of(terms: Terms) -> Rebates | None:
    charge = terms.charges.get(REBATES)
    return charge if isinstance(charge, Rebates) else None
