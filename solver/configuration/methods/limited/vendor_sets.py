"""Which vendors to use, by Benders' method, where a solve with the vendors given is quick.

The optimum over any set of ways bounds every other plan too: put ways of that set in the place of the plan's
own, and the cost falls by a known amount at the least. That *cut* is exact for the set it came from. A small
programme over the ways, with all the cuts so far, names the most promising vendors and bounds the rest.
"""

import math

import numpy as np

from solver.configuration.methods.choices import choice_programme
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.methods.task import Task
from solver.core.arrays import Floats

# Past this many, the cuts are too weak for the chain, and the exact programme is the better hope.
_MOST_SETS = 60
_STAGES_A_VENDOR = 2
# The cost of stock as HiGHS is shown it.
_SCALE = 1e5
_LARGEST = 1e8


def applies(task: Task) -> bool:
    return task.is_large and _few_vendors_decide(task.shortlist)


def solve(task: Task) -> None:
    _VendorSets(task).solve()


def _few_vendors_decide(shortlist: Shortlist) -> bool:
    """Whether nothing but the vendors' number or fixed costs ties the stages, and each quotes for several.

    With nearly a vendor to a stage, a set of vendors says no more than a choice of ways does.
    """
    only = all(coupling.by_vendors for coupling in shortlist.terms.couplings)
    vendors = {vendor for ways in shortlist.ways for way in ways for vendor in way.vendors}
    return only and _STAGES_A_VENDOR * len(vendors) <= len(shortlist.nodes)


class _VendorSets:
    """The solve with no rules gives the first cut."""

    def __init__(self, task: Task) -> None:
        shortlist, best, free = task.shortlist, task.best, task.free
        self.task, self.shortlist, self.best, self.base = task, shortlist, best, free.lower_bound
        self.choices = choice_programme(shortlist)
        programme = self.choices.programme
        self._unit = (free.leader.stock_cost or abs(free.cost) or 1.0) / _SCALE
        # How far the cost of the chain, without the charges that span it, is above that of `free`.
        self._above = programme.columns(1)
        programme.cost[self._above] = self._unit
        self._scale = self.choices.charge(1 / self._unit)
        self._cut(0.0, Shortlist(free.problem, best.aim, shortlist.ways).savings(shortlist.ways))

    def solve(self) -> None:
        best, choices = self.best, self.choices
        # With the vendors whole, a mix of their ways bounds as well as a choice of them, and far sooner.
        choices.programme.integer[choices.picks] = False
        comparing = Shortlist(best.problem.uncoupled, best.aim, self.shortlist.ways)
        tried: set[frozenset[str]] = set()
        while len(tried) < _MOST_SETS:
            vendors = self._most_promising()
            if vendors is None or vendors in tried:
                return
            tried.add(vendors)
            ways = [[way for way in some if way.vendors <= vendors] for some in self.shortlist.ways]
            # A bound well above the best plan's cost also rules out the sets that are like this one.
            other = self.task.solve_uncoupled(ways, ceiling=best.cost + (best.cost - self.base))
            self._cut(other.lower_bound - self.base, comparing.savings(ways))

    def _most_promising(self) -> frozenset[str] | None:
        """None if no plan can beat the best one."""
        best, used = self.best, self.choices.used()
        solution = self.choices.programme.solve_integer(best.control, mip_abs_gap=1e-6)
        best.raise_bound(self.base + solution.bound / self._scale if solution else math.inf)
        if not solution or best.settled:
            return None
        return frozenset(np.array(used.names)[solution.values[used.columns] > 0.5].tolist())

    def _cut(self, above: float, savings: Floats) -> None:
        programme = self.choices.programme
        # Less of either keeps the cut true, and HiGHS within its range.
        most = _LARGEST * self._unit
        above, savings = min(above, most), np.minimum(savings, most)
        # A way that nothing can stand in for must cancel the whole cut.
        cancelling = -above - np.maximum(self.choices.stage_most(savings), 0.0).sum()
        row = programme.rows(1, lower=above / self._unit)
        programme.add(row, self._above)
        programme.add(row, self.choices.picks, -np.maximum(savings, min(cancelling, 0.0)) / self._unit)
