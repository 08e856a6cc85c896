"""The Seasonal stock sheet: each stocked stage's targets by season, and the dates on which to change them."""

from calendar import monthrange
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from solver.configuration import StageCosts
from solver.configuration.analyses.seasonal_stock import peaks_over_capacity, season_names, seasonal_targets
from solver.errors import Flaw
from xl_addin.areas import Area
from xl_addin.inputs.chain.seasons import MONTHS, months_of
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings, holds_stock
from xl_addin.reports.description import Chart, Series, Sheet
from xl_addin.reports.page import LEFT, Cells, Column, Page, filled, quantity_format
from xl_addin.reports.phrases import capped, listed, money, money_unit
from xl_addin.reports.text import shorten

_MOST_SERIES, _MOST_PEAKS, _CHART_ROWS = 5, 3, 16
# The chart's figures stand in hidden columns from here on.
_CHART_DATA = 30
# Any year of 365 days.
_YEAR = 2001


class Target(NamedTuple):
    """One source of a stage in one season, in the stage's units. `change_on` is a day such as "17 Nov"."""

    stage: str
    option: str
    vendor: str | None
    season: str
    change_on: str
    safety_stock: float
    reorder_point: float


def targets(findings: Findings) -> list[Target]:
    """For each source of each stocked stage, its seasons in turn. There are none where demand is steady."""
    names, stocked = season_names(findings.problem), _stocked(findings)
    found, first = seasonal_targets(findings.problem, findings.result.costs), _first_month(names)
    return [
        Target(
            each.stage,
            source.option,
            source.vendor,
            each.season,
            _day(each.starts, first, len(names)),
            source.share * each.safety_stock,
            max(0.0, each.reorder_points[source.option]),
        )
        for n in range(0, len(found), len(names) or 1)
        if found[n].stage in stocked
        for source in stocked[found[n].stage].sources
        for each in found[n : n + len(names)]
    ]


def _stocked(findings: Findings) -> dict[str, StageCosts]:
    """Certain demand needs no safety stock, but its reorder points still move."""
    stages = findings.result.costs.stages
    return {stage.stage: stage for stage in stages if stage.net_replenishment_time or holds_stock(stage)}


def season(name: str) -> str:
    """For use in a sentence."""
    return f"season {name}" if name.isdigit() else name


def _first_month(names: Sequence[str]) -> int:
    return next(iter(months_of(names)), 1)


def _day(share: float, first_month: int, seasons: int) -> str:
    """Seasons that are whole months start on the first of one, though months differ in length."""
    day = date(_YEAR, first_month, 1) + timedelta(int(365 * share + 1e-6))
    if seasons and not 12 % seasons:
        months, part = divmod(12 * share + 1e-6, 1)
        month = (first_month - 1 + int(months)) % 12 + 1
        day = date(_YEAR, month, 1 + int(part * monthrange(_YEAR, month)[1]))
    return f"{day.day} {MONTHS[day.month - 1]}"


def peak_warnings(findings: Findings) -> list[Flaw]:
    """One warning, at the Capacity of the first source that a peak would outrun."""
    if not (peaks := peaks_over_capacity(findings.problem, findings.result.costs)):
        return []
    each = [
        f'"{peak.source.option}" of "{peak.stage}" in {season(peak.season)} ({money(peak.rate)} a year '
        f"against {money(peak.capacity)})"
        for peak in peaks
    ]
    message = f"Peak demand passes the rate of a Capacity: {listed(capped(each, _MOST_PEAKS))}."
    fix = "The plan does not count building ahead. Agree a peak rate, or add a source."
    first = peaks[0].stage, peaks[0].source.option, peaks[0].source.moq
    index = next(
        n for n, row in enumerate(findings.problem.options) if (row.stage, row.name, row.moq) == first
    )
    return [Flaw(message, fix, "options", index, "capacity")]


def seasons_sheet(findings: Findings) -> Sheet | None:
    if not (names := season_names(findings.problem)):
        return None
    subtitle = f"The award holds all year, and only stock moves. {money_unit(findings.currency)}."
    page = Page("Seasonal stock", "How much stock in each season?", subtitle, widest=40)
    rows = targets(findings)
    unit_costs = {name: stage.unit_cost for name, stage in _stocked(findings).items()}
    values = {stage: [0.0] * len(names) for stage in unit_costs}
    for n, row in enumerate(rows):
        values[row.stage][n % len(names)] += unit_costs[row.stage] * row.safety_stock
    page.text(_lead(names, [sum(each) for each in zip(*values.values(), strict=True)]), style=theme.LEAD)
    page.text(*(f"{flaw.message} {flaw.fix}" for flaw in peak_warnings(findings)), style=theme.WARNING)
    if not rows:
        return page.finish()
    cells = _cells(findings, rows)
    if held := {stage: each for stage, each in values.items() if any(each)}:
        page.skip()
        _add_chart(page, findings, names, held, page.space(_CHART_ROWS, LEFT, LEFT + len(cells) - 1))
    page.heading("Targets")
    page.text(
        "Safety stock is the season's average, as the plan costs it. A system that plans from a forecast "
        "needs only that, for the season itself.",
        "A reorder point changes up to a lead time ahead of its season. It is the most that lead-time demand "
        "plus safety stock come to before the next change, so it keeps some more stock than the plan counts. "
        "Suppliers meet a season early, as their customers order ahead.",
        f"The first season starts on 1 {MONTHS[_first_month(names) - 1]}. To start in another month, name "
        "the seasons by their months.",
        style=theme.NOTE,
    )
    page.skip()
    table = page.grid(cells, name="Chainwright_Seasonal_stock")
    page.sheet.header_row = table.top
    for column in range(LEFT, table.right + 1):
        page.widen(column, 110 / len(cells))
    return page.finish()


def _lead(names: Sequence[str], totals: Sequence[float]) -> str:
    if not any(totals):
        return "The plan holds no safety stock in any season."
    low, high = (totals.index(pick(totals)) for pick in (min, max))
    low_name, high_name = season(names[low]), season(names[high])
    return (
        f"Safety stock runs from {money(totals[low])} in {low_name} to {money(totals[high])} in {high_name}. "
        f"The plan counts its average, {money(sum(totals) / len(totals))}."
    )


def _cells(findings: Findings, rows: Sequence[Target]) -> Cells:
    split = any(stage.sources[1:] for stage in _stocked(findings).values())
    units = {node.name: node.unit for node in findings.nodes}
    stocks, points = [row.safety_stock for row in rows], [row.reorder_point for row in rows]
    return filled(
        {
            Column(findings.stage_word.capitalize()): [row.stage for row in rows],
            Column("Description"): [findings.descriptions.get(row.stage) for row in rows],
            Column(findings.option_word.capitalize()): [row.option if split else None for row in rows],
            Column("Season"): [row.season for row in rows],
            Column("Change on"): [row.change_on for row in rows],
            Column("Safety stock (units)", quantity_format(stocks)): stocks,
            Column("Reorder point (units)", quantity_format(points)): points,
            Column("Unit"): [units[row.stage] for row in rows],
        }
    )


def _add_chart(
    page: Page, findings: Findings, names: Sequence[str], values: dict[str, list[float]], area: Area
) -> None:
    largest = sorted(values, key=lambda stage: -sum(values[stage]))
    shown = largest if len(largest) <= _MOST_SERIES + 1 else largest[:_MOST_SERIES]
    columns = [[shorten(stage, 30), *values[stage]] for stage in shown]
    if rest := [values[stage] for stage in largest[len(shown) :]]:
        columns.append([f"Other {findings.stage_word}s", *map(sum, zip(*rest, strict=True))])
    source = page.put(1, _CHART_DATA, list(zip(["Season", *names], *columns, strict=True)))
    page.sheet.hidden_columns = range(source.left, source.right + 1)
    series = [Series(color) for color in (*theme.SERIES[:_MOST_SERIES], theme.SILVER)[: len(columns)]]
    title = "Safety stock by season"
    page.sheet.charts.append(Chart("stacked_column", title, area, source, series, "Season", "Value held"))
