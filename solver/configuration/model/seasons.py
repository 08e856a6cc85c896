"""Seasons, and what they make of the square root of time in a safety stock.

With `V(t − τ, t)` a demand's variance over a window, a stage holds the year's average over `t` of the pooled
`√V`. That is a concave function of sums over the window, and so submodular in it. Its average over every
position of the window is therefore concave in `τ`, which is all that the methods ask. This needs a pooling
exponent of 2 or less, and a continuous `t`.
"""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from solver.configuration.model.rows import Inputs, Season
from solver.core.arrays import Floats

# A demand's indices, with a mean of 1.
Pattern = tuple[float, ...]
STEADY: Pattern = (1.0,)
# The most numbers to work on at once.
_BATCH = 200_000


def season_rows(problem: Inputs) -> dict[str | None, list[Season]]:
    rows: dict[str | None, list[Season]] = {}
    for row in problem.seasons:
        rows.setdefault(row.stage or None, []).append(row)
    return rows


def patterns_of(problem: Inputs) -> dict[str, Pattern]:
    """For each demand whose indices are not all alike."""
    given = {}
    for stage, rows in season_rows(problem).items():
        indices = [row.index for row in rows]
        mean = sum(indices) / len(indices)
        given[stage] = tuple([index / mean for index in indices]) if len(set(indices)) > 1 else STEADY
    found = {demand.stage: given.get(demand.stage, given.get(None, STEADY)) for demand in problem.demands}
    return {stage: pattern for stage, pattern in found.items() if pattern != STEADY}


@lru_cache(maxsize=256)
def _edges(counts: frozenset[int]) -> Floats:
    """Where any season starts, as a share of the year, and the year's end."""
    return np.array(sorted({k / count for count in counts for k in range(count + 1)}))


@cache
def quadrature() -> tuple[Floats, Floats]:
    """Gauss's points and weights from 0 to 1, drawn to the ends, where a variance of zero leaves a cusp."""
    points, weights = np.polynomial.legendre.leggauss(20)
    u = (points + 1) / 2
    return u * u * (3 - 2 * u), 3 * u * (1 - u) * weights


class Calendar:
    """Some patterns on one scale: `edges` cut the year wherever one of them changes."""

    def __init__(self, patterns: Sequence[Pattern], year: float, exponent: float) -> None:
        self.year, self.exponent = year, exponent
        self.counts = frozenset(map(len, patterns))
        self.edges = _edges(self.counts)
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        self.indices = np.array([np.array(each)[(middles * len(each)).astype(int)] for each in patterns])
        self._totals = self.running(self.indices**2)
        self._profiles: dict[bytes, Profile] = {}

    def running(self, rates: Floats) -> Floats:
        """From the start of the year to each edge, the totals of rates per period."""
        totals = np.zeros((*rates.shape[:-1], len(self.edges)))
        totals[..., 1:] = np.cumsum(rates * np.diff(self.edges) * self.year, axis=-1)
        return totals

    def profile(self, shares: Floats) -> "Profile":
        """For a stage at which each pattern has this share of the pooled spread, raised to the exponent."""
        key = shares.round(13).tobytes()
        if key not in self._profiles:
            if self.exponent == 2:
                totals = (shares @ self._totals)[None]
            else:
                totals = shares[shares > 0, None] ** (2 / self.exponent) * self._totals[shares > 0]
            self._profiles[key] = Profile(self, totals)
        return self._profiles[key]


class Profile:
    """What takes the place of `√time` at one stage. Each row of `totals` is a running variance to pool."""

    def __init__(self, calendar: Calendar, totals: Floats) -> None:
        self.calendar, self.totals = calendar, totals
        self._known = {0.0: 0.0}

    def variances(self, end: Floats, time: Floats | float) -> Floats:
        """Each row's variance over the `time` periods up to `end`, which is a share of the year."""
        edges, start = self.calendar.edges, end - time / self.calendar.year
        last, first = np.floor(end), np.floor(start)
        end, start, years = end - last, start - first, last - first
        rows = [np.interp(end, edges, r) - np.interp(start, edges, r) + years * r[-1] for r in self.totals]
        return np.maximum(rows, 0.0)

    def pooled(self, variances: Floats) -> Floats:
        exponent = self.calendar.exponent
        return np.asarray((variances ** (exponent / 2)).sum(axis=0) ** (1 / exponent))

    def share_with_demand(self, time: float) -> float:
        """The share of periods whose last `time` are not wholly in seasons with an index of 0."""
        year = self.calendar.year
        variances = self.variances(np.arange(round(10 * year) + 1) / year, time).sum(axis=0)
        return float((variances > 1e-9 * variances.max()).mean())

    def root(self, time: Floats) -> Floats:
        distinct, position = np.unique(time, return_inverse=True)
        times, known = distinct.tolist(), self._known
        if new := [each for each in times if each not in known]:
            self._learn(new)
        return np.array([known[each] for each in times])[position].reshape(np.shape(time))

    def root_at(self, time: float) -> float:
        if time not in self._known:
            self._learn([time])
        return self._known[time]

    def _learn(self, times: list[float]) -> None:
        step = max(1, _BATCH // (self.totals.size * (len(quadrature()[0]) if self.totals[1:].size else 1)))
        for first in range(0, len(times), step):
            some = times[first : first + step]
            self._known.update(zip(some, self._average(np.array(some)[:, None]).tolist(), strict=True))

    def _average(self, time: Floats) -> Floats:
        """A variance is linear in `t` between the moments at which an end of the window meets an edge."""
        edges = self.calendar.edges
        ends = np.empty((len(time), 2 * len(edges) - 1))
        ends[:, : len(edges)], ends[:, len(edges) :] = edges, (edges[:-1] + time / self.calendar.year) % 1
        ends.sort()
        variances = self.variances(ends, time)
        if len(variances) == 1 or self.calendar.exponent == 1:
            roots = np.sqrt(variances)
            a, b = roots[..., :-1], roots[..., 1:]
            means = (2 / 3 * (a + b - a * b / (a + b + 1e-300))).sum(axis=0)
        else:
            points, weights = quadrature()
            between = variances[..., :-1, None] * (1 - points) + variances[..., 1:, None] * points
            means = self.pooled(between) @ weights
        return np.asarray((means * (ends[:, 1:] - ends[:, :-1])).sum(axis=1))
