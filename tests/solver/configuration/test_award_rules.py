"""Rules, weights and bundles, against an enumeration."""

import random
from dataclasses import replace

import pytest

from solver.configuration import AwardRule, Rebate, price, solve
from solver.errors import InfeasibleError, ProblemError
from tests.solver.configuration.chains import with_random_limits
from tests.solver.configuration.enumeration import within_limits
from tests.solver.configuration.plain_rules import Judge, labelled, with_rules
from tests.solver.configuration.tenders import VENDOR_RULES, with_vendor_rules
from tests.solver.configuration.test_awards import as_if_large, as_plan
from tests.solver.configuration.test_limits import LIMITS


def drawn(seed, rules=None):
    rng = random.Random(seed)
    problem = labelled(rng, ("flat", "tree", "network")[seed % 3])
    older = rng.sample(LIMITS + VENDOR_RULES, rng.choice([0, 0, 1]))
    problem = with_vendor_rules(rng, with_random_limits(rng, problem, older), older)
    return with_rules(rng, problem, rules or rng.randint(1, 3))


@pytest.mark.parametrize("seed", range(60))
def test_random_rules_equal_enumeration(seed, monkeypatch):
    problem = drawn(seed)
    judge = Judge(problem)
    for n in random.Random(seed).choices(range(len(judge.plans)), k=4):
        costs = price(problem, as_plan(judge.plans[n]))
        assert costs.total_cost == pytest.approx(judge.money(n), rel=1e-7)
        assert costs.weighted_cost == pytest.approx(judge.weighted(n, problem.rules), rel=1e-7)
        fits = within_limits(problem, judge.plans[n]) and all(judge.keeps(n, r) for r in problem.rules)
        assert (not costs.breaches) == fits
    if seed % 2:
        as_if_large(monkeypatch)
    if (best := judge.best(problem.rules)) is None:
        with pytest.raises(InfeasibleError):
            solve(problem)
    else:
        result = solve(problem)
        assert (result.status, result.costs.breaches) == ("optimal", ())
        assert result.weighted_cost == pytest.approx(best[0], rel=1e-6)


@pytest.mark.parametrize(
    ("rule", "field", "words"),
    [
        (AwardRule("Spent", at_most=1), "measure", "is unknown"),
        (AwardRule("Total C02", at_most=1), "measure", 'Did you mean "CO2"'),
        (AwardRule("Spend", "Smal", at_most=1), "who", 'Did you mean "Small"'),
        (AwardRule("Spend", what="Motor", at_most=1), "what", 'Did you mean "Motors"'),
        (AwardRule("Share of spend", "A", at_most=40), "at_most", "0% to 100%"),
        (AwardRule("Vendors", at_least=1.5), "at_least", "whole number"),
        (AwardRule("Spend", at_least=2, at_most=1), "at_least", "above At most"),
        (AwardRule("Average Quality", weight=1, strategy="Later"), "weight", "cannot have a weight"),
    ],
)
def test_a_bad_rule_is_refused_at_its_field(rule, field, words):
    with pytest.raises(ProblemError) as caught:
        replace(labelled(random.Random(0), "flat"), rules=[rule])
    [flaw] = caught.value.flaws
    assert (flaw.collection, flaw.index, flaw.field) == ("rules", 0, field)
    assert words in str(flaw)


def test_a_name_with_two_meanings_a_blank_figure_and_an_unknown_group_or_strategy_are_refused():
    problem = labelled(random.Random(0), "flat")
    first, *others = problem.options
    blank = {"options": [replace(first, attributes=None), *others]}
    for changes, words in [
        ({"vendors": [replace(problem.vendors[0], group="A")], "rules": [AwardRule("Spend", "A")]}, "Rename"),
        (blank | {"rules": [AwardRule("Total CO2", weight=1)]}, '"O0" at "S0" has no CO2'),
        ({"rebates": [Rebate("A", 0, 0.1, "Motor")]}, "No stage is in the group"),
        ({"strategy": "Lean"}, "No rule has the strategy"),
    ]:
        with pytest.raises(ProblemError, match=words):
            replace(problem, **changes)
    assert solve(replace(problem, **blank, rules=[AwardRule("Total CO2", what="S1", weight=1)])).costs.weights
