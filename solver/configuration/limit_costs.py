"""What each limit costs: the best plan with that one lifted, within a budget of time."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from threading import Lock

from solver.configuration.evaluation.pricing import price
from solver.configuration.evaluation.result import LimitCost, Result
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.features import KINDS
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.search import search
from solver.configuration.problem import Problem
from solver.configuration.terms.edits import Edit, max_sources
from solver.configuration.terms.measures import Figures, Measure, Ratio
from solver.configuration.terms.rules import Rule, RuleKind
from solver.configuration.terms.weights import Weights
from solver.core.control import Control, InterruptedSolve

# For all the limits together, so that a long list of rules cannot hold up the result.
_SECONDS = 30.0
# They start from the optimum, if that is known within this share of the time.
_WAITING = 0.4
# A rule that a good plan keeps with this share to spare most likely costs nothing.
_SPARE = 0.02
# The order of a result's `limit_costs` is public, and these lead it.
_FIRST = ("max_vendors", "max_unit_cost")


@dataclass(frozen=True, eq=False)
class Limit:
    """What a result gives the cost of, as a `LimitCost` names it, and the `edits` that lift it.

    It has `rules` where it is one figure's bounds, and `weighted` measures where it is a weight.
    """

    key: str
    title: str
    edits: Sequence[Edit]
    name: str | None = None
    row: int | None = None
    rules: Sequence[Rule] = ()
    weighted: Sequence[Measure] = ()
    kind: RuleKind | None = None

    @property
    def is_weight(self) -> bool:
        return bool(self.weighted) or self.key == "weights"

    def tightest(self, figures: Figures) -> Rule | None:
        """Of its rules that apply, the one with the least to spare."""
        rules = [rule for rule in self.rules if rule.measure.applies(figures)]
        return min(rules, key=lambda rule: rule.spare(figures), default=None)

    def value(self, figures: Figures) -> float | None:
        """None for a share or an average of nothing, and where it has no one figure."""
        if rule := self.tightest(figures):
            return rule.measure.value(figures)
        if self.weighted or (
            self.key == "rule" and not any(isinstance(r.measure, Ratio) for r in self.rules)
        ):
            return math.fsum([measure.value(figures) for measure in self.weighted])
        return None

    def is_slack(self, figures: Figures) -> bool:
        rule = self.tightest(figures)
        return bool(self.rules and not self.weighted and (not rule or rule.spare(figures) > _SPARE))


def priced_limits(problem: Problem) -> list[Limit]:
    return [*_older(problem), *_required(problem), *_own(problem)]


def _older(problem: Problem) -> Iterator[Limit]:
    for kind in sorted(KINDS, key=lambda kind: kind.key not in _FIRST):
        if not kind.priced_together:
            for rule in (rule for rule in problem.terms.rules if rule.kind is kind):
                yield Limit(kind.key, rule.title, [rule.lifted()], rule.name, rules=[rule])
        elif kind.field.given(problem):
            # A stage that may split because of a rule must still be free to once that rule is lifted.
            stated = {
                node.name: node.sharing.max_sources
                for node in problem.network.nodes
                if node.sharing.max_sources > 1 or any(row.capacity is not None for row in node.options)
            }
            edits = [] if kind.measure else [max_sources(problem, stated)]
            yield Limit(kind.key, kind.title, [*edits, kind.field.cleared()], kind=kind)


def _required(problem: Problem) -> Iterator[Limit]:
    rows, network = defaultdict(list), problem.network
    for n, option in enumerate(problem.options):
        if option.use == "required":
            rows[option.stage].append(n)
    for stage, some in rows.items():
        if len((node := network.nodes[network.index[stage]]).open_quotes) > 1:
            title = f"Requiring {' and '.join(node.marked('required'))} for {stage}"
            yield Limit("required", title, [Edit("options", {"use": None}, some)], stage)


def _own(problem: Problem) -> Iterator[Limit]:
    own, rules = problem.terms.own, defaultdict(list)
    for rule in problem.terms.rules:
        rules[rule.cell[:2]].append(rule)
    for n, row in own.rows:
        lifted = Edit("rules", {"at_least": None, "at_most": None, "weight": 0.0}, [n])
        weighted = own.measures(n) if row.weight else ()
        title = row.name or own.said(row)
        yield Limit("rule", title, [lifted], title, n, rules["rules", n], weighted)
    if problem.terms.weights:
        yield Limit("weights", "All the weights", [Weights.field.cleared()])


class LimitCosts:
    """The solves beside a main one, `best`. `run` them, on one thread or two, then ask what they found."""

    def __init__(self, best: Incumbent, control: Control) -> None:
        self.best, self.problem, self.control = best, best.problem, control
        self.limits = priced_limits(self.problem)
        self.lifted: dict[Limit, Incumbent] = {}
        self._waiting: list[list[Limit]] = []
        self._ends, self._lock = math.inf, Lock()

    def run(self) -> None:
        if not self.limits or not self._wait():
            return
        with self._lock:
            if self._ends == math.inf:
                self._ends = self.control.elapsed + min(_SECONDS, 0.9 * self.control.remaining)
                self._waiting = self._batches()
        while (left := self._ends - self.control.elapsed) > 0:
            with self._lock:
                if not (parts := len(self._waiting)):
                    return
                limits = self._waiting.pop(0)
            self._lift(limits, left / (math.ceil(parts / 2) if self._is_done() else parts))

    def offer_plans(self) -> None:
        """A solve that was cut short must not lose to a plan found here that keeps every limit."""
        for other in dict.fromkeys(list(self.lifted.values())):
            if other.found:
                self.best.offer_plan(other.found[0])

    def of(self, result: Result) -> tuple[LimitCost, ...]:
        costs = []
        figures = PricedPlan.with_costs(self.problem, result.costs).figures if self.lifted else None
        for limit in self.limits:
            if figures and (other := self.lifted.get(limit)) and other.found:
                free = other.result()
                money, proven = result.total_cost - free.total_cost, result.status == free.status == "optimal"
                cost = max(0.0, result.weighted_cost - free.weighted_cost)
                if limit.is_weight:
                    cost = money if other.problem.terms.weights else max(0.0, money)
                own = (limit.row, limit.value(figures)) if limit.key == "rule" else (None, None)
                paid = money if self.problem.terms.weights else None
                costs.append(LimitCost(limit.key, cost, proven, limit.name, *own, paid))
        return tuple(costs)

    def _is_done(self) -> bool:
        """Whether the main solve has ended, which frees its thread."""
        return self.best.settled or self.best.gave_up or self.best.is_close

    def _wait(self) -> bool:
        """For the main solve, while it is likely to end soon. False if it shows that there is no plan."""
        best, began = self.best, self.control.elapsed
        patience = _WAITING * min(self.control.remaining, 4 * _SECONDS)
        while not (self._is_done() or self.control.elapsed > began + patience):
            self.control.check()
            time.sleep(0.005)
        return best.cost < math.inf or not best.settled

    def _batches(self) -> list[list[Limit]]:
        """The limits that do not seem to bind are tried all at once, and first."""
        found = self.best.found
        figures = found and PricedPlan.with_costs(self.problem, found[1]).figures
        slack = [limit for limit in self.limits if figures and limit.is_slack(figures)]
        return [slack] * bool(slack) + [[limit] for limit in self.limits if limit not in slack]

    def _lift(self, limits: list[Limit], seconds: float) -> None:
        self.control.check()
        edits = [edit for limit in limits for edit in limit.edits]
        other = Incumbent(self.problem.edited(*edits), self.control.within(seconds))
        other.start_from([found[0]] if (found := self.best.found) else [])
        if len(limits) == 1:
            self.lifted[limits[0]] = other
        with suppress(InterruptedSolve):
            search(other)
        if len(limits) > 1 and other.found:
            # If the best plan without all of them keeps them all, none of them costs anything.
            figures = PricedPlan.with_costs(self.problem, price(self.problem, other.found[0])).figures
            broken = [limit for limit in limits if any(rule.broken(figures) for rule in limit.rules)]
            rest = [limit for limit in limits if limit not in broken]
            self.lifted |= dict.fromkeys([] if broken else rest, other)
            self._waiting += [[limit] for limit in broken] + [rest] * bool(broken and rest)
