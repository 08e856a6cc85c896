"""The sheet of each mean and SD that came from past orders and receipts, and how far to trust it."""

import math
from collections.abc import Sequence
from statistics import fmean

from solver.core.ranges import figure
from xl_addin.areas import Area
from xl_addin.inputs.cell.date_text import serial
from xl_addin.inputs.chain.seasons import MONTHS
from xl_addin.inputs.history.findings import Derived, History, PastDemand
from xl_addin.reports import theme
from xl_addin.reports.description import Chart, Series, Sheet, Style
from xl_addin.reports.page import LEFT, Cells, Column, Page, filled, signed
from xl_addin.reports.phrases import count, duration, listed
from xl_addin.reports.text import shorten

_DATE = "yyyy-mm-dd"
_BARS = "▁▂▃▄▅▆▇█"
_MOST_BARS, _MOST_CHARTS, _MOST_POINTS = 18, 4, 110
_CHART_ROWS = 15
# The charts' figures stand in hidden columns from here on.
_CHART_DATA = 30


def history_sheet(history: History, periods: str) -> Sheet:
    """`periods` is a plural, such as "weeks"."""
    subtitle = "A typed figure wins, and history fills the blanks. Paste new rows and optimize to renew them."
    page = Page("From history", "What does history say?", subtitle, line_length=150, widest=34)
    page.number_indent = 2
    page.text(_lead(history), style=theme.LEAD)
    if history.warnings:
        page.heading("To look at")
        page.text(*(f"• {warning.message} {warning.fix}" for warning in history.warnings))
    width = 0
    if history.demands:
        width = _add_demands(page, history, periods)
    if history.lead_times:
        _add_lead_times(page, history, periods)
    if history.demands:
        _add_charts(page, history, LEFT + width - 1)
    _add_indices(page, [past for past in history.demands if past.indices])
    return page.finish()


def _lead(history: History) -> str:
    demands = sum(past.counts for past in history.demands)
    times = sum(None in (past.mean.typed, past.sd.typed) for past in history.lead_times)
    parts = [
        *[f"the demand of {count(demands, 'stage')}"] * bool(demands),
        *[f"the lead time of {count(times, 'option')}"] * bool(times),
    ]
    return f"History sets {listed(parts)}, in whole or in part." if parts else "Every figure is typed."


def _add_demands(page: Page, history: History, periods: str) -> int:
    """Gives the number of columns."""
    pasts, bucket, period = history.demands, history.bucket, periods.removesuffix("s")
    page.heading(f"Demand per {period}")
    method = f"Orders were summed by {bucket}, from a stage's first to the sheet's last. An empty one is 0."
    if history.bucket_periods != 1:
        length = history.bucket_periods
        method += (
            f" A {bucket} is {duration(length, periods)}, so its mean was divided by {figure(length)} and "
            f"its SD by the square root of {figure(length)}."
        )
    page.text(
        f"{method} Returns (negative lines) are taken off the demand of their own dates.", style=theme.NOTE
    )
    if any(past.fitted for past in pasts):
        page.text(
            "With seasons or growth, the Mean is the level at the end of the history in an average season, "
            "and the SD is that of what they leave unexplained.",
            style=theme.NOTE,
        )
    cells: Cells = {
        Column("Stage"): [past.stage for past in pasts],
        Column("Over time"): [_bars(past.totals) for past in pasts],
        Column("From", _DATE): [serial(past.starts[0]) for past in pasts],
        Column("To", _DATE): [serial(past.last_day) for past in pasts],
        Column(f"{bucket.capitalize()}s", theme.WHOLE): [len(past.totals) for past in pasts],
        **_figures([past.mean for past in pasts], [past.sd for past in pasts]),
        Column("Growth a year", signed(theme.PERCENT)): [past.growth or None for past in pasts],
        Column("SD is that of"): ["Forecast error" if past.from_forecast else None for past in pasts],
        Column("Units returned", theme.WHOLE): [past.returned or None for past in pasts],
        Column("To look at"): [", ".join(past.doubts).capitalize() or None for past in pasts],
    }
    return _add_table(page, cells, "Chainwright_History_demand")


def _add_indices(page: Page, pasts: Sequence[PastDemand]) -> None:
    """As a Seasons sheet has them, so that they can be copied to one."""
    if not pasts:
        return
    page.heading("Seasons")
    page.text("To change them, copy a stage's rows with the headers to a sheet Seasons.", style=theme.NOTE)
    rows = [[past.stage, *month] for past in pasts for month in zip(MONTHS, past.indices, strict=True)]
    columns = [Column("Stage"), Column("Season"), Column("Index", theme.CENTS)]
    page.table(columns, rows, name="Chainwright_History_seasons")  # type: ignore[arg-type]


def _add_lead_times(page: Page, history: History, periods: str) -> None:
    pasts = history.lead_times
    page.heading(f"Lead times in {periods}")
    method = "Each is Received less Ordered, so it includes any transit time."
    if history.day_periods != 1:
        method += f" Seven calendar days are {duration(7 * history.day_periods, periods)}."
    page.text(method, style=theme.NOTE)
    cells: Cells = {
        Column("Stage and option"): [f"{past.stage}: {past.option}" for past in pasts],
        Column("Over time"): [_bars(past.times) for past in pasts],
        Column("From", _DATE): [serial(past.first_day) for past in pasts],
        Column("To", _DATE): [serial(past.last_day) for past in pasts],
        Column("Receipts", theme.WHOLE): [len(past.times) for past in pasts],
        **_figures([past.mean for past in pasts], [past.sd for past in pasts]),
        Column("To look at"): [", ".join(past.doubts).capitalize() or None for past in pasts],
    }
    _add_table(page, cells, "Chainwright_History_lead_times")


def _figures(means: Sequence[Derived], sds: Sequence[Derived]) -> Cells:
    return {
        Column("Mean", theme.CENTS): [mean.value for mean in means],
        Column("SD", theme.CENTS): [sd.value for sd in sds],
        Column("Typed mean (used)", theme.CENTS): [mean.typed for mean in means],
        Column("Typed SD (used)", theme.CENTS): [sd.typed for sd in sds],
    }


def _add_table(page: Page, cells: Cells, name: str) -> int:
    cells = filled(cells)
    area = page.table(list(cells), list(zip(*cells.values(), strict=True)), name=name)
    page.style(Area(area.top + 1, LEFT + 1, area.bottom, LEFT + 1), Style(color=theme.BLUE))
    page.widen(LEFT + 1, 1.6 * _MOST_BARS + 3)
    for column in (LEFT + 2, LEFT + 3):
        page.widen(column, len(_DATE) + 5)
    for column in range(LEFT + 4, area.right + 1):
        page.widen(column, 14)
    return len(cells)


def _bars(values: Sequence[float]) -> str:
    """A chart in one cell, from zero up. As text it needs no drawing, so any number of rows can have one."""
    bars = min(len(values), _MOST_BARS)
    heights = [
        max(0.0, fmean(values[n * len(values) // bars : (n + 1) * len(values) // bars])) for n in range(bars)
    ]
    top = max(heights) or 1.0
    return "".join(_BARS[round(height / top * (len(_BARS) - 1))] for height in heights)


def _add_charts(page: Page, history: History, right: int) -> None:
    largest = sorted(history.demands, key=lambda past: -sum(past.totals))[:_MOST_CHARTS]
    every = len(largest) == len(history.demands)
    page.heading("Demand over time" if every else f"The {len(largest)} stages with the most demand")
    for number, past in enumerate(largest):
        area = page.space(_CHART_ROWS, LEFT, right)
        _add_chart(page, past, history.bucket, area, _CHART_DATA + 3 * number)
    page.sheet.hidden_columns = range(_CHART_DATA, _CHART_DATA + 3 * len(largest))


def _add_chart(page: Page, past: PastDemand, bucket: str, area: Area, column: int) -> None:
    step = math.ceil(len(past.totals) / _MOST_POINTS)
    if bucket == "day" and step > 1:
        step = 7 * math.ceil(step / 7)
    means = past.fitted or [fmean(past.totals)] * len(past.totals)
    rows = [
        (past.starts[n].isoformat(), fmean(past.totals[n : n + step]), fmean(means[n : n + step]))
        for n in range(0, len(past.totals), step)
    ]
    source = page.put(1, column, [("From", "Demand", "Fitted" if past.fitted else "Mean"), *rows])
    across = f"{bucket.capitalize()} from" if step == 1 else f"Each point averages {step} {bucket}s"
    series = [Series(theme.BLUE), Series(theme.AMBER)]
    title = shorten(past.stage, 70)
    page.sheet.charts.append(Chart("line", title, area, source, series, across, f"Units a {bucket}"))
