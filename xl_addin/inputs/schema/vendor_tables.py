"""The sheets that say more about what quotes name: currencies, vendors, origins and rebates."""

from dataclasses import replace

from xl_addin.inputs.schema.declarations import Column, Kind, Table
from xl_addin.inputs.schema.shared_columns import CURRENCY, DUTY, ORIGIN, VENDOR

_VENDOR = replace(VENDOR, tip="A vendor, named as on the Options sheet.", required=True, fallbacks=("Name",))
_MAX_SHARE_OF_SPEND = Column(
    "Max share of spend",
    "max_share_of_spend",
    Kind.SHARE,
    "The most that it may get of your spend with all vendors, such as 40%.",
    synonyms=("Max spend share", "Max share"),
)

CURRENCIES = Table(
    "Currencies",
    "currencies",
    "A rate for each currency that you are quoted in.",
    (
        replace(
            CURRENCY,
            field="name",
            tip="A currency, such as EUR.",
            required=True,
            fallbacks=("Code", "ISO code", "Name"),
        ),
        Column(
            "Rate",
            "rate",
            Kind.NUMBER,
            "What one unit of it costs in your own currency: 1.08 if a euro costs you 1.08 dollars.",
            required=True,
            synonyms=("Exchange rate", "FX rate", "FX", "Conversion rate"),
            fallbacks=("Budget rate", "Spot rate"),
        ),
    ),
    required=False,
    since=2,
    other_names=("Exchange rates", "FX", "FX rates", "Rates", "Currency rates"),
)

VENDORS = Table(
    "Vendors",
    "vendors",
    "Where each vendor ships from, and your rules for it. Money is in your own currency.",
    (
        replace(_VENDOR, field="name"),
        replace(ORIGIN, tip="The country that its goods come from, wherever a quote does not say."),
        Column(
            "Fixed cost",
            "fixed_cost",
            Kind.MONEY,
            "What having this vendor costs each year if it gets any business, such as audits.",
            default=0,
            unit="per year",
        ),
        Column(
            "Min spend",
            "min_spend",
            Kind.MONEY,
            "A commitment: the vendor must get at least this.",
            default=0,
            unit="per year",
            synonyms=("Committed spend", "Spend commitment", "Min annual spend"),
        ),
        Column(
            "Max spend",
            "max_spend",
            Kind.MONEY,
            "The most that the vendor may get, before rebates.",
            unit="per year",
            synonyms=("Spend limit", "Spend cap", "Max annual spend"),
        ),
        _MAX_SHARE_OF_SPEND,
        Column(
            "Group",
            "group",
            Kind.NAME,
            "A name for several vendors, such as Small firms, that a rule can use.",
            synonyms=("Vendor group", "Supplier group"),
            names="vendor group",
            defines=True,
            since=3,
        ),
    ),
    required=False,
    since=2,
    other_names=("Suppliers", "Vendor list", "Supplier list", "Vendor rules", "Supplier rules"),
)

ORIGINS = Table(
    "Origins",
    "origins",
    "The duty on goods from each country, and the most that you will buy there.",
    (
        replace(
            ORIGIN,
            field="name",
            tip="A country or region, named as on the Options or Vendors sheet.",
            required=True,
            fallbacks=("Country", "Region", "Name"),
        ),
        replace(
            DUTY, tip="Duty and tariffs as a share of the price, wherever a quote does not say.", default=0
        ),
        _MAX_SHARE_OF_SPEND,
    ),
    required=False,
    since=2,
    other_names=("Tariffs", "Duties", "Duty rates", "Tariff rates", "Countries", "Regions"),
)

REBATES = Table(
    "Rebates",
    "rebates",
    "What a vendor pays back at the end of the year. One row for each tier.",
    (
        replace(_VENDOR, fills_down=True),
        Column(
            "From spend",
            "from_spend",
            Kind.MONEY,
            "The spend, in your own currency, at which this tier starts. With From stages it may be blank.",
            required=True,
            unit="per year",
            synonyms=("Spend from", "Threshold", "Spend threshold"),
            fallbacks=("Spend", "Min spend", "From"),
        ),
        Column(
            "Rebate",
            "rebate",
            Kind.DISCOUNT,
            "The share paid back on all of the spend, such as 2%. The best tier reached counts.",
            required=True,
            synonyms=("Rebate rate",),
            fallbacks=("Rate", "Discount"),
        ),
        Column(
            "Group",
            "group",
            Kind.NAME,
            "For a bundle: only the spend on this Group of stages counts, and is paid back on.",
            synonyms=("Bundle", "Category"),
            names="group",
            since=3,
        ),
        Column(
            "From stages",
            "from_stages",
            Kind.WHOLE,
            "For a bundle: how many of those stages must go wholly to the vendor.",
            synonyms=("From items",),
            since=3,
        ),
    ),
    required=False,
    since=2,
    other_names=("Supplier rebates", "Vendor rebates", "Volume rebates", "Rebate tiers"),
)
