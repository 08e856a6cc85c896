"""Real quotes in the worksheet functions. With no lead time the figures can be worked by hand."""

import pytest
from pytest import approx

from tests.xl_addin.addin.functions.server import MISSING, call
from xl_addin.addin.functions.answers import answer
from xl_addin.addin.signatures import CHAIN_TABLES
from xl_addin.inputs.cell.contents import SheetCells

OPTIONS = [
    ["Stage", "Option", "Vendor", "Lead time", "Cost", "Currency", "Freight", "Duty", "Defect rate", "MOQ"],
    ["Motor", "Far", "Alder", 0, 10, "EUR", 1, "10%", "20%", 100],
    ["Motor", "Far", "Alder", 0, 9, "EUR", 1, "10%", "20%", 500],
    ["Motor", "Near", "Birch", 0, 30, None, None, None, None, None],
]
DEMAND = [["Stage", "Mean", "SD"], ["Motor", 10, 0]]
SETTINGS = [["Setting", "Value"], ["Holding rate", "20%"], ["Periods per year", 100], ["Format version", 2]]
RATES = [["Currency", "Rate"], ["EUR", 2]]
TABLES = [OPTIONS, MISSING, DEMAND, SETTINGS]
# At its second break a good unit lands at (18 × 1.1 + 2) / 0.8, and half of 400 good units are in stock.
LANDED = 27.25
TOTAL = 1000 * LANDED + 0.2 * LANDED * 200


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [
        ((), 30),
        (("Quantity", 499), 30),
        (("Quantity", 500), LANDED),
        (("Component", "Price"), 20),
        (("Component", "Duty"), 2),
        (("Component", "Freight"), 2),
        (("Component", "Defects"), 6),
    ],
)
def test_landed_cost(pairs, expected):
    assert call("CW_LANDED_COST", *TABLES, "Motor", "Far", "Currencies", RATES, *pairs) == approx(expected)


def test_an_order_below_the_moq_has_no_price():
    found = call("CW_LANDED_COST", *TABLES, "Motor", "Far", "Currencies", RATES, "Quantity", 50)
    assert found == "#N/A The least that it sells is 100."


def test_new_costs_come_after_the_cells_that_formulas_already_use():
    header, row = call("CW_OPTIMIZE", *TABLES, "Currencies", RATES)
    assert header[13:] == ["Status", "Cycle stock cost", "Order quantity"]
    assert row[14:] == approx([0.2 * LANDED * 200, 500])
    table = call("CW_COMPARE", *TABLES, "Currencies", RATES)
    assert [cells[0] for cells in table[-2:]] == ["Status", "Cycle stock cost"]
    assert table[1][:2] == ["Total", approx(TOTAL)]


def test_choices_may_share_a_stage_within_its_rules():
    choices = [["Stage", "Option", "Share"], ["Motor", "Far", "50%"], ["Motor", "Near", "50%"]]
    pairs = ["Currencies", RATES, "Choices", choices]
    stages = [["Stage", "Max sources"], ["Motor", 2]]
    expected = 500 * LANDED + 500 * 30 + 0.2 * LANDED * 200
    assert call("CW_TOTAL_COST", *TABLES, *pairs, "Stages", stages) == approx(expected)
    assert "2 sources, above its max of 1" in call("CW_TOTAL_COST", *TABLES, *pairs)


def with_sheets(version, sent):
    """A plain model, in a workbook with a Vendors sheet, from an add-in that sends so many sheets."""
    options = [["Stage", "Option", "Vendor", "Lead time", "Cost"], ["Motor", "Near", "Birch", 0, 30]]
    tables = [options, [[None]], DEMAND, [*SETTINGS[:3], ["Format version", version]]]
    sheets = dict.fromkeys(CHAIN_TABLES, ((None,),)) | {"Vendors": [["Vendor", "Fixed cost"], ["Birch", 70]]}
    beside = [SheetCells(name, rows) for name, rows in sheets.items()]
    return answer("CW_TOTAL_COST", [SheetCells("Data", rows) for rows in tables], beside[:sent])


def test_a_forgotten_sheet_stops_only_the_format_that_counts_it():
    assert "leaves out the sheet Vendors" in with_sheets(2, len(CHAIN_TABLES))
    assert with_sheets(1, len(CHAIN_TABLES)) == with_sheets(1, 2) == approx(30_000)
    assert "older than this workbook" in with_sheets(2, 2)


def test_the_add_in_of_format_2_still_serves_its_workbooks():
    assert "leaves out the sheet Vendors" in with_sheets(2, 8)
    assert "older than this workbook" in with_sheets(3, 8)


def test_an_option_named_alone_gets_the_whole_stage():
    pairs = ["Currencies", RATES, "Stages", [["Stage", "Max sources"], ["Motor", 2]]]
    assert (
        call("CW_TOTAL_COST", *TABLES, *pairs, "Choices", [["Stage", "Option"], ["Motor", "Near"]]) == 30_000
    )


def test_a_format_1_model_is_not_moved_on_by_a_formula():
    options = [["Stage", "Option", "Lead time", "Cost", "Freight"], ["Motor", "Near", 0, 30, 2]]
    tables = [options, MISSING, DEMAND, SETTINGS[:3]]
    own = [["Stage", "Option", "Share"], ["Motor", "Near", 0.3]]
    assert call("CW_TOTAL_COST", *tables, "Choices", own) == 30_000
    assert "needs format 2" in call("CW_TOTAL_COST", *tables, "Cost of capital", "8%")
    assert call("CW_TOTAL_COST", *tables, "Cost of capital", "8%", "Format version", 2.0) == 32_000
