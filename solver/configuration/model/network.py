"""A problem in the form the methods work on: numbered stages in supply order, with their demand pooled."""

from collections import defaultdict
from statistics import NormalDist

import numpy as np

from solver.configuration.model.flows import contents
from solver.configuration.model.graph import supply_order
from solver.configuration.model.node import Node
from solver.configuration.model.quotes import quotes_of, stage_units
from solver.configuration.model.rows import Demand, Inputs, Option
from solver.configuration.model.seasons import STEADY, Calendar, patterns_of
from solver.configuration.model.splits import Sharing
from solver.configuration.model.stock import ExcessTable, StockCurve, pool
from solver.configuration.model.units import factor
from solver.configuration.model.ways import LotCosts
from solver.core.arrays import Floats, Ints
from solver.core.ranges import exceeds

DEDICATED_OPTION = "Dedicated stock"


class Network:
    """Built once for each problem, and only read afterwards."""

    def __init__(self, problem: Inputs, lot_costs: LotCosts) -> None:
        nodes, inputs = _stages(problem)
        order, _ = supply_order(inputs)
        self.nodes = [nodes[name] for name in order]
        self.index = {name: i for i, name in enumerate(order)}
        self._contents: dict[int, dict[int, float]] = {}
        for i, node in enumerate(self.nodes):
            node.lot_costs = lot_costs
            for name, quantity in inputs[node.name].items():
                node.suppliers[self.index[name]] = self.nodes[self.index[name]].customers[i] = quantity
            if not node.suppliers and problem.pipeline_valuation == "purchases_at_full_cost":
                node.unfinished = 0.0
        self._pool_demand(problem)
        self._set_sharing(problem)

    def contents(self, stage: int) -> dict[int, float]:
        if stage not in self._contents:
            self._contents[stage] = contents(self.nodes, stage)
        return self._contents[stage]

    def _set_sharing(self, problem: Inputs) -> None:
        """How each stage may share its volume, and the value on which it sets its order quantities."""
        rules, steps = {stage.name: stage for stage in problem.stages}, round(1 / problem.share_step)
        least: list[float] = []
        for node in self.nodes:
            quotes = [quote for breaks in node.open_quotes.values() for quote in breaks]
            node.least_inputs = sum([quantity * least[h] for h, quantity in node.suppliers.items()])
            least.append(node.least_inputs + min([quote.landed_cost for quote in quotes]))
            volume, rule = problem.periods_per_year * node.curve.mean, rules.get(node.name)
            sources, share = (rule.max_sources, rule.max_share) if rule else (None, 1.0)
            if sources is None:
                # Excluded options count too, so that losing a vendor does not forbid a split among the rest.
                short = any(exceeds(volume / quote.good, quote.capacity) for quote in node.all_quotes)
                sources = 2 if short or share < 1 else 1
            node.sharing = Sharing(volume, int(sources), share, steps)

    def _pool_demand(self, problem: Inputs) -> None:
        """Pool at the demand stages, never link by link: two paths to one customer carry the same demand."""
        tables = _excess_tables(problem)
        mean, spread, scaled_mean = np.zeros((3, len(self.nodes)))
        tabulated = np.zeros(len(self.nodes), dtype=bool)
        for demand in problem.demands:
            e, k = self.index[demand.stage], safety_factor(problem, demand)
            mean[e], scaled_mean[e], tabulated[e] = demand.mean, k * demand.mean, demand.stage in tables
            spread[e] = 0.0 if tabulated[e] else k * (demand.sd or 0.0)
        exponent, pattern = problem.pooling_exponent, self._add_seasons(problem)
        served: dict[int, tuple[Ints, Floats]] = {}
        waiting = [len(node.suppliers) for node in self.nodes]
        for i, node in reversed(list(enumerate(self.nodes))):
            parts = [(served[k][0], served[k][1] * quantity) for k, quantity in node.customers.items()]
            if node.demand:
                parts.append((np.array([i]), np.ones(1)))
            ends, units = parts[0]
            if len(parts) > 1:
                ends, position = np.unique(np.concatenate([part[0] for part in parts]), return_inverse=True)
                units = np.bincount(position, np.concatenate([part[1] for part in parts])).astype(float)
            if node.suppliers:
                served[i] = ends, units
            for k in node.customers:
                waiting[k] -= 1
                if not waiting[k]:
                    del served[k]
            listed = np.flatnonzero(tabulated[ends]) if tables else ()
            spreads = units * spread[ends]
            pooled, profile = float(pool(spreads, exponent) if len(ends) > 1 else spreads[0]), None
            if self.calendar and pooled:
                shares = np.bincount(
                    pattern[ends], (spreads / pooled) ** exponent, len(self.calendar.indices)
                )
                profile = self.calendar.profile(shares.astype(float)) if shares[1:].any() else None
            node.curve = StockCurve(
                mean=float(units @ mean[ends]),
                spread=pooled,
                scaled_mean=float(units @ scaled_mean[ends]),
                tables=tuple((float(units[n]), tables[self.nodes[ends[n]].name]) for n in listed),
                exponent=exponent,
                profile=profile,
            )

    def _add_seasons(self, problem: Inputs) -> Ints:
        """Gives `pattern`: the calendar's row for each stage's own demand, which is 0 if that is steady."""
        self.calendar: Calendar | None = None
        self.pattern = np.zeros(len(self.nodes), dtype=np.int64)
        if problem.seasons and (patterns := patterns_of(problem)):
            numbers = {STEADY: 0}
            for stage, pattern in patterns.items():
                self.pattern[self.index[stage]] = numbers.setdefault(pattern, len(numbers))
            self.calendar = Calendar(list(numbers), problem.periods_per_year, problem.pooling_exponent)
        return self.pattern


def safety_factor(problem: Inputs, demand: Demand) -> float:
    """The number of SDs by which the demand bound exceeds the mean."""
    if demand.safety_factor is not None:
        return demand.safety_factor
    return NormalDist().inv_cdf(demand.service_level or problem.service_level)


def _stages(problem: Inputs) -> tuple[dict[str, Node], dict[str, dict[str, float]]]:
    """Each stage and its inputs by name, with a stage added on every link that has dedicated stock."""
    nodes: dict[str, Node] = {}
    units = stage_units(problem)
    for quote in quotes_of(problem):
        name = quote.row.stage
        if name not in nodes:
            nodes[name] = Node(name, problem.holding_rate, unit=units.get(name))
        nodes[name].quotes.setdefault(quote.row.name, []).append(quote)
        if quote.row.use:
            nodes[name].marks.add((quote.row.name, quote.row.use))
    for name, shares in problem.fixed_shares:
        nodes[name].fixed_shares = shares
    for stage in problem.stages:
        node = nodes[stage.name]
        node.group, node.hold_stock = stage.group, stage.hold_stock
        node.min_service_time = int(stage.min_service_time)
        node.inbound_service_time = int(stage.inbound_service_time)
        if stage.max_service_time is not None:
            node.max_service_time = stage.max_service_time
        if stage.holding_rate is not None:
            node.holding_rate = stage.holding_rate
    for demand in problem.demands:
        node = nodes[demand.stage]
        node.demand, node.max_service_time = demand, min(node.max_service_time, demand.max_service_time)
    inputs: dict[str, dict[str, float]] = {name: {} for name in nodes}
    for link in problem.links:
        name = link.supplier
        if link.dedicated_stock:
            supplier, name = nodes[name], f"{link.supplier} for {link.customer}"
            while name in nodes:
                name += " (dedicated)"
            free = Option(name, DEDICATED_OPTION, lead_time=0.0, cost=0.0)
            quotes = {
                free.name: quotes_of(Inputs(options=[free], demands=(), holding_rate=0, periods_per_year=1))
            }
            nodes[name] = Node(
                name, supplier.holding_rate, quotes, supplier.unit, supplier.group, dedicated=True
            )
            inputs[name] = {link.supplier: 1.0}
        size = factor(link.unit, nodes[name].unit) or 1.0
        inputs[link.customer][name] = link.quantity * size * (1 + link.scrap) / link.process_yield
    return nodes, inputs


def _excess_tables(problem: Inputs) -> dict[str, ExcessTable]:
    means = {demand.stage: demand.mean for demand in problem.demands}
    rows: dict[str, dict[float, float]] = defaultdict(lambda: {0.0: 0.0})
    for row in sorted(problem.demand_bounds, key=lambda row: row.periods):
        rows[row.stage][row.periods] = max(0.0, row.bound - means[row.stage] * row.periods)
    return {stage: ExcessTable(tuple(table), tuple(table.values())) for stage, table in rows.items()}
