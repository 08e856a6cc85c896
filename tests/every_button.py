"""Every button on every example, in the test Excel on both systems: `pytest -n auto tests/every_button.py`.

`.ci/run` calls this. It takes too long for the usual suite, which presses each button on one small model.
"""

import openpyxl
import pytest

from tests.xl_addin.addin.setup.test_trial import trying
from tests.xl_addin.command_line import run
from tests.xl_addin.engine import file_values
from tests.xl_addin.engine.addin import click
from tests.xl_addin.engine.books import less_of_the_same, started, state
from tests.xl_addin.engine.parity import assert_same_sheets
from xl_addin import imports
from xl_addin.addin.registry import BUTTONS
from xl_addin.commands import execute
from xl_addin.commands.outcome import Run
from xl_addin.errors import InputError, UserError
from xl_addin.examples.workbooks import FURTHER_SHEETS, sheets_of
from xl_addin.hosts.file.reader import read_file
from xl_addin.hosts.file.writer import write_copy, write_new
from xl_addin.inputs.schema.configuration_tables import TABLES
from xl_addin.reports import faults, freshness

EXAMPLES = [*(button.example for button in BUTTONS if button.example), "every-sheet"]


@pytest.fixture(autouse=True)
def quicker():
    with less_of_the_same():
        yield


def by_the_file_host(button, book, copy):
    """Write what the button should draw to `copy`. Returns those sheets, and words that it should say."""
    try:
        sheets, words = execute(button.command.load(), read_file(book), Run()).sheets, None
    except InputError as error:
        sheets, words = [faults.fault_sheet(error.faults, ())], str(error.faults[0])
    except UserError as error:
        sheets, words = [], str(error)
    write_copy(book, copy, sheets)
    return [sheet.name for sheet in sheets], words


def press(excel, action):
    """What the user was told. Excel must have refused nothing, and be as it was."""
    before, excel.alerts, excel.log = state(excel), [], ""
    click(excel, action)
    assert (state(excel), " WARNING " in excel.log, " ERROR " in excel.log) == (before, False, False), (
        excel.log
    )
    return excel.alerts


def write_as_the_command_line(excel, action, command, book, folder):
    folder.mkdir()
    excel.files, excel.answer, sheets = [folder], "no", excel.sheet_names
    said, ran = press(excel, action), run(command, book, "-o", expected := folder.with_name(f"by {command}"))
    made = {path.name: path.read_bytes() for path in folder.glob("*/*")}
    assert made == {path.name: path.read_bytes() for path in expected.glob("*")}
    assert (bool(made), bool(said)) == (ran.status == 0, True)
    excel.answer = "yes"
    if excel.sheet_names != sheets:
        press(excel, "clear_results")


def import_as_the_file_host(excel, book, folder):
    press(excel, "import_sheets")
    try:
        sheets = imports.import_files([book]).sheets
    except imports.Unfinished as unfinished:
        sheets = unfinished.sheets
    assert (excel.com.Workbooks.Count, excel.sheet_names) == (2, [sheet.name for sheet in sheets])
    write_new(folder / "imported.xlsx", sheets)
    # The other sheets name the sources, which are a file's in one host and not in the other.
    for name in {name for table in TABLES for name in table.names} & set(excel.sheet_names):
        assert excel.values(name) == file_values(folder / "imported.xlsx", name), name
    excel.com.ActiveWorkbook.Close(False)


@pytest.mark.parametrize("platform", ["windows with macros", "mac with macros"])
@pytest.mark.parametrize("example", EXAMPLES)
def test_every_button_leaves_the_cells_of_the_file_host(tmp_path, example, platform):
    book = tmp_path / "book.xlsx"
    write_new(book, sheets_of(example))
    excel = started(platform, book)
    inputs, is_blank = excel.sheet_names, example.startswith("blank")
    as_opened = list(map(excel.values, inputs))
    assert press(excel, "check_inputs")[0].startswith("No faults.") != is_blank
    drawn = set()
    for button in BUTTONS:
        if button.command and not button.command.folder:
            copy = tmp_path / f"{button.action}.xlsx"
            names, words = by_the_file_host(button, book, copy)
            said = press(excel, button.action)
            assert [words in each for each in said] == [True] if words else not said, (button.label, said)
            assert excel.sheet_names == openpyxl.load_workbook(copy, read_only=True).sheetnames
            if names:
                assert_same_sheets(excel, copy, names, tmp_path)
                press(excel, "clear_results")
            drawn.update(names)
    assert bool(drawn & freshness.RESULT_SHEETS.keys()) != is_blank
    for action, command in (("award", "award"), ("request_bids", "rfq")):
        write_as_the_command_line(excel, action, command, book, tmp_path / action)
    assert (press(excel, "show_help"), len(excel.pages), excel.sheet_names) == ([], 1, inputs)
    import_as_the_file_host(excel, book, tmp_path)
    for button in BUTTONS:
        if button.sheet:
            said = "".join(press(excel, button.action))
            names = set(FURTHER_SHEETS[button.sheet].names)
            assert ("already has" in said) == bool(names & set(inputs))
            assert bool(names & set(excel.sheet_names)) != ("Press New model first" in said)
    assert list(map(excel.values, inputs)) == as_opened


@pytest.mark.parametrize("platform", ["windows", "mac"])
def test_the_doctors_trial_finds_every_button_in_order_without_the_macros(tmp_path, platform):
    """This presses New model and Import too. The test Excel has no worksheet functions."""
    excel = started(platform)
    with trying(excel, tmp_path) as findings:
        found = [finding for finding in findings if "CW_" not in finding.piece]
    assert [str(finding) for finding in found if finding.is_fault] == []
    assert all(any(finding.piece.endswith(button.label) for finding in found) for button in BUTTONS)
    assert (excel.alerts, excel.pages, excel.com.Workbooks.Count) == ([], [], 1)
