"""A flat tender in its second round. The firm, its vendors and every figure are invented."""

from xl_addin.reports.templates import Rows

TITLE = "Packaging and workshop tender"
ABOUT = (
    "A factory has put ten items out to four vendors, for a contract of two years. One ships from abroad, "
    "printed cartons need new plates, and the largest incumbent has bid a second time. Who gets what, and "
    "what does that save on today's prices?",
    "Times are in weeks, and money in US dollars. The firm, its vendors and all figures are invented.",
)
CHANGE = "Override an award on the Bid grid, and see what that costs. Then press Strategies."

_ALDERLY, _BRISCO, _CALDER, _DONGYI = "Alderly Pack", "Brisco Supply", "Calder Industrial", "Dongyi Trading"
_VENDORS = (_ALDERLY, _BRISCO, _CALDER, _DONGYI)
_WEEKS = {_ALDERLY: 2, _BRISCO: 1, _CALDER: 3, _DONGYI: 10}
# Each item's row of Items, and then its price from each vendor in the first round.
_ITEMS = (
    (
        ("P-101", "Printed carton, small", "Packaging", "each", 96_000, 0.62, _ALDERLY),
        (0.61, 0.6, None, 0.44),
    ),
    (
        ("P-102", "Printed carton, large", "Packaging", "each", 54_000, 1.48, _ALDERLY),
        (1.45, 1.31, None, 1.08),
    ),
    (("P-110", "Foam insert", "Packaging", "each", 54_000, 0.85, _ALDERLY), (0.84, 0.88, 0.81, 0.49)),
    (("P-120", "Stretch film, 500 mm", "Packaging", "roll", 2600, 14.2, _BRISCO), (13.9, 13.4, 13.75, 10.9)),
    (("P-130", "Pallet, heat treated", "Packaging", "each", 4200, 11.5, _ALDERLY), (12.2, 12.6, 12.35, None)),
    (("W-201", "Nitrile gloves", "Workshop", "box", 3100, 8.9, _CALDER), (None, 8.1, 8.7, 5.2)),
    (("W-202", "Safety glasses", "Workshop", "each", 1500, 4.4, _CALDER), (None, 4.25, 4.05, 3.3)),
    (("W-210", "Cutting fluid", "Workshop", "l", 5200, 6.3, _CALDER), (None, 6.45, 5.85, None)),
    (("W-220", "Abrasive disc, 125 mm", "Workshop", "each", 18_000, 1.9, _BRISCO), (None, 1.86, 1.68, 1.42)),
    (("W-230", "Wiping cloth", "Workshop", "kg", 3600, 3.1, _BRISCO), (3.05, 2.9, 3.2, None)),
)
_SECOND_ROUND = {"P-101": 0.56, "P-102": 1.36, "P-130": 11.9}
_PLATES = 2400


def _bids() -> Rows:
    rows: list[tuple[str | float | None, ...]] = []
    for (item, description, *_), prices in _ITEMS:
        for vendor, price in zip(_VENDORS, prices, strict=True):
            if price:
                freight = round(0.14 * price, 2) if vendor == _DONGYI else None
                plates = _PLATES if description.startswith("Printed") and vendor != _ALDERLY else None
                rows.append((item, vendor, price, _WEEKS[vendor], freight, plates, 1))
    rows += [(item, _ALDERLY, price, None, None, None, 2) for item, price in _SECOND_ROUND.items()]
    return [("Stage", "Vendor", "Cost", "Lead time", "Freight", "One-off cost", "Round"), *rows]


DATA: dict[str, Rows] = {
    "Settings": [
        ("Setting", "Value"),
        ("Currency", "USD"),
        ("Holding rate", 0.22),
        ("Periods per year", 52),
        ("Demand variation", 0.4),
        ("Contract years", 2),
    ],
    "Stages": [
        ("Stage", "Description", "Group", "Unit", "Annual volume", "Baseline price", "Incumbent"),
        *(row for row, _ in _ITEMS),
    ],
    "Options": _bids(),
    "Vendors": [("Vendor", "Origin"), *((v, "China" if v == _DONGYI else "United States") for v in _VENDORS)],
    "Rules": [
        ("Rule", "Measure", "Who", "At most", "Weight", "Strategy"),
        ("No vendor over half", "Share of spend", "Each vendor", "50%", None, None),
        (None, "Vendors", None, 3, None, "Three vendors"),
        (None, "Spend", "China", 0, None, "No imports"),
        (None, "Spend", "Incumbents", None, "-15%", "Stay unless we save 15%"),
    ],
    "Origins": [("Origin", "Duty"), ("China", 0.2), ("United States", 0)],
}
