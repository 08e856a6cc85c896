"""Award rules, weights and bundles read plainly from their definition, and seeded random ones."""

import math
from dataclasses import replace
from functools import cache
from itertools import product

from solver.configuration import AwardRule, Demand, Option, Problem, Rebate, Stage, Vendor
from tests.solver.configuration.enumeration import all_plans, within_limits
from tests.solver.configuration.plain_awards import in_stage_units
from tests.solver.configuration.tenders import random_tender

MEASURES = ["Spend", "Share of spend", "Vendors", "Stages", "Total CO2", "Average Quality", "Total Quality"]


class Judge:
    """Every plan of a problem, with its costs and figures under any rules."""

    def __init__(self, problem):
        self.problem = problem
        self.stages = {stage.name: stage for stage in problem.stages}
        self.vendors = {vendor.name: vendor for vendor in problem.vendors}
        barred = {(row.stage, row.name) for row in problem.options if row.use == "excluded"}
        self.bids = [row for row in problem.options if row.vendor and (row.stage, row.name) not in barred]
        self.plans = list(all_plans(replace(problem, rebates=(), rules=(), strategy=None)))
        self.figures = cache(self.figures)

    def group(self, row):
        return self.stages.get(row.stage, Stage("")).group

    def origin(self, row):
        return row.origin or self.vendors.get(row.vendor, Vendor("")).origin

    def is_of(self, row, who):
        if who == "Incumbents":
            return self.stages[row.stage].incumbent == row.vendor
        return who in (None, row.vendor, self.origin(row), self.vendors[row.vendor].group)

    def each(self, rule):
        whos = {"Each vendor": [b.vendor for b in self.bids], "Each origin": map(self.origin, self.bids)}
        whats = {"Each stage": [b.stage for b in self.bids], "Each group": map(self.group, self.bids)}
        return product(
            set(whos[rule.who]) - {None} if rule.who in whos else [rule.who],
            set(whats[rule.what]) - {None} if rule.what in whats else [rule.what],
        )

    def lots(self, n):
        return [lot for award in self.plans[n].chosen.values() for lot in award if lot.row.vendor]

    def figures(self, n, rule):
        """For each rule of the row: its figure, None for a ratio of nothing, and whether it is used."""
        found = []
        for who, what in self.each(rule):
            on = [lot for lot in self.lots(n) if what in (None, lot.row.stage, self.group(lot.row))]
            lots = [lot for lot in on if self.is_of(lot.row, who)]
            found.append((self.figure(rule.measure, lots, sum(lot.spend for lot in on)), bool(lots)))
        return found

    def figure(self, measure, lots, whole):
        spend = sum(lot.spend for lot in lots)
        if measure == "Total CO2":
            sizes = [in_stage_units(self.problem, lot.row.stage, lot.row.unit) for lot in lots]
            return sum(
                x.spend / x.price * x.row.attributes["CO2"] / s for x, s in zip(lots, sizes, strict=True)
            )
        quality = [(lot, self.vendors[lot.row.vendor].attributes["Quality"]) for lot in lots]
        return {
            "Spend": spend,
            "Share of spend": spend / whole if whole else None,
            "Vendors": len({lot.row.vendor for lot in lots}),
            "Stages": len({lot.row.stage for lot in lots}),
            "Total Quality": sum(lot.spend / lot.price * mark for lot, mark in quality),
            "Average Quality": sum(lot.spend * mark for lot, mark in quality) / spend if spend else None,
        }[measure]

    def keeps(self, n, rule):
        if_used = (
            rule.who in ("Each vendor", "Each origin") if rule.only_if_used is None else rule.only_if_used
        )
        low = -math.inf if rule.at_least is None else rule.at_least - 1e-9 * abs(rule.at_least)
        high = math.inf if rule.at_most is None else rule.at_most + 1e-9 * abs(rule.at_most)
        return all(
            x is None or (if_used and not used) or low <= x <= high for x, used in self.figures(n, rule)
        )

    def money(self, n):
        paid_back = 0.0
        for vendor, group in {(tier.vendor, tier.group) for tier in self.problem.rebates}:
            lots = [x for x in self.lots(n) if x.row.vendor == vendor and group in (None, self.group(x.row))]
            spend, stages = sum(lot.spend for lot in lots), {lot.row.stage for lot in lots}
            whole = sum(sum(x.share for x in lots if x.row.stage == stage) > 0.999 for stage in stages)
            tiers = [t for t in self.problem.rebates if (t.vendor, t.group) == (vendor, group)]
            rates = [t.rebate for t in tiers if t.from_spend <= spend * (1 + 1e-9) and t.from_stages <= whole]
            paid_back += spend * max(rates, default=0)
        return self.plans[n].total_cost - paid_back

    def weighted(self, n, rules):
        return self.money(n) + sum(r.weight * x for r in rules if r.weight for x, _ in self.figures(n, r))

    def best(self, rules, problem=None):
        """The least weighted cost and that plan's money, or None. `problem` has the other limits."""
        fitting = [
            n
            for n, plan in enumerate(self.plans)
            if within_limits(problem or self.problem, plan) and all(self.keeps(n, rule) for rule in rules)
        ]
        return min([(self.weighted(n, rules), self.money(n)) for n in fitting], default=None)


def flat_list(rng):
    """Three or four items with no bill, some of which may be split."""
    items = [f"S{n}" for n in range(rng.randint(3, 4))]
    slow = rng.random() < 0.5
    return Problem(
        options=[
            Option(item, f"O{k}", slow * rng.randint(0, 2), rng.uniform(8, 12), rng.choice("ABCD"))
            for item in items
            for k in range(rng.randint(2, 3))
        ],
        demands=[Demand(item, rng.uniform(5, 20), 3 * slow) for item in items],
        stages=[Stage(items[0], max_sources=2)],
        vendors=[Vendor(name, rng.choice(["East", "West"])) for name in "ABCD"],
        holding_rate=0.3,
        periods_per_year=12,
        share_step=0.5,
    )


def labelled(rng, shape):
    """A "flat" list, a "tree" or a "network", with groups, incumbents and columns of the user's."""
    problem = flat_list(rng) if shape == "flat" else random_tender(rng, 4, tree=shape == "tree")
    stages = {row.stage: Stage(row.stage) for row in problem.options} | {s.name: s for s in problem.stages}
    vendors = {name: Vendor(name) for name in "ABCD"} | {vendor.name: vendor for vendor in problem.vendors}
    groups = ["Motors", "Trays", *rng.choices(["Motors", "Trays", None], k=len(stages))]
    return replace(
        problem,
        options=[replace(row, attributes={"CO2": rng.uniform(-1, 4)}) for row in problem.options],
        stages=[
            replace(stage, group=group, incumbent=rng.choice("ABCD"))
            for stage, group in zip(stages.values(), groups, strict=False)
        ],
        vendors=[
            replace(
                vendor, group="Small" if name in "AC" else None, attributes={"Quality": rng.randint(60, 99)}
            )
            for name, vendor in vendors.items()
        ],
    )


def random_rule(rng, judge):
    """With bounds at or near the figures of some plan, or a weight that matters."""
    origins = sorted(set(map(judge.origin, judge.bids)) - {None})
    who = rng.choice(
        [None, None, *"AB", *origins, "Small", "Incumbents", "Each vendor", "Each vendor", "Each origin"]
    )
    what = rng.choice([None, None, None, "Motors", "S1", "Each group", "Each stage"])
    rule = AwardRule(rng.choice(MEASURES), who, what, only_if_used=rng.choice([None, None, True, False]))
    figures = [
        x for x, used in judge.figures(rng.randrange(len(judge.plans)), rule) if x is not None and used
    ]
    low, high = min(figures, default=0), max(figures, default=1)
    if rule.measure not in ("Vendors", "Stages"):
        low, high = (x * rng.choice([1, 1, 0.95]) for x in (low, high))
        low, high = (min(x, 1) if rule.measure == "Share of spend" else x for x in sorted((low, high)))
    if rng.random() < 0.35 and rule.measure not in ("Share of spend", "Average Quality"):
        return replace(rule, weight=rng.uniform(-0.1, 0.1) * judge.plans[0].total_cost / (abs(high) or 1))
    return replace(
        rule, **rng.choice([{"at_least": low}, {"at_most": high}, {"at_least": low, "at_most": high}])
    )


def random_bundles(rng, judge):
    tiers = {}
    for _ in range(rng.randint(1, 5)):
        vendor, group = rng.choice("AB"), rng.choice([None, "Motors", "Motors"])
        [(spend, _)] = judge.figures(rng.randrange(len(judge.plans)), AwardRule("Spend", vendor, group))
        tiers[vendor, rng.choice([0, spend]), group, rng.randint(0, 2)] = rng.uniform(0.01, 0.3)
    return [Rebate(vendor, spend, rate, group, n) for (vendor, spend, group, n), rate in tiers.items()]


def with_rules(rng, problem, count):
    judge = Judge(problem)
    bundles = random_bundles(rng, judge) if rng.random() < 0.5 else problem.rebates
    return replace(problem, rules=[random_rule(rng, judge) for _ in range(count)], rebates=bundles)
