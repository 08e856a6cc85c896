"""Strategies and the results of rules, from a workbook to its figures and sheets."""

import random
from dataclasses import replace

import pytest
from pytest import approx

from solver.configuration import AwardRule, Change, solve, strategies, stress_test, what_if
from solver.configuration.methods import incumbent
from solver.errors import InfeasibleError
from tests.solver.configuration.plain_rules import Judge, labelled, random_rule
from tests.xl_addin.inputs.books import read
from tests.xl_addin.inputs.test_rules import book
from tests.xl_addin.reports.chain.samples import cells, row_of
from xl_addin.commands import strategies as command
from xl_addin.commands.chain import findings_of, optimize_chain, solve_aloud
from xl_addin.commands.outcome import Run
from xl_addin.hosts.excel_rules import conformed
from xl_addin.reports.chain.rules import rules_sheet

NO_CHINA = ["Spend", "China", None, None, 0, None, "No China"]
CARBON = ["Total CO2", None, None, None, None, 0.5]


@pytest.mark.parametrize("seed", range(9))
def test_each_strategy_equals_enumeration(seed):
    rng = random.Random(seed)
    problem = labelled(rng, ("flat", "tree", "network")[seed % 3])
    judge = Judge(problem)
    rules = [replace(random_rule(rng, judge), strategy=name) for name in (None, *"AABC")][
        : 1 if seed > 5 else 5
    ]
    problem = replace(problem, rules=rules, strategy=rules[-1].strategy)
    if judge.best(rules[:1]) is None:
        with pytest.raises(InfeasibleError):
            strategies(problem)
        return
    study = strategies(problem)
    assert study.status == "complete"
    for each in (each for each in study.strategies if each.kind != "comparison"):
        best = judge.best([rules[0], *each.rules])
        assert (each.result and each.result.weighted_cost) == (best and approx(best[0], rel=1e-6))
        assert bool(each.flaws) == (each.kind == "named" and not best)


def test_named_strategies_stand_beside_the_optimum_and_the_habits():
    hopeless = ["Vendors", None, None, 3, None, None, "Three"]
    outcome = command.strategies(read(book(NO_CHINA, [*CARBON, "Green"], hopeless)), Run())
    rows = outcome.data["strategies"]["strategies"]
    assert [(r["name"], r["total_cost"], r["weighted_cost"], r["vendors"], r["moved"]) for r in rows] == [
        ("Optimum", 290, 290, 2, 1),
        ("No China", 390, 390, 1, 0),
        ("Green", 390, 450, 1, 0),
        ("Three", None, None, None, None),
        ("Lowest prices", 290, 290, 2, 1),
        ("Incumbents", 390, 390, 1, 0),
    ]
    assert rows[3]["conflict"][0]["cell"] == "D4"
    shown = cells(conformed(outcome.sheets)[0][0])
    assert row_of(shown, "Total cost a year") == [290, 390, 390, "No plan", 290, 390]
    assert row_of(shown, "Spend from China") == [200, 0, 0, None, 200, 0]
    assert row_of(shown, "Nut") == ["Oak", "Elm", "Elm", None, "Oak", "Elm"]


def test_with_none_named_it_tries_fewer_vendors_and_keeping_incumbents():
    rows = command.strategies(read(book()), Run()).data["strategies"]["strategies"]
    costs = {row["name"]: row["total_cost"] for row in rows if row["kind"] == "suggested"}
    assert costs == {"At most 1 vendor": 300, "Stay unless we save 3%": 290, "Keep incumbents": 390}


def test_results_keep_money_and_weights_apart():
    models = read(book(CARBON, ["Spend", "Each vendor", None, None, 350]))
    # Unbounded, all goes to Elm: 390 and 60 of weights. Then the bolts go to Oak: 400 and 60.
    outcome = optimize_chain(models, Run())
    data = outcome.data["configuration"]
    assert (data["total_cost"], data["weighted_cost"]) == (400, 460)
    assert [(r["value"], r["cost"], r["binds"]) for r in data["rules"]] == [(120, 110, True), (300, 10, True)]
    assert any("cost is 460. In money those preferences cost 110 a year" in line for line in outcome.summary)
    shown = cells(rules_sheet(findings_of(models, solve_aloud(models.configuration, Run(), None, True))))
    assert row_of(shown, "The spend with each vendor is at most 350") == [350, 300, 10, "Yes", 10, "Yes"]
    assert row_of(shown, 'The spend with "Oak"') == [350, 100, "At most"]


def test_rules_hold_in_scenarios_and_what_ifs_and_a_promise_to_a_lost_vendor_lapses():
    problem = read(book(CARBON, ["Share of spend", "Oak", "Bolt", 1])).configuration
    study = stress_test(problem, [Change("Dear", "price", "Elm", 0.4), Change("Dearer", "price", "Elm", 0.6)])
    # The nuts cost 3 + 0.5 from Elm and 2 + 2 from Oak, so Oak wins once Elm is up by a sixth.
    assert [(each.kept.cost, each.best.cost) for each in study.scenarios] == [
        approx((520, 300)),
        approx((580, 300)),
    ]
    assert {each.vendor: each.best.cost for each in study.exposures} == {"Oak": 390, "Elm": 300}
    capped = replace(problem, rules=[AwardRule("Spend", "Oak", at_most=250)])
    sweep = what_if(capped, {"demand": [1, 2]}).sweeps["demand"]
    assert [point.result.total_cost for point in sweep] == [290, 780]


def test_rules_are_priced_after_stop_within_has_ended_the_search(monkeypatch):
    monkeypatch.setattr(incumbent, "_PATIENT_SECONDS", 0.0)
    problem = read(book(["Spend", "China", None, None, 0], settings={"Stop within": 1000})).configuration
    result = solve(problem, compare=True)
    assert [cost.cost for cost in result.limit_costs] == [100]
    assert result.comparisons["cheapest"].total_cost == 290
