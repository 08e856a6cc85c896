"""Good plans and a bound for a problem with limits, from programmes that choose the ways alone."""

import math

import numpy as np

from solver.configuration.evaluation.costs import Costs
from solver.configuration.features.path import path_matters
from solver.configuration.methods.choices import choice_programme
from solver.configuration.methods.limited.priced_ways import PricedWays
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.methods.task import Task
from solver.configuration.model.flows import carrying_rates
from solver.configuration.model.ways import Way
from solver.core.programme import surviving_failure

_MOST_ROUNDS = 3


def applies(task: Task) -> bool:
    return bool(task.couplings)


def solve(task: Task) -> None:
    """No plan costs less than the best with no rules, plus the least charges, less the most credits."""
    with surviving_failure():
        _find_plans(task)
    if not task.best.settled:
        bound, shortlist = task.free.lower_bound, task.shortlist
        credits = sum([max(map(shortlist.terms.most_credit, ways)) for ways in shortlist.ways])
        task.best.raise_bound(bound + shortlist.least_charges() - credits)


def _find_plans(task: Task) -> None:
    """Pick ways within the limits, find their service times, and pick again by what those times cost."""
    best, shortlist = task.best, task.shortlist
    # The programme counts the credits itself.
    listed = [(i, way) for i, ways in enumerate(shortlist.ways) for way in ways]
    costs = [shortlist.likely_cost(i, way) + shortlist.terms.most_credit(way) for i, way in listed]
    times = [0] * len(shortlist.ways)
    if best.found:
        costs, times = at_its_times(shortlist, best.found[1]), list(best.leader.service_times)
    choices, tried = choice_programme(shortlist), list[list[Way]]()
    # Under these two, a faster way is not picked for what it costs, and more rounds add little.
    hurried = best.problem.max_investment is not None or path_matters(best.problem)
    for _ in range(1 if hurried else _MOST_ROUNDS):
        priced, before = PricedWays(choices, best, np.array(costs), -math.inf, times), best.cost
        priced.start_near_known_plans()
        if not (tried and priced.ways):
            priced.close(priced.has_ways)
        if not priced.ways or priced.ways in tried:
            return
        tried.append(priced.ways)
        timed = task.solve_uncoupled([[way] for way in priced.ways])
        if best.cost >= before or not timed.found:
            return
        costs, times = at_its_times(shortlist, timed.found[1]), list(timed.leader.service_times)


def at_its_times(shortlist: Shortlist, plan: Costs) -> list[float]:
    """What each way would cost in the place of the plan's own, if every customer waited as long as now."""
    nodes, rows = shortlist.nodes, plan.stages
    held = [
        node.holding_rate * (row.pipeline_stock + row.cycle_stock + row.safety_stock)
        for node, row in zip(nodes, rows, strict=True)
    ]
    costs = []
    for node, row, ways, below in zip(nodes, rows, shortlist.ways, carrying_rates(nodes, held), strict=True):
        latest = min([node.max_service_time, *[rows[k].inbound_service_time for k in node.customers]])
        for way in ways:
            stock = way.standing + way.cover.stock_at(int(latest) - row.inbound_service_time)
            value = row.unit_cost - row.cost_added + way.added
            costs.append(shortlist.aim.direct(way) + node.holding_rate * value * stock + way.added * below)
    return costs
