"""The thesis's production cost: the units that come back for reuse, and the discounts that a part earns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.core.arrays import Floats, Ints
from solver.parts.rows import Inputs, Part, Return

# So that units which add up to a volume step earn its discount, however their sum was rounded.
ROUNDING = 1e-9


class Terms(NamedTuple):
    """The figures of `Part`, each an array by part. With no volume discount the step is infinite."""

    recycling_cost: Floats
    time_discount: Floats
    volume_discount: Floats
    volume_step: Floats

    @classmethod
    def of(cls, parts: Sequence[Part]) -> Terms:
        rows = [
            (
                p.recycling_cost,
                p.time_discount,
                p.volume_discount,
                p.volume_step if p.volume_discount else np.inf,
            )
            for p in parts
        ]
        return cls(*np.array(rows, dtype=float).T)

    def pick(self, index: Any) -> Terms:
        """Every array indexed alike: to choose parts, or to add axes."""
        return Terms(*[array[index] for array in self])

    def steps(self, made: ArrayLike) -> Floats:
        return np.asarray(np.floor(np.asarray(made) / self.volume_step + ROUNDING))

    def discount(self, age: ArrayLike, made: ArrayLike) -> Floats:
        """The share off the price after `age` periods, in which `made` new units were made."""
        earned: Floats = self.time_discount * np.asarray(age) + self.volume_discount * self.steps(made)
        return earned.clip(max=1.0)


def purchases(problem: Inputs, parts: Sequence[str]) -> tuple[Ints, Floats]:
    """By part and period of use: when a new unit is bought, and what 1 of its cost has come to by its use.

    After a last buy, that is the 1 and the storage of each period since, with interest at the discount rate.
    """
    count = len(problem.period_names)
    last = np.array([problem.last_periods.get(part, count) for part in parts])
    bought = np.minimum(np.arange(count), last[:, None])
    growth = (1.0 + problem.discount_rate) ** np.arange(count)
    carried = growth + problem.storage_rate * np.append(0.0, np.cumsum(growth[:-1]))
    return bought, carried[np.arange(count) - bought]


def return_shares(returns: Sequence[Return], periods: int) -> Floats:
    """The share of sales that comes back, by period of sale and period of return."""
    shares = np.zeros((periods, periods))
    for row in returns:
        sold = np.arange(max(0, periods - int(row.periods_after_sale)))
        shares[sold, sold + int(row.periods_after_sale)] = row.share
    return shares


def recycled_units(demand: Floats, returns: Sequence[Return]) -> Floats:
    """By period of introduction and period of use. Any axes of `demand` before its last are kept."""
    returning = demand[..., None] * return_shares(returns, demand.shape[-1])
    # Only units sold since the introduction can be reused.
    return np.minimum(demand[..., None, :], np.cumsum(returning[..., ::-1, :], axis=-2)[..., ::-1, :])
