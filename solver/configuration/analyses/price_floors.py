"""The least that a flat tender can cost with any one bid in it, at any price: for all the bids at once.

Each way has a copy at another price, which may not be picked. Its reduced cost still says what picking it
would add at the least. Between the two prices the rules' totals are linear and the cost is concave, so a
straight line is a bound. That is taken for each set of vendors and rebates that comes near the best plan.
"""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import count
from typing import NamedTuple

import numpy as np

from solver.configuration.analyses.offers import Offer
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.limited.flat import priced_ways
from solver.configuration.methods.limited.priced_ways import PricedWays
from solver.configuration.methods.shortlist import Shortlist
from solver.core.arrays import Floats, Mask, least, starts
from solver.core.control import Control, InterruptedSolve
from solver.core.programme import Linear

# The other price of a bid that loses, and of one that wins, as a multiple of today's.
_LOW, _HIGH = 0.01, 2.0
_MOST_WAYS, _MOST_REGIONS = 70_000, 150
# Sets of vendors are told apart until they are this share of the total above the best plan.
_NEAR = 5e-4


class PriceFloors:
    """It knows nothing until `find` has run, and may be cut short."""

    def __init__(self, optimum: PricedPlan) -> None:
        self._optimum = optimum
        self._floors: Floats | None = None
        # For each offer its other price, and the positions of its ways at today's price and at that.
        self._places: dict[Offer, tuple[float, list[int], list[int]]] = {}

    def find(self, offers: Sequence[Offer], control: Control) -> None:
        problem = self._optimum.problem
        if sum([node.split_count for node in problem.network.nodes]) > _MOST_WAYS:
            return
        if not (real := Shortlist(problem)).complete or sum(map(len, real.ways)) > _MOST_WAYS:
            return
        ways = list(map(list, real.ways))
        with suppress(InterruptedSolve):
            for offer in (offer for offer in offers if offer.price):
                control.check()
                i, chosen = offer.stage, offer.name in self._optimum.ways[offer.stage].options
                price = offer.price * (_HIGH if chosen else _LOW)
                own = [k for k, way in enumerate(real.ways[i]) if offer.name in way.options]
                self._places[offer] = price, own, list(range(len(ways[i]), len(ways[i]) + len(own)))
                ways[i] += [offer.repriced(real.ways[i][k], price) for k in own]
            self._counts, self._first = list(map(len, real.ways)), starts(np.array(list(map(len, ways))))
            self._search(Shortlist(problem, ways=ways), control)

    def highest_price(self, offer: Offer, cost: float) -> float | None:
        """Just above this price, and on up to today's, no plan with the bid is as low as `cost`."""
        if self._floors is None or not self._places.get(offer, (0, ()))[1]:
            return None
        price, own, copies = self._places[offer]
        ends = [(offer.price, own), (price, copies)]
        (low, at_low), (high, at_high) = (
            (end, self._floors[self._first[offer.stage] + np.array(places)] - cost)
            for end, places in sorted(ends)
        )
        if not (at_high > 0).all():
            return None
        rising = at_low < 0
        with np.errstate(invalid="ignore"):
            shares = np.nan_to_num(at_low[rising] / (at_low[rising] - at_high[rising]), nan=1.0)
        return low + (high - low) * float(shares.max(initial=0.0))

    def likely_price(self, offer: Offer) -> float | None:
        """Where the floors with the bid and without it meet. None if that is beyond the prices tried."""
        price = self.highest_price(offer, without) if math.isfinite(without := self.without(offer)) else None
        return price if price and price > _LOW * offer.price else None

    def without(self, offer: Offer) -> float:
        """No plan without the bid costs less."""
        if self._floors is None or offer not in self._places:
            return -math.inf
        floors = self._floors[self._first[offer.stage] :][: self._counts[offer.stage]]
        return float(np.delete(floors, self._places[offer][1]).min(initial=math.inf))

    def _search(self, shortlist: Shortlist, control: Control) -> None:
        """Split the region with the lowest bound, until its vendors and rebates are settled."""
        priced = priced_ways(shortlist, Incumbent(shortlist.problem, control))
        stage = priced.choices.stage
        regions = _Regions(
            priced, np.arange(len(stage)) - self._first[stage] >= np.array(self._counts)[stage]
        )
        limit = self._optimum.weighted_cost + _NEAR * abs(self._optimum.total_cost)
        heap, done = regions.solved({}), np.full(len(stage), math.inf)
        for _ in range(_MOST_REGIONS):
            self._floors = reduce(np.minimum, [region.floors for region in heap], done)
            if not heap:
                return
            region = heapq.heappop(heap)
            if region.column is None or region.bound > limit:
                done = np.minimum(done, region.floors)
                continue
            for value in (0, 1):
                for part in regions.solved(region.fixed | {region.column: value}):
                    heapq.heappush(heap, part._replace(floors=np.maximum(part.floors, region.floors)))


class _Region(NamedTuple):
    """The plans with some columns `fixed`. `column` is the next to fix, and `floors` is for each way."""

    bound: float
    order: int
    fixed: dict[int, int]
    column: int | None
    floors: Floats


class _Regions:
    def __init__(self, priced: PricedWays, copies: Mask) -> None:
        self.priced, self.copies, self.order = priced, copies, count()
        self.linear, self.spanning = Linear(priced.choices.programme), priced.search.spanning.nonzero()[0]

    def solved(self, fixed: dict[int, int]) -> list[_Region]:
        """There is none if no plan fits it at any price."""
        priced, choices = self.priced, self.priced.choices
        programme, picks, used, stage = choices.programme, choices.picks, choices.vendors, choices.stage
        lower, upper = programme.lower.copy(), programme.upper.copy()
        lower[list(fixed)] = upper[list(fixed)] = list(fixed.values())
        # Where today's prices do not fit, another may.
        for most in (0.0, 1.0):
            upper[picks[self.copies]] = most * programme.upper[picks[self.copies]]
            if found := self.linear.solve(priced.best.control, lower, upper, math.inf):
                break
        else:
            return []
        reduced, allowed = programme.reduced_costs(found.duals)[picks], upper[picks] > 0
        lowest = np.minimum(least(reduced[allowed], stage[allowed], len(choices.nodes)), 0.0)
        floors = priced.constant + (found.bound + reduced - lowest[stage]) / priced.scale
        # Fixing a vendor that is left out is what shows its bids to be out of reach.
        doubt = 0.5 - abs(found.values - 0.5)
        if used:
            floors[used.way[upper[used.columns[used.name]] == 0]] = math.inf
            doubt[used.columns] += 2e-6 * (found.values[used.columns] < 0.5)
        floors[programme.upper[picks] == 0] = -math.inf
        columns = self.spanning[(lower < upper)[self.spanning] & (doubt[self.spanning] > 1e-6)]
        column = int(columns[doubt[columns].argmax()]) if len(columns) else None
        return [
            _Region(priced.constant + found.bound / priced.scale, next(self.order), fixed, column, floors)
        ]
