"""What a given plan would cost, and whether it would keep its limits, at any price of one option.

The cost is a straight line in the price, but for order quantities that follow the price and for rebates.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from solver.configuration.analyses.offers import Offer
from solver.configuration.evaluation.swaps import PricedPlan, Swap
from solver.configuration.model.ways import Way
from solver.core.ranges import LIMIT_SLACK

# A limit that is passed by this share of itself is passed by more than any rounding in a solve.
_CLEAR_BREACH = 1e-7
_DEAREST = 1e15


class Crossing(NamedTuple):
    """The price up to which a plan wins. Where a limit ends that, it is clearly broken `margin` on."""

    price: float
    margin: float | None = None


class _Point(NamedTuple):
    """`excess` is the largest share by which a limit on value is passed, or 1 if another rule is broken."""

    cost: float
    excess: float


class PriceCurve:
    """`plan`, with the stage of `offer` run by `way`."""

    def __init__(
        self, plan: PricedPlan, offer: Offer, way: Way | None = None, start: float | None = None
    ) -> None:
        self.plan, self.offer, self.way = plan, offer, way or plan.ways[offer.stage]
        # Rules on spend can leave a plan several ranges of price. This is within, or nearest, the one meant.
        self._start = offer.price if start is None else start
        inbound, outbound = plan.times[offer.stage]
        self._safety_stock = self.way.cover.stock_at(outbound - inbound)
        self._crossings: dict[float, Crossing] = {}
        self._points: dict[float, _Point] = {}

    def cost(self, price: float) -> float:
        return self._at(price).cost

    def fits(self, price: float) -> bool:
        return self._at(price).excess <= LIMIT_SLACK

    def is_barred(self, price: float) -> bool:
        """By a rule that is no limit on value."""
        return self._at(price).excess == 1.0

    def slope(self, price: float) -> float:
        """What a unit of price adds to the cost here, without rebates and weights."""
        step = 1e-4 * (price or 1.0)
        swaps = self._swap(price), self._swap(price + step)
        low, high = (swap.total_cost - sum(swap.charges.values()) for swap in swaps)
        return (high - low) / step

    def crossing(self, rival_cost: float) -> Crossing:
        """Minus infinity if the plan does not win even at a price of zero, and infinity if it always does."""
        if rival_cost not in self._crossings:
            self._crossings[rival_cost] = self._cross(rival_cost)
        return self._crossings[rival_cost]

    def _cross(self, rival_cost: float) -> Crossing:
        tie = self._tie(rival_cost)
        if tie is not None and self._at(tie).excess <= 0:
            return Crossing(tie)

        def wins(price: float) -> bool:
            cost, excess = self._at(price)
            return cost <= rival_cost and excess <= 1e-12

        tried = (self._start * (1 - 1e-8) * step / 8 for step in range(8, -1, -1))
        if (low := next(filter(wins, tried), None)) is None:
            return Crossing(-math.inf)
        last = _last(wins, low)
        if last == math.inf or self._at(last + 1e-9 * (last or 1.0)).cost > rival_cost:
            return Crossing(last)
        return Crossing(last, _last(lambda price: self._at(price).excess < _CLEAR_BREACH, last) - last)

    def _tie(self, rival_cost: float) -> float | None:
        """Where the cost meets the rival's, by secants. One step finds it on a straight line.

        A rebate makes the cost jump, and a secant across the jump could pass the nearest tie.
        """
        near = 1.00001 if self.offer.rewards_spend else 1.01
        one, other = self._start, near * self._start or 1.0
        gaps = self.cost(one) - rival_cost, self.cost(other) - rival_cost
        for _ in range(12):
            if not math.isfinite(gaps[0]) or (gaps[1] - gaps[0]) * (other - one) <= 0:
                break
            one, other = other, max(0.0, other - gaps[1] * (other - one) / (gaps[1] - gaps[0]))
            gaps = gaps[1], self.cost(other) - rival_cost
            if abs(gaps[1]) <= 1e-14 * abs(rival_cost):
                return other
            if self.offer.rewards_spend:
                one, other = other, near * other or 1.0
                gaps = gaps[1], self.cost(other) - rival_cost
        return None

    def _at(self, price: float) -> _Point:
        if price not in self._points:
            self._points[price] = self._judge(self._swap(price))
        return self._points[price]

    def _swap(self, price: float) -> Swap:
        plan, offer = self.plan, self.offer
        reordered = {k: offer.reordered(k, plan.ways[k], price) for k in offer.batched}
        return plan.swap(offer.stage, offer.repriced(self.way, price), self._safety_stock, reordered)

    def _judge(self, swap: Swap) -> _Point:
        excess = -1.0
        for rule in self.plan.problem.terms.rules:
            if rule.measure.by_value and not rule.bound.at_least:
                most = rule.bound.value
                excess = max(excess, (rule.measure.value(swap.figures) - most) / (most or 1.0))
            elif rule.broken(swap.figures):
                return _Point(swap.weighted_cost, 1.0)
        return _Point(swap.weighted_cost, excess)


def _last(holds: Callable[[float], bool], low: float) -> float:
    """The end of the range of prices over which something holds, from one at which it does."""
    step = 1e-3 * low or 1e-6
    while holds(low + step):
        low, step = low + step, 4 * step
        if low > _DEAREST:
            return math.inf
    high = low + step
    while high - low > 1e-13 * high and high > 1e-30:
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
