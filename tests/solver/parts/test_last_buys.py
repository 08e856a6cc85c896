import math
from collections import Counter
from dataclasses import replace
from random import Random
from types import SimpleNamespace

import pytest

from solver import configuration
from solver.errors import InfeasibleError, ProblemError
from solver.parts import Part, PartCost, Period, Problem, price, sensitivity, solve
from solver.parts.family import search
from tests.cases import case
from tests.solver.parts.family.enumeration import Enumeration
from tests.solver.parts.family.test_family import KINDS, _only_after_the_first, family_fields
from tests.solver.parts.problems import random_fields
from xl_addin import read_workbook


class WithLastBuys(Enumeration):
    """One product is a family of one. `chain_cost(part, unit cost, new units)` is a period's."""

    def __init__(self, problem, chain_cost=None):
        super().__init__(problem)
        self.last = {p.name: self.periods.index(p.last_buy) for p in problem.parts if p.last_buy}
        self.prices = {(p, j): cost for (p, j), cost in self.prices.items() if j <= self.last.get(p, j)}
        self.chain_cost = chain_cost

    def options(self, plan, name):
        j, held, options = len(plan), self.held(plan, name), super().options(plan, name)
        row = self.rows[j][name]
        if row.demand and held and j > self.last.get(held[0], j):
            hard = self.problem.requirement_type == "hard" and row.requirement is not None
            options += [] if hard and self.shortfall(held[0], j, row) > 0 else [held]
        return options

    def life_cost(self, plan, life, j):
        (name, t), problem, demand = life, self.problem, self.demand(plan, life, j)
        part, last = self.parts[name], min(j, self.last.get(name, j))
        if not demand or (last == j and not self.chain_cost):
            return super().life_cost(plan, life, j)
        made = sum(self.demand(plan, life, k) - self.returned(plan, life, k) for k in range(t, last))
        steps = math.floor(round(made / part.volume_step, 9)) if part.volume_step else 0
        since = last if problem.pricing == "each_period" else t
        unit = next(self.prices[name, k] for k in range(since, j + 1) if (name, k) in self.prices)
        unit *= 1 - min(1, part.time_discount * (last - t) + part.volume_discount * steps)
        back, growth = self.returned(plan, life, j), 1 + problem.discount_rate
        chain = self.chain_cost(part, unit, demand - back) if self.chain_cost and demand > back else 0
        if last == j:
            return super().life_cost(plan, life, j) + chain
        paid = unit / growth**last + sum(
            problem.storage_rate * unit / growth**k for k in range(last + 1, j + 1)
        )
        return paid * (demand - back) * growth**j + part.recycling_cost * back + problem.upkeep_cost + chain


def with_last_buys(rng, fields):
    names = list(dict.fromkeys(row.name for row in fields["periods"]))
    parts = []
    for part in fields["parts"]:
        priced = [row.period for row in fields["costs"] if row.part == part.name and row.period != names[-1]]
        parts.append(replace(part, last_buy=rng.choice(priced)) if priced and rng.random() < 0.7 else part)
    return {"max_parts_in_use": None} | fields | {"parts": parts, "storage_rate": rng.choice([0, 0.05, 0.3])}


def assert_equals_enumeration(fields, seen, chain_cost=None):
    least = WithLastBuys(SimpleNamespace(**fields), chain_cost).least(fields["max_parts_in_use"])
    if least == math.inf:
        seen["refused"] += 1
        with pytest.raises(InfeasibleError):
            solve(Problem(**fields))
        return
    problem = Problem(**fields)
    result = solve(problem, compare=True)
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(least))
    priced = price(problem, (result.costs or result.family).introductions)
    assert (priced.total_cost, priced.breaches) == (pytest.approx(least), ())
    seen["bought"] += bool(result.last_buys)
    if other := result.comparisons.get("no_last_buy"):
        plain = SimpleNamespace(**fields | {"costs": problem.open_costs()})
        if not chain_cost:
            assert other.total_cost == pytest.approx(Enumeration(plain).least(fields["max_parts_in_use"]))


@pytest.mark.parametrize("kind", KINDS)
def test_one_product_equals_enumeration(kind):
    rng, seen = Random(kind), Counter()
    shapes = ["known", "normal"] if kind == "target" else ["known"]
    for _ in range(60):
        assert_equals_enumeration(with_last_buys(rng, random_fields(rng, kind, shapes, 3, 5)), seen)
    assert seen["bought"] > 8


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("helped", [True, False])
def test_a_family_equals_enumeration(kind, helped, monkeypatch):
    if not helped:
        monkeypatch.setattr(search, "improve", lambda *arguments: None)
        monkeypatch.setattr(search.Incumbent, "offer", _only_after_the_first(search.Incumbent.offer))
    rng, seen = Random(f"{kind}{helped}"), Counter()
    for _ in range(15):
        assert_equals_enumeration(with_last_buys(rng, family_fields(rng, kind)), seen)
    assert seen["bought"] > 1


def test_a_part_with_its_chain_equals_enumeration():
    chain = configuration.Problem(
        options=[configuration.Option("Chip", "Today's", 1, 1)],
        demands=[configuration.Demand("Chip", 10, 5, safety_factor=2)],
        holding_rate=0.5,
        periods_per_year=10,
    )

    def chain_cost(part, unit_cost, units):
        return 0.5 * unit_cost * units / 10 * (part.lead_time + math.sqrt(part.lead_time))

    rng, seen = Random(1), Counter()
    for _ in range(15):
        fields = with_last_buys(rng, random_fields(rng, "shortfall", ["known"], 3, 4))
        parts = [replace(part, lead_time=rng.choice([1, 9])) for part in fields["parts"]]
        assert_equals_enumeration(
            fields | {"parts": parts, "chain": chain, "chain_stage": "Chip"}, seen, chain_cost
        )
    assert seen["bought"] > 3


@pytest.mark.parametrize(
    ("number", "total"), [(1, 596455.25), (2, 464716.14), (3, 600213.70), (4, 795853.56)]
)
def test_the_known_cases(number, total):
    problem = read_workbook(case(f"time/last-buy-{number}.xlsx")).parts
    assert solve(problem).total_cost == pytest.approx(total, abs=0.01)


def notice(old=None, sd=0, **more):
    """Old costs 10 until Y1. Storing it for Y2 and Y3 is 100 × 10 × (10% + 20%), against 900 to redesign."""
    fields = {
        "parts": [old or Part("Old", 5, last_buy="Y1"), Part("New", 5)],
        "periods": [Period(name, 100, 1, sd, 1) for name in ("Y1", "Y2", "Y3")],
        "costs": [PartCost("Old", "Y1", 10), *(PartCost("New", name, 10) for name in ("Y2", "Y3"))],
        "development_cost": 900,
        "requirement_type": "hard",
        "better_is": "higher",
        "current_part": "Old",
        "storage_rate": 0.1,
    }
    return Problem(**fields | more)


def test_the_buy_its_saving_and_the_demand_at_which_it_stops_paying():
    problem = notice()
    result = solve(problem, compare=True)
    [buy] = result.last_buys
    assert (buy.part, buy.period, buy.units, buy.last_period, buy.outlay) == ("Old", "Y1", 200, "Y3", 2000)
    assert buy.storage_cost == pytest.approx(300)
    assert result.comparisons["no_last_buy"].total_cost - result.total_cost == pytest.approx(600)
    assert sensitivity(problem, result).last_buy_range == pytest.approx((0, 3), rel=3e-4)


def test_a_part_in_store_may_be_the_only_one():
    result = solve(notice(costs=[PartCost("Old", "Y1", 10)]), compare=True)
    assert result.total_cost == pytest.approx(3300)
    assert "no_last_buy" not in result.comparisons


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"sd": 1}, "Last buy cannot be planned beside an uncertain hard"),
        ({"sd": 1, "requirement_type": "shortfall"}, "the answer would be a policy"),
        ({"old": Part("Old", 5, last_buy="Y9")}, "not a period"),
        ({"old": Part("Old", 5, last_buy="Y2")}, "no cost then"),
    ],
)
def test_refusals(more, words):
    with pytest.raises(ProblemError, match=words) as caught:
        notice(**more)
    assert [(flaw.index, flaw.field) for flaw in caught.value.flaws] == [(0, "last_buy")]


def test_a_part_is_not_designed_in_after_its_last_buy():
    with pytest.raises(ProblemError, match="after its last buy"):
        price(notice(), {"Y1": "Old", "Y2": "Old"})


def test_the_choice_changes_just_past_each_end_of_the_range_of_demand():
    def bought(problem, factor):
        periods = [replace(row, demand=row.demand * factor) for row in problem.periods]
        return {buy.part for buy in solve(replace(problem, periods=periods)).last_buys}

    rng, ends = Random(2), 0
    while ends < 8:
        try:
            problem = Problem(**with_last_buys(rng, random_fields(rng, "target", ["known"], 3, 5)))
        except InfeasibleError:
            continue
        found = sensitivity(problem, solve(problem)).last_buy_range or ()
        for end, past in zip(found, (1 - 1.1e-4, 1 + 1.1e-4), strict=False):
            if 0 < end < math.inf:
                ends += 1
                assert bought(problem, 1) == bought(problem, end) != bought(problem, end * past)
