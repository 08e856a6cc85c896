"""What each vendor's bid for an item would cost in a year, if it had the whole item."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from solver.configuration import StageCosts
from solver.configuration.evaluation.pricing import stage_costs
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.model.node import Node
from solver.configuration.model.quotes import Quote
from xl_addin.inputs.chain.items import NOT_ORDERED
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.findings import Findings


def bidder(quote: Quote) -> str:
    """An option with no vendor, such as making the item, bids under its own name."""
    return quote.row.vendor or quote.row.name


@dataclass(frozen=True)
class Item:
    """The stage `number`, and the yearly `costs` of each bidder's best quote. An excluded bid has None.

    `names` has every quote as a drop-down calls it, and first the best ones, which go by their bidder's name.
    """

    number: int
    node: Node
    award: StageCosts
    costs: dict[str, float | None]
    names: dict[Quote, str]

    @property
    def awarded(self) -> list[Quote]:
        """The largest share first."""
        return [self.node.quote(source.option, source.moq) for source in self.award.sources]

    @property
    def lowest(self) -> list[str]:
        """Who asks the lowest price, at any break. In a tie, a winner comes first."""
        quotes = [quote for breaks in self.node.open_quotes.values() for quote in breaks]
        least, winners = min(quote.price for quote in quotes), set(map(bidder, self.awarded))
        tied = dict.fromkeys(bidder(quote) for quote in quotes if quote.price <= least * (1 + 1e-12))
        return sorted(tied, key=lambda name: name not in winners)


def items(findings: Findings) -> list[Item]:
    """All that a tender orders, and the stages of a chain that have a vendor."""
    plan, flat = PricedPlan.with_costs(findings.problem, findings.result.costs), not findings.problem.links
    return [
        _item(plan, i)
        for i, node in enumerate(plan.nodes)
        if (NOT_ORDERED not in node.quotes if flat else any(option.vendor for option in node.options))
    ]


def _item(plan: PricedPlan, i: int) -> Item:
    node, award = plan.nodes[i], plan.costs.stages[i]
    won = node.quote(award.option, award.sources[0].moq) if len(award.sources) == 1 else None
    offers: dict[str, list[Quote]] = defaultdict(list)
    for quote in node.all_quotes:
        offers[bidder(quote)].append(quote)
    costs = {quote: award.total_cost if quote is won else _cost(plan, i, quote) for quote in node.all_quotes}

    def rank(quote: Quote) -> tuple[bool, bool, bool, float]:
        excluded, short = quote.row.name not in node.open_quotes, node.sharing.over_capacity([(quote, 1.0)])
        return quote is not won, excluded, bool(short), costs[quote]

    best = {min(quotes, key=rank): name for name, quotes in offers.items()}
    shown = {name: costs[q] if q.row.name in node.open_quotes else None for q, name in best.items()}
    return Item(i, node, award, shown, best | dict(_other_names(node, best)))


def _cost(plan: PricedPlan, i: int, quote: Quote) -> float:
    """A chain keeps its service times. An item on its own takes all the notice that its customers give."""
    node, award, (inbound, outbound) = plan.nodes[i], plan.costs.stages[i], plan.times[i]
    way, inputs = node.way([(quote, 1.0)]), award.unit_cost - award.cost_added
    if not plan.problem.links:
        outbound = int(node.max_service_time)
    own = stage_costs(plan.problem, node, way, inputs, inbound, outbound)
    return own.total_cost + (plan.swap(i, way, own.safety_stock).downstream if node.customers else 0.0)


def _other_names(node: Node, best: dict[Quote, str]) -> Iterator[tuple[Quote, str]]:
    taken = set(best.values())
    for quote in (quote for quote in node.all_quotes if quote not in best):
        row = quote.row
        at = wording.price_break(node, row) or ", any quantity" * (len(node.quotes[row.name]) > 1)
        name = wording.quote(row.name, row.vendor) + at
        while name in taken:
            name += " (other)"
        taken.add(name)
        yield quote, name
