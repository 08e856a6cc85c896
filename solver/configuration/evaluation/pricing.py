"""The one function that says what any plan costs. It works from the quotes, not from a way's own sums."""

import math
from collections.abc import Iterator, Sequence

from solver.configuration.evaluation.costs import Costs, Source, StageCosts
from solver.configuration.evaluation.vendors import awards, spend_by
from solver.configuration.features import LINES
from solver.configuration.model.flows import longest_paths
from solver.configuration.model.node import Node
from solver.configuration.model.plan import Plan, service_times_of, ways_of
from solver.configuration.model.stock import ROUNDING
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.configuration.terms.measures import Figures
from solver.core.ranges import figure

_NO_AMOUNTS = {line.key: 0.0 for line in LINES if line.of_lot}
_BLANK = StageCosts.placed(_NO_AMOUNTS)


def price(problem: Problem, plan: Plan) -> Costs:
    """What `plan` costs a year. A plan that breaks a promise or a limit is priced too: see `breaches`."""
    ways = ways_of(problem.network, plan)
    return price_ways(problem, ways, service_times_of(problem.network.nodes, plan))


def price_ways(problem: Problem, ways: Sequence[Way], times: Sequence[tuple[int, int]]) -> Costs:
    """`price` for a way and an inbound and outbound service time at each stage."""
    rows: list[StageCosts] = []
    breaches: list[str] = []
    for node, way, (inbound, outbound) in zip(problem.network.nodes, ways, times, strict=True):
        inputs = sum([quantity * rows[h].unit_cost for h, quantity in node.suppliers.items()])
        rows.append(row := stage_costs(problem, node, way, inputs, inbound, outbound))
        breaches += stage_breaches(node, row)
        if not node.fixed_shares and (node.marks or len(way.lots) > 1 or not node.sharing.allows(way.split)):
            breaches += award_breaches(node, way)
    lots, figures = [lot for way in ways for lot in way.lots], figures_of(problem, ways, rows)
    amounts = {line.key: math.fsum([row.amount(line) for row in rows]) for line in problem.terms.lines}
    for line, charge in problem.terms.charges.items():
        amounts[line.key] += charge.amount(figures)
    given = awards(problem, lots, figures)
    return Costs(
        stages=tuple(rows),
        investment=figures.investment,
        longest_path=figures.longest_path(),
        vendors=tuple(award.vendor for award in given),
        breaches=(*breaches, *problem.terms.breaches(figures)),
        awards=given,
        weights=problem.terms.weights.amount(figures) if problem.terms.weights else 0.0,
        origin_spend=spend_by("origin", lots),
        **Costs.placed({line.key: amounts.get(line.key, 0.0) for line in LINES}),
    )


def figures_of(problem: Problem, ways: Sequence[Way], rows: Sequence[StageCosts]) -> Figures:
    network = problem.network
    longest = max(longest_paths(network.nodes, [row.lead_time for row in rows]))
    return Figures(
        problem.terms.totals([lot for way in ways for lot in way.lots], of_all=True),
        math.fsum([row.investment for row in rows]),
        lambda: longest,
        lambda stage: rows[network.index[stage]].unit_cost,
    )


def stage_costs(
    problem: Problem, node: Node, way: Way, inputs: float, inbound: int, outbound: int
) -> StageCosts:
    delay, mean = outbound - inbound, node.curve.mean
    safety_stock = way.cover.stock_at(delay)
    added = pipeline = pipeline_value = cycle = cycle_value = base_stock = 0.0
    sources = []
    for lot, net_time in zip(way.lots, way.cover.times_covered(delay), strict=True):
        quote, row = lot.quote, lot.quote.row
        own_stock = lot.share * (mean * net_time + safety_stock)
        base_stock += own_stock
        added += lot.share * quote.landed_cost
        pipeline += lot.pipeline_stock
        pipeline_value += (inputs + (1 - node.unfinished) * quote.landed_cost) * lot.pipeline_stock
        cycle += lot.cycle_stock
        cycle_value += (inputs + quote.landed_cost) * lot.cycle_stock
        sources.append(
            Source(
                option=row.name,
                vendor=row.vendor,
                origin=quote.labels.origin,
                share=lot.share,
                moq=row.moq,
                price=quote.price,
                duty=quote.duty,
                freight=quote.freight,
                landed_cost=quote.landed_cost,
                lead_time=quote.lead_time,
                lead_time_sd=row.lead_time_sd,
                order_quantity=lot.order_quantity,
                reorder_point=lot.share * (mean * (inbound + quote.lead_time) + safety_stock),
                yearly_units=lot.bought,
                spend=lot.spend,
                base_stock=own_stock,
            )
        )
    sources.sort(key=lambda source: -source.share)
    amounts = {line.key: sum(map(line.of_lot, way.lots), 0.0) for line in problem.terms.lines if line.of_lot}
    unit_cost, net_time = inputs + added, way.lead_time - delay
    return StageCosts(
        stage=node.name,
        option=sources[0].option,
        vendor=sources[0].vendor,
        group=node.group,
        lead_time=way.lead_time,
        inbound_service_time=inbound,
        service_time=outbound,
        net_replenishment_time=net_time if net_time > ROUNDING else 0.0,
        mean_demand=mean,
        cost_added=added,
        unit_cost=unit_cost,
        safety_stock=safety_stock,
        base_stock=base_stock,
        pipeline_stock=pipeline,
        cogs=node.sharing.volume * added,
        pipeline_cost=node.holding_rate * pipeline_value,
        safety_stock_cost=node.holding_rate * unit_cost * safety_stock,
        investment=pipeline_value + cycle_value + unit_cost * safety_stock,
        cycle_stock=cycle,
        cycle_stock_cost=node.holding_rate * cycle_value,
        sources=tuple(sources),
        **(StageCosts.placed(_NO_AMOUNTS | amounts) if amounts else _BLANK),
    )


def stage_breaches(node: Node, row: StageCosts) -> Iterator[str]:
    quote = f'"{node.name}" quotes {row.service_time} periods'
    if row.service_time > node.max_service_time:
        yield f"{quote}, above its max service time of {node.max_service_time:g}."
    if row.service_time < node.min_service_time:
        yield f"{quote}, below its min service time of {node.min_service_time}."
    if row.net_replenishment_time and not node.hold_stock:
        yield f"{quote}, which needs stock that it may not hold."


def award_breaches(node: Node, way: Way) -> Iterator[str]:
    """The marks and the rules of sharing that a way breaks."""
    sharing, split, used = node.sharing, way.split, way.options
    if len(node.quotes) > 1:
        for name in sorted(used):
            if name not in node.open_quotes:
                yield f'"{node.name}" uses "{name}", but it is excluded.'
        if used <= node.open_quotes.keys() and not used.issuperset(node.marked("required")):
            yield f'"{node.name}" uses "{way.shares[0].option}", but another option is required.'
    if len(split) > sharing.max_sources:
        yield f'"{node.name}" has {len(split)} sources, above its max of {sharing.max_sources}.'
    for quote in sharing.over_capacity(split):
        most = figure(quote.capacity)
        yield f'"{node.name}" buys more from "{quote.row.name}" than its capacity of {most}.'
    for name, share in sharing.over_share(split).items():
        most = figure(100 * sharing.max_share)
        yield f'"{name}" has {figure(100 * share)}% of "{node.name}", above the max share of {most}%.'
