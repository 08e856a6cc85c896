"""The price at which one option wins or loses, with the rest of the chain re-optimized.

Each plan's cost is a curve in the option's price, and the best plan that uses the option costs the least of
those. The best plan without it costs the same at any price. Newton's method finds where they meet: take the
price at which the best curve so far crosses the rival, solve there, and repeat until no better curve shows.
Where a higher price can help, as towards a rebate, the search first comes down from today's price in steps
too short to pass a price that wins.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from solver.configuration.analyses.break_evens import BreakEven, Proof, Verdict
from solver.configuration.analyses.budget import NOT_REACHED, Answer, Budget
from solver.configuration.analyses.changes import changed_options
from solver.configuration.analyses.offers import Offer
from solver.configuration.analyses.price_curves import Crossing, PriceCurve
from solver.configuration.analyses.price_floors import PriceFloors
from solver.configuration.analyses.switching import Candidate, Switching
from solver.configuration.evaluation.result import Result
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.limited.flat import is_flat
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.model.plan import Plan, plan_of
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.errors import InfeasibleError, NoPlanError

_LATE, _MOST_CURVES, _MANY_STAGES = 100_000, 6, 300
# On the way down from today's price, and as a share of it.
_MOST_STEPS, _LONGEST_STEP = 60, 0.2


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
        self._optimum = optimum = PricedPlan.of(problem, best.plan)
        nodes = problem.network.nodes
        self._is_flat = is_flat(nodes) and all(node.hold_stock for node in nodes)
        if self._is_flat:
            # Each stage may as well quote its latest, which suits every way.
            latest = [int(max(node.min_service_time, min(node.max_service_time, _LATE))) for node in nodes]
            times = [(inbound, time) for (inbound, _), time in zip(optimum.times, latest, strict=True)]
            self._optimum = PricedPlan(problem, optimum.ways, times)
        usable = reuse and not problem.terms.couplings and best.status == "optimal" and not self._is_flat
        self._switching = Switching(self._optimum, best, budget.control) if usable else None
        self.floors = PriceFloors(self._optimum)
        # For each offer, the curve that holds out to the highest price.
        self._curves: dict[Offer, list[PriceCurve]] = {}
        self._forced: dict[tuple[int, str], _Switch | None] = {}
        # For each stage and option not chosen, the plans met with it that keep all the rules.
        self._met: dict[tuple[int, str], list[PricedPlan]] = {}

    @property
    def has_floors(self) -> bool:
        return self._is_flat and bool(self._problem.terms.couplings)

    def unknown(self, offer: Offer) -> BreakEven:
        return self._conclude(offer, [], None, "not_reached")

    def estimate(self, offer: Offer) -> BreakEven:
        """What can be said with no solve: from the plans met, and from swapping the option into the best."""
        chosen = self._is_chosen(offer)
        others = self._swapped(offer, whole=False)
        if len(others) > _MOST_CURVES:
            others.sort(key=lambda c: (not c.fits(c.offer.price), c.cost(c.offer.price)))
            del others[_MOST_CURVES:]
        switch = _cheapest(
            _Switch(c.plan, c.way, c.cost(c.offer.price)) for c in others if c.fits(c.offer.price)
        )
        curves = others if not chosen else self._known_curves(offer) if switch else []
        return self._conclude(offer, curves, switch, "not_reached")

    def bounded(self, offer: Offer, item: BreakEven) -> BreakEven:
        """With the prices between which the true one lies."""
        if item.status == "proven":
            return replace(item, price_at_least=item.break_even_price, price_at_most=item.break_even_price)
        best, row = self._best, offer.node.quote(offer.name, item.moq).row
        if offer.node.marks & {(name, use) for name in offer.node.quotes for use in ("required", "excluded")}:
            return replace(item, price_at_least=0.0)
        if item.chosen:
            rival = best.weighted_cost + (math.inf if item.switch_cost is None else item.switch_cost)
            floor, curves = max(best.lower_bound, self.floors.without(offer)), self._known_curves(offer)
        else:
            rival, floor, curves = best.weighted_cost, best.lower_bound, self._curves.get(offer, [])
        low = min(max(_highest(curves, floor).price, 0.0), math.inf if item.chosen else offer.price)
        high = self.floors.highest_price(offer, rival) if rival < math.inf else None
        if best.status == "optimal":
            low, high = (max(low, offer.price), high) if item.chosen else (low, high or offer.price)
        low, high = offer.cost_at(row, low), high and offer.cost_at(row, max(low, high))
        if low == math.inf:
            return replace(item, verdict="never_loses", break_even_price=None)
        price = item.break_even_price and min(max(item.break_even_price, low), high or math.inf)
        if price is None and item.verdict == "unknown" and (guess := self.floors.likely_price(offer)):
            # No one swap keeps the rules, so the estimate is from the rules' multipliers.
            item, price = (
                replace(item, verdict="price"),
                min(max(offer.cost_at(row, guess), low), high or math.inf),
            )
        return replace(item, break_even_price=price, price_at_least=low, price_at_most=high)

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
            rival_cost = self._rival_cost(offer, switch)
            proven = chosen or not offer.rewards_spend or self._descend(offer, curves, switch, rival_cost)
            proven = self._climb(offer, curves, rival_cost) and proven
        except NoPlanError:
            proven = False
        proven = proven and self._best.status == "optimal" and (switch is None or switch.proven)
        return self._conclude(offer, curves, switch, "proven" if proven else "unproven")

    def _descend(
        self, offer: Offer, curves: list[PriceCurve], found: _Switch | None, rival_cost: float
    ) -> bool:
        """Add the best plans at ever lower prices, until one step is left. Says if all were proven."""
        price, proven = offer.price, True
        steepest = max([curve.slope(price) for curve in self._swaps(offer, whole=False)], default=0.0)
        for _ in range(_MOST_STEPS):
            reached = max(_highest(curves, rival_cost).price, 0.0)
            if found:
                steepest = max(steepest, PriceCurve(found.plan, offer, found.way).slope(price))
            # A limit can also shut a plan out at one price and not at a lower, so no step is very long.
            step = (found.cost - rival_cost) / (1.02 * steepest) if found and steepest > 0 else math.inf
            step = min(step, _LONGEST_STEP * offer.price)
            if price - reached <= 1.1 * step or step <= 1e-7 * offer.price:
                return proven
            price -= step
            if found := self._best_at(offer, price, curves):
                curves.append(PriceCurve(found.plan, offer, found.way, price))
                proven &= found.proven
        return False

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
        if self._is_flat and not self._problem.terms.couplings:
            return _best_of(self._swapped(offer, whole=True))
        if shared or (unsolved > 1 and not self._switching):
            return self._solve(offer, offer.dropped, [])
        switches = list(filter(None, map(self._with, rivals)))
        cheapest = _cheapest(switches)
        return cheapest and cheapest._replace(proven=all(switch.proven for switch in switches))

    def _best_at(self, offer: Offer, price: float, curves: list[PriceCurve]) -> _Switch | None:
        """The best plan that uses the option at `price`, whatever its mark."""
        if self._is_flat and offer.ways and not self._problem.terms.couplings:
            return _best_of(self._swaps(offer), price)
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
        likely = sorted(curves, key=lambda curve: curve.cost(price))[:3]
        if self.has_floors and offer.ways and self._ways:
            return self._solve_among(offer, price, likely)
        return self._solve(offer, partial(offer.forced, price), list(map(self._plan, likely)))

    @cached_property
    def _ways(self) -> list[list[Way]] | None:
        shortlist = Shortlist(self._problem)
        return shortlist.ways if shortlist.complete else None

    def _solve_among(self, offer: Offer, price: float, likely: list[PriceCurve]) -> _Switch | None:
        """With the other stages' ways as they are, which is far quicker than to make a new problem."""
        assert self._ways
        i, times = offer.stage, [outbound for _, outbound in self._optimum.times]
        best = Incumbent(self._problem, self._budget.control)
        best.hints.append(self._best.plan)
        for curve in likely:
            best.offer(_placed(curve.plan, i, offer.repriced(curve.way, price)), times)
        ways = [*self._ways[:i], [offer.repriced(way, price) for way in offer.ways], *self._ways[i + 1 :]]
        if not (result := self._result(self._budget.search(best, ways))):
            return None
        way = offer.node.ways_of(best.leader.ways[i].shares)[0]
        plan = PricedPlan(
            self._problem, [*best.leader.ways[:i], way, *best.leader.ways[i + 1 :]], self._optimum.times
        )
        return self._met_with(plan, offer, result)

    def _solve(self, offer: Offer, changed: Callable[[], Problem], hints: list[Plan]) -> _Switch | None:
        try:
            result = self._result(self._budget.solve(changed(), hints))
        except InfeasibleError:
            return None
        return self._met_with(PricedPlan.of(self._problem, result.plan), offer, result) if result else None

    @staticmethod
    def _result(answer: Answer) -> Result | None:
        if answer is NOT_REACHED:
            raise NoPlanError
        return answer.result

    def _met_with(self, plan: PricedPlan, offer: Offer, result: Result) -> _Switch:
        for i, (way, before) in enumerate(zip(plan.ways, self._optimum.ways, strict=True)):
            for name in () if plan.costs.breaches or way is before else way.options - before.options:
                met = self._met.setdefault((i, name), [])
                # Each plan of a large chain takes megabytes.
                met += [plan] * (len(met) < _MOST_CURVES and len(plan.ways) < _MANY_STAGES)
        return _Switch(plan, plan.ways[offer.stage], result.weighted_cost, result.status == "optimal")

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

    def _swapped(self, offer: Offer, whole: bool) -> list[PriceCurve]:
        """The plans at hand that have the option if the best has not, and else lack it."""
        chosen = self._is_chosen(offer)
        return [
            curve
            for other in (self._rivals(offer) if chosen else [offer])
            for curve in self._known_curves(other) + self._swaps(other, whole)
            if (offer.name in curve.way.options) != chosen
        ]

    def _swaps(self, offer: Offer, whole: bool = True) -> list[PriceCurve]:
        """The best plan with the option put in and all else kept, unless the stage would then need stock."""
        node, (inbound, outbound) = offer.node, self._optimum.times[offer.stage]
        alone = [node.way([(quote, 1.0)]) for quote in offer.breaks if node.sharing.allows([(quote, 1.0)])]
        return [
            PriceCurve(self._optimum, offer, way)
            for way in (offer.ways if whole else offer.leading_ways) or alone
            if node.hold_stock or way.stockless_delay <= outbound - inbound
        ]

    def _conclude(
        self, offer: Offer, curves: list[PriceCurve], switch: _Switch | None, status: Proof
    ) -> BreakEven:
        node, chosen, today = offer.node, self._is_chosen(offer), self._optimum.ways[offer.stage]
        rival_cost = self._rival_cost(offer, switch)
        reached, margin = _highest(curves, rival_cost)
        self._curves[offer] = sorted(curves, key=lambda curve: curve.crossing(rival_cost).price)[-1:]
        verdict: Verdict = "price"
        # With no spend, a share or an average is of nothing and keeps any rule. That is no price to win at.
        nearly_free = 0 <= reached <= 1e-9 * offer.price
        if nearly_free and not chosen and all(curve.is_barred(1e-6 * offer.price) for curve in curves):
            reached = -math.inf
        if not 0 <= reached < math.inf:
            verdict = "unknown" if status != "proven" else "never_wins" if reached < 0 else "never_loses"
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


def _best_of(curves: Sequence[PriceCurve], price: float | None = None) -> _Switch | None:
    """Where the stages are apart, a swap is the best plan. The price is each one's own, unless given."""
    return _cheapest(
        _Switch(c.plan, c.way, c.cost(c.offer.price if price is None else price), True) for c in curves
    )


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
