"""Formulas in cells, calculated by LibreOffice through the add-in's own VBA wrappers."""

import openpyxl
import pytest
from pytest import approx

from tests.xl_addin.addin.functions import calc
from xl_addin.addin.functions.showcase import showcase_sheets
from xl_addin.addin.signatures import CHAIN_RANGES, FUNCTIONS, PARTS_RANGES
from xl_addin.areas import Area
from xl_addin.hosts.file.writer import write_new
from xl_addin.reports.description import Block, Format, Formula, Sheet, Style

# Inside an array, LibreOffice spells out the error values that Excel shows as #VALUE! and #N/A.
VALUE, NOT_AVAILABLE = "Error 2015", "Error 2042"
TINY = 'Tiny!A1:D2, "", Tiny!F1:H2, Tiny!J1:K2'
# Each is given two cells, so that the reason beside an error shows.
TRIALS = {
    "bad": f'CW_TOTAL_COST({CHAIN_RANGES}, "Holding rate", "high")',
    "no rival": f'CW_BREAK_EVEN({TINY}, "Bolt", "Only")',
    "forgotten": f"CW_PATH_COST({PARTS_RANGES})",
    "left out": f'CW_PATH_COST({PARTS_RANGES}, "Returns", "", "Component", "Development")',
    "percent": f'CW_PIPELINE_COST({TINY}, "Holding rate", Tiny!M1, "Stage", "Bolt")',
    "currencies": 'CW_TOTAL_COST(Tiny!A5:D7, "", Tiny!F1:H2, Tiny!J1:K2)',
    "award": 'CW_AWARD(Tiny!A10:C12, Tiny!F10:H11, "", "Links", "", "Demand", "", "Item", "Nut")',
    "saving": 'CW_SAVING(Tiny!A10:C12, Tiny!F10:H11, "", "Links", "", "Demand", "")',
}


def trial_sheets():
    tiny = Sheet(
        "Tiny",
        [
            Block(1, 1, [["Stage", "Option", "Lead time", "Cost"], ["Bolt", "Only", 4, 5]]),
            Block(1, 6, [["Stage", "Mean", "SD"], ["Bolt", 10, 2]]),
            Block(1, 10, [["Holding rate", 0.2], ["Periods per year", 50]]),
            Block(1, 13, [[1.5]]),
            Block(5, 1, [["Stage", "Option", "Lead time", "Cost"], ["Bolt", "A", 4, 5], ["Bolt", "B", 4, 5]]),
            Block(10, 1, [["Item", "Vendor", "Price"], ["Nut", "Elm", 3], ["Nut", "Oak", 2]]),
            Block(10, 6, [["Item", "Annual volume", "Baseline price"], ["Nut", 100, 2.5]]),
        ],
        [
            Format(Area.cell(*cell), Style(number_format=number_format))
            for cell, number_format in {(1, 13): "0%", (6, 4): "[$$-409]0.00", (7, 4): "[$€-407]0.00"}.items()
        ],
    )
    rows = [[name, Formula(f"={text}", 0.0, (1, 2)), 0.0] for name, text in TRIALS.items()]
    return [tiny, Sheet("Trials", [Block(1, 1, rows)])]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """The thesis's showcases and the trials, in one workbook, so that LibreOffice starts once."""
    chain, parts = map(showcase_sheets, ("digital-capture-functions", "handheld-functions"))
    path = tmp_path_factory.mktemp("formulas") / "formulas.xlsx"
    write_new(path, list({sheet.name: sheet for sheet in (*chain, *parts, *trial_sheets())}.values()))
    return path


@pytest.fixture(scope="module")
def calculation(book):
    return calc.calculated(book)


def beside(rows, label):
    """The cells to the right of the first cell that holds `label`."""
    return next(row[row.index(label) + 1 :] for row in rows if label in row)


def test_every_function_is_called(calculation):
    assert calculation[1] == {function.name for function in FUNCTIONS}


def test_a_tender_gives_its_award_and_saving(calculation):
    trials = calculation[0]["Trials"]
    assert (beside(trials, "award")[0], beside(trials, "saving")[0]) == ("Oak", 50)


def test_the_examples_give_the_figures_of_the_thesis(calculation):
    sheets = calculation[0]
    assert beside(sheets["Cost formulas"], 0.45)[:4] == approx(
        [19_284_699, 18_051_748, 1_010_252, 222_699], abs=1
    )
    assert beside(sheets["Plan formula"], "8-week parts")[0] == "Option 3"
    assert beside(sheets["Plans side by side"], "Total")[:2] == approx([18_871_266, 19_006_263], abs=1)
    assert beside(sheets["Path formulas"], 100_000)[0] == approx(1_207_420, abs=1)
    assert beside(sheets["Path formulas"], "It costs")[0] == approx(1_820_107, abs=1)
    assert beside(sheets["Path formulas"], "Board 5")[:4] == approx(
        ["2001 H1", "2002 H2", 250_000, 441_282], abs=1
    )


def test_the_stored_values_are_what_the_formulas_give(book, calculation):
    stored = openpyxl.load_workbook(book, data_only=True)
    for name in ("Cost formulas", "Plan formula", "Plans side by side", "Path formulas"):
        for cell in (cell for row in stored[name].iter_rows() for cell in row if cell.value is not None):
            assert calculation[0][name][cell.row - 1][cell.column - 1] == approx(cell.value, abs=1e-5)


def test_a_refusal_is_an_error_value_with_its_reason_beside_it(calculation):
    trials = {name: cells for name, *cells in calculation[0]["Trials"]}
    assert trials["bad"] == [VALUE, 'Holding rate is "high", which is not a number. Enter one number.']
    assert trials["no rival"] == [NOT_AVAILABLE, "It has no rival, so it wins at any price."]


def test_an_optional_sheet_cannot_be_forgotten_but_may_be_left_out(calculation):
    error, reason = beside(calculation[0]["Trials"], "forgotten")
    assert error == VALUE
    assert "leaves out the sheet Returns" in reason
    assert beside(calculation[0]["Trials"], "left out")[0] == 500_000


def test_number_formats_and_addresses_reach_the_reader(calculation):
    assert beside(calculation[0]["Trials"], "percent")[0] == approx(1.5 * 5 * 10 * 4)
    error, reason = beside(calculation[0]["Trials"], "currencies")
    assert error == VALUE
    assert reason.startswith("Tiny!D7: Cost is in")
