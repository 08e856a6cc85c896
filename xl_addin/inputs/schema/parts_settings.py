"""The settings of a part selection model."""

from xl_addin.inputs.schema.declarations import FORMAT_VERSION, Column, Kind, Table, new_in

DEVELOPMENT_COST = Column(
    "Development cost",
    "development_cost",
    Kind.MONEY,
    "What it costs to design a part in, each time. The first part costs this too.",
    required=True,
    synonyms=("Redesign cost", "Dev cost", "NRE", "NRE cost"),
)

_LATER_SETTINGS = (
    Column(
        "Pricing",
        "pricing",
        Kind.CHOICE,
        "At introduction: a part keeps the price of the period in which it is designed in. Each period: you "
        "pay that period's price. Discounts come off either.",
        default="At introduction",
        choices={"At introduction": "at_introduction", "Each period": "each_period"},
        choice_synonyms={"Introduction": "At introduction"}
        | dict.fromkeys(("Every period", "Per period", "By period"), "Each period"),
    ),
    Column(
        "Discount rate",
        "discount_rate",
        Kind.DISCOUNT,
        "How much less a cost counts for each period that it lies ahead, such as 8%.",
        default=0,
        unit="per period",
    ),
    Column(
        "Upkeep cost",
        "upkeep_cost",
        Kind.MONEY,
        "What it costs to keep one part in use for one period, however many products use it.",
        default=0,
        synonyms=("Sustaining cost",),
    ),
    Column(
        "Adoption cost",
        "adoption_cost",
        Kind.MONEY,
        "What it costs a product to take on a part that it did not use in the period before, its first too.",
        default=0,
        synonyms=("Qualification cost",),
    ),
    Column(
        "Max parts in use",
        "max_parts_in_use",
        Kind.WHOLE,
        "The most different parts that a family of products may use in any one period.",
        synonyms=("Max parts",),
    ),
    Column(
        "Chain stage",
        "chain_stage",
        Kind.NAME,
        "To choose the part together with this workbook's supply chain: the stage at which it is bought.",
    ),
    Column(
        "Part periods per year",
        "part_periods_per_year",
        Kind.NUMBER,
        "With a Chain stage: how many of the periods on Periods make a year, such as 2 for half-years.",
        default=1,
    ),
)

PART_SETTINGS = Table(
    "Part settings",
    None,
    "What a redesign costs, and what the requirement means.",
    (
        DEVELOPMENT_COST,
        Column(
            "Requirement type",
            "requirement_type",
            Kind.CHOICE,
            "Hard: the part must meet the requirement. Target: any gap is penalised, either way. "
            "Shortfall: only falling short is penalised.",
            required=True,
            synonyms=("Type of requirement",),
            choices={"Hard": "hard", "Target": "target", "Shortfall": "shortfall"},
        ),
        Column(
            "Better is",
            "better_is",
            Kind.CHOICE,
            "Higher for a figure like speed, Lower for one like size or weight.",
            required=True,
            choices={"Higher": "higher", "Lower": "lower"},
            choice_synonyms=dict.fromkeys(("High", "More", "Larger", "Bigger"), "Higher")
            | dict.fromkeys(("Low", "Less", "Smaller"), "Lower"),
        ),
        Column(
            "Miss cost",
            "miss_cost",
            Kind.MONEY,
            "Charged for each period in which an uncertain Hard requirement turns out beyond every part.",
            default=0,
            synonyms=("Cost of a miss",),
        ),
        Column(
            "Current part",
            "current_part",
            Kind.NAME,
            "The part that is already designed in. Keeping it in the first period takes no development cost.",
            synonyms=("Incumbent part", "Existing part"),
            names="part",
        ),
        *new_in(2, *_LATER_SETTINGS, group="More"),
        Column(
            "Storage rate",
            "storage_rate",
            Kind.DISCOUNT,
            "What it costs to keep a unit of a Last buy for one period, as a share of its cost, such as 5%.",
            default=0,
            unit="per period",
            since=3,
            group="More",
        ),
        FORMAT_VERSION,
    ),
)
