"""The Trade-off sheet: total cost against the longest path, with the comparison plans marked."""

from itertools import pairwise
from typing import NamedTuple

from solver.configuration import Costs, Result
from solver.configuration.analyses.changes import changed_options
from solver.configuration.analyses.what_ifs import PATH, WhatIf, open_limits
from solver.core.ranges import figure
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import PLAN_NAMES, Findings
from xl_addin.reports.chain.wording import units
from xl_addin.reports.decisions.what_if import WITHOUT_PLAN, is_proven, proof
from xl_addin.reports.decisions.wording import add_opening, add_weights_note, changes_text, standing
from xl_addin.reports.description import Chart, Series, Sheet, Value
from xl_addin.reports.page import LEFT, Cells, Column, Page, amount_format, axis_start, signed, time_format
from xl_addin.reports.phrases import (
    HALF_CENT,
    count,
    duration,
    listed,
    money,
    share,
)

_MARKS = {
    "best": Series(theme.TEAL, line=False, marker="circle"),
    "current": Series(theme.RED, line=False, marker="square"),
    "cheapest": Series(theme.AMBER, line=False, marker="triangle"),
    "fastest": Series(theme.BLUE, line=False, marker="triangle"),
    "stock_everywhere": Series(theme.GREY, line=False, marker="diamond"),
}


class _Point(NamedTuple):
    path: float
    cost: float
    result: Result


def trade_off_summary(study: WhatIf, unit: str) -> list[str]:
    """What speed costs, then how far the figures can be trusted."""
    curve = _curve(study)
    if len(curve) == 1:
        lines = [f"No plan was found that shortens the longest path of {duration(curve[0].path, unit)}."]
    else:
        slowest, second, fastest = curve[0], curve[1], curve[-1]
        extra = fastest.cost - slowest.cost
        lines = [
            f"Cutting the longest path from {figure(slowest.path)} to {duration(fastest.path, unit)} costs "
            f"{money(extra)} a year ({share(extra, slowest.cost)})."
        ]
        if second is not fastest:
            step = money(second.cost - slowest.cost)
            lines.append(f"The first step, to {duration(second.path, unit)}, costs {step} a year.")
    all_proven = "Each plan on the curve is proven optimal for its length."
    return [*lines, proof(study, study.sweeps[PATH], all_proven)]


def trade_off_sheet(findings: Findings, study: WhatIf) -> Sheet:
    subtitle = "The longest path is the time from ordering the first part to delivery, were there no stock."
    page = Page("Trade-off", "What does a faster chain cost?", subtitle, widest=30)
    page.sheet.landscape = False
    scenarios, unit, curve = study.sweeps[PATH], findings.periods, _curve(study)
    proven = is_proven(study, scenarios)
    add_opening(page, trade_off_summary(study, unit), warn=not proven)
    add_weights_note(page, findings)
    if findings.problem.cost_per_period_of_longest_path:
        page.text("Costs on this sheet leave out your Cost per period of longest path.")
    page.skip()
    chart_area = page.space(22, LEFT, LEFT + 6)
    page.heading("The cheapest plan at each length")
    _add_steps(page, curve, unit, proven)
    for status, name in WITHOUT_PLAN.items():
        if limits := [point.value for point in scenarios if point.status == status]:
            named = listed([*map(figure, limits[:-1]), duration(limits[-1], unit)])
            page.text(f"{name} with the path limited to {named}.")
    tried = sum(point.status != "not_reached" for point in scenarios)
    covered = any(point.value >= curve[0].path for point in scenarios)
    whole = proven and covered and not open_limits(findings.problem, scenarios)
    page.text(
        f"{count(tried, 'limit')} tried: "
        f"{'no other plan lies' if whole else 'other plans may lie'} between these. "
        f"To adopt one, set Max longest path to its length and optimize the chain. {units(findings)}",
        style=theme.NOTE,
    )
    page.heading("The points on the chart")
    _add_chart(page, chart_area, findings, curve)
    return page.finish()


def _marked(findings: Findings) -> list[tuple[str, Costs, Series]]:
    """The best plan and the comparison plans. Those that would hide each other share a mark."""
    plans = {"best": findings.result, **findings.result.comparisons}
    names = PLAN_NAMES | {"best": findings.plan_name}
    places: dict[tuple[float, float], list[str]] = {}
    for key in filter(plans.__contains__, _MARKS):
        costs = plans[key].costs
        places.setdefault((round(costs.longest_path, 6), round(_cost(costs), 2)), []).append(key)
    return [
        (" = ".join(names[key] for key in keys), plans[keys[0]].costs, _MARKS[keys[0]])
        for keys in places.values()
    ]


def _add_chart(page: Page, area: Area, findings: Findings, curve: list[_Point]) -> None:
    names, plans, marks = zip(*_marked(findings), strict=True)
    rows: list[list[Value]] = [[point.path, point.cost, *[None] * len(plans)] for point in reversed(curve)]
    for plan in plans:
        rows.append([plan.longest_path, None, *(_cost(plan) if other is plan else None for other in plans)])
    paths = [point.path for point in curve] + [plan.longest_path for plan in plans]
    costs = [point.cost for point in curve] + list(map(_cost, plans))
    path = Column(f"Longest path ({findings.periods})", time_format(paths))
    series = [Column(name, amount_format(costs)) for name in ("Cheapest at each length", *names)]
    source = page.table([path, *series], rows)
    if broken := [name for name, plan in zip(names, plans, strict=True) if plan.breaches]:
        page.text(f"Outside your limits or marks: {listed(broken)}.", style=theme.NOTE)
    for column in range(area.left, area.right + 1):
        page.widen(column, 17.5)
    page.sheet.charts.append(
        Chart(
            "scatter",
            "Total cost against longest path",
            area,
            source,
            [Series(theme.NAVY, marker="x"), *marks],
            path.header,
            "Total cost a year",
            amount_format(costs),
            value_minimum=axis_start(costs),
            category_minimum=axis_start(paths),
        )
    )


def _cost(costs: Costs) -> float:
    return costs.total_cost - costs.longest_path_cost


def _curve(study: WhatIf) -> list[_Point]:
    """The plans that no other beats on both time and cost, slowest first."""
    results = [point.result for point in study.sweeps[PATH] if point.result] + [study.best]
    points = [_Point(round(result.costs.longest_path, 9), _cost(result.costs), result) for result in results]
    curve: list[_Point] = []
    for point in sorted(points, key=lambda point: (point.path, point.cost)):
        if not curve or point.cost < curve[-1].cost - HALF_CENT:
            curve.append(point)
    return curve[::-1]


def _add_steps(page: Page, curve: list[_Point], unit: str, proven: bool) -> None:
    amount, steps = amount_format([curve[0].cost]), list(pairwise(curve))
    paths = [point.path for point in curve]
    changes = [changed_options(slower.result.costs, point.result.costs) for slower, point in steps]
    rates = [(point.cost - slower.cost) / (slower.path - point.path) for slower, point in steps]
    cells: Cells = {
        Column(f"Longest path ({unit})", time_format(paths)): paths,
        Column("Total cost a year", amount): [point.cost for point in curve],
        Column("Extra cost a year", signed(amount)): [point.cost - curve[0].cost for point in curve],
        Column(f"This step's cost per {unit.removesuffix('s')} saved", amount): [None, *rates],
        Column("Investment", amount): [point.result.costs.investment for point in curve],
        Column("Options changed in this step", theme.WHOLE): [None, *map(len, changes)],
        **({} if proven else {Column("Proof"): [standing(point.result.status) for point in curve]}),
        Column("New options"): [None, *map(changes_text, changes)],
    }
    page.grid(cells)
