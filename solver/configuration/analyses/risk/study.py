"""`stress_test`: the best plan under scenarios, moving duties and rates, and the loss of each vendor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from solver.configuration.analyses.budget import NOT_REACHED, Answer, Budget, Completion
from solver.configuration.analyses.changes import Move, first_solve, moves
from solver.configuration.analyses.risk import exposure, regret, tipping
from solver.configuration.analyses.risk.changes import Change, Names, by_scenario
from solver.configuration.analyses.risk.checks import check_changes
from solver.configuration.analyses.risk.responses import Case, Responder
from solver.configuration.analyses.risk.suggestions import suggested
from solver.configuration.evaluation.result import Result
from solver.configuration.problem import Problem

# A hard solve must not starve the rest. Today's may take this share of the time limit, and another a slice.
_FIRST_SHARE = 0.4
_MOST_SLICES = 10


@dataclass(frozen=True)
class ScenarioResult:
    """`best` is the optimum of the changed problem, and `moves` how it differs from today's.

    `kept` holds today's options and shares, with price breaks, order quantities and service times set afresh.
    """

    name: str
    changes: tuple[Change, ...]
    probability: float | None
    kept: Answer
    best: Answer
    moves: tuple[Move, ...]


@dataclass(frozen=True)
class StressTest:
    """`best` is the plan for the inputs as entered, and the first of `plans`.

    `least_regret` and `least_average` are the best of `plans` alone: some other plan may hedge better.
    """

    status: Completion
    best: Result
    scenarios: tuple[ScenarioResult, ...]
    plans: tuple[regret.Contender, ...]
    least_regret: regret.Contender | None
    least_average: regret.Contender | None
    tipping_points: tuple[tipping.TippingPoint, ...]
    exposures: tuple[exposure.Exposure, ...]


def stress_test(
    problem: Problem,
    changes: Sequence[Change] = (),
    *,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> StressTest:
    """Solve again for each scenario of `changes`, or for some usual ones, and without each vendor.

    `progress` is told the jobs done and all, in each of several rounds.
    """
    budget, names = Budget(time_limit, progress, stop), Names(problem)
    check_changes(names, changes)
    seconds = budget.control.remaining
    today = first_solve(budget, problem, _FIRST_SHARE)
    rows = list(by_scenario(changes or suggested(names)).values())
    responder = Responder(budget, seconds / min(len(rows) + len(names.quoting("vendor")), _MOST_SLICES))
    cases = [Case(names, (), responder), *(Case(names, some, responder) for some in rows)]
    scenarios = _scenarios(cases[1:], today, budget)
    exposures = exposure.exposures(names, today, responder)
    plans = _contenders(cases, scenarios, today, budget)
    points = tipping.tipping_points(names, today, responder)
    answers = [
        *(answer for plan in plans for answer in plan.kept),
        *(item.best for item in scenarios),
        *(item.best for item in exposures),
    ]
    complete = all(answer.settled for answer in answers) and all(p.status == "proven" for p in points)
    return StressTest(
        "complete" if complete else budget.shortfall,
        today,
        scenarios,
        plans,
        regret.least_regret(plans),
        regret.least_average(plans),
        points,
        exposures,
    )


def _scenarios(cases: Sequence[Case], today: Result, budget: Budget) -> tuple[ScenarioResult, ...]:
    """The kept costs come first: they are quick, and each is a start for the search for the best."""
    kept = [answer or NOT_REACHED for answer in budget.each([partial(c.keep, today.plan) for c in cases])]
    bests = budget.each(
        [partial(case.improve, held, today.plan) for case, held in zip(cases, kept, strict=True)]
    )
    results = []
    for case, held, found in zip(cases, kept, bests, strict=True):
        best = found or NOT_REACHED
        moved = moves(today.costs, best.result.costs) if best.result else ()
        if best.result and not moved and held.status != "optimal":
            held = best
        chance = next((row.probability for row in case.changes if row.probability is not None), None)
        results.append(
            ScenarioResult(case.changes[0].scenario, tuple(case.changes), chance, held, best, moved)
        )
    return tuple(results)


def _contenders(
    cases: Sequence[Case], scenarios: Sequence[ScenarioResult], today: Result, budget: Budget
) -> tuple[regret.Contender, ...]:
    """Each distinct award among the best plans, kept in every case."""
    bests = [Answer(today.status, today), *(scenario.best for scenario in scenarios)]
    plans: list[tuple[Result, list[int]]] = []
    known = {(0, k): scenario.kept for k, scenario in enumerate(scenarios, 1)}
    for k, best in enumerate(bests):
        if best.result:
            n = next(
                (n for n, (plan, _) in enumerate(plans) if not moves(plan.costs, best.result.costs)),
                len(plans),
            )
            if n == len(plans):
                plans.append((best.result, []))
            plans[n][1].append(k)
            known[n, k] = best
    cells = [cell for cell in product(range(len(plans)), range(len(cases))) if cell not in known]
    answers = budget.each([partial(cases[k].keep, plans[n][0].plan) for n, k in cells])
    known |= {cell: answer or NOT_REACHED for cell, answer in zip(cells, answers, strict=True)}
    kept = [[known[n, k] for k in range(len(cases))] for n in range(len(plans))]
    chances = [scenario.probability or 0.0 for scenario in scenarios]
    unchanged = max(0.0, round(1 - sum(chances), 9))
    return regret.contenders(plans, kept, [unchanged, *chances] if any(chances) else None)
