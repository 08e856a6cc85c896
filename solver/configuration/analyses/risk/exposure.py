"""What the loss of one vendor would do: to the cost, and to the supply of each of its parts."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from solver.configuration.analyses.budget import NOT_REACHED, Answer
from solver.configuration.analyses.risk.changes import Change, Names
from solver.configuration.analyses.risk.responses import Case, Responder
from solver.configuration.evaluation.costs import StageCosts
from solver.configuration.evaluation.result import Result
from solver.configuration.model.node import Node
from solver.configuration.model.quotes import Quote
from solver.core.ranges import exceeds


@dataclass(frozen=True)
class ExposedPart:
    """A stage at which the vendor has `share` of the volume. Times are in periods.

    `stock_lasts` is how long stock on hand makes up for that share, on the way to the customer who has the
    least. `replacement` is the option that takes over, the slowest if several do, or None if there is none.
    `quickest_lead_time` is that of any other vendor's option, which might bridge the gap. `covered` is the
    share of the stage's volume for which the other options have the capacity.
    """

    stage: str
    share: float
    spend: float
    stock_lasts: float
    replacement: str | None
    replacement_vendor: str | None
    replacement_lead_time: float
    quickest_lead_time: float
    covered: float

    @property
    def gap(self) -> float:
        """How long customers would go short. It is infinite with no other source, or too little of them."""
        return max(0.0, self.replacement_lead_time - self.stock_lasts) if self.covered == 1 else math.inf


@dataclass(frozen=True)
class Exposure:
    """`best` is the best plan without the vendor. `parts` has the longest gap first."""

    vendor: str
    best: Answer
    parts: tuple[ExposedPart, ...]

    @property
    def spend(self) -> float:
        return math.fsum(part.spend for part in self.parts)

    @property
    def sole_sourced(self) -> list[str]:
        return [part.stage for part in self.parts if part.replacement is None]


def exposures(names: Names, today: Result, responder: Responder) -> tuple[Exposure, ...]:
    """The vendors that no plan can do without come first, and then those that cost most to lose."""

    def without(vendor: str) -> Answer:
        case = Case(names, [Change("", "lost", vendor, kind="vendor")], responder)
        return case.improve(case.keep(today.plan), today.plan)

    spend = {award.vendor: award.spend for award in today.costs.awards}
    vendors = sorted(names.quoting("vendor"), key=lambda vendor: -spend.get(vendor, -1.0))
    answers = responder.budget.each([partial(without, vendor) for vendor in vendors])
    nodes = names.problem.network.nodes
    lasting = _lasting(nodes, today.costs.stages)
    found = []
    for vendor, answer in zip(vendors, answers, strict=True):
        best = answer or NOT_REACHED
        parts = sorted(_parts(vendor, nodes, today, best, lasting), key=lambda p: (-p.gap, -p.spend))
        found.append(Exposure(vendor, best, tuple(parts)))

    def harm(exposure: Exposure) -> tuple[bool, bool, float, float]:
        cost = exposure.best.cost
        extra = 0.0 if cost is None else round(cost - today.total_cost, 2)
        return bool(exposure.sole_sourced), exposure.best.status == "infeasible", extra, exposure.spend

    return tuple(sorted(found, key=harm, reverse=True))


def _lasting(nodes: Sequence[Node], rows: Sequence[StageCosts]) -> list[float]:
    """The periods of mean demand in safety and cycle stock, from each stage to the customer with the least.

    Goods on the way downstream are left out: they put off the shortage and the recovery alike.
    """
    lasting = [0.0] * len(nodes)
    for i, (node, row) in reversed(list(enumerate(zip(nodes, rows, strict=True)))):
        sells = node.demand and node.demand.mean
        below = 0.0 if sells else min([lasting[k] for k in node.customers], default=math.inf)
        own = (row.safety_stock + row.cycle_stock) / row.mean_demand if row.mean_demand else math.inf
        lasting[i] = own + below
    return lasting


def _parts(
    vendor: str, nodes: Sequence[Node], today: Result, best: Answer, lasting: Sequence[float]
) -> Iterator[ExposedPart]:
    for i, (node, row) in enumerate(zip(nodes, today.costs.stages, strict=True)):
        if not (lost := [source for source in row.sources if source.vendor == vendor]):
            continue
        others = [q for breaks in node.open_quotes.values() for q in breaks if q.row.vendor != vendor]
        offers = [(quote.lead_time, quote.row.name, quote.row.vendor) for quote in others]
        # With no plan to go by, the quickest of the others is the most that can be hoped for.
        successor = quickest = min(offers, default=(math.inf, None, None))
        if best.result:
            had = {source.option: source.share for source in row.sources}
            gaining = [s for s in best.result.costs.stages[i].sources if s.share > had.get(s.option, 0.0)]
            successor = max([(source.lead_time, source.option, source.vendor) for source in gaining])
        lead_time, option, maker = successor
        share, spend = sum(source.share for source in lost), sum(source.spend for source in lost)
        lasts, covered = lasting[i] / share, _covered(node, others)
        yield ExposedPart(node.name, share, spend, lasts, option, maker, lead_time, quickest[0], covered)


def _covered(node: Node, quotes: Sequence[Quote]) -> float:
    """An option's price breaks are ways to buy from one capacity."""
    most: dict[str, float] = defaultdict(float)
    for quote in quotes:
        most[quote.row.name] = max(most[quote.row.name], quote.capacity * quote.good)
    volume, capacity = node.sharing.volume, sum(most.values())
    return capacity / volume if exceeds(volume, capacity) else float(bool(quotes))
