"""The sheets of a part selection model."""

from dataclasses import replace

from xl_addin.inputs.schema.declarations import Column, Grid, Kind, Table
from xl_addin.inputs.schema.parts_settings import DEVELOPMENT_COST, PART_SETTINGS

_PART = Column(
    "Part",
    "part",
    Kind.NAME,
    "A part, named as on the Parts sheet.",
    required=True,
    synonyms=("Part name",),
    fallbacks=("Part number", "Part no", "Component", "Item", "SKU", "Material", "Name"),
    names="part",
)
_PERIOD = Column(
    "Period",
    "period",
    Kind.NAME,
    "A period, named as on the Periods sheet.",
    required=True,
    synonyms=("Period name",),
    fallbacks=("Year", "Quarter", "Month", "Date", "Generation"),
    names="period",
)
_PERFORMANCE = Column(
    "Performance",
    "performance",
    Kind.NUMBER,
    "The figure that the requirement is about, such as speed or size. Needed unless the Part performance "
    "sheet gives it.",
    fallbacks=("Performance level", "Spec"),
)

PARTS = Table(
    "Parts",
    "parts",
    "One row for each part that could be designed in.",
    (
        replace(_PART, field="name", tip="A name or number for the part, used once.", defines=True),
        _PERFORMANCE,
        Column(
            "Recycling cost",
            "recycling_cost",
            Kind.MONEY,
            "What it costs to make one returned unit fit to use again.",
            default=0,
            unit="per unit",
            synonyms=("Recycle cost", "Remanufacturing cost", "Refurbishment cost"),
        ),
        Column(
            "Time discount",
            "time_discount",
            Kind.DISCOUNT,
            "The share of the price at introduction that comes off with each period of use, such as 2%.",
            default=0,
            # Not "per period", which would hold it to the calendar that the chain lends this sheet.
            unit="each period",
        ),
        Column(
            "Volume discount",
            "volume_discount",
            Kind.DISCOUNT,
            "The share of the price at introduction that comes off with each volume step, such as 1%.",
            default=0,
            synonyms=("Quantity discount",),
        ),
        Column(
            "Volume step",
            "volume_step",
            Kind.NUMBER,
            "The new units, made in earlier periods, that earn one more volume discount.",
            unit="units",
            synonyms=("Quantity step",),
        ),
        replace(
            DEVELOPMENT_COST,
            tip="This part's own development cost. Blank takes the one on the Part settings sheet.",
            required=False,
        ),
        Column(
            "Lead time",
            "lead_time",
            Kind.TIME,
            "With a Chain stage: how long this part takes to arrive, in the supply chain's periods.",
            since=2,
            group="More",
        ),
        Column(
            "Last buy",
            "last_buy",
            Kind.NAME,
            "The last period in which it can be ordered or designed in, named as on Periods. It may stay in "
            "use after that, on units bought then.",
            synonyms=("Last time buy", "LTB", "Last buy period"),
            lookalikes=("End of life", "EOL", "Last order", "Last buy date", "LTB date"),
            since=3,
            group="More",
        ),
    ),
)

PERIODS = Table(
    "Periods",
    "periods",
    "One row for each period, earliest first. For a family, one for each product in each of its periods.",
    (
        replace(
            _PERIOD, field="name", tip="A year, a date or any text, once for each product.", defines=True
        ),
        Column(
            "Product",
            "product",
            Kind.NAME,
            "For a family of products that can share parts: the product that this row is about.",
            synonyms=("Product name",),
            fallbacks=("Model", "Variant"),
            names="product",
            defines=True,
            since=2,
            group="More",
        ),
        Column(
            "Demand",
            "demand",
            Kind.NUMBER,
            "The units needed in this period. With none, the period has no requirement.",
            required=True,
            unit="units",
            fallbacks=("Volume", "Quantity", "Forecast", "Sales", "Units"),
        ),
        Column(
            "Requirement",
            "requirement",
            Kind.NUMBER,
            "The performance wanted, or its mean if uncertain. It may be blank where the part cannot change, "
            "or where the Requirements sheet lists its values.",
            synonyms=("Performance requirement", "Required performance"),
            fallbacks=("Target", "Mean requirement"),
        ),
        Column(
            "Requirement SD",
            "requirement_sd",
            Kind.NUMBER,
            "The standard deviation of a requirement that you will only learn when the period starts.",
            default=0,
            synonyms=("SD of requirement", "SD requirement"),
            fallbacks=("SD", "Sigma"),
        ),
        Column(
            "Penalty",
            "penalty",
            Kind.MONEY,
            "The cost in this period of a gap of 1 between part and requirement. A gap of 2 costs four times "
            "as much. Needed unless the requirement is Hard.",
            synonyms=("Penalty cost", "Penalty rate"),
        ),
        Column(
            "Can change",
            "can_change",
            Kind.YES_NO,
            "No keeps the part of the period before.",
            default="Yes",
            synonyms=("Can change part", "Change allowed", "Can redesign"),
        ),
    ),
)

PART_COSTS = Table(
    "Part costs",
    "costs",
    "The unit cost of each part, in a column for each period. A blank means that it is not available.",
    (_PART,),
    grid=Grid(
        _PERIOD,
        Column(
            "Cost",
            "cost",
            Kind.MONEY,
            "The cost of one unit in this period; see Pricing on Part settings. Blank means not available.",
        ),
    ),
)

PART_PERFORMANCE = Table(
    "Part performance",
    "performances",
    "Performance that changes with time, in a column for each period. A blank takes that on the Parts sheet.",
    (_PART,),
    required=False,
    grid=Grid(_PERIOD, replace(_PERFORMANCE, tip="The part's performance in this period.")),
)

RETURNS = Table(
    "Returns",
    "returns",
    "How much of what you sell comes back for reuse, and when.",
    (
        Column(
            "Periods after sale",
            "periods_after_sale",
            Kind.WHOLE,
            "How many periods after their sale these units come back: 1 or more.",
            required=True,
            fallbacks=("Periods", "Lag", "Age", "Delay"),
        ),
        Column(
            "Share",
            "share",
            Kind.SHARE,
            "The share of a period's sales that comes back then. All shares together may not pass 100%.",
            required=True,
            synonyms=("Share returned", "Return rate", "Return share"),
            fallbacks=("Rate", "Fraction", "Percent", "Percentage"),
        ),
    ),
    required=False,
)

REQUIREMENTS = Table(
    "Requirements",
    "requirements",
    "The values that a requirement may take. They replace that period's Requirement and its SD.",
    (
        replace(_PERIOD, fills_down=True),
        Column(
            "Value",
            "value",
            Kind.NUMBER,
            "A value that the requirement may take.",
            required=True,
            fallbacks=("Requirement",),
        ),
        Column(
            "Probability",
            "probability",
            Kind.SHARE,
            "The chance of this value. A period's chances add up to 100%, for each previous value.",
            required=True,
            synonyms=("Chance", "Likelihood", "Prob"),
        ),
        Column(
            "Previous value",
            "previous_value",
            Kind.NUMBER,
            "If the chance depends on the last requirement: the value after which this row holds.",
            synonyms=("Previous requirement", "Prior value", "Last value"),
            fallbacks=("Previous",),
        ),
    ),
    required=False,
)

TABLES = (PART_SETTINGS, PARTS, PERIODS, PART_COSTS, PART_PERFORMANCE, RETURNS, REQUIREMENTS)
