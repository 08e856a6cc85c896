"""The templates and examples, and that the workbooks we ship are current."""

import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.xl_addin.command_line import run, solved
from tests.xl_addin.hosts.written import assert_sound, parts
from xl_addin import read_workbook
from xl_addin.examples import digital_capture, handheld
from xl_addin.examples.workbooks import FURTHER_SHEETS, blank_sheet, sheets_of
from xl_addin.hosts.file.writer import write_new
from xl_addin.inputs.schema import configuration_tables, parts_tables
from xl_addin.inputs.schema.rules_table import SUGGESTIONS
from xl_addin.inputs.schema.scenario_table import VALUE
from xl_addin.reports.description import Formula
from xl_addin.shipped import EXAMPLES

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
BLANKS = {"blank-chain": configuration_tables.TABLES, "blank-parts": parts_tables.TABLES}
THESIS = [name for name in EXAMPLES if name.startswith(("digital-capture", "handheld"))]


def test_the_shipped_workbooks_are_current(tmp_path):
    subprocess.run([sys.executable, "-m", "xl_addin.shipped", tmp_path], check=True)
    assert {path.stem for path in WORKBOOKS.glob("[!~]*.xlsx")} == set(EXAMPLES)
    stale = [path.name for path in tmp_path.iterdir() if drawn(path) != drawn(WORKBOOKS / path.name)]
    assert not stale, "Run: python -m xl_addin.shipped workbooks"


def drawn(path):
    """The parts of a workbook, but for the last digits of solved figures, which differ between processors."""
    content = parts(path)
    del content["docProps/custom.xml"]
    return {name: re.sub(rb"<v>(-?\d+\.\d+(e-\d+)?)</v>", rounded, xml) for name, xml in content.items()}


def rounded(match):
    return b"<v>%.9g</v>" % float(match[1])


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_workbook_is_sound(name):
    assert_sound(WORKBOOKS / f"{name}.xlsx")


@pytest.mark.parametrize("name", THESIS)
def test_each_example_gives_the_thesis_optimum_with_no_warning(name):
    book = WORKBOOKS / f"{name}.xlsx"
    (answer,) = solved(book).values()
    assert answer["total_cost"] == pytest.approx(1_517_377 if "handheld" in name else 18_871_266, abs=1)
    assert run("check", book).err == ""


@pytest.mark.parametrize(
    "name", [name for name in EXAMPLES if name not in (*BLANKS, "blank-tender", *THESIS)]
)
def test_each_invented_example_is_read_with_no_warning(name):
    ran = run("check", WORKBOOKS / f"{name}.xlsx")
    assert (ran.status, ran.err) == (0, "")


def test_in_the_buyers_example_a_dearer_quote_wins():
    stages = solved(WORKBOOKS / "espresso-machine.xlsx")["configuration"]["stages"]
    [[source]] = (stage["sources"] for stage in stages if stage["stage"] == "Control board")
    rival = (158 * 1.25 + 2.5) * 0.14
    assert source["vendor"] == "Tessel Circuits" and source["landed_cost"] == pytest.approx(28.7 + 0.2)
    assert source["landed_cost"] > rival


def test_the_blank_chain_looks_small_and_says_where_the_rest_is():
    book = openpyxl.load_workbook(WORKBOOKS / "blank-chain.xlsx")
    assert book.sheetnames == ["Start", "Settings", "Options", "Links", "Demand"]
    sheet = book["Options"]
    groups = [each for each in sheet.column_dimensions.values() if each.hidden and each.outlineLevel]
    folded = {n for each in groups for n in range(each.min, each.max + 1)}
    assert [cell.value for cell in sheet[5] if cell.value and cell.column not in folded] == [
        *("Stage", "Option", "Lead time (periods)", "Cost", "Vendor", "Use", "Currency", "MOQ")
    ]
    assert "Freight" in sheet["B4"].value
    start = [cell.value for row in book["Start"] for cell in row if cell.value]
    assert {"Currencies", "Vendors", "Scenarios"} <= set(start) and "Add sheet" in " ".join(start)


def test_the_blank_tender_looks_small_and_asks_for_its_items():
    book = openpyxl.load_workbook(WORKBOOKS / "blank-tender.xlsx")
    assert book.sheetnames == ["Start", "Settings", "Items", "Bids"]
    settings = book["Settings"]
    shown = [cell.value for cell in settings["B"][5:] if not settings.row_dimensions[cell.row].hidden]
    assert len(shown) == 8 and shown[-2:] == ["Stop within", "Format version"]
    assert [cell.value for cell in book["Bids"][5][1:4]] == ["Item", "Vendor", "Price"]
    ran = run("check", WORKBOOKS / "blank-tender.xlsx")
    assert ran.status == 2 and "Demand" not in ran.err


def test_a_column_that_holds_data_is_never_folded():
    [sheet] = (sheet for sheet in sheets_of("espresso-machine") if sheet.name == "Links")
    # From, To, Quantity, Unit and Scrap are filled, from column B on.
    assert sheet.folded_columns == [range(7, 9)]


def test_further_sheets_that_are_left_blank_change_nothing(tmp_path):
    sheets = [*sheets_of("digital-capture"), *sheets_of("handheld")[1:]]
    have = {sheet.name for sheet in sheets}
    added = [blank_sheet(name) for name in FURTHER_SHEETS if name not in {*have, "Part performance"}]
    write_new(tmp_path / "plain.xlsx", sheets)
    write_new(tmp_path / "added.xlsx", [*sheets, *added])
    assert read_workbook(tmp_path / "added.xlsx") == read_workbook(tmp_path / "plain.xlsx")
    assert not any(isinstance(entry.choices, Formula) for sheet in added for entry in sheet.entries)


@pytest.mark.parametrize("name", BLANKS)
def test_a_blank_has_a_table_and_a_tip_for_all_that_is_declared(name, tmp_path):
    sheets = sheets_of(name)
    assert [sheet.name for sheet in sheets] == ["Start", *(t.sheet for t in BLANKS[name] if t.required)]
    names = {each for sheet in sheets for each in sheet.names}
    sheets += [blank_sheet(table.sheet, names) for table in BLANKS[name] if not table.required]
    write_new(tmp_path / "whole.xlsx", sheets)
    book = openpyxl.load_workbook(tmp_path / "whole.xlsx")
    for table in BLANKS[name]:
        sheet = book[table.sheet]
        (drawn_table,) = sheet.tables.values()
        headers, *rows = sheet[drawn_table.ref]
        labels = [row[0] for row in rows] if table.is_settings else headers
        for column in table.columns:
            (label,) = (each for each in labels if each.value == column.label)
            cell = label.offset(0, 1) if table.is_settings else label.offset(1, 0)
            (entry,) = (each for each in sheet.data_validations.dataValidation if cell.coordinate in each)
            assert entry.prompt.startswith(column.tip)
            assert (cell.font.color.rgb, cell.fill.fgColor.rgb) == ("FF0000FF", "FFFFF9E5")
            assert (cell.number_format == "@") == (column.kind.name == "NAME" and column is not VALUE)
            assert all(choice in entry.formula1 for choice in column.drop_down)
            if column in SUGGESTIONS:
                assert not entry.showErrorMessage and SUGGESTIONS[column][0] in entry.formula1
            elif entry.formula1 and not column.drop_down:
                assert entry.formula1 in book.defined_names


@pytest.mark.parametrize("name", BLANKS)
def test_a_blank_asks_for_its_inputs(name):
    ran = run("solve", WORKBOOKS / f"{name}.xlsx", "--json")
    assert ran.status == 2 and f"{BLANKS[name][0].sheet}!C6" in ran.err


@pytest.mark.parametrize(
    ("name", "data", "cost"),
    [("blank-chain", digital_capture.DATA, 18_871_266), ("blank-parts", handheld.DATA, 1_517_377)],
)
def test_a_blank_that_is_typed_into_past_its_last_row_solves(tmp_path, name, data, cost):
    book = openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx")
    for table in (table for table in BLANKS[name] if table.sheet in data):
        (headers, *rows), order = data[table.sheet], [column.header for column in table.columns]
        sheet = book[table.sheet] if table.required else book.create_sheet(table.sheet)
        if table.is_settings:
            for setting, value in rows:
                (label,) = (cell for cell in sheet["B"] if str(cell.value).partition(" (")[0] == setting)
                label.offset(0, 1).value = value
        elif table.grid or not table.required:
            for number, row in enumerate([headers, *rows], 5):
                for column, value in enumerate(row, 2):
                    sheet.cell(number, column, value)
        else:
            for number, row in enumerate(rows, 6):
                for header, value in zip(headers, row, strict=True):
                    sheet.cell(number, 2 + order.index(header), value)
    book.save(tmp_path / "typed.xlsx")
    (answer,) = solved(tmp_path / "typed.xlsx").values()
    assert answer["total_cost"] == pytest.approx(cost, abs=1)


def test_a_template_shows_sd_as_needed_under_a_header_no_taller_than_its_text():
    book = openpyxl.load_workbook(WORKBOOKS / "blank-chain.xlsx")
    needed = [cell.value for cell in book["Demand"][5] if cell.value and not cell.font.italic]
    assert needed == ["Stage", "Mean (per period)", "SD (per period)"]
    assert [book[name].row_dimensions[5].height for name in ("Settings", "Links", "Options")] == [20, 20, 35]
