"""The random numbers of one run.

Each stage has streams of its own, keyed by its name and drawn from the last period back. So two plans, or two
edits of a workbook, meet the same demand however long each takes to warm up: common random numbers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from zlib import crc32

import numpy as np

from solver.core.arrays import Floats, Ints

# A drifting lead time takes this many of its SDs to forget its past, so orders almost never overtake.
_DRIFT = 6.0
# No delivery is later than this many SDs, which bounds the warm-up.
LATEST = 6.0
_RANKS, _DEMAND, _LEAD_TIME, _PHASE, _WITHIN = range(5)


@dataclass(frozen=True)
class Weather:
    """With `lumpy`, demand is gamma and never negative. With `in_step`, all demands rise and fall as one.

    With `overtaking`, each period's order draws its own lead time.
    """

    lumpy: bool = False
    in_step: bool = False
    overtaking: bool = False


@dataclass(frozen=True)
class Draws:
    """`length` periods of the run numbered `run`. `source` numbers the sources of a stage.

    The last period ends at the time `end`, counted from the start of a year.
    """

    weather: Weather
    seed: int
    run: int
    length: int
    end: int = 0

    @cached_property
    def times(self) -> Floats:
        """When each period ends."""
        return np.arange(self.end - self.length + 1.0, self.end + 1)

    def _stream(self, purpose: int, stage: str = "", source: int = 0) -> np.random.Generator:
        key = (self.run, purpose, crc32(stage.encode(errors="replace")), source)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    @cached_property
    def _ranks(self) -> Ints:
        return self._stream(_RANKS).random(self.length)[::-1].argsort().argsort()

    def demand(self, stage: str, mean: float, sd: float) -> Floats:
        if not sd or (self.weather.lumpy and not mean):
            return np.full(self.length, float(mean))
        rng = self._stream(_DEMAND, stage)
        if self.weather.lumpy:
            demand = rng.gamma((mean / sd) ** 2, sd**2 / mean, self.length)
        else:
            # Negative draws stay, as returns: cutting them off would raise the mean and lower the SD.
            demand = rng.normal(mean, sd, self.length)
        return np.sort(demand)[self._ranks] if self.weather.in_step else demand[::-1]

    def lead_times(self, stage: str, source: int, mean: float, sd: float) -> Floats | float:
        """That of each period's order."""
        if not sd:
            return mean
        rng = self._stream(_LEAD_TIME, stage, source)
        if self.weather.overtaking:
            deviation = rng.standard_normal(self.length)
        else:
            turn, knot = np.modf(rng.random() + np.arange(self.length) / max(1.0, _DRIFT * sd))
            knots, before = rng.standard_normal(int(knot[-1]) + 2), knot.astype(int)
            # Cosine and sine weights keep the variance at 1 between the knots.
            deviation = (
                np.cos(turn * np.pi / 2) * knots[before] + np.sin(turn * np.pi / 2) * knots[before + 1]
            )
        return np.maximum(mean + sd * np.minimum(deviation[::-1], LATEST), 0.0)

    def phase(self, stage: str, source: int) -> float:
        """The part of a batch that is left at the start. It is uniform, as it is at any later time."""
        return self._stream(_PHASE, stage, source).random()

    def last_parts(
        self, stage: str, orders: Floats, shares: Sequence[Floats], expected: Floats | float, scale: Floats
    ) -> Sequence[Floats]:
        """For each of `shares`, the orders that came in that last part of each period, given its total.

        A longer part of a period holds a shorter one, so they are drawn from the shortest up. Seasons move
        the `expected` orders, and `scale` their SD.
        """
        mean, sd = float(orders.mean()), float((orders - expected).std())
        if sd <= 1e-9 * abs(mean) or not any(share.any() for share in shares):
            return [share * orders for share in shares]
        table = np.array([np.broadcast_to(share, self.length)[::-1] for share in shares])
        sizes = np.sort(table, axis=0) if len(shares) > 1 else table
        parts, size, part = np.zeros_like(table), np.zeros(self.length), np.zeros(self.length)
        for n, larger in enumerate(sizes):
            rng = self._stream(_WITHIN, stage, n)
            piece, other, rest = larger - size, 1 - larger, orders[::-1] - part
            if self.weather.lumpy:
                shape = (mean / sd) ** 2
                part = part + rest * rng.beta(piece * shape + 1e-12, other * shape)
            else:
                noise = sd * np.sqrt(piece * other / (1 - size)) * rng.standard_normal(self.length)
                part = part + rest * piece / (1 - size) + noise * scale[::-1]
            size = larger
            parts = np.where(table == size, part, parts)
        return list(parts[:, ::-1])
