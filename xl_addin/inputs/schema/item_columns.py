"""The columns of a buyer's list of items, which is the Stages sheet under another name."""

from dataclasses import replace

from xl_addin.inputs.schema.declarations import Column, Kind
from xl_addin.inputs.schema.shared_columns import UNIT

ITEM_COLUMNS = (
    Column(
        "Description",
        "description",
        Kind.NAME,
        "What it is. Results show this beside its number.",
        synonyms=("Item description", "Part description", "Material description", "Product description"),
        fallbacks=("Desc", "Short text"),
    ),
    replace(
        UNIT, tip="What its volume and baseline price are counted in, such as kg. Bids are converted to it."
    ),
    Column(
        "Annual volume",
        "annual_volume",
        Kind.NUMBER,
        "How many you buy in a year. It is the demand, unless the item is on Demand or goes into another.",
        unit="per year",
        synonyms=("Annual usage", "Annual quantity", "Annual demand", "Yearly volume", "EAU"),
        fallbacks=("Annual consumption", "Estimated annual usage", "Estimated annual quantity"),
    ),
    Column(
        "Baseline price",
        "baseline_price",
        Kind.MONEY,
        "What one unit costs today, in your own currency, before freight and duty. The saving is counted "
        "from it. It is no bid.",
        unit="per unit",
        synonyms=("Current price", "Last price", "Price today", "Baseline cost", "Current unit price"),
        fallbacks=("Baseline", "Current cost", "Last price paid", "Incumbent price"),
    ),
    Column(
        "Incumbent",
        "incumbent",
        Kind.NAME,
        "Today's vendor, whether or not it has bid.",
        synonyms=("Current vendor", "Current supplier", "Incumbent vendor", "Incumbent supplier"),
        names="vendor",
    ),
    Column(
        "Switching cost",
        "switching_cost",
        Kind.MONEY,
        "What it costs you once to buy this from anyone but the incumbent, in your own currency.",
        default=0,
        synonyms=("Switch cost", "Changeover cost", "Transition cost"),
    ),
)
