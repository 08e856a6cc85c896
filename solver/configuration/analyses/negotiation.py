"""Prices to negotiate: the break-even price of one option, or of all."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from solver.configuration.analyses.break_evens import BreakEven
from solver.configuration.analyses.budget import Budget, Completion
from solver.configuration.analyses.changes import first_solve
from solver.configuration.analyses.offers import Offer
from solver.configuration.analyses.price_search import PriceSearch
from solver.configuration.evaluation.result import Result
from solver.configuration.problem import Problem
from solver.core.frames import Frame, to_frame
from solver.errors import Flaw, ProblemError

# From this many options on, it pays to map the plans near the optimum first.
_MANY = 12
# From this many on, the time may not even reach to an estimate of each.
_VERY_MANY = 200


@dataclass(frozen=True)
class Negotiation:
    """The best plan, and every option of a stage that has more than one, the closest calls first."""

    status: Completion
    best: Result
    options: tuple[BreakEven, ...]

    def to_frame(self) -> Frame:
        """A row for each option, with the fields of `BreakEven` as columns."""
        return to_frame(BreakEven, self.options)


def break_even(
    problem: Problem,
    stage: str,
    option: str,
    *,
    time_limit: float | None = None,
    stop: Callable[[], bool] | None = None,
) -> BreakEven:
    """The price below which `option` is in the best plan, with the rest of the chain re-optimized.

    A Required or Excluded mark on the option itself is set aside, as is a Required mark that it would have
    to displace. Raises what `solve` raises if the problem has no plan.
    """
    if not any((row.stage, row.name) == (stage, option) for row in problem.options):
        raise ProblemError(
            [Flaw(f'"{stage}" has no option "{option}".', "Name one of that stage's options.")]
        )
    asked = Offer(problem, problem.network.index[stage], option)
    budget = Budget(time_limit, None, stop)
    search = PriceSearch(problem, budget.start(problem), budget)
    return search.bounded(asked, budget.each([partial(search.exact, asked)])[0] or search.estimate(asked))


def negotiate(
    problem: Problem,
    *,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Negotiation:
    """`break_even` for every option that has another beside it. `progress` is told the options done and all.

    The closest calls are taken first or, among hundreds, those with the most spend. So a time limit, `stop`
    or Ctrl-C leaves out what matters least.
    """
    budget = Budget(time_limit, progress, stop)
    nodes = enumerate(problem.network.nodes)
    options = [Offer(problem, i, name) for i, node in nodes if len(node.quotes) > 1 for name in node.quotes]
    large = len(options) >= _VERY_MANY
    best = first_solve(budget, problem, 0.35) if large and problem.terms.couplings else budget.start(problem)
    search = PriceSearch(problem, best, budget, reuse=len(options) >= _MANY)
    items: dict[Offer, BreakEven] = {}

    def estimate() -> None:
        for offer in options:
            if large:
                budget.control.check()
            items[offer] = search.estimate(offer)

    def bound(offers: Sequence[Offer]) -> None:
        for offer in offers:
            budget.control.check()
            items[offer] = search.bounded(offer, items[offer])

    def solve(offer: Offer) -> None:
        items[offer] = search.bounded(offer, search.exact(offer))

    if large:
        spend = [sum(source.spend for source in row.sources) for row in best.costs.stages]
        options.sort(key=lambda offer: (offer.use == "excluded", -spend[offer.stage]))
        floors = partial(search.floors.find, options, budget.control.within(0.55 * budget.control.remaining))
        jobs: list[Callable[[], None]] = [estimate, floors]
        budget.each(jobs[: 1 + search.has_floors], counted=False)
        budget.each([partial(bound, list(items))], counted=False)
    else:
        estimate()
        options.sort(key=lambda offer: _rank(items[offer])[:2])
    budget.each([partial(solve, offer) for offer in options])
    found = [items.get(offer) or search.unknown(offer) for offer in options]
    status = "complete" if all(item.status == "proven" for item in found) else budget.shortfall
    return Negotiation(status, best, tuple(sorted(found, key=_rank)))


def _rank(item: BreakEven) -> tuple[bool, float, float]:
    change, cost = item.price_change, item.switch_cost
    return (
        item.use == "excluded",
        math.inf if change is None else abs(change),
        math.inf if cost is None else cost,
    )
