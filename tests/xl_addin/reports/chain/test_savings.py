"""The Summary of a model with baseline prices. Its figures are worked by hand."""

import pytest
from pytest import approx

from tests.xl_addin.inputs.books import read
from xl_addin.commands import execute
from xl_addin.commands.chain import optimize_chain
from xl_addin.commands.outcome import Run
from xl_addin.commands.scenarios import scenarios
from xl_addin.commands.what_ifs import what_if

ITEMS = [
    ["Item", "Description", "Group", "Annual volume", "Baseline price", "Incumbent", "Switching cost"],
    ["Nut", "=M8", "Metal", 1000, 3, "Elm", 200],
    ["Bolt", None, "Metal", 100, 10, "Elm"],
    ["Tape", None, "Paper", 500, 2, "Gone"],
    ["Glue", None, "Paper", 10],
]
BIDS = [
    ["Item", "Vendor", "Price", "Freight", "Duty", "Round"],
    ["Nut", "Elm", 2.9],
    ["Nut", "Oak", 2, 0.1, "10%"],
    ["Bolt", "Elm", 10.5],
    ["Tape", "Oak", 1.5],
    ["Glue", "Oak", 7],
]


def book(bids=BIDS, items=ITEMS, **settings):
    listed = [["Format version", 3], ["Contract years", 2], *map(list, settings.items())]
    return {"Settings": [["Setting", "Value"], *listed], "Items": items, "Bids": bids}


def outcome(book):
    return execute(optimize_chain, read(book), Run())


def rows_of(outcome):
    """The Summary's rows by their first cell."""
    blocks = (block for block in outcome.sheets[0].blocks if block.column == 2)
    return {row[0]: list(row[1:]) for block in blocks for row in block.rows}


@pytest.fixture(scope="module")
def solved():
    return outcome(book())


def test_the_saving_on_todays_prices_leads(solved):
    assert solved.summary[0] == (
        "The optimal award saves 1,200 (24.0%) a year on today's spend of 5,000. In all it costs 4,270."
    )
    data = solved.data["configuration"]["baseline"]
    assert (data["spend"], data["saving"]) == (5000, 1200)
    assert {row["stage"]: row["saving"] for row in data["stages"]} == {"Nut": 1000, "Bolt": -50, "Tape": 250}


def test_the_bridge_adds_up_for_every_plan(solved):
    rows = rows_of(solved)
    steps = [
        "Baseline spend",
        "Change in prices",
        "Spend with no baseline",
        "Freight",
        "Duty",
        "Switching cost",
    ]
    assert [rows[step][0] for step in steps] == approx([5000, -1200, 70, 100, 200, 100])
    assert [rows[step][1] for step in steps] == approx([5000, -300, 70, 0, 0, 0])
    assert [sum(column) for column in zip(*map(rows.get, steps), strict=True)] == approx(rows["Total cost"])


def test_the_saving_is_shown_by_group_vendor_and_item(solved):
    rows = rows_of(solved)
    assert [rows[name][0] for name in ("Metal", "Paper", "Oak", "Elm")] == [950, 250, 1250, -50]
    assert rows["Nut  =M8"] == [1000, 3, approx(2), "Elm", "Oak"]
    assert not {"Stages with stock", "Pipeline stock cost", "End item"} & rows.keys()


@pytest.mark.parametrize(
    "words",
    [
        "moves 2 of 3 items",
        "300 of freight and duty",
        "costs 200 once",
        "net of added freight and duty, pays that back in 0.2 years",
        "rises on 1 item, by 50 a year",
        '1 item has no Baseline price, and no part in the saving: "Glue"',
        "No lead times are given",
    ],
)
def test_what_qualifies_the_saving_is_said(solved, words):
    assert words in " ".join(solved.summary)


def test_a_cut_by_the_incumbent_adds_to_the_saving_and_a_rise_is_no_saving():
    cut = outcome(book([*BIDS, ["Nut", "Elm", 1.5, None, None, 2]]))
    assert cut.data["configuration"]["baseline"]["saving"] == 1700
    risen = outcome(book([BIDS[0], BIDS[3]], [ITEMS[0], ITEMS[2]]))
    assert risen.summary[0].startswith("The optimal award pays 50 (5.0%) a year more than today's spend")


def test_with_no_lead_times_the_what_ifs_vary_only_the_demand():
    found = execute(what_if, read(book()), Run())
    assert (list(found.data["what_if"]["sweeps"]), len(found.sheets)) == (["demand"], 1)


def test_tooling_does_not_pay_back_from_a_saving_that_freight_takes():
    bids = [["Item", "Vendor", "Price", "Freight"], ["Nut", "Oak", 2, 1.5]]
    assert "no saving pays that back" in " ".join(outcome(book(bids, ITEMS[:2])).summary)


def test_an_sd_of_0_is_not_safety_stock():
    bids = [[*BIDS[0][:3], "Lead time"], *([*row[:3], 4] for row in BIDS[1:])]
    certain = outcome(book(bids, **{"Holding rate": 0.2, "Periods per year": 50}))
    assert "holds safety stock" not in " ".join(certain.summary)
    assert "No Demand variation is given" in " ".join(certain.summary)


@pytest.mark.parametrize(
    ("currency", "home", "duty"),
    [("USD", "U.S.A.", 0), ("EUR", "Spain", 0), (None, "Domestic", 0), (None, "Erewhon", 0.1)],
)
def test_no_default_scenario_puts_a_tariff_on_the_home_country(currency, home, duty):
    bids = [
        ["Item", "Vendor", "Price", "Origin"],
        *([*r[:3], home if r[1] == "Elm" else "Peru"] for r in BIDS[1:]),
    ]
    model = book(bids, Currency=currency) | {"Origins": [["Origin", "Duty"], ["Peru", duty], [home, 0]]}
    found = execute(scenarios, read(model), Run(draw=False)).data["scenarios"]["scenarios"]
    assert [each["name"].partition(" duty")[0] for each in found] == ["Peru"]
