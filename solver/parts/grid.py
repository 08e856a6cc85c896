"""One product's problem as arrays of parts by periods. Every cost here is a present value."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.core.arrays import Floats, Mask
from solver.parts.conformance import Conformance
from solver.parts.production import Terms, purchases, recycled_units
from solver.parts.requirements import Listed, as_shown, distributions, is_uncertain, without_idle
from solver.parts.rows import Inputs, Part

# A part, the period of its introduction, and a period of use.
State = tuple[int, int, int]
# Costs that differ by less than this share are equal, and then the part in use is kept.
TIE = 1e-12
_NO_PART = Part("", None, development_cost=0.0)


class Grid:
    """Performance and requirements are multiplied by `sign`, so that higher is better.

    `fit` holds where a part is available and meets a known hard requirement, or the period is `idle`: it has
    no demand. `usable` holds where it is also fit for the periods that follow in which it could not be
    changed, and `offered` where it also has a price, so that it can be designed in. After its last
    buy a part is not `available`, but it is `stored` where it can have been in use until then.

    Where demand starts late and there is no current part, one more part, `none`, stands for waiting.
    `start` counts the periods that have gone before, for the discount rate.
    """

    def __init__(self, problem: Inputs, start: int = 0) -> None:
        periods = problem.periods
        self.demand = np.array([period.demand for period in periods], dtype=float)
        self.idle: Mask = self.demand == 0
        self.first_demand = int(np.argmin([*self.idle, False]))
        waits = self.first_demand > 0 and problem.current_part is None
        parts = [*problem.parts, _NO_PART] if waits else problem.parts
        self.parts = [part.name for part in parts]
        self.periods = [period.name for period in periods]
        self.part_index = {part.name: index for index, part in enumerate(problem.parts)}
        self.period_index = {name: index for index, name in enumerate(self.periods)}
        self.none = len(problem.parts) if waits else None
        self.current = None if problem.current_part is None else self.part_index[problem.current_part]
        self.sign = 1.0 if problem.better_is == "higher" else -1.0
        self.hard = problem.requirement_type == "hard"
        self.present: Floats = np.array(
            [(1.0 + problem.discount_rate) ** -(start + n) for n in range(len(periods))]
        )
        # With no current part, the choice is free up to the first demand.
        self.locked = [
            not period.can_change and (self.current is not None or index > self.first_demand)
            for index, period in enumerate(periods)
        ]
        self.bought, self._carried = purchases(problem, self.parts)
        self.closed: Mask = self.bought < np.arange(len(periods))
        self._set_offers(problem, parts)
        self._set_requirements(problem)
        self._set_choices()

        own = [part.development_cost for part in problem.parts]
        self.development = self.charged([problem.development_cost if cost is None else cost for cost in own])
        self.adoption = self.charged([problem.adoption_cost] * len(own))
        self.upkeep: Floats = problem.upkeep_cost * self.present * ~self.idle
        self.terms = Terms.of(parts)
        self.repriced = problem.pricing == "each_period"
        self.recycled = recycled_units(self.demand, problem.returns)
        self.new = np.triu(self.demand - self.recycled)
        self._made_before = np.cumsum(self.new, axis=1) - self.new

    def _set_offers(self, problem: Inputs, parts: Sequence[Part]) -> None:
        self.price = np.zeros((len(parts), len(self.periods)))
        self.available = np.zeros(self.price.shape, dtype=bool)
        for cost in problem.open_costs():
            cell = self.part_index[cost.part], self.period_index[cost.period]
            self.price[cell], self.available[cell] = cost.cost, True
        if self.none is not None:
            self.available[self.none, : self.first_demand] = True
        if self.current is not None and self.idle[0]:
            # It is in hand already, so it needs no price until there is something to make.
            self.price[self.current, 0] = self.price[self.current, self.available[self.current].argmax()]
            self.available[self.current, 0] = True
        levels = [as_shown(part.performance or 0) for part in parts]
        self.performance = np.outer(levels, np.ones(len(self.periods)))
        for row in problem.performances:
            cell = self.part_index[row.part], self.period_index[row.period]
            self.performance[cell] = as_shown(row.performance)
        self.performance *= self.sign

    def _set_requirements(self, problem: Inputs) -> None:
        """`requirements` is what can be learnt in each period, and `wanted` what the part is held to."""
        given, _ = distributions(problem, self.sign)
        self.requirements = without_idle(given, self.idle.tolist())
        self.wanted = [None if idle else each for idle, each in zip(self.idle, given, strict=True)]
        self.uncertain = any(map(is_uncertain, self.wanted))
        rates = [problem.miss_cost if self.hard else period.penalty or 0.0 for period in problem.periods]
        self.conformance = [
            Conformance(problem.requirement_type, rate * present) if wanted else Conformance("target", 0.0)
            for rate, present, wanted in zip(rates, self.present.tolist(), self.wanted, strict=True)
        ]

    def _set_choices(self) -> None:
        self.fit = self.available | self.idle | self.closed
        if self.none is not None:
            self.fit[self.none] = self.available[self.none]
        for period, wanted in enumerate(self.wanted):
            if self.hard and isinstance(wanted, Listed) and not is_uncertain(wanted):
                self.fit[:, period] &= self.performance[:, period] >= wanted.values[0]
        if self.locked[0]:
            self.fit[:, 0] &= np.arange(len(self.parts)) == self.current
        # Some part has to be chosen for the first period, if only the current one.
        self.can_change = [True, *(not locked for locked in self.locked[1:])]
        self.stored = np.zeros_like(self.closed)
        in_use = np.zeros(len(self.parts), dtype=bool)
        for period, can_change in enumerate(self.can_change if self.closed.any() else ()):
            self.stored[:, period] = in_use & self.closed[:, period]
            in_use = (in_use | self.available[:, period] & can_change) & self.fit[:, period]
        self.fit &= self.stored | ~self.closed | self.idle
        self.usable = self.fit.copy()
        for period in reversed(range(1, len(self.periods))):
            if self.idle[period] and not (self.usable & self.available)[:, period].any():
                self.can_change[period] = False
            if not self.can_change[period]:
                self.usable[:, period - 1] &= self.usable[:, period]
        self.offered = self.usable & self.available

    def charged(self, costs: Sequence[float]) -> Floats:
        """A cost for each part's introduction, by part and period: the current part starts free."""
        charges = np.outer([*costs, 0.0][: len(self.parts)], self.present)
        if self.current is not None:
            charges[self.current, 0] = 0.0
        return charges

    def can_hold(self, part: int, start: int, end: int) -> bool:
        """Whether the part has a price in `start`, and in each period before `end` in which it is ordered."""
        served = self.available[part] | self.idle | self.closed[part]
        return bool(self.available[part, start] and served[start:end].all())

    def discount(self, period: int, parts: slice = slice(None)) -> Floats:
        """The share off the price in `period`, by part and period of introduction."""
        bought = self.bought[parts, period] if self.closed[parts, period].any() else np.array([period])
        age = np.maximum(bought[:, None] - np.arange(period + 1), 0)
        return self.terms.pick((parts, None)).discount(age, self._made_before[: period + 1, bought].T)

    def unit_cost(self, period: int, parts: slice = slice(None)) -> Floats:
        """What is paid for a new unit in `period`, not discounted for time, by part and introduction."""
        price = self.price[parts, : period + 1]
        if self.repriced:
            price = np.take_along_axis(price, self.bought[parts, period, None], axis=1)
        return (1 - self.discount(period, parts)) * price

    def production(self, period: int, parts: slice = slice(None)) -> Floats:
        """The cost of the new and recycled units of `period`, by part and period of introduction."""
        since = slice(period + 1)
        recycling = self.terms.recycling_cost[parts, None] * self.recycled[since, period]
        unit_cost = self.unit_cost(period, parts) * self._carried[parts, period, None]
        paid: Floats = unit_cost * self.new[since, period] + recycling
        return paid * float(self.present[period])

    @cached_property
    def expected_conformance(self) -> Floats:
        """By part and period, for a part that is chosen before the requirement is known."""
        columns = zip(self.conformance, self.performance.T, self.wanted, strict=True)
        return np.column_stack([rule.expected(performance, wanted) for rule, performance, wanted in columns])

    @cached_property
    def occasions(self) -> list[bool]:
        """The chances to redesign that matter: those with some demand before the next."""
        starts = np.flatnonzero(self.can_change)
        matter = np.zeros(len(self.periods), dtype=bool)
        matter[starts] = np.logical_or.reduceat(~self.idle, starts)
        return list(map(bool, matter))
