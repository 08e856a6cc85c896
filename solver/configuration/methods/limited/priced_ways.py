"""A search among the ways alone, each at a cost of its own, that reports to an incumbent."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from solver.configuration.methods.awards.search import AwardSearch
from solver.configuration.methods.choices import Choices
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.model.ways import Way
from solver.core.arrays import Floats


class PricedWays:
    """No plan costs less than `constant`, the `cost` of its ways and its charges. With a `constant` of −∞ the
    costs are only a guide. The best ways so far are offered with the given `service_times`.
    """

    def __init__(
        self, choices: Choices, best: Incumbent, cost: Floats, constant: float, service_times: Sequence[int]
    ) -> None:
        self.choices, self.best, self._service_times = choices, best, service_times
        floor, self.scale = choices.aim_at(cost)
        self.constant = constant + floor
        self.search = AwardSearch(choices, best.problem.terms, best.control, self, self.scale)
        self.ways: list[Way] | None = None
        self.bound = -math.inf
        self._offered = math.inf

    @property
    def cutoff(self) -> float:
        return (self.best.cutoff - self.constant) * self.scale

    def refuses(self, values: Floats) -> bool:
        return self.choices.cut_off(values)

    def bounded(self, bound: float) -> None:
        if self.search.cost < self._offered:
            self._offered, self.ways = self.search.cost, self.choices.picked(self.search.values)
            self.best.offer(self.ways, self._service_times)
        self.bound = max(self.bound, bound)
        self.best.raise_bound(self.constant + bound / self.scale if bound < math.inf else bound)

    def start_near_known_plans(self) -> None:
        """Look among their vendors, and at what they pick."""
        search, nodes = self.search, self.choices.nodes
        found = self.best.found
        for plan in (
            ([found[0]] if found else self.best.hints[-1:]) if search.quick_bound() < math.inf else ()
        ):
            names = [{share.option for share in plan.shares_at(node.name)} for node in nodes]
            stages = zip(self.choices.stage.tolist(), self.choices.ways, strict=True)
            same = np.array([way.options == names[i] for i, way in stages])
            search.values[self.choices.picks] = same
            if used := search.used:
                search.try_vendors(np.bincount(used.name, same[used.way], len(used.names)) > 0)

    def has_ways(self) -> bool:
        return self.ways is not None

    def close(self, enough: Callable[[], bool] = lambda: False) -> None:
        self.search.close(lambda: self.best.settled or enough())
