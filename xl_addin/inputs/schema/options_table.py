"""The Options sheet: a row for each quote, or for each of its price breaks."""

from dataclasses import replace

from xl_addin.inputs.schema.cautions import ON_QUOTES
from xl_addin.inputs.schema.declarations import Column, Kind, Table, new_in
from xl_addin.inputs.schema.shared_columns import CURRENCY, DUTY, FURTHER, ORIGIN, STAGE, UNIT, VENDOR

LANDED_COST = "Landed cost"

_STAGE = replace(
    STAGE, tip="A step of the chain: something bought, made or shipped.", defines=True, fills_down=True
)
_BASICS = (
    Column(
        "Option",
        "name",
        Kind.NAME,
        "A name for this quote, process or carrier. Blank takes the vendor's. Rows with the same name and "
        "different MOQs are price breaks.",
        required=True,
        synonyms=("Option name",),
        fallbacks=("Alternative", "Quote", "Choice", "Option number", "Option ID"),
    ),
    Column(
        "Lead time",
        "lead_time",
        Kind.TIME,
        "How long this stage takes once its inputs are there. Fractions are allowed.",
        required=True,
        unit="periods",
        fallbacks=("LT", "Mean lead time", "Average lead time", "Processing time", "Duration", "Time"),
        ambiguous=(
            *("L/T", "Lead", "Delivery time", "Delivery lead time", "Delivery", "Planned delivery time"),
            *("Supplier lead time", "Vendor lead time", "Quoted lead time", "Production lead time"),
            *("Manufacturing lead time", "Purchase lead time", "Purchasing lead time"),
        ),
    ),
    Column(
        "Cost",
        "cost",
        Kind.MONEY,
        "The price, or the cost that this stage adds to one unit, without the cost of its inputs.",
        required=True,
        unit="per unit",
        synonyms=("Price", "Unit cost", "Unit price", "Cost added", "Direct cost"),
        ambiguous=(
            *("Net price", "List price", "Quoted price", "Quote price", "Bid price", "Piece price"),
            *("Purchase price", "Contract price", "Supplier price", "Vendor price", "Standard cost"),
            *("EXW price", "FOB price", "FCA price", "DDP price", "Delivered price", "Delivered cost"),
            *("Landed cost", "Landed price", "Landed unit cost", "Total landed cost", "Total unit cost"),
            *("Total cost", "Total price"),
        ),
        measured=True,
    ),
    replace(VENDOR, defines=True),
    Column(
        "Use",
        "use",
        Kind.CHOICE,
        "Current marks what you use today, to compare with. Required forces the option and Excluded "
        "rules it out.",
        lookalikes=("Status", "Current", "Incumbent", "Required", "Excluded"),
        choices={"Current": "current", "Required": "required", "Excluded": "excluded"},
        choice_synonyms={"Incumbent": "Current", "Require": "Required", "Exclude": "Excluded"},
    ),
)
_LANDED_COST = (
    Column(
        "Price per",
        "price_per",
        Kind.NUMBER,
        "How many units the Cost and the Freight are for, such as 100.",
        default=1,
        synonyms=("Price quantity", "Price basis", "Priced per", "Price per quantity"),
        ambiguous=("Price unit", "Per", "Price UOM"),
    ),
    replace(
        UNIT,
        synonyms=(*UNIT.synonyms, "Price unit", "Price UOM", "Purchase UOM", "Purchase unit"),
        fallbacks=(*UNIT.fallbacks, "Cost unit", "Cost UOM", "Order unit"),
        ambiguous=("Per", "Price per", "Priced per", "Price basis"),
    ),
    Column(
        "Discount",
        "discount",
        Kind.DISCOUNT,
        "The share taken off the Cost, such as 5%.",
        default=0,
        synonyms=("Disc", "Discount rate", "Trade discount"),
    ),
    Column(
        "Freight",
        "freight",
        Kind.MONEY,
        "Carriage for as many units as the Cost is for. A charge for each shipment is an Order cost.",
        default=0,
        unit="per unit",
        synonyms=("Freight cost", "Unit freight", "Shipping cost", "Transport cost", "Carriage", "Frt"),
        fallbacks=("Shipping", "Logistics cost", "Delivery cost", "Freight charge"),
        measured=True,
    ),
    DUTY,
    ORIGIN,
    Column(
        "Defect rate",
        "defect_rate",
        Kind.DISCOUNT,
        "The share of bought units that you pay for and cannot use, such as 2%.",
        default=0,
        synonyms=("Defects", "Reject rate", "Rejects", "Rejection rate", "Defective"),
        fallbacks=("Scrap", "Scrap rate"),
    ),
    Column(
        "Transit time",
        "transit_time",
        Kind.TIME,
        "Time on the way, which is added to the Lead time.",
        default=0,
        unit="periods",
        synonyms=(
            *("Transit", "Transit lead time", "Transport time", "Transport lead time", "Shipping time"),
            *("Shipping lead time", "Transportation time", "Freight time", "Transit LT"),
        ),
        fallbacks=("Shipping days", "Transport days"),
    ),
    Column(
        "Payment terms",
        "payment_terms",
        Kind.TERMS,
        "Days until you pay, such as 60 or Net 60; negative if you pay ahead. Needs a Cost of capital on "
        "Settings.",
        default=0,
        unit="days",
        synonyms=("Terms of payment", "Pay terms", "Credit terms", "Payment days", "Credit days", "Net days"),
        fallbacks=("Terms", "Payment"),
    ),
)
_MOQ = Column(
    "MOQ",
    "moq",
    Kind.NUMBER,
    "The least that one order may be. For a price break, repeat the option on a new row with its MOQ and "
    "Cost: blanks there take the first row's values.",
    default=0,
    synonyms=(
        *("Min order quantity", "Min order", "Min quantity", "Min order size", "Min lot size", "Min buy"),
        *("Break quantity", "Price break quantity", "Quantity break", "From quantity", "Scale quantity"),
    ),
    fallbacks=("Price break", "Break"),
    ambiguous=("Quantity", "Order quantity", "Quoted quantity", "Quote quantity", "Volume", "Tier", "From"),
    tiers=True,
    measured=True,
)
_ORDERING = (
    Column(
        "Order multiple",
        "order_multiple",
        Kind.NUMBER,
        "Orders come in whole multiples of this, such as a reel of 500. It does not change what the Cost is "
        "for.",
        default=0,
        synonyms=("Multiple", "Mult", "Order increment", "Rounding value", "SPQ", "Lot multiple"),
        fallbacks=("Lot size", "Batch size", "Increment"),
        measured=True,
    ),
    Column(
        "Order cost",
        "order_cost",
        Kind.MONEY,
        "What each order costs whatever its size, such as a set-up or a customs entry.",
        default=0,
        unit="per order",
        synonyms=("Ordering cost", "Cost per order", "Order fee", "Order charge"),
    ),
    Column(
        "Capacity",
        "capacity",
        Kind.NUMBER,
        "The most units that you can buy on this option in a year.",
        unit="per year",
        synonyms=("Max capacity", "Supplier capacity", "Vendor capacity"),
        fallbacks=("Max volume",),
        measured=True,
    ),
)
_FURTHER = (
    Column(
        "Lead time SD",
        "lead_time_sd",
        Kind.TIME,
        "The standard deviation of the lead time, for a supplier that is sometimes late.",
        default=0,
        unit="periods",
        synonyms=("SD of lead time", "SD lead time", "LT SD"),
        fallbacks=("SD",),
    ),
    Column(
        "Fixed cost",
        "fixed_cost",
        Kind.MONEY,
        "What using this option costs each year whatever the volume, such as an audit or a licence.",
        default=0,
        unit="per year",
    ),
)

_VALID_UNTIL = Column(
    "Valid until",
    "valid_until",
    Kind.DATE,
    "The last day of the quote. Once it has passed you get a warning, and no figure changes.",
    synonyms=("Valid till", "Valid to", "Valid through", "Expiry", "Expiry date", "Expires"),
    fallbacks=("Expiration", "Expiration date", "Quote expiry", "Validity", "End date"),
)
_CURRENT_SHARE = Column(
    "Current share",
    "current_share",
    Kind.SHARE,
    "Where you split a stage today: the share that this option gets, such as 70%.",
    synonyms=("Share today", "Current split", "Current allocation"),
)
_ROUND = Column(
    "Round",
    "round",
    Kind.WHOLE,
    "The round of bidding. Only an option's highest round counts. Its blanks, but for the price, take the "
    "earlier round's values. Mark it Excluded to withdraw the bid.",
    default=1,
    synonyms=("Bid round", "Bidding round", "Round number"),
)
_CONTRACT = (
    Column(
        "Incoterm",
        "incoterm",
        Kind.NAME,
        "The terms of delivery, such as FOB or DDP. DDP takes no duty from its origin. EXW, FCA, FAS and FOB "
        "need a Freight.",
        synonyms=("Inco term", "Delivery terms", "Terms of delivery", "Trade terms", "Shipping terms"),
    ),
    Column(
        "One-off cost",
        "one_off_cost",
        Kind.MONEY,
        "Tooling or the like, paid once if this option is used. It is spread over the Contract years.",
        default=0,
        synonyms=("One-time cost", "Tooling", "Tooling cost", "Tooling charge", "NRE", "NRE cost"),
        fallbacks=("Qualification cost",),
    ),
    Column(
        "Yearly price change",
        "yearly_price_change",
        Kind.DISCOUNT,
        "How the price moves in each later year of the contract, such as -3%.",
        default=0,
        synonyms=("Annual price change", "Price change per year", "Price escalation"),
    ),
)

OPTIONS = Table(
    "Options",
    "options",
    "One row for each way to buy, make or ship at a stage. A plan picks among each stage's options.",
    (
        _STAGE,
        *_BASICS,
        # Excel joins groups that touch, so each follows a column that stays in view.
        *new_in(2, CURRENCY),
        *new_in(2, *_LANDED_COST, group=LANDED_COST),
        *new_in(2, _MOQ),
        *new_in(2, *_ORDERING, group="Ordering"),
        *(replace(column, group=FURTHER) for column in _FURTHER),
        *new_in(3, _ROUND, *_CONTRACT, group=FURTHER),
        # These change no plan. They come last, so that a formula on the columns A:Z has all that do.
        *new_in(2, _VALID_UNTIL, _CURRENT_SHARE, group=FURTHER),
    ),
    cautions=ON_QUOTES,
    alias="Bids",
    other_names=("Price list", "Prices", "Quotes", "Offers", "Quotations"),
)
