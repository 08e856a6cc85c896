"""The Settings sheet of a supply chain configuration model."""

from xl_addin.inputs.schema.cautions import FILL_RATE
from xl_addin.inputs.schema.declarations import FORMAT_VERSION, Column, Kind, Table

HOLDING_RATE = Column(
    "Holding rate",
    "holding_rate",
    Kind.RATE,
    "The cost of holding stock for a year, as a share of its value, such as 30%.",
    required=True,
    unit="per year",
    synonyms=("Holding cost rate", "Carrying rate", "Carrying cost rate", "Inventory holding rate"),
)
PERIODS_PER_YEAR = Column(
    "Periods per year",
    "periods_per_year",
    Kind.NUMBER,
    "Sets the unit of every time and demand: 250 for working days, 365 for days, 52 for weeks.",
    required=True,
    synonyms=("Periods a year", "Periods in a year"),
    fallbacks=("Days per year", "Working days per year", "Weeks per year"),
)
SERVICE_LEVEL = Column(
    "Service level",
    "service_level",
    Kind.LEVEL,
    "How often stock must cover demand, wherever the Demand sheet does not say.",
    default=0.95,
    synonyms=("Target service level", "Cycle service level", "CSL"),
    fallbacks=("SL",),
)

SETTINGS = Table(
    "Settings",
    None,
    "Figures and limits that apply to the whole chain.",
    (
        HOLDING_RATE,
        PERIODS_PER_YEAR,
        SERVICE_LEVEL,
        Column(
            "Currency",
            "currency",
            Kind.NAME,
            "Your own currency, such as USD. Results are in it, and so is all money that names no other.",
            synonyms=("Home currency", "Base currency", "Reporting currency", "Local currency"),
            names="currency",
            defines=True,
            since=2,
        ),
        Column(
            "Cost of capital",
            "cost_of_capital",
            Kind.DISCOUNT,
            "What money costs you for a year, such as 8%. It puts a value on payment terms.",
            unit="per year",
            synonyms=("WACC", "Cost of money"),
            fallbacks=("Interest rate",),
            since=2,
        ),
        Column(
            "Demand variation",
            "demand_variation",
            Kind.RATE,
            "For items with an Annual volume: the SD of one period's demand, as a share of its mean. Blank "
            "means that they need no safety stock.",
            since=3,
        ),
        Column(
            "Contract years",
            "contract_years",
            Kind.WHOLE,
            "The years over which one-off costs are spread and prices change. Results are for a level year.",
            default=1,
            synonyms=("Contract length", "Contract term"),
            since=3,
        ),
        Column(
            "Round",
            "round",
            Kind.WHOLE,
            "Count the bids as they stood in this round. Blank means the latest.",
            since=3,
        ),
        Column(
            "Strategy",
            "strategy",
            Kind.NAME,
            "The strategy on Rules to use for the award. Blank means only the rules that name none.",
            since=3,
        ),
        Column(
            "Stop within",
            "stop_within",
            Kind.NUMBER,
            "End the search once no plan can be better by more than this: a share of the total, such as "
            "0.01%, or an amount of money. Blank searches until the plan is proven.",
            since=3,
        ),
        Column(
            "Pipeline valuation",
            "pipeline_valuation",
            Kind.CHOICE,
            "Goods in progress carry half of their stage's own cost. Purchases at full cost makes an "
            "exception of stages with no supplier; Average does not.",
            default="Purchases at full cost",
            choices={"Purchases at full cost": "purchases_at_full_cost", "Average": "average"},
            choice_synonyms={"Full cost": "Purchases at full cost"},
        ),
        Column(
            "Pooling exponent",
            "pooling_exponent",
            Kind.NUMBER,
            "How demands combine at a shared stage: 2 if they are independent, 1 if they peak together.",
            default=2,
        ),
        Column(
            "Time limit",
            "time_limit",
            Kind.SECONDS,
            "Stop after this long and keep the best plan so far. Blank means 120.",
            unit="seconds",
            within=(0.001, 1_000_000),
        ),
        Column(
            "Max vendors",
            "max_vendors",
            Kind.WHOLE,
            "The most vendors that a plan may use. Options with no vendor do not count.",
            synonyms=("Max suppliers", "Max number of vendors", "Vendor limit"),
        ),
        Column(
            "Max longest path",
            "max_longest_path",
            Kind.TIME,
            "The most that lead times may add up to along any path through the chain.",
            unit="periods",
        ),
        Column(
            "Cost per period of longest path",
            "cost_per_period_of_longest_path",
            Kind.MONEY,
            "What each period of the longest path costs you in a year: the value of time to market.",
            default=0,
        ),
        Column(
            "Max investment",
            "max_investment",
            Kind.MONEY,
            "The most money that safety, pipeline and cycle stock may tie up.",
            synonyms=("Investment limit",),
        ),
        Column(
            "Share step",
            "share_step",
            Kind.DISCOUNT,
            "Where a stage is split between options, their shares are multiples of this.",
            default=0.1,
            since=2,
        ),
        Column(
            "Simulation periods",
            "simulation_periods",
            Kind.WHOLE,
            "How many periods Simulate runs. Blank lets it choose.",
            within=(100, 1_000_000),
        ),
        Column(
            "Simulation seed",
            "simulation_seed",
            Kind.WHOLE,
            "Any whole number. The same seed gives the same simulated demand.",
            within=(0, 1_000_000_000_000),
        ),
        FORMAT_VERSION,
    ),
    cautions=(FILL_RATE,),
)
