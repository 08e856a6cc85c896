"""The Part periods sheet: where the money goes, period by period."""

from collections.abc import Iterator, Mapping, Sequence

from solver.parts import Costs, Outlook, PeriodCosts, Policy
from solver.parts.breakdown import Breakdown
from xl_addin.reports import theme
from xl_addin.reports.description import Sheet
from xl_addin.reports.page import LEFT, Cells, Column, Page, amount_format, price_format, time_format
from xl_addin.reports.parts import wording
from xl_addin.reports.parts.findings import Findings, performance_format


def periods_sheet(findings: Findings) -> Sheet:
    page = Page("Part periods", "Part selection, period by period", wording.units(findings), 150, 30)
    page.skip()
    page.sheet.header_row = page.row
    page.sheet.freeze = (page.row, LEFT + bool(findings.result.family))
    if family := findings.result.family:
        _add_paths(page, findings, family.products)
    elif costs := findings.result.costs:
        _add_paths(page, findings, {"": costs})
    elif findings.result.policy:
        _add_policy(page, findings, findings.result.policy)
    for column in range(LEFT + 1, page.sheet.extent.right + 1):
        page.widen(column, 13)
    return page.finish()


def _levels(findings: Findings, periods: Sequence[PeriodCosts | Outlook]) -> Cells:
    number_format = performance_format(v for row in periods for v in (row.performance, row.requirement))
    performance = "Mean performance" if isinstance(periods[0], Outlook) else "Performance"
    requirement = "Mean requirement" if findings.uncertain else "Requirement"
    return {
        Column(performance, number_format): [row.performance for row in periods],
        Column(requirement, number_format): [row.requirement for row in periods],
    }


def _add_table(page: Page, findings: Findings, cells: Cells, periods: Sequence[Breakdown]) -> None:
    """`cells` and then the costs, which are added up, as are any units."""
    costs = zip(findings.cost_columns, zip(*map(findings.cost_cells, periods), strict=True), strict=True)
    summed = ("New units", "Recycled units", *(column.header for column in findings.cost_columns))
    page.grid(cells | dict(costs), summed, "Chainwright_Part_Period_Detail")
    page.skip()


def _add_paths(page: Page, findings: Findings, paths: Mapping[str, Costs]) -> None:
    """`paths` is by product. Only a family has a column for that."""
    periods = [row for path in paths.values() for row in path.periods]
    products = [name for name, path in paths.items() for _ in path.periods]
    new, recycled = [row.new_units for row in periods], [row.recycled_units for row in periods]
    units = amount_format(new) if time_format(new + recycled) != theme.WHOLE else theme.WHOLE
    prices = [row.unit_cost for row in periods]
    price = Column("Cost of a new unit", theme.FINE if max(prices) < 10 else price_format(prices))
    made = [row if row.new_units or row.recycled_units else None for row in periods]
    cells: Cells = {
        **({Column("Product"): products} if findings.result.family else {}),
        Column("Period"): [row.period for row in periods],
        Column("Part"): [row.part for row in periods],
        **_levels(findings, periods),
        Column("New units", units): new,
        Column("Recycled units", units): recycled,
        Column("Discount", theme.PERCENT): [row.discount if row else None for row in made],
        price: [row.unit_cost if row else None for row in made],
    }
    _add_table(page, findings, cells, periods)
    page.text(*_notes(findings), style=theme.NOTE)


def _notes(findings: Findings) -> Iterator[str]:
    if findings.problem.pricing == "each_period":
        yield "A new unit costs the part's price in that period, less the discount that it has earned."
    else:
        yield "A new unit costs the part's price when it was introduced, less the discount earned since."
    yield "Only units sold since that introduction can be recycled."
    if findings.result.last_buys:
        yield "After a last buy, a new unit costs what it did then. It and its storage count when used."
    if findings.problem.discount_rate:
        yield "The cost of a new unit is what you pay at the time. The other costs are present values."
    if findings.result.family:
        yield "Products that share a part share its discount and returns, and split its costs by demand."


def _add_policy(page: Page, findings: Findings, policy: Policy) -> None:
    cells: Cells = {
        Column("Period"): [row.period for row in policy.periods],
        **_levels(findings, policy.periods),
        Column("Chance of a redesign", theme.PERCENT): [row.redesign_chance for row in policy.periods],
        Column("Chance of a miss", theme.PERCENT): [row.miss_chance for row in policy.periods],
    }
    _add_table(page, findings, cells, policy.periods)
    page.text(
        "Each figure is an average over all the ways that the requirements may turn out.", style=theme.NOTE
    )
