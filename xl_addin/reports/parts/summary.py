"""The Part summary sheet: what to do, what it costs, and how it compares."""

from collections.abc import Mapping, Sequence

from solver.parts import Costs, Policy, Result, Sensitivity
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.description import Chart, Series, Sheet, Style, Value
from xl_addin.reports.page import LEFT, NOTICE_ROW, Column, Figure, Page, axis_start, signed, time_format
from xl_addin.reports.parts import last_buys, timeline, wording
from xl_addin.reports.parts.findings import Findings, performance_format
from xl_addin.reports.phrases import money

RIGHT = LEFT + timeline.BAND
_LEAD_ROWS = 3
CHART_ROWS = 16
_MOST_FIRST_MOVES = 8
SERIES = (
    Series(theme.NAVY, marker="square"),
    Series(theme.AMBER, marker="circle"),
    Series(theme.TEAL, marker="diamond"),
    Series(theme.PLUM, marker="triangle"),
    Series(theme.RED, marker="x"),
    Series(theme.SKY, marker="circle"),
)


def summary_sheet(findings: Findings, sensitivity: Sensitivity) -> Sheet:
    result = findings.result
    title = "Part selection with its supply chain" if findings.problem.chain else "Part selection"
    page = opened(findings, title, wording.advice(findings), wording.outcome(findings))
    page.text(*wording.part_alone(findings), *last_buys.advice(findings), style=Style(bold=True))
    add_standing(page, findings, sensitivity)
    if result.policy:
        page.text("The Part rules sheet says how to react as each requirement becomes known.")
    if result.costs:
        _add_path(page, findings, result.costs)
    elif not wording.is_sure(findings.first_moves):
        _add_first_moves(page, findings)
    last_buys.add_table(page, findings)
    short = len(findings.periods) <= timeline.BAND
    if short:
        _add_timelines(page, findings)
    _add_comparison(page, findings)
    if not any(row.requirement is not None or row.performance is not None for row in findings.periods):
        return page.finish()
    chart_area = page.space(CHART_ROWS, LEFT, RIGHT)
    if not short:
        _add_timelines(page, findings)
    _add_levels(page, findings, chart_area)
    return page.finish()


def opened(findings: Findings, title: str, *lead: str) -> Page:
    """A summary as far as its headline figures."""
    page = Page("Part summary", title, wording.subtitle(findings), 145, 30)
    page.sheet.landscape = False
    page.widen(LEFT, 26)
    for column in range(LEFT + 1, RIGHT + 1):
        page.widen(column, 15)
    page.text(*lead, style=theme.LEAD)
    # The figures stay where users' formulas point, whether the sentences above take two lines or three.
    page.row = max(page.row, NOTICE_ROW + 1 + _LEAD_ROWS) - 1
    page.figures(_headlines(findings))
    page.skip()
    return page


def add_standing(page: Page, findings: Findings, sensitivity: Sensitivity) -> None:
    """How far the answer can be trusted."""
    proven = findings.result.status == "optimal"
    page.text(wording.proof(findings), style=theme.BODY if proven else theme.WARNING)
    page.text(*last_buys.stability(findings, sensitivity))
    page.text(*wording.stability(findings, sensitivity), *wording.reacting(findings))
    page.text(*wording.cautions(findings), style=theme.WARNING)


def _headlines(findings: Findings) -> list[Figure]:
    result, money = findings.result, findings.money_format
    saving = "n/a" if findings.saving is None else findings.saving
    total = "Expected cost" if findings.uncertain else "Total cost"
    return [
        Figure(total, result.total_cost, money, "Chainwright_Parts_Total_Cost"),
        Figure("Saving", saving, money, "Chainwright_Parts_Saving"),
        Figure("Redesigns", result.redesigns, time_format([result.redesigns]), "Chainwright_Parts_Redesigns"),
    ]


def _add_path(page: Page, findings: Findings, costs: Costs) -> None:
    page.heading("The upgrade path")
    page.table(
        [Column("Part"), Column("First period"), Column("Last period"), *findings.cost_columns],
        [[step.part, step.first_period, step.last_period, *findings.cost_cells(step)] for step in costs.path],
        total=["Total", None, None, *findings.cost_cells(costs)],
    )


def _add_first_moves(page: Page, findings: Findings) -> None:
    moves = findings.first_moves
    chances = sorted((move.chance for move in moves), reverse=True)
    shown = [move for move in moves if move.chance >= chances[:_MOST_FIRST_MOVES][-1]]
    now = "now, " if wording.when(findings, moves[0].period) == "now" else ""
    page.heading(f"What to do {now}in {moves[0].period}")
    page.table(
        [Column("If the requirement is"), Column("Use this part"), Column("Chance", "0.00%")],
        [[wording.values(findings, move.period, move.span), move.part, move.chance] for move in shown],
    )
    if len(shown) < len(moves):
        page.text("Less likely requirements are on the Part rules sheet.", style=theme.NOTE)


def _add_timelines(page: Page, findings: Findings) -> None:
    if findings.result.costs:
        timeline.add_path(page, findings, findings.result.costs)
    if findings.result.policy:
        timeline.add_chances(page, findings, findings.result.policy)


def _add_comparison(page: Page, findings: Findings) -> None:
    result = findings.result
    plans: dict[str, Result | Policy | None] = {
        "This path" if result.costs else "The best policy": result,
        "React to each requirement": result.policy if result.costs else None,
        "Choose the part on its own": result.comparisons.get("part_alone"),
        "Redesign at every chance": findings.baseline,
    }
    add_comparison(page, findings, plans)


def add_comparison(page: Page, findings: Findings, plans: Mapping[str, Result | Policy | None]) -> None:
    result = findings.result
    plans = {**plans, "No last buy": result.comparisons.get("no_last_buy")}
    shown = {name: plan for name, plan in plans.items() if plan}
    redesigns = Column("Redesigns", time_format(plan.redesigns for plan in shown.values()))
    columns = [Column("Plan"), redesigns, *findings.cost_columns]
    rows: list[list[Value]] = [
        [name, plan.redesigns, *findings.cost_cells(plan)] for name, plan in shown.items()
    ]
    if len(shown) > 1:
        columns.append(Column("Difference", signed(findings.money_format)))
        for row, plan in zip(rows, shown.values(), strict=True):
            row.append(None if plan is result else plan.total_cost - result.total_cost)
    page.heading("How it compares" if len(shown) > 1 else "What it costs")
    page.table(columns, rows)
    page.text(wording.meanings(findings), style=theme.NOTE)
    for name, plan in shown.items():
        if isinstance(plan, Result) and plan is not result and plan.status != "optimal":
            page.text(
                f'"{name}" is not proven: it could cost up to {money(plan.gap)} less.', style=theme.NOTE
            )


def _add_levels(page: Page, findings: Findings, area: Area) -> None:
    periods = findings.periods
    performance = "Part in use" if findings.result.costs else "Part in use, on average"
    requirement = "Mean requirement" if findings.uncertain else "Requirement"
    lines = {
        performance: [row.performance for row in periods],
        requirement: [row.requirement for row in periods],
    }
    add_chart(page, findings, area, "Part performance against requirement", lines)


def add_chart(
    page: Page, findings: Findings, area: Area, title: str, lines: Mapping[str, Sequence[float | None]]
) -> None:
    """Each of `lines` has a level of performance for each period."""
    levels = [level for line in lines.values() for level in line if level is not None]
    columns = [Column("Period"), *(Column(name, performance_format(levels)) for name in lines)]
    rows = zip(findings.problem.period_names, *lines.values(), strict=True)
    page.heading("The figures in the chart")
    source = page.table(columns, [list(row) for row in rows])
    axis, series = f"Performance ({findings.problem.better_is} is better)", SERIES[: len(lines)]
    page.sheet.charts.append(
        Chart("line", title, area, source, series, "Period", axis, "General", axis_start(levels))
    )
