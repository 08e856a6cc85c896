"""The inputs that a what-if can vary: how each changes the problem, and the values usually worth trying."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real

from solver.configuration.evaluation.result import Result
from solver.configuration.features.path import path_matters
from solver.configuration.methods.leading_ways import leading
from solver.configuration.model.flows import longest_paths
from solver.configuration.model.stock import ROUNDING
from solver.configuration.problem import Problem
from solver.configuration.terms.edits import Edit, scaled_demand
from solver.errors import Flaw, InfeasibleError, ProblemError

# The trade-off curve starts from this many evenly spaced limits.
_CURVE_POINTS = 7


@dataclass(frozen=True)
class Variation:
    label: str
    wanted: str
    allows: Callable[[float], bool]
    edits: Callable[[Problem, float], list[Edit]]
    usual: Callable[[Problem, Result], Iterable[float]]

    def check(self, values: Iterable[float]) -> None:
        if flaws := [
            Flaw(f"A what-if cannot take {value!r} as the {self.label}.", f"Give {self.wanted}.")
            for value in values
            if not (isinstance(value, Real) and 0 <= float(value) < math.inf and self.allows(float(value)))
        ]:
            raise ProblemError(flaws)


def varied(problem: Problem, name: str, value: float) -> Problem | None:
    """The problem with one input changed, or None if its service times then clash."""
    try:
        return problem.edited(*VARIATIONS[name].edits(problem, value))
    except InfeasibleError:
        return None


def _longest_path(problem: Problem, pick: Callable[[list[float]], float]) -> float:
    """The longest path when each stage takes the `pick` of the lead times that it is allowed."""
    nodes = problem.network.nodes
    return max(longest_paths(nodes, [pick([way.lead_time for way in leading(n).ways]) for n in nodes]))


def _holding_rate(problem: Problem, rate: float) -> list[Edit]:
    """A stage's own rate moves in proportion. From a chain rate of zero there is none, so it stays."""
    ratio = rate / problem.holding_rate if problem.holding_rate else 1.0
    own = Edit("stages", {"holding_rate": lambda stage: stage.holding_rate and stage.holding_rate * ratio})
    return [Edit(None, {"holding_rate": rate}), own]


def _service_level(problem: Problem, level: float) -> list[Edit]:
    """It replaces each demand's own level or safety factor. A tabulated bound has no level to replace."""
    return [
        Edit(None, {"service_level": level}),
        Edit("demands", {"service_level": None, "safety_factor": None}),
    ]


def _max_service_time(problem: Problem, periods: float) -> list[Edit]:
    """It is the promise at every stage with demand, whichever table held the promise before."""
    selling = {demand.stage for demand in problem.demands}
    rows = [n for n, stage in enumerate(problem.stages) if stage.name in selling]
    return [
        Edit("demands", {"max_service_time": int(periods)}),
        Edit("stages", {"max_service_time": None}, rows),
    ]


def _max_longest_path(problem: Problem, periods: float) -> list[Edit]:
    """The curve shows what time costs, so no price is put on time beforehand."""
    return [Edit(None, {"max_longest_path": periods, "cost_per_period_of_longest_path": 0.0})]


def _usual_levels(problem: Problem, best: Result) -> list[float]:
    tabulated = {row.stage for row in problem.demand_bounds}
    if all(demand.stage in tabulated for demand in problem.demands):
        return []
    return [0.90, 0.95, 0.98, 0.99]


def _usual_promises(problem: Problem, best: Result) -> list[float]:
    """At once, then round numbers up to about half the longest path."""
    wanted = max(1.0, best.costs.longest_path / 10)
    scale = 10 ** math.floor(math.log10(wanted))
    step = max(round_number * scale for round_number in (1, 2, 5) if round_number * scale <= wanted)
    return [0, step, 2 * step, 4 * step]


def _usual_paths(problem: Problem, best: Result) -> list[float]:
    """Even steps from the fastest that the options allow to the best plan's path."""
    fastest, slowest = _longest_path(problem, min), best.costs.longest_path
    limits = [slowest]
    if path_matters(problem):
        # The best plan was held back, so the curve goes on to where the slowest options lead.
        slowest = _longest_path(problem, max)
    step = (slowest - fastest) / (_CURVE_POINTS - 1)
    inner = (math.ceil(fastest + n * step - ROUNDING) for n in range(1, _CURVE_POINTS - 1))
    return [round(limit, 9) for limit in (fastest, slowest, *limits, *inner) if limit <= slowest]


VARIATIONS = {
    "holding_rate": Variation(
        "holding rate",
        "a rate of zero or more, such as 0.3",
        lambda rate: True,
        _holding_rate,
        lambda problem, best: [0.15, 0.30, 0.45, 0.60, problem.holding_rate],
    ),
    "service_level": Variation(
        "service level",
        "a level from 0.5 up to, but not, 1",
        lambda level: 0.5 <= level < 1,
        _service_level,
        _usual_levels,
    ),
    "max_service_time": Variation(
        "max service time",
        "a whole number of periods, zero or more",
        float.is_integer,
        _max_service_time,
        _usual_promises,
    ),
    "demand": Variation(
        "demand",
        "a multiple above zero, such as 1.5",
        lambda factor: factor > 0,
        lambda problem, factor: scaled_demand(problem, factor, factor),
        lambda problem, best: [0.5, 1.0, 1.5, 2.0],
    ),
    "demand_sd": Variation(
        "demand SD",
        "a multiple of zero or more, such as 1.5",
        lambda factor: True,
        lambda problem, factor: scaled_demand(problem, 1.0, factor) if factor != 1 else [],
        lambda problem, best: [0.5, 1.0, 1.5, 2.0],
    ),
    "max_longest_path": Variation(
        "max longest path",
        "a number of periods, zero or more",
        lambda periods: True,
        _max_longest_path,
        _usual_paths,
    ),
}
