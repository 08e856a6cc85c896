"""`strategies`: the best award under each set of rules, beside the optimum and the usual habits."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from solver.configuration.analyses.budget import NOT_REACHED, Answer, Budget, Completion
from solver.configuration.analyses.changes import first_solve
from solver.configuration.comparisons import chosen_options, with_options
from solver.configuration.evaluation.pricing import price
from solver.configuration.evaluation.result import Result, Status
from solver.configuration.infeasibility import explain
from solver.configuration.methods.incumbent import close_enough
from solver.configuration.methods.leading_ways import leading
from solver.configuration.model.quotes import INCUMBENTS
from solver.configuration.model.rows import AwardRule
from solver.configuration.model.ways import Way
from solver.configuration.nearest import nearest
from solver.configuration.problem import Problem
from solver.configuration.terms.edits import Edit
from solver.configuration.terms.selection import strategy_names
from solver.core.control import InterruptedSolve
from solver.core.programme import surviving_failure
from solver.errors import Flaw, InfeasibleError

Kind = Literal["optimum", "named", "suggested", "comparison"]

_HABITS = {"cheapest": "Lowest prices", "current": "Incumbents"}
_MOST_VENDOR_COUNTS = 5
# Solves run two at a time.
_AT_ONCE = 2


@dataclass(frozen=True)
class Strategy:
    """One award. `result` is None if "infeasible", and then `flaws` may say why, or if "not_reached".

    `rules` are those that it adds. A "comparison" ignores the rules, so see its `result.costs.breaches`.
    """

    name: str
    kind: Kind
    rules: tuple[AwardRule, ...] = ()
    status: Status | Literal["infeasible", "not_reached"] = "not_reached"
    result: Result | None = None
    flaws: tuple[Flaw, ...] = ()


@dataclass(frozen=True)
class Strategies:
    """`best` is the optimum under the rules that name no strategy, and the first of `strategies`."""

    status: Completion
    best: Result
    strategies: tuple[Strategy, ...]


def strategies(
    problem: Problem,
    *,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Strategies:
    """Solve under each strategy that the rules name or, with none, with fewer vendors and with incumbents.

    Raises `InfeasibleError` if no plan fits even the rules that name none.
    """
    base = problem.edited(Edit(None, {"strategy": None})) if problem.strategy else problem
    names, budget = strategy_names(problem), Budget(time_limit, progress, stop)
    turns = 1 + math.ceil((len(names) or _MOST_VENDOR_COUNTS + 1) / _AT_ONCE)
    best = first_solve(budget, base, 1 / turns)
    named = [Strategy(x, "named", tuple(row for row in problem.rules if row.strategy == x)) for x in names]
    first = Strategy(_unused("Optimum", names), "optimum", (), best.status, best)
    study = _Study(base, budget, [first, *(named or _suggested(base, best, budget))])
    ways = chosen_options(base)
    habits = {_unused(name, names): ways[key] for key, name in _HABITS.items() if key in ways}
    answers = budget.each([partial(_habit, base, some, budget) for some in habits.values()])
    study.solve()
    found = study.found + [
        Strategy(name, "comparison", (), (answer or NOT_REACHED).status, answer.result if answer else None)
        for name, answer in zip(habits, answers, strict=True)
    ]
    complete = all(each.status in ("optimal", "infeasible") for each in found)
    return Strategies("complete" if complete else budget.shortfall, study.best, tuple(found))


def _unused(name: str, names: Sequence[str]) -> str:
    return _unused(f"{name} (standard)", names) if name in names else name


def _suggested(problem: Problem, best: Result, budget: Budget) -> list[Strategy]:
    """Even steps from the optimum's vendors to the fewest that will do; and the incumbents kept."""
    most = len(best.costs.vendors) - 1
    fewest = min(most, budget.each([partial(_fewest_vendors, problem, budget)])[0] or 1) if most > 0 else 0
    steps = _MOST_VENDOR_COUNTS - 1
    counts = {round(fewest + (most - fewest) * k / steps) for k in range(steps + 1) if fewest}
    found = [
        Strategy(f"At most {n} vendor{'s' * (n > 1)}", "suggested", (AwardRule("Vendors", at_most=n),))
        for n in sorted(counts, reverse=True)
    ]
    keeping = []
    for node in problem.network.nodes:
        theirs = [
            sum(lot.share for lot in w.lots if lot.quote.labels.incumbent and lot.quote.row.vendor)
            for w in leading(node).ways
        ]
        if max(theirs) > 0:
            measure = "Share of spend" if max(theirs) > 1 - 1e-6 else "Stages"
            keeping.append(AwardRule(measure, INCUMBENTS, node.name, at_least=1))
    if keeping:
        staying = AwardRule("Spend", INCUMBENTS, weight=-0.03)
        found.append(Strategy("Stay unless we save 3%", "suggested", (staying,)))
        found.append(Strategy("Keep incumbents", "suggested", tuple(keeping)))
    return found


def _fewest_vendors(problem: Problem, budget: Budget) -> int | None:
    none = problem.edited(Edit(None, {"rules": (*problem.rules, AwardRule("Vendors", at_most=0))}))
    with suppress(InterruptedSolve), surviving_failure():
        found = nearest(none, none.terms.rules[-1], budget.control.within(budget.control.remaining / 8))
        return int(found.value) if found else None
    return None


def _habit(problem: Problem, ways: Sequence[Way], budget: Budget) -> Answer:
    try:
        answer = budget.solve(with_options(problem, ways), seconds=budget.control.remaining / 10)
    except InfeasibleError:
        return Answer("infeasible")
    if not (result := answer.result):
        return answer
    costs = price(problem, result.plan)
    return replace(answer, result=replace(result, costs=costs, lower_bound=costs.weighted_cost - result.gap))


class _Study:
    """Each solve starts from the plans found so far, and from the optimum's bound if it adds no weight."""

    def __init__(self, base: Problem, budget: Budget, found: list[Strategy]) -> None:
        self.base, self.budget, self.found = base, budget, found
        self._waiting = 0

    @property
    def best(self) -> Result:
        assert self.found[0].result
        return self.found[0].result

    def solve(self) -> None:
        """Time that the quick ones leave goes to a second try of those that were cut short."""
        self._each(self._improve, range(1, len(self.found)))
        if self.budget.control.remaining > 1:
            self._each(self._improve, [n for n, each in enumerate(self.found) if self._is_open(each)])
        hopeless = [n for n, x in enumerate(self.found) if (x.kind, x.status) == ("named", "infeasible")]
        self._each(self._explain, hopeless)
        self._share_plans()

    def _each(self, job: Callable[[int], None], numbers: Sequence[int]) -> None:
        self._waiting = len(numbers)
        self.budget.each([partial(job, n) for n in numbers])

    def _is_open(self, strategy: Strategy) -> bool:
        close = strategy.result and close_enough(self.base, strategy.result)
        return strategy.status in ("time_limit", "not_reached", "stopped") and not close

    def _problem(self, strategy: Strategy) -> Problem:
        if strategy.kind == "named":
            return self.base.edited(Edit(None, {"strategy": strategy.name}))
        return self.base.edited(Edit(None, {"rules": (*self.base.rules, *strategy.rules)}))

    def _seconds(self) -> float:
        turns, self._waiting = math.ceil(max(self._waiting, 1) / _AT_ONCE), self._waiting - 1
        # A solve must end a little before the whole does, or its plan would be lost.
        return 0.95 * self.budget.control.remaining / turns

    def _improve(self, n: int) -> None:
        strategy, seconds = self.found[n], self._seconds()
        known = [each.result for each in (strategy, *self.found) if each.result]
        floors = [each.lower_bound for each in (strategy.result, not _weighs(strategy) and self.best) if each]
        plans = list({id(each.plan): each.plan for each in known}.values())
        answer = self.budget.solve(self._problem(strategy), plans, seconds, max(floors, default=-math.inf))
        self.found[n] = replace(strategy, status=answer.status, result=answer.result)

    def _explain(self, n: int) -> None:
        flaws = []
        with suppress(InterruptedSolve), surviving_failure():
            for flaw in explain(self._problem(self.found[n]), self.budget.control.within(self._seconds())):
                flaws.append(flaw)
        self.found[n] = replace(self.found[n], flaws=tuple(flaws))

    def _share_plans(self) -> None:
        """An optimum that was cut short must not lose to a plan that keeps more rules."""
        for each in self.found[1:]:
            if each.result and not _weighs(each) and each.result.weighted_cost < self.best.weighted_cost:
                bound = min(self.best.lower_bound, each.result.weighted_cost)
                better = replace(self.best, plan=each.result.plan, costs=each.result.costs, lower_bound=bound)
                self.found[0] = replace(self.found[0], result=better)


def _weighs(strategy: Strategy) -> bool:
    return any(row.weight for row in strategy.rules)
