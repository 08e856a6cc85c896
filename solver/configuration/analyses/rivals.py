"""What a plan would cost with each rival quote in its place at one stage, and all else as it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain

from solver.configuration.evaluation.costs import Costs, StageCosts
from solver.configuration.evaluation.pricing import award_breaches, stage_breaches, stage_costs
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.configuration.terms.lines import CostLine


@dataclass(frozen=True)
class Rival:
    """One way to run a stage, and the yearly `total_cost` of the plan with it.

    `downstream` and `charges` are the changes outside the stage, as a `Swap` has them. `breach` is the first
    rule that the change would break. `weights` is the change in those, which is not money.
    """

    costs: StageCosts
    total_cost: float
    downstream: float = 0.0
    charges: Mapping[CostLine, float] = field(default_factory=dict)
    breach: str | None = None
    weights: float = 0.0


def rivals(problem: Problem, costs: Costs) -> list[list[Rival]]:
    """For each stage with a choice: its award, then each option alone at its best price break.

    An option's lowest price is there too, if that is at another break.
    """
    plan = PricedPlan.with_costs(problem, costs)
    stages = (_rivals_at(plan, i) for i, n in enumerate(plan.nodes) if n.options[1:] and n.sharing.volume)
    return [stage for stage in stages if len(stage) > 1]


def _rivals_at(plan: PricedPlan, i: int) -> list[Rival]:
    node, stage = plan.nodes[i], plan.costs.stages[i]
    award, found = Rival(stage, plan.total_cost), []
    for name, breaks in node.quotes.items():
        won = len(stage.sources) == 1 and name == stage.option
        if won and len(breaks) == 1:
            continue
        alone = [rival(plan, i, node.way([(quote, 1.0)])) for quote in breaks]
        best = award if won else min(alone, key=_rank)
        found += [] if won else [best]
        if _price(lowest := min(alone, key=_price)) < _price(best):
            found.append(lowest)
    return [award, *sorted(found, key=lambda each: each.total_cost + each.weights)]


def rival(plan: PricedPlan, i: int, way: Way) -> Rival:
    problem, node, old = plan.problem, plan.nodes[i], plan.costs.stages[i]
    new = stage_costs(problem, node, way, old.unit_cost - old.cost_added, *plan.times[i])
    swap = plan.swap(i, way, new.safety_stock)
    broken = problem.terms.breaches(swap.figures, swap.moved if plan.keeps_rules else None)
    breaches = chain(award_breaches(node, way), stage_breaches(node, new), broken)
    weights = swap.weighted_cost - swap.total_cost - plan.costs.weights if problem.terms.weights else 0.0
    return Rival(new, swap.total_cost, swap.downstream, swap.charges, next(breaches, None), weights)


def _rank(rival: Rival) -> tuple[bool, float]:
    """A price break that keeps the rules comes before one that does not."""
    return rival.breach is not None, rival.total_cost + rival.weights


def _price(rival: Rival) -> float:
    return rival.costs.sources[0].price
