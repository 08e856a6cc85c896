"""The best plan and the best lower bound found so far. Methods write here, and the watching thread reads."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from solver.configuration.evaluation.costs import Costs
from solver.configuration.evaluation.pricing import price
from solver.configuration.evaluation.result import Result
from solver.configuration.methods.aim import COST, Aim
from solver.configuration.methods.drafts import Draft
from solver.configuration.methods.leading_ways import leading
from solver.configuration.model.plan import Plan
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.core.control import Control
from solver.errors import ProblemError

# Cost of goods dwarfs inventory cost, so a gap is judged against the latter.
_PROVEN = 1e-6
_ROUNDING = 1e-12
_PROVEN_WITH_NO_STOCK = 1e-9
# An uncertain lead time's tail is cut off, which leaves a trace of stock where there should be none.
_TAIL = 1e-7
# Stop within waits this long, so that a proof which takes only a moment is not given up.
_PATIENT_SECONDS = 2.0


def allowed_gap(problem: Problem, total: float) -> float:
    """The setting Stop within, in money."""
    within = problem.stop_within or 0.0
    return within * abs(total) if within < 1 else within


def close_enough(problem: Problem, result: Result) -> bool:
    """Whether a solve that was "stopped" had met the setting Stop within."""
    gap = result.costs.weighted_cost - result.lower_bound
    return result.status == "stopped" and gap <= allowed_gap(problem, result.total_cost)


class _Leader(NamedTuple):
    """The best plan so far, with the value that each stage adds. It has `ways` if a method offered it."""

    cost: float = math.inf
    stock_cost: float = 0.0
    tolerance: float = 0.0
    added: Sequence[float] = ()
    ways: Sequence[Way] = ()
    service_times: Sequence[int] = ()
    priced: Callable[[], tuple[Plan, Costs] | None] = lambda: None
    # The part of its cost that is not money, once it has been priced.
    weights: float = 0.0


class Incumbent:
    """Its `cost` and `lower_bound` are those of its `aim`. `leader` is replaced whole, for other threads.

    A solve that serves another is settled within `slack` of its optimum, or once that is above `ceiling`.
    """

    def __init__(self, problem: Problem, control: Control, aim: Aim = COST) -> None:
        self.problem, self.control, self.aim = problem, control, aim
        self._may_stop_at = math.inf
        if problem.stop_within and aim == COST:
            self.control, self._may_stop_at = control.within(math.inf), control.elapsed + _PATIENT_SECONDS
        # Plans for related problems, which may break this one's rules.
        self.hints: list[Plan] = []
        self.leader = _Leader()
        self.lower_bound = -math.inf
        self.ceiling, self.slack = math.inf, 0.0
        # The methods ended with a gap left, though neither the clock nor the user stopped them.
        self.gave_up = False
        # It has ended its own search, for the setting Stop within.
        self.is_close = False
        self._served: Incumbent | None = None
        # A bound built on those of other solves falls short by theirs, so each leaves room for the next.
        self._spare = 0.1

    def related(
        self, problem: Problem, aim: Aim | None = None, ceiling: float = math.inf, slack: float = 0.0
    ) -> "Incumbent":
        """For a problem with the same stages, whose plans are worth trying here too."""
        other = Incumbent(problem, self.control, aim or self.aim)
        other.ceiling, other.slack, other._served = ceiling, slack, self
        other._spare, other._may_stop_at = self._spare / 4, math.inf
        return other

    def start_from(self, plans: Iterable[Plan]) -> None:
        """Keep the best of these that fits, even in a tie. The search also looks near those that do not."""
        for plan in plans:
            with suppress(ProblemError):
                self.offer_plan(plan)
                self.hints.append(plan)

    @property
    def found(self) -> tuple[Plan, Costs] | None:
        """The best plan, priced by `price`."""
        return self.leader.priced()

    @property
    def cost(self) -> float:
        return self.leader.cost

    @property
    def tolerance(self) -> float:
        """The gap within which the plan counts as proven."""
        return self.leader.tolerance

    @property
    def cutoff(self) -> float:
        """The methods look for any plan below this: well inside the tolerance, to leave room for rounding."""
        return min(self.cost - max(self.tolerance / 100, self.slack), self.ceiling)

    @property
    def settled(self) -> bool:
        """Whether there is nothing left to look for. With no plan, it is proven that there is none."""
        return self.lower_bound >= self.cutoff - self._spare * self.tolerance

    def result(self) -> Result:
        """Read from one snapshot, since a worker that is late to stop may still be writing."""
        leader = self.leader
        found = leader.priced()
        assert found
        plan, costs = found
        bound = min(self.lower_bound, costs.weighted_cost)
        proven = costs.weighted_cost - bound <= leader.tolerance
        return Result(
            "optimal" if proven else "unproven" if self.gave_up else self.control.reason or "time_limit",
            plan,
            costs,
            bound,
            self.control.elapsed,
        )

    def raise_bound(self, bound: float) -> None:
        """Record that no plan is cheaper than both `bound` and the cutoff, above which methods drop plans."""
        self.lower_bound = max(self.lower_bound, min(float(bound), self.cost - self.slack, self.ceiling))
        self._stop_if_close()

    def offer(self, ways: Sequence[Way], service_times: Sequence[int]) -> Draft:
        """Tidy a method's answer into a plan, and keep it if it is valid and the best so far."""
        draft = Draft(self.problem, ways, service_times)
        cost, times = self.aim.of(draft.cost, draft.investment), [outbound for _, outbound in draft.times]
        if draft.late or cost + self._least_charges >= self.cost:
            return draft
        if self.problem.terms.couplings:
            # To price a large plan takes five times as long as to see that it breaks a rule.
            if not draft.breaks_a_rule():
                self.consider(*draft.priced, ways)
        else:
            stock_cost, added = self.aim.of(draft.stock_cost, draft.investment), [way.added for way in ways]
            tolerance = self._tolerance(stock_cost, abs(cost))
            self._keep(_Leader(cost, stock_cost, tolerance, added, ways, times, lambda: draft.priced))
        return draft

    def offer_plan(self, plan: Plan) -> None:
        self.consider(plan, price(self.problem, plan))

    def consider(self, plan: Plan, costs: Costs, ways: Sequence[Way] = ()) -> None:
        cost = self.aim.of(costs.weighted_cost, costs.investment)
        if not costs.breaches and cost < self.cost:
            stock = costs.pipeline_cost + costs.safety_stock_cost + costs.cycle_stock_cost
            stock_cost = self.aim.of(stock, costs.investment)
            # Credits can cancel most of a total, but not its rounding.
            credits = sum([costs.amount(line) for line in self.problem.terms.charges if line.sign < 0])
            tolerance = self._tolerance(stock_cost, self.aim.of(costs.total_cost, costs.investment), credits)
            added, times = [s.cost_added for s in costs.stages], [s.service_time for s in costs.stages]
            weights = costs.weighted_cost - costs.total_cost
            self._keep(
                _Leader(cost, stock_cost, tolerance, added, ways, times, lambda: (plan, costs), weights)
            )

    def hand_over(self) -> None:
        """Offer the best plan to the solve that this one serves."""
        if self._served and self.leader.ways:
            self._served.offer(self.leader.ways, self.leader.service_times)

    def _keep(self, leader: _Leader) -> None:
        self.leader = leader
        self._stop_if_close()

    def _stop_if_close(self) -> None:
        if self.control.elapsed < self._may_stop_at or self.cost == math.inf:
            return
        if self.cost - self.lower_bound <= allowed_gap(self.problem, self.cost - self.leader.weights):
            self.is_close = True
            self.control.end("stopped")

    def _tolerance(self, stock_cost: float, total: float, credits: float = 0.0) -> float:
        proven = _PROVEN * stock_cost or _PROVEN_WITH_NO_STOCK * abs(total)
        return max(proven, _ROUNDING * (abs(total) + credits), _TAIL * self._spread_cost)

    @cached_property
    def _least_charges(self) -> float:
        terms, nodes = self.problem.terms, self.problem.network.nodes
        if terms.credits or not terms.charges:
            return -math.inf if terms.credits else 0.0
        return terms.floor(nodes, [leading(node).ways for node in nodes])

    @cached_property
    def _spread_cost(self) -> float:
        """What it would cost to cover one period at each stage whose lead time may be uncertain."""
        uncertain = {option.stage for option in self.problem.options if option.lead_time_sd}
        return sum(
            self.aim.of(node.holding_rate, 1.0)
            * (node.least_inputs + min([way.added for way in leading(node).ways]))
            * node.curve.safety_stock_at(1.0, 0.0)
            for node in self.problem.network.nodes
            if node.name in uncertain
        )


class Part(Incumbent):
    """For the search of some of the plans, when all the others are known to cost at least `elsewhere`."""

    def __init__(self, whole: Incumbent, bound: float, elsewhere: float) -> None:
        vars(self).update(vars(whole), lower_bound=bound, _may_stop_at=math.inf)
        self._whole, self._elsewhere = whole, elsewhere

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(bound)
        self._whole.raise_bound(min(self.lower_bound, self._elsewhere))

    def _keep(self, leader: _Leader) -> None:
        self.leader = leader
        self._whole._keep(leader)
