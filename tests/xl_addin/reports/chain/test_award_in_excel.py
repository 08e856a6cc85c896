"""The sheets for buying, drawn through xlwings into the stand-in for Excel."""

from tests.xl_addin.engine.addin import click
from tests.xl_addin.engine.books import enter, opened, shown
from tests.xl_addin.engine.parity import assert_same_sheets
from xl_addin import cli

TENDER = {
    "Settings": [
        ["Setting", "Value"],
        ["Format version", 2],
        ["Holding rate", 0.2],
        ["Periods per year", 50],
    ],
    "Options": [
        ["Stage", "Vendor", "Lead time", "Cost", "Duty", "MOQ"],
        ["00123", "=Far", 8, 10, 0.25, 500],
        ["00123", "1/2", 1, 12, None, 100],
        ["-5V", "=Far", 2, 1, None, None],
        ["-5V", "1/2", 2, 2, None, None],
    ],
    "Demand": [["Stage", "Mean", "SD"], ["00123", 20, 5], ["-5V", 20, 5]],
    "Stages": [["Stage", "Max share"], ["-5V", 0.7]],
    "Rebates": [["Vendor", "From spend", "Rebate"], ["1/2", 10_000, 0.01]],
}


def test_the_button_draws_what_the_command_line_writes_and_a_pick_is_followed(tmp_path):
    excel = opened(tmp_path, TENDER, "mac")
    assert cli.main(["solve", str(tmp_path / "book.xlsx"), "-o", str(tmp_path / "out.xlsx")]) == 0
    click(excel, "optimize_chain")
    names = [*TENDER, "Summary", "Award", "Cost build-up", "Plan", "Compare"]
    assert (excel.alerts, excel.sheet_names, " WARNING " in excel.log) == ([], names, False)
    assert_same_sheets(excel, tmp_path / "out.xlsx", ["Award", "Cost build-up"], tmp_path)
    enter(excel, "Cost build-up", "C6", "-5V")
    assert shown(excel, "Cost build-up", "C9") == "=Far 70% + 1/2 30%"


def test_a_tender_is_drawn_alike_by_the_button(tmp_path):
    tender = TENDER | {"Settings": [*TENDER["Settings"][:1], ["Format version", 3], *TENDER["Settings"][2:]]}
    excel = opened(tmp_path, tender, "windows")
    assert cli.main(["solve", str(tmp_path / "book.xlsx"), "-o", str(tmp_path / "out.xlsx")]) == 0
    click(excel, "optimize_chain")
    names = [*TENDER, "Summary", "Bid grid", "Award", "Cost build-up"]
    assert (excel.alerts, excel.sheet_names, " WARNING " in excel.log) == ([], names, False)
    assert_same_sheets(excel, tmp_path / "out.xlsx", ["Bid grid"], tmp_path)
