"""The few ways worth building, at a stage that can be split in very many.

But for safety stock, a split costs the sum of its lots, so all can be costed at once without being built. And
no split holds less safety stock than its fastest source would alone.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.configuration.model.node import Node
from solver.configuration.model.quotes import Quote
from solver.configuration.model.ways import Way
from solver.core.arrays import Floats, Ints
from solver.core.ranges import LIMIT_SLACK

_FEW_WAYS, _MOST_UNBEATEN = 150, 750
# In all: these take about 300 MB.
_MOST_WAYS = 200_000


class Leading(NamedTuple):
    """The `ways` include the cheapest by price, the fastest, and a good one for each source or pair of them.

    If they are `enough`, no other is better in any plan, so long as there are no rules.
    """

    ways: list[Way]
    enough: bool


_known: WeakKeyDictionary[Node, Leading] = WeakKeyDictionary()


def leading(node: Node) -> Leading:
    if node.split_count <= _FEW_WAYS:
        return Leading(node.ways, True)
    if node not in _known:
        _known[node] = _Splits(node).leading()
    return _known[node]


def ways_to_search(nodes: Sequence[Node], ruled: bool) -> Iterator[tuple[list[Way], bool]]:
    """Each stage's ways, and whether those are sure to hold the optimum. They are, unless too many."""
    room = _MOST_WAYS
    all_fit = sum([node.split_count for node in nodes if node.split_count > _FEW_WAYS]) <= room
    for node in nodes:
        if node.split_count <= _FEW_WAYS or (ruled and all_fit):
            yield node.ways, True
        elif not ruled and not leading(node).enough and node.split_count <= room:
            room -= node.split_count
            yield node.ways, True
        else:
            yield leading(node).ways, leading(node).enough and not ruled


class _Block(NamedTuple):
    """The splits among some `quotes`: their steps, their cost but for safety stock, and the value added."""

    quotes: Sequence[Quote]
    steps: Ints
    cost: Floats
    added: Floats


class _Splits:
    def __init__(self, node: Node) -> None:
        self.node, self.steps = node, node.sharing.steps
        self.own = {q: self._by_step(q) for breaks in node.open_quotes.values() for q in breaks}
        self.blocks = [block for block in self._blocks() if len(block.cost)]

    def leading(self) -> Leading:
        node, blocks = self.node, self.blocks
        prices = [block.steps @ [quote.price for quote in block.quotes] for block in blocks]
        by_block = [
            (float(price.min()), max([quote.lead_time for quote in block.quotes]), n, int(price.argmin()))
            for n, (block, price) in enumerate(zip(blocks, prices, strict=True))
        ]
        chosen = {min(by_block)[2:], min(by_block, key=lambda each: (each[1], each[0]))[2:]}
        sources, best = max(2, len(blocks[0].quotes)), dict[frozenset[str], tuple[float, int, int]]()
        for n, block in enumerate(blocks):
            names, k = frozenset([quote.row.name for quote in block.quotes]), int(block.cost.argmin())
            if len(names) == 1:
                chosen.add((n, 0))
            elif len(names) <= sources:
                best[names] = min(best.get(names, (math.inf, 0, 0)), (block.cost[k], n, k))
        chosen |= {each[1:] for each in best.values()}
        ways = {place: self._way(*place) for place in chosen}
        others = list(self._unbeaten(list(ways.values()))) if node.hold_stock and not node.suppliers else None
        enough = others is not None and len(others) <= _MOST_UNBEATEN
        ways |= {place: self._way(*place) for place in others or () if enough and place not in ways}
        return Leading([ways[place] for place in sorted(ways)], enough)

    def _unbeaten(self, rivals: Sequence[Way]) -> Iterator[tuple[int, int]]:
        """Where later stages hold stock, the delay is open, and a rival must add no more value either."""
        node, rate = self.node, self.node.holding_rate
        latest = node.min_service_time if node.customers else min(node.max_service_time, 1e9)
        delay = int(latest) - node.inbound_service_time
        most = [w.direct + rate * w.added * (w.standing + w.cover.stock_at(delay)) for w in rivals]
        added = np.array([way.added for way in rivals]) * bool(node.customers)
        known = not node.customers and not any(quote.row.lead_time_sd for quote in self.own)
        stock = {q: node.way([(q, 1.0)]).cover.stock_at(delay) if known else 0.0 for q in self.own}
        for n, block in enumerate(self.blocks):
            least = block.cost + rate * block.added * min([stock[quote] for quote in block.quotes])
            beaten = (least + 1e-14 * abs(least) >= np.c_[most]) & (block.added * (1 + 1e-14) >= np.c_[added])
            yield from ((n, k) for k in (~beaten.any(axis=0)).nonzero()[0].tolist())

    def _way(self, n: int, k: int) -> Way:
        block = self.blocks[n]
        return self.node.way(zip(block.quotes, (block.steps[k] / self.steps).tolist(), strict=True))

    def _by_step(self, quote: Quote) -> Floats:
        """Infinite where it lacks the capacity."""
        node, costs = self.node, np.full(self.steps + 1, math.inf)
        for step in range(1, self.steps + 1):
            if not node.sharing.over_capacity(split := [(quote, step / self.steps)]):
                way = node.way(split)
                costs[step] = way.direct + node.holding_rate * (way.added + node.least_inputs) * way.standing
        return costs

    def _blocks(self) -> Iterator[_Block]:
        """In the order of the stage's ways, as far as whole awards go."""
        node, sharing, required = self.node, self.node.sharing, set(self.node.marked("required"))
        options = node.open_quotes_current_first
        for count in range(max(1, len(required)), min(sharing.max_sources, self.steps, len(options)) + 1):
            for names in filter(required.issubset, combinations(options, count)):
                for quotes in product(*map(options.__getitem__, names)):
                    steps = _divisions(self.steps, count)
                    cost = sum([self.own[quote][steps[:, k]] for k, quote in enumerate(quotes)], np.zeros(1))
                    fits = cost < math.inf
                    if sharing.max_share < 1:
                        rows = [quote.row for quote in quotes]
                        same = [
                            [a is b or bool(a.vendor and a.vendor == b.vendor) for a in rows] for b in rows
                        ]
                        fits &= (steps @ same).max(axis=1) / self.steps <= sharing.max_share * (
                            1 + LIMIT_SLACK
                        )
                    added = steps[fits] @ [quote.landed_cost for quote in quotes] / self.steps
                    yield _Block(quotes, steps[fits], cost[fits], added)


@cache
def _divisions(steps: int, count: int) -> Ints:
    """Every way to divide so many steps among `count` sources."""
    return np.diff([(0, *cuts, steps) for cuts in combinations(range(1, steps), count - 1)])
