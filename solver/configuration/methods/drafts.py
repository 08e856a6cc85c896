"""A method's answer, costed from its ways' own sums. That is far quicker than `price`, which can wait."""

from collections.abc import Sequence
from functools import cached_property

from solver.configuration.evaluation.costs import Costs
from solver.configuration.evaluation.pricing import price_ways
from solver.configuration.model.node import Node
from solver.configuration.model.plan import Plan, plan_of
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.configuration.terms.measures import Figures


class Draft:
    """Its `cost` leaves out the charges that span the chain. It is `late` if it breaks a service promise."""

    def __init__(self, problem: Problem, ways: Sequence[Way], service_times: Sequence[int]) -> None:
        self.problem, self.ways = problem, ways
        self.times = _tidy_times(problem.network.nodes, ways, service_times)
        self.cost = self.stock_cost = self.investment = 0.0
        self.late = False
        values: list[float] = []
        for node, way, (inbound, outbound) in zip(problem.network.nodes, ways, self.times, strict=True):
            value = way.added
            for h, quantity in node.suppliers.items():
                value += quantity * values[h]
            values.append(value)
            held = value * (way.standing + way.cover.stock_at(outbound - inbound))
            self.cost += way.direct + node.holding_rate * held
            self.stock_cost += node.holding_rate * (held - way.unfinished)
            self.investment += held - way.unfinished
            self.late |= outbound > node.max_service_time

    def breaks_a_rule(self) -> bool:
        """One on totals. `price` has the last word on the others."""
        terms = self.problem.terms
        rules = [rule for rule in terms.rules if rule.measure.reads]
        totals = terms.totals([lot for way in self.ways for lot in way.lots], of_all=True) if rules else {}
        return any(rule.broken(Figures(totals, 0.0, float, float)) for rule in rules)

    @property
    def plan(self) -> Plan:
        return plan_of(self.problem.network.nodes, self.ways, [outbound for _, outbound in self.times])

    @cached_property
    def priced(self) -> tuple[Plan, Costs]:
        return self.plan, price_ways(self.problem, self.ways, self.times)


def _tidy_times(nodes: Sequence[Node], ways: Sequence[Way], quotes: Sequence[int]) -> list[tuple[int, int]]:
    """Inbound and outbound times at which no stage quotes later than helps it, or earlier than it can."""
    times: list[tuple[int, int]] = []
    for node, way, quote in zip(nodes, ways, quotes, strict=True):
        inbound = max([times[h][1] for h in node.suppliers]) if node.suppliers else node.inbound_service_time
        useful = min(quote, inbound + way.cover.useful_delay(), node.max_service_time)
        soonest = 0 if node.hold_stock else inbound + way.stockless_delay
        times.append((inbound, int(max(useful, node.min_service_time, soonest))))
    return times
