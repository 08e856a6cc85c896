"""What a plan would cost with one stage run another way, and all else as it is.

Each figure is the one that `price` gives for that plan. It is found from what a stage passes on to the rest
of the chain, since pricing the whole chain for every quote of a tender would take minutes.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from solver.configuration.evaluation.costs import Costs
from solver.configuration.evaluation.pricing import figures_of, price_ways
from solver.configuration.model.flows import carrying_rates, longest_paths, paths_through
from solver.configuration.model.plan import Plan, service_times_of, ways_of
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.configuration.terms.lines import Charge, CostLine
from solver.configuration.terms.measures import Figures, Total


class Swap(NamedTuple):
    """Of its change in cost, `downstream` is in the stock that the stage adds value to.

    `charges` has the change in each charge, with its sign. The rules can be asked about `figures`, in which
    only the totals `moved` are new.
    """

    total_cost: float
    downstream: float
    charges: Mapping[CostLine, float]
    figures: Figures
    weighted_cost: float
    moved: Collection[Total]


class _Moved(dict[Total, float]):
    """Holds the totals that are set, and looks up the rest."""

    def __init__(self, before: Mapping[Total, float]) -> None:
        self._before = before

    def __missing__(self, total: Total) -> float:
        return self._before[total]


class PricedPlan:
    """A way, and an inbound and outbound service time, for each stage by its number."""

    def __init__(
        self,
        problem: Problem,
        ways: Sequence[Way],
        times: Sequence[tuple[int, int]],
        costs: Costs | None = None,
    ) -> None:
        self.problem, self.nodes, self.ways, self.times = problem, problem.network.nodes, ways, times
        self.costs = costs or price_ways(problem, ways, times)
        self.total_cost, self.weighted_cost = self.costs.total_cost, self.costs.weighted_cost
        self._shortened: dict[tuple[int, float], float] = {}

    @classmethod
    def of(cls, problem: Problem, plan: Plan) -> PricedPlan:
        return cls(problem, ways_of(problem.network, plan), service_times_of(problem.network.nodes, plan))

    @classmethod
    def with_costs(cls, problem: Problem, costs: Costs) -> PricedPlan:
        stages = zip(problem.network.nodes, costs.stages, strict=True)
        times = [(stage.inbound_service_time, stage.service_time) for stage in costs.stages]
        ways = [
            node.way([(node.quote(s.option, s.moq), s.share) for s in row.sources]) for node, row in stages
        ]
        return cls(problem, ways, times, costs)

    @cached_property
    def figures(self) -> Figures:
        return figures_of(self.problem, self.ways, self.costs.stages)

    @cached_property
    def keeps_rules(self) -> bool:
        return not self.problem.terms.breaches(self.figures)

    def swap(self, i: int, way: Way, safety_stock: float, reordered: Mapping[int, Way] | None = None) -> Swap:
        """With `way` at stage `i`. `reordered` are later ways whose order quantities move with it."""
        network, terms, rows = self.problem.network, self.problem.terms, self.costs.stages
        dearer = way.added - self.ways[i].added
        downstream = dearer * self._below[1][i]
        cost, investment = self.total_cost + downstream, self.costs.investment + dearer * self._below[0][i]
        for k, new in {i: way, **(reordered or {})}.items():
            old, value = (
                self.ways[k],
                rows[k].unit_cost + dearer * (1.0 if k == i else network.contents(i)[k]),
            )
            if k == i:
                before = rows[k].unit_cost * (rows[k].safety_stock + old.standing)
                more = value * (safety_stock + new.standing) - before
            else:
                # The rise in value of its stock as it was is counted in `downstream`.
                more = value * (new.standing - old.standing)
            cost += new.direct - old.direct + self.nodes[k].holding_rate * more
            investment += more - (new.unfinished - old.unfinished)

        def unit_cost(stage: str) -> float:
            k = network.index[stage]
            return rows[k].unit_cost + dearer * network.contents(i).get(k, 0.0)

        totals = _Moved(self.figures.totals)
        # All that goes is taken off first, so that a total with no lot left is exactly nothing.
        for sign, some in ((-1, self.ways[i]), (1, way)) if self.figures.totals else ():
            for total, amount in terms.totals(some.lots).items():
                totals[total] += sign * amount
        figures = Figures(totals, investment, lambda: self._longest_path(i, way.lead_time), unit_cost)
        charges = {
            line: line.sign * (charge.amount(figures) - before) for line, charge, before in self._charges
        }
        cost, weights = cost + sum(charges.values()), self.costs.weights
        if terms.weights:
            weights += terms.weights.over(totals, totals) - terms.weights.over(self.figures.totals, totals)
        return Swap(cost, downstream, charges, figures, cost + weights, totals)

    @cached_property
    def _charges(self) -> list[tuple[CostLine, Charge, float]]:
        return [(line, each, each.amount(self.figures)) for line, each in self.problem.terms.charges.items()]

    @cached_property
    def _below(self) -> tuple[list[float], list[float]]:
        """For each stage, the units of it inside all later stages' stock: plain, and by holding rate."""
        held = [
            row.safety_stock + way.standing for row, way in zip(self.costs.stages, self.ways, strict=True)
        ]
        rated = [node.holding_rate * units for node, units in zip(self.nodes, held, strict=True)]
        return carrying_rates(self.nodes, held), carrying_rates(self.nodes, rated)

    @cached_property
    def _paths_through(self) -> list[float]:
        return paths_through(self.nodes, [way.lead_time for way in self.ways])

    def _longest_path(self, i: int, lead_time: float) -> float:
        """With this lead time at one stage."""
        longest, through = self.costs.longest_path, self._paths_through[i]
        if lead_time >= self.ways[i].lead_time or not math.isclose(through, longest):
            return max(through + (lead_time - self.ways[i].lead_time), longest)
        if (i, lead_time) not in self._shortened:
            lead_times = [lead_time if k == i else way.lead_time for k, way in enumerate(self.ways)]
            self._shortened[i, lead_time] = max(longest_paths(self.nodes, lead_times))
        return self._shortened[i, lead_time]
