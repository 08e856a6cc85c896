"""A stage's safety stock on the Compare sheet. The formulas follow `solver.configuration.model.cover`."""

import math
from collections.abc import Sequence
from itertools import combinations_with_replacement
from statistics import NormalDist

import numpy as np

from solver.configuration import StageCosts
from solver.configuration.model.node import Node
from solver.configuration.model.stock import ROUNDING, TAIL
from solver.configuration.model.ways import Lot
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare import seasons
from xl_addin.reports.chain.compare.entries import SHARE, add_table_number
from xl_addin.reports.chain.compare.grid import number
from xl_addin.reports.chain.compare.plan_cells import NET_TIME, SERVICE_TIME, PlanCells, Term, times

INBOUND, STOCK = "Inbound service time", "Safety stock"
TIME_TO_COVER, POOLED_TIME = "Time to cover", "Time to cover, all sources"
_SCORE, _LATE, _EARLY = "Cover time in SDs", "Mean lateness in SDs", "Mean earliness in SDs"
_COVER = "Stock to cover lateness"
UNCERTAIN = (_SCORE, _LATE, _EARLY, _COVER)


def positive(time: str) -> str:
    return f"IF({time}>{number(ROUNDING)},{time},0)"


class StockCells:
    """For stage `i`, which starts with `lots`. `known` has the uncertain splits that any plan starts with."""

    def __init__(
        self,
        cells: PlanCells,
        i: int,
        node: Node,
        stage: StageCosts,
        lots: list[Lot],
        known: Sequence[list[Lot]],
    ) -> None:
        self.cells, self.i, self.node, self.stage, self.lots, self.known = cells, i, node, stage, lots, known
        self.delay = stage.service_time - stage.inbound_service_time
        self.room = cells.facts.sources[i]

    def _cell(self, title: str, k: int = 0) -> str:
        return self.cells.cell(title, self.i, k)

    def _fact(self, title: str) -> str:
        return self.cells.facts.stages.cell(title, self.i)

    def _net_time(self, k: int = 0) -> str:
        return f"{self._cell(INBOUND)}-{self._cell(SERVICE_TIME)}+{self._cell(given.LEAD_TIME, k)}"

    def add(self) -> None:
        time = (
            self._pooled_time()
            if self.room > 1
            else (self._cell(NET_TIME), self.stage.net_replenishment_time)
        )
        if not any(option.lead_time_sd for option in self.node.options):
            stock = self._cover(*time)
        else:
            stock, value = self._uncertain(*time)
            if self.room > 1:
                stock = self._from_tables(stock, value)
        self.cells.set(STOCK, self.i, stock, self.stage.safety_stock)

    def _pooled_time(self) -> Term:
        """The time over which one source would owe as much, in variance, as all of them do together."""
        sources = []
        for k in range(self.room):
            share, lead_time = (self.lots[k].share, self.lots[k].quote.lead_time) if self.lots[k:] else (0, 0)
            time = lead_time - self.delay if lead_time - self.delay > ROUNDING else 0.0
            cell = self.cells.set(TIME_TO_COVER, self.i, positive(self._net_time(k)), time, k)
            sources.append((self._cell(SHARE, k), cell, share, time))
        terms = []
        for one, other in combinations_with_replacement(sources, 2):
            pairs = 1 if one is other else 2
            text = times(pairs, f"{one[0]}*{other[0]}*MIN({one[1]},{other[1]})")
            terms.append((text, pairs * one[2] * other[2] * min(one[3], other[3])))
        periods = math.fsum(value for _, value in terms)
        return self.cells.set(POOLED_TIME, self.i, self.cells.folded("SUM", terms), periods), periods

    def _cover(self, time: str, periods: float) -> str:
        """The safety stock that covers `time`, whose stored value is `periods`."""
        curve = self.node.curve
        root = seasons.root(self.cells, curve.profile, time, periods) if curve.profile else f"SQRT({time})"
        normal = f"{self._fact(given.SPREAD)}*{root}"
        if not curve.tables:
            return normal
        # The ramps name it three times.
        time = time if time.isalnum() else self.cells.listed([(time, periods)])
        terms = [(normal, curve.spread * periods**0.5)]
        for units, table in curve.tables:
            starts, bends = self.cells.facts.bounds[table]
            ramps = f"SUMPRODUCT(({time}>{starts})*({time}-{starts})*{bends})"
            excess = f"{ramps}*SQRT(MAX({time}/{number(table.periods[-1])},1))"
            terms.append((times(units, excess), units * float(table(np.array(periods)))))
        each, power = self.cells.listed(terms), number(curve.exponent)
        # Scaled by the largest, so that a high pooling exponent cannot overflow.
        return f"IF(MAX({each})>0,MAX({each})*SUMPRODUCT(({each}/MAX({each}))^{power})^(1/{power}),0)"

    def _uncertain(self, certain_time: str, certain_periods: float) -> Term:
        """For one source. A split is taken as certain here."""
        cells, i, curve, quote = self.cells, self.i, self.node.curve, self.lots[0].quote
        sd = self._cell(given.SD) if self.room == 1 else f"({self._cell(given.SD)}*({self._cell(SHARE)}=1))"
        sd_now, normal = quote.row.lead_time_sd * (len(self.lots) == 1), NormalDist()
        z_now = (quote.lead_time - self.delay) / sd_now if sd_now else 0.0
        late_now = max(normal.pdf(z_now) + z_now * normal.cdf(z_now), 0.0)
        early_now = max(normal.pdf(z_now) - z_now * normal.cdf(-z_now), 0.0)
        periods = sd_now * late_now if sd_now else certain_periods
        z = cells.set(_SCORE, i, f"IF({sd}>0,({self._net_time()})/{sd},0)", z_now)
        late = cells.set(_LATE, i, f"MAX(NORMDIST({z},0,1,FALSE)+{z}*NORMSDIST({z}),0)", late_now)
        early = cells.set(_EARLY, i, f"MAX(NORMDIST({z},0,1,FALSE)-{z}*NORMSDIST(-{z}),0)", early_now)
        cover_now = float(curve.safety_stock(np.array(periods)))
        time = f"IF({sd}>0,{sd}*{late},{certain_time})"
        cover = cells.set(_COVER, i, self._cover(time, periods), cover_now)
        variance = f"{sd}^2*MAX(NORMSDIST({z})-{late}*{early},0)"
        variance_now = sd_now**2 * max(normal.cdf(z_now) - late_now * early_now, 0.0)
        come_early = f"{self._fact(given.MEAN)}*{sd}*{early}"
        undelayed = (
            f"SQRT({cover}^2+{self._fact(given.SCALED_MEAN)}^2*{variance})+{come_early}",
            math.hypot(cover_now, curve.scaled_mean * variance_now**0.5) + curve.mean * sd_now * early_now,
        )
        least = cells.folded("MIN", [undelayed, *self._delayed()])
        return f"IF({sd}>0,{least},{cover})", self.stage.safety_stock if sd_now else cover_now

    def _delayed(self) -> list[Term]:
        """The stock at each dip that the stage could reach by putting off its orders."""
        cells, i, quote = self.cells, self.i, self.lots[0].quote
        pick, terms = cells.facts.quotes[i].index(quote), []
        for until, least in cells.facts.delays:
            text = f"IF({self._net_time()}<{cells.picked(until, i)},{cells.picked(least, i)},1E+300)"
            reached = quote.lead_time - self.delay < cells.facts.value(until, i, pick)
            terms.append((text, cells.facts.value(least, i, pick) if reached else given.UNLIMITED))
        return terms

    def _from_tables(self, text: str, value: float) -> str:
        """An uncertain split's stock is the least over all shorter delays, which no short formula finds."""
        cells, table = self.cells, add_table_number(self.cells, self.i, self.lots, self.known)
        for n, lots in enumerate(self.known, 2):
            stock = self._looked_up(lots)
            text = f"IF({table}={n},{cells.short(*stock)},{cells.short(text, value)})"
            value = stock[1] if lots == self.lots else value
        return text

    def _looked_up(self, lots: list[Lot]) -> Term:
        """Before its table starts, every source is sure to be late, and their variances simply add."""
        cover = self.node.way([(lot.quote, lot.share) for lot in lots]).cover
        first = math.floor(min(leg.lead_time - TAIL * leg.sd for leg in cover.legs))
        stocks = cover.stock(np.arange(first, cover.useful_delay() + 1)).tolist()
        delay = f"{self._cell(SERVICE_TIME)}-{self._cell(INBOUND)}"
        spread = self.node.curve.scaled_mean * math.hypot(*(leg.share * leg.sd for leg in cover.legs))
        late = f"SQRT({self._cell(_COVER)}^2+{number(spread)}^2)"
        listed = f"INDEX({self.cells.facts.lists.append(stocks)},MIN({delay}{1 - first:+},{len(stocks)}))"
        late_now = math.hypot(self.cells.stored(_COVER, self.i), spread)
        value = late_now if self.delay < first else stocks[min(self.delay - first, len(stocks) - 1)]
        return f"IF({delay}<{first},{late},{listed})", value
