"""A page for each vendor, to print and take to the meeting.

It shows no rival's name or price, and not how far a winning price could rise.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from solver.configuration import BreakEven, Negotiation
from solver.configuration.model.units import factor
from solver.core.ranges import percent
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.decisions.quoted import barred_by_marks, basis_cells, break_even_format
from xl_addin.reports.description import Sheet, Value
from xl_addin.reports.page import Cells, Column, Page, amount_format, filled, signed
from xl_addin.reports.phrases import count, money

SHEET = "Vendor pages"
# Excel allows about a thousand page breaks on a sheet.
_MOST_VENDORS = 200
_ABOUT = (
    "Each vendor's page prints on its own. It shows what they would have to quote to win a part, and no "
    "rival's name or price, nor how far a winning price could rise. Hand over that page, not this workbook.",
    "Each target is for one part, with all other prices as they are.",
)


def vendor_pages(findings: Findings, negotiation: Negotiation) -> list[Sheet]:
    """The one sheet, or none where no option names a vendor."""
    quotes: dict[str, list[BreakEven]] = defaultdict(list)
    is_barred = barred_by_marks(negotiation.options)
    for item in sorted(negotiation.options, key=lambda item: (item.chosen, -item.yearly_spend)):
        if item.vendor and not is_barred(item):
            quotes[item.vendor].append(item)
    if not quotes:
        return []
    vendors = sorted(quotes, key=lambda vendor: -sum(item.yearly_spend for item in quotes[vendor]))
    page = Page(
        SHEET, "Pages for vendor meetings", "Parts that are not open to bids are left out.", widest=34
    )
    page.text(*_ABOUT)
    if len(vendors) > _MOST_VENDORS:
        page.text(f"Of {len(vendors):,} vendors, the {_MOST_VENDORS} with the most at stake have a page.")
    starts = [
        _add_vendor(page, findings, name, quotes[name], negotiation) for name in vendors[:_MOST_VENDORS]
    ]
    sheet = page.finish()
    sheet.page_breaks = starts
    return [sheet]


def _add_vendor(
    page: Page, findings: Findings, vendor: str, items: Sequence[BreakEven], negotiation: Negotiation
) -> int:
    """Returns the row on which the page starts."""
    page.heading(vendor)
    start = page.row - 1
    digits = 4 if break_even_format(items) == theme.FINE else 2
    targets = [_target(item, digits) for item in items]
    # A vendor may have several quotes for one part, and can win only one.
    winnable = {
        i.stage: i.yearly_spend
        for i, target in reversed(list(zip(items, targets, strict=True)))
        if target is not None
    }
    units = {node.name: node.unit for node in findings.nodes}
    volumes = [item.yearly_units / (factor(item.unit, units[item.stage]) or 1) for item in items]
    named = any(item.vendor not in (None, item.option) for item in negotiation.options)
    described = findings.descriptions
    won = sum(item.chosen for item in items)
    page.text(f"Our plan takes {f'{won:,}' if won else 'none'} of your {count(len(items), 'quote')}.")
    if winnable:
        worth = " ".join(filter(None, [money(sum(winnable.values())), findings.currency]))
        page.text(f"A lower price could win {count(len(winnable), 'part')}, worth {worth} a year as quoted.")
    page.skip()
    year = ", first year" * (findings.problem.contract_years > 1)
    cells: Cells = {
        Column("Item" if findings.is_tender else "Part"): [item.stage for item in items],
        **({Column("Description"): [described.get(item.stage) for item in items]} if described else {}),
        **({Column("Quote"): [item.option for item in items]} if named else {}),
        Column("Units a year", amount_format(volumes)): volumes,
        # Every page has the same columns, as they share their widths.
        **{column: basis_cells(items)[column] for column in filled(basis_cells(negotiation.options))},
        Column(f"Your price{year}", break_even_format(items)): [item.price for item in items],
        Column(f"Target price{year}", break_even_format(items)): targets,
        Column("Change", signed("0.0%")): [
            None if target is None else target / item.price - 1
            for item, target in zip(items, targets, strict=True)
        ],
        Column("Where it stands"): list(map(_standing, items, targets)),
    }
    page.grid(cells)
    return start


def _target(item: BreakEven, digits: int) -> float | None:
    """The highest round price at which the quote wins outright."""
    if item.chosen or not item.break_even_price or item.break_even_price > item.price:
        return None
    return float(max(0, math.ceil(item.break_even_price * 10**digits - 1e-6) - 1) / 10**digits)


def _standing(item: BreakEven, target: float | None) -> Value:
    if item.chosen:
        return "In our plan" if item.share == 1 else f"In our plan, for {percent(item.share)}"
    if target is None:
        return "Not worked out" if item.verdict == "unknown" else "Price alone would not win it"
    wins = "Would win a share" if item.may_share else "Would win"
    return f"{wins} at the target" if item.status == "proven" else f"{wins} near the target (estimate)"
