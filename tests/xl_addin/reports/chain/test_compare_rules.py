"""LibreOffice recalculates Compare under rules, weights and bundles. `price` is the judge."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from solver.configuration import Plan, Rebate, Result, price
from solver.configuration.evaluation.swaps import PricedPlan
from tests.solver.configuration.plain_rules import Judge, labelled, random_rule
from tests.solver.configuration.test_awards import as_plan
from tests.xl_addin.reports.chain.recalculation import Compare, recalculate
from tests.xl_addin.reports.chain.samples import cells
from tests.xl_addin.reports.chain.test_compare import assert_stored_values_are_the_calculated_ones
from xl_addin.hosts.excel_rules import conformed
from xl_addin.reports.chain.compare import compare_sheet
from xl_addin.reports.chain.findings import Findings

BUNDLES = [Rebate(v, 0, 0.02 * n, group, n) for v in "AB" for group in (None, "Motors") for n in (1, 2)]


def trial(seed):
    """A list with many rules, and three of its plans."""
    rng = random.Random(seed)
    problem = labelled(rng, "flat")
    if seed % 2:
        problem = replace(problem, stages=[replace(stage, max_sources=None) for stage in problem.stages])
    judge = Judge(problem)
    rules = [replace(random_rule(rng, judge), name=f'R{n} "=1"') for n in range(30)]
    return replace(problem, rules=rules, rebates=BUNDLES), [as_plan(p) for p in rng.sample(judge.plans, 3)]


def entries(start, letter, plan):
    typed = {}
    for stage, (first, *second) in plan.shares.items():
        row = {"Option": first.option, "Service time": plan.service_times[stage]}
        row |= {"Source 2": second[0].option, "Share of source 2": second[0].share} if second else {}
        typed |= {start.place(letter, stage, title): value for title, value in row.items()}
    return typed


def test_each_rule_weight_and_bundle_follows_the_entries(tmp_path):
    trials, sheets, seen = {str(seed): trial(seed) for seed in range(4)}, {}, Counter()
    for name, (problem, _) in trials.items():
        first = Plan(
            {row.stage: row.name for row in problem.options}, {row.stage: 0 for row in problem.options}
        )
        sheets[name] = compare_sheet(Findings(problem, Result("optimal", first, price(problem, first), 0, 0)))
    assert conformed(list(sheets.values())[:1])[1] == []
    typed = {}
    for name, (_, plans) in trials.items():
        start = Compare(cells(sheets[name]))
        typed[name] = sheets[name], entries(start, "A", plans[0]) | entries(start, "B", plans[1])
        typed[f"start {name}"] = sheets[name], {}
    calculated = recalculate(typed, tmp_path)
    for name, (problem, plans) in trials.items():
        assert_stored_values_are_the_calculated_ones(sheets[name], calculated[f"start {name}"])
        for letter, plan in zip("AB", plans, strict=False):
            priced, compare = PricedPlan.of(problem, plan), calculated[name]
            costs = priced.costs
            found = [compare.total(letter, title) for title in ("Total cost", "Weighted cost", "Rebates")]
            assert found == pytest.approx([costs.total_cost, costs.weighted_cost, -costs.rebates])
            broken = {rule.cell.row for rule in problem.terms.rules if rule.broken(priced.figures)}
            for n, rule in enumerate(problem.rules):
                if rule.is_bounded:
                    assert (compare.at(letter, f"Rule: {rule.name}", "Check") != "OK") == (n in broken)
                    seen[n in broken] += 1
            assert compare.verdict(letter).startswith("Keeps") == (not broken)
            seen["rebates"] += costs.rebates > 0
            seen["splits"] += any(stage.sources[1:] for stage in costs.stages)
    assert min(seen.values()) >= 2
