"""The Part what-if sheet: how the answer moves when one input does."""

import math
from itertools import groupby

from solver.parts import Scenario, Sensitivity
from xl_addin.reports import theme
from xl_addin.reports.description import Sheet, Value
from xl_addin.reports.page import Column, Page, time_format
from xl_addin.reports.parts import last_buys, wording
from xl_addin.reports.parts.findings import Findings
from xl_addin.reports.phrases import HALF_CENT, money

_NO_PLAN = "No plan"


def what_if_sheet(findings: Findings, sensitivity: Sensitivity) -> Sheet:
    subtitle = f"Each row is solved afresh, with one input changed. {wording.units(findings)}"
    page = Page("Part what-if", "How firm is the answer?", subtitle, 140, 70)
    page.sheet.landscape = False
    for module in (last_buys, wording):
        page.text(*module.stability(findings, sensitivity), style=theme.LEAD)
    if findings.result.status != "optimal":
        advice = "" if findings.result.status == "unproven" else " Allow more time."
        page.text(f"There are no what-ifs until the answer is proven.{advice}", style=theme.WARNING)
    elif not sensitivity.complete:
        page.text(
            "This sheet is not complete: the run was stopped, or needs a longer time limit. The answer "
            "itself is not affected.",
            style=theme.WARNING,
        )
    for name, scenarios in groupby(sensitivity.scenarios, lambda scenario: scenario.input):
        _add_table(page, findings, name.replace("_", " ").capitalize(), list(scenarios))
        if name == "return_rate" and not any(row.share for row in findings.problem.returns):
            page.text("No returns are given, so these come back one period after sale.", style=theme.NOTE)
    if _is_fixed(findings) and sensitivity.scenarios:
        page.skip()
        noun = wording.noun(findings)
        note = f"The extra cost is what you would lose by following today's {noun} all the same."
        page.text(note, style=theme.NOTE)
    return page.finish()


def _is_fixed(findings: Findings) -> bool:
    return bool(findings.result.costs or findings.result.family)


def _add_table(page: Page, findings: Findings, title: str, scenarios: list[Scenario]) -> None:
    page.heading(f"If the {title.lower()} were different")
    answer = "Parts to design in" if findings.result.family else "Best path"
    columns = [
        Column(title),
        Column(answer if _is_fixed(findings) else "Likeliest first part"),
        Column("Redesigns", time_format(scenario.redesigns for scenario in scenarios)),
        Column("Expected cost" if findings.uncertain else "Total cost", findings.money_format),
        Column(f"Extra cost of today's {wording.noun(findings)}", findings.money_format),
    ]
    steps = findings.result.family.lives if findings.result.family else findings.result.path or ()
    today = tuple((step.first_period, step.part) for step in steps)
    rows: list[list[Value]] = [
        [
            _level(findings, row),
            _answer(findings, row, today),
            row.redesigns,
            *map(_finite, (row.total_cost, row.regret)),
        ]
        for row in scenarios
    ]
    if findings.problem.last_periods:
        columns.insert(2, Column("Last buys"))
        for cells, scenario in zip(rows, scenarios, strict=True):
            cells.insert(2, last_buys.in_brief(scenario.last_buys))
    shown = slice(None if _is_fixed(findings) else -1)
    area = page.table(columns[shown], [row[shown] for row in rows])
    for number in range(area.left + 1, area.right + 1):
        page.widen(number, 20)
    for row, scenario in enumerate(scenarios, area.top + 1):
        if scenario.is_today:
            page.style(area._replace(top=row, bottom=row), theme.TOTAL)


def _finite(cost: float | None) -> Value:
    return _NO_PLAN if cost == math.inf else cost


def _level(findings: Findings, scenario: Scenario) -> str:
    problem = findings.problem
    if scenario.input == "return_rate":
        return wording.chance(scenario.level) + (" (today)" if scenario.is_today else "")
    factor = "today" if scenario.is_today else f"{scenario.level:.0%} of today's"
    if scenario.input == "development_cost" and all(part.development_cost is None for part in problem.parts):
        return f"{money(problem.development_cost * scenario.level)} ({factor})"
    return factor.capitalize()


def _answer(findings: Findings, scenario: Scenario, today: tuple[tuple[str, str], ...]) -> str:
    if scenario.total_cost == math.inf:
        return "The supply chain cannot keep its limits"
    if scenario.path is None:
        return scenario.first_part
    if scenario.path == today and not scenario.is_today:
        # A family may design in the same parts, but share them out otherwise.
        shared_anew = findings.result.family and (scenario.regret or 0.0) >= HALF_CENT
        return "The same as today's" + (", shared differently" if shared_anew else "")
    if not findings.result.family:
        return wording.route(scenario.path)
    periods = groupby(scenario.path, lambda step: step[0])
    return "; ".join(f"{period}: {', '.join(part for _, part in steps)}" for period, steps in periods)
