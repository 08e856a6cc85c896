"""A made-up flow meter, whose microcontroller has an end-of-life notice."""

from xl_addin.reports.templates import Rows

TITLE = "Last-time buy"
ABOUT = (
    "The maker of a flow meter's microcontroller takes its last orders in 2028, and the meter sells until "
    "2032. A redesign costs 120,000. Is it better to redesign in time, or to buy enough to last and store "
    "it? And for how many years?",
    "Last buy on Parts names the last year in which a part can be ordered. Performance is memory in KB. "
    "Periods are years, and costs are in dollars. All figures are made up.",
)
CHANGE = "Raise the Storage rate on Part settings to 30%, and see the redesign come back."

_YEARS = [str(year) for year in range(2027, 2033)]

DATA: dict[str, Rows] = {
    "Part settings": [
        ("Setting", "Value"),
        ("Development cost", 120_000),
        ("Requirement type", "Hard"),
        ("Better is", "Higher"),
        ("Current part", "Wren 64"),
        ("Pricing", "Each period"),
        ("Discount rate", 0.08),
        ("Storage rate", 0.05),
    ],
    "Parts": [("Part", "Performance", "Last buy"), ("Wren 64", 64, "2028"), ("Swift 128", 128, None)],
    "Periods": [
        ("Period", "Demand", "Requirement"),
        *zip(_YEARS, [14_000, 13_000, 11_000, 9_000, 6_000, 3_000], [48, 48, 56, 56, 64, 64], strict=True),
    ],
    "Part costs": [
        ("Part", *_YEARS),
        ("Wren 64", 5.6, 5.9, None, None, None, None),
        ("Swift 128", 6.4, 6.0, 5.6, 5.3, 5.0, 4.8),
    ],
}
