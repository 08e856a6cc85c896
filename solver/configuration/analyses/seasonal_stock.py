"""A plan through the seasons: what each stage has to hold and to order, and when.

A stage orders ahead of its demand by the time that it covers, so its suppliers meet each season earlier.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solver.configuration.evaluation.costs import Costs, Source, StageCosts
from solver.configuration.model.node import Node
from solver.configuration.model.seasons import Profile, patterns_of, season_rows
from solver.configuration.problem import Problem
from solver.core.arrays import Floats
from solver.core.ranges import exceeds

# The bounds on the number of moments in a year at which stock is worked out.
_FEWEST_MOMENTS, _MOST_MOMENTS = 1_000, 10_000


@dataclass(frozen=True)
class SeasonalTarget:
    """One stage in one season. It holds from `starts`, the share of the year gone, until the next one does.

    `safety_stock` is the season's average, so a stage's seasons average to the plan's figure. Each option's
    reorder point is the most that its lead-time demand and safety stock come to while the target holds.
    """

    stage: str
    season: str
    starts: float
    safety_stock: float
    reorder_points: Mapping[str, float]

    @property
    def reorder_point(self) -> float:
        return sum(self.reorder_points.values())


class Schedule(NamedTuple):
    """One stage at even moments through a `year` of periods, its start and its end included.

    `ahead` is how far the orders expected so far are above their `mean` rate, and `safety_stock` is for the
    window of time that ends then. `variance` is that of the orders, against its average.
    """

    year: float
    mean: float
    ahead: Floats
    safety_stock: Floats
    variance: Floats

    def at(self, values: Floats, time: Floats) -> Floats:
        place = time / self.year % 1 * (len(values) - 1)
        before = np.minimum(place.astype(int), len(values) - 2)
        return np.asarray(values[before] + (place - before) * (values[before + 1] - values[before]))

    def expected(self, time: Floats) -> Floats:
        """The running total of the orders that the stage expects."""
        return self.mean * time + self.at(self.ahead, time)

    def level(self, time: Floats, covered: float) -> Floats:
        """The base stock at `time` of a stage that covers the next `covered` periods."""
        return (
            self.expected(time + covered) - self.expected(time) + self.at(self.safety_stock, time + covered)
        )


class Peak(NamedTuple):
    """A source that is asked for `rate` units a year in one season, above its `capacity`."""

    stage: str
    source: Source
    season: str
    rate: float
    capacity: float


def season_names(problem: Problem) -> list[str]:
    """Those of the demand with the most seasons. There are none where all demand is steady."""
    rows = season_rows(problem)
    used = [rows.get(stage) or rows[None] for stage in patterns_of(problem)]
    return [str(row.season) for row in max(used, key=len, default=[])]


def time_covered(row: StageCosts, source: Source) -> float:
    """The time whose demand is in a source's base stock."""
    return (source.base_stock / source.share - row.safety_stock) / (row.mean_demand or math.inf)


def seasonal_targets(problem: Problem, costs: Costs) -> list[SeasonalTarget]:
    """For each stage that holds stock, in the order of `costs`, each season in turn."""
    names, found = season_names(problem), {}
    for i, schedule in schedules(problem, costs.stages):
        if costs.stages[i].base_stock or costs.stages[i].safety_stock:
            found[i] = list(_targets(names, costs.stages[i], schedule))
    return [target for i in sorted(found) for target in found[i]]


def schedules(
    problem: Problem, rows: Sequence[StageCosts], flat: bool = False
) -> Iterator[tuple[int, Schedule]]:
    """Each stage's number and schedule, customers first. With `flat`, safety stock stays at its average."""
    network, year = problem.network, problem.periods_per_year
    if not (calendar := network.calendar):
        return
    moments = _moments(year, calendar.counts)
    swings = calendar.running(calendar.indices - 1)
    passed_up: dict[int, Floats] = {}
    variances: dict[Profile | None, Floats] = {None: np.ones(len(moments))}
    for i, node in reversed(list(enumerate(network.nodes))):
        row, ahead = rows[i], passed_up.pop(i, np.zeros(len(moments)))
        if node.demand:
            ahead = ahead + node.demand.mean * np.interp(moments, calendar.edges, swings[network.pattern[i]])
        if (profile := node.curve.profile) and profile not in variances:
            variance = profile.pooled(profile.variances(moments, 1e-6 * year)) ** 2
            variances[profile] = variance / variance.mean()
        stock = np.broadcast_to(float(row.safety_stock), len(moments))
        schedule = Schedule(year, row.mean_demand, ahead, stock, variances[profile])
        if row.safety_stock and not flat:
            schedule = schedule._replace(safety_stock=_safety_stock(node, row, schedule, moments))
        if node.suppliers and (row.base_stock or row.safety_stock):
            levels = [s.share * schedule.level(moments * year, time_covered(row, s)) for s in row.sources]
            ahead = ahead + sum(levels) - row.base_stock
        for h, quantity in node.suppliers.items():
            passed_up[h] = quantity * ahead + passed_up.get(h, 0.0)
        yield i, schedule


def _moments(year: float, counts: frozenset[int]) -> Floats:
    """As shares of the year. If they can, they fall on the start of every season and of every period."""
    periods = Fraction(year).limit_denominator(100).numerator or 1
    wanted = (math.lcm(periods, *counts), math.lcm(periods, max(counts)), max(counts))
    count = next(count for count in wanted if count <= _MOST_MOMENTS)
    return np.linspace(0, 1, count * math.ceil(_FEWEST_MOMENTS / count) + 1)


def _safety_stock(node: Node, row: StageCosts, schedule: Schedule, moments: Floats) -> Floats:
    """The model's formula at each moment. For a split or an uncertain lead time it needs the scaling."""
    curve, year = node.curve, schedule.year
    late, variance, early = [], np.zeros(len(moments)), np.zeros(len(moments))
    for source in row.sources:
        covered, sd = time_covered(row, source), source.lead_time_sd
        if not row.mean_demand:
            covered = max(0.0, source.lead_time + row.inbound_service_time - row.service_time)
        overrun, spread, underrun = map(float, curve.lateness(np.array(covered), sd))
        late.append((max(overrun, 0.0), source.share))
        if sd and row.mean_demand:
            # A late delivery lacks what was ordered for the last part of the window.
            end = moments * year
            index = (schedule.expected(end) - schedule.expected(end - 2 * sd)) / (2 * sd * curve.mean)
            variance += spread * (source.share * index) ** 2
            early += underrun * source.share * np.abs(index)
    pairs = [(min(t, u), share * other) for t, share in late for u, other in late]
    root = np.full(len(moments), math.sqrt(sum(weight * time for time, weight in pairs)))
    if profile := curve.profile:
        root = profile.pooled(np.sum([weight * profile.variances(moments, t) for t, weight in pairs], axis=0))
    stock = np.hypot(curve.spread * root, curve.scaled_mean * np.sqrt(variance)) + curve.mean * early
    return np.asarray(stock * row.safety_stock / (stock[1:].mean() or 1.0))


def _targets(names: list[str], row: StageCosts, schedule: Schedule) -> Iterator[SeasonalTarget]:
    """A target is raised as soon as an order has to cover the new season, and lowered once that is safe."""
    year, stock, count = schedule.year, schedule.safety_stock, len(names)
    covered = [time_covered(row, source) for source in row.sources]
    longest, length = max(0.0, *covered), year / count

    def levels(time: Floats) -> Floats:
        """Lead-time demand also has the orders that are taken, and not yet due."""
        points = []
        for source, ahead in zip(row.sources, covered, strict=True):
            since = time + ahead - row.inbound_service_time - source.lead_time
            taken = schedule.expected(time) - schedule.expected(since)
            points.append(source.share * (taken + schedule.level(time, ahead)))
        return np.array(points)

    early = np.arange(count) * length - longest
    late = early + min(row.inbound_service_time + row.lead_time, length / 2)
    starts = np.where(levels(late).sum(axis=0) < levels(early).sum(axis=0) * (1 - 1e-9), late, early)
    spans = np.linspace(starts, np.append(starts[1:], starts[0] + year), 2 * len(stock) // count + 2)
    highest = levels(spans).max(axis=1)
    averages = ((stock[1:] + stock[:-1]) / 2).reshape(count, -1).mean(axis=1)
    for n, name in enumerate(names):
        points = {
            source.option: float(point) for source, point in zip(row.sources, highest[:, n], strict=True)
        }
        yield SeasonalTarget(row.stage, name, float(starts[n] / year % 1), float(averages[n]), points)


def peaks_over_capacity(problem: Problem, costs: Costs) -> list[Peak]:
    """A Capacity is for a year, so a plan may keep it and still ask for too much in its busiest season."""
    network, names, found = problem.network, season_names(problem), []
    if not (calendar := network.calendar) or all(option.capacity is None for option in problem.options):
        return []
    rates = np.zeros((len(network.nodes), len(calendar.edges) - 1))
    for i, node in reversed(list(enumerate(network.nodes))):
        if node.demand:
            rates[i] += node.demand.mean * calendar.indices[network.pattern[i]]
        for h, quantity in node.suppliers.items():
            rates[h] += quantity * rates[i]
        busiest = int(rates[i].argmax())
        season = names[int(calendar.edges[busiest : busiest + 2].mean() * len(names))]
        for source in costs.stages[i].sources if node.curve.mean else ():
            rate = float(source.yearly_units * rates[i, busiest] / node.curve.mean)
            if exceeds(rate, capacity := node.quote(source.option, source.moq).capacity):
                found.append(Peak(node.name, source, season, rate, capacity))
    return found[::-1]
