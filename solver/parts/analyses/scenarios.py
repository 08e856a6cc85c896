"""Sensitivity: how the answer moves with development cost, demand, penalty and return rate."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from solver.core.control import Control
from solver.core.frames import Frame, to_frame
from solver.errors import InfeasibleError, NoPlanError, ProblemError
from solver.parts.analyses.break_even import stable_range
from solver.parts.analyses.last_buy_range import last_buy_range
from solver.parts.last_buys import LastBuy, last_buys
from solver.parts.pricing import cost_of
from solver.parts.problem import Problem
from solver.parts.result import Result
from solver.parts.rows import Return
from solver.parts.solving import answer
from solver.parts.stopping import Stop, halt_if, insist

Input = Literal["development_cost", "demand", "penalty", "return_rate"]
_LEVELS: dict[Input, tuple[float, ...]] = {
    "development_cost": (0.25, 0.5, 1.0, 2.0, 4.0),
    "demand": (0.25, 0.5, 1.0, 2.0, 4.0),
    "penalty": (0.25, 0.5, 1.0, 2.0, 4.0),
    "return_rate": (0.0, 0.25, 0.5, 0.75, 1.0),
}


@dataclass(frozen=True)
class Scenario:
    """The best answer with one input changed. `level` multiplies it; for the return rate, it is that rate.

    `path` holds (period, part) for each introduction, and `regret` is how much more today's path would cost.
    Under a policy both are None, and `first_part` is the likeliest one. Where a chain has no plan, the cost
    or the regret is infinite.
    """

    input: Input
    level: float
    is_today: bool
    total_cost: float
    redesigns: float
    first_part: str
    path: tuple[tuple[str, str], ...] | None
    regret: float | None
    last_buys: tuple[LastBuy, ...] = ()


@dataclass(frozen=True)
class Sensitivity:
    """Today's path stays best while the problem's development cost is within `development_cost_range`.

    Where parts have development costs of their own, `development_factor_range` bounds a factor on all of them
    together. A range is None where it does not apply, as under a policy. Unless `complete`, time ran out.
    The same parts are worth a last buy while demand, as a multiple of today's, is within `last_buy_range`.
    """

    scenarios: tuple[Scenario, ...]
    development_cost_range: tuple[float, float] | None
    development_factor_range: tuple[float, float] | None
    complete: bool
    last_buy_range: tuple[float, float] | None = None

    def to_frame(self) -> Frame:
        """A row for each scenario, with the fields of `Scenario` as columns."""
        return to_frame(Scenario, self.scenarios)


def sensitivity(
    problem: Problem,
    result: Result,
    *,
    time_limit: float | None = None,
    stop: Stop | None = None,
) -> Sensitivity:
    """Solve again around `result`, the answer to `problem`. If cut short, it gives what it has by then."""
    control = Control(time_limit, stop)
    own = [part.development_cost for part in problem.parts]
    cost_range = factor_range = demand_range = None
    scenarios: list[Scenario] = []
    complete = False
    with suppress(NoPlanError):
        # Every figure here is measured from a proven answer.
        insist(result.status == "optimal")
        fixed = result.costs or result.family
        if fixed and None in own:
            weights = [float(cost is None) for cost in own]
            cost_range = stable_range(problem, fixed, weights, problem.development_cost, control)
        if fixed and set(own) != {None}:
            weights = [problem.development_cost if cost is None else cost for cost in own]
            factor_range = stable_range(problem, fixed, weights, 1.0, control)
        if problem.last_periods:
            demand_range = last_buy_range(problem, result, control)
        for scenario in _scenarios(problem, result, control):
            scenarios.append(scenario)
        complete = True
    return Sensitivity(tuple(scenarios), cost_range, factor_range, complete, demand_range)


def _scenarios(problem: Problem, result: Result, control: Control) -> Iterator[Scenario]:
    for name, levels in _LEVELS.items():
        if name == "penalty" and problem.requirement_type == "hard":
            continue
        today = round(sum(row.share for row in problem.returns), 9) if name == "return_rate" else 1.0
        for level in sorted({*levels, today}):
            halt_if(control)
            try:
                changed = problem if level == today else _changed(problem, name, level)
                best = result if level == today else answer(changed, control)
            except InfeasibleError:
                yield Scenario(name, level, False, math.inf, 0, "", None, None)
                continue
            except ProblemError:
                # The input was already close to the largest number allowed.
                continue
            insist(best.status == "optimal")
            path, regret = _path(best), _regret(changed, result, best, control)
            figures = best.total_cost, best.redesigns, _first_part(best), path, regret
            yield Scenario(
                name, level, level == today, *figures, last_buys(changed, best.costs or best.family)
            )


def _path(result: Result) -> tuple[tuple[str, str], ...] | None:
    steps = result.family.lives if result.family else result.path
    return None if steps is None else tuple((step.first_period, step.part) for step in steps)


def _regret(changed: Problem, today: Result, best: Result, control: Control) -> float | None:
    fixed = today.family or today.costs
    return max(0.0, cost_of(changed, today, control) - best.total_cost) if fixed else None


def _first_part(result: Result) -> str:
    if (path := _path(result)) is not None:
        return path[0][1] if path else ""
    assert result.policy
    uses = result.policy.uses
    return max((use for use in uses if use.period == uses[0].period), key=lambda use: use.chance).part


def _changed(problem: Problem, name: Input, level: float) -> Problem:
    def scaled(rows: Sequence[Any]) -> list[Any]:
        """The input has the name of the field that it multiplies."""
        return [replace(row, **{name: getattr(row, name) and getattr(row, name) * level}) for row in rows]

    if name == "return_rate":
        # The timing of returns stays as given. With none given, units come back after one period.
        returns = [row for row in problem.returns if row.share] or [Return(1, 1.0)]
        total = sum(row.share for row in returns)
        return problem.varied(returns=[replace(row, share=level * row.share / total) for row in returns])
    if name == "development_cost":
        return problem.varied(parts=scaled(problem.parts), development_cost=problem.development_cost * level)
    return problem.varied(periods=scaled(problem.periods))
