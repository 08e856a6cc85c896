"""`chainwright import`, from files to a workbook that solves."""

import csv
from pathlib import Path

import openpyxl
import pytest

from solver.configuration import solve
from tests.cases import case
from tests.libreoffice import convert
from tests.xl_addin.command_line import run, solved
from tests.xl_addin.hosts.written import assert_sound
from tests.xl_addin.imports.exports import (
    FLAGS,
    LAYOUTS,
    PLAIN,
    SETTINGS,
    expected_total,
    problem_of,
    save_csv,
)
from tests.xl_addin.imports.xlsb import save_xlsb
from xl_addin.errors import InputError
from xl_addin.imports import import_files
from xl_addin.inputs.cell import size_limits


def total_of(paths):
    result = import_files(paths, SETTINGS)
    assert not result.faults
    return solve(problem_of(result), compare=False).costs.total_cost


def workbook_of(tables, path):
    book = openpyxl.Workbook()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_enumerated_total(layout, separator, tmp_path):
    assert total_of(save_csv(LAYOUTS[layout], tmp_path, separator)) == pytest.approx(expected_total())


@pytest.mark.parametrize(
    "heads", [["Setup cost"], ["Surcharge", "SURCHARGE", "Annual cost"], ["=Levy [net]", "Min order\nvalue"]]
)
def test_the_summary_names_the_figures_of_a_price_list_that_are_not_counted(heads, tmp_path):
    header, *rows = PLAIN["prices"]
    prices = [[*header, *heads], *([*row, *[900 + n] * len(heads)] for n, row in enumerate(rows))]
    book = tmp_path / "new.xlsx"
    run("import", *save_csv(PLAIN | {"prices": prices}, tmp_path, ","), "-o", book, *FLAGS)
    assert_sound(book)
    total = solved(book, "-o", tmp_path / "solved.xlsx")["configuration"]["total_cost"]
    assert total == pytest.approx(expected_total())
    result = openpyxl.load_workbook(tmp_path / "solved.xlsx")
    (line,) = [cell for row in result["Summary"].values for cell in row if "Not counted:" in str(cell)]
    assert all(" ".join(head.lower().split()) in line.lower() for head in heads)
    rim = next(row for row in result["Options"].values if "RIM" in row)
    assert rim[-1] == 900


@pytest.mark.parametrize("folder", ["pump", "stage-table"])
def test_the_export_cases(folder, tmp_path):
    with case("exports/expected.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["folder"] == folder)
    settings = [f"--set={name}={row[name]}" for name in ("holding_rate", "periods_per_year")]
    assert (
        run("import", *case(f"exports/{folder}").iterdir(), "-o", tmp_path / "m.xlsx", *settings).status == 0
    )
    total = solved(tmp_path / "m.xlsx", "--no-compare")["configuration"]["total_cost"]
    assert total == pytest.approx(float(row["total_cost"]), abs=0.01)


def test_a_workbook_of_exports_is_left_as_it_was_and_the_new_one_solves(tmp_path):
    source, target = workbook_of(PLAIN, tmp_path / "exports.xlsx"), tmp_path / "model.xlsx"
    before = source.read_bytes()
    ran = run("import", source, "-o", target, *FLAGS)
    assert ran.status == 0 and "5 stages, 7 options, 5 links and 54 rows of demand history" in ran.out
    assert source.read_bytes() == before
    assert_sound(target)
    book = openpyxl.load_workbook(target)
    assert book.sheetnames == [
        "Import",
        "Settings",
        "Options",
        "Links",
        "Demand",
        "Demand history",
        "Mapping",
    ]
    assert ("Format version", 3) in [row[1:3] for row in book["Settings"].values]
    assert "00042" in [cell.value for cell in book["Options"]["B"]]
    assert solved(target, "-o", tmp_path / "out.xlsx")["configuration"]["total_cost"] == pytest.approx(
        expected_total()
    )
    assert "From history" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_kinds_of_workbook(kind, tmp_path):
    source = convert(workbook_of(PLAIN, tmp_path / "exports.xlsx"), kind, tmp_path)
    assert total_of([source]) == pytest.approx(expected_total())


@pytest.mark.parametrize("kind", ["xls", "ods", "xlsb"])
def test_an_error_cell_is_no_blank(kind, tmp_path):
    header, *rows = PLAIN["prices"]
    tables = PLAIN | {
        "prices": [[*header, "Freight"], *([*row, 0.1 if n != 1 else "=NA()"] for n, row in enumerate(rows))]
    }
    if kind == "xlsb":
        source = save_xlsb(tables, tmp_path / "exports.xlsb")
    else:
        source = convert(workbook_of(tables, tmp_path / "exports.xlsx"), kind, tmp_path)
    with pytest.raises(InputError, match=f"exports.{kind}:prices!E3: .*#N/A"):
        import_files([source], SETTINGS)


def test_a_binary_workbook(tmp_path):
    assert total_of([save_xlsb(PLAIN, tmp_path / "exports.xlsb")]) == pytest.approx(expected_total())


def test_text_that_calls_itself_a_workbook(tmp_path):
    paths = [path.rename(path.with_suffix(".xls")) for path in save_csv(PLAIN, tmp_path, "\t")]
    assert total_of(paths) == pytest.approx(expected_total())


def test_the_shipped_exports_are_ready_to_solve_without_a_warning(tmp_path):
    ran = run(
        "import", Path(__file__).parents[3] / "workbooks" / "exports", "-o", tmp_path / "fans.xlsx", *FLAGS
    )
    assert "ready to optimize" in ran.out and "Warning" not in ran.err


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("absent.csv", None, "There is no file"),
        ("broken.xlsb", b"PK\x03\x04 and no more", "damaged"),
        ("broken.xls", bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600), "damaged"),
        ("page.xls", b"<html><table></table></html>", "save it as .xlsx"),
    ],
)
def test_a_bad_file_gets_a_sentence_and_no_workbook(name, content, words, tmp_path):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    ran = run("import", tmp_path / name, "-o", tmp_path / "model.xlsx")
    assert ran.status == 2 and words in ran.err
    assert not (tmp_path / "model.xlsx").exists()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("empty.csv", b"", "has no rows"),
        ("headed.csv", b"Level,Part,Qty", "has no rows"),
        ("letter.txt", b"Dear all,\nprices follow.", "No table was recognised"),
        ("shifted.csv", b"Part,Vendor,Price\nRIM,Alder,6,5\nRIM,Birch,7", "shifted.csv!D2"),
    ],
)
def test_an_import_that_cannot_finish_writes_only_its_mapping(name, content, words, tmp_path):
    (tmp_path / name).write_bytes(content)
    ran = run("import", tmp_path / name, "-o", tmp_path / "model.xlsx")
    assert ran.status == 2 and words in ran.err and "--mapping" in ran.err
    assert_sound(tmp_path / "model.xlsx")
    assert openpyxl.load_workbook(tmp_path / "model.xlsx").sheetnames == ["Mapping"]


def test_a_comma_in_a_name_needs_no_quotes(tmp_path):
    paths = save_csv(PLAIN, tmp_path)
    paths[1].write_text(paths[1].read_text().replace("Alder", "Alder, Inc"))
    result = import_files(paths, SETTINGS)
    assert {option.vendor for option in problem_of(result).options} == {"Alder, Inc", "Birch", "Works"}
    assert total_of(paths) == pytest.approx(expected_total())


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("Holding rat=25%", 'Did you mean "Holding rate"'),
        ("Holding rate=high", "not a number"),
        ("25%", "is not a setting"),
    ],
)
def test_a_bad_setting_is_refused(setting, words, tmp_path):
    ran = run("import", *save_csv(PLAIN, tmp_path), "-o", tmp_path / "model.xlsx", "--set", setting)
    assert ran.status == 2 and words in ran.err


def test_no_source_and_no_other_work_is_overwritten(tmp_path):
    source, other = (workbook_of(PLAIN, tmp_path / name) for name in ("exports.xlsx", "mine.xlsx"))
    before = source.read_bytes(), other.read_bytes()
    assert "is the input" in run("import", source, "-o", source).err
    assert "may hold your work" in run("import", source, "-o", other).err
    assert (source.read_bytes(), other.read_bytes()) == before


def test_more_than_a_full_sheet_of_lines_is_refused(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("Date,Item,Quantity\n" + "2029-01-01,A,1\n" * size_limits.HISTORY.rows)
    ran = run("import", path, "-o", tmp_path / "model.xlsx")
    assert ran.status == 2 and "orders.csv: This sheet has more than 1,048,576 rows" in ran.err
