"""A tender with no bill. Each stage quotes as late as it may, so each way has a cost of its own."""

import math

import numpy as np

from solver.configuration.methods.choices import choice_programme
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.limited.priced_ways import PricedWays
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.methods.task import Task
from solver.configuration.model.node import Node
from solver.configuration.model.ways import Way
from solver.core.arrays import Floats, cheapest
from solver.core.ranges import LIMIT_SLACK


def is_flat(nodes: list[Node]) -> bool:
    return not any(node.suppliers for node in nodes)


def applies(task: Task) -> bool:
    return is_flat(task.shortlist.nodes)


def solve(task: Task) -> None:
    best, shortlist = task.best, task.shortlist
    if task.couplings:
        priced = priced_ways(shortlist, best)
        if best.hints:
            priced.start_near_known_plans()
        priced.close()
    elif all(node.hold_stock for node in shortlist.nodes):
        ways = [way for some in shortlist.ways for way in some]
        stage, cost = (
            np.arange(len(shortlist.ways)).repeat(list(map(len, shortlist.ways))),
            _figures(shortlist)[0],
        )
        chosen = cheapest(cost, stage, len(shortlist.ways))
        best.offer([ways[k] for k in chosen], shortlist.latest)
        best.raise_bound(math.fsum(cost[chosen]))


def priced_ways(shortlist: Shortlist, best: Incumbent) -> PricedWays:
    choices, (cost, investment) = choice_programme(shortlist), _figures(shortlist)
    if (limit := shortlist.problem.max_investment) is not None:
        choices.keep(investment, limit * (1 + LIMIT_SLACK))
    best.control.check()
    return PricedWays(choices, best, cost, 0.0, shortlist.latest)


def _figures(shortlist: Shortlist) -> tuple[Floats, Floats]:
    """The cost and the investment of each way."""
    stages = zip(shortlist.nodes, shortlist.ways, shortlist.latest, strict=True)
    figures = [
        (
            shortlist.aim.direct(w),
            node.holding_rate,
            _value(w, latest - node.inbound_service_time),
            w.unfinished,
        )
        for node, ways, latest in stages
        for w in ways
    ]
    direct, rate, value, unfinished = np.array(figures).T
    return direct + rate * value, value - unfinished


def _value(way: Way, delay: int) -> float:
    return way.added * (way.standing + way.cover.stock_at(delay))
