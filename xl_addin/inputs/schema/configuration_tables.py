"""The sheets of a supply chain configuration model."""

from dataclasses import replace

from xl_addin.inputs.schema.cautions import FILL_RATE
from xl_addin.inputs.schema.configuration_settings import HOLDING_RATE, SERVICE_LEVEL, SETTINGS
from xl_addin.inputs.schema.declarations import Column, Kind, Table, new_in
from xl_addin.inputs.schema.history_tables import HISTORY_TABLES
from xl_addin.inputs.schema.item_columns import ITEM_COLUMNS
from xl_addin.inputs.schema.options_table import OPTIONS
from xl_addin.inputs.schema.rules_table import RULES
from xl_addin.inputs.schema.scenario_table import SCENARIOS
from xl_addin.inputs.schema.season_table import SEASONS
from xl_addin.inputs.schema.shared_columns import FURTHER, MAX_SERVICE_TIME, STAGE, UNIT
from xl_addin.inputs.schema.vendor_tables import CURRENCIES, ORIGINS, REBATES, VENDORS

__all__ = [
    "CURRENCIES",
    "DEMAND",
    "DEMAND_BOUNDS",
    "LINKS",
    "OPTIONS",
    "ORIGINS",
    "REBATES",
    "RULES",
    "SEASONS",
    "SETTINGS",
    "STAGES",
    "TABLES",
    "VENDORS",
    "WHAT_IF_VALUES",
]

_ANY_STAGE = (*STAGE.fallbacks, *STAGE.ambiguous)
LINKS = Table(
    "Links",
    "links",
    "One row for each flow of goods from one stage to another.",
    (
        replace(
            STAGE,
            header="From",
            field="supplier",
            tip="The stage that supplies.",
            synonyms=("From stage",),
            fallbacks=("Supplier", "Source", "Origin", "Upstream", "Predecessor", "Component", "Child"),
            ambiguous=(
                *_ANY_STAGE,
                "Child part",
                "Child item",
                "Component number",
                "Component item",
                "Input",
            ),
        ),
        replace(
            STAGE,
            header="To",
            field="customer",
            tip="The stage that receives.",
            synonyms=("To stage",),
            fallbacks=("Customer", "Destination", "Target", "Downstream", "Successor", "Assembly", "Parent"),
            ambiguous=(*_ANY_STAGE, "Parent part", "Parent item", "Parent number", "Used in", "Where used"),
        ),
        Column(
            "Quantity",
            "quantity",
            Kind.NUMBER,
            "Units of From that go into one unit of To.",
            default=1,
            synonyms=("Quantity per",),
            lookalikes=("Multiplier", "Ratio"),
            format_2_synonyms=(
                "Quantity per assembly",
                "Quantity per parent",
                "QPA",
                "BOM quantity",
                "Usage",
                "Component quantity",
                "Quantity required",
            ),
            ambiguous=("Units", "Amount", "Count", "Pieces", "Pcs", "Per"),
            measured=True,
        ),
        *new_in(
            2,
            replace(UNIT, tip="The unit of the Quantity, such as g. Blank means that of From's first quote."),
            Column(
                "Scrap",
                "scrap",
                Kind.DISCOUNT,
                "What is used on top of the Quantity and lost, such as 3%.",
                default=0,
                synonyms=("Scrap rate", "Scrap factor", "Component scrap", "Waste", "Wastage", "Attrition"),
            ),
            Column(
                "Yield",
                "process_yield",
                Kind.SHARE,
                "The share of what goes in that ends up in good units, such as 95%.",
                default=1,
                synonyms=("Process yield", "Yield rate", "Component yield"),
            ),
            group=FURTHER,
        ),
        Column(
            "Dedicated stock",
            "dedicated_stock",
            Kind.YES_NO,
            "Yes lets the supplier hold stock for this customer alone, and so promise it a shorter wait.",
            default="No",
            synonyms=("Dedicated",),
            group=FURTHER,
        ),
    ),
    dispensable=True,
    other_names=("BOM", "Bill of material", "Bill", "Arcs"),
)

DEMAND = Table(
    "Demand",
    "demands",
    "One row for each stage that sells to customers.",
    (
        STAGE,
        Column(
            "Mean",
            "mean",
            Kind.NUMBER,
            "Average demand in one period.",
            required=True,
            unit="per period",
            synonyms=("Mean demand", "Demand mean", "Average", "Average demand"),
            fallbacks=("Demand", "Forecast", "Quantity", "Volume"),
            ambiguous=("Usage", "Consumption", "Sales", "Units", "Average usage", "Average sales"),
            measured=True,
        ),
        Column(
            "SD",
            "sd",
            Kind.NUMBER,
            "The standard deviation of demand in one period. Needed unless the stage has demand bounds.",
            unit="per period",
            synonyms=("Demand SD", "SD of demand", "SD demand", "Sigma"),
            format_2_synonyms=("Forecast error SD", "RMSE", "Usage SD"),
            measured=True,
        ),
        replace(
            SERVICE_LEVEL,
            tip="How often stock must cover this demand. Blank takes the level on the Settings sheet.",
            default=None,
        ),
        MAX_SERVICE_TIME,
        Column(
            "Safety factor",
            "safety_factor",
            Kind.NUMBER,
            "In place of a service level: how many standard deviations of demand to cover.",
            fallbacks=("z", "k", "z score", "z value"),
            group=FURTHER,
        ),
        Column(
            "Max unit cost",
            "max_unit_cost",
            Kind.MONEY,
            "The most that one unit may cost, with all its inputs.",
            synonyms=("Target cost", "Target unit cost"),
            group=FURTHER,
        ),
        *new_in(
            2,
            replace(
                UNIT, tip="The unit of this row, such as kg. Blank means that of the stage's first quote."
            ),
            Column(
                "Fill rate target",
                "fill_rate_target",
                Kind.LEVEL,
                "The share of units that should ship on time, such as 98%. Simulate checks the plan against "
                "it; it does not change the plan.",
                synonyms=("Target fill rate",),
                within=(0.5, 0.999999),
            ),
            group=FURTHER,
        ),
    ),
    dispensable=True,
    cautions=(FILL_RATE,),
)

STAGES = Table(
    "Stages",
    "stages",
    "Your items, with their volumes and today's prices, or further facts about any stage of a chain.",
    (
        replace(STAGE, field="name"),
        Column(
            "Group",
            "group",
            Kind.NAME,
            "A heading under which the results add up unit costs.",
            fallbacks=("Category",),
            names="group",
            defines=True,
        ),
        Column(
            "Min service time",
            "min_service_time",
            Kind.WHOLE_TIME,
            "The shortest wait that this stage may promise.",
            default=0,
            unit="periods",
        ),
        replace(MAX_SERVICE_TIME, tip="The longest wait that this stage may promise.", default=None),
        Column(
            "Inbound service time",
            "inbound_service_time",
            Kind.WHOLE_TIME,
            "For a stage with no supplier in the model: how long it waits for its inputs.",
            default=0,
            unit="periods",
        ),
        replace(
            HOLDING_RATE,
            tip="This stage's own holding rate. Blank takes the rate on the Settings sheet.",
            required=False,
        ),
        Column(
            "Hold stock",
            "hold_stock",
            Kind.YES_NO,
            "No forbids safety stock here, so the stage passes its whole wait on to its customers.",
            default="Yes",
            synonyms=("Can hold stock",),
        ),
        Column(
            "Max sources",
            "max_sources",
            Kind.WHOLE,
            "How many options may share this stage's volume. Blank means 1, or 2 where Max share or a "
            "Capacity calls for it.",
            synonyms=("Max number of sources", "Max suppliers"),
            since=2,
        ),
        Column(
            "Max share",
            "max_share",
            Kind.SHARE,
            "The most of this stage's volume that one vendor may get. 70% forces a second source.",
            default=1,
            synonyms=("Max vendor share", "Max supplier share", "Max allocation"),
            since=2,
        ),
        *new_in(3, *ITEM_COLUMNS, group=FURTHER),
    ),
    required=False,
    alias="Items",
)

DEMAND_BOUNDS = Table(
    "Demand bounds",
    "demand_bounds",
    "The most demand to cover over a run of periods. It replaces the SD of that stage.",
    (
        replace(STAGE, tip="A stage on the Demand sheet.", fills_down=True),
        Column("Periods", "periods", Kind.TIME, "The length of the run.", required=True),
        Column(
            "Bound",
            "bound",
            Kind.NUMBER,
            "The most demand to cover in a run of that length, mean demand included.",
            required=True,
            synonyms=("Demand bound", "Max demand"),
        ),
    ),
    required=False,
)

WHAT_IF_VALUES = Table(
    "What-if values",
    "what_if",
    "The values for What-if to try. Each column is a list of its own.",
    (
        replace(HOLDING_RATE, tip="Holding rates to try.", required=False, within=(0, 100)),
        replace(SERVICE_LEVEL, tip="Service levels to try.", default=None, within=(0.5, 0.999999)),
        replace(MAX_SERVICE_TIME, tip="Waits to promise customers.", default=None, within=(0, 100_000)),
        Column(
            "Demand", "demand", Kind.RATIO, "Demand as a share of today's, such as 150%.", within=(0.001, 100)
        ),
        Column(
            "Demand SD", "demand_sd", Kind.RATIO, "The SD of demand as a share of today's.", within=(0, 100)
        ),
        Column(
            "Max longest path",
            "max_longest_path",
            Kind.TIME,
            "Limits on the longest path to try.",
            unit="periods",
            within=(0, 100_000),
        ),
    ),
    required=False,
)

TABLES = (
    SETTINGS,
    OPTIONS,
    LINKS,
    DEMAND,
    CURRENCIES,
    VENDORS,
    ORIGINS,
    REBATES,
    STAGES,
    RULES,
    DEMAND_BOUNDS,
    SEASONS,
    SCENARIOS,
    WHAT_IF_VALUES,
    *HISTORY_TABLES,
)
