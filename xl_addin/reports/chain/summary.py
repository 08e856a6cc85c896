"""The Summary sheet: the answer first, then what to change, then how it compares."""

from solver.configuration import StageCosts
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain import alternatives, rules, savings, unit_costs, vendors, wording
from xl_addin.reports.chain.findings import Findings, lead_time_sd
from xl_addin.reports.description import Sheet, Style
from xl_addin.reports.page import (
    LEFT,
    NOTICE_ROW,
    Cells,
    Column,
    Figure,
    Page,
    price_format,
    signed,
    time_format,
)
from xl_addin.reports.phrases import count, listed

# Longer lists are on the Plan sheet.
_MOST_ROWS = 12


def summary_sheet(findings: Findings) -> Sheet:
    result = findings.result
    stages = count(len(result.costs.stages), findings.stage_word)
    options = len({(option.stage, option.name) for option in findings.problem.options})
    size = f"{stages}, {count(options, findings.option_word)}"
    if (last_round := max(option.round for option in findings.problem.options)) > 1 or findings.problem.round:
        size += f", after round {last_round}"
    page = Page(
        "Summary",
        "Tender result" if findings.is_tender else "Supply chain configuration",
        f"{size}. {wording.units(findings)}",
        line_length=138,
        widest=24,
    )
    page.sheet.landscape, page.dense = False, True
    page.widen(LEFT, 35)
    for column in range(LEFT + 1, alternatives.RIGHT + 1):
        page.widen(column, 17.5)
    page.text(wording.answer(findings), style=theme.LEAD)
    if page.row > NOTICE_ROW + 2:
        # A second line takes the gap, so that the figures stay where users' formulas point.
        page.skip(-1)
        page.style(Area.cell(page.row, LEFT), Style(vertical="top"))
        page.sheet.heights[page.row] = 27
    page.figures(_headlines(findings))
    page.skip()
    page.text(f"{wording.actions(findings)} {wording.reason(findings)}".strip())
    page.text(*wording.small_print(findings), *rules.weights(findings))
    page.text(
        wording.claim(findings),
        style=theme.BODY if findings.proven or findings.close_enough else theme.WARNING,
    )
    page.text(*findings.omissions.warnings, *wording.doubts(findings.problem), style=theme.WARNING)
    alternatives.add_table(page, findings)
    chart_area = None
    if findings.savings:
        savings.add_breakdown(page, findings, _MOST_ROWS)
        savings.add_largest(page, findings, _MOST_ROWS)
    else:
        chart_area = alternatives.reserve_chart(page, findings)
        vendors.add_shares(page, findings, _MOST_ROWS)
        _add_changes(page, findings)
    if not findings.is_tender:
        _add_stock(page, findings)
    rules.add_costs(page, findings)
    if not findings.is_tender:
        unit_costs.add_end_items(page, findings)
        unit_costs.add_groups(page, findings)
    _add_reading(page, findings)
    if chart_area:
        alternatives.add_chart(page, findings, chart_area)
    return page.finish()


def _headlines(findings: Findings) -> list[Figure]:
    costs, money = findings.result.costs, findings.money_format
    saving = "Not compared" if findings.saving is None else findings.saving
    at_most = findings.baseline and findings.baseline.status != "optimal"
    path_format = time_format([costs.longest_path])
    total = Figure("Total cost a year", costs.total_cost, money, "Chainwright_Total_Cost")
    saved = Figure("Saving, at most" if at_most else "Saving a year", saving, money, "Chainwright_Saving")
    changed = len(findings.moved if findings.incumbents else findings.replaced)
    of_award = [
        Figure("Vendors", len(costs.vendors), name="Chainwright_Vendors_Used"),
        Figure(f"{findings.stage_word.title()}s moved", changed, name="Chainwright_Options_Changed"),
    ][: 1 + bool(findings.incumbents)]
    if found := findings.savings:
        return [
            Figure("Saving a year", found.saving, money, "Chainwright_Saving"),
            Figure("Saving (%)", found.saving / found.spend if found.spend else None, theme.PERCENT),
            Figure("Baseline spend", found.spend, money, "Chainwright_Baseline_Spend"),
            total,
            *of_award,
        ]
    if findings.is_tender:
        return [total, saved, *of_award]
    return [
        total,
        saved,
        Figure("Investment in stock", costs.investment, money, "Chainwright_Investment"),
        Figure(
            f"Longest path ({findings.periods})", costs.longest_path, path_format, "Chainwright_Longest_Path"
        ),
        Figure("Options changed", len(findings.replaced), name="Chainwright_Options_Changed"),
        Figure("Stages with stock", len(findings.stock_points), name="Chainwright_Stock_Points"),
    ]


def _add_rest_note(page: Page, rows: int, what: str, sheet: str = "Plan") -> None:
    if rows > _MOST_ROWS:
        page.text(
            f"These are the {_MOST_ROWS} {what}, of {rows:,}. The {sheet} sheet has them all.",
            style=theme.NOTE,
        )


def _add_changes(page: Page, findings: Findings) -> None:
    replaced = findings.replaced
    if not replaced:
        return

    def extra_spend(stage: StageCosts) -> float:
        old = replaced[stage.stage]
        return stage.cogs - old.cogs + stage.fixed_cost - old.fixed_cost

    changed = [stage for stage in findings.result.costs.stages if stage.stage in replaced]
    shown = sorted(changed, key=lambda stage: -abs(extra_spend(stage)))[:_MOST_ROWS]
    prices = [stage.cost_added - replaced[stage.stage].cost_added for stage in shown]
    times = [f"{_lead_time(replaced[stage.stage])} → {_lead_time(stage)}" for stage in shown]
    price = "Landed unit cost" if findings.uses.landed else "Cost a unit"
    spend = "Goods and fixed cost a year" if findings.uses.option_fixed_costs else "Cost of goods a year"
    cells: Cells = {
        Column(findings.stage_word.title()): [findings.described(stage.stage) for stage in shown],
        Column("From"): [wording.award(replaced[stage.stage]) for stage in shown],
        Column("To"): list(map(wording.award, shown)),
        Column(f"Lead time ({findings.periods}{', ± SD' if findings.uses.lead_time_sd else ''})"): times,
        Column(price, signed(price_format(prices))): prices,
        Column(spend, signed(findings.money_format)): list(map(extra_spend, shown)),
    }
    page.heading(f"What changes from {findings.baseline_name}")
    page.grid(cells)
    _add_rest_note(page, len(changed), "largest changes", "Award" if findings.is_tender else "Plan")
    if findings.uses.buying:
        page.text("The Cost build-up sheet shows why each quote won or lost.", style=theme.NOTE)
    elif any(extra_spend(s) > 0 and s.lead_time < replaced[s.stage].lead_time for s in changed):
        page.text(
            "A dearer but faster option can pay because less is on its way, and less stock is needed to "
            "cover the wait.",
            style=theme.NOTE,
        )


def _add_reading(page: Page, findings: Findings) -> None:
    lines = [f"Times were converted. {' '.join(findings.conversions)}"] if findings.conversions else []
    if described := findings.omissions.descriptive:
        lines.append(f"Taken as descriptions, which change no figure: {listed(described)}.")
    if lines:
        page.heading("How the inputs were read")
        page.text(*lines)


def _lead_time(stage: StageCosts) -> str:
    mean, sd = (f"{round(time, 2):g}" for time in (stage.lead_time, lead_time_sd(stage)))
    return mean if sd == "0" else f"{mean} ± {sd}"


def _add_stock(page: Page, findings: Findings) -> None:
    shown = sorted(findings.stock_points, key=lambda stage: -stage.safety_stock_cost)[:_MOST_ROWS]
    if not shown:
        return
    page.heading("Where to hold safety stock")
    covered = [s.net_replenishment_time for s in shown]
    cells: Cells = {
        Column("Stage"): [findings.described(s.stage) for s in shown],
        Column(f"Service time ({findings.periods})", theme.WHOLE): [s.service_time for s in shown],
        Column(f"Stock covers ({findings.periods})", time_format(covered)): covered,
        Column("Safety stock (units)", theme.TENTHS): [s.safety_stock for s in shown],
        Column("Base stock (units)", theme.TENTHS): [s.base_stock for s in shown],
        Column("Safety stock cost a year", findings.money_format): [s.safety_stock_cost for s in shown],
    }
    page.grid(cells)
    _add_rest_note(page, len(findings.stock_points), "dearest stocks")
    if findings.problem.seasons:
        page.text(
            "These are the year's averages. The sheet Seasonal stock has each season's.", style=theme.NOTE
        )
    stages = findings.result.costs.stages
    if uncertain := sum(any(source.lead_time_sd for source in stage.sources) for stage in stages):
        page.text(
            f"Stock allows for an uncertain lead time at {count(uncertain, 'stage')}, and includes "
            "goods that come early. That is an approximation, which Simulate can test.",
            style=theme.NOTE,
        )
