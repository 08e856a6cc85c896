"""Presses every button, and sets what it leaves in Excel against what it should."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import xlwings as xw

from xl_addin import imports
from xl_addin.addin.registry import BUTTONS, Button
from xl_addin.addin.setup.doctor import Finding
from xl_addin.addin.setup.trial.comparison import differences
from xl_addin.addin.setup.trial.session import Session
from xl_addin.commands import execute
from xl_addin.commands.outcome import Outcome, Run
from xl_addin.commands.request import Request
from xl_addin.examples.workbooks import FURTHER_SHEETS, blank_sheet, sheets_of
from xl_addin.hosts.file.folder import safe_names
from xl_addin.hosts.file.reader import read_file, read_sheets
from xl_addin.hosts.live import native
from xl_addin.imports.adding import add_files
from xl_addin.imports.held import Held
from xl_addin.inputs.schema.configuration_tables import TABLES
from xl_addin.reports.description import Block, Sheet, Value

FIX = "Quit Excel and run the doctor again. If that fails too, send us its report."
_MOST_NAMED = 3
_TROUBLE = re.compile(r"^\S+ \S+ \S+ (?:WARNING|ERROR) (.{0,200})", re.MULTILINE)
_EXPORTS: dict[str, list[list[Value]]] = {
    "Bill": [["Parent", "Component", "Quantity"], ["Fan", "Blade 007", 3]],
    "Prices": [["Part", "Vendor", "Price", "Lead time"], ["Blade 007", "Acme", 4.5, 10], ["Fan", "Us", 9, 2]],
}
_INPUTS = {table.sheet for table in TABLES}
_BY_ACTION = {button.action: button for button in BUTTONS}

# Given the log of a click, what is not as it should be.
Judge = Callable[[str], list[str]]


def every_button(session: Session) -> Iterator[Finding]:
    model = sheets_of("every-sheet")
    with session.workbook("model", model) as book:
        yield Finding("Region", " ".join(map(repr, native.region(session.app))))
        yield from _commands(session, book)
        for button in BUTTONS:
            if button.example:
                # Its sheets' names are taken here, so it makes a workbook.
                yield _making_a_workbook(session, book, button, sheets_of(button.example))
    with session.workbook("bare", [sheet for sheet in model if sheet.name not in FURTHER_SHEETS]) as book:
        for button in BUTTONS:
            if button.sheet:
                yield _pressed(session, book, button, _draws(book, [blank_sheet(button.sheet)]))
    yield from _bids(session)
    yield from _imports(session)


def _commands(session: Session, book: xw.Book) -> Iterator[Finding]:
    press, inputs = partial(_pressed, session, book), native.worksheet_names(book)
    models = read_file(session.path("model"))
    # The second time, there are sheets to redraw.
    for button in (*BUTTONS, _BY_ACTION["optimize_chain"]):
        if button.command:
            outcome = execute(button.command.load(), models, Run())
            folder = button.command.folder
            yield press(button, _writes(session, folder, outcome) if folder else _draws(book, outcome.sheets))
    fresh = "The results match the inputs."
    yield press(_BY_ACTION["check_inputs"], lambda log: [] if fresh in log else [f'It did not say "{fresh}"'])
    yield press(
        _BY_ACTION["clear_results"],
        lambda _: [f'"{name}" is left.' for name in native.worksheet_names(book) if name not in inputs],
    )
    yield press(_BY_ACTION["show_help"], lambda _: [])


def _bids(session: Session) -> Iterator[Finding]:
    with session.workbook("tender", sheets_of("tender")) as book:
        model = read_sheets(session.path("tender"))
        request = Request(model)
        judge = _writes(session, request.folder, request.forms(with_ranks=False))
        yield _pressed(session, book, _BY_ACTION["request_bids"], judge)
        last = Held(model).bids[-1]
        bid: list[Value] = [last["stage"], last["vendor"], 0.07, "2%"]
        path = _export(session, "Offer", [["Part", "Vendor", "Price", "Discount"], bid])
        amended = [each.sheet for each in add_files([path], model).amendments]
        yield _pressed(session, book, _BY_ACTION["add_bids"], lambda _: differences(book, amended, only=True))
        path.unlink()


def _export(session: Session, name: str, rows: Sequence[Sequence[Value]]) -> Path:
    path = session.unattended.folder / f"{name}.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def _writes(session: Session, folder: str, outcome: Outcome) -> Judge:
    def judge(_: str) -> list[str]:
        made = {path.stem for path in (session.unattended.folder / folder).glob("*")}
        return [f'"{name}" was not written.' for name in safe_names(outcome.files) if name not in made]

    return judge


def _imports(session: Session) -> Iterator[Finding]:
    for name, rows in _EXPORTS.items():
        _export(session, name, rows)
    sheets = imports.import_files(session.unattended.exports()).sheets
    exports = [Sheet(name, [Block(1, 1, rows)]) for name, rows in _EXPORTS.items()]
    with session.workbook("exports", exports) as book:
        for action in ("import_files", "import_sheets"):
            yield _making_a_workbook(session, book, _BY_ACTION[action], sheets)


def _draws(book: xw.Book, sheets: Sequence[Sheet]) -> Judge:
    return lambda _: differences(book, sheets)


def _making_a_workbook(session: Session, book: xw.Book, button: Button, sheets: Sequence[Sheet]) -> Finding:
    before = {each.name for each in session.app.books}

    def judge(_: str) -> list[str]:
        made = session.app.books.active
        # On a Mac this is the user's Excel, so no workbook is read or closed unless it is plainly ours.
        if made.name in before or native.worksheet_names(made) != [sheet.name for sheet in sheets]:
            return ["Its new workbook is not in front."]
        try:
            # An import's other sheets name its sources, which may be files or sheets.
            return differences(made, [sheet for sheet in sheets if button.example or sheet.name in _INPUTS])
        finally:
            made.close()

    return _pressed(session, book, button, judge)


def _pressed(session: Session, book: xw.Book, button: Button, judge: Judge) -> Finding:
    piece = f"{'Add ' * bool(button.sheet)}{'Import ' * button.action.startswith('import')}{button.label}"
    log = session.press(book, button)
    if not (wrong := [*_TROUBLE.findall(log), *judge(log)]):
        return Finding(piece, "as expected", details=log)
    more = f" There are {len(wrong)} in all." * (len(wrong) > _MOST_NAMED)
    return Finding(piece, " ".join(wrong[:_MOST_NAMED]) + more, FIX, details="\n".join([log, *wrong[:100]]))
