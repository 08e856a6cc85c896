"""A history's buckets on the calendar of the seasons: those that are typed, or else those that it shows."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from xl_addin.inputs.chain.seasons import MONTHS, months_of
from xl_addin.inputs.column.long_table import Figures
from xl_addin.inputs.history.fitting import Fit, at_known_seasons, fit
from xl_addin.inputs.sheet.reading import Record

# The days in two years of whole weeks, less a little for their ends.
TWO_YEARS = 720


class Seasons:
    """`rows` are those of the Seasons sheet. Unless the model `allows` seasons, none is looked for."""

    def __init__(self, rows: list[Record], allows: bool) -> None:
        self._rows, self.allows = rows, allows
        self._typed: dict[str | None, list[Record]] = {}
        for row in rows:
            self._typed.setdefault(row.get("stage"), []).append(row)
        named = (months_of([row["season"] for row in some]) for some in self._typed.values())
        self._first_month = next(filter(None, named), [1])[0] - 1

    def typed(self, stage: str) -> list[float]:
        return [row["index"] for row in self._typed.get(stage) or self._typed.get(None, [])]

    def add(self, stage: str, indices: Sequence[float]) -> None:
        """`indices` are by month, from January."""
        months = [(self._first_month + n) % 12 for n in range(12)]
        self._rows += [{"stage": stage, "season": MONTHS[n], "index": indices[n]} for n in months]

    def fit(self, stage: str, totals: Figures, edges: Sequence[date], whole: slice) -> Fit | None:
        """For the buckets between `edges`, of which those in `whole` count. None if they are steady."""
        days = np.array(edges, dtype="datetime64[D]")
        known, typed, length = np.ones(len(totals)), np.array(self.typed(stage)), np.diff(days).astype(int)
        if is_known := len(set(typed)) > 1 and typed.min() >= 0 and np.isfinite(typed).all():
            known = _shares(days, len(typed), self._first_month) @ typed / typed.mean()
        if (totals * known)[whole].sum() <= 0:
            return None
        if length.sum() < TWO_YEARS or length[0] > 100:
            return at_known_seasons(totals, known) if is_known else None
        count = 1 if len(typed) or not self.allows else 4 if length[0] > 80 else 12
        years = ((days[:-1] - days[-1]).astype(int) + length / 2) / 365.25
        found = fit(totals, years, _shares(days, count, 0), known, whole, 7 if length[0] == 1 else 1)
        return found if is_known or found.growth or found.indices is not None else None


def _shares(days: np.ndarray, count: int, first_month: int) -> Figures:
    """A row for each bucket, with its share in each of `count` seasons. All months count as equally long."""
    months = days.astype("datetime64[M]")
    start, end = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]")
    place = (months.astype(int) - first_month + (days - start) / (end - start)) * count / 12
    years, rest = np.divmod(place[:, None], count)
    passed = np.diff(years + np.clip(rest - np.arange(count), 0, 1), axis=0)
    return np.asarray(passed / passed.sum(axis=1, keepdims=True))
