"""A priced plan as instructions: how much to stock, when to start and when to ship."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.configuration.evaluation.costs import Source, StageCosts
from solver.configuration.model.network import safety_factor
from solver.configuration.model.node import Node
from solver.configuration.problem import Problem


class Supply(NamedTuple):
    """A source that gets `share` of every order, and starts work `wait` periods after it is placed.

    With a `batch`, it is ordered that many good units at a time, as stock falls to the reorder point.
    """

    wait: float
    lead_time: float
    lead_time_sd: float = 0.0
    share: float = 1.0
    batch: float = 0.0


@dataclass(frozen=True)
class Station:
    """`suppliers` maps the position of an earlier station to the units that one unit here takes of it."""

    name: str
    suppliers: Mapping[int, float]
    supplies: Sequence[Supply]
    base_stock: float
    service_time: int
    demand_mean: float = 0.0
    demand_sd: float = 0.0


def stations_of(problem: Problem, rows: Sequence[StageCosts]) -> list[Station]:
    implied = _implied_sds(problem)
    stations = []
    for node, row in zip(problem.network.nodes, rows, strict=True):
        mean = sd = 0.0
        if demand := node.demand:
            mean, sd = demand.mean, implied[node.name] if demand.sd is None else demand.sd
        supplies = [_supply(node, row, source) for source in row.sources]
        stations.append(
            Station(node.name, node.suppliers, supplies, row.base_stock, row.service_time, mean, sd)
        )
    return stations


def _supply(node: Node, row: StageCosts, source: Source) -> Supply:
    # A source whose goods would come too soon is ordered from later. Its base stock tells by how much.
    covered = 0.0
    if row.mean_demand:
        covered = (source.base_stock / source.share - row.safety_stock) / row.mean_demand
    wait = max(row.inbound_service_time, row.service_time + covered - source.lead_time)
    good = node.quote(source.option, source.moq).good
    return Supply(wait, source.lead_time, source.lead_time_sd, source.share, good * source.order_quantity)


def _implied_sds(problem: Problem) -> dict[str, float]:
    """For each tabulated demand, the SD at which its first bound would give its service level."""
    demands = {demand.stage: demand for demand in problem.demands}
    sds = {}
    for row in sorted(problem.demand_bounds, key=lambda row: -row.periods):
        if row.periods:
            demand = demands[row.stage]
            margin = max(0.0, row.bound - demand.mean * row.periods)
            sds[row.stage] = margin / math.sqrt(row.periods) / (safety_factor(problem, demand) or 1.0)
    return sds
