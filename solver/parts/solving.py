"""Picks the method that a problem calls for."""

from contextlib import suppress
from dataclasses import replace

from solver.core.control import Control
from solver.errors import Flaw, InfeasibleError, NoPlanError
from solver.parts.costs import runs_of, states_of
from solver.parts.grid import State
from solver.parts.last_buys import last_buys
from solver.parts.methods.path import shortest_path
from solver.parts.methods.recursion import best_policy, decide, follow
from solver.parts.pricing import price
from solver.parts.problem import Problem
from solver.parts.result import Result, Sourcing, result_of
from solver.parts.stopping import Stop, never
from solver.parts.with_chain import chain_table, path_with_chain


def solve(
    problem: Problem, *, compare: bool = False, stop: Stop | None = None, time_limit: float | None = None
) -> Result:
    """The upgrade path, policy or family plan of least cost. `compare` adds the plans to compare it with.

    If `stop()` turns true or `time_limit` seconds pass, a family, or a path with a chain, gives its best so
    far with a `gap`. Otherwise half an answer is of no use, and this raises `NoPlanError`.
    """
    control = Control(time_limit, stop)
    if problem.is_family:
        from solver.parts.family_solving import solve_family

        result = solve_family(problem.family, control, compare=compare)
    elif (result := answer(problem, control)).status == "optimal":
        result = _with_others(problem, result, control, compare)
    result = replace(result, last_buys=last_buys(problem, result.costs or result.family))
    if compare and result.last_buys:
        result = replace(result, comparisons={**result.comparisons, **_no_last_buy(problem, control)})
    return replace(result, sourcing=_sourcing(problem, result), solve_seconds=control.elapsed)


def _no_last_buy(problem: Problem, control: Control) -> dict[str, Result]:
    """The best answer that redesigns in time, if there is one and it is found."""
    parts = [replace(part, last_buy=None) for part in problem.parts]
    try:
        return {"no_last_buy": answer(problem.varied(parts=parts, costs=problem.open_costs()), control)}
    except (NoPlanError, InfeasibleError):
        return {}


def _with_others(problem: Problem, result: Result, control: Control, compare: bool) -> Result:
    """With a chain, the comparisons and the reacting policy take solves of their own, and may be left out."""
    grid, comparisons = problem.grid, {}
    optional = (NoPlanError, InfeasibleError) if problem.chain else (InfeasibleError,)
    if compare and problem.chain:
        with suppress(*optional):
            comparisons["part_alone"] = _part_alone(problem, control)
    with suppress(*optional):
        if compare:
            comparisons["redesign_always"] = answer(problem, control, redesign_always=True)
        if grid.uncertain and result.policy is None and not problem.last_periods:
            result = replace(result, policy=best_policy(grid, control, chain=chain_table(problem, control)))
    return replace(result, comparisons=comparisons)


def answer(problem: Problem, control: Control, *, redesign_always: bool = False) -> Result:
    """The path, policy or plan that stands as the answer, and nothing beside it."""
    if problem.is_family:
        return solve(problem, stop=control)
    grid = problem.grid
    if _is_policy(problem):
        policy = best_policy(
            grid, control, chain=chain_table(problem, control), redesign_always=redesign_always
        )
        return result_of(policy, control.elapsed)
    path, bound = path_with_chain(problem, grid.development, control, redesign_always=redesign_always)
    if redesign_always and not path and not grid.idle.all():
        raise InfeasibleError([Flaw("Only a part that is past its last buy will do.", "Keep that part.")])
    return result_of(
        price(problem, path),
        control.elapsed,
        "optimal" if bound is None else control.reason or "stopped",
        bound or 0.0,
    )


def _is_policy(problem: Problem) -> bool:
    return problem.grid.uncertain and problem.requirement_type != "target"


def _part_alone(problem: Problem, control: Control) -> Result:
    """The answer that takes no account of the chain, and what it costs once the chain is fitted to it."""
    grid = problem.grid
    if _is_policy(problem):
        blind = decide(grid, control, chain=None, redesign_always=False)
        return result_of(follow(grid, blind, control, chain_table(problem, control)), control.elapsed)
    return result_of(
        price(problem, shortest_path(grid, grid.development, control).path, stop=control), control.elapsed
    )


def chances(problem: Problem, result: Result) -> dict[State, float]:
    """The states that one product's answer passes through, the rarest aside."""
    if result.costs:
        return dict.fromkeys(states_of(runs_of(problem.grid, result.costs.introductions)), 1.0)
    return dict(result.policy._states) if result.policy else {}


def _sourcing(problem: Problem, result: Result) -> tuple[Sourcing, ...]:
    if problem.charges is None:
        return ()
    grid, states = problem.grid, chances(problem, result)
    likeliest = {state[2]: state for state in sorted(states, key=states.__getitem__)}
    return tuple(
        Sourcing(grid.periods[period], grid.parts[state[0]], states[state], costs)
        for period, state in sorted(likeliest.items())
        if (costs := problem.charges.sourcing(state, never))
    )
