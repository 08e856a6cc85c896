"""Rules, weights and bundles, against an enumeration."""

import random
import re
from dataclasses import replace
from itertools import combinations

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


@pytest.mark.parametrize("seed", range(48))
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
        with pytest.raises(InfeasibleError) as caught:
            solve(problem)
        check_conflict(judge, caught.value.flaws)
    else:
        result = solve(problem, compare=True)
        assert (result.status, result.costs.breaches) == ("optimal", ())
        assert result.weighted_cost == pytest.approx(best[0], rel=1e-6)
        check_costs(judge, result, best)


def check_costs(judge, result, best):
    rules = judge.problem.rules
    costs = {cost.row: cost for cost in result.limit_costs if cost.limit == "rule"}
    for n, rule in enumerate(rules):
        weighted, money = judge.best([*rules[:n], *rules[n + 1 :]])
        expected = best[1] - money if rule.weight else best[0] - weighted
        assert (costs[n].cost, costs[n].proven) == (pytest.approx(expected, abs=0.01), True)


def check_conflict(judge, flaws):
    """No fewer cells are in conflict than those named, and each nearest value only just works."""
    problem = judge.problem
    cells = [
        (n, f)
        for n, r in enumerate(problem.rules)
        for f in ("at_least", "at_most")
        if getattr(r, f) is not None
    ]

    def fits(values):
        rules = list(problem.rules)
        for (n, field), value in values.items():
            rules[n] = replace(rules[n], **{field: value})
        return judge.best(rules) is not None

    eased = {}
    for flaw in (flaw for flaw in flaws if flaw.collection == "rules" and "works is" in flaw.fix):
        number, percent = re.search(r"works is ([\d,.e-]*\d)(%?)", flaw.fix).groups()
        eased[flaw.index, flaw.field] = value = float(number.replace(",", "")) / (100 if percent else 1)
        if "along with" not in flaw.fix:
            step = 1e-4 if percent else 0.01
            assert fits({(flaw.index, flaw.field): value})
            assert not fits({(flaw.index, flaw.field): value + (step if flaw.field == "at_least" else -step)})
    if len(problem.terms.rules) == sum(rule.cell.table == "rules" for rule in problem.terms.rules):
        assert fits(eased)
        subsets = (some for size in range(len(cells) + 1) for some in combinations(cells, size))
        fewest = next(some for some in subsets if not fits(dict.fromkeys(set(cells) - set(some))))
        assert len(fewest) == 1 + max(flaw.message.count(", and also ") for flaw in flaws)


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
