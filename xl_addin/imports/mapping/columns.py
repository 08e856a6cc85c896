"""What a column of a source can be read as, and what other systems call it. The earlier word is the likelier.

The words are those of SAP, Dynamics 365 (Supply Chain and Business Central), Odoo, ERPNext and InvenTree, and
of the chains published by Willems (2008). They add to the words that the input sheets already know.
"""

from dataclasses import replace

from xl_addin.inputs.schema import history_tables
from xl_addin.inputs.schema.configuration_tables import DEMAND, LINKS, OPTIONS, STAGES
from xl_addin.inputs.schema.declarations import Column, Kind, Table
from xl_addin.inputs.schema.shared_columns import STAGE


def _words(*lines: str) -> tuple[str, ...]:
    return tuple(word.strip() for line in lines for word in line.split(";"))


def _own(header: str, field: str, *lines: str, weak: str = "", kind: Kind = Kind.NAME) -> Column:
    return Column(header, field, kind, "", synonyms=_words(*lines), fallbacks=_words(weak) if weak else ())


def _also(column: Column, *lines: str) -> Column:
    """A vague word will do here, since the cells of every column are tested. A total is no price."""
    vague = (word for word in column.ambiguous if word not in ("Total cost", "Total price"))
    return replace(column, fallbacks=(*column.fallbacks, *_words(*lines), *vague))


def column_of(table: Table, field: str) -> Column:
    return next(column for column in table.columns if column.field == field)


_PARTS = (
    "Stage; Stage name; Part number; Component number; Item code; Part IPN; IPN; Internal reference; SKU",
    "Product/Internal reference; Product template/Internal reference; default_code; MATNR; Material number",
    "Item number; Part; Product; Product template; Product variant; product_tmpl_id; Item; Material",
    *STAGE.ambiguous,
    *STAGE.fallbacks,
    "Artikelnummer; Artikel; Teilenummer; Materialnummer",
)
PART = _own(
    "Part",
    "stage",
    "Order lines/Product/Internal reference; Order lines/Product; Order lines/Product/Name",  # Odoo
    "order_line/product_id; Item code (Items)",  # Odoo, ERPNext
    *_PARTS,
)
DESCRIPTION = _own(
    "Description",
    "description",
    "Item description; Part description; Material description; Object description; Short text; Designation",
    "Part name; Item name; Product name; Bezeichnung; Desc",
    weak="Name",
)

# Bills of material
PARENT = _own(
    "Parent",
    "customer",
    "Parent part number; Parent item number; Parent IPN; Parent part IPN; Parent code; Parent SKU",
    "Parent part; Parent item; Parent item code; Parent material; Parent product; Parent number; Parent name",
    "Parent part name; Parent ID; Assembly number; Assembly part number; Assembly item; Assembly.IPN",
    "Assembly.Name; Assembly; Header material; Manufactured item number; Finished good; Baugruppe; Used in",
    "Finished product; End item; End product",
    "Production BOM No.; BOM ID; BOM number",  # Dynamics
)
COMPONENT = _own(
    "Part",
    "supplier",
    "BoM lines/Component/Internal reference; BoM lines/Component; BoM lines/Component/Name",  # Odoo
    "Components/Component; bom_line_ids/product_id; Item code (Items)",  # Odoo, ERPNext
    "Child; Child part; Child item; Child part number; Child item number; Component number; Component code",
    "Component item; Component part; Component part number; Component ID; Component SKU; IDNRK; Komponente",
    "Component.IPN; Component.Name; Sub part; Sub part IPN; BOM component; Component; Ingredient",
    "Raw material; Input",
)
FROM = _own("From", "supplier", "From stage; sourceStage; Source; Upstream; Predecessor")
TO = _own("To", "customer", "To stage; destinationStage; Destination; Target; Downstream; Successor")
LEVEL = _own(
    "Level", "level", "BOM level; Explosion level; Lvl; Lev; Indent; Indent level; Stufe; Ebene", weak="Depth"
)
VERSION = _own("Alternative BOM", "version", "BOM version; Version code; Alt BOM; BOM ID")
BOM_ID = _own("BOM ID", "version", "BOM")
MADE_ITEM = _own("Manufactured item number", "stage")

# SAP's multi-level list may multiply quantities down from the top product.
MULTIPLIED = _words("Comp. Qty (CUn); Comp. Qty (BUn)")
NESTED_USED = _words("BoM lines/Quantity; Components/Quantity; bom_line_ids/product_qty; Qty (Items)")
_USED = column_of(LINKS, "quantity")
USED = _also(replace(_USED, synonyms=(*NESTED_USED, *_USED.synonyms)), *MULTIPLIED, "Comp. Qty; Menge")
BATCH = _own(
    "Base quantity",
    "batch",
    "Quantity denominator; Per series; Batch quantity; Basismenge",
    "Parent quantity; Assembly quantity; Header quantity; Output quantity; Quantity produced",
    kind=Kind.NUMBER,
)
_UNITS = "Unit of measure code; Product unit symbol; Einheit; ME"
_USED_UNIT = column_of(LINKS, "unit")
_NESTED_UNITS = _words(
    "BoM lines/Product unit of measure; BoM lines/Unit of measure; BoM lines/Unit",
    "bom_line_ids/product_uom_id; UOM (Items); Component unit; Comp. unit; CUn",
)
USED_UNIT = _also(replace(_USED_UNIT, synonyms=(*_NESTED_UNITS, *_USED_UNIT.synonyms)), "Units", _UNITS)
SCRAP = _also(column_of(LINKS, "scrap"), "Variable scrap percentage; Overage; Ausschuss")
# Of parts that stand in for each other, how often each is the one fitted.
SHARE_USED = _own("Usage probability", "share", "Usage %; Usage share; Usage percent", kind=Kind.SHARE)
STARTS = _own(
    "Valid from",
    "starts",
    "Effective from; Starting date; Start date; From date; Effective date; Gültig ab",
    weak="Date; Quote date; Price date",
    kind=Kind.DATE,
)
ENDS = _own("Valid to", "ends", "Valid until; Effective to; Ending date; End date; To date", kind=Kind.DATE)
YIELD, DEDICATED = column_of(LINKS, "process_yield"), column_of(LINKS, "dedicated_stock")

# Price lists
_VENDORS = (
    "Vendor account number; Vendor account; Vendor number; Supplier number; LIFNR; Lieferant",
    "Buy-from vendor No.; partner_id; Vendors/Vendor; Vendor/supplying plant; Default supplier",
)
# These are in days though they do not say so.
IN_DAYS = _words(
    "Planned deliv. time; Planned delivery time; PDT; PLIFZ; Planlieferzeit; In-house production time",  # SAP
    "PROCUREMENTLEADTIMEDAYS",  # Dynamics
    "Delivery lead time; Vendors/Delivery lead time; Manufacturing lead time; delay",  # Odoo
)
_QUOTE_WORDS = {
    "lead_time": (*IN_DAYS, "Procurement lead time; Lead time calculation; stageTime; Lieferzeit"),
    "cost": (
        "Direct unit cost; Price list rate; Vendors/Price; NETPR; stageCost; Price each; Cost each",
        "Net price; Rate; Preis; Nettopreis",
    ),
    "vendor": _VENDORS,
    "currency": ("Price currency code; Vendors/Currency; currency_id; Währung",),
    "price_per": ("PEINH; Preiseinheit",),
    "unit": ("Order price unit; OPUn; Order unit; OUn; Quantity unit symbol; Units", _UNITS),
    "lead_time_sd": ("stDevStageTime; stdDevStageTime",),
    "valid_until": ("Valid upto; Ending date; Price applicable to date",),
}
_QUOTE = {column.field: _also(column, *_QUOTE_WORDS.get(column.field, ())) for column in OPTIONS.columns[1:]}
_QUOTE["name"] = replace(_QUOTE["name"], fallbacks=())
_QUOTE["moq"] = _also(
    replace(column_of(OPTIONS, "moq"), ambiguous=()), "Minimal quantity; Vendors/Quantity; Mindestmenge"
)
COST, LEAD_TIME, VENDOR = _QUOTE["cost"], _QUOTE["lead_time"], _QUOTE["vendor"]
CURRENCY, PRICE_PER, UNIT = _QUOTE["currency"], _QUOTE["price_per"], _QUOTE["unit"]
MOQ, PAYMENT_TERMS = _QUOTE["moq"], _QUOTE["payment_terms"]
QUOTE = tuple(_QUOTE.values())
# What a bill may say of how each part is bought.
BOUGHT = tuple(_QUOTE[field] for field in ("lead_time", "vendor", "origin", "duty", "moq"))
ROUND, INCOTERM, ONE_OFF_COST = _QUOTE["round"], _QUOTE["incoterm"], _QUOTE["one_off_cost"]
# What a list of vendors may say of all their quotes.
LISTED_VENDOR = replace(
    VENDOR, field="name", fallbacks=("Name", "Company name", "Company", *VENDOR.fallbacks)
)
VENDOR_CODE = _own("Vendor code", "code", "Supplier code; Vendor ID; Supplier ID", *_VENDORS[:1])
VENDOR_TERMS = tuple(_QUOTE[field] for field in ("lead_time", "currency", "payment_terms", "transit_time"))
# How many of a part's own units there are in a pack, such as a case.
PACK = _own("Unit", "pack", "UOM; Unit of measure; Unit code; Pack unit")
PACK_SIZE = _own(
    "Size", "size", "Factor; Conversion factor; Unit size; Pieces; Pieces per unit; Each", kind=Kind.NUMBER
)

# Stages and demand
MEAN = replace(column_of(DEMAND, "mean"), fallbacks=("avgDemand", "Demand", "Average usage", "Average sales"))
SD = _also(column_of(DEMAND, "sd"), "stdDevDemand; stDevDemand")
DEMAND_TERMS = tuple(
    replace(column, fallbacks=())
    for column in DEMAND.columns[1:]
    if column.field not in ("mean", "sd", "unit")
)
_FACTS = {
    column.field: column if column.since > 2 else replace(column, fallbacks=())
    for column in STAGES.columns[1:]
    if column.field not in ("description", "unit")
}
GROUP = _FACTS["group"] = _also(
    column_of(STAGES, "group"),
    "stageClassification; Commodity; Material group; Item group; Item category; Product category",
)
VOLUME, BASELINE, INCUMBENT = (_FACTS[field] for field in ("annual_volume", "baseline_price", "incumbent"))
STAGE_FACTS = tuple(_FACTS.values())

# Order lines and receipts
DATE = _also(
    history_tables.DATE,
    "Doc. date; Created on; Creation date; Order creation date time; date_order; Order reference/Order date",
    "Sales date; Requested shipping date; Requested delivery date; Shipped; Timestamp; Datum; Belegdatum",
)
SOLD = _also(
    replace(
        history_tables.QUANTITY,
        synonyms=_words("Order lines/Quantity; order_line/product_uom_qty; Quantity (Items)"),
    ),
    "Ordered sales quantity; KWMENG; Billed quantity; Invoiced quantity; Quantity shipped; Menge",
)
FORECAST = history_tables.FORECAST
SOLD_UNIT = _also(
    column_of(DEMAND, "unit"),
    "Sales unit; Sales unit symbol; UOM (Items); Order lines/Unit of measure; Order lines/Unit",
    _UNITS,
)
CUSTOMER = _own("Customer", "buyer", "Customer name; Customer number; Customer account; Sold-to party; Kunde")
LINE_TYPE = _own(
    "Line type",
    "document",
    "Movement type; Document type; Order type; Billing type; Transaction type; Entry type; MvT; BWART",
    weak="Type",
)
ORDER = _own("Order number", "order", "Order; Order ID; PO number; Purchase order; Sales order")
ORDERED = _also(
    history_tables.ORDERED, "Doc. date; Created on; Creation date; Transaction date; Bestelldatum"
)
RECEIVED = _also(history_tables.RECEIVED, "Effective date; Completion date; Complete date; Wareneingang")

# On a price list this may be a price break, or just the volume that was asked about.
ASKED_FOR = _own("Quantity", "quantity", *column_of(OPTIONS, "moq").ambiguous, "Menge", kind=Kind.NUMBER)

# A table may have several of these, each of which says whether a row counts.
STATUS = _own(
    "Status",
    "status",
    "State; Active; Is active; Enabled; Buying; Is default; Cancelled; Canceled; Disabled; Blocked",
    "Deletion indicator; Reason for rejection; DNP",
)

PART_FIELDS = ("stage", "supplier", "customer")
