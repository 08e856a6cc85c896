"""The plan beside the comparison plans, as a table and a chart on the Summary."""

import re
from collections.abc import Sequence

from solver.configuration import Result
from solver.configuration.features import LINES
from solver.configuration.features.ordering import ORDERING
from solver.configuration.features.path import PATH
from solver.configuration.features.stock import CYCLE, GOODS, PIPELINE, SAFETY
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain import savings, wording
from xl_addin.reports.chain.findings import PLAN_NAMES, Findings, holds_stock
from xl_addin.reports.description import Chart, Series, Style, Value
from xl_addin.reports.page import LEFT, Column, Page, signed, time_format
from xl_addin.reports.phrases import (
    HALF_CENT,
    count,
    listed,
    money,
)

# The Summary's last column: the labels, the plan and each comparison plan.
RIGHT = LEFT + 1 + len(PLAN_NAMES)
_CHART_ROWS = 15
_OTHER, _EXTRA = "Ordering and other costs", "Extra cost of goods"
# Any other line is grey.
_COLORS = {
    PIPELINE.title: theme.NAVY,
    SAFETY.title: theme.BLUE,
    CYCLE.title: theme.SKY,
    ORDERING.title: theme.PLUM,
    PATH.title: theme.TEAL,
    _EXTRA: theme.AMBER,
}
_DEFINED_NAMES = {line.title: f"Chainwright_{re.sub('[ -]', '_', line.name.title())}" for line in LINES}
_DEFINED_NAMES |= {
    "Solved exactly": "Chainwright_Proven",
    "Weighted cost (not money)": "Chainwright_Weighted_Cost",
}


def add_table(page: Page, findings: Findings) -> None:
    lines = _lines(findings)
    beside = "Beside the other plans" if findings.comparisons else "What the plan costs"
    page.heading("From today's spend to the total cost" if findings.savings else beside)
    columns = [
        Column("Costs are for a year"),
        *(Column(name, findings.money_format) for name in findings.plans),
    ]
    table = page.table(columns, [[label, *values] for label, (values, _) in lines.items()])
    page.style(Area(table.top + 1, LEFT + 1, table.bottom, LEFT + 1), Style(fill=theme.PALE_BLUE))
    for row, (label, (_, style)) in enumerate(lines.items(), table.top + 1):
        if style:
            page.style(table._replace(top=row, bottom=row), style)
        if label in _DEFINED_NAMES:
            page.sheet.names[_DEFINED_NAMES[label]] = Area.cell(row, LEFT + 1)
    page.text(*_notes(findings), style=theme.NOTE)


def _lines(findings: Findings) -> dict[str, tuple[Sequence[Value], Style | None]]:
    results = list(findings.plans.values())
    costs = [result.costs for result in results]
    amounts = [findings.cost_parts(plan) for plan in costs]
    lines: dict[str, tuple[Sequence[Value], Style | None]] = {
        line.title: ([plan[line] for plan in amounts], None)
        for line in amounts[0]
        if line is GOODS or not findings.is_tender or any(plan[line] for plan in amounts)
    }
    if findings.savings:
        lines = {label: (row, None) for label, row in savings.bridge(findings, costs).items()} | lines
        if len(lines) > 1 + list(lines).index(GOODS.title):
            lines[GOODS.title] = lines[GOODS.title][0], Style(bold=True)
    lines["Total cost"] = [plan.total_cost for plan in costs], Style(bold=True, rule=theme.NAVY)
    if findings.comparisons:
        extra = [None, *(round(plan.total_cost - costs[0].total_cost, 6) for plan in costs[1:])]
        style = Style(bold=True, number_format=signed(findings.money_format))
        lines[f"Against the {findings.plan_name.lower()}"] = extra, style
    if findings.problem.terms.weights:
        lines["Weighted cost (not money)"] = [plan.weighted_cost for plan in costs], Style(italic=True)
    whole = Style(number_format=theme.WHOLE)
    paths = [plan.longest_path for plan in costs]
    if not findings.is_tender or any(plan.investment for plan in costs):
        lines["Investment in stock"] = [plan.investment for plan in costs], None
    if not findings.is_tender:
        lines[f"Longest path ({findings.periods})"] = paths, Style(number_format=time_format(paths))
        lines["Stages with stock"] = [sum(map(holds_stock, plan.stages)) for plan in costs], whole
    if any(plan.vendors for plan in costs):
        lines["Vendors"] = [len(plan.vendors) for plan in costs], whole
    if any(plan.breaches for plan in costs):
        lines["Meets your rules"] = ["No" if plan.breaches else "Yes" for plan in costs], None
    lines["Solved exactly"] = ["Yes" if result.status == "optimal" else "No" for result in results], None
    return lines


def _notes(findings: Findings) -> list[str]:
    priced = findings.result.comparisons
    if not priced:
        return ["No other plan was priced in this run."]
    notes = []
    names = findings.plan_names
    if "current" in priced and names["current"] != PLAN_NAMES["current"]:
        notes.append(
            f"{names['current']} keeps today's vendors at their new prices, and takes the lowest price "
            "where they have not bid."
        )
    if names["stock_everywhere"] in findings.comparisons:
        options = "current options" if findings.has_current else "cheapest quotes"
        notes.append(
            f"Stock at every stage is common practice, with the {options}. The other plans place stock "
            "to suit their options."
        )
    if findings.uses.buying and "cheapest" in priced:
        each = "for each item" if findings.is_tender else "at each stage"
        notes.append(f"{names['cheapest']} takes the lowest price {each}, whatever else comes with it.")
    expected = [key for key in PLAN_NAMES if key != "current" or findings.has_current]
    if missing := [names[key].lower() for key in expected if key not in priced]:
        notes.append(f"Not shown, for missing a service promise or for lack of time: {listed(missing)}.")
    plans_by_caveat: dict[str, list[str]] = {}
    for name, result in findings.comparisons.items():
        if caveats := _caveats(result):
            plans_by_caveat.setdefault(" ".join(caveats), []).append(name)
    return notes + [f"{listed(names)}: {caveats}" for caveats, names in plans_by_caveat.items()]


def _caveats(result: Result) -> list[str]:
    breaches = result.costs.breaches
    caveats = list(breaches[:2])
    if len(breaches) > 2:
        caveats.append(f"It breaks {count(len(breaches) - 2, 'more rule')}.")
    if result.status != "optimal":
        gap = money(wording.gap(result))
        caveats.append(f"Not proven: stock in better places could take up to {gap} a year off its cost.")
    return caveats


def reserve_chart(page: Page, findings: Findings) -> Area:
    """The chart comes early on the page, but the figures behind it come last."""
    return page.space(_CHART_ROWS if findings.comparisons else _CHART_ROWS - 5, LEFT, RIGHT)


def _bar_label(name: str, result: Result, findings: Findings) -> str:
    """The difference is spelt out, since one very dear plan can make the other bars look alike."""
    extra = result.total_cost - findings.result.total_cost
    notes = [f"{'+' if extra > 0 else ''}{money(extra)}"] if abs(extra) >= HALF_CENT else []
    notes += ["breaks a rule"] if result.costs.breaches else []
    return f"{name} ({', '.join(notes)})" if notes else name


def _bar(findings: Findings, result: Result) -> dict[str, float]:
    """A bar cannot show what is negative, so credits come off the goods. Its figures must fit the page."""
    parts = findings.cost_parts(result.costs)
    parts[GOODS] += sum(parts.pop(line) for line in list(parts) if line.sign < 0)
    others = [line for line in parts if line not in (GOODS, PIPELINE, SAFETY, CYCLE)]
    folded = {_OTHER: sum(map(parts.pop, others))} if len(parts) > RIGHT - LEFT else {}
    return {line.title: amount for line, amount in parts.items()} | folded


def add_chart(page: Page, findings: Findings, area: Area) -> None:
    """Cost of goods would dwarf the differences, so the part of it that every plan pays is left out."""
    bars = {
        _bar_label(name, result, findings): _bar(findings, result) for name, result in findings.plans.items()
    }
    shared = min(bar[GOODS.title] for bar in bars.values())
    for bar in bars.values():
        extra = bar.pop(GOODS.title) - shared
        bar |= {_EXTRA: extra} if findings.comparisons else {}
    titles = list(next(iter(bars.values())))
    page.heading("Figures behind the chart")
    source = page.table(
        [Column("Plan"), *(Column(title, findings.money_format) for title in titles)],
        [[label, *bar.values()] for label, bar in bars.items()],
    )
    net = " (after credits)" if any(line.sign < 0 for line in findings.problem.terms.lines) else ""
    title = f"Cost beyond the {money(shared)} of goods{net}"
    page.sheet.charts.append(
        Chart(
            "stacked_bar",
            f"{title} that every plan pays" if findings.comparisons else title,
            area,
            source,
            [Series(_COLORS.get(title, theme.GREY)) for title in titles],
            category_title="Plan",
            value_title="Cost a year",
            number_format=findings.money_format,
            value_minimum=0,
        )
    )
