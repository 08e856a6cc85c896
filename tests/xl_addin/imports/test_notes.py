"""What an import doubts stays with the workbook, and on every result, until it is settled."""

import openpyxl

from tests.xl_addin.command_line import run, solved
from tests.xl_addin.imports.exports import FLAGS, PLAIN, QUOTES, imported, save_csv
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.import_notes import open_doubts

REMARKED = [[*PLAIN["prices"][0], "Remarks"], *([*quote, "Plus packing"] for quote in QUOTES)]


def texts(path, sheet):
    return " ".join(str(cell) for row in openpyxl.load_workbook(path)[sheet].values for cell in row if cell)


def test_a_doubt_is_on_every_result_until_it_is_settled(tmp_path):
    book, out = tmp_path / "m.xlsx", tmp_path / "out.xlsx"
    assert (
        "1 doubt could change"
        in run("import", *save_csv(PLAIN | {"prices": REMARKED}, tmp_path), "-o", book, *FLAGS).out
    )
    assert "prices.csv!E2: What is written under" in str(solved(book, "-o", out)["configuration"]["warnings"])
    assert "Unsettled since the import" in texts(out, "Summary")
    assert all("Unsettled: 1 doubt" in texts(out, sheet) for sheet in ("Award", "Plan"))
    edited = openpyxl.load_workbook(book)
    [row] = [row for row in edited["Import notes"] if row[2].value == "prices.csv"]
    row[1].value = "Yes"
    edited.save(book)
    assert "packing" not in str(solved(book, "-o", out)["configuration"]["warnings"])
    assert "Unsettled" not in texts(out, "Summary") + texts(out, "Award")


def test_like_warnings_are_one_with_a_count():
    [warning] = imported(prices=[PLAIN["prices"][0], *([*quote[:3], 0] for quote in QUOTES)]).warnings
    assert warning.sheet == "prices" and "free of charge. Likewise 6 more: A" in warning.message


def test_a_sheet_of_that_name_may_be_the_users_own():
    assert not open_doubts([SheetCells("Import notes", [["Ask about the duty"], ["Source", "customs"]])])
