"""The Plan sheet: a row for each stage."""

from collections.abc import Iterator

from solver.configuration import StageCosts
from solver.configuration.analyses.changes import award_of
from solver.configuration.features.fixed_costs import FIXED
from solver.configuration.features.path import PATH
from solver.configuration.terms.lines import CostLine
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.findings import Findings, holds_stock, lead_time_sd
from xl_addin.reports.description import Highlight, Sheet
from xl_addin.reports.page import LEFT, Cells, Column, Page, filled, price_format, time_format
from xl_addin.reports.phrases import listed, money, sentence


def plan_sheet(findings: Findings) -> Sheet:
    subtitle = f"Suppliers come before their customers. Changes are from {findings.baseline_name}."
    page = Page(
        "Plan", f"{findings.plan_name}, stage by stage", f"{subtitle} {wording.units(findings)}", 190, 28
    )
    if not findings.proven:
        page.text(wording.claim(findings), style=theme.BODY if findings.close_enough else theme.WARNING)
    facts, yearly = _choices(findings) | _times(findings) | _stocks(findings), _yearly_costs(findings)
    table = page.grid(facts | yearly, tuple(column.header for column in yearly), "Chainwright_Plan")
    headers = [column.header for column in facts]
    for header, style in (("Changed", theme.CHANGED), ("Holds stock", theme.STOCKED)):
        column = LEFT + headers.index(header)
        cells = Area(table.top + 1, column, table.bottom, column)
        page.sheet.highlights.append(Highlight(cells, f'={Area.cell(cells.top, column).a1}<>"No"', style))
    page.skip()
    page.text(
        "A stage waits its inbound service time for its suppliers, works for its lead time, and promises "
        "its customers the outbound service time. Safety stock covers the difference: the net "
        "replenishment time.",
        "Base stock is what to keep in hand and on order, beyond what is promised. Pipeline stock is on its "
        "way or in process. Unit cost is everything spent on one unit so far, suppliers included.",
        *_notes(findings),
        style=theme.NOTE,
    )
    details = _details(findings, [*headers, *(column.header for column in yearly)])
    page.fold_to_fit(table, details)
    page.sheet.freeze, page.sheet.header_row = (table.top, LEFT), table.top
    return page.finish()


def _details(findings: Findings, headers: list[str]) -> list[list[int]]:
    """The columns that a printed page can best do without come first."""
    lines = tuple(f"{line.title} a year" for line in findings.problem.terms.lines)
    groups = (
        ("Pipeline stock (", "Cycle stock (", "Cost added", "Inbound", "Lead time SD"),
        lines,
        ("Group", "Vendor"),
        ("Base stock", "Net replenishment"),
    )
    return [[n for n, header in enumerate(headers, LEFT) if header.startswith(some)] for some in groups]


def _notes(findings: Findings) -> Iterator[str]:
    costs = findings.result.costs
    if findings.problem.network.calendar:
        yield "Stock figures are the year's averages. Seasonal stock has each season's."
    if findings.uses.batches:
        yield "Cycle stock is half an order, on average. Award has order quantities and reorder points."
    if any(len(stage.sources) > 1 for stage in costs.stages):
        yield "A split stage has the lead time of its slowest source, and the average cost of them all."
    charges = findings.problem.terms.charges.items()
    others = {line: charge.amount(findings.figures) for line, charge in charges}
    if amounts := [f"{_charged(line)} {money(amount)}" for line, amount in others.items() if amount]:
        text = f"{listed(amounts)} a year, which belongs to no one stage"
        yield f"{sentence(text)} With it, the total is {money(costs.total_cost)}."


def _charged(line: CostLine) -> str:
    known = {PATH: "the longest path costs a further", FIXED: "vendors' fixed costs add"}
    return known.get(line, f"{line.title.lower()} {'adds' if line.sign > 0 else 'take off'}")


def _vendors(stage: StageCosts) -> str | None:
    return " + ".join(dict.fromkeys(source.vendor for source in stage.sources if source.vendor)) or None


def _choices(findings: Findings) -> Cells:
    stages, replaced = findings.result.costs.stages, findings.replaced
    named_apart = any(source.vendor not in (None, source.option) for s in stages for source in s.sources)
    columns: Cells = {
        Column("Stage"): [s.stage for s in stages],
        Column("Description"): [findings.descriptions.get(s.stage) for s in stages],
        Column("Group"): [s.group for s in stages],
        Column("Option"): [award_of(s) for s in stages],
        Column("Vendor"): [_vendors(s) for s in stages if named_apart],
        Column("Changed"): [
            f"Yes, was {award_of(replaced[s.stage])}" if s.stage in replaced else "No" for s in stages
        ],
        Column("Holds stock"): ["Yes" if holds_stock(s) else "No" for s in stages],
    }
    return filled(columns)


def _times(findings: Findings) -> Cells:
    stages = findings.result.costs.stages
    times: dict[str, list[float]] = {"Lead time": [s.lead_time for s in stages]}
    if findings.uses.lead_time_sd:
        times["Lead time SD"] = [lead_time_sd(s) for s in stages]
    times["Inbound service time"] = [s.inbound_service_time for s in stages]
    times["Outbound service time"] = [s.service_time for s in stages]
    times["Net replenishment time"] = [s.net_replenishment_time for s in stages]
    return {
        Column(f"{title} ({findings.periods})", time_format(values)): values
        for title, values in times.items()
    }


def _stocks(findings: Findings) -> Cells:
    stages = findings.result.costs.stages
    prices = price_format(s.cost_added for s in stages)
    cycle = [s.cycle_stock for s in stages]
    return {
        Column("Safety stock (units)", theme.TENTHS): [s.safety_stock for s in stages],
        Column("Base stock (units)", theme.TENTHS): [s.base_stock for s in stages],
        Column("Pipeline stock (units)", theme.TENTHS): [s.pipeline_stock for s in stages],
        **({Column("Cycle stock (units)", theme.TENTHS): cycle} if findings.uses.batches else {}),
        Column("Cost added a unit", prices): [s.cost_added for s in stages],
        Column("Unit cost", prices): [s.unit_cost for s in stages],
    }


def _yearly_costs(findings: Findings) -> Cells:
    stages = findings.result.costs.stages
    lines = [line for line in findings.problem.terms.lines if line.by_stage]
    if FIXED in lines and not findings.uses.option_fixed_costs:
        lines.remove(FIXED)
    costs = {line.title: [0.0 + line.sign * s.amount(line) for s in stages] for line in lines}
    costs["Total cost"] = [s.total_cost for s in stages]
    return {Column(f"{title} a year", findings.money_format): values for title, values in costs.items()}
