"""The search for the best picks, which tries good sets of vendors first so that it soon has a plan."""

from collections.abc import Callable, Iterable

import numpy as np

from solver.configuration.methods.awards.vendor_cover import add_cover, most_vendors
from solver.configuration.methods.awards.vendor_swaps import VendorSwaps
from solver.configuration.terms.picks import Picks
from solver.configuration.terms.terms import Terms
from solver.core.arrays import Floats, Mask, least
from solver.core.branching import Branching, Goal
from solver.core.control import Control
from solver.core.remainder import Fixed, Point, Remainder

# With more, the first linear programme takes long enough for a rough plan to be worth having before it.
_MANY_WAYS = 5000
# With so few, to search them all is quicker than to look for a good plan first.
_FEW_WAYS = 60
# The search for a set of vendors takes time by the square of their number.
_MOST_VENDORS = 150


class AwardSearch(Branching):
    """For picks whose programme has its objective, which is `scale` times money."""

    def __init__(self, picks: Picks, terms: Terms, control: Control, goal: Goal, scale: float) -> None:
        self.picks, self.terms, self.used = picks, terms, picks.vendors
        used, most = picks.vendors, most_vendors(terms)
        self._vendors_matter = used and (most < len(used.names) or picks.programme.cost[used.columns].any())
        self._fewest = None
        cost = picks.programme.cost
        self._counts_only = cost.any() and not cost[picks.picks].any()
        if used and (self._vendors_matter or self._counts_only):
            self._fewest = picks.once(add_cover, lambda: add_cover(picks, used, most))
        group, size = np.full(len(picks.programme.cost), -1), np.zeros(len(picks.programme.cost))
        direct = np.array([abs(way.direct) for way in picks.ways])
        group[picks.picks] = picks.stage
        size[picks.picks] = scale * least(direct, picks.stage, len(picks.nodes))[picks.stage]
        super().__init__(picks.programme, group, size, control, goal)
        self._tried: set[bytes] = set()

    @property
    def is_small(self) -> bool:
        return len(self.picks.ways) <= _FEW_WAYS

    def close(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Find the best solution, unless it is `enough` first."""
        if (bound := self.quick_bound()) == np.inf:
            return self.goal.bounded(bound)
        if self._fewest is not None and self._counts_only:
            self.guess(self.with_vendors(self._fewest))
        if len(self.picks.ways) > _MANY_WAYS and self.cutoff == np.inf:
            self.guess(self.with_vendors(self._good_vendors(self.programme.cost, None)))
        if self.cutoff <= bound or (self.cost < np.inf and not self.programme.cost.any()):
            return self.goal.bounded(self.cutoff)
        root, point = self.relax(self.all_open())
        self._start(root, point)
        return self.run(root, enough)

    def _start(self, part: Remainder, point: Point | None) -> None:
        """A bound and, mostly, a good solution."""
        self.goal.bounded(point.bound if point else np.inf)
        if point and point.bound < self.cutoff and not self.is_small:
            if self.used:
                duals = part.whole_duals(point)
                duals[self.picks.one_each] = duals[self.used.links] = 0.0
                liking = part.whole_values(point.values)[self.used.columns]
                self.try_vendors(self._good_vendors(self.programme.reduced_costs(duals), liking))
            self.dive(part, point)

    def try_vendors(self, vendors: Mask | None) -> None:
        if vendors is not None and not self.is_small and vendors.tobytes() not in self._tried:
            self._tried.add(vendors.tobytes())
            self.dive(*self.relax(self.with_vendors(vendors), self.cutoff))

    def named(self, vendors: Iterable[str]) -> Mask | None:
        return np.isin(self.used.names, list(vendors)) if self.used else None

    def with_vendors(self, vendors: Mask | None) -> Fixed:
        fixed = self.all_open()
        if self.used and vendors is not None:
            fixed[self.used.columns] = vendors
        return fixed

    def _good_vendors(self, cost: Floats, liking: Floats | None) -> Mask | None:
        """At this cost for each column, from those that a linear programme likes. None if it is sure."""
        used = self.used
        if not used or not self._vendors_matter or len(used.names) > _MOST_VENDORS:
            return None
        if liking is not None and np.allclose(liking, liking.round()):
            return None
        swaps = VendorSwaps(self.picks, self.terms, cost[self.picks.picks], self.programme.cost[used.columns])
        return swaps.search(np.ones(len(used.names)) if liking is None else liking, self.control)
