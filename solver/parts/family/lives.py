"""What a part costs, given the products that use it in each period. Many cases are worked out at once.

A `usage` is flags by case, product and period, and `parts` names each case's part. A `plan` is the part of
each product in each period, or -1.
"""

from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats, Ints, Mask
from solver.parts.family.arrays import Family
from solver.parts.grid import TIE
from solver.parts.production import recycled_units


class Pooled(NamedTuple):
    """Production for the pooled demand, by case, period of introduction and period of use."""

    recycled: Floats
    new: Floats
    discount: Floats
    unit_cost: Floats
    cost: Floats


def usage_of(plan: Ints, parts: Ints) -> Mask:
    return np.asarray(plan == parts[:, None, None])


def before(usage: Mask) -> Mask:
    """The usage of the period before."""
    return np.concatenate([np.zeros_like(usage[..., :1]), usage[..., :-1]], axis=-1)


def pooled(family: Family, parts: Ints, usage: Mask) -> Pooled:
    demand = (usage * family.demand).sum(axis=1)
    recycled = recycled_units(demand, family.returns)
    new = np.triu(demand[:, None] - recycled)
    terms, periods = family.terms.pick((parts, None, None)), np.arange(demand.shape[1])
    discount = terms.discount(periods - periods[:, None], np.cumsum(new, axis=2) - new)
    discount = family.when_bought(discount, parts)
    unit_cost = (1 - discount) * family.prices(parts)
    cost = (unit_cost * family.carried[parts, None] * new + terms.recycling_cost * recycled) * family.present
    return Pooled(recycled, new, discount, unit_cost, cost)


def best_lives(
    family: Family, parts: Ints, usage: Mask, afresh: Mask | None = None, only: bool = False
) -> tuple[Floats, Ints]:
    """The least development and production cost, with the part introduced again wherever that pays.

    Also, for each period, the start of the last life if the periods ended there. Where `afresh`, by case and
    period, a life must start; and if `only`, no other is cut.
    """
    production = pooled(family, parts, usage).cost
    used: Mask = np.asarray(usage.any(axis=1))
    goes_on = used & before(used) if afresh is None else used & before(used) & ~afresh
    held = only | (usage & family.stays[:, parts].swapaxes(0, 1)).any(axis=1)
    starting = np.where(goes_on & held, np.inf, family.development[parts] * used)
    so_far = np.full(used.shape, np.inf)
    least = np.zeros(len(parts))
    since = np.zeros(used.shape, dtype=np.intp)
    for period in range(used.shape[1]):
        so_far[~goes_on[:, period]] = np.inf
        so_far[:, period] = least + starting[:, period]
        so_far += production[:, :, period]
        least = so_far.min(axis=1)
        since[:, period] = (so_far <= least[:, None] * (1 + TIE)).argmax(axis=1)
    return least, since


def allowed(family: Family, parts: Ints, usage: Mask) -> Mask:
    """Whether each case keeps to what its products can use, and to when they can change."""
    usable, stays = family.usable[:, parts].swapaxes(0, 1), family.stays[:, parts].swapaxes(0, 1)
    return np.asarray(~(usage & (~usable | stays & ~before(usage))).any(axis=(1, 2)))


def in_use(family: Family, usage: Mask) -> Mask:
    """By case and period. A part that is only held, by products with no demand, is not in use."""
    return np.asarray((usage & (family.demand > 0)).any(axis=-2))


def part_costs(family: Family, parts: Ints, usage: Mask) -> Floats:
    """Every cost of each case; infinite if it is not allowed."""
    costs = np.full(len(parts), np.inf)
    fine = allowed(family, parts, usage)
    parts, usage = parts[fine], usage[fine]
    own = usage * family.conformance[:, parts].swapaxes(0, 1)
    own += (usage & ~before(usage)) * family.adoption[:, parts].swapaxes(0, 1)
    costs[fine] = (
        best_lives(family, parts, usage)[0] + own.sum(axis=(1, 2)) + in_use(family, usage) @ family.upkeep
    )
    return costs
