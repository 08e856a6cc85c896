"""`solve`: the best plan, the plans to compare it with, and what its limits cost, all on one clock."""

import math
from collections.abc import Callable
from dataclasses import replace

from solver.configuration.comparisons import Comparisons
from solver.configuration.evaluation.result import Progress, Result
from solver.configuration.infeasibility import UNEXPLAINED, explain
from solver.configuration.limit_costs import LimitCosts
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.leading_ways import ways_to_search
from solver.configuration.methods.search import search, start
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.problem import Problem
from solver.core.control import Control
from solver.core.programme import surviving_failure
from solver.errors import Flaw, InfeasibleError, NoPlanError, SearchFailedError

# However short the time limit, a first plan is tried for this long.
_ALWAYS_SECONDS = 0.7
_MANY_OPTIONS = 2000
# About what it takes to price the comparisons once the search has ended.
_SECONDS_AN_OPTION = 2e-5


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    compare: bool = False,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """The plan with the least yearly cost, proven so unless `time_limit` seconds pass first.

    Ctrl-C, `stop` returning True, or a gap within the problem's `stop_within` ends the solve as "stopped",
    with the best plan so far. `progress` and `stop` are called on this thread, several times a second.
    `compare` adds `comparisons` and `limit_costs`.

    Raises `InfeasibleError` if no plan fits the limits, and `NoPlanError` if it ends before one is found.
    """
    kept_back = min(0.1 * (time_limit or 0.0), _SECONDS_AN_OPTION * len(problem.options)) * compare
    control = Control(time_limit and time_limit - kept_back, stop)
    best = Incumbent(problem, control)
    shortlist = _prepare(best, control)
    flaws: list[Flaw] = []
    beside, priced = Comparisons(best, control) if compare else None, LimitCosts(best, control)

    def main() -> None:
        search(best, shortlist)
        if best.cost == math.inf and best.settled:
            with surviving_failure():
                flaws.extend(explain(problem, control))
            control.end("stopped")

    def watch() -> None:
        if progress:
            # Both are in money, so that they are as far apart as the plan and the bound.
            leader = best.leader
            total = leader.cost - leader.weights if leader.cost < math.inf else None
            progress(Progress(control.elapsed, total, best.lower_bound - leader.weights))

    control.run([main, *([*beside.jobs(), priced.run, priced.run] if beside else [])], watch)
    if not best.found and best.settled:
        raise InfeasibleError(flaws or [UNEXPLAINED])
    # A large problem whose search found no plan is not kept waiting for those that ignore its rules.
    late = not best.found and len(problem.options) > _MANY_OPTIONS
    comparisons = beside.plans() if beside and not late else {}
    if not best.settled:
        priced.offer_plans()
    if not best.found and best.gave_up:
        raise SearchFailedError
    if not best.found:
        raise _no_plan(control)
    result = best.result()
    return replace(result, comparisons=comparisons, limit_costs=priced.of(result))


def _prepare(best: Incumbent, control: Control) -> Shortlist:
    """With no rules the first plan is sure to fit, so only Ctrl-C cuts this short."""
    ruled = bool(best.problem.terms.couplings)
    try:
        for _ in ways_to_search(best.problem.network.nodes, ruled):
            if ruled and control.elapsed > _ALWAYS_SECONDS and control():
                raise _no_plan(control)
        return start(best)
    except KeyboardInterrupt:
        control.end("stopped")
        raise _no_plan(control) from None


def _no_plan(control: Control) -> NoPlanError:
    if control.reason == "stopped":
        return NoPlanError("The solve was stopped before it found a plan within the limits.")
    return NoPlanError(
        "The solve ran out of time before it found a plan within the limits. Allow it more time."
    )
