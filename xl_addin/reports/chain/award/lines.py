"""The lines of an award, as its sheet, its load file and its notices list them."""

from typing import NamedTuple

from solver.configuration import Source, StageCosts
from solver.configuration.model.node import Node
from solver.configuration.model.quotes import Quote
from xl_addin.inputs.chain.items import NOT_ORDERED
from xl_addin.reports.chain.findings import Findings, holds_stock

STOCK, TO_DEMAND = "Stock", "Order to demand"


class Line(NamedTuple):
    """One source of a stage. `saving` is on its share of the volume, if the stage has a baseline price."""

    node: Node
    stage: StageCosts
    source: Source
    quote: Quote
    saving: float | None

    @property
    def safety_stock(self) -> float:
        return self.source.share * self.stage.safety_stock

    @property
    def policy(self) -> str:
        """Steady demand needs no safety stock, but is still met from stock if it will not wait."""
        return STOCK if self.stage.net_replenishment_time or holds_stock(self.stage) else TO_DEMAND

    @property
    def first_price(self) -> float:
        """What an order states in the first year: in the bid's own currency, and for its Price per."""
        return self.quote.row.cost * (1 - self.quote.row.discount)


def order_lines(findings: Findings) -> list[Line]:
    """All that is bought or ordered in lots: by vendor, and the largest spend first."""
    costs = findings.result.costs
    before = {each.stage: each.spend for each in findings.savings.stages} if findings.savings else {}
    lines = [
        Line(
            node,
            stage,
            source,
            node.quote(source.option, source.moq),
            source.share * before[node.name] - source.spend if node.name in before else None,
        )
        for node, stage in zip(findings.nodes, costs.stages, strict=True)
        for source in stage.sources
        if source.vendor or source.order_quantity or source.share < 1 or not node.suppliers
        if source.option != NOT_ORDERED
    ]
    largest = sorted(costs.awards, key=lambda award: -award.spend)
    rank: dict[str | None, int] = {award.vendor: n for n, award in enumerate(largest)}
    return sorted(lines, key=lambda line: (rank.get(line.source.vendor, len(rank)), -line.source.spend))
