"""A chain at work: orders, deliveries and shipments are booked period by period, and stock is what is left.

Nothing here knows a safety stock formula or a cost. That is what makes it a check on the model. The books
are kept twice over the same orders: with every shortage expedited, and with none.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from solver.configuration.analyses.simulation import waiting
from solver.configuration.analyses.simulation.draws import LATEST, Draws, Weather
from solver.configuration.analyses.simulation.stations import Station, Supply
from solver.core.arrays import Floats, Ints

# Rounding in the running totals must not count as running short. It is a share of a period's orders.
_NOISE = 1e-7


class Ledger(NamedTuple):
    """One station's books, in units, with an entry for the end of each period.

    `net_stock` is below zero by `owed`: units that had to be expedited, and are still to be made good.
    `cycle_stock` is the part of it that batches brought early. `demand` is the station's own, as it falls
    due. When nobody expedites, the share `late` of what falls due is not shipped, and `blame` says why.
    """

    demand: Floats
    shipped: Floats
    net_stock: Floats
    owed: Floats
    cycle_stock: Floats
    in_process: Floats
    late: Floats
    blame: Ints


@dataclass(frozen=True)
class Operation:
    stations: Sequence[Station]
    weather: Weather

    @cached_property
    def warm_up(self) -> int:
        """The periods after which no station can tell that the chain started with nothing on order."""
        reach: list[float] = []
        for station in self.stations:
            inputs = max([reach[h] for h in station.suppliers], default=0.0)
            made = (max(s.wait, inputs) + s.lead_time + LATEST * s.lead_time_sd for s in station.supplies)
            reach.append(max(station.service_time, *made))
        return math.ceil(max(reach)) + 1

    def run(self, periods: int, seed: int, number: int, end: int = 0) -> Iterator[Ledger]:
        """Each station's books for `periods` periods after the warm-up, up to `end`. Suppliers come first."""
        draws = Draws(self.weather, seed, number, self.warm_up + periods, end)
        orders = self._orders(draws)
        backlogs: dict[int, waiting.Backlog] = {}
        customers = Counter(h for station in self.stations for h in station.suppliers)
        for position, station in enumerate(self.stations):
            inputs = None
            if behind := [backlogs[h] for h in station.suppliers if h in backlogs]:
                inputs = waiting.slowest(
                    behind, max(self.stations[h].service_time for h in station.suppliers)
                )
            ledger, lag = _books(position, station, *orders.pop(), inputs, draws)
            if customers[position] and ledger.late.any():
                backlogs[position] = waiting.Backlog(lag, ledger.blame)
            for h in station.suppliers:
                customers[h] -= 1
                if not customers[h]:
                    backlogs.pop(h, None)
            yield Ledger(*(column[-periods:] for column in ledger))  # type: ignore[arg-type]

    def _orders(self, draws: Draws) -> list[tuple[Floats, Floats]]:
        """Each station's own demand and all its orders, customers first."""
        nothing = np.zeros(draws.length)
        passed_up: dict[int, Floats] = {}
        found = []
        for position, station in reversed(list(enumerate(self.stations))):
            sells = station.demand_mean or station.demand_sd
            demand = _demand(station, draws) if sells else nothing
            placed = orders = demand + passed_up.pop(position, 0.0)
            if station.suppliers and (station.seasons or any(supply.batch for supply in station.supplies)):
                batches = []
                for n, supply in enumerate(station.supplies):
                    total = np.cumsum(np.concatenate([[0.0], orders + _building(station, supply, draws)]))
                    batches.append(_bought(total, supply, draws, station.name, n))
                placed = np.diff(np.sum(batches, axis=0))
            for supplier, quantity in station.suppliers.items():
                passed_up[supplier] = quantity * placed + passed_up.get(supplier, 0.0)
            found.append((demand, orders))
        return found


def _demand(station: Station, draws: Draws) -> Floats:
    """A season multiplies both the mean and the SD."""
    mean, demand = station.demand_mean, draws.demand(station.name, station.demand_mean, station.demand_sd)
    if not (seasons := station.seasons):
        return demand
    index = seasons.indices(draws.times, 1)
    spread = index if draws.weather.lumpy else np.sqrt(seasons.indices(draws.times, 2))
    return np.asarray(index * mean + spread * (demand - mean))


def _building(station: Station, supply: Supply, draws: Draws) -> Floats | float:
    """What is ordered in each period to move the base stock with the seasons. It starts at its mean."""
    return np.diff(station.seasons.extra(draws.times, supply), prepend=0.0) if station.seasons else 0.0


def _last_parts(station: Station, orders: Floats, shares: Sequence[Floats], draws: Draws) -> Sequence[Floats]:
    """For each source, what it is asked for in that last share of each period."""
    if not (seasons := station.seasons) or not any(share.any() for share in shares):
        return draws.last_parts(station.name, orders, shares, 0.0, np.ones(len(orders)))
    times, schedule = draws.times, seasons.schedule
    so_far = schedule.expected(times)
    expected = so_far - schedule.expected(times - 1)
    squares = schedule.at(schedule.variance, times - 0.5)
    # The first period also has the orders that bring stock from its mean to the season's level.
    expected[0] = orders[0]
    parts = list(draws.last_parts(station.name, orders, shares, expected, np.sqrt(squares)))
    for n, (supply, share) in enumerate(zip(station.supplies, shares, strict=True)):
        # A season may turn within a period, so what is expected does not come evenly.
        uneven = so_far - schedule.expected(times - share) - share * expected
        parts[n] = parts[n] + uneven + seasons.extra(times, supply) - seasons.extra(times - share, supply)
    return parts


def _books(
    position: int,
    station: Station,
    demand: Floats,
    orders: Floats,
    inputs: waiting.Backlog | None,
    draws: Draws,
) -> tuple[Ledger, Floats]:
    """A station's ledger for the whole run, and its lag."""
    ordered, shipped = np.cumsum(orders), _shifted(orders, station.service_time)
    sources, cycle_stock, in_process = _receipts(station, orders, draws)
    available = station.base_stock + sum(source.received for source in sources)
    net_stock = available - _shifted(ordered, station.service_time)
    noise = _NOISE * float(np.abs(orders).mean())
    owed = np.where(net_stock < -noise, -net_stock, 0.0)
    missing, blame = np.zeros(len(orders)), np.full(len(orders), position)
    if inputs:
        missing, blame = waiting.held_up(sources, inputs)
        # A stage that would be short even with punctual suppliers has itself to blame.
        blame[owed > 0] = position
    short = np.flatnonzero(net_stock - missing < -noise)
    lag = waiting.lag_of(ordered, available - missing + noise, short, station.service_time)
    late = np.minimum(lag - station.service_time, 1.0)
    due = _shifted(demand, station.service_time)
    return Ledger(due, shipped, net_stock, owed, cycle_stock, in_process, late, blame), lag


def _receipts(
    station: Station, orders: Floats, draws: Draws
) -> tuple[list[waiting.Receipts], Floats, Floats]:
    """What each source delivers, the cycle stock that its batches make, and all that is on the way.

    Orders come in all through a period, so a delay of 2.25 puts the last quarter of them in the third
    period on. That quarter is as random as demand is.
    """
    now, supplies = np.arange(len(orders)), list(enumerate(station.supplies))
    lead_times = [draws.lead_times(station.name, n, s.lead_time, s.lead_time_sd) for n, s in supplies]
    delays = [np.modf(np.round(s.wait + lead_times[n], 9)) for n, s in supplies]
    last_parts = _last_parts(station, orders, [fraction for fraction, _ in delays], draws)
    sources, cycle_stock, in_process = [], np.zeros(len(orders)), np.zeros(len(orders))
    for n, supply in supplies:
        (fraction, whole), lead_time = delays[n], lead_times[n]
        bought = partial(_bought, supply=supply, draws=draws, stage=station.name, source=n)
        asked = orders + _building(station, supply, draws)
        ordered, needed = np.cumsum(asked), _arrived(asked, whole, last_parts[n])
        placed, received = bought(ordered), bought(needed)
        if supply.lead_time_sd and draws.weather.overtaking:
            lead_time = supply.lead_time
            if supply.batch:
                first = bought(np.zeros(1))
                batches = np.diff(placed, prepend=first)
                received = first + _arrived(batches, whole, fraction * batches)
        elif supply.lead_time_sd:
            lead_time = np.interp(now, np.maximum.accumulate(now + supply.wait + lead_time), lead_times[n])
        cycle_stock += received - supply.share * needed
        in_process += bought(_shifted(ordered, supply.wait)) - received
        sources.append(waiting.Receipts(placed, received, supply.wait, lead_time))
    return sources, cycle_stock, in_process


def _bought(needed: Floats, supply: Supply, draws: Draws, stage: str, source: int) -> Floats:
    """The running total that a source supplies, given that of the station's needs.

    A batch is ordered at the moment that the last one is used up, so the total is rounded up to batches.
    """
    if not supply.batch:
        return supply.share * needed
    phase = draws.phase(stage, source)
    return supply.batch * (phase + np.ceil(supply.share * needed / supply.batch - phase))


def _shifted(series: Floats, delay: float) -> Floats:
    """`series` as it stood `delay` periods before, and 0 before the start."""
    whole, fraction = divmod(round(delay, 9), 1)
    moved = np.concatenate([np.zeros(int(whole)), series])[: len(series)]
    return (1 - fraction) * moved + fraction * _shifted(moved, 1) if fraction else moved


def _arrived(orders: Floats, whole: Floats, last_part: Floats) -> Floats:
    """The running total when orders come after `whole` periods, and their `last_part` one period later."""
    if not whole.ndim:
        return _shifted(np.cumsum(orders) - last_part, float(whole))
    due, length = np.arange(len(orders)) + whole.astype(int), len(orders)
    early, late = np.bincount(due, orders - last_part, length), np.bincount(due + 1, last_part, length)
    return np.cumsum(early[:length] + late[:length])
