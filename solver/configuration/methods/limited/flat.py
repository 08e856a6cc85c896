"""A tender with no bill. Each stage quotes as late as it may, so each way has a cost of its own."""

import numpy as np

from solver.configuration.methods.choices import choice_programme
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.limited.priced_ways import PricedWays
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.methods.task import Task
from solver.configuration.model.node import Node
from solver.configuration.model.ways import Way
from solver.core.ranges import LIMIT_SLACK


def is_flat(nodes: list[Node]) -> bool:
    return not any(node.suppliers for node in nodes)


def applies(task: Task) -> bool:
    return bool(task.couplings) and is_flat(task.shortlist.nodes)


def solve(task: Task) -> None:
    priced = priced_ways(task.shortlist, task.best)
    if task.best.hints:
        priced.start_near_known_plans()
    priced.close()


def priced_ways(shortlist: Shortlist, best: Incumbent) -> PricedWays:
    choices = choice_programme(shortlist)
    stages = zip(shortlist.nodes, shortlist.ways, shortlist.latest, strict=True)
    figures = [
        (
            shortlist.aim.direct(way),
            node.holding_rate,
            _value(way, latest - node.inbound_service_time),
            way.unfinished,
        )
        for node, ways, latest in stages
        for way in ways
    ]
    direct, rate, value, unfinished = np.array(figures).T
    if (limit := shortlist.problem.max_investment) is not None:
        choices.keep(value - unfinished, limit * (1 + LIMIT_SLACK))
    return PricedWays(choices, best, direct + rate * value, 0.0, shortlist.latest)


def _value(way: Way, delay: int) -> float:
    return way.added * (way.standing + way.cover.stock_at(delay))
