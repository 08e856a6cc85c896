"""Each button from end to end: its real VBA, the command line, and that line's Python in the test Excel."""

import functools
import sys
from unittest import mock

import openpyxl
import pytest

from tests.xl_addin.addin.ribbon.test_launch import started_by
from tests.xl_addin.engine import Excel, books, file_values
from tests.xl_addin.engine.addin import click
from xl_addin.addin.registry import BUTTONS
from xl_addin.addin.signatures import FUNCTIONS
from xl_addin.cli import main
from xl_addin.reports import templates

NEW = {button.action: button.example for button in BUTTONS if button.example}
# Each button's example, and the command that does the same to a file.
SOLVING = {
    "optimize_chain": ("small", "solve"),
    "optimize_parts": ("handheld", "solve"),
    "negotiate": ("small", "negotiate"),
    "strategies": ("small", "strategies"),
    "what_if": ("small", "what-if"),
    "scenarios": ("small", "scenarios"),
    "simulate": ("small", "simulate"),
}


@pytest.fixture(scope="module", autouse=True)
def short_templates():
    """The test Excel formats a cell at a time, so hundreds of blank rows would take most of the run."""
    with mock.patch.object(templates, "_LAST_READY_ROW", 20):
        yield


@pytest.fixture(scope="module")
def file_of(tmp_path_factory):
    """An example as the command line writes it, before or after a command."""
    folder = tmp_path_factory.mktemp("Zoë's files")

    @functools.cache
    def made(example, command=None):
        path = folder / f"{example}={command} & 100%.xlsx"
        if (example, command) == ("small", None):
            books.workbook(books.chain()).save(path)
            return path
        arguments = (
            [command, str(made(example)), "-o", str(path)]
            if command
            else ["new", str(path), "--example", example]
        )
        assert main(arguments) == 0
        return path

    return made


@pytest.fixture(params=["windows with macros", "mac"])
def press(request):
    """With this release's add-in, and with that of the first release."""

    def pressed(action, path=None, excel=None):
        excel, python_path = excel or books.started(request.param, path), list(sys.path)
        click(excel, action)
        assert sys.path == python_path
        assert "ERROR" not in excel.log
        return excel

    return pressed


def sheet_names(path):
    return openpyxl.load_workbook(path, read_only=True).sheetnames


def assert_same_cells(excel, path, names):
    assert names
    for name in names:
        expected = file_values(path, name)
        close = {
            at: pytest.approx(cell) if isinstance(cell, float) else cell for at, cell in expected.items()
        }
        assert excel.values(name) == close, name


def test_no_button_is_left_out():
    others = {"check_inputs", "clear_results", "show_help", "import_files", "import_sheets"}
    others |= {"request_bids", "add_bids", "award"}  # See test_tender_buttons.
    assert {*NEW, *SOLVING, *others} == {button.action for button in BUTTONS if not button.sheet}


@pytest.mark.parametrize("action", NEW)
def test_a_new_model_is_that_of_the_file_host(press, file_of, action):
    path = file_of(NEW[action])
    assert_same_cells(press(action), path, sheet_names(path))


@pytest.mark.parametrize("action", SOLVING)
def test_results_are_those_of_the_file_host(press, file_of, action):
    source, solved = file_of(SOLVING[action][0]), file_of(*SOLVING[action])
    excel = press(action, source)
    assert excel.alerts == []
    assert set(excel.sheet_names) == set(sheet_names(solved))
    assert_same_cells(excel, solved, set(sheet_names(solved)) - set(sheet_names(source)))


def test_check_inputs(press, file_of):
    (message,) = press("check_inputs", file_of("small")).alerts
    assert "No faults" in message
    assert "3 stages" in message


def test_clear_results_leaves_the_inputs(press, file_of):
    excel = press("negotiate", file_of("small"))
    assert "Negotiate" in excel.sheet_names
    press("clear_results", excel=excel)
    assert excel.sheet_names == sheet_names(file_of("small"))
    assert_same_cells(excel, file_of("small"), excel.sheet_names)


@books.on_both_platforms
def test_help_names_every_function(platform, tmp_path):
    arguments = started_by("show_help", platform, tmp_path)
    code, *rest = arguments[arguments.index("-c") + 1 :]
    excel = Excel(platform=platform)
    with excel.as_caller(), mock.patch.object(sys, "argv", ["-c", *rest]):
        exec(code, {})
    (page,) = excel.pages
    assert all(function.name in page for function in FUNCTIONS)


def test_every_button_of_the_first_release_is_still_answered():
    actions = (
        "new_blank_chain new_blank_parts new_chain_example new_parts_example check_inputs optimize_chain "
        "optimize_parts negotiate what_if simulate clear_results show_help"
    )
    assert set(actions.split()) <= {button.action for button in BUTTONS}
