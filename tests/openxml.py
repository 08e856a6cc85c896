"""Microsoft's Open XML SDK judges each kind of file that we write: `pytest tests/openxml.py`.

`.ci/run` installs the validator into build/validator and calls this. It is not part of the usual suite.
"""

import json
import os
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tests.cases import case
from tests.xl_addin.command_line import run
from tests.xl_addin.hosts.written import repack
from xl_addin import shipped
from xl_addin.commands import execute
from xl_addin.commands.catalog import COMMANDS
from xl_addin.commands.outcome import Run
from xl_addin.errors import Fault, UserError
from xl_addin.hosts.file.reader import read_file
from xl_addin.hosts.file.writer import write_copy, write_new
from xl_addin.reports.faults import fault_sheet
from xl_addin.shipped import example_sheets

CHECKOUT = Path(__file__).parents[1]
VALIDATOR = CHECKOUT / "build/validator/node_modules/.bin/ooxml-validator"
EXAMPLES = (*shipped.EXAMPLES, "every-sheet")
MODELS = [name for name in EXAMPLES if not name.startswith("blank") and not name.endswith("-functions")]


def errors(path):
    # Without this, .NET wants a library for languages that a bare machine lacks.
    environment = os.environ | {"DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1"}
    done = subprocess.run([VALIDATOR, path], capture_output=True, text=True, timeout=300, env=environment)
    assert done.stdout, done.stderr
    return {f"{error['path']}: {error['description']}" for error in json.loads(done.stdout)["errors"]}


def with_every_result(book, folder):
    """A copy on which each command that takes the model has drawn in turn, and those commands."""
    models, drawn = read_file(book), []
    for entry in COMMANDS:
        with suppress(UserError):
            sheets = execute(entry.load(), models, Run(time_limit=60)).sheets
            drawn.append((entry, sheets))
    for entry, sheets in drawn:
        book, source = folder / f"{entry.function}.xlsx", book
        write_copy(source, book, sheets, models)
    return book, {entry for entry, _ in drawn}


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    for name in EXAMPLES:
        write_new(folder / f"{name}.xlsx", example_sheets(name))
    return {name: folder / f"{name}.xlsx" for name in EXAMPLES}


@pytest.fixture(scope="module")
def results(examples, tmp_path_factory):
    return {name: with_every_result(examples[name], tmp_path_factory.mktemp(name)) for name in MODELS}


def test_the_validator_can_fail(tmp_path):
    write_new(tmp_path / "book.xlsx", example_sheets("blank-chain"))
    repack(
        tmp_path / "book.xlsx", {"xl/workbook.xml": lambda xml: xml.replace(b"<sheets>", b"<sheets><tab/>")}
    )
    assert errors(tmp_path / "book.xlsx")


def test_the_add_in(tmp_path):
    assert run("addin", "build", tmp_path / "chainwright.xlam").status == 0
    assert not errors(tmp_path / "chainwright.xlam")


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example(examples, name):
    assert not errors(examples[name])


@pytest.mark.parametrize("name", MODELS)
def test_each_example_with_its_results(results, name):
    book, commands = results[name]
    assert commands
    assert not errors(book)


def test_every_command_has_drawn_on_some_example(results):
    assert set().union(*(commands for _, commands in results.values())) == set(COMMANDS)


def test_an_import_and_its_results(tmp_path):
    settings = ("--set", "Holding rate=25%", "--set", "Periods per year=52")
    assert run("import", CHECKOUT / "workbooks/exports", "-o", tmp_path / "book.xlsx", *settings).status == 0
    assert not errors(tmp_path / "book.xlsx")
    book, commands = with_every_result(tmp_path / "book.xlsx", tmp_path)
    assert commands
    assert not errors(book)


def test_the_copy_of_a_folder_of_csv_files(tmp_path):
    (tmp_path / "Options.csv").write_text("Stage,Option,Lead time,Cost\n00123,=Sea,4,5\n00123,Air,1,6\n")
    (tmp_path / "Demand.csv").write_text("Stage,Mean,SD\n00123,10,2\n")
    (tmp_path / "Settings.csv").write_text("Setting,Value\nHolding rate,0.2\nPeriods per year,50\n")
    assert run("solve", tmp_path, "-o", tmp_path / "copy.xlsx").status == 0
    assert not errors(tmp_path / "copy.xlsx")


def test_a_list_of_faults_in_a_workbook_that_may_hold_macros(examples, tmp_path):
    faults = [Fault("It is blank.", "Fill it in.", "Options", "B7")]
    write_copy(examples["blank-chain"], tmp_path / "copy.xlsm", [fault_sheet(faults, faults)])
    assert not errors(tmp_path / "copy.xlsm")


@pytest.mark.parametrize(
    "name",
    ["files/no-rels-default", "files/alternate-styles", "awards/small-1", "families/with-chain-1"],
)
def test_a_copy_has_no_error_that_its_source_lacks(tmp_path, name):
    source = case(f"{name}.xlsx")
    book, commands = with_every_result(source, tmp_path)
    assert commands
    assert errors(book) <= errors(source)


def test_a_bid_form_and_the_model_that_takes_it_back(examples, tmp_path):
    assert run("rfq", examples["tender"], "-o", tmp_path / "forms", "--rank").status == 0
    assert (
        run("import", tmp_path / "forms", "--into", examples["tender"], "-o", tmp_path / "out.xlsx").status
        == 0
    )
    assert not errors(min((tmp_path / "forms").iterdir())) | errors(tmp_path / "out.xlsx")
