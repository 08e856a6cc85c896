"""One stage of a network, and the one place where its options are compiled into ways."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from solver.configuration.model.quotes import Quote
from solver.configuration.model.rows import Demand, Option, Share
from solver.configuration.model.splits import Sharing
from solver.configuration.model.stock import StockCurve
from solver.configuration.model.ways import Lot, LotCosts, Way, way_of


@dataclass(eq=False)
class Node:
    """`suppliers` and `customers` map a stage's number to the link's quantity.

    `quotes` has the price breaks of each option. `fixed_shares`, if any, stand in for its marks and rules.
    """

    name: str
    holding_rate: float
    quotes: dict[str, list[Quote]] = field(default_factory=dict)
    unit: str | None = None
    group: str | None = None
    min_service_time: int = 0
    max_service_time: float = math.inf
    inbound_service_time: int = 0
    hold_stock: bool = True
    dedicated: bool = False
    demand: Demand | None = None
    fixed_shares: Sequence[Share] = ()
    lot_costs: LotCosts = ()
    # The share of the stage's own cost that its pipeline stock has not yet taken on.
    unfinished: float = 0.5
    # The value of the inputs to one unit at their cheapest, on which order quantities are set.
    least_inputs: float = 0.0
    marks: set[tuple[str, str]] = field(default_factory=set)
    suppliers: dict[int, float] = field(default_factory=dict)
    customers: dict[int, float] = field(default_factory=dict)
    curve: StockCurve = field(init=False)
    sharing: Sharing = field(init=False)

    @property
    def all_quotes(self) -> list[Quote]:
        """With the breaks of each option together."""
        return [quote for breaks in self.quotes.values() for quote in breaks]

    @property
    def options(self) -> list[Option]:
        return [quote.row for quote in self.all_quotes]

    @property
    def is_idle(self) -> bool:
        """Whether its demand has a mean and an SD of 0, so that it orders nothing."""
        return not (self.curve.mean or self.curve.spread or self.curve.tables)

    def quote(self, option: str, moq: float) -> Quote:
        return next(quote for quote in self.quotes[option] if quote.row.moq == moq)

    def marked(self, use: str) -> list[str]:
        """The options that have this mark, on any of their breaks."""
        return [name for name in self.quotes if (name, use) in self.marks] if self.marks else []

    def allows(self, option: str) -> bool:
        """Whether the marks let this option have the whole stage."""
        return option in self.open_quotes and set(self.marked("required")) <= {option}

    @cached_property
    def open_quotes(self) -> dict[str, list[Quote]]:
        """The options that are not excluded."""
        excluded = self.marked("excluded")
        return (
            {n: breaks for n, breaks in self.quotes.items() if n not in excluded} if excluded else self.quotes
        )

    @property
    def open_quotes_current_first(self) -> dict[str, list[Quote]]:
        quotes = self.open_quotes
        return {name: quotes[name] for name in self.marked("current") if name in quotes} | quotes

    @cached_property
    def split_count(self) -> int:
        """The ways that split the stage, before any rule strikes some out."""
        if self.fixed_shares or self.sharing.max_sources == 1:
            return 0
        choices = [1] + [0] * min(self.sharing.max_sources, self.sharing.steps)
        for breaks in self.open_quotes.values():
            for count in reversed(range(1, len(choices))):
                choices[count] += choices[count - 1] * len(breaks)
        return sum(ways * math.comb(self.sharing.steps - 1, n) for n, ways in enumerate(choices[1:]) if n)

    @cached_property
    def ways(self) -> list[Way]:
        """All that a solve may choose. Current options come first, so that they stay in a tie."""
        if self.fixed_shares:
            return self.ways_of(self.fixed_shares)
        options, required, sharing = (
            self.open_quotes_current_first,
            set(self.marked("required")),
            self.sharing,
        )
        if sharing.max_sources == 1:
            splits = [[(quote, 1.0)] for name in required or options for quote in options[name]]
        else:
            splits = [
                list(zip(breaks, shares.values(), strict=True))
                for shares in sharing.splits(options, required)
                for breaks in product(*map(options.__getitem__, shares))
            ]
        return [self.way(split) for split in splits if sharing.allows(split)]

    def ways_of(self, shares: Sequence[Share]) -> list[Way]:
        """The ways with these shares, whatever the marks and rules: one for each choice of price breaks.

        Breaks that lack the capacity are left out, if others have it.
        """
        breaks = [[q for q in self.quotes[s.option] if s.moq in (None, q.row.moq)] for s in shares]
        parts = [share.share for share in shares]
        splits = [list(zip(quotes, parts, strict=True)) for quotes in product(*breaks)]
        return list(map(self.way, [s for s in splits if not self.sharing.over_capacity(s)] or splits))

    def way(self, split: Iterable[tuple[Quote, float]]) -> Way:
        lots = [self.lot(quote, share) for quote, share in split]
        return way_of(lots, self.lot_costs, self.curve, self.holding_rate, self.unfinished)

    def lot(self, quote: Quote, share: float) -> Lot:
        bought = share * self.sharing.volume / quote.good
        quantity = quote.order_quantity(bought, self.holding_rate * (quote.landed_cost + self.least_inputs))
        quantity = quantity if bought or not self.is_idle else 0.0
        return Lot(quote, share, bought, quantity, share * self.curve.mean * quote.lead_time)
