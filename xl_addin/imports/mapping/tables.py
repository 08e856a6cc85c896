"""The kinds of table that a source can be read as, each with the columns that it can have."""

from collections.abc import Mapping, Sequence
from enum import Enum

from xl_addin.imports.mapping import columns as c
from xl_addin.inputs.layout.header_words import Match, key, match
from xl_addin.inputs.schema.configuration_tables import CURRENCIES, DEMAND_BOUNDS, ORIGINS, REBATES, VENDORS
from xl_addin.inputs.schema.declarations import SETTING, VALUE, Column, Table


class Holds(Enum):
    """In the order in which they are taken, so that the bill's spelling of a name is the one kept."""

    VERSIONS = "Bill versions"
    BILL = "Bill"
    ITEMS = "Items"
    PRICES = "Prices"
    BIDS = "Bid grid"
    DEMAND = "Demand"
    ORDER_HEADERS = "Order headers"
    ORDERS = "Orders"
    FORECAST = "Forecast"
    RECEIPTS = "Receipts"
    UNIT_SIZES = "Unit sizes"
    VENDORS = "Vendors"
    CURRENCIES = "Currencies"
    ORIGINS = "Origins"
    REBATES = "Rebates"
    DEMAND_BOUNDS = "Demand bounds"
    SETTINGS = "Settings"
    IGNORE = "Ignore"


QUOTES = (Holds.PRICES, Holds.BIDS, Holds.ITEMS)
SALES = (Holds.ORDERS, Holds.FORECAST)
# These may fill a sheet.
LONG = (*SALES, Holds.RECEIPTS, Holds.ORDER_HEADERS)
# These are copied to the input sheet of their name.
INPUT_SHEETS: Mapping[Holds, Table] = {
    Holds(table.sheet): table for table in (VENDORS, CURRENCIES, ORIGINS, REBATES, DEMAND_BOUNDS)
}

_PRICE = (c.COST, c.CURRENCY, c.PRICE_PER)
_LINK = (c.USED_UNIT, c.BATCH, c.SCRAP, c.YIELD, c.DEDICATED, c.VERSION, c.SHARE_USED, c.STARTS, c.ENDS)
_DEMAND = (c.MEAN, c.SD, *c.DEMAND_TERMS)
_QUOTE = (c.PART, *c.QUOTE, c.DESCRIPTION, c.STARTS, *_DEMAND, *c.STAGE_FACTS)
_SALE = (c.PART, c.DATE, c.SOLD, c.FORECAST, c.SOLD_UNIT, c.LINE_TYPE, c.ORDER)

_COLUMNS: Mapping[Holds, Sequence[Column]] = {
    Holds.VERSIONS: (c.BOM_ID, c.MADE_ITEM),
    Holds.BILL: (
        c.COMPONENT,
        c.PARENT,
        c.LEVEL,
        c.USED,
        *_LINK,
        *_PRICE,
        *c.BOUGHT,
        c.DESCRIPTION,
        c.GROUP,
    ),
    Holds.ITEMS: _QUOTE,
    Holds.PRICES: _QUOTE,
    Holds.BIDS: _QUOTE,
    Holds.DEMAND: (c.PART, *_DEMAND, c.SOLD_UNIT),
    Holds.ORDER_HEADERS: (c.ORDER, c.DATE, c.RECEIVED, c.VENDOR, c.CURRENCY),
    Holds.ORDERS: _SALE,
    Holds.FORECAST: _SALE,
    Holds.RECEIPTS: (c.PART, c.ORDERED, c.RECEIVED, c.VENDOR, *_PRICE, c.UNIT, c.LEAD_TIME, c.ORDER),
    Holds.UNIT_SIZES: (c.PACK, c.PACK_SIZE, c.PART),
    **{holds: table.columns for holds, table in INPUT_SHEETS.items()},
    Holds.VENDORS: (c.LISTED_VENDOR, c.VENDOR_CODE, *VENDORS.columns[1:], *c.VENDOR_TERMS),
    Holds.SETTINGS: (SETTING, VALUE),
    Holds.IGNORE: (),
}
_TABLE_NAMES = {key(holds.value): holds for holds in Holds} | {
    key("Links"): Holds.BILL,
    key("Options"): Holds.PRICES,
    key("Bids"): Holds.PRICES,
    key("Stages"): Holds.ITEMS,
    key("Demand history"): Holds.ORDERS,
}
# What a mapping's word means in a table that has no column of that name.
_OTHER_NAMES: Mapping[str, Sequence[Column]] = {
    "part": (c.MADE_ITEM,),
    "stage": (c.COMPONENT,),
    "from": (c.COMPONENT,),
    "to": (c.PARENT,),
    "date": (c.ORDERED, c.STARTS),
    "ordered": (c.DATE,),
    "quantity": (c.MEAN,),
}


def columns_of(holds: Holds) -> Sequence[Column]:
    return (*_COLUMNS[holds], c.STATUS) if _COLUMNS[holds] else ()


ALL_COLUMNS = tuple({column: None for holds in Holds for column in columns_of(holds)})


def table_named(name: str) -> Holds | None:
    return _TABLE_NAMES.get(key(name))


def name_for(column: Column) -> str:
    """What a mapping calls it."""
    return "Price" if column is c.COST else column.header


def meaning_of(read_as: str, holds: Holds) -> Match | None:
    """The column that a mapping names, with any unit that it adds."""
    own, word = columns_of(holds), key(read_as)
    if column := next((column for column in own if key(name_for(column)) == word), None):
        return Match(column, "", False)
    if word == "quantity" and holds in QUOTES:
        return Match(c.MOQ if holds is Holds.PRICES else c.VOLUME, "", False)
    if column := next((column for column in _OTHER_NAMES.get(word, ()) if column in own), None):
        return Match(column, "", False)
    found = [each for column in own if (each := match(read_as, [column]))]
    return min(found, key=lambda each: (each.weak, len(each.rest)), default=None)
