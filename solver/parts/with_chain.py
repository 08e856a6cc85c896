"""Brings the chain cost into a path or a policy. Without a chain, it adds nothing.

A path needs few of the chain's solves. It is chosen on lower bounds and then priced, and the solves that this
takes raise the bounds. When the chosen path needs no new solve, its bounds are exact and it is the best.
A policy has to answer for every state, so it needs them all.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.errors import NoPlanError
from solver.parts.costs import runs_of, states_of
from solver.parts.methods.path import shortest_path
from solver.parts.problem import Problem
from solver.parts.stopping import Stop


class Found(NamedTuple):
    """The part to introduce, by period. Only a path that is not proven has a `lower_bound`."""

    path: dict[str, str]
    lower_bound: float | None = None


def path_with_chain(
    problem: Problem,
    development: Floats,
    stop: Stop,
    *,
    redesign_always: bool = False,
    development_only: bool = False,
) -> Found:
    """`shortest_path`, among the paths for which the chain has a plan."""
    grid, charges = problem.grid, problem.charges
    options = {"redesign_always": redesign_always, "development_only": development_only}
    if charges is None:
        return Found(shortest_path(grid, development, stop, chain=None, **options).path)
    best, least, bound = None, math.inf, -math.inf
    try:
        while True:
            floors = charges.floors(stop)
            if development_only:
                floors[floors < np.inf] = 0.0
            path, bound = shortest_path(grid, development, stop, chain=floors, **options)
            if bound == math.inf:
                if not (path := shortest_path(grid, development, stop, chain=None, **options).path):
                    return Found({})
                blind = states_of(runs_of(grid, path))
                state = next(state for state in blind if floors[state] == math.inf)
                raise charges.no_plan(state, stop, ", and no other path avoids this")
            solves, states = charges.optima.solves, states_of(runs_of(grid, path))
            cost = bound + sum(charges.cost(state, stop) - float(floors[state]) for state in states)
            if charges.optima.solves == solves:
                return Found(path)
            if cost < least:
                best, least = path, cost
    except NoPlanError:
        if best is None:
            raise
        return Found(best, bound)


def chain_table(problem: Problem, stop: Stop) -> Floats | None:
    """The chain cost of every state, for a policy."""
    if problem.charges is None:
        return None
    table = problem.charges.table(stop)
    for part, since, period in np.argwhere(np.isinf(table))[:1].tolist():
        consequence = ", but a policy needs one for every part that it may come to use"
        raise problem.charges.no_plan((part, since, period), stop, consequence)
    return table
