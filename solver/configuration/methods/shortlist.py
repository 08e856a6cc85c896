"""The ways still worth considering at each stage, and how far value and carrying rate can range over them.

Inventory cost is a sum of products: the value of a unit at a stage times the stage's holding rate and stock.
A way is dropped only if another, put in its place, costs no more anywhere in those ranges, and every rule
says that it can stand in.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np

from solver.configuration.methods.aim import COST, Aim
from solver.configuration.methods.leading_ways import ways_to_search
from solver.configuration.model.flows import carrying_rates, paths_through, values
from solver.configuration.model.node import Node
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.core.arrays import Floats
from solver.core.control import Control
from solver.core.ranges import exceeds

_MOST_ROUNDS = 12
_MOST_SWAPS = 4


def common_rate(nodes: Sequence[Node]) -> float | None:
    """The holding rate, if all stages have the same. Inventory cost is then that rate × investment."""
    rates = {node.holding_rate for node in nodes}
    return rates.pop() if len(rates) == 1 else None


class Shortlist:
    """Each stage's allowed ways, which `narrow` cuts to those that no other beats in every optimal plan.

    `latest` is the last service time worth quoting, and `capped` says where a max service time sets it.
    `inputs`, `held` and `below` are (least, greatest) of `values`, holding rate × stock and `carrying_rates`.
    """

    def __init__(self, problem: Problem, aim: Aim = COST, ways: Sequence[Sequence[Way]] = ()) -> None:
        self.problem, self.aim = problem, aim
        self.nodes = aim.nodes(problem.network.nodes)
        listed = (
            ()
            if ways
            else list(ways_to_search(problem.network.nodes, bool(problem.terms.couplings) or aim != COST))
        )
        self.ways = list(map(list, ways)) or [some for some, _ in listed]
        # It is not where the splits are more than can be held.
        self.complete = all(complete for _, complete in listed)
        self.terms = problem.terms
        # A swap can only vouch for investment where that is inventory cost over one common rate.
        self._investment_unknown = problem.max_investment is not None and not common_rate(self.nodes)
        self._measure()

    def narrow(self, known_cost: float, control: Control) -> None:
        """Drop ways that are beaten, given a plan of `known_cost`. Each drop narrows the ranges."""
        if self.problem.max_longest_path is not None:
            self._drop_too_slow(self.problem.max_longest_path)
        if self._investment_unknown:
            return
        for _ in range(_MOST_ROUNDS):
            undecided = sum(map(len, self.ways)) - len(self.nodes)
            if not undecided:
                break
            control.check()
            self._cap_carrying_rates(known_cost)
            self.ways = [self._undominated(i) for i in range(len(self.nodes))]
            self._measure()
            if sum(map(len, self.ways)) - len(self.nodes) > 0.9 * undecided:
                self._cap_carrying_rates(known_cost)
                break

    def savings(self, subset: Sequence[Sequence[Way]]) -> Floats:
        """For each way in turn, the least that any plan saves by swapping it for the best of `subset`.

        These add up over the stages. Call it before `narrow`, whose ranges hold for good plans alone.
        """
        savings = []
        for i, (ways, some) in enumerate(zip(self.ways, subset, strict=True)):
            likely = sorted(some, key=partial(self.likely_cost, i))[:_MOST_SWAPS] if len(ways) > 1 else ()
            for rival in ways:
                footprint = self.terms.footprint(rival)
                others = [w for w in likely if w is not rival and self.terms.footprint(w) == footprint]
                swaps = [-self._most_extra(i, way, rival) for way in others]
                savings.append(max([0.0 if rival in some else -math.inf, *swaps]))
        return np.array(savings)

    def floor(self) -> float:
        """No plan costs less than this, even with its safety stock left out."""
        stages = enumerate(self.ways)
        least = math.fsum([min([self.least_cost(i, way) for way in ways]) for i, ways in stages])
        return least + self.least_charges()

    def floor_of_all(self) -> float:
        """`floor`, for the ways left out too. No split costs less than its shares of whole awards."""
        nodes, terms = self.problem.network.nodes, self.terms
        whole = [[node.way([(quote, 1.0)]) for quote in node.all_quotes] for node in nodes]
        lots = [node.sharing.max_sources - 1 if terms.weights else 0 for node in nodes]
        more = sum([n * max(0.0, *map(terms.most_credit, some)) for n, some in zip(lots, whole, strict=True)])
        return Shortlist(self.problem, self.aim, whole).floor() - more

    def least_cost(self, i: int, way: Way) -> float:
        """What the way adds to the cost of the chain when nothing holds safety stock, at the least."""
        standing = self.nodes[i].holding_rate * way.standing
        premium = way.added - self.added[0][i]
        stock = (self.inputs[0][i] + way.added) * standing + premium * self.below[0][i]
        return self.aim.direct(way) + stock - self.terms.most_credit(way)

    def likely_cost(self, i: int, way: Way) -> float:
        """A first guess at what the way adds: as if the stage held stock for its own lead time."""
        held = self.nodes[i].holding_rate * way.cover.stock_at(0)
        return self.least_cost(i, way) + (self.inputs[0][i] + way.added) * held

    def least_charges(self) -> float:
        return self.terms.floor(self.nodes, self.ways)

    def _measure(self) -> None:
        self.latest: list[int] = []
        self.capped: list[bool] = []
        self._waits: list[int] = []
        self.held: tuple[list[float], list[float]] = ([], [])
        for node, ways in zip(self.nodes, self.ways, strict=True):
            wait = max(map(self.latest.__getitem__, node.suppliers), default=node.inbound_service_time)
            useful = wait + max([way.cover.useful_delay() for way in ways])
            self.latest.append(int(max(node.min_service_time, min(useful, node.max_service_time))))
            self.capped.append(useful > node.max_service_time)
            self._waits.append(wait - node.min_service_time)
            pipelines = [way.standing for way in ways]
            stocks = [way.cover.stock_at(-self._waits[-1]) for way in ways]
            self.held[0].append(node.holding_rate * min(pipelines))
            self.held[1].append(node.holding_rate * (max(pipelines) + max(stocks)))
        costs = [[way.added for way in ways] for ways in self.ways]
        self.added = (list(map(min, costs)), list(map(max, costs)))
        least = values(self.nodes, self.added[0])
        self.inputs = (least, least if self.added[0] == self.added[1] else values(self.nodes, self.added[1]))
        self.below = (carrying_rates(self.nodes, self.held[0]), carrying_rates(self.nodes, self.held[1]))

    def _drop_too_slow(self, limit: float) -> None:
        """Drop each way that passes the limit even with the fastest everywhere else."""
        fastest = [min(way.lead_time for way in ways) for ways in self.ways]
        for i, through in enumerate(paths_through(self.nodes, fastest)):
            others = through - fastest[i]
            fitting = [way for way in self.ways[i] if not exceeds(others + way.lead_time, limit)]
            self.ways[i] = fitting or self.ways[i]
        self._measure()

    def _cap_carrying_rates(self, known_cost: float) -> None:
        """An optimal plan spends only so much on safety stock, and stock downstream has a stage's value."""
        budget = known_cost * (1 + 1e-12) - self.floor()
        pipelines = [
            node.holding_rate * max([way.standing for way in ways])
            for node, ways in zip(self.nodes, self.ways, strict=True)
        ]
        caps = [
            pipeline + budget / (inputs + added) if inputs + added else math.inf
            for pipeline, inputs, added in zip(
                carrying_rates(self.nodes, pipelines), self.inputs[0], self.added[0], strict=True
            )
        ]
        self.below = (self.below[0], carrying_rates(self.nodes, self.held[1], caps))

    def _undominated(self, i: int) -> list[Way]:
        if len(self.ways[i]) == 1:
            return self.ways[i]
        alike: dict[Hashable, list[Way]] = defaultdict(list)
        for way in self.ways[i]:
            kept = alike[self.terms.footprint(way)]
            if not any(self._most_extra(i, rival, way) <= 0 for rival in kept):
                kept[:] = [rival for rival in kept if self._most_extra(i, way, rival) > 0] + [way]
        return [way for kept in alike.values() for way in kept]

    def _most_extra(self, i: int, way: Way, rival: Way) -> float:
        """The most that putting `way` in the place of `rival` can cost; infinite if it may break anything."""
        node = self.nodes[i]
        slower, dearer = way.lead_time - rival.lead_time, way.added - rival.added
        if (slower > 0 and not node.hold_stock) or self._investment_unknown:
            return math.inf
        if (charges := self.terms.most_extra(way, rival)) == math.inf:
            return math.inf
        more_stock = way.cover.most_above(rival.cover, -self._waits[i])
        more_held = node.holding_rate * (more_stock + way.standing - rival.standing)
        value = way.added + self.inputs[more_held > 0][i]
        carrying = self.held[dearer > 0][i] + self.below[dearer > 0][i]
        stock_cost = value * more_held + dearer * carrying
        more_unfinished = node.holding_rate * (way.unfinished - rival.unfinished)
        if self.problem.max_investment is not None and stock_cost > more_unfinished:
            return math.inf
        return self.aim.direct(way) - self.aim.direct(rival) + charges + stock_cost
