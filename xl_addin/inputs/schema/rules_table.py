"""The Rules sheet: any rule for the award, a row for each."""

from xl_addin.inputs.schema.declarations import Column, Kind, Table

MEASURE = Column(
    "Measure",
    "measure",
    Kind.NAME,
    "Spend, Share of spend, Vendors or Stages (how many); or Total or Average and the header of a column of "
    "yours on Options or Vendors, such as Total CO2.",
    required=True,
    synonyms=("Metric",),
    names="measure",
)
WHO = Column(
    "Who",
    "who",
    Kind.NAME,
    "A vendor, an origin, a Group of Vendors, Incumbents, Each vendor or Each origin. Blank means all.",
    fallbacks=("Vendor", "Supplier"),
)
WHAT = Column(
    "What",
    "what",
    Kind.NAME,
    "A stage or item, a Group of them, Each group or Each stage. Blank means all.",
    fallbacks=("Stage", "Item", "Group", "Category"),
)
# Their cells hold money, shares or counts, according to their row's Measure, and are read as such.
FIGURES = (
    Column("At least", "at_least", Kind.NUMBER, "The least that the figure may be.", synonyms=("Min",)),
    Column("At most", "at_most", Kind.NUMBER, "The most that the figure may be.", synonyms=("Max",)),
    Column(
        "Weight",
        "weight",
        Kind.NUMBER,
        "A preference: this times the figure is added to what is minimised, but is never paid. On Spend, -3% "
        "favours it by 3%. Not for shares and averages.",
    ),
)
RULES = Table(
    "Rules",
    "rules",
    "Your rules for the award. Each row measures what Who gets of What, and bounds or weighs that.",
    (
        Column(
            "Rule",
            "name",
            Kind.NAME,
            "Your own name for it, for the results.",
            synonyms=("Rule name",),
            fallbacks=("Name", "Description"),
        ),
        MEASURE,
        WHO,
        WHAT,
        *FIGURES[:2],
        Column(
            "Only if used",
            "only_if_used",
            Kind.YES_NO,
            "Yes: the bounds apply only if Who gets some of What. Blank means Yes for Each vendor and Each "
            "origin, and otherwise No.",
        ),
        FIGURES[2],
        Column(
            "Strategy",
            "strategy",
            Kind.NAME,
            "Blank means always. Rows with the same name make one alternative, for Strategies to compare.",
            fallbacks=("Scenario",),
            names="strategy",
            defines=True,
        ),
    ),
    required=False,
    since=3,
    other_names=("Award rules", "Business rules", "Constraints"),
)

# For the template: drop-downs that take other entries too, and what stands beside the table.
SUGGESTIONS = {
    MEASURE: ("Spend", "Share of spend", "Vendors", "Stages"),
    WHO: ("Each vendor", "Each origin", "Incumbents"),
    WHAT: ("Each group", "Each stage"),
}
EXAMPLES = (
    ("To say", "Measure", "Who", "What", "And"),
    ("Two suppliers in each category", "Vendors", None, "Each group", "At least 2"),
    ("Keep the motor parts together", "Vendors", None, "Motor parts", "At most 1"),
    ("Nothing from China", "Spend", "China", None, "At most 0"),
    ("No award too small to bother with", "Spend", "Each vendor", None, "At least 50,000"),
    ("Give the tray to Ostrel", "Share of spend", "Ostrel", "Tray", "At least 100%"),
    ("All three motors or none", "Stages", "Halvern", "Motors", "At least 3, Only if used"),
    ("Stay unless we save 3%", "Spend", "Incumbents", None, "Weight -3%"),
    ("Carbon at 0.08 a kg", "Total CO2", None, None, "Weight 0.08"),
)
