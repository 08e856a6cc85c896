"""The price at which one option wins or loses, with the rest of the chain re-optimized.

Each plan's cost is a curve in the option's price, and the best plan that uses the option costs the least of
those. The best plan without it costs the same at any price. Newton's method finds where they meet: take the
price at which the best curve so far crosses the rival, solve there, and repeat until no better curve shows.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from solver.configuration.analyses.break_evens import BreakEven, Proof, Verdict
from solver.configuration.analyses.budget import NOT_REACHED, Budget
from solver.configuration.analyses.changes import changed_options
from solver.configuration.analyses.offers import Offer
from solver.configuration.analyses.price_curves import Crossing, PriceCurve
from solver.configuration.analyses.switching import Candidate, Switching
from solver.configuration.evaluation.result import Result
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.model.plan import Plan, plan_of
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.errors import InfeasibleError, NoPlanError


class _Switch(NamedTuple):
    """A plan, `way` in place of its own at the stage in question, and what that costs."""

    plan: PricedPlan
    way: Way
    cost: float
    proven: bool = False


class PriceSearch:
    """The break-even prices of one problem. Its searches share their plans, and may run side by side."""

    def __init__(self, problem: Problem, best: Result, budget: Budget, reuse: bool = False) -> None:
        self._problem, self._best, self._budget = problem, best, budget
        self._optimum = PricedPlan.of(problem, best.plan)
        usable = reuse and not problem.terms.couplings and best.status == "optimal"
        self._switching = Switching(self._optimum, best, budget.control) if usable else None
        self._forced: dict[tuple[int, str], _Switch | None] = {}
        # For each stage and option not chosen, the plans met with it that keep all the rules.
        self._met: dict[tuple[int, str], list[PricedPlan]] = {}

    def estimate(self, offer: Offer) -> BreakEven:
        """What can be said with no solve: from the plans met, and from swapping the option into the best."""
        chosen = self._is_chosen(offer)
        others = [
            curve
            for other in (self._rivals(offer) if chosen else [offer])
            for curve in self._known_curves(other) + self._swaps(other)
            if (offer.name in curve.way.options) != chosen
        ]
        switch = _cheapest(
            _Switch(c.plan, c.way, c.cost(c.offer.price)) for c in others if c.fits(c.offer.price)
        )
        curves = others if not chosen else self._known_curves(offer) if switch else []
        return self._conclude(offer, curves, switch, "not_reached")

    def closeness(self, offer: Offer) -> float:
        """A quick guess at the share by which the price must move to flip the choice."""
        change = self.estimate(offer).price_change
        return math.inf if change is None else abs(change)

    def exact(self, offer: Offer) -> BreakEven:
        """The break-even price, or what was learnt of it before the time ran out."""
        chosen = self._is_chosen(offer)
        try:
            switch = self._without(offer) if chosen else self._with(offer)
        except NoPlanError:
            return self.estimate(offer)
        curves = self._known_curves(offer)
        if switch and not chosen:
            curves.append(PriceCurve(switch.plan, offer, switch.way))
        try:
            proven = self._climb(offer, curves, self._rival_cost(offer, switch))
        except NoPlanError:
            proven = False
        proven = proven and self._best.status == "optimal" and (switch is None or switch.proven)
        return self._conclude(offer, curves, switch, "proven" if proven else "unproven")

    def _climb(self, offer: Offer, curves: list[PriceCurve], rival_cost: float) -> bool:
        """Add to `curves` until a solve finds none that holds out longer. Says if that solve was proven."""
        stride = 0.0
        while True:
            reached, margin = _highest(curves, rival_cost)
            if reached == math.inf:
                return True
            # Where a limit ends a curve, a dearer plan may carry on past it. Such plans can be many and close
            # together, so the steps grow for as long as they succeed.
            step = 0.0 if margin is None else max(margin, 1e-7 * reached) + stride
            probe = max(reached + step, 0.0)
            if found := self._best_at(offer, probe, curves):
                curves.append(PriceCurve(found.plan, offer, found.way, probe))
            further = _highest(curves, rival_cost).price
            if further >= probe and further > reached + 1e-9 * probe:
                stride = 2 * step
            elif stride and step:
                stride = 0.0
            else:
                return found is None or found.proven

    def _with(self, offer: Offer) -> _Switch | None:
        key = offer.stage, offer.name
        if key not in self._forced:
            self._forced[key] = self._best_at(
                offer, offer.price, self._known_curves(offer) + self._swaps(offer)
            )
        return self._forced[key]

    def _without(self, offer: Offer) -> _Switch | None:
        if not (rivals := self._rivals(offer)):
            return None
        # Where the stage has one source, the best plan without the option is the best with some rival.
        shared = offer.node.sharing.max_sources > 1 or bool(offer.batched)
        unsolved = sum((offer.stage, rival.name) not in self._forced for rival in rivals)
        if shared or (unsolved > 1 and not self._switching):
            return self._solve(offer, offer.dropped, [])
        switches = list(filter(None, map(self._with, rivals)))
        cheapest = _cheapest(switches)
        return cheapest and cheapest._replace(proven=all(switch.proven for switch in switches))

    def _best_at(self, offer: Offer, price: float, curves: list[PriceCurve]) -> _Switch | None:
        """The best plan that uses the option at `price`, whatever its mark."""
        if self._switching and offer.ways and offer.node.hold_stock and not offer.batched:
            start = min(curves, key=lambda curve: curve.cost(price))
            ways = {offer.repriced(way, price): way for way in offer.ways}
            placed = _placed(start.plan, offer.stage, offer.repriced(start.way, price))
            known = Candidate(placed, start.plan.times, start.cost(price))
            if self._switching.improve(offer.stage, list(ways), known):
                if known.ways is placed:
                    return _Switch(start.plan, start.way, known.cost, True)
                plan = PricedPlan(self._problem, [ways.get(way, way) for way in known.ways], known.times)
                return _Switch(plan, plan.ways[offer.stage], PriceCurve(plan, offer).cost(price), True)
        hints = [self._plan(curve) for curve in sorted(curves, key=lambda curve: curve.cost(price))[:3]]
        return self._solve(offer, partial(offer.forced, price), hints)

    def _solve(self, offer: Offer, changed: Callable[[], Problem], hints: list[Plan]) -> _Switch | None:
        try:
            answer = self._budget.solve(changed(), hints)
        except InfeasibleError:
            return None
        if answer is NOT_REACHED:
            raise NoPlanError
        if (result := answer.result) is None:
            return None
        plan = PricedPlan.of(self._problem, result.plan)
        for i, (way, before) in enumerate(zip(plan.ways, self._optimum.ways, strict=True)):
            for name in () if plan.costs.breaches else way.options - before.options:
                self._met.setdefault((i, name), []).append(plan)
        return _Switch(plan, plan.ways[offer.stage], result.costs.weighted_cost, result.status == "optimal")

    def _plan(self, curve: PriceCurve) -> Plan:
        ways = _placed(curve.plan, curve.offer.stage, curve.way)
        return plan_of(self._problem.network.nodes, ways, [outbound for _, outbound in curve.plan.times])

    def _is_chosen(self, offer: Offer) -> bool:
        return offer.name in self._optimum.ways[offer.stage].options

    def _rivals(self, offer: Offer) -> list[Offer]:
        return [
            Offer(self._problem, offer.stage, name) for name in offer.node.open_quotes if name != offer.name
        ]

    def _rival_cost(self, offer: Offer, switch: _Switch | None) -> float:
        if not self._is_chosen(offer):
            return self._best.costs.weighted_cost
        return switch.cost if switch else math.inf

    def _known_curves(self, offer: Offer) -> list[PriceCurve]:
        plans = [self._optimum] if self._is_chosen(offer) else self._met.get((offer.stage, offer.name), [])
        return [PriceCurve(plan, offer) for plan in plans]

    def _swaps(self, offer: Offer) -> list[PriceCurve]:
        """The best plan with the option put in and all else kept, unless the stage would then need stock."""
        node, (inbound, outbound) = offer.node, self._optimum.times[offer.stage]
        alone = [node.way([(quote, 1.0)]) for quote in offer.breaks if node.sharing.allows([(quote, 1.0)])]
        return [
            PriceCurve(self._optimum, offer, way)
            for way in offer.ways or alone
            if node.hold_stock or way.stockless_delay <= outbound - inbound
        ]

    def _conclude(
        self, offer: Offer, curves: list[PriceCurve], switch: _Switch | None, status: Proof
    ) -> BreakEven:
        node, chosen, today = offer.node, self._is_chosen(offer), self._optimum.ways[offer.stage]
        reached, margin = _highest(curves, self._rival_cost(offer, switch))
        verdict: Verdict = "price"
        if not 0 <= reached < math.inf:
            sure = status == "proven" and (reached > 0 or not offer.rewards_spend)
            verdict = "unknown" if not sure else "never_wins" if reached < 0 else "never_loses"
        used = today if chosen else switch.way if switch else node.way([(offer.breaks[0], 1.0)])
        lot = next(lot for lot in used.lots if lot.quote.row.name == offer.name)
        row = lot.quote.row
        before, after = (switch.way if switch else today, today) if chosen else (today, used)
        return BreakEven(
            stage=node.name,
            option=offer.name,
            vendor=row.vendor,
            use=offer.use,
            chosen=chosen,
            price=row.cost,
            yearly_units=lot.bought,
            verdict=verdict,
            break_even_price=offer.cost_at(row, reached) if verdict == "price" else None,
            at_limit=verdict == "price" and margin is not None,
            switch_cost=switch.cost - self._best.costs.weighted_cost if switch else None,
            rival=_gives_way(before, after) if switch or not chosen else None,
            other_changes=self._other_changes(switch.plan, node.name) if switch else (),
            status=status,
            currency=row.currency,
            price_per=row.price_per,
            unit=row.unit or node.unit,
            moq=row.moq,
            share=lot.share,
            yearly_spend=lot.spend,
            may_share=node.sharing.max_sources > 1,
        )

    def _other_changes(self, plan: PricedPlan, stage: str) -> tuple[tuple[str, str], ...]:
        if plan is self._optimum:
            return ()
        return tuple(pair for pair in changed_options(self._optimum.costs, plan.costs) if pair[0] != stage)


def _placed(plan: PricedPlan, stage: int, way: Way) -> list[Way]:
    return [*plan.ways[:stage], way, *plan.ways[stage + 1 :]]


def _gives_way(before: Way, after: Way) -> str:
    """The option that loses the most volume."""
    return max(before.award, key=lambda name: before.award[name] - after.award.get(name, 0.0))


def _cheapest(switches: Iterable[_Switch]) -> _Switch | None:
    return min(switches, key=lambda switch: switch.cost, default=None)


def _highest(curves: list[PriceCurve], rival_cost: float) -> Crossing:
    """The crossing of the curve that holds out to the highest price."""
    crossings = (curve.crossing(rival_cost) for curve in curves)
    return max(crossings, key=lambda crossing: crossing.price, default=Crossing(-math.inf))
