"""Weights: what a problem's preferences add to the cost that is minimised. They are not money."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from solver.configuration.model.ways import Way
from solver.configuration.terms.lines import Charge
from solver.configuration.terms.measures import Count, Figures, Measure, Total, Totals
from solver.configuration.terms.picks import Picks
from solver.configuration.terms.rules import Field


class Weights(Charge):
    """A weighted total belongs to the ways, each for its part. A count pays once for each name in use."""

    field, by_value = Field("weight", "rules"), False

    def __init__(self, weighted: Sequence[tuple[Measure, float]]) -> None:
        self._counts = [(measure, weight) for measure, weight in weighted if isinstance(measure, Count)]
        self._once = {total for count, _ in self._counts for total in count.reads}
        self._rates: dict[Total, float] = defaultdict(float)
        for measure, weight in weighted:
            for total in measure.reads:
                self._rates[total] += weight
        self.reads = list(self._rates)
        self.scale_free = all(total.amount.per_unit for total in self.reads)
        self._totals = Totals([self])
        self._ways: dict[Way, tuple[float, frozenset[Total]]] = {}

    def amount(self, figures: Figures) -> float:
        """With its sign."""
        return self.over(figures.totals, self.reads)

    def over(self, values: Mapping[Total, float], totals: Iterable[Total]) -> float:
        """The part of the amount that comes from some of the totals."""
        rated = [(t, self._rates[t]) for t in totals if t in self._rates]
        return math.fsum([rate * (values[t] > 0 if t in self._once else values[t]) for t, rate in rated])

    def of(self, way: Way) -> float:
        """The part that is the way's own."""
        return self._parts(way)[0]

    def add_to(self, picks: Picks) -> None:
        picks.charged.append((picks.picks, np.array(list(map(self.of, picks.ways)))))
        for count, weight in self._counts:
            picks.charged.append((picks.used(count.label, count.scope, exactly=weight < 0).columns, weight))

    def most_extra(self, way: Way, rival: Way) -> float:
        (own, names), (other, others) = self._parts(way), self._parts(rival)
        gained = [self._rates[total] for total in names - others] + [-self._rates[t] for t in others - names]
        return own - other + sum([rate for rate in gained if rate > 0])

    def most_credit(self, way: Way) -> float:
        """Negative for a way that is sure to add to the cost."""
        own, names = self._parts(way)
        return -own - sum([min(self._rates[total], 0.0) for total in names])

    def _parts(self, way: Way) -> tuple[float, frozenset[Total]]:
        if way not in self._ways:
            totals = self._totals.of(way.lots)
            self._ways[way] = self.over(totals, totals.keys() - self._once), frozenset(self._once & {*totals})
        return self._ways[way]
