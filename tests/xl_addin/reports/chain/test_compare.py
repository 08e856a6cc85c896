import random
import re
from dataclasses import replace

import pytest
from openpyxl.utils import column_index_from_string

import xl_addin
from solver import configuration
from solver.configuration import Link, Option, Plan, price
from tests.cases import case
from tests.solver.configuration.chains import digital_capture
from tests.xl_addin.reports.chain.recalculation import Compare, recalculate
from tests.xl_addin.reports.chain.samples import (
    AWKWARD_NAMES,
    cells,
    every_feature,
    every_term,
    plain_chain,
    prose,
    random_awards,
    random_findings,
    random_plan,
    result_of,
)
from xl_addin.reports.chain.compare import MOST_STAGES, compare_sheet
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Formula

BAD_ENTRIES = {
    "unknown": ("Option", "Acme", "Unknown option"),
    "wildcard": ("Option", "a*", "Unknown option"),
    "no option": ("Option", None, "Unknown option"),
    "blank": ("Service time", None, "Bad service time"),
    "text": ("Service time", "soon", "Bad service time"),
    "negative": ("Service time", -1, "Bad service time"),
    "fraction": ("Service time", 2.5, "Bad service time"),
    "error": ("Service time", "=1/0", "Bad service time"),
}


def solved(problem):
    return Findings(problem, configuration.solve(problem, compare=True))


def many_suppliers():
    """A stage with more suppliers than a function takes arguments, at quantities with many digits."""
    problem = plain_chain([(f"Part {n}", "Product") for n in range(270)])
    links = [Link(link.supplier, link.customer, (n + 1) / 7) for n, link in enumerate(problem.links)]
    return replace(problem, links=links, options=[*problem.options, Option("Part 269", "Slow", 40, 0.5)])


def entries_for(sheet, **plans):
    start = Compare(cells(sheet))
    return {
        start.place(letter, stage, title): value
        for letter, plan in plans.items()
        for title, values in (("Option", plan.options), ("Service time", plan.service_times))
        for stage, value in values.items()
    }


def changed(findings, plan):
    """The result's plan with the options of `plan` and its service times in their place."""
    start = findings.result.plan
    return Plan({**start.options, **plan.options}, {**start.service_times, **plan.service_times})


def assert_priced(compare, letter, problem, plan):
    costs = price(problem, plan)
    expected = {
        "Total cost": costs.total_cost,
        "Cost of goods": costs.cogs,
        "Pipeline stock cost": costs.pipeline_cost,
        "Safety stock cost": costs.safety_stock_cost,
        "Investment": costs.investment,
        "Longest path (": costs.longest_path,
    }
    if costs.fixed_cost:
        expected |= {"Fixed cost": costs.fixed_cost, "Longest path cost": costs.longest_path_cost}
        expected |= {"Vendors": len(costs.vendors)}
    assert {title: compare.total(letter, title) for title in expected} == pytest.approx(expected, rel=1e-9)
    for stage in costs.stages[-40:]:
        assert compare.at(letter, stage.stage, "Unit cost") == pytest.approx(stage.unit_cost)
        broken = any(f'"{stage.stage}"' in breach for breach in costs.breaches)
        assert (compare.at(letter, stage.stage, "Check") != "OK") == broken
    verdict = compare.verdict(letter)
    assert verdict.startswith("Keeps") == (not costs.breaches)
    for limit in ("vendors", "longest path", "investment"):
        assert (limit in verdict) == any(f"{limit} is" in breach for breach in costs.breaches)


def assert_stored_values_are_the_calculated_ones(sheet, compare):
    assert compare.values == {
        place: value if isinstance(value, str) else pytest.approx(value, rel=1e-9, abs=1e-7)
        for place, value in cells(sheet).items()
        if value != ""
    }


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    """Each trial's findings, sheet, plans entered and recalculated values. LibreOffice starts only once."""
    rng = random.Random(4)
    tree, wide = solved(digital_capture()), random_findings(many_suppliers())
    wide = replace(wide, result=replace(wide.result, comparisons={}))
    networks = {
        "network": random_findings(every_feature(1)),
        "average": random_findings(every_feature(2, pipeline_valuation="average", pooling_exponent=100)),
        "unpooled": random_findings(every_feature(3, pooling_exponent=1, max_investment=90_000)),
    }
    trials = {name: (findings, {}) for name, findings in {"tree": tree, **networks}.items()}
    trials["tree changed"] = tree, {"C": changed(tree, Plan({"Wafer fab": "Option 2"}, {}))}
    trials["tree late"] = tree, {"C": changed(tree, Plan({}, {"US demand": 1}))}
    trials["wide"] = wide, {"B": changed(wide, Plan({"Part 269": "Slow"}, {"Part 260": 33}))}
    for name, findings in networks.items():
        plans = {
            letter: random_plan(findings.problem, rng, longest)
            for letter, longest in zip("ABC", (4, 15, 400), strict=True)
        }
        trials[f"{name} changed"] = findings, plans
    for first in range(0, len(AWKWARD_NAMES), 3):
        picks = zip("ABC", AWKWARD_NAMES[first:], strict=False)
        network = networks["network"]
        trials[f"names {first}"] = (
            network,
            {letter: changed(network, Plan({"Stage 0": name}, {})) for letter, name in picks},
        )
    sheets = {name: compare_sheet(findings) for name, (findings, _) in trials.items()}
    typed = {name: (sheets[name], entries_for(sheets[name], **plans)) for name, (_, plans) in trials.items()}
    for name, (title, value, _) in BAD_ENTRIES.items():
        typed[name] = (
            sheets["network"],
            {Compare(cells(sheets["network"])).place("B", "Stage 0", title): value},
        )
    return trials, sheets, recalculate(typed, tmp_path_factory.mktemp("compare"))


@pytest.mark.parametrize("name", ["tree", "network", "average", "unpooled"])
def test_the_formulas_give_the_price_of_the_plans_they_start_as(generated, name):
    trials, sheets, calculated = generated
    findings = trials[name][0]
    for letter, result in zip("ABC", (findings.result, findings.baseline, findings.result), strict=True):
        assert_priced(calculated[name], letter, findings.problem, result.plan)
    assert_stored_values_are_the_calculated_ones(sheets[name], calculated[name])


def test_the_thesis_totals_are_calculated(generated):
    compare = generated[2]["tree"]
    assert [compare.total(letter, "Total cost") for letter in "AB"] == pytest.approx(
        [18_871_266, 19_006_263], abs=1
    )
    assert compare.total("B", "Against plan A") == pytest.approx(19_006_263 - 18_871_266, abs=2)


@pytest.mark.parametrize(
    "name",
    ["wide", "tree late", *(f"{chain} changed" for chain in ("tree", "network", "average", "unpooled"))],
)
def test_the_formulas_follow_changed_entries(generated, name):
    trials, _, calculated = generated
    findings, plans = trials[name]
    for letter, plan in plans.items():
        assert price(findings.problem, plan).total_cost != pytest.approx(findings.result.total_cost, rel=1e-8)
        assert_priced(calculated[name], letter, findings.problem, plan)


def test_a_broken_promise_is_flagged_at_its_stage(generated):
    compare = generated[2]["tree late"]
    assert compare.at("C", "US demand", "Check") == "Late: max 0"
    assert compare.verdict("C").startswith("Breaks")


def test_awkward_option_names_match_exactly(generated):
    trials, _, calculated = generated
    picked = []
    for name in (name for name in trials if name.startswith("names")):
        findings, plans = trials[name]
        for letter, plan in plans.items():
            assert_priced(calculated[name], letter, findings.problem, plan)
            picked.append(calculated[name].at(letter, "Stage 0", "Option"))
    assert tuple(picked) == AWKWARD_NAMES


@pytest.mark.parametrize("name", BAD_ENTRIES)
def test_a_bad_entry_is_flagged_and_never_summed(generated, name):
    trials, _, calculated = generated
    compare, findings = calculated[name], trials["network"][0]
    assert compare.at("B", "Stage 0", "Check") == BAD_ENTRIES[name][2]
    assert compare.total("B", "Total cost") == "Bad entry"
    assert [compare.total("B", title) for title in ("Against", "Cost of goods", "Safety", "Investment")] == [
        None
    ] * 4
    errors = [value for value in compare.values.values() if str(value).startswith(("#", "Err:"))]
    assert errors == (["#DIV/0!"] if name == "error" else [])
    assert_priced(compare, "A", findings.problem, findings.result.plan)


def test_a_real_network_is_priced_before_and_after_a_change(tmp_path):
    findings = solved(xl_addin.read_workbook(case("real-options/07.xlsx")).configuration)
    stage, option = next(iter(findings.replaced.items()))
    plan, sheet = changed(findings, Plan({stage: option.option}, {})), compare_sheet(findings)
    calculated = recalculate({"before": (sheet, {}), "after": (sheet, entries_for(sheet, C=plan))}, tmp_path)
    assert calculated["before"].total("A", "Total cost") == pytest.approx(456_948_079.60, abs=10)
    assert_stored_values_are_the_calculated_ones(sheet, calculated["before"])
    assert_priced(calculated["after"], "C", findings.problem, plan)
    assert calculated["after"].total("C", "Against plan A") > 1


def test_each_drop_down_lists_its_own_stages_options_into_a_text_cell():
    problem = every_feature(1)
    sheet = compare_sheet(random_findings(problem))
    shown = cells(sheet)
    lists = [entry for entry in sheet.entries if entry.choices]
    assert len(lists) == 3
    for entry in lists:
        assert [
            item.style.number_format
            for item in sheet.formats
            if item.area.contains(*entry.area[:2]) and item.style.number_format
        ][-1] == "@"
        first, row, last, same_row = re.fullmatch(
            r"=\$([A-Z]+)(\d+):\$([A-Z]+)(\d+)", entry.choices.text
        ).groups()
        assert int(row) == int(same_row) == entry.area.top
        columns = range(column_index_from_string(first), column_index_from_string(last) + 1)
        for row, node in enumerate(problem.network.nodes, entry.area.top):
            assert [shown[row, c] for c in columns if (row, c) in shown] == [o.name for o in node.options]


@pytest.mark.parametrize("name", ["every feature", "wide", "every term"])
def test_formulas_are_ones_that_excel_2007_and_a_mac_accept(name):
    findings = {
        "every feature": lambda: random_findings(every_feature(1)),
        "wide": lambda: random_findings(many_suppliers()),
        "every term": lambda: random_awards(every_term(2, uncertain=True), 2),
    }
    sheet = compare_sheet(findings[name]())
    formulas = [
        value for block in sheet.blocks for row in block.rows for value in row if isinstance(value, Formula)
    ]
    assert all(formula.value is not None for formula in formulas)
    assert max(len(formula.text) for formula in formulas) <= 255
    assert max(formula.text.count(",") for formula in formulas) < 255
    functions = {name for formula in formulas for name in re.findall(r"([A-Z.]+)\(", formula.text)}
    allowed = (
        "ABS COLUMN COUNTIF EXACT IF IFERROR INDEX INT ISNUMBER MAX MIN NORMDIST NORMSDIST OR ROUND SQRT"
    )
    assert functions <= {*allowed.split(), "AND", "COUNTBLANK", "N", "ROUNDUP", "SUM", "SUMIF", "SUMPRODUCT"}


def test_without_comparisons_there_is_still_a_plan_to_edit():
    problem = every_feature(1)
    text = prose(
        compare_sheet(
            Findings(problem, result_of(problem, random_plan(problem, random.Random(0)), "stopped"))
        )
    )
    assert "A: starts as best found" in text
    assert "B: your own" in text


def test_a_chain_past_the_cap_says_so():
    sheet = compare_sheet(
        random_findings(plain_chain([(f"Part {n}", "Product") for n in range(MOST_STAGES)]))
    )
    assert "it has 5,001 stages, and this sheet takes 5,000" in prose(sheet)
    assert not sheet.entries
