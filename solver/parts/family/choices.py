"""The choices still open: a product, a part, the start of that part's life, and a period of use."""

from collections.abc import Mapping

import numpy as np

from solver.core.arrays import Floats, Mask
from solver.parts.family.arrays import Family
from solver.parts.family.lives import before

# Returns that take longer than this are left out of a bound, whose work doubles with each period.
_LONGEST_LAG = 4


class Choices:
    """`open` has those four axes. The other arrays are for lives, and have the last three.

    The most `demand` and volume `steps` that a life can have follow from what is open, so striking out some
    choices tightens the rest. `best_discount` is what those steps add to the time discount.
    """

    def __init__(self, family: Family, kept: Mask | bool = True) -> None:
        self.family = family
        periods = np.arange(len(family.periods))
        age = periods - periods[:, None]
        self.open: Mask = family.usable[:, :, None] & family.available[:, :, None] & (age >= 0) & kept
        for period in periods:
            earlier = before(self.open[..., max(0, period - 1) : period + 1])[..., -1]
            self.open[..., period] &= earlier | ~family.stays[:, :, None, period]
            self.open[..., period] &= earlier.any(axis=0) | (periods == period)
        self.lives: Mask = np.asarray(self.open.any(axis=0))
        self.units: Floats = self.open * family.demand[:, None, None]
        self.demand = self.units.sum(axis=0)
        self.terms = terms = family.terms.pick((slice(None), None, None))
        every = slice(None)
        self.price = family.present * family.carried[:, None] * family.prices(every)
        self.undiscounted = 1 - family.when_bought(terms.discount(age, 0.0), every)
        self.steps = terms.steps(family.when_bought(_most_made(self.demand, family.lags), every)) * self.lives
        self.best_discount = np.minimum(self.undiscounted, terms.volume_discount * self.steps)

    def floors(self) -> Floats:
        """The least that each choice can cost its product; infinite where it is not open."""
        family = self.family
        unit_cost = self.price * (self.undiscounted - self.best_discount)
        if family.lags:
            unit_cost = np.minimum(unit_cost, self.terms.recycling_cost * family.present)
        return np.where(self.open, self.units * unit_cost + family.conformance[:, :, None], np.inf)

    def narrowed(self, cutoff: float) -> tuple["Choices", float]:
        """Without the choices that alone would take a plan to `cutoff`; and a bound on cheaper plans."""
        floors = self.floors()
        least = np.where(self.family.needs, floors.min(axis=(1, 2)), 0.0)
        bound = float(least.sum())
        if bound >= cutoff:
            return self, bound
        return Choices(self.family, floors - least[:, None, None] < cutoff - bound), bound


def _most_made(demand: Floats, lags: Mapping[int, float]) -> Floats:
    """The most new units that a life can have made before each period, with at most this demand.

    That is demand less returns over some set of periods, and is greatest with full demand in them and none in
    the others. The recursion's state is which of the last few periods are in the set.
    """
    shares = [lags.get(lag, 0.0) for lag in range(1, min(max(lags, default=0), _LONGEST_LAG) + 1)]
    most = np.zeros(demand.shape)
    made = {(False,) * len(shares): most[..., 0]}
    for period in range(demand.shape[-1] - 1):
        after: dict[tuple[bool, ...], Floats] = {}
        for recent, units in made.items():
            back = sum(shares[n] * demand[..., period - 1 - n] for n, sold in enumerate(recent) if sold)
            for sold, total in ((False, units), (True, units + demand[..., period] - back)):
                state = (sold, *recent)[: len(shares)]
                after[state] = np.maximum(after.get(state, total), total)
        made = after
        most[..., period + 1] = np.max(list(made.values()), axis=0)
    return most
