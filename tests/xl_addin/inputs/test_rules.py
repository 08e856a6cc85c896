"""The Rules sheet and bundles, from their cells to the answer."""

import csv
from dataclasses import replace

import pytest
from pytest import approx

from solver.configuration import AwardRule, baseline, solve
from solver.errors import InfeasibleError
from solver.parts.chain.variants import Variants
from tests.cases import case
from tests.xl_addin.inputs.books import assert_only_fault, by_place, read
from tests.xl_addin.inputs.chain.test_events import tender, total
from xl_addin.commands.review import review
from xl_addin.errors import InputError
from xl_addin.hosts.file.reader import read_file

ITEMS = [
    ["Item", "Annual volume", "Group", "Incumbent"],
    ["Nut", 100, "Small", "Elm"],
    ["Bolt", 10, "Small", "Elm"],
]
BIDS = [["Nut", "Elm", 3, 1], ["Nut", "Oak", 2, 4], ["Bolt", "Elm", 9, 2], ["Bolt", "Oak", 10, 2]]
VENDORS = [
    ["Vendor", "Origin", "Group", "On time"],
    ["Elm", "Peru", "Local", "99%"],
    ["Oak", "China", None, "80%"],
]
HEADERS = ["Measure", "Who", "What", "At least", "At most", "Weight", "Strategy"]


def book(*rules, bids=BIDS, items=ITEMS, **others):
    """With no rules the nuts go to Oak and the bolts to Elm, for 290. All to Elm is 390, and to Oak 300."""
    sheets = {"Vendors": VENDORS, "Rules": [HEADERS, *map(list, rules)]} | others
    return tender("CO2 (kg)", bids=bids, items=items, **sheets)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (["spend", "CHINA", "all", None, 0], 390),
        (["Number of suppliers", None, "each category", None, 1], 300),
        (["Share", "local", "nut", "100%"], 390),
        (["Share of spend", "Every supplier", None, None, 70], 290),
        (["Total spend", "Each vendor", None, 100], 300),
        (["Items", "Incumbent", "Small", 2], 390),
        (["total co2", None, None, None, "200"], 390),
        (["Total CO2 (kg)", None, None, None, None, 0.5], 390),
        (["Average on time", None, None, 95], 390),
        (["Spend", "Incumbents", None, None, None, "-40%"], 390),
        (["Spend", "Incumbents", None, None, None, -30], 290),
        (["Spend", "China", None, None, 0, None, "Later"], 290),
    ],
)
def test_a_rule_counts_however_it_is_spelt(row, expected):
    assert total(book(row)) == approx(expected)


def test_a_total_after_a_gap_is_a_rule_and_its_column_is_counted():
    models = read(book(["Vendors", None, None, None, 2], [], ["Total CO2", None, None, None, 2]))
    assert models.configuration.rules == (AwardRule("Vendors", at_most=2), AwardRule("Total CO2", at_most=2))
    assert [each.name for each in models.not_counted] == ["On time"]


def test_a_lead_time_can_be_averaged_and_bounded_in_any_unit():
    bids = [[*bid[:3], 6 if bid[1] == "Oak" else 1] for bid in BIDS]
    rules = [HEADERS, ["Average lead time", None, None, None, "14 days"]]
    settings = {"Holding rate": 0, "Periods per year": 52}
    assert total(tender("Lead time", bids=bids, items=ITEMS, settings=settings, Rules=rules)) == approx(390)


def test_the_setting_chooses_a_strategy():
    rule = ["Spend", "China", None, None, 0, None, "No China"]
    assert total(book(rule, settings={"Strategy": "no china"})) == 390
    assert_only_fault(book(rule, settings={"Strategy": "No Chin"}), "Settings!B3", 'Did you mean "No China"')


@pytest.mark.parametrize(
    ("row", "place", "words"),
    [
        (["Spend", "Chnia", None, None, 0], "Rules!B2", 'Did you mean "China"'),
        (["Spend", None, "Nuts", None, 0], "Rules!C2", 'Did you mean "Nut"'),
        (["Speed", None, None, None, 0], "Rules!A2", "is unknown"),
        (["Total Water", None, None, None, 0], "Rules!A2", '"Water"'),
        (["Spend", "Oak"], "Rules!A2", "sets nothing"),
        (["Spend", "Oak", None, None, "40%"], "Rules!E2", "percentage"),
        (["Average CO2", None, None, "95%"], "Rules!D2", "percentage"),
        (["Vendors", None, None, "two"], "Rules!D2", "not a number"),
        (["Share of spend", "Oak", None, None, None, 0.1], "Rules!F2", "cannot have a weight"),
        (["Spend", "Oak", None, None, None, 1], "Rules!F2", "could be 1% or 100%"),
    ],
)
def test_a_bad_rule_is_a_fault_at_its_cell(row, place, words):
    assert_only_fault(book(row), place, words)


def test_money_in_a_cell_that_took_a_percent_format_is_a_fault():
    formats = {"number_formats": {(2, 5): "0%"}}
    assert_only_fault(book(["Spend", "Oak", None, None, 500]), "Rules!E2", "percentage", Rules=formats)


def test_a_blank_figure_is_a_fault_only_on_a_bid_that_the_rule_could_select():
    bids = [*BIDS[:3], BIDS[3][:3]]
    assert_only_fault(book(["Total CO2", None, None, None, 200], bids=bids), "Bids!D5", "has no CO2")
    assert total(book(["Total CO2", None, "Nut", None, 200], bids=bids)) == 390


def test_a_scenario_on_an_item_with_no_bid_says_so():
    scenarios = [["Scenario", "Change", "Applies to", "Value"], ["Dear pins", "Price", "pin", "10%"]]
    assert_only_fault(book(items=[*ITEMS, ["Pin", 5]], Scenarios=scenarios), "Scenarios!C2", "has no bid")


def test_a_rule_that_touches_nothing_is_warned_of_and_each_is_said_back():
    rules = ["Spend", "Ash", None, None, 5], ["Vendors", None, "Each group", 2], ["Vendors", None, "Pin", 2]
    models = read(book(*rules, Vendors=[*VENDORS, ["Ash"]], items=[*ITEMS, ["Pin", 5]]))
    warned = by_place(models.warnings)
    assert "touches no bid" in warned["Rules!B2"]
    assert '"Pin" has no bid' in warned["Rules!C4"]
    assert (
        "Rule: the number of vendors for each group is at least 2. It touches 2 items and 4 bids."
        in review(models)
    )


def test_a_conflict_names_its_cells_and_what_else_is_in_the_way():
    def found(*rules, **others):
        with pytest.raises(InputError) as caught:
            review(read(book(*rules, **others)))
        return by_place(caught.value.faults)

    clash = found(
        ["Spend", "China", None, None, 0], ["Vendors", None, None, None, 5], ["Stages", "Elm", None, None, 1]
    )
    assert {place: text.split("works is ")[1] for place, text in clash.items()} == {
        "Rules!E2": "100.",
        "Rules!E4": "2.",
    }
    assert 'Set Max sources to 2 for "Nut"' in found(["Vendors", None, "Nut", 2])["Rules!D2"]
    assert 'no award of "Bolt" does' in found(["Share", "Oak", "Each item", 1], bids=BIDS[:3])["Rules!D2"]
    marked = tender("Use", bids=[["Nut", "Oak", 2, "Required"], ["Nut", "Elm", 3], ["Bolt", "Elm", 9]])
    assert "stands in the way" in found(["Spend", "Oak", None, None, 0], Bids=marked["Bids"])["Bids!D2"]


def test_a_bundle_needs_no_from_spend_but_a_plain_rebate_does():
    headers = ["Vendor", "Group", "From stages", "Rebate"]
    assert total(book(Rebates=[headers, ["Oak", "small", 2, "10%"]])) == approx(270)
    assert_only_fault(book(Rebates=[headers, ["Oak", "Small", None, "10%"]]), "Rebates", "From spend")


@pytest.mark.parametrize("number", range(1, 8))
def test_the_shared_cases_give_their_figures_under_each_strategy(number):
    name = f"rules-{number}.xlsx"
    with case("events/expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["workbook"] == name]
    for row in rows:
        problem = replace(read_file(case(f"events/{name}")).configuration, strategy=row["strategy"] or None)
        if row["total_cost"] == "no plan":
            with pytest.raises(InfeasibleError):
                solve(problem)
        else:
            costs = solve(problem).costs
            expected = [float(row[key]) for key in ("weighted_cost", "total_cost", "baseline_saving")]
            assert [costs.weighted_cost, costs.total_cost, baseline(problem, costs).saving] == approx(
                expected, abs=0.01
            )


def test_a_rule_on_the_vendor_that_a_part_replaces_selects_nothing():
    rules = ["Spend", "Ash", None, None, 0, None, "Lean"], ["Spend", "Elm", None, None, 0]
    chain = read(
        book(*rules, bids=[["Nut", "Ash", 1, 1], *BIDS], settings={"Strategy": "Lean"})
    ).configuration
    assert solve(Variants(chain, "Nut").with_part(0, 5, 100)).total_cost == 600
