"""Every worksheet function, declared once. The VBA, the Function Wizard's help and the reference follow."""

from collections.abc import Mapping
from dataclasses import dataclass

# Excel stands still while a function works. These are in seconds: as a rule, and at most on request.
TIME_LIMIT = "Time limit"
USUAL_WAIT = 5
LONGEST_WAIT = 60


@dataclass(frozen=True)
class Function:
    """After its `arguments`, a function takes pairs of a name and a value: its `extras`, or any setting.

    Arguments and extras map to their help. `chain_answers.py` or `parts_answers.py` has the answer.
    """

    name: str
    summary: str
    arguments: Mapping[str, str]
    extras: Mapping[str, str]
    example: str
    details: str

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.arguments)}, [name, value], ...)"

    @property
    def optional_tables(self) -> list[str]:
        return [
            name
            for name in self.extras
            if name in CHAIN_TABLES | PARTS_TABLES | (_OF_A_CHAIN if "bids" in self.arguments else {})
        ]

    @property
    def pairs_help(self) -> str:
        own = [f'"{name}"' for name in self.extras if name not in CHAIN_TABLES | PARTS_EXTRAS]
        names = ", ".join([*own, f'or an optional table such as "{self.optional_tables[0]}"'])
        return f"Optional pairs of a name and a value. The name is any setting to override, {names}."


CHAIN = {
    "options": "The Options table, with its header row.",
    "links": 'The Links table, with its header row, or "" if no stage supplies another.',
    "demand": 'The Demand table, with its header row, or "" if Items has the volumes.',
    "settings": 'The Settings table, with its header row, or "" if the pairs give every setting.',
}
TENDER = {
    "bids": "The Bids or Options table, with its header row.",
    "items": "The Items or Stages table, with its header row.",
    "settings": CHAIN["settings"],
}
PARTS = {
    "parts": "The Parts table, with its header row.",
    "periods": "The Periods table, with its header row.",
    "part_costs": "The Part costs grid, with its header row.",
    "part_settings": 'The Part settings table, with its header row, or "" if the pairs give every setting.',
}
# An installed add-in sends these sheets by position, so a new one goes at the end.
CHAIN_TABLES = {
    name: f"The {name} table, with its header row."
    for name in (
        "Stages",
        "Demand bounds",
        "Currencies",
        "Vendors",
        "Origins",
        "Rebates",
        "Demand history",
        "Receipts",
        "Rules",
        "Seasons",
        "Items",
    )
}
PARTS_TABLES = {
    name: f"The {name} table, with its header row."
    for name in ("Part performance", "Returns", "Requirements")
}
_PART_CHAIN = {
    name: f"With a Chain stage: the {name} table, with its header row."
    for name in ("Options", "Links", "Demand", "Settings")
}
PARTS_EXTRAS = PARTS_TABLES | _PART_CHAIN | CHAIN_TABLES

_OF_A_CHAIN = {name: f"The {name} table, with its header row." for name in ("Links", "Demand")}
_TENDER_TABLES = {
    name: tip for name, tip in CHAIN_TABLES.items() if name not in ("Stages", "Items")
} | _OF_A_CHAIN
_CHOICES = {
    "Choices": "A range with the columns Stage and Option. Stages left out, and all service times, are "
    "optimized. A Share column splits a stage over several rows. Add a Service time column and list every "
    "stage to price a whole plan as it stands."
}
_QUOTE = {"stage": "The stage's name.", "option": "The name of one of that stage's options."}
_STAGE = {"Stage": "One stage's name, to get its figure alone."}
CHAIN_RANGES = "Options!A:AZ, Links!A:Z, Demand!A:Z, Settings!A:Z"
TENDER_RANGES = "Bids!A:AZ, Items!A:Z, Settings!A:Z"
PARTS_RANGES = "Parts!A:Z, Periods!A:Z, 'Part costs'!A:ZZ, 'Part settings'!A:Z"


def _by_stage(name: str, what: str) -> Function:
    return Function(
        name,
        f"{what}, at one stage or at every stage of the best plan.",
        CHAIN,
        _STAGE | _CHOICES | CHAIN_TABLES,
        f'={name}({CHAIN_RANGES}, "Stage", A2)',
        'Without "Stage" it spills a row for each stage.',
    )


FUNCTIONS = (
    Function(
        "CW_AWARD",
        "Who wins an item of a tender, or every item.",
        TENDER,
        {
            "Item": "One item's name.",
            "Component": "For one item: Vendor (the default), Price or Spend.",
        }
        | _CHOICES
        | _TENDER_TABLES,
        f'=CW_AWARD({TENDER_RANGES}, "Item", A2)',
        'Without "Item" it spills a row for each winning bid. Prices are in home money, for a level year.',
    ),
    Function(
        "CW_SAVING",
        "What the best award saves in a year on the baseline prices.",
        TENDER,
        {"Item": "One item's name.", "Group": "One group's name.", "Vendor": "One vendor, for what it wins."}
        | _CHOICES
        | _TENDER_TABLES,
        f'=CW_SAVING({TENDER_RANGES}, "Group", A2)',
        "It is negative where prices rose.",
    ),
    Function(
        "CW_OPTIMIZE",
        "The best plan for a supply chain: each stage's option, service time, stock and cost.",
        CHAIN,
        _CHOICES | CHAIN_TABLES,
        f"=CW_OPTIMIZE({CHAIN_RANGES})",
        "It spills a row for each stage. The Status column says whether the plan is proven optimal.",
    ),
    Function(
        "CW_TOTAL_COST",
        "The yearly cost of a supply chain's best plan, or of the options you choose: in all, or one part.",
        CHAIN,
        {
            "Component": "Total (the default), Weighted cost, Cost of goods, Pipeline cost, "
            "Safety stock cost, Fixed cost, "
            "Cycle stock cost, Ordering cost, Terms credit, Rebates, One-off cost, Switching cost, "
            "Longest path cost, Investment, Longest path, Best found, Lower bound, Status or Warnings."
        }
        | _CHOICES
        | CHAIN_TABLES,
        f'=CW_TOTAL_COST({CHAIN_RANGES}, "Holding rate", A2)',
        "Best found, Lower bound and Status answer even when time runs out before the proof.",
    ),
    Function(
        "CW_COMPARE",
        "The best plan's costs beside those of the current, cheapest and fastest plans, and of your own.",
        CHAIN,
        {
            "Choices": "A range with a Stage column, then a column of options for each plan of yours, "
            "headed by the plan's name. A blank is optimized."
        }
        | CHAIN_TABLES,
        f'=CW_COMPARE({CHAIN_RANGES}, "Choices", A1:C18)',
        "It spills a column for each plan. The Status row says if a plan is unproven or breaks a limit.",
    ),
    _by_stage("CW_SAFETY_STOCK", "Safety stock in units"),
    _by_stage("CW_BASE_STOCK", "Base stock in units"),
    _by_stage("CW_PIPELINE_COST", "The yearly cost of pipeline stock"),
    Function(
        "CW_BREAK_EVEN",
        "The price below which an option is chosen, with the rest of the chain optimized again.",
        CHAIN | _QUOTE,
        CHAIN_TABLES,
        f"=CW_BREAK_EVEN({CHAIN_RANGES}, A2, B2)",
        "It gives #N/A for an option that would lose even if it were free, or that has no rival. The "
        "price is in the quote's own currency and basis, at its best price break.",
    ),
    Function(
        "CW_LANDED_COST",
        "What one good unit of a quote costs in home money, with its discount, duty, freight and defects.",
        CHAIN | _QUOTE,
        {
            "Component": "Landed cost (the default), or one of its parts: Price, Duty, Freight or Defects.",
            "Quantity": "The size of an order, as the quote counts it, to pick a price break. The default is "
            "the least.",
        }
        | CHAIN_TABLES,
        f'=CW_LANDED_COST({CHAIN_RANGES}, A2, B2, "Currencies", Currencies!A:Z)',
        "It is for one of the stage's own units, and needs no solve.",
    ),
    Function(
        "CW_UPGRADE_PATH",
        "Which part to use in which periods, at the least cost.",
        PARTS,
        PARTS_EXTRAS,
        f'=CW_UPGRADE_PATH({PARTS_RANGES}, "Returns", Returns!A:Z)',
        "It spills a row for each part used. Where the best part depends on how the requirement turns out, "
        "it spills the rules to follow. A family starts with a Product column. For a family, or with a Chain "
        "stage, a Status column says whether the plan is proven.",
    ),
    Function(
        "CW_PATH_COST",
        "The cost of the best upgrade path, or of a path you propose: in all, or one part.",
        PARTS,
        {
            "Component": "Total (the default), Development, Adoption, Upkeep, Production, Conformance, "
            "Chain, Best found, Lower bound, Status or Warnings.",
            "Path": "A range with the columns Part and First period, and a row for each part designed in. "
            "With a Period column instead, list the part in use in each period. A family needs a "
            "Product column too.",
        }
        | PARTS_EXTRAS,
        f'=CW_PATH_COST({PARTS_RANGES}, "Returns", Returns!A:Z, "Development cost", A2)',
        "Where the requirement is uncertain, the cost is the expected cost.",
    ),
)
