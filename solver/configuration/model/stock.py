"""The safety stock that a stage needs, as a function of the time it has to cover."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from solver.configuration.model.seasons import Profile
from solver.core.arrays import Floats

# A lead time that a formula left at 3.0000000000000004 is three periods, not four.
ROUNDING = 1e-9

_erfc = np.vectorize(math.erfc, otypes=[float])


def whole_periods(time: float) -> int:
    """The first whole number of periods that covers `time`."""
    return math.ceil(time - ROUNDING)


@dataclass(frozen=True)
class ExcessTable:
    """A tabulated demand bound less mean demand. Both columns start at 0."""

    periods: tuple[float, ...]
    excess: tuple[float, ...]

    def __call__(self, time: Floats) -> Floats:
        beyond = np.sqrt(np.maximum(time / self.periods[-1], 1.0))
        return np.asarray(np.interp(time, self.periods, self.excess) * beyond)


def pool(amounts: Floats, exponent: float) -> Floats:
    """The p-norm down the first axis, scaled first so that a large exponent cannot overflow."""
    largest = np.maximum(amounts.max(axis=0, initial=0.0), 1e-300)
    return np.asarray(largest * ((amounts / largest) ** exponent).sum(axis=0) ** (1 / exponent))


@dataclass(frozen=True)
class StockCurve:
    """All the demand that one stage serves, pooled.

    `spread` is safety factor × SD over the normal demands, and `tables` holds the others with the units
    that each takes of this stage. `scaled_mean` is safety factor × mean, which prices a late delivery.
    With a `profile` of seasons, every stock is the year's average.
    """

    mean: float
    spread: float
    scaled_mean: float
    tables: Sequence[tuple[float, ExcessTable]]
    exponent: float
    profile: Profile | None = None

    def safety_stock(self, net_time: Floats, lead_time_sd: float = 0.0) -> Floats:
        """Stock for `net_time` = inbound service time + lead time − service time; never falling."""
        if not lead_time_sd:
            return self.cover(np.where(net_time > ROUNDING, net_time, 0.0))
        stock = self._uncertain(net_time, lead_time_sd)
        # A stage may delay its orders, which lengthens its net time by any amount it likes.
        for where, least in dips(self, lead_time_sd):
            stock = np.where(net_time < where, np.minimum(stock, least), stock)
        return stock

    def safety_stock_at(self, net_time: float, lead_time_sd: float) -> float:
        """`safety_stock` for one net time. The usual case avoids NumPy, which is slow on single numbers."""
        if lead_time_sd or self.tables:
            return float(self.safety_stock(np.array(net_time), lead_time_sd))
        if net_time <= ROUNDING:
            return 0.0
        return self.spread * (self.profile.root_at(net_time) if self.profile else math.sqrt(net_time))

    def time_covered(self, net_time: float, lead_time_sd: float) -> float:
        """The net time after the delay that `safety_stock` counts on. Base stock covers its demand."""
        if not lead_time_sd:
            return net_time if net_time > ROUNDING else 0.0
        undelayed = (net_time, float(self._uncertain(np.array(net_time), lead_time_sd)))
        later = [dip for dip in dips(self, lead_time_sd) if dip[0] > net_time]
        return min([undelayed, *later], key=lambda dip: dip[1])[0]

    def lead(self, lead_time: float, lead_time_sd: float) -> int:
        """The most by which it helps to quote later than the inbound service time."""
        if lead_time_sd:
            lead_time -= min(0.0, min(dips(self, lead_time_sd), key=lambda dip: dip[1])[0])
        return whole_periods(lead_time)

    def cover(self, time: Floats) -> Floats:
        normal = self.spread * (self.profile.root(time) if self.profile else np.sqrt(time))
        if not self.tables:
            return normal
        return pool(np.array([normal, *(units * table(time) for units, table in self.tables)]), self.exponent)

    def times_covered(self, net_time: Floats, lead_time_sd: float) -> Floats:
        return np.array([self.time_covered(time, lead_time_sd) for time in net_time.tolist()], dtype=float)

    @staticmethod
    def lateness(net_time: Floats, sd: float) -> tuple[Floats, Floats, Floats]:
        """The mean and variance of the time by which goods are late, and the mean of that they are early."""
        if not sd:
            return net_time, np.zeros_like(net_time), np.zeros_like(net_time)
        z = net_time / sd
        late, early = _erfc(-z / math.sqrt(2)) / 2, _erfc(z / math.sqrt(2)) / 2
        density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        overrun = np.maximum(z * late + density, 0.0)
        underrun = np.maximum(density - z * early, 0.0)
        # Var[N⁺] in a form that does not cancel when z is large.
        return sd * overrun, sd * sd * np.maximum(late - overrun * underrun, 0.0), sd * underrun

    def uncertain_stock(self, late: Floats, variance: Floats, early: Floats) -> Floats:
        return np.asarray(
            np.hypot(self.cover(late), self.scaled_mean * np.sqrt(variance)) + self.mean * early
        )

    def _uncertain(self, net_time: Floats, sd: float) -> Floats:
        return self.uncertain_stock(*self.lateness(net_time, sd))


# Past this many SDs either way, an uncertain lead time is as good as certain.
TAIL = 9.0


@lru_cache(maxsize=65536)
def dips(curve: StockCurve, sd: float) -> list[tuple[float, float]]:
    """The local minima of stock over net time, as (net_time, stock)."""
    grid = np.linspace(-TAIL * sd, TAIL * sd, 361)
    stock = curve._uncertain(grid, sd)
    padded = np.concatenate([[np.inf], stock, [np.inf]])
    found = []
    for k in np.flatnonzero((stock < padded[:-2]) & (stock <= padded[2:])):
        where, least, step = grid[k], stock[k], grid[1] - grid[0]
        for _ in range(4):
            near = where + np.linspace(-step, step, 21)
            values = curve._uncertain(near, sd)
            where, least, step = near[values.argmin()], values.min(), step / 10
        found.append((float(where), float(least)))
    return found
