"""What a result is set beside: the comparison plans."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from solver.configuration.evaluation.pricing import award_breaches, price
from solver.configuration.evaluation.result import Result
from solver.configuration.methods.drafts import Draft
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.leading_ways import leading
from solver.configuration.methods.search import search, start
from solver.configuration.model.node import Node
from solver.configuration.model.plan import open_breaks
from solver.configuration.model.rows import Share
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.core.control import Control
from solver.errors import InfeasibleError

# Once the time is up, plans that were not reached are priced for only this long, and the rest left out.
_LATE_SECONDS = 0.2


def chosen_options(problem: Problem) -> dict[str, tuple[Way, ...]]:
    """The options of "cheapest", "fastest" and, if any option is marked so, "current"."""
    rules = {"cheapest": _cheapest, "fastest": _fastest}
    if any(option.use == "current" or option.current_share for option in problem.options):
        rules["current"] = _current
    return {name: tuple(map(rule, problem.network.nodes)) for name, rule in rules.items()}


def _cheapest(node: Node) -> Way:
    """By price alone, which is the habit to beat."""
    return min(leading(node).ways, key=lambda way: (way.price, way.lead_time))


def _fastest(node: Node) -> Way:
    return min(leading(node).ways, key=lambda way: (way.lead_time, way.price))


def _current(node: Node) -> Way:
    shares = current_shares(node)
    return node.ways_of(shares)[0] if shares else _cheapest(node)


def current_shares(node: Node) -> list[Share]:
    """What the stage buys today, if its options say."""
    stated = {option.name: option.current_share for option in node.options if option.current_share}
    # Thirds are typed as 33%.
    total = sum(stated.values())
    return [Share(name, share / total) for name, share in stated.items()] or list(
        map(Share, node.marked("current"))
    )


def with_options(problem: Problem, options: Sequence[Way]) -> Problem:
    """The problem of finding service times and price breaks for the shares of these ways."""
    nodes = problem.network.nodes
    chosen = {
        n.name: open_breaks(way.shares) for n, way in zip(nodes, options, strict=True) if not n.dedicated
    }
    return _unruled(problem).holding(chosen)


def _unruled(problem: Problem) -> Problem:
    # A price break changes the spend, and so may win or lose a rebate.
    breaks = any(len(some) > 1 for node in problem.network.nodes for some in node.quotes.values())
    kept = [
        charge.field.cleared() for charge in problem.terms.charges.values() if breaks and charge.by_totals
    ]
    return problem.edited(*(edit for edit in problem.terms.lifted() if edit not in kept))


class Comparisons:
    """The solves beside a main one, `best`. Run the `jobs`, then ask for what they found."""

    def __init__(self, best: Incumbent, control: Control) -> None:
        self.best, self.problem, self.control = best, best.problem, control
        self.chosen = chosen_options(self.problem)
        # Plans with the same options are worked out once, under the first of their names.
        awards = {name: [way.award for way in ways] for name, ways in self.chosen.items()}
        self.first = {
            name: next(other for other in awards if awards[other] == awards[name]) for name in awards
        }
        self.usual = self.first.get("current", "cheapest")
        self._ends = math.inf
        self.solved: dict[str, Result] = {}
        self.stocked: dict[str, Result | None] = {}
        no_choice = all(len(leading(node).ways) == 1 for node in self.problem.network.nodes)
        self.same_as_best = "cheapest" if no_choice and not self.problem.terms.couplings else None

    def jobs(self) -> list[Callable[[], object]]:
        distinct = [name for name, first in self.first.items() if name == first != self.same_as_best]
        return [self._begin, *(partial(self._fix, name) for name in distinct)]

    def plans(self) -> dict[str, Result]:
        """Each is offered to `best` too: a solve that was cut short must not lose to its own comparisons."""
        self._ends = self.control.elapsed + _LATE_SECONDS
        usual = self._stock_everywhere(self.usual)
        results = {name: self._best_found(first) for name, first in self.first.items()}
        results["stock_everywhere"] = usual
        found = {name: result for name, result in results.items() if result}
        for result in found.values():
            self.best.consider(result.plan, result.costs)
        return found

    def _begin(self) -> None:
        """The threads take turns at Python, so the search is left alone until it has a plan."""
        while self.best.cost == math.inf and not (self.best.settled or self.best.gave_up):
            self.control.check()
            time.sleep(0.005)
        self._stock_everywhere(self.usual)

    def _best_found(self, name: str) -> Result | None:
        if name == self.same_as_best:
            return self.best.result()
        if name in self.solved:
            return self.solved[name]
        if not (stocked := self._stock_everywhere(name)):
            return None
        bound = stocked.costs.weighted_cost - stocked.costs.safety_stock_cost
        return replace(stocked, status=self.control.reason or "time_limit", lower_bound=bound)

    def _fix(self, name: str) -> None:
        stages, ways = list(zip(self.problem.network.nodes, self.chosen[name], strict=True)), []
        if all(node.hold_stock and not any(award_breaches(node, way)) for node, way in stages):
            # To share the network is far quicker than to check a new problem.
            problem = _unruled(self.problem)
            ways = [node.ways_of(open_breaks(way.shares)) for node, way in stages]
        else:
            try:
                problem = with_options(self.problem, self.chosen[name])
            except InfeasibleError:
                return
        other = Incumbent(problem, self.control)
        self.control.check()
        try:
            search(other, start(other, ways))
        finally:
            if other.found:
                result = other.result()
                # Priced again for the limits that it breaks, and for the cost of its longest path.
                costs = result.costs
                if self.problem.terms.couplings or not ways:
                    costs = price(self.problem, result.plan)
                self.solved[name] = replace(result, costs=costs, lower_bound=costs.weighted_cost - result.gap)

    def _stock_everywhere(self, name: str) -> Result | None:
        """Every stage quoting as early as it may, which leaves nothing to solve. None if that is too late."""
        if name not in self.stocked and (self.control.elapsed < self._ends or name == self.usual):
            draft = Draft(self.problem, self.chosen[name], [0] * len(self.chosen[name]))
            plan = draft.plan.with_open_breaks()
            costs = price(self.problem, plan)
            result = Result("optimal", plan, costs, costs.weighted_cost, 0.0)
            self.stocked[name] = None if draft.late else result
        return self.stocked.get(name)
