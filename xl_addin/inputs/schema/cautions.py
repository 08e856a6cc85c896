"""Headers that look like a column of ours and mean something else. Renaming one would give a wrong answer."""

from xl_addin.inputs.schema.declarations import Caution


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


FILL_RATE = Caution(
    ("Fill rate", "Item fill rate", "Unit fill rate", "Order fill rate", "Line fill rate", "OTIF"),
    "a fill rate is not a service level.",
    "Stock is planned for the share of periods with no shortage. Simulate shows the fill rate that results.",
)
ON_QUOTES = (
    Caution(
        (
            *("Pack quantity", "Pack size", "Pack", "Case pack", "Case quantity", "Package quantity"),
            *("Packaging quantity", "Units per pack", "Quantity per pack", "Units per case", "Box quantity"),
            *("Pieces per box", "Carton quantity", "Reel quantity", "Reel size"),
        ),
        "the Cost may be for a pack or for one piece.",
        'If it is for a pack, enter the pack under "Price per". If you order whole packs, enter it under '
        '"Order multiple". Then delete or rename this column.',
        stops=True,
        unless="Price per",
    ),
    Caution(
        ("Exchange rate", "FX rate", "FX", "Currency rate", "Conversion rate", "Exch rate", "ROE"),
        "it does not say which way the rate runs.",
        "Give each currency's Rate on the Currencies sheet, as what one unit of it costs in your own, and "
        "delete this column.",
        stops=True,
    ),
    Caution(
        ("Quantity", "Order quantity", "Quote quantity", "Quoted quantity"),
        "volumes come from Demand and Links.",
        'Only if it is the least that the vendor will take in one order, head it "MOQ".',
    ),
    Caution(
        ("Volume", "Usage", "EAU", "Annual quantity"),
        "volumes come from Demand and Links.",
        "If it is what you sell or use, enter it as the Mean on Demand, or the Annual volume on Items.",
    ),
    Caution(
        ("Setup cost", "Setup", "Setup charge", "Lot charge"),
        "it does not say how often it is paid.",
        'If it is paid with each order, head it "Order cost". If once a year, head it "Fixed cost".',
    ),
    Caution(
        ("Freight per shipment", "Freight per order", "Freight per container", "Shipping per order"),
        "Freight is for a unit.",
        'Enter a charge for each order under "Order cost".',
    ),
    Caution(
        ("Duty amount", "Duty cost", "Duty per unit", "Tariff cost", "Discount amount"),
        "Duty and Discount are shares of the price, not amounts.",
        "Divide it by the price, and enter that percentage in its place.",
    ),
    Caution(
        ("Freight rate", "Freight factor", "Freight percentage", "Shipping rate"),
        "it does not say what the rate is for.",
        'Work out the freight for as many units as the Cost is for, and enter that under "Freight".',
    ),
    Caution(
        ("Min order value", "Min order amount", "Min invoice value", "Min line value", "MOV"),
        "an MOQ is in units, not in money.",
        'Divide it by the price of one unit, and enter that under "MOQ".',
    ),
    Caution(
        ("Cash discount", "Prompt payment discount", "Early payment discount", "Settlement discount"),
        "it is only earned by paying early.",
        'If you take it, enter it under "Discount", and the shorter time under "Payment terms".',
    ),
    Caution(
        ("Yield",),
        "a quote has a Defect rate.",
        'Enter what is lost under "Defect rate", or a Yield on the Links sheet.',
    ),
)

# Further words in a number's header, in the singular. The first kind gives the figures another meaning, and
# stops the reading. The second changes nothing, or is checked elsewhere. Any other word earns a warning.
MISLEADING_WORDS = _words(
    "= amount value total lump flat one once off time nre box boxe case carton pack reel roll bag drum "
    "pallet container truck truckload shipment order lot batch early prompt cash excess incremental "
    "marginal kg lb tonne"
)
HARMLESS_WORDS = _words(
    "quoted quote bid offered agreed contract list net standard mean average expected planned estimated "
    "est approx optional new latest current before ex excl excluding inc incl including and with without "
    "work exw fca fob cif cfr cpt cip dap dpu ddp landed delivered freight duty transit discount "
    "price cost demand share spend home currency local ppm"
)
