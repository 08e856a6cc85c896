"""The range of demand over which the same parts are worth a last buy.

Volume discounts come in steps, so no cost is a line in demand. The search walks outwards until the answer
changes. It then prices the answers on either side to find where they cross, and solves again there. It would
miss a change that is undone within one step.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from solver.core.control import Control
from solver.errors import ProblemError
from solver.parts.last_buys import last_buys
from solver.parts.pricing import cost_of
from solver.parts.problem import Problem
from solver.parts.result import Result
from solver.parts.solving import answer
from solver.parts.stopping import halt_if, insist

# The multiples of today's demand that are tried, and their inverses.
STEPS = (1.5, 3.0, 10.0)
_PRECISION = 1e-4


class _Trial(NamedTuple):
    """The best answer at a multiple of today's demand."""

    factor: float
    best: Result


def last_buy_range(problem: Problem, result: Result, control: Control) -> tuple[float, float]:
    """As multiples of today's demand. An end is 0 or infinite where no step changes the answer."""

    def scaled(factor: float) -> Problem:
        halt_if(control)
        return problem.varied(periods=[replace(row, demand=row.demand * factor) for row in problem.periods])

    def tried(factor: float) -> _Trial:
        best = answer(scaled(factor), control)
        insist(best.status == "optimal")
        return _Trial(factor, best)

    def bought(best: Result) -> set[str]:
        return {buy.part for buy in last_buys(problem, best.costs or best.family)}

    def crossing(inside: _Trial, outside: _Trial) -> list[float]:
        """The factors just on either side of where the two answers cost the same."""
        ends = [inside.factor, outside.factor]
        while abs(math.log(ends[0] / ends[1])) > _PRECISION:
            between = scaled(middle := math.sqrt(ends[0] * ends[1]))
            ends[cost_of(between, inside.best, control) > cost_of(between, outside.best, control)] = middle
        return [end for end in ends if end not in (inside.factor, outside.factor)]

    def end(sign: int) -> float:
        inside, outside = _Trial(1.0, result), None
        waiting = [step**sign for step in STEPS]
        try:
            while waiting:
                if bought((trial := tried(waiting.pop(0))).best) == bought(result):
                    inside = trial
                else:
                    outside, waiting = trial, []
                if outside and not waiting:
                    waiting = crossing(inside, outside)
        except ProblemError:
            # The chain has no plan at that demand, or it is too large a number.
            return inside.factor
        return inside.factor if outside else math.inf if sign > 0 else 0.0

    return end(-1), end(1)
