"""What-ifs: the best plan again, with one input at a time set to other values."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise, zip_longest
from types import MappingProxyType
from typing import Literal

from solver.configuration.analyses.budget import Answer, Budget, Completion
from solver.configuration.analyses.changes import changed_options, first_solve, with_room_for
from solver.configuration.analyses.variations import VARIATIONS, varied
from solver.configuration.evaluation.pricing import price
from solver.configuration.evaluation.result import Result, Status
from solver.configuration.features import LINES_BY_AGE
from solver.configuration.features.path import path_matters
from solver.configuration.methods.leading_ways import leading
from solver.configuration.problem import Problem
from solver.core.frames import Frame
from solver.errors import Flaw, ProblemError

PATH = "max_longest_path"
# The gaps in the trade-off curve are searched until this many limits have been tried.
_MOST_LIMITS = 20
# A hard solve must not starve the rest. The first may take this share of the time limit, and another a slice.
_FIRST_SHARE = 0.4
_MOST_SLICES = 8


@dataclass(frozen=True)
class Scenario:
    """The best plan at one value of an input. `result` is None if "infeasible" or "not_reached".

    `changes` are the (stage, option) pairs that differ from the best plan for the inputs as entered, and
    `unchanged_cost` is what that plan would cost here, or None if it would break a promise or a limit.
    """

    value: float
    status: Status | Literal["infeasible", "not_reached"]
    result: Result | None = None
    changes: tuple[tuple[str, str], ...] = ()
    unchanged_cost: float | None = None


@dataclass(frozen=True)
class WhatIf:
    """The best plan for the inputs as entered, and for each input its scenarios by rising value."""

    status: Completion
    best: Result
    sweeps: Mapping[str, tuple[Scenario, ...]]

    def to_frame(self) -> Frame:
        """A row for each scenario: the input, its value, the status, the main figures and the changes."""
        import pandas as pd

        figures = ("total_cost", "cogs", "pipeline_cost", "safety_stock_cost", "investment", "longest_path")
        later = [line for line in LINES_BY_AGE if line.since > 1]
        return pd.DataFrame(
            {"input": name, "value": point.value, "status": point.status}
            | {
                figure: getattr(point.result.costs, figure) if point.result else math.nan
                for figure in figures
            }
            | {"changes": point.changes}
            | {line.key: point.result.costs.amount(line) if point.result else math.nan for line in later}
            for name, sweep in self.sweeps.items()
            for point in sweep
        )


def what_if(
    problem: Problem,
    values: Mapping[str, Sequence[float] | None] | None = None,
    *,
    compare: bool = False,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> WhatIf:
    """Solve again for each of the `values` of each input; None stands for a usual range, or for all inputs.

    The inputs are "holding_rate", "service_level", "max_service_time", "max_longest_path", and "demand" and
    "demand_sd" as multiples of those entered. `compare` adds the comparison plans to `best`, and `progress`
    is told the scenarios done and all.
    """
    asked = dict.fromkeys(VARIATIONS) if values is None else values
    fix = f"Use one of: {', '.join(VARIATIONS)}."
    if flaws := [Flaw(f"There is no what-if for {name!r}.", fix) for name in asked if name not in VARIATIONS]:
        raise ProblemError(flaws)
    for name, given in asked.items():
        VARIATIONS[name].check(() if given is None else given)
    budget = Budget(time_limit, progress, stop)
    best = first_solve(budget, problem, _FIRST_SHARE, compare)
    grids = {
        name: sorted(map(float, set(VARIATIONS[name].usual(problem, best) if given is None else given)))
        for name, given in asked.items()
    }
    found: dict[str, list[Scenario]] = {name: [] for name in grids}

    def solve_at(points: list[tuple[str, float]]) -> None:
        seconds = budget.control.remaining / min(len(points) or 1, _MOST_SLICES)
        jobs = [partial(_scenario, problem, best, budget, seconds, *point) for point in points]
        for (name, value), scenario in zip(points, budget.each(jobs), strict=True):
            found[name].append(scenario or Scenario(value, "not_reached"))

    # One value of each input in turn, so that a short time limit still tells something of all of them.
    # Limits on the path come last: each can take longer than all the rest.
    turns = zip_longest(*([(name, value) for value in grid] for name, grid in grids.items()))
    solve_at(sorted(filter(None, chain(*turns)), key=lambda point: point[0] == PATH))
    if PATH in asked and asked[PATH] is None:
        while budget.control.remaining and (
            limits := open_limits(problem, found[PATH])[: _MOST_LIMITS - len(found[PATH])]
        ):
            solve_at([(PATH, limit) for limit in limits])
    sweeps = {name: tuple(sorted(sweep, key=lambda point: point.value)) for name, sweep in found.items()}
    statuses = {best.status, *(point.status for sweep in sweeps.values() for point in sweep)}
    status = "complete" if statuses <= {"optimal", "infeasible"} else budget.shortfall
    return WhatIf(status, best, MappingProxyType(sweeps))


def open_limits(problem: Problem, curve: Sequence[Scenario]) -> list[float]:
    """Limits on the longest path at which the curve may have a plan not yet found, widest gap first.

    A plan found under a limit is the best for every limit from its own path up to that one. So the next
    limit worth trying lies just below its path, unless a lower limit has been tried that near.
    """
    step = (
        0.01
        if any(way.lead_time % 1 for node in problem.network.nodes for way in leading(node).ways)
        else 1.0
    )
    gaps = {}
    for lower, upper in pairwise(sorted(curve, key=lambda point: point.value)):
        if upper.result and (limit := round(upper.result.costs.longest_path - step, 9)) > lower.value:
            gaps[limit] = limit - lower.value
    return sorted(gaps, key=lambda limit: -gaps[limit])


def _scenario(
    problem: Problem, best: Result, budget: Budget, seconds: float, name: str, value: float
) -> Scenario:
    other = varied(problem, name, value)
    if other is None:
        return Scenario(value, "infeasible")
    # A limit that the best plan already keeps changes nothing.
    slack = name == PATH and value >= best.costs.longest_path and not path_matters(problem)
    same = slack or other == problem
    answer = Answer(best.status, best) if same else budget.solve(other, [best.plan], seconds)
    if (result := answer.result) is None:
        return Scenario(value, answer.status)
    # Whoever keeps the plan would still order at the break that suits the new volume.
    roomy = with_room_for(other, best.plan)
    plans = [best.plan, best.plan.with_open_breaks()] if best.plan.shares else [best.plan]
    kept = [costs for plan in plans if not (costs := price(roomy, plan)).breaches]
    unchanged = min(kept, key=lambda costs: costs.weighted_cost).total_cost if kept else None
    return Scenario(value, result.status, result, changed_options(best.costs, result.costs), unchanged)
