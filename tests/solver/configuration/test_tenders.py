"""Tenders too large to enumerate, and what is said of their rules."""

import math
import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from solver.configuration import Demand, Link, Option, Origin, Problem, Rebate, Stage, Vendor, solve
from solver.configuration import limit_costs as pricing
from solver.configuration.methods import leading_ways, task
from solver.configuration.methods.awards.vendor_swaps import VendorSwaps
from solver.configuration.methods.choices import choice_programme
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.shortlist import Shortlist
from solver.core import branching
from solver.core.control import Control
from solver.errors import InfeasibleError
from tests.benchmarks.made_tenders import flat_tender
from tests.benchmarks.plain_tender import solve_plain_flat, solve_plain_tender
from tests.solver.configuration.tenders import random_tender

NAMES = "ABCDEFGHI"


def tender(seed, parts=24, **rules):
    """Each part has four quotes, and every sixth must be split. A to C are in the East, which is cheaper."""
    rng, names = random.Random(seed), [f"Part {n}" for n in range(parts)]
    options = [
        Option(part, vendor, rng.randint(1, 6), rng.uniform(9, 11) - (vendor in "ABC"), vendor)
        for part in names
        for vendor in rng.sample(NAMES, 4)
    ]
    return Problem(
        options=[*options, Option("Product", "Own", 1, 20)],
        links=[Link(part, "Product", rng.choice([1, 2])) for part in names],
        demands=[Demand("Product", 40, 25)],
        stages=[Stage(part, max_share=0.75) for part in names[::6]],
        **{
            "vendors": [Vendor(name, "East" if name in "ABC" else None, fixed_cost=3000) for name in NAMES],
            "holding_rate": 0.3,
            "periods_per_year": 52,
            "share_step": 0.25,
            **rules,
        },
    )


@pytest.mark.parametrize("seed", range(2))
def test_a_tender_with_all_its_rules_equals_the_plain_programme(seed, monkeypatch):
    monkeypatch.setattr(task, "FEW_MOVES", 0)
    rebates = [Rebate(name, 150_000, 0.03) for name in "DEF"]
    problem = tender(seed, 14, max_vendors=6, origins=[Origin("East", 0.02, 0.35)], rebates=rebates)
    result = solve(problem)
    assert (result.status, result.costs.breaches) == ("optimal", ())
    assert result.total_cost == pytest.approx(solve_plain_tender(problem, 1e-3).cost, abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_swapping_finds_the_best_vendors_from_a_poor_start(seed):
    choices = choice_programme(Shortlist(tender(seed, max_vendors=6)))
    costs, fixed = np.array([way.direct for way in choices.ways]), np.full(len(NAMES), 3000.0)

    def cost_of(vendors):
        least = np.full(len(choices.nodes), np.inf)
        np.minimum.at(
            least, choices.stage, np.where([w.vendors <= vendors for w in choices.ways], costs, np.inf)
        )
        return least.sum() + 3000 * len(vendors)

    swaps = VendorSwaps(choices, choices.problem.terms, costs, fixed)
    chosen = swaps.search(np.linspace(0.3, 1, len(NAMES)), Control())
    best = min(cost_of(set(some)) for count in range(7) for some in combinations(NAMES, count))
    assert cost_of({name for name, used in zip(NAMES, chosen, strict=True) if used}) == pytest.approx(best)


def test_a_bound_a_rounding_short_of_the_cutoff_settles_the_search():
    best = Incumbent(tender(0, 3), Control())
    best.offer_plan(solve(best.problem).plan)
    best.raise_bound(best.cost - best.tolerance)
    assert not best.settled
    best.raise_bound(best.cutoff - 1e-9)
    assert best.settled


def test_the_advice_names_the_vendor_or_origin_and_its_row():
    options = [Option("Part", "A", 1, 10, "A", capacity=400), Option("Part", "B", 1, 30, "B")]
    problem = Problem(
        options=options,
        demands=[Demand("Part", 10, 2)],
        vendors=[Vendor("A"), Vendor("B", "East")],
        holding_rate=0.2,
        periods_per_year=100,
    )
    # A can take 400 of the 1,000 units at most, for 4,000. The rest cost 18,000, which is 81.82% of all.
    for rules, place, advice in [
        (
            {"vendors": [Vendor("A", min_spend=5000)]},
            ("vendors", 0, "min_spend"),
            'No plan gives "A" its min spend of 5,000. The nearest value that works is 4,000.',
        ),
        (
            {"origins": [Origin("East", max_share_of_spend=0.5)]},
            ("origins", 0, "max_share_of_spend"),
            'No plan keeps "East" within 50% of the spend. The nearest value that works is 81.82%.',
        ),
    ]:
        with pytest.raises(InfeasibleError) as error:
            solve(replace(problem, **rules))
        assert [((f.collection, f.index, f.field), str(f)) for f in error.value.flaws] == [(place, advice)]


def test_rules_that_the_budget_does_not_reach_are_left_unpriced_and_the_plan_is_still_proven(monkeypatch):
    monkeypatch.setattr(pricing, "_SECONDS", 0.0)
    result = solve(tender(0, 6, max_vendors=4), compare=True)
    assert (result.status, result.limit_costs) == ("optimal", ())


@pytest.mark.parametrize("seed", range(12))
def test_the_leading_splits_hold_the_optimum_of_all_splits(seed, monkeypatch):
    rng = random.Random(seed)
    problem = replace(random_tender(rng, rng.randint(1, 3), tree=seed % 2), share_step=0.1)
    if seed % 3 == 0:
        problem = flat_tender(seed, 6, most_vendors=None, share=None, rebates=0)
        # Close bids and erratic demand make a split pay.
        options = [replace(o, cost=50 + rng.random(), moq=0, order_cost=0) for o in problem.options]
        problem = replace(
            problem,
            options=list({(o.stage, o.name): o for o in options}.values()),
            demands=[replace(d, sd=20 * d.mean) for d in problem.demands],
            stages=[Stage(d.stage, max_sources=3, max_share=rng.choice([1, 0.6])) for d in problem.demands],
        )
    monkeypatch.setattr(leading_ways, "_FEW_WAYS", 10**6)
    every = solve(problem, compare=True)
    monkeypatch.setattr(leading_ways, "_FEW_WAYS", 0)
    some = solve(replace(problem), compare=True)
    assert (some.status, some.total_cost) == ("optimal", pytest.approx(every.total_cost, rel=1e-10))
    for node in replace(problem).network.nodes:
        for key in (lambda w: (round(w.price, 9), w.lead_time), lambda w: (w.lead_time, round(w.price, 9))):
            assert min(map(key, leading_ways.leading(node).ways)) == min(map(key, node.ways))


def test_splits_too_many_to_hold_give_a_plan_and_a_true_bound_but_no_proof(monkeypatch):
    problem = flat_tender(1, 8, vendors=5, most_vendors=4, share=0.3, rebates=2)
    problem = replace(
        problem, stages=[Stage(d.stage, max_sources=2) for d in problem.demands], share_step=0.25
    )
    best = solve(problem)
    monkeypatch.setattr(leading_ways, "_FEW_WAYS", 0)
    monkeypatch.setattr(leading_ways, "_MOST_WAYS", 0)
    result = solve(replace(problem))
    assert (best.status, result.status, result.costs.breaches) == ("optimal", "unproven", ())
    assert result.lower_bound < best.total_cost <= result.total_cost + 1e-6


@pytest.mark.parametrize("seed", range(7))
def test_a_flat_tender_equals_the_plain_programme(seed, monkeypatch):
    monkeypatch.setattr(branching, "_MOST_BYTES", 0 if seed % 5 == 4 else 10**8)
    monkeypatch.setattr(branching, "_STEPS_ALONE", 0 if seed % 5 == 3 else 10**6)
    problem = flat_tender(
        seed, 36, vendors=9, most_vendors=6 + seed % 2, share=0.25 + seed % 3 / 20, rebates=3
    )
    plain = solve_plain_flat(problem, gap=1e-3)
    if plain.cost == math.inf:
        with pytest.raises(InfeasibleError):
            solve(problem)
    else:
        result = solve(problem)
        assert (result.status, result.total_cost) == ("optimal", pytest.approx(plain.cost, abs=0.01))
