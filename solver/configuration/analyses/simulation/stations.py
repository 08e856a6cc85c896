"""A priced plan as instructions: how much to stock, when to start and when to ship."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.configuration.analyses.seasonal_stock import Schedule, schedules, time_covered
from solver.configuration.evaluation.costs import Source, StageCosts
from solver.configuration.model.network import safety_factor
from solver.configuration.model.node import Node
from solver.configuration.model.seasons import STEADY, Pattern, patterns_of
from solver.configuration.problem import Problem
from solver.core.arrays import Floats


class Supply(NamedTuple):
    """A source that gets `share` of every order, and starts work `wait` periods after it is placed.

    With a `batch`, it is ordered that many good units at a time, as stock falls to the reorder point. Its
    base stock has the demand of `covered` periods.
    """

    wait: float
    lead_time: float
    lead_time_sd: float = 0.0
    share: float = 1.0
    batch: float = 0.0
    covered: float = 0.0


class Seasonal(NamedTuple):
    """A station's `schedule`, the `pattern` of its own demand, and its mean base stock."""

    schedule: Schedule
    pattern: Pattern
    base_stock: float

    def extra(self, time: Floats, supply: Supply) -> Floats:
        """How far the base stock is above its mean."""
        return self.schedule.level(time, supply.covered) - self.base_stock

    def indices(self, time: Floats, power: int) -> Floats:
        """The mean of that power of the index, over the period that ends at each time."""
        year, length = self.schedule.year, self.schedule.year / len(self.pattern)
        totals = length * np.cumsum([0.0, *np.power(self.pattern, power)])
        years, rest = np.divmod([time - 1, time], year)
        start, end = years * totals[-1] + np.interp(rest, length * np.arange(len(totals)), totals)
        return np.asarray(np.maximum(end - start, 0.0))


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
    seasons: Seasonal | None = None


def stations_of(problem: Problem, rows: Sequence[StageCosts], flat: bool = False) -> list[Station]:
    """With `flat`, safety stock stays at its average through the seasons."""
    implied, patterns = _implied_sds(problem), patterns_of(problem)
    timed, stations = dict(schedules(problem, rows, flat)), []
    for i, (node, row) in enumerate(zip(problem.network.nodes, rows, strict=True)):
        mean = sd = 0.0
        if demand := node.demand:
            mean, sd = demand.mean, implied[node.name] if demand.sd is None else demand.sd
        supplies = [_supply(node, row, source) for source in row.sources]
        seasons = Seasonal(timed[i], patterns.get(node.name, STEADY), row.base_stock) if timed else None
        stations.append(
            Station(node.name, node.suppliers, supplies, row.base_stock, row.service_time, mean, sd, seasons)
        )
    return stations


def _supply(node: Node, row: StageCosts, source: Source) -> Supply:
    # A source whose goods would come too soon is ordered from later. Its base stock tells by how much.
    covered = time_covered(row, source)
    wait = max(row.inbound_service_time, row.service_time + covered - source.lead_time)
    batch = node.quote(source.option, source.moq).good * source.order_quantity
    return Supply(wait, source.lead_time, source.lead_time_sd, source.share, batch, covered)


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
