"""A tender from request to award, by its buttons."""

import openpyxl
import pytest

from tests.xl_addin.command_line import run
from tests.xl_addin.engine import file_values
from tests.xl_addin.engine.addin import click
from tests.xl_addin.engine.books import enter, less_of_the_same, opened, started, state
from tests.xl_addin.imports.exports import save_csv
from tests.xl_addin.imports.tenders import HEADS, tender
from xl_addin.hosts.file.writer import write_new

OFFER = {
    "Alder": [
        [*HEADS, "Duty", "CO2"],
        ["7", "Alder", 4.25, "3%", 2],
        ["A-2", "Alder", "No bid"],
        ["=X", "Alder", 1],
    ]
}


@pytest.fixture
def book(tmp_path):
    with less_of_the_same():
        write_new(tmp_path / "book.xlsx", tender().sheets)
        yield tmp_path / "book.xlsx"


@pytest.mark.parametrize("platform", ["windows with macros", "mac"])
def test_add_bids_leaves_the_cells_of_the_command_line(book, tmp_path, platform):
    excel = started(platform, book)
    excel.files, before = save_csv(OFFER, tmp_path), state(excel)
    assert run("import", *excel.files, "--into", book, "-o", tmp_path / "out.xlsx").status == 0
    click(excel, "add_bids")
    assert [each.split("\n")[2] for each in excel.alerts] == ["Alder Ltd., round 2: 1 bid, 1 withdrawn."]
    assert (state(excel), "WARNING" in excel.log, "ERROR" in excel.log) == (before, False, False)
    copy = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert excel.sheet_names == copy.sheetnames
    for name in excel.sheet_names:
        assert excel.values(name) == file_values(tmp_path / "out.xlsx", name), name
    [table] = copy["Bids"].tables.values()
    assert excel.sheet("Bids").ListObjects(1).Range.Address.replace("$", "") == table.ref
    column = next(cell.column for cell in copy["Bids"][5] if cell.value == "Round")
    assert not excel.sheet("Bids").Cells(1, column).EntireColumn.Hidden
    click(excel, "add_bids")
    assert "In the model already" in excel.alerts[-1]


@pytest.mark.parametrize("obstacle", ["no", "protected", "formula"])
def test_add_bids_changes_nothing_unless_it_can_and_may(tmp_path, obstacle):
    sheets = {
        "Settings": [["Setting", "Value"], ["Format version", 3]],
        "Items": [["Item", "Annual volume"], ["007", 5], ["A-2", 5]],
        "Bids": [HEADS, ["007", "Alder", 5], ["A-2", "Alder", 5]],
    }
    excel = opened(tmp_path, sheets)
    excel.files, excel.answer = save_csv(OFFER, tmp_path), obstacle if obstacle == "no" else "yes"
    if obstacle == "protected":
        excel.sheet("Bids").Protect()
    if obstacle == "formula":
        enter(excel, "Bids", "C5", '=""')
    before = excel.values("Bids")
    click(excel, "add_bids")
    assert (excel.values("Bids"), excel.sheet_names) == (before, list(sheets))
    assert obstacle == "no" or obstacle in excel.alerts[-1]


@pytest.mark.parametrize("platform", ["windows with macros", "mac"])
def test_request_bids_and_award_write_their_folders(book, tmp_path, platform):
    excel = started(platform, book)
    excel.files = [tmp_path]
    click(excel, "request_bids")
    click(excel, "award")
    assert "rank" in excel.alerts[0] and "ERROR" not in excel.log
    forms = sorted((tmp_path / "Request for bids, round 2").iterdir())
    assert [each.stem for each in forms] == ["Round 2 Alder Ltd", "Round 2 Birch", "Round 2 Cedar"]
    assert "Your rank" in file_values(forms[0], "Bid").values()
    assert sorted(each.suffix for each in (tmp_path / "Award").iterdir())[:2] == [".csv", ".xlsx"]


def test_add_sheet_knows_a_tenders_names(book):
    excel = started("windows", book)
    click(excel, "add_stages")
    click(excel, "add_rules")
    assert ['already has the sheet "Items"' in each for each in excel.alerts] == [True]
    assert excel.sheet_names[-1] == "Rules"
