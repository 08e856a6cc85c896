"""A small made-up fan, with both models and every optional sheet. The doctor tries the buttons on it."""

from xl_addin.reports.templates import Rows

TITLE = "Every sheet"
ABOUT = (
    "A fan whose motor is chosen with its supply chain. It uses every input sheet, with made-up figures.",
)
CHANGE = "Press any button."

_YEARS = ("2027", "2028", "2029")
_MONTHS = [f"2025-{month:02}" for month in range(1, 13)]

DATA: dict[str, Rows] = {
    "Settings": [
        ("Setting", "Value"),
        ("Holding rate", 0.25),
        ("Periods per year", 52),
        ("Currency", "USD"),
        ("Cost of capital", 0.08),
        ("Share step", 0.5),
        ("Simulation periods", 500),
    ],
    "Options": [
        (
            "Stage",
            "Option",
            "Vendor",
            "Use",
            "Lead time",
            "Cost",
            "Currency",
            "Freight",
            "MOQ",
            "Payment terms",
        ),
        ("Motor", "Stock motor", None, "Current", 4, 12),
        ("Blade 007", "Größe", "Größe", "Current", None, 3.2, "EUR", 0.1, 200, 30),
        ("Blade 007", "Größe", None, None, None, 3.05, None, None, 2000),
        ("Blade 007", "海风", "海风", None, 9, 17, "CNY", 0.5, 1000, 60),
        ("Fan", "Own line", None, "Current", 2, 5),
        ("Fan", "Overtime", None, None, 1, 5.1),
        ("Spares", "Post", None, "Current", 1, 0.5),
    ],
    "Links": [
        ("From", "To", "Quantity"),
        ("Motor", "Fan", 1),
        ("Blade 007", "Fan", 3),
        ("Blade 007", "Spares", 1),
    ],
    "Demand": [("Stage", "Mean", "SD", "Fill rate target"), ("Fan", None, None, 0.98), ("Spares", 10)],
    "Currencies": [("Currency", "Rate"), ("USD", 1), ("EUR", 1.08), ("CNY", 0.14)],
    "Vendors": [("Vendor", "Origin", "Fixed cost"), ("Größe", "Germany", 300), ("海风", "China", 500)],
    "Origins": [("Origin", "Duty", "Max share of spend"), ("Germany", 0.05), ("China", 0.2, 0.6)],
    "Rebates": [("Vendor", "From spend", "Rebate"), ("Größe", 10_000, 0.02)],
    "Stages": [
        ("Stage", "Group", "Max sources", "Description", "Baseline price"),
        ("Blade 007", "Bought", 2, "Blade, 300 mm", 3.6),
        ("Motor", "Bought"),
    ],
    "Rules": [
        ("Measure", "Who", "At most", "Weight", "Strategy"),
        ("Vendors", None, 2),
        ("Spend", "Incumbents", None, "-2%", "Stay"),
        ("Spend", "China", 0, None, "No China"),
    ],
    "Demand bounds": [("Stage", "Periods", "Bound"), ("Spares", 1, 16), ("Spares", 4, 52)],
    # Seasons cannot stand beside Demand bounds, so this sheet is left blank.
    "Seasons": [("Stage", "Season", "Index")],
    "Scenarios": [
        ("Scenario", "Change", "Applies to", "Value", "Probability"),
        ("Tariff", "Duty", "China", 0.6, 0.25),
        ("Euro up", "Exchange rate", "EUR", 0.15, 0.2),
    ],
    "What-if values": [("Holding rate", "Demand"), (0.15, 0.5), (0.4, 1.5)],
    "Demand history": [
        ("Stage", "Date", "Quantity"),
        *(("Fan", f"{month}-01", 400 + 37 * (7 * n % 5)) for n, month in enumerate(_MONTHS)),
    ],
    "Receipts": [
        ("Stage", "Vendor", "Ordered", "Received"),
        *(("Blade 007", "Größe", f"{month}-01", f"{month}-22") for month in _MONTHS[:6]),
    ],
    "Part settings": [
        ("Setting", "Value"),
        ("Development cost", 4000),
        ("Requirement type", "Hard"),
        ("Better is", "Higher"),
        ("Chain stage", "Motor"),
    ],
    "Parts": [("Part", "Performance", "Lead time", "Recycling cost"), ("M20", 20, 4, 2), ("M40", 40, 8, 3)],
    "Periods": [
        ("Period", "Demand", "Requirement"),
        *zip(_YEARS, (5000, 6000, 5500), (15, 18, None), strict=True),
    ],
    "Part costs": [("Part", *_YEARS), ("M20", 12, 11.5, 11), ("M40", 16, 14, 13)],
    "Part performance": [("Part", *_YEARS), ("M40", None, 42, 44)],
    "Returns": [("Periods after sale", "Share"), (1, 0.1)],
    "Requirements": [("Period", "Value", "Probability"), ("2029", 20, 0.6), ("2029", 35, 0.4)],
}
# A short row ends in blanks.
DATA = {name: [(*row, *[None] * (len(rows[0]) - len(row))) for row in rows] for name, rows in DATA.items()}
