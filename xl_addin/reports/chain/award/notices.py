"""A notice for each vendor of what it won and lost. It has only the items and the vendor's own terms."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from solver.configuration.features.rebates import rebates_of
from solver.configuration.model.quotes import home_currency
from xl_addin.inputs.cell.firms import firms_named
from xl_addin.inputs.chain.items import STAND_INS
from xl_addin.reports import theme
from xl_addin.reports.chain.award.lines import Line
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Sheet
from xl_addin.reports.page import (
    LEFT,
    Cells,
    Column,
    Page,
    filled,
    quantity_format,
    quoted_format,
    share_format,
    time_format,
)
from xl_addin.reports.phrases import count


def named_in_descriptions(findings: Findings) -> dict[str, set[str]]:
    """The vendors that each item's description names, where it names any."""
    problem = findings.problem
    known = {row.vendor for row in (*problem.options, *problem.other_rounds)}
    known |= {stage.incumbent for stage in problem.stages}
    return firms_named(findings.descriptions, filter(None, known))


def notices(findings: Findings, lines: Sequence[Line]) -> dict[str, Sheet]:
    """By vendor. A description that names a rival is left out."""
    bids: dict[str, dict[str, None]] = defaultdict(dict)
    for row in findings.problem.options:
        if row.vendor and row.name not in STAND_INS and not (row.use == "excluded" and row.round > 1):
            bids[row.vendor][row.stage] = None
    named, order, found = named_in_descriptions(findings), findings.problem.network.index, {}
    for vendor, items in sorted(bids.items()):
        own = (x for x in lines if x.source.vendor == vendor and x.source.option not in STAND_INS)
        won = sorted(own, key=lambda x: order[x.node.name])
        shown = {k: text for k, text in findings.descriptions.items() if named.get(k, set()) <= {vendor}}
        found[vendor] = _notice(findings, vendor, won, sorted(items, key=order.__getitem__), shown)
    return found


def _notice(
    findings: Findings, vendor: str, won: list[Line], items: list[str], descriptions: Mapping[str, str]
) -> Sheet:
    page = Page("Notice", "Result of your bid", line_length=130, widest=40)
    page.dense = True
    awarded = {line.node.name for line in won}
    lost = [item for item in items if item not in awarded]
    page.row -= 1
    page.text(f"To {vendor}", style=theme.LEAD)
    page.skip()
    page.text(f"Thank you for your bid. {_outcome(len(awarded), len(items))}")
    page.widen(LEFT, 14)
    if won:
        page.heading("Awarded to you")
        columns = _names([line.node.name for line in won], descriptions) | _terms(findings, won)
        page.grid(filled(columns))
        years = findings.problem.contract_years
        term = f"The contract is for {years} years, and prices are those of the first. " * (years > 1)
        page.text(f"{term}Quantities are estimates, and this notice is not an order.", style=theme.NOTE)
        _add_rebates(page, findings, vendor)
    if lost:
        page.heading("Not awarded to you")
        page.grid(filled(_names(lost, descriptions)))
    return page.finish()


def _add_rebates(page: Page, findings: Findings, vendor: str) -> None:
    rebates = rebates_of(findings.problem.terms)
    deals = [deal for deal in rebates.deals.values() if deal.vendor == vendor] if rebates else []
    if earned := {deal.group: rate for deal in deals if (rate := deal.rate(findings.figures))}:
        page.heading("Rebates that this award counts on")
        groups = [group or "All items" for group in earned]
        page.grid({Column("Spend on"): groups, Column("Rebate", theme.RATE): list(earned.values())})


def _outcome(won: int, bid: int) -> str:
    if not won:
        return "We are sorry to tell you that it was not successful this time."
    if won == bid:
        return f"We are pleased to award you {'the item' if bid == 1 else 'every item'} that you bid on."
    return f"We are pleased to award you {won:,} of the {count(bid, 'item')} that you bid on."


def _names(items: list[str], descriptions: Mapping[str, str]) -> Cells:
    return {Column("Item"): items, Column("Description"): [descriptions.get(item) for item in items]}


def _terms(findings: Findings, won: list[Line]) -> Cells:
    """All in the vendor's own currency and unit."""
    rows, home = [line.quote.row for line in won], home_currency(findings.problem) or findings.currency
    shares, prices = [line.source.share for line in won], [line.first_price for line in won]
    volumes = [round(line.source.yearly_units / line.quote.size, 3) for line in won]
    orders = [round(line.source.order_quantity / line.quote.size, 3) or None for line in won]
    times = [row.lead_time for row in rows]
    return {
        Column("Share of volume", share_format(shares)): shares if min(shares) < 1 else [],
        Column("Quantity a year", quantity_format(volumes)): volumes,
        Column("Order quantity", quantity_format(orders)): orders,
        Column("Unit"): [line.quote.row.unit or line.node.unit for line in won],
        Column("Your price", quoted_format(prices)): prices,
        Column("Currency"): [row.currency or home for row in rows],
        Column("Price per", "General"): [r.price_per for r in rows] * any(r.price_per != 1 for r in rows),
        Column("Incoterm"): [row.incoterm for row in rows],
        Column("Payment terms (days)", theme.WHOLE): [row.payment_terms or None for row in rows],
        Column(f"Lead time ({findings.periods})", time_format(times)): times * any(times),
        Column("One-off cost", theme.CENTS): [row.one_off_cost or None for row in rows],
        Column("Yearly price change", "+0.0%;-0.0%"): [row.yearly_price_change or None for row in rows],
    }
