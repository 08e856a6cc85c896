"""One option with its price open, and the problems in which it is forced or dropped."""

from copy import copy
from dataclasses import replace
from functools import cached_property, partial

from solver.configuration.methods.leading_ways import leading
from solver.configuration.model.quotes import Quote
from solver.configuration.model.rows import Option
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.configuration.terms.edits import Edit


class Offer:
    """Its `price` is the cost on its first row, as quoted. Its other price breaks move in proportion."""

    def __init__(self, problem: Problem, stage: int, name: str) -> None:
        self.problem, self.stage, self.name = problem, stage, name
        self.node = problem.network.nodes[stage]
        self.breaks = self.node.quotes[name]
        self.price = self.breaks[0].row.cost
        self.use = next((quote.row.use for quote in self.breaks if quote.row.use), None)

    def cost_at(self, row: Option, price: float) -> float:
        """The cost on one of its rows when its price is `price`."""
        if row.cost == self.price:
            return price
        return row.cost * (price / self.price) if self.price else row.cost + price

    def repriced(self, way: Way, price: float) -> Way:
        if price == self.price:
            return way
        return self.node.way([(self._quote(lot.quote, price), lot.share) for lot in way.lots])

    @cached_property
    def ways(self) -> list[Way]:
        """The stage's ways that use the option. There are none if a mark keeps it out."""
        return [way for way in self.node.ways if self.name in way.options]

    @cached_property
    def leading_ways(self) -> list[Way]:
        """Enough of its `ways` for an estimate."""
        return [way for way in leading(self.node).ways if self.name in way.options]

    @cached_property
    def rewards_spend(self) -> bool:
        """Whether a rebate or a rule can favour a higher price, so that losing when free proves nothing."""
        terms = self.problem.terms
        rising = [rule.measure for rule in terms.rules if not rule.monotone]
        totals = (
            total for each in (*rising, *terms.credits) for total in each.reads if total.amount.per_unit
        )
        return any(
            quote.row.vendor and total.scope.selects(quote) for total in totals for quote in self.breaks
        )

    def forced(self, price: float) -> Problem:
        """The problem that must use the option, at `price`. Required options give way if there is no room."""
        others = set(self.node.marked("required")) - {self.name}
        crowded = len(others) >= self.node.sharing.max_sources

        return self._edited(
            Edit("options", {"use": None}, self._rows(others if crowded else set())),
            Edit(
                "options",
                {"cost": partial(self.cost_at, price=price), "use": "required"},
                self._rows({self.name}),
            ),
        )

    def dropped(self) -> Problem:
        return self._edited(Edit("options", {"use": "excluded"}, self._rows({self.name})))

    @cached_property
    def batched(self) -> dict[int, float]:
        """The later stages whose order quantities follow this price, with the units of this one in each."""
        network = self.problem.network
        later = network.contents(self.stage).items()
        return {
            k: n for k, n in later if k != self.stage and any(o.order_cost for o in network.nodes[k].options)
        }

    def reordered(self, k: int, way: Way, price: float) -> Way:
        """The way of a `batched` stage, with the order quantities that suit this option at `price`."""
        today = [quote for breaks in self.node.open_quotes.values() for quote in breaks]
        then = [self._quote(quote, price) for quote in (*today, *self.breaks)]
        change = min([quote.landed_cost for quote in then]) - min([quote.landed_cost for quote in today])
        node = copy(self.problem.network.nodes[k])
        node.least_inputs += self.batched[k] * change
        return node.way(way.split)

    def _quote(self, quote: Quote, price: float) -> Quote:
        if quote.row.name != self.name:
            return quote
        return replace(quote, price=self.cost_at(quote.row, price) * quote.basis)

    def _rows(self, names: set[str]) -> list[int]:
        return [
            n for n, r in enumerate(self.problem.options) if r.stage == self.node.name and r.name in names
        ]

    def _edited(self, *edits: Edit) -> Problem:
        free = [fixed for fixed in self.problem.fixed_shares if fixed[0] != self.node.name]
        return self.problem.edited(*edits, Edit(None, {"fixed_shares": tuple(free)}))
