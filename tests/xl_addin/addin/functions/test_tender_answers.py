"""The functions of a tender, on figures that are worked by hand."""

import pytest
from pytest import approx

from tests.xl_addin.addin.functions.server import call
from xl_addin.addin import logbook
from xl_addin.addin.functions.answers import answer
from xl_addin.addin.signatures import CHAIN_TABLES
from xl_addin.inputs.cell.contents import SheetCells

BIDS = [
    ["Item", "Vendor", "Price", "Round"],
    ["Nut", "Elm", 3, 1],
    ["Nut", "Oak", 2, 1],
    ["Nut", "Oak", 4, 2],
    ["Bolt", "Elm", 9, 1],
    ["Bolt", "Oak", 7, 1],
    ["Tape", "Elm", 1, 1],
]
ITEMS = [
    ["Item", "Description", "Group", "Annual volume", "Baseline price", "Max share"],
    ["Nut", "M8", "Metal", 100, 2.5, None],
    ["Bolt", None, "Metal", 10, 10, 0.7],
    ["Tape", None, "Other", 50, None, None],
]


@pytest.fixture(autouse=True)
def no_log(monkeypatch, tmp_path):
    monkeypatch.setattr(logbook, "folder", lambda: tmp_path)


def asked(name, *pairs):
    return call(name, BIDS, ITEMS, "", *pairs)


def test_an_item_has_its_winners_price_and_spend():
    assert asked("CW_AWARD", "Item", "Nut") == "Elm"
    assert asked("CW_AWARD", "Item", "Nut", "Round", 1.0) == "Oak"
    assert asked("CW_AWARD", "Item", "Bolt") == "Oak 70% + Elm 30%"
    assert asked("CW_AWARD", "Item", "Bolt", "Component", "Price") == approx(7.6)
    assert asked("CW_AWARD", "Item", "Bolt", "Component", "Spend") == approx(76)


def test_the_whole_award_has_a_row_for_each_winning_bid():
    rows = {(row[0], row[2]): list(row) for row in asked("CW_AWARD")[1:]}
    assert rows["Nut", "Elm"] == ["Nut", "M8", "Elm", 1, 3, 300, -50, "Proven"]
    assert rows["Bolt", "Oak"][6] == approx(21) and rows["Tape", "Elm"][6] == "" and len(rows) == 4


@pytest.mark.parametrize(
    ("pairs", "saving"),
    [
        ((), -26),
        (("Item", "Bolt"), 24),
        (("Group", "Metal"), -26),
        (("Vendor", "Elm"), -47),
        (("Round", 1.0), 74),
    ],
)
def test_the_saving_is_on_the_baseline_prices(pairs, saving):
    assert asked("CW_SAVING", *pairs) == approx(saving)


def test_an_item_with_no_baseline_has_no_saving():
    assert asked("CW_SAVING", "Item", "Tape").startswith("#N/A This item has no Baseline price")


def test_the_older_functions_take_items_in_place_of_demand():
    assert call("CW_TOTAL_COST", BIDS, "", "", "", "Items", ITEMS) == approx(300 + 76 + 50)


@pytest.mark.parametrize(("version", "refused"), [(2, False), (3, True)])
def test_a_formula_may_not_forget_the_items_that_a_button_would_count(version, refused):
    settings = [["Holding rate", 0], ["Periods per year", 1], ["Format version", version]]
    options = [["Stage", "Option", "Lead time", "Cost"], ["Nut", "Elm", 0, 3]]
    tables = [options, [[None]], [["Stage", "Mean", "SD"], ["Nut", 5, 0]], settings]
    sheets = [SheetCells(name, ITEMS[:2] if name == "Items" else [[None]]) for name in CHAIN_TABLES]
    found = answer("CW_TOTAL_COST", [SheetCells("Data", rows) for rows in tables], sheets)
    assert ("leaves out the sheet Items" in found) if refused else found == 15
