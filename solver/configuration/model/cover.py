"""The safety stock that one way of supply needs, as a function of the *delay*.

The delay is a stage's outbound less its inbound service time. No cover ever rises with it.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.configuration.model.stock import ROUNDING, TAIL, StockCurve, whole_periods
from solver.core.arrays import Floats, Ints


class Leg(NamedTuple):
    """The `share` of every period's order that takes this lead time."""

    share: float
    lead_time: float
    sd: float


class Cover:
    """For a stage with one source."""

    def __init__(self, curve: StockCurve, legs: Sequence[Leg]) -> None:
        self.curve, self.legs = curve, legs
        self.uncertain = bool(legs[0].sd) if len(legs) == 1 else any(leg.sd for leg in legs)
        self._useful_delay: int | None = None

    def stock(self, delays: Ints) -> Floats:
        _, lead_time, sd = self.legs[0]
        if not sd:
            return self.curve.safety_stock(lead_time - delays.astype(float))
        distinct, position = np.unique(delays, return_inverse=True)
        return self.curve.safety_stock(lead_time - distinct.astype(float), sd)[position]

    def stock_at(self, delay: int) -> float:
        _, lead_time, sd = self.legs[0]
        return self.curve.safety_stock_at(lead_time - delay, sd)

    def times_covered(self, delay: int) -> list[float]:
        """The time that base stock covers for each leg, once it has put off its orders where that helps."""
        return [self.curve.time_covered(leg.lead_time - delay, leg.sd) for leg in self.legs]

    def useful_delay(self) -> int:
        """No longer delay lowers the stock."""
        if self._useful_delay is None:
            self._useful_delay = max([self.curve.lead(leg.lead_time, leg.sd) for leg in self.legs])
        return self._useful_delay

    def kinks(self, first: int, last: int) -> list[int]:
        """The delays at which stock is not concave: all of those from `first` to `last`."""
        kinks = {kink for leg in self.legs for kink in (int(leg.lead_time), whole_periods(leg.lead_time))}
        if self.uncertain or self.curve.tables:
            delays = np.arange(first, last + 1)
            stock = self.stock(delays)
            kinks.update(delays[1:-1][np.diff(stock, 2) > 1e-13 * stock[1:-1]].tolist())
        return sorted(kinks)

    def most_above(self, rival: "Cover", least_delay: int) -> float:
        """The most by which this stock can exceed the rival's, at any delay from `least_delay` up."""
        ours, theirs = self.legs, rival.legs
        if len(ours) == len(theirs) == 1:
            longer = ours[0].lead_time - theirs[0].lead_time
            if longer <= 0 and ours[0].sd == theirs[0].sd:
                return 0.0
        else:
            # Both times are piecewise linear, so they are furthest apart at a corner.
            longer = max([_time(ours, t) - _time(theirs, t) for _, t, _ in (*ours, *theirs)])
        if self.uncertain or rival.uncertain or (self.curve.tables and longer > 0):
            return self.stock_at(least_delay)
        return self.curve.safety_stock_at(longer, 0.0)


class SplitCover(Cover):
    """For a stage with several sources. Their legs are in order of lead time."""

    def stock(self, delays: Ints) -> Floats:
        if self.uncertain:
            first, stock, _ = self._table
            inside = stock[np.clip(delays - first, 0, len(stock) - 1)]
            early = delays < first
            inside[early] = self._undelayed(delays[early])
            return inside
        lead_times = np.array([leg.lead_time for leg in self.legs])
        net_times = lead_times - delays[:, None]
        return self.curve.cover(np.where(net_times > ROUNDING, net_times, 0.0) @ _weights(self.legs))

    def stock_at(self, delay: int) -> float:
        if self.uncertain or self.curve.tables:
            return float(self.stock(np.array([delay]))[0])
        time, profile = _time(self.legs, delay), self.curve.profile
        return self.curve.spread * (profile.root_at(time) if profile else math.sqrt(time))

    def times_covered(self, delay: int) -> list[float]:
        if self.uncertain:
            first, _, run = self._table
            delay = min(delay, int(run[min(max(delay - first, 0), len(run) - 1)]))
        return super().times_covered(delay)

    @cached_property
    def _table(self) -> tuple[int, Floats, Ints]:
        """From a first delay on: the least stock at that delay or a shorter one, and which delay gives it."""
        first = math.floor(min(leg.lead_time - TAIL * leg.sd for leg in self.legs))
        delays = np.arange(first, self.useful_delay() + 1)
        stock = self._undelayed(delays)
        least = np.minimum.accumulate(stock)
        return first, least, np.maximum.accumulate(np.where(stock <= least, delays, first))

    def _undelayed(self, delays: Ints) -> Floats:
        """Each leg is late by its own draw, so what the legs owe is pooled and their variances add."""
        curve, shares = self.curve, np.array([leg.share for leg in self.legs])
        moments = [
            curve.lateness(curve.times_covered(t - delays.astype(float), sd), sd) for _, t, sd in self.legs
        ]
        late, variance, early = (np.array(part) for part in zip(*moments, strict=True))
        time = np.einsum("j,k,jkd->d", shares, shares, np.minimum(late[:, None], late[None, :]))
        return curve.uncertain_stock(time, shares**2 @ variance, shares @ early)


def cover_of(curve: StockCurve, legs: Sequence[Leg]) -> Cover:
    if len(legs) == 1:
        return Cover(curve, legs)
    return SplitCover(curve, legs)


def _weights(legs: Sequence[Leg]) -> list[float]:
    """Each leg's weight in Σ Σ share × share × the lesser of the two times."""
    weights, slower = [], 1.0
    for leg in legs:
        slower -= leg.share
        weights.append(leg.share * (leg.share + 2 * max(slower, 0.0)))
    return weights


def _time(legs: Sequence[Leg], delay: float) -> float:
    """The time over which one source would owe as much, in variance, as these legs do together."""
    net_times = zip(_weights(legs), [leg.lead_time - delay for leg in legs], strict=True)
    return sum([weight * time for weight, time in net_times if time > ROUNDING])
