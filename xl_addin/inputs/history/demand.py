"""The mean and SD of each stage's demand, from its order lines."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from solver.core.ranges import figure
from xl_addin.errors import Fault
from xl_addin.inputs.cell.date_text import from_serial
from xl_addin.inputs.cell.fault_log import Place
from xl_addin.inputs.history import buckets
from xl_addin.inputs.history.findings import Derived, PastDemand
from xl_addin.inputs.history.fitting import Fit
from xl_addin.inputs.history.patterns import FALLING, LUMPY, RISING, SEASONAL, SHORT, patterns
from xl_addin.inputs.history.remarks import Remarks
from xl_addin.inputs.history.seasons import TWO_YEARS, Seasons
from xl_addin.inputs.sheet.reading import Record

_DIFFERS, _GAPPY_FORECAST, _RETURNS = "unlike the typed figure", "forecast has gaps", "returns"
_TREND_FIX = (
    "The mean is that of the whole span. Type the Mean that you expect on Demand, or delete older rows."
)
_WORDING = {
    SHORT: ("The history of {} is short, so its SD is unsure.", "Add earlier rows, or type an SD on Demand."),
    LUMPY: (
        "Demand for {} is lumpy, so stock sized from its SD may miss the service level.",
        "Try the plan with Simulate, or give the stage demand bounds.",
    ),
    RISING: ("Demand for {} is rising.", _TREND_FIX),
    FALLING: ("Demand for {} is falling.", _TREND_FIX),
    SEASONAL: (
        "Demand for {} looks seasonal, so stock sized for the whole span may run short at the peak.",
        "Solve each season with its own Mean and SD.",
    ),
    _GAPPY_FORECAST: (
        "The forecast for {} has gaps, so its error was measured only where there is one.",
        "Fill in the rest, with 0 where nothing was forecast.",
    ),
    _DIFFERS: (
        "The typed demand differs much from history for {}.",
        "The typed figure is used. Clear it to use history's.",
    ),
    _RETURNS: (
        "Returns (negative lines) of {} were taken off the demand of their own dates.",
        "If they are goods that went out, as in a list of stock movements, they are the demand: keep only "
        "them, and make them positive.",
    ),
}
_GROWTH, _INDICES, _UNUSED_INDICES = "growth", "indices", "unused indices"
_SEASONS_WORDING = {
    _GROWTH: (
        "History shows a yearly trend in demand for {}. The plan is for today's level, held steady.",
        "To plan ahead, type the Mean that you expect on Demand.",
    ),
    _INDICES: (
        "Demand for {} is seasonal, so stock follows the indices on From history.",
        "Your own on a Seasons sheet would win. Indices of 1 mean no seasons.",
    ),
    _UNUSED_INDICES: (
        "Demand for {} is seasonal, but its Mean and SD are typed, so it is planned as steady.",
        "Clear the SD, or copy the indices on From history to a Seasons sheet.",
    ),
    SEASONAL: (
        _WORDING[SEASONAL][0],
        "Type its indices on Seasons. They are found from two years of history, unless there are Demand "
        "bounds or a Pooling exponent above 2.",
    ),
}
# A season with a lower index says little of how demand varies.
_QUIET = 0.2
# A stretch with no line at all is suspect if it is this share of the span, and more than this many days.
_LONG_GAP, _SHORTEST_GAP = 0.25, 62


class DemandHistory:
    """`lines` has at least one quantity. Warnings point to the column of `head`.

    Older formats have no `seasons`, and take demand as steady.
    """

    def __init__(
        self, lines: pd.DataFrame, periods_per_year: float, head: Place, seasons: Seasons | None
    ) -> None:
        self._head, self._seasons = head, seasons
        self._remarks = Remarks(_WORDING | _SEASONS_WORDING if seasons else _WORDING)
        self._sold = lines[lines["quantity"].notna()]
        days = self._sold["day"].to_numpy()
        self._spacing = buckets.spacing(days)
        self.bucket = max(self._spacing, buckets.for_period(periods_per_year), key=lambda each: each.days)
        self.periods = self.bucket.periods(periods_per_year)
        self._first, self._last = self.bucket.numbers(np.array([days.min(), days.max()])).tolist()
        self._starts = [self.bucket.start(number) for number in range(self._first, self._last + 1)]
        first, last = from_serial(days.min()), from_serial(days.max() + self._spacing.days - 1)
        self._part_filled = [
            self._spacing != self.bucket and self.bucket.is_part_filled(number, first, last)
            for number in (self._first, self._last)
        ]
        self._any_fitted = False
        self._lines = lines.assign(bucket=self.bucket.numbers(lines["day"].to_numpy()))

    def derive(self, typed: Mapping[str, Record]) -> list[PastDemand]:
        """`typed` holds the rows of the Demand sheet, by stage."""
        lines = self._lines[self._lines["bucket"] <= self._last]
        columns = [lines[name].to_numpy() for name in ("bucket", "quantity", "forecast", "row")]
        found = []
        for stage, indices in lines.groupby("stage", observed=True).indices.items():
            numbers, quantities, forecasts, rows = (column[indices] for column in columns)
            if not np.isnan(quantities).all():
                past = self._past(str(stage), numbers, quantities, forecasts, typed.get(str(stage), {}))
                found.append(self._remarked(past, self._head._replace(row=int(rows[0]))))
        return found

    def _past(
        self, stage: str, numbers: np.ndarray, quantities: np.ndarray, forecasts: np.ndarray, typed: Record
    ) -> PastDemand:
        first = int(numbers[~np.isnan(quantities)].min())
        within = numbers >= first

        def summed(values: np.ndarray) -> np.ndarray:
            return np.bincount(numbers[within] - first, np.nan_to_num(values[within]), self._last - first + 1)

        totals, has_forecast = summed(quantities), summed(~np.isnan(forecasts)) > 0
        starts, judged = self._starts[first - self._first :], np.zeros(len(totals), dtype=bool)
        whole = slice(
            int(self._part_filled[0] and first == self._first), -1 if self._part_filled[1] else None
        )
        edges = [*starts, self.bucket.start(self._last + 1)]
        fit = self._seasons.fit(stage, totals, edges, whole) if self._seasons else None
        doubts = self._doubts(totals, fit, (edges[-1] - edges[0]).days)
        sd = float(totals.std(ddof=1)) if len(totals) > 1 else None
        if fit:
            self._any_fitted = judged[whole] = True
            sd = fit.sd(totals - fit.fitted, judged, fit.spent)
        if has_forecast.any():
            # A bucket that sold something and has no forecast says nothing of the forecast's error.
            judged = has_forecast | (totals == 0)
            if not judged.all():
                judged = has_forecast
                doubts.append(_GAPPY_FORECAST)
            errors = totals - summed(forecasts)
            sd = fit.sd(errors, judged, 0) if fit else math.sqrt(np.mean(errors[judged] ** 2))
        indices = (
            () if fit is None or fit.indices is None else fit.indices.repeat(12 // len(fit.indices)).tolist()
        )
        return PastDemand(
            stage=stage,
            starts=starts,
            last_day=self.bucket.end(self._last),
            totals=totals.tolist(),
            returned=abs(float(quantities[quantities < 0].sum())),
            mean=Derived((fit.level if fit else float(totals.mean())) / self.periods, typed.get("mean")),
            sd=Derived(sd and sd / math.sqrt(self.periods), typed.get("sd")),
            from_forecast=bool(has_forecast.any()),
            doubts=tuple(doubts),
            fitted=fit.fitted.tolist() if fit else (),
            indices=indices,
            growth=fit.growth if fit else 0.0,
        )

    def _doubts(self, totals: np.ndarray, fit: Fit | None, days: int) -> list[str]:
        """Those that the seasons and growth found do not settle."""
        if fit:
            scale = fit.fitted / fit.level
            totals = np.where(scale > _QUIET, totals / np.maximum(scale, _QUIET), fit.level)
        tested = self._seasons and days >= TWO_YEARS and self.bucket is not buckets.YEAR
        settled = (RISING, FALLING, *[SEASONAL] * self._seasons.allows) if self._seasons and tested else ()
        return [doubt for doubt in patterns(totals, self.bucket) if doubt not in settled]

    def _remarked(self, past: PastDemand, place: Place) -> PastDemand:
        name = f'"{past.stage}"'
        # How history behaves is no cause for a warning where the plan does not rest on it.
        if past.counts:
            for kind in (*past.doubts, *[_RETURNS] * bool(past.returned), *[_INDICES] * bool(past.indices)):
                self._remarks.add(kind, name, place)
        elif past.indices:
            self._remarks.add(_UNUSED_INDICES, name, place)
        if past.growth:
            self._remarks.add(_GROWTH, f"{name} ({past.growth:+.0%})", place)
        figures = [
            f"{what} {figure(each.typed or 0)} against {figure(each.value or 0)}"
            for what, each in (("Mean", past.mean), ("SD", past.sd))
            if each.differs
        ]
        if not figures:
            return past
        self._remarks.add(_DIFFERS, f"{name} ({', '.join(figures)})", place)
        return replace(past, doubts=(*past.doubts, _DIFFERS))

    def warnings(self) -> list[Fault]:
        return [*self._of_the_span(), *self._remarks.warnings()]

    def caveats(self) -> list[Fault]:
        """Those of the warnings that the result repeats."""
        return self._remarks.warnings((_GROWTH, RISING, FALLING)) if self._seasons else []

    def _of_the_span(self) -> Iterator[Fault]:
        days, firsts = np.unique(self._sold["day"].to_numpy(), return_index=True)
        places = [self._head._replace(row=row) for row in self._sold["row"].to_numpy()[firsts].tolist()]
        first, last, name = from_serial(days[0]), from_serial(days[-1]), self.bucket.name
        counts = "It counts in full" + ", but not towards seasons or growth" * self._any_fitted
        for index, which, when in ((0, "first", f"starts on {first}"), (-1, "last", f"ends on {last}")):
            if self._part_filled[index]:
                message = f"The history {when}, so its {which} {name} may be only part-filled. {counts}."
                yield places[index].fault(message, f"Add the rest of that {name}, or delete its rows.")
        gaps = np.diff(days)
        if len(gaps) and gaps.max() > max(_LONG_GAP * gaps.sum(), _SHORTEST_GAP, 2.5 * self.bucket.days):
            index = int(gaps.argmax())
            between = f"{from_serial(days[index])} and {from_serial(days[index + 1])}"
            message = f"There is no line between {between}, and all that time counts as no demand."
            yield places[index + (2 * index >= len(gaps))].fault(message, "Check these two dates.")
        if len(ahead := self._lines[self._lines["bucket"] > self._last]):
            message = f"Forecasts for after {self.bucket.end(self._last)} have no demand to be set against."
            place = self._head._replace(row=int(ahead["row"].iloc[0]))
            yield place.fault(f"{message} They are not used.", "To plan for them, type a Mean on Demand.")
