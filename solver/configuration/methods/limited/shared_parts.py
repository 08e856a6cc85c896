"""A bound for a network under rules, from one solve of its service times and one search of its ways.

Give each pair of times of each stage any cost. A plan then costs no less than the best times at those costs,
plus the least by which each of its ways exceeds them. That is a cost for each way alone. The bound is tight
when a pair has the cost of its best way, with the rules priced as they are at the best plan.
"""

import math
from collections.abc import Sequence

import numpy as np

from solver.configuration.methods.choices import Choices, choice_programme
from solver.configuration.methods.cyclic import MOST_MOVES
from solver.configuration.methods.lattice import Lattice
from solver.configuration.methods.limited.limited_start import at_its_times
from solver.configuration.methods.limited.priced_ways import PricedWays
from solver.configuration.methods.relaxation import relax
from solver.configuration.methods.task import Task
from solver.core.arrays import Floats, Ints, cheapest, least

# The search of the ways ends once it could only close this share of the gap, or after so many steps.
_NEAR, _MOST_STEPS = 0.1, 1000


def applies(task: Task) -> bool:
    return task.is_large and bool(task.best.found) and sum(task.candidates.counts()) <= MOST_MOVES


def solve(task: Task) -> None:
    best, choices = task.best, choice_programme(task.shortlist)
    if not (lattice := Lattice.of(task.candidates, best.control)):
        return best.raise_bound(math.inf)
    constant, cost, times = _separated(lattice, _prices(choices, task), task)
    priced = PricedWays(choices, best, cost, constant, times)
    search = priced.search

    def enough() -> bool:
        left = search.cost - priced.bound
        return left <= _NEAR * (priced.cutoff - priced.bound) or search.steps > _MOST_STEPS

    priced.start_near_known_plans()
    priced.close(enough)
    if priced.ways and not best.settled:
        task.solve_uncoupled([[way] for way in priced.ways])
    return None


def _prices(choices: Choices, task: Task) -> Floats:
    """What the rules add to each way's cost at the best plan. It is infinite for the vendors left out."""
    best = task.best
    assert best.found
    cost = np.array(at_its_times(task.shortlist, best.found[1]))
    priced = PricedWays(choices, best, cost, -math.inf, ())
    search = priced.search
    part, point = search.relax(search.with_vendors(search.named(best.found[1].vendors)))
    if not point:
        return np.zeros(len(cost))
    reduced = np.where(part.values > 0, 0.0, math.inf)
    reduced[part.columns] = point.reduced
    prices = reduced[choices.picks] / priced.scale - cost
    return np.asarray(prices - least(prices, choices.stage, len(choices.nodes))[choices.stage])


def _separated(lattice: Lattice, prices: Floats, task: Task) -> tuple[float, Floats, Sequence[int]]:
    """The constant, the cost of each way, and the best times."""
    best, states = task.best, len(lattice.time)
    cost = lattice.costs_about(best.leader.added)
    pairs, pair = np.unique(
        (lattice.stage * states + lattice.ends[0]) * states + lattice.ends[1], return_inverse=True
    )
    priced = cost + prices[lattice.way]
    priced = np.where(np.isfinite(least(priced, pair, len(pairs)))[pair], priced, cost)
    leading = cheapest(priced, pair, len(pairs))
    kept = np.isin(np.arange(len(pair)), leading)
    narrow, chosen = lattice.keep(kept), list[Ints]()
    relaxed = narrow and relax(narrow, priced[kept], best.control, chosen.append, enough=lambda _: True)
    assert narrow and relaxed
    of_ways = least(cost - priced[leading][pair], lattice.way, len(lattice.ways))
    return relaxed.bound, of_ways, narrow.plan(chosen[-1], priced[kept])[1]
