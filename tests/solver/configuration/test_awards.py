"""Quotes, splits and the vendors' rules, against an enumeration."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from solver.configuration import Plan, Share, price, solve
from solver.configuration.methods import cyclic, task
from solver.configuration.methods.awards import search
from solver.configuration.methods.limited import frontier, hub, investment, shared_parts, vendor_sets
from solver.errors import InfeasibleError
from tests.solver.configuration.chains import with_random_limits
from tests.solver.configuration.enumeration import Model, all_plans, enumerate_best, within_limits
from tests.solver.configuration.tenders import VENDOR_RULES, random_tender, with_vendor_rules
from tests.solver.configuration.test_limits import LIMITS, check, each_lifted
from tests.solver.configuration.test_methods import counting


def ruled(seed, rules=None, **shape):
    rng = random.Random(seed)
    rules = rng.sample(LIMITS + VENDOR_RULES, rng.randint(2, 4)) if rules is None else rules
    problem = random_tender(rng, rng.randint(2, 4), tree=seed % 2, **shape)
    return with_vendor_rules(rng, with_random_limits(rng, problem, rules), rules)


def as_plan(tried):
    shares = {
        stage: [Share(lot.row.name, lot.share, lot.row.moq) for lot in award]
        for stage, award in tried.chosen.items()
    }
    return Plan({}, tried.service_times, shares)


def as_if_large(monkeypatch):
    """Small chains then take the steps that large ones do."""
    monkeypatch.setattr(task, "FEW_MOVES", 0)
    monkeypatch.setattr(frontier, "applies", lambda _: False)
    monkeypatch.setattr(search, "_MANY_WAYS", 0)
    monkeypatch.setattr(search, "_FEW_WAYS", 0)
    monkeypatch.setattr(vendor_sets, "_STAGES_A_VENDOR", 0)
    monkeypatch.setattr(cyclic, "_SMALL", 2)


@pytest.mark.parametrize("seed", range(24))
def test_any_plan_is_priced_and_judged_as_the_enumeration_does(seed):
    problem = ruled(seed)
    plans = list(all_plans(problem))
    for tried in random.Random(seed).choices(plans, k=8):
        costs = price(problem, as_plan(tried))
        assert (costs.total_cost, costs.investment) == pytest.approx(
            (tried.total_cost, tried.investment), rel=1e-7
        )
        assert (costs.longest_path, len(costs.vendors)) == (tried.longest_path, tried.vendors)
        assert (not costs.breaches) == within_limits(problem, tried)


@pytest.mark.parametrize("seed", range(100, 140))
def test_quotes_and_splits_equal_enumeration(seed):
    check(ruled(seed, []))


@pytest.mark.parametrize("rule", LIMITS + VENDOR_RULES)
@pytest.mark.parametrize("seed", range(200, 205))
def test_each_rule_equals_enumeration(rule, seed):
    check(ruled(seed, [rule]))


@pytest.mark.parametrize("seed", range(300, 348))
def test_mixes_of_rules_equal_enumeration(seed, monkeypatch):
    if seed % 4 > 1:
        as_if_large(monkeypatch)
    check(ruled(seed))


@pytest.mark.parametrize(
    ("owner", "step", "rules"),
    [
        (vendor_sets._VendorSets, "_cut", ["max_vendors", "fixed_cost"]),
        (shared_parts, "_separated", ["max_spend", "cost_per_period_of_longest_path", "max_unit_cost"]),
        (investment._Branching, "_split", ["max_investment"]),
        (investment._Branching, "_split", ["max_investment", "rebates"]),
        (hub._Tender, "_pick", ["fixed_cost", "rebates", "max_share_of_origin"]),
        (hub._Tender, "_pick", ["max_investment", "max_vendors"]),
    ],
)
def test_the_methods_for_large_chains_equal_enumeration(owner, step, rules, monkeypatch):
    calls = Counter()
    as_if_large(monkeypatch)
    monkeypatch.setattr(hub, "_MOST_OF_THE_WAYS", 0.0 if owner is hub._Tender else 1.0)
    counting(monkeypatch, calls, owner, step)
    for seed in range(400, 411):
        check(ruled(seed, rules))
    assert calls[step] >= 2


@pytest.mark.parametrize("seed", range(500, 516))
def test_the_cost_of_each_rule_equals_enumeration(seed):
    problem = ruled(seed, [VENDOR_RULES[2 + seed % 4], "rebates"], most_awards=24)
    if not (best := enumerate_best(problem)):
        problem = ruled(seed, ["rebates"], most_awards=24)
        best = enumerate_best(problem)
    costs = solve(problem, compare=True).limit_costs
    assert {(cost.limit, cost.name): (cost.cost, cost.proven) for cost in costs} == {
        rule: (pytest.approx(best.total_cost - enumerate_best(eased).total_cost, abs=1e-2), True)
        for rule, eased in _each_rule_lifted(problem)
    }


def _each_rule_lifted(problem):
    for (table, index, field), lifted in each_lifted(problem):
        yield (
            ("max_share_of_origin" if table == "origins" else field, getattr(problem, table)[index].name),
            lifted,
        )
    for stage in {row.stage for row in problem.options if row.use == "required"}:
        if len({row.name for row in Model(problem).open_rows(stage)}) > 1:
            rows = [
                replace(r, use=None) if (r.stage, r.use) == (stage, "required") else r
                for r in problem.options
            ]
            yield ("required", stage), replace(problem, options=rows)
    # A stage keeps the sources that the rule gave it.
    model = Model(problem)
    stages = [
        replace(model.details[name], max_sources=model.most_sources(name))
        for name in dict.fromkeys(option.stage for option in problem.options)
    ]
    if any(stage.max_share < 1 for stage in stages):
        yield ("max_share", None), replace(problem, stages=[replace(s, max_share=1) for s in stages])
    if any(option.capacity is not None for option in problem.options):
        options = [replace(option, capacity=None) for option in problem.options]
        yield ("capacity", None), replace(problem, options=options, stages=stages)


@pytest.mark.parametrize("seed", range(600, 616))
def test_comparison_plans_keep_their_rule_with_the_best_breaks_and_times(seed):
    problem = ruled(seed, ["rebates", "fixed_cost"])
    plans, comparisons = list(all_plans(problem)), solve(problem, compare=True).comparisons
    rules = {
        "cheapest": lambda award: sum(lot.share * lot.price for lot in award),
        "fastest": lambda award: max(lot.lead_time for lot in award),
    }
    for name in rules.keys() & comparisons.keys():
        plan = comparisons[name].plan
        shares = {stage: {s.option: s.share for s in plan.shares_at(stage)} for stage in plan.options}
        alike = [tried for tried in plans if tried.shares == shares]
        assert comparisons[name].total_cost == pytest.approx(min(t.total_cost for t in alike), rel=1e-7)
        for stage in shares:
            reached = min(rules[name](tried.chosen[stage]) for tried in alike)
            assert reached == pytest.approx(min(map(rules[name], Model(problem).allowed(stage))))


@pytest.mark.parametrize("seed", range(700, 712))
def test_holding_some_shares_equals_enumeration(seed):
    problem = ruled(seed, ["rebates", "max_spend"])
    plans = list(all_plans(problem))
    stage = problem.options[0].stage
    held = random.Random(seed).choice(plans).shares[stage]
    fitting = [t.total_cost for t in plans if t.shares[stage] == held and within_limits(problem, t)]
    holding = problem.holding({stage: [Share(*share) for share in held.items()]})
    if fitting:
        assert solve(holding).total_cost == pytest.approx(min(fitting), rel=1e-7)
    else:
        with pytest.raises(InfeasibleError):
            solve(holding)


@pytest.mark.parametrize("seed", range(800, 836))
def test_extreme_scales_equal_enumeration(seed):
    """Demands that differ by up to a billion times, and money in very small units too."""
    rng = random.Random(seed)
    problem = random_tender(rng, 4, splits=False)
    money, sizes = 10.0 ** rng.randint(-5, 1), [10 ** rng.choice([0, 4, rng.uniform(8, 9)]) for _ in range(4)]
    problem = replace(
        problem,
        options=[replace(o, cost=o.cost * money, order_multiple=0) for o in problem.options],
        demands=[
            replace(d, mean=d.mean * k, sd=d.sd * k) for d, k in zip(problem.demands, sizes, strict=False)
        ],
        demand_bounds=[],
    )
    rules = rng.sample(LIMITS + VENDOR_RULES, 2) if seed % 2 else ["max_unit_cost", "max_longest_path"]
    check(with_vendor_rules(rng, with_random_limits(rng, problem, rules), rules))
