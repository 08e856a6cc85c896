"""Break-even prices on flat tenders with rebates, rules and weights, against a scan of every award."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from solver.configuration import AwardRule, Demand, Option, Problem, Rebate, Stage, Vendor, negotiate
from solver.configuration.analyses import negotiation
from solver.configuration.analyses.price_search import PriceSearch
from tests.benchmarks.made_tenders import flat_tender

ITEMS, VENDORS, UNITS = "abcd", "XYZ", 100


class Tender:
    """With no stock, an award costs its prices."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.prices = np.array([[round(rng.uniform(20, 32), 1) for _ in VENDORS] for _ in ITEMS])
        self.rebate = rng.uniform(4000, 8000), rng.choice([0.03, 0.15])
        self.least, self.most = rng.choice([0, rng.uniform(3000, 5500)]), rng.choice([1, 1, 0.55])
        self.weight = rng.choice([0, -0.05])
        self.problem = Problem(
            options=[
                Option(item, vendor, 0, self.prices[i, v], vendor)
                for (i, item), (v, vendor) in product(enumerate(ITEMS), enumerate(VENDORS))
            ],
            demands=[Demand(item, UNITS, 0) for item in ITEMS],
            vendors=[Vendor("Y", min_spend=self.least), Vendor("X", max_share_of_spend=self.most)],
            rebates=[Rebate("X", *self.rebate)],
            rules=[AwardRule("Spend", "Z", weight=self.weight)] * bool(self.weight),
            holding_rate=0,
            periods_per_year=1,
        )

    def wins(self, item, prices):
        """At each of these prices for the bid."""
        i, v = ITEMS.index(item.stage), VENDORS.index(item.option)
        awards = np.eye(len(VENDORS))[list(product(range(len(VENDORS)), repeat=len(ITEMS)))]
        spend = UNITS * (awards * self.prices).sum(axis=1)[None].repeat(len(prices), axis=0)
        spend[..., v] += UNITS * np.outer(np.array(prices) - self.prices[i, v], awards[:, i, v])
        x, y, z = np.moveaxis(spend, 2, 0)
        cost = x + y + z - self.rebate[1] * x * (x >= self.rebate[0]) + self.weight * z
        cost[(y < self.least) | (x > self.most * (x + y + z))] = np.inf
        return cost[:, awards[:, i, v] == 1].min(axis=1) < cost[:, awards[:, i, v] == 0].min(axis=1)


@pytest.mark.parametrize("seed", range(8))
def test_a_price_is_the_first_crossing_on_the_way_from_todays(seed):
    tender = Tender(seed)
    found = negotiate(tender.problem)
    assert found.status == "complete"
    for item in found.options:
        price, side = item.break_even_price, 1 if item.chosen else -1
        if price is None:
            assert (
                tender.wins(item, np.linspace(item.price, 60 * item.chosen, 200)[1:]) == item.chosen
            ).all()
        elif abs(price - item.price) > 1e-3:
            between = np.linspace(item.price + side * 1e-4, price - side * 1e-4, 200)
            assert (tender.wins(item, between) == item.chosen).all(), item
            assert tender.wins(item, [price + side * 1e-4]) != item.chosen, item


@pytest.mark.parametrize("seed", range(4))
def test_with_no_solves_each_bid_has_bounds_that_hold_its_true_price(seed, monkeypatch):
    problem = Tender(seed).problem if seed % 2 else flat_tender(seed, 4, 5, 4, share=0.7, rebates=1)
    if seed == 2:
        problem = replace(problem, stages=[Stage("Item 00001", max_sources=2)], share_step=0.5)
    true = {(item.stage, item.option): item for item in negotiate(problem).options}
    monkeypatch.setattr(negotiation, "_VERY_MANY", 0)
    monkeypatch.setattr(PriceSearch, "exact", PriceSearch.estimate)
    items, narrow = negotiate(problem).options, 0
    for item in items:
        if price := true[item.stage, item.option].break_even_price:
            assert item.price_at_least * (1 - 1e-7) <= price <= (item.price_at_most or np.inf) * (1 + 1e-7)
            narrow += (item.price_at_most or np.inf) - item.price_at_least < 0.05 * item.price
    assert narrow >= 2 or seed % 2


def test_a_price_is_that_of_the_first_year_of_the_round_in_force():
    """Over two years at no interest, a fall of 20% makes a level price 0.9 of the first year's."""
    problem = Problem(
        options=[
            Option("Valve", "Old", 0, 10, "Old"),
            Option("Valve", "New", 0, 14, "New", round=1, yearly_price_change=-0.2, one_off_cost=60),
            Option("Valve", "New", 0, 12, "New", round=2, yearly_price_change=-0.2, one_off_cost=60),
        ],
        stages=[Stage("Valve", annual_volume=100, incumbent="Old", switching_cost=140)],
        demands=[],
        holding_rate=0,
        periods_per_year=1,
        contract_years=2,
    )
    for rules in ({}, {"max_vendors": 1}, {"rules": [AwardRule("Spend", "Old", at_most=5000)]}):
        items = {item.option: item for item in negotiate(replace(problem, **rules)).options}
        assert (items["New"].price, items["New"].break_even_price) == (12, pytest.approx((10 - 1) / 0.9))
        assert items["Old"].break_even_price == pytest.approx(12 * 0.9 + 1)


def test_a_bid_that_a_rule_bars_at_any_price_never_wins():
    problem = Problem(
        options=[Option("Valve", name, 0, cost, name) for name, cost in (("Clean", 10), ("Dirty", 8))],
        demands=[Demand("Valve", 100, 0)],
        holding_rate=0,
        periods_per_year=1,
        rules=[AwardRule("Spend", "Dirty", at_most=0)],
    )
    [dirty] = [item for item in negotiate(problem).options if not item.chosen]
    assert (dirty.verdict, dirty.break_even_price, dirty.status) == ("never_wins", None, "proven")
