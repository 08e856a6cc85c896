"""Seeded tenders like those that buyers have: a flat list, with a few lines that are much of the spend."""

import random
from dataclasses import replace

from solver.configuration import AwardRule, Demand, Link, Option, Origin, Problem, Rebate, Stage, Vendor

# For each origin: its duty, its level of prices, its freight, and its range of lead times.
ORIGINS = {
    "Asia": (0.1, 0.93, 0.05, (7, 12)),
    "Europe": (0.025, 1.015, 0.02, (4, 8)),
    "Home": (0.0, 1.07, 0.008, (1, 4)),
}


def flat_tender(seed, lines, vendors=20, most_vendors=16, share=0.09, rebates=5):
    """Each line has three to five bids, some with a break. No vendor may pass `share` of the spend."""
    rng = random.Random(seed)
    origins = {f"Vendor {n + 1:02}": list(ORIGINS)[n % 3] for n in range(vendors)}
    options, demands, spend = [], [], 0.0
    for line in range(lines):
        item, mean, price = (
            f"Item {line + 1:05}",
            rng.lognormvariate(4.5, 1.05),
            rng.lognormvariate(0.65, 1.15),
        )
        demands.append(Demand(item, mean, mean * rng.uniform(0.25, 0.55)))
        spend += 52 * mean * price
        for vendor in rng.sample(list(origins), rng.randint(3, 5)):
            _, level, freight, lead_times = ORIGINS[origins[vendor]]
            lead_time, cost = rng.randint(*lead_times), round(price * level * rng.gauss(1, 0.05), 4)
            moq, terms = rng.choice([100, 500, 2000]), rng.choice([0, 30, 45, 60])
            bid = {"freight": freight * price, "payment_terms": terms, "order_cost": 40}
            options.append(Option(item, vendor, lead_time, cost, vendor, moq=moq, **bid))
            if rng.random() < 0.4:
                options.append(Option(item, vendor, lead_time, 0.97 * cost, vendor, moq=5 * moq, **bid))
    return Problem(
        options=options,
        demands=demands,
        vendors=[Vendor(name, origin, max_share_of_spend=share) for name, origin in origins.items()],
        origins=[Origin(name, duty) for name, (duty, *_) in ORIGINS.items()],
        rebates=[
            Rebate(name, round(1.4 * spend / vendors), 0.02) for name in rng.sample(list(origins), rebates)
        ],
        max_vendors=most_vendors,
        holding_rate=0.25,
        cost_of_capital=0.08,
        periods_per_year=52,
    )


def ruled_tender(seed, lines=500):
    """A flat tender in ten groups, with 50 rows of rules. Ten of those make up five strategies."""
    rng, tender = random.Random(seed), flat_tender(seed, lines, most_vendors=None, share=None)
    vendors, groups = [vendor.name for vendor in tender.vendors], [f"Group {n + 1}" for n in range(10)]
    bidders = {}
    for option in tender.options:
        bidders.setdefault(option.stage, []).append(option.vendor)
    stages = [
        Stage(item, group=rng.choice(groups), incumbent=rng.choice(some)) for item, some in bidders.items()
    ]
    rules = [
        AwardRule("Vendors", what="Each group", at_least=2),
        AwardRule("Share of spend", "Each vendor", at_most=0.15),
        AwardRule("Spend", "Each vendor", at_least=100_000),
        AwardRule("Share of spend", "Asia", at_most=0.45),
        AwardRule("Share of spend", "Home", at_least=0.2),
        *(AwardRule("Share of spend", "Asia", group, at_most=0.6) for group in groups),
        *(AwardRule("Vendors", what=group, at_most=rng.randint(11, 14)) for group in groups[:5]),
        *(AwardRule("Stages", vendor, at_most=rng.randint(25, 40)) for vendor in rng.sample(vendors, 10)),
        *(AwardRule("Stages", vendor, at_least=rng.randint(15, 25)) for vendor in rng.sample(vendors, 5)),
        *(AwardRule("Share of spend", row.incumbent, row.name, at_least=1) for row in rng.sample(stages, 5)),
        AwardRule("Vendors", at_most=18, strategy="Fewer vendors"),
        AwardRule("Spend", "Each vendor", at_least=200_000, strategy="Fewer vendors"),
        AwardRule("Spend", "Incumbents", weight=-0.03, strategy="Stay put"),
        AwardRule("Stages", "Incumbents", at_least=0.4 * lines, strategy="Stay put"),
        AwardRule("Share of spend", "Asia", at_most=0.2, strategy="Near home"),
        AwardRule("Share of spend", "Home", at_least=0.4, strategy="Near home"),
        AwardRule("Vendors", what="Each group", at_most=12, strategy="Lean groups"),
        AwardRule("Vendors", weight=10_000, strategy="Lean groups"),
        AwardRule("Share of spend", "Each vendor", at_most=0.11, strategy="Spread"),
        AwardRule("Share of spend", "Each origin", at_most=0.4, strategy="Spread"),
    ]
    return replace(tender, stages=stages, rules=rules)


def with_products(tender, seed, products):
    """The same bids, for parts that up to four of many assemblies and products share."""
    rng = random.Random(seed)
    ends = [f"Product {n + 1}" for n in range(products)]
    assemblies = [f"Assembly {n + 1}" for n in range(3 * products // 2)]
    pairs = [
        (demand.stage, rng.sample(ends + assemblies, rng.choice([1, 1, 2, 3, 4])))
        for demand in tender.demands
    ]
    pairs += [(name, rng.sample(ends, rng.randint(1, 3))) for name in assemblies]
    return replace(
        tender,
        options=[
            *tender.options,
            *(Option(x, "Own", rng.randint(1, 2), rng.uniform(8, 25)) for x in ends + assemblies),
        ],
        links=[Link(name, to, rng.choice([1, 1, 2, 4])) for name, some in pairs for to in some],
        demands=[
            Demand(x, 140, rng.uniform(40, 80), max_service_time=rng.choice([0, 0, 1, 2])) for x in ends
        ],
        rebates=[replace(row, from_spend=8 * row.from_spend) for row in tender.rebates],
    )
