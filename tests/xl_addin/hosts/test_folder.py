import csv

import openpyxl
import pytest

from tests.xl_addin.command_line import run
from tests.xl_addin.engine.addin import click
from tests.xl_addin.engine.books import on_both_platforms, started
from xl_addin.addin import buttons
from xl_addin.addin.registry import Button
from xl_addin.cli import arguments
from xl_addin.commands import chain
from xl_addin.commands.catalog import Entry, OnCommandLine
from xl_addin.commands.outcome import Outcome
from xl_addin.errors import UserError
from xl_addin.hosts.file.folder import safe_names, write_files
from xl_addin.hosts.file.writer import write_new
from xl_addin.reports.description import Block, Csv, Sheet
from xl_addin.shipped import example_sheets

NOTICE = [Sheet("Notice", [Block(1, 1, [["=A2", "007"]])])]
FILES = {"Load": Csv([["Item", "Price"], ["007", 1.5]]), "Notice A/B": NOTICE}


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_names_are_safe_and_differ_on_every_system():
    wanted = [
        "A/B",
        "a:b",
        "../up",
        "NUL",
        "con.x",
        "Acme Ltd.",
        "~$x",
        "?",
        "x" * 300,
        "Mu\u0308ller",
        "Müller",
    ]
    assert list(safe_names(wanted)) == [
        *("A B", "a b (2)", "up", "NUL_", "con_.x", "Acme Ltd", "$x", "Unnamed", "x" * 60),
        *("Müller", "Müller (2)"),
    ]


def test_text_in_a_csv_file_stays_text(tmp_path):
    row = ["007", '3" Ø, long', "=1+1", " @x", "-5V", None, -2.5, 1e-7, 0.1 + 0.2, 12]
    [warning] = write_files(tmp_path, {"Load": Csv([row])})
    content = (tmp_path / "Load.csv").read_bytes()
    assert content.startswith(b'\xef\xbb\xbf"007",')
    assert list(csv.reader(content.decode("utf-8-sig").splitlines())) == [
        ["007", '3" Ø, long', "'=1+1", "' @x", "'-5V", "", "-2.5", "0.0000001", "0.3", "12"]
    ]
    assert '"=1+1", " @x" and "-5V"' in warning.message


@pytest.mark.parametrize("name", ["Load.csv", "Notice A B.xlsx"])
def test_nothing_is_written_if_a_file_of_the_users_is_in_the_way(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(UserError, match="may hold your work"):
        write_files(tmp_path, FILES)
    assert (names(tmp_path), (tmp_path / name).read_text()) == ([name], "mine")


@pytest.fixture
def book(tmp_path, monkeypatch):
    """A model, while Optimize chain gives files."""
    entry = Entry("chain", "optimize_chain", command_line=OnCommandLine("send", ""), folder="Sent")
    monkeypatch.setattr(chain, "optimize_chain", lambda *_: Outcome(["Two files."], {}, files=FILES))
    monkeypatch.setattr(arguments, "COMMANDS", [entry])
    monkeypatch.setattr(buttons, "BUTTONS", [Button("optimize_chain", "", "", "", command=entry)])
    write_new(tmp_path / "book.xlsx", example_sheets("digital-capture"))
    return tmp_path / "book.xlsx"


def test_the_command_line_makes_the_folder_and_can_run_again(book, tmp_path):
    for _ in range(2):
        ran = run("send", book, "-o", tmp_path / "out")
        assert (ran.status, names(tmp_path / "out")) == (0, ["Load.csv", "Notice A B.xlsx"])
    cell = openpyxl.load_workbook(tmp_path / "out/Notice A B.xlsx").active["A1"]
    assert (cell.value, cell.data_type) == ("=A2", "s")
    assert run("send", book, "-o", book).status == 2


@on_both_platforms
def test_a_button_makes_a_new_folder_each_time(book, tmp_path, platform):
    excel = started(platform, book)
    click(excel, "optimize_chain")
    assert (excel.alerts, names(tmp_path)) == ([], ["book.xlsx"])
    excel.files = [tmp_path]
    click(excel, "optimize_chain")
    click(excel, "optimize_chain")
    assert names(tmp_path / "Sent") == names(tmp_path / "Sent 2") == ["Load.csv", "Notice A B.xlsx"]
    assert excel.alerts[-1] == f"The files are in\n{tmp_path / 'Sent 2'}\n\nTwo files."
