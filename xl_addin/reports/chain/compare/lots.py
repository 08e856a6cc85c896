"""Each source's figures on the Compare sheet: what is bought from it, in what lots, and what that costs."""

import math
from collections.abc import Collection, Sequence

from solver.configuration import StageCosts
from solver.configuration.features.ordering import ordering_cost
from solver.configuration.model.node import Node
from solver.configuration.model.ways import Lot
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare.entries import SHARE
from xl_addin.reports.chain.compare.grid import number
from xl_addin.reports.chain.compare.plan_cells import UNIT_COST, PlanCells, times

BOUGHT = "Units bought a year"
IDEAL, QUANTITY, ORDERING = "Ideal order", "Order quantity", "Ordering cost a year"
PIPELINE, CYCLE, ADDED = "Value in pipeline", "Value of cycle stock", "Cost added"
# The facts of a quote that several formulas read.
COPIED = (given.LEAD_TIME, given.COST, *given.LABELS.values(), given.MULTIPLE, given.SD)


def columns(facts: Sequence[str], amounts: Collection[str]) -> list[str]:
    """The working columns that a model with these facts needs for each source."""
    needs = {
        BOUGHT: (*amounts, given.ORDER_COST, given.CAPACITY),
        IDEAL: (given.ORDER_COST,),
        QUANTITY: (given.LEAST_ORDER,),
        ORDERING: (given.ORDER_COST,),
        CYCLE: (given.LEAST_ORDER,),
        PIPELINE: (given.COST,),
    }
    copied = [title for title in COPIED if title in facts]
    return [
        *copied,
        *(title for title, some in needs.items() if any(fact in facts for fact in some)),
        *amounts,
    ]


class SourceCells:
    """The cells of source `k` of stage `i`. One that is left blank has no `lot`, and its figures are 0."""

    def __init__(self, cells: PlanCells, i: int, k: int, node: Node, lot: Lot | None) -> None:
        self.cells, self.i, self.k, self.node = cells, i, k, node
        self.lot = lot or Lot(cells.facts.quotes[i][0], 0.0, 0.0, 0.0, 0.0)
        self.pick = cells.facts.quotes[i].index(self.lot.quote)
        split = cells.facts.sources[i] > 1
        self._part = f"{self.cell(SHARE)}*" if split else ""
        self._if_used = f"*({self.cell(SHARE)}>0)" if k else ""

    def cell(self, title: str) -> str:
        return self.cells.cell(title, self.i, self.k)

    def picked(self, title: str) -> str:
        return self.cells.picked(title, self.i, self.k)

    def _set(self, title: str, expression: str, value: float) -> str:
        return self.cells.set(title, self.i, expression, value, self.k)

    def add_purchases(self, periods_per_year: float) -> None:
        cells, lot = self.cells, self.lot
        for title in COPIED:
            if title in cells:
                value = cells.facts.value(title, self.i, self.pick) if lot.share else 0
                self._set(title, self.picked(title) + self._if_used, value)
        if BOUGHT in cells:
            volume = f"{self._part}{number(periods_per_year)}*{cells.facts.stages.cell(given.MEAN, self.i)}"
            self._set(BOUGHT, volume + self._good("/"), lot.bought)
        for (amount, _), title in cells.facts.amounts.items():
            value = cells.facts.value(title, self.i, self.pick) * (
                lot.bought if amount.per_unit else lot.share > 0
            )
            factor = f"*{self.cell(BOUGHT)}" if amount.per_unit else self._if_used
            self._set(title, self.picked(title) + factor, value)
        if QUANTITY in cells:
            least = self.picked(given.LEAST_ORDER) + self._if_used
            self._set(
                QUANTITY,
                f"MAX({least},{self._best_order()})" if IDEAL in cells else least,
                lot.order_quantity,
            )
        if ORDERING in cells:
            size = self.cell(QUANTITY)
            cost = f"IF({size}>0,{self.picked(given.ORDER_COST)}*{self.cell(BOUGHT)}/{size},0)"
            self._set(ORDERING, cost, ordering_cost(lot))

    def _good(self, operator: str) -> str:
        return operator + self.picked(given.GOOD) if given.GOOD in self.cells.facts.options else ""

    def _best_order(self) -> str:
        """The order that balances ordering and holding, as `Quote.order_quantity` has it, before any MOQ."""
        bought, cost, holding = (
            self.cell(BOUGHT),
            self.picked(given.ORDER_COST),
            self.picked(given.ORDER_HOLDING),
        )
        ordering = self.lot.quote.order_cost * self.lot.bought
        holding_now = self.cells.facts.value(given.ORDER_HOLDING, self.i, self.pick)
        value = math.sqrt(ordering / holding_now) if holding_now else self.lot.bought * (ordering > 0)
        ideal = self._set(
            IDEAL, f"IF({holding}>0,SQRT({cost}*{bought}/{holding}),{bought}*({cost}>0))", value
        )
        if given.MULTIPLE not in self.cells:
            return ideal
        step = self.cell(given.MULTIPLE)
        # n multiples beat n + 1 while the ideal is below the geometric mean of the two.
        steps = f"IF({holding}>0,SQRT(0.25+({ideal}/{step})^2)-0.5,{ideal}/{step})"
        return f"IF({step}>0,{step}*ROUNDUP({steps},0),{ideal})"

    def add_values(self, stage: StageCosts) -> None:
        """Pipeline and cycle stock, at the stage's inputs plus this source's own cost."""
        cells, lot, unfinished = self.cells, self.lot, self.node.unfinished
        cost, value = self.cell(given.COST), cells.cell(UNIT_COST, self.i)
        if self._part:
            value = f"({value}-{cells.cell(ADDED, self.i)}+{cost})"
        worth = stage.unit_cost - stage.cost_added + lot.quote.landed_cost
        if CYCLE in cells:
            self._set(CYCLE, f"{value}*{self.cell(QUANTITY)}{self._good('*')}/2", worth * lot.cycle_stock)
        if unfinished:
            value = f"({value}-{times(unfinished, cost)})"
        flow = f"{self._part}{cells.facts.stages.cell(given.MEAN, self.i)}*{self.cell(given.LEAD_TIME)}"
        self._set(
            PIPELINE, f"{value}*{flow}", (worth - unfinished * lot.quote.landed_cost) * lot.pipeline_stock
        )
