"""The Award sheet: what to buy from each vendor, at what price and in what lots."""

import math

from solver.configuration.model.units import factor
from solver.core.ranges import percent
from xl_addin.reports import theme
from xl_addin.reports.chain import vendors, wording
from xl_addin.reports.chain.award.lines import Line, order_lines
from xl_addin.reports.chain.award.paybacks import add_paybacks
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Sheet
from xl_addin.reports.page import (
    LEFT,
    Cells,
    Column,
    Page,
    filled,
    fine_format,
    quantity_format,
    quoted_format,
    share_format,
    time_format,
)
from xl_addin.reports.phrases import HALF_CENT, count, money, share

# The columns that a printed page can do without. In format 3 they come last.
_DETAILS = ("Quoted", "MOQ", "Order in", "Option")


def award_sheet(findings: Findings) -> Sheet:
    subtitle = f"What to buy from whom under the {findings.plan_name.lower()}. {wording.units(findings)}"
    page = Page("Award", "Award by vendor", subtitle, line_length=160, widest=28)
    page.dense = True
    standings = vendors.standings(findings)
    lines = order_lines(findings)
    page.text(_opening(findings, lines), style=theme.LEAD)
    page.text(*_dearer_prices(findings, standings))
    if not findings.proven:
        page.text(wording.claim(findings), style=theme.BODY if findings.close_enough else theme.WARNING)
    if standings:
        vendors.add_standings(page, findings, standings)
    vendors.add_origins(page, findings)
    taken = page.sheet.extent.right
    page.heading("What to order")
    columns = filled(_names(findings, lines) | _prices(findings, lines) | _orders(findings, lines))
    if findings.format > 2:
        columns = dict(sorted(columns.items(), key=lambda each: each[0].header.startswith(_DETAILS)))
    table = page.grid(columns, summed=("Spend", "Saving"), name="Chainwright_Award")
    page.repeat_header(table)
    page.skip()
    page.text(*_notes(findings, lines), style=theme.NOTE)
    add_paybacks(page, findings)
    for column in range(LEFT, page.sheet.extent.right + 1):
        page.widen(column, 11)
    details = [n for n, c in enumerate(columns, LEFT) if n > taken and c.header.startswith(_DETAILS)]
    page.fold_to_fit(table, ([n] for n in reversed(details)))
    return page.finish()


def _opening(findings: Findings, lines: list[Line]) -> str:
    awards = findings.result.costs.awards
    if not awards:
        return (
            f"The plan spends {money(math.fsum(line.source.spend for line in lines))} a year on these orders."
        )
    total, largest = math.fsum(award.spend for award in awards), max(awards, key=lambda award: award.spend)
    if len(awards) == 1:
        return f"{largest.vendor} gets all the business: {money(total)} a year."
    return (
        f"{count(len(awards), 'vendor')} share {money(total)} a year. The largest, {largest.vendor}, gets "
        f"{share(largest.spend, total)} of it."
    )


def _dearer_prices(findings: Findings, standings: list[vendors.Standing]) -> list[str]:
    """A plan that saves money can still pay its vendors more, which would look like a mistake."""
    more, saving = math.fsum(each.change for each in standings), findings.saving or 0.0
    if findings.savings or min(more, saving) < HALF_CENT:
        return []
    return [
        f"At their prices that is {money(more)} more than {findings.baseline_name}, but with everything "
        f"counted the plan costs {money(saving)} less."
    ]


def _notes(findings: Findings, lines: list[Line]) -> list[str]:
    uses, timed = findings.uses, _has_orders(findings, lines)
    notes = {
        "Price is for one unit, in home money and after any discount.": uses.converted,
        "A price that changes each year is averaged over the contract.": any(
            line.quote.row.yearly_price_change for line in lines
        ),
        "Landed cost adds freight, duty and defects, for one good unit.": uses.landed,
        "The reorder point is the demand over the lead time, plus safety stock. Order when stock in hand and "
        "on order falls to it.": timed,
        "Where the demand is known ahead, stock covers only the rest of the lead time, or none of it: there, "
        "order against that demand as it comes in.": timed and any(x.stage.service_time for x in lines),
        "Stock figures are the year's averages: Seasonal stock has each season's.": bool(
            findings.problem.network.calendar
        ),
        "With no order quantity, order each period what was used.": timed
        and not all(line.source.order_quantity for line in lines),
        f"A split {findings.stage_word} has a reorder point for each source.": timed
        and any(line.source.share < 1 for line in lines),
    }
    return [" ".join(note for note, wanted in notes.items() if wanted)]


def _names(findings: Findings, lines: list[Line]) -> Cells:
    sources = [line.source for line in lines]
    any_vendor = any(source.vendor for source in sources)
    named_apart = any(source.vendor and source.vendor != source.option for source in sources)
    split = any(source.share < 1 for source in sources)
    return {
        Column("Vendor"): [source.vendor or f"None: {source.option}" for source in sources if any_vendor],
        Column(findings.stage_word.title()): [line.node.name for line in lines],
        Column("Description"): [findings.descriptions.get(line.node.name) for line in lines],
        Column("Option"): [source.option for source in sources if named_apart or not any_vendor],
        Column("Share", share_format(source.share for source in sources)): [
            source.share for source in sources if split
        ],
    }


def _basis(line: Line) -> str | None:
    """What a quoted price is in, and for how much."""
    row = line.quote.row
    per = [f"{row.price_per:,g}"] * (row.price_per != 1) + [row.unit or ""] * bool(row.unit)
    words = [
        row.currency,
        per and f"per {' '.join(per)}",
        row.discount and f"less {percent(row.discount)}",
        row.incoterm_code,
    ]
    return " ".join(word for word in words if isinstance(word, str)) or None


def _prices(findings: Findings, lines: list[Line]) -> Cells:
    uses = findings.uses
    restated = uses.converted or any(line.quote.row.incoterm_code for line in lines)
    quoted = [line.quote.row.cost for line in lines if restated]
    prices = [line.source.price for line in lines]
    return {
        Column("Quoted price", quoted_format(quoted)): quoted,
        Column("Quoted in"): [_basis(line) for line in lines if restated],
        Column("Unit"): [line.node.unit for line in lines],
        Column("Price a unit", fine_format(prices)): prices,
        Column("Landed cost a unit", fine_format(prices)): [
            line.source.landed_cost for line in lines if uses.landed
        ],
    }


def _order_as_quoted(line: Line) -> str | None:
    unit, quantity = line.quote.row.unit, line.source.order_quantity
    size = factor(unit, line.node.unit) or 1.0
    return f"{float(f'{quantity / size:.6g}'):,.12g} {unit}" if quantity and size != 1 else None


def _has_orders(findings: Findings, lines: list[Line]) -> bool:
    """A tender of prices alone says nothing of when to order."""
    return not findings.is_tender or findings.uses.batches or any(x.source.lead_time for x in lines)


def _orders(findings: Findings, lines: list[Line]) -> Cells:
    sources, newer = [line.source for line in lines], findings.format > 2
    timed = lines if _has_orders(findings, lines) else []
    times = [line.source.lead_time for line in timed]
    quantities: dict[str, list[float | None]] = {
        "Units a year": [source.yearly_units for source in sources],
        "MOQ or price break": [line.quote.moq or None for line in lines],
        "Order quantity": [source.order_quantity or None for source in sources],
        "Safety stock": [line.safety_stock for line in timed if newer],
        "Reorder point": [line.source.reorder_point for line in timed],
    }
    return {
        Column(f"Lead time ({findings.periods})", time_format(times)): times,
        **{Column(title, quantity_format(values)): values for title, values in quantities.items()},
        Column("Policy"): [line.policy for line in timed if newer],
        Column("Order in the vendor's unit"): list(map(_order_as_quoted, lines)),
        Column("Spend a year", findings.money_format): [source.spend for source in sources],
        Column("Saving a year", findings.money_format): [line.saving for line in lines],
    }
