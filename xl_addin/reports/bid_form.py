"""The form on which one vendor bids. It holds only what that vendor may see. The import knows its labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.description import Entry, Formula, Sheet, Style, Value
from xl_addin.reports.page import LEFT, Cells, Column, Page, filled, quantity_format, quoted_format

ITEM, PRICE = "Item", "Price"
TERMS = VENDOR, ROUND, CURRENCY, INCOTERM, PAYMENT = (
    "Vendor",
    "Round",
    "Currency",
    "Incoterm",
    "Payment terms",
)
READ = (
    *(ITEM, "Description", "Option", "Unit", "Annual volume"),
    *(PRICE, "Discount", CURRENCY, "Price per", "Lead time", "MOQ", "Tooling"),
)
ALWAYS = frozenset({ITEM, PRICE, "Price per", "Tooling", "Comment"})
SHOWN_ONLY = ("Your last price", "Your last lead time", "Your rank")

_SPARE_ROWS = 10
_INCOTERMS = ("EXW", "FCA", "FAS", "FOB", "CFR", "CIF", "CPT", "CIP", "DAP", "DPU", "DDP")
_NOT_NEGATIVE = "AND(ISNUMBER({0}),{0}>=0)"
# For each entry cell, its tip and what it must hold.
_CHECKS = {
    PRICE: ("A number above 0, without tax. Or type: No bid", 'OR(AND(ISNUMBER({0}),{0}>0),{0}="No bid")'),
    CURRENCY: ("The three letters of the currency, such as USD or EUR.", "AND(ISTEXT({0}),LEN({0})=3)"),
    "Discount": ("It comes off the price. If it no longer does, type 0%.", "AND(ISNUMBER({0}),{0}>=0,{0}<1)"),
    "Price per": ("How many units the price is for, such as 1 or 100.", "AND(ISNUMBER({0}),{0}>0)"),
    "Lead time": ("From order to delivery, as one number. From stock it is 0.", _NOT_NEGATIVE),
    "MOQ": ("The least number of units in one order at this price.", _NOT_NEGATIVE),
    "Tooling": ("Any cost that is paid only once, in the currency of the price.", _NOT_NEGATIVE),
    PAYMENT: ("Days until payment, as one number.", "ISNUMBER({0})"),
    "Comment": ("Anything else that we should know about this bid.", ""),
}


@dataclass(frozen=True)
class Line:
    """An item to bid for. The rest is the vendor's own last bid, with a line for each of its price breaks."""

    item: str
    description: str | None
    unit: str | None
    volume: float | None
    option: str | None = None
    price: float | None = None
    currency: str | None = None
    discount: float | None = None
    price_per: float = 1.0
    moq: float | None = None
    lead_time: float | None = None
    rank: int | None = None


def bid_form(vendor: str, number: int, lines: Sequence[Line], home: str | None, time_unit: str) -> Sheet:
    """`number` is that of the round, and `time_unit` a plural such as "weeks"."""
    page = Page("Bid", "Request for bids", "Please fill in the pale cells, and send this file back.", 125, 40)
    currencies = {line.currency for line in lines if line.price is not None} or {home}
    page.number_indent = 1
    # Beside the terms, so that little stands above the header, which stays in view.
    page.put(page.row + 1, LEFT + 3, [[text] for text in _instructions(lines)], theme.NOTE)
    _add_terms(page, vendor, number, min(currencies, key=str) if len(currencies) == 1 else None)
    page.skip()
    shown, entries = _columns(lines, time_unit, len(currencies) > 1)
    spare = [None] * _SPARE_ROWS
    area = page.grid({column: [*values, *spare] for column, values in (shown | entries).items()})
    top = area.top + 1
    for n, column in enumerate(entries, LEFT + len(shown)):
        _add_entry(page, Area(top, n, area.bottom, n), column.header.partition(" (")[0])
        page.widen(n, 12 if column.number_format else 10 if column.header == CURRENCY else 28)
    for n, column in enumerate(shown, LEFT):
        page.widen(n, 12 if column.number_format else 0)
    items = Area(top, LEFT, area.bottom - _SPARE_ROWS, LEFT)
    breaks = items._replace(top=items.bottom + 1, bottom=area.bottom)
    page.style(breaks, replace(theme.INPUT, number_format="@"))
    tip = "For a price break, choose the item again, and give its price and MOQ."
    page.sheet.entries.append(Entry(breaks, Formula(f"={items.absolute}"), ITEM, tip))
    page.sheet.header_row, page.sheet.protected = area.top, True
    page.sheet.freeze = (area.top, 0) if len(lines) > 15 else (0, 0)
    return page.finish()


def _add_terms(page: Page, vendor: str, number: int, currency: str | None) -> None:
    rows: list[list[Value]] = [[label, None] for label in TERMS]
    rows[0][1], rows[1][1], rows[2][1] = vendor, number, currency
    area = page.put(page.row, LEFT, rows, Style(align="left", indent=1))
    page.style(area._replace(right=LEFT), Style(bold=True))
    page.widen(LEFT, 17)
    page.widen(LEFT + 1, 12)
    cells = {label: Area.cell(row, LEFT + 1) for row, label in enumerate(TERMS, area.top)}
    _add_entry(page, cells[CURRENCY], CURRENCY)
    _add_entry(page, cells[PAYMENT], PAYMENT)
    page.style(cells[PAYMENT], Style(number_format='0 "days"'))
    page.style(cells[INCOTERM], replace(theme.INPUT, rule=theme.LINE))
    page.sheet.entries.append(Entry(cells[INCOTERM], _INCOTERMS, INCOTERM, "The terms of delivery."))
    page.skip(len(TERMS))


def _instructions(lines: Sequence[Line]) -> list[str]:
    breaks = "For a price break, repeat the item in a spare row at the end, with its MOQ."
    if all(line.price is None for line in lines):
        return ["Give a price and a lead time for each item that you can supply.", breaks]
    return [
        "Your last prices are filled in. Type over those that change, or type No bid to withdraw one.",
        "Other terms that you leave blank stay as you last gave them.",
        breaks,
        *["Rank 1 is the lowest price, with freight and duty."] * any(line.rank for line in lines),
    ]


def _columns(lines: Sequence[Line], time_unit: str, has_currencies: bool) -> tuple[Cells, Cells]:
    """Those to read, and those to fill in."""
    volumes, prices, blanks = [e.volume for e in lines], [e.price for e in lines], [None] * len(lines)
    money = quoted_format([price for price in prices if price is not None])
    shown: Cells = {
        Column(ITEM): [line.item for line in lines],
        Column("Description"): [line.description for line in lines],
        Column("Option"): [line.option for line in lines],
        Column("Unit"): [line.unit for line in lines],
        Column("Annual volume", quantity_format(volumes)): volumes,
        Column(SHOWN_ONLY[0], money): prices,
        Column(f"{SHOWN_ONLY[1]} ({time_unit})", "General"): [line.lead_time for line in lines],
        Column(SHOWN_ONLY[2], "0"): [line.rank for line in lines],
    }
    entries: Cells = {
        Column(PRICE, "#,##0.00##"): prices,
        **filled({Column("Discount", "0.0#%"): [line.discount for line in lines]}),
        **({Column(CURRENCY): [line.currency for line in lines]} if has_currencies else {}),
        Column("Price per", "General"): [line.price_per for line in lines],
        Column(f"Lead time ({time_unit})", "General"): blanks,
        Column("MOQ", "General"): [line.moq for line in lines],
        Column("Tooling", theme.CENTS): blanks,
        Column("Comment"): blanks,
    }
    return filled(shown), entries


def _add_entry(page: Page, area: Area, name: str) -> None:
    tip, check = _CHECKS[name]
    page.style(area, replace(theme.INPUT, rule=theme.LINE))
    page.sheet.entries.append(Entry(area, (), name, tip, check.format(Area.cell(area.top, area.left).a1)))
