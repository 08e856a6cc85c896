"""`price`: what any path costs, for one product or a family. Every result is priced here."""

import math
from collections.abc import Mapping
from typing import Any, overload

from solver.errors import InfeasibleError
from solver.parts.costs import Costs, price_path
from solver.parts.family.costs import FamilyCosts, Paths, price_lives, price_paths
from solver.parts.grid import State
from solver.parts.problem import Problem
from solver.parts.result import Result
from solver.parts.stopping import Stop, never


@overload
def price(problem: Problem, path: Mapping[str, str], *, stop: Stop | None = None) -> Costs: ...
@overload
def price(problem: Problem, path: Paths, *, stop: Stop | None = None) -> FamilyCosts: ...
def price(problem: Problem, path: Mapping[str, Any], *, stop: Stop | None = None) -> Costs | FamilyCosts:
    """What `path` costs. It maps each period in which a part is introduced, the first included, to that part.

    Naming the part already in use introduces it afresh. A path that breaks a rule is priced too: see
    `breaches`. One that uses a part when it is not available has no price, and raises `ProblemError`.

    For a family, `path` maps each product to its path. A chain is solved for each period, which `stop` ends
    with `NoPlanError`.
    """
    if problem.is_family:
        return price_paths(problem.family, path)
    charges = problem.charges

    def chain_cost(state: State) -> float:
        if charges is None:
            return 0.0
        if (cost := charges.cost(state, stop or never)) == math.inf:
            raise charges.no_plan(state, stop or never)
        return cost

    return price_path(problem.grid, path, chain_cost)


def cost_of(problem: Problem, other: Result, stop: Stop) -> float:
    """What the path or plan of a like problem costs in this one: infinite if the chain has no plan for it."""
    if other.family:
        return price_lives(problem.family, other.family).total_cost
    assert other.costs
    try:
        return price(problem, other.costs.introductions, stop=stop).total_cost
    except InfeasibleError:
        return math.inf
