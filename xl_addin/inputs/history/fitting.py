"""A history as level × growth × season, and the SD of what is left.

Growth and seasons are fitted together, since each can pass for the other, and each is kept only if chance
would seldom show as much. The SD is taken to move with the mean, as the model has it.
"""

import math
from typing import NamedTuple

import numpy as np

from xl_addin.inputs.column.long_table import Figures

# Standard errors. Steady demand passes each test of seasons once in 100 times, and that of growth once in 35.
_SEASONAL, _GROWING = 2.33, 1.9
# The yearly growth, and the SD of the indices, that are worth planning for.
_STEEP, _WIDE = 0.03, 0.05
# The ratio of the last level to the first is searched in ever finer steps of its logarithm.
_STEPS = (0.3, 0.04, 0.005)


class Fit(NamedTuple):
    """`level` is a bucket's mean at the end of the history, in an average season, and `fitted` each one's.

    `growth` is that of the last year on the one before. `indices` are those found, one for each column of the
    seasons. `spent` counts the figures that were estimated.
    """

    level: float
    fitted: Figures
    growth: float
    indices: Figures | None
    spent: float

    def sd(self, errors: Figures, counted: np.ndarray, spent: float) -> float | None:
        """That of the `counted` errors, at the present level. Quiet seasons weigh less than in proportion."""
        scale = self.fitted[counted] / self.level
        weights = np.maximum(scale, 0.5) ** -2
        if len(scale) <= spent or not scale.any():
            return None
        return math.sqrt(
            weights @ errors[counted] ** 2 / (weights @ scale**2) * len(scale) / (len(scale) - spent)
        )


def at_known_seasons(totals: Figures, index: Figures) -> Fit:
    level = float(totals.sum() / (index.sum() or 1.0))
    return Fit(level, level * index, 0.0, None, 1)


def fit(totals: Figures, years: Figures, seasons: Figures, known: Figures, whole: slice, step: int) -> Fit:
    """`years` is each bucket's middle, before the end at 0. `seasons` has its share of each season in a row.

    `known` is its index from elsewhere. With a single season, none is looked for. Only the `whole` buckets
    count, and they are judged `step` at a time, or every quiet weekend would be noise.
    """

    def grouped(values: Figures) -> Figures:
        values = values[whole][len(values[whole]) % step :]
        return np.asarray(values.reshape(-1, step, *values.shape[1:]).mean(axis=1))

    history, middles = _History(grouped(totals), grouped(years), grouped(known)), grouped(years)
    every, seasons, steady = seasons, grouped(seasons), np.ones((len(middles), 1))
    trend, free, indices = history.trend(steady), 0.0, None
    if seasons.shape[1] > 1 and history.shows_seasons(seasons, trend, beside := history.trend(seasons)):
        found, freedom = history.indices(seasons, beside)
        if found.std() > _WIDE:
            trend, free, indices = beside, freedom, found
    columns = steady if indices is None else seasons
    flat = np.ones(len(middles) + 1)
    growth = float(np.interp(-0.5, middles, trend[:-1]) / np.interp(-1.5, middles, trend[:-1]) - 1)
    grows = abs(growth) > _STEEP and history.shows_growth(columns, trend)
    if not grows:
        trend, growth = flat, 0.0
        if indices is not None:
            indices, free = history.indices(seasons, flat)
    shape = (
        np.interp(years, np.append(middles, 0), trend) * known * (1 if indices is None else every @ indices)
    )
    scale = float(totals[whole].sum() / shape[whole].sum())
    return Fit(scale * float(trend[-1]), scale * shape, growth, indices, 1 + grows + free)


class _History:
    """A `trend` has a level for each bucket, and then the present one."""

    def __init__(self, totals: Figures, years: Figures, known: Figures) -> None:
        self._totals, self._known = totals, known
        self._along = np.append(1 - years / years[0], 1.0)

    def trend(self, seasons: Figures) -> Figures:
        """The likeliest straight or compound one, each beside the seasons that suit it best."""
        sold, ratio = np.maximum(self._totals, 0.0), 1.0
        for step in _STEPS:
            ratios = ratio * np.exp(step * np.arange(-8, 9))[:, None]
            trends = np.concatenate([ratios**self._along, 1 + (ratios - 1) * self._along])
            shapes = trends[:, :-1] * self._known
            fitted = shapes * ((sold @ seasons) / (shapes @ seasons + 1e-300) @ seasons.T)
            best = trends[(np.log(fitted + 1e-300) @ sold - fitted.sum(axis=1)).argmax()]
            ratio = best[-1]
        return np.asarray(best)

    def _regressed(self, columns: Figures, trend: Figures, variance: Figures) -> tuple[Figures, float]:
        """The weight of each column, and the sum of squares that is left."""
        root = np.sqrt(variance)
        design = columns * (trend[:-1] * self._known / root)[:, None]
        weights = np.linalg.lstsq(design, self._totals / root, rcond=None)[0]
        return weights.astype(float), float(((design @ weights - self._totals / root) ** 2).sum())

    def shows_seasons(self, seasons: Figures, alone: Figures, beside: Figures) -> bool:
        """One smooth wave shows through more noise than a figure for each season does, so both are tried."""
        count, variance = len(self._totals), alone[:-1]
        _, without = self._regressed(np.ones((count, 1)), alone, variance)
        # Lumpy demand has long tails, which pass more often.
        needed = _SEASONAL + np.clip(self._totals.std() / (abs(self._totals.mean()) or 1.0) - 0.6, 0, 0.8)
        for columns in (seasons, seasons @ _wave(seasons.shape[1])):
            _, left = self._regressed(columns, beside, variance)
            if _score(without, left, columns.shape[1] - 1, count - columns.shape[1] - 1) > needed:
                return True
        return False

    def shows_growth(self, seasons: Figures, trend: Figures) -> bool:
        weights, _ = self._regressed(seasons, trend, trend[:-1])
        fitted = seasons @ weights * trend[:-1] * self._known
        variance = np.maximum(fitted, 0.5 * self._totals.mean()) ** 2
        without, left = (self._regressed(seasons, each, variance)[1] for each in (np.ones(len(trend)), trend))
        return _score(without, left, 1, len(fitted) - seasons.shape[1] - 1) > _GROWING

    def indices(self, seasons: Figures, trend: Figures) -> tuple[Figures, float]:
        """Drawn towards one smooth wave as far as noise explains the difference; and the figures spent."""
        count, wave = seasons.shape[1], _wave(seasons.shape[1])
        each, left = self._regressed(seasons, trend, trend[:-1])
        smooth, without = self._regressed(seasons @ wave, trend, trend[:-1])
        noise = (count - 3) * left / max(len(self._totals) - count - 1, 1)
        kept = 1 - noise / (without - left) if without - left > noise else 0.0
        indices = np.maximum(kept * each + (1 - kept) * wave @ smooth, 0.0)
        return indices / indices.mean(), 2 + (count - 3) * kept * (2 - kept)


def _wave(count: int) -> Figures:
    angle = np.arange(count) * math.tau / count
    return np.column_stack([np.ones(count), np.cos(angle), np.sin(angle)])


def _score(without: float, left: float, added: int, spare: int) -> float:
    """The F test of `added` figures that cut a sum of squares to `left`, in standard errors (Paulson)."""
    if spare < 1 or without <= left:
        return 0.0
    root = ((without - left) / added / max(left / spare, 1e-12 * without)) ** (1 / 3)
    ours, theirs = 2 / (9 * added), 2 / (9 * spare)
    return float(((1 - theirs) * root - (1 - ours)) / math.sqrt(ours + theirs * root**2))
