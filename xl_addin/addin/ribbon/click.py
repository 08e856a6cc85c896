"""One press of a button: read the workbook, run a command, draw what it gives."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import xlwings as xw

from xl_addin.addin import logbook
from xl_addin.addin.ribbon import new_sheets
from xl_addin.addin.ribbon.dialogs import Dialogs
from xl_addin.addin.ribbon.fallback import or_as_file
from xl_addin.commands import Command, execute
from xl_addin.commands.outcome import Outcome, Run
from xl_addin.commands.review import review
from xl_addin.errors import Fault, InputError, UserError
from xl_addin.hosts.live import native
from xl_addin.hosts.live.batch import Batches
from xl_addin.hosts.live.clearing import Clearing, clear, plan_clearing
from xl_addin.hosts.live.reader import read_exports, read_sheets, read_values
from xl_addin.hosts.live.session import StatusBar, log, optional
from xl_addin.hosts.live.stop import Stop
from xl_addin.hosts.live.workbook import Workbook
from xl_addin.hosts.live.writer import PROTECTED_STRUCTURE, Writer
from xl_addin.hosts.placement import described_name
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.models import Models, read_models, wanted
from xl_addin.reports import faults, freshness
from xl_addin.reports.phrases import count

if TYPE_CHECKING:
    from xl_addin.imports import Imported

_FAULTS_IN_A_DIALOG = 3
_MANUAL = Fault(
    "Calculation is set to Manual, so an input that is a formula was read as last calculated.",
    "Press F9 first, or choose Formulas > Calculation Options > Automatic.",
)


class Click(StatusBar):
    """Each action returns what to tell the user, if anything. Results speak for themselves."""

    def __init__(self, book: xw.Book, batches: Batches | None, dialogs: Dialogs) -> None:
        self.app = book.app
        super().__init__(self.app)
        self.book = book
        self.batches = batches
        self.dialogs = dialogs
        self.stop = Stop(self.app, logbook.folder())

    def run(self, command: Command) -> str | None:
        if self._is_busy():
            return None
        with self.stop, self._listing_faults():
            inputs, models, warnings = self._read()
            if native.has_protected_structure(self.book) and not self._writer().marked:
                raise UserError(PROTECTED_STRUCTURE)
            outcome = execute(command, models, Run(progress=self.progress, stop=self.stop))
            log.info("%s: %s", command.__name__, " ".join(outcome.summary))
            self.show("Drawing the results…")
            writer = self._writer()
            answer = f"The answer that could not be drawn: {outcome.summary[0]}"
            with or_as_file(outcome.sheets, inputs, lambda: [answer, *writer.notes]):
                notes = _list_warnings(writer, warnings)
                writer.draw_results(outcome.sheets)
        return "\n\n".join([*notes, *writer.notes])

    def write_folder(self, command: Command, name: str) -> str | None:
        if self._is_busy():
            return None
        with self.stop, self._listing_faults():
            _, models, warnings = self._read()
            run = Run(progress=self.progress, stop=self.stop, read_result=self._read_result)
            outcome = execute(command, models, run)
        return self._save(outcome, name, warnings)

    def request_bids(self) -> str | None:
        from xl_addin.commands.request import Request

        self.show("Reading the inputs…")
        with self._listing_faults():
            request = Request(read_sheets(self.book, self.batches))
            question = f"This asks for round {request.round}. Show each vendor the rank of its last bids?"
            outcome = request.forms(request.round > 1 and bool(self.dialogs.ask(question)))
        return self._save(outcome, request.folder, ())

    def add_bids(self) -> str | None:
        from xl_addin import imports
        from xl_addin.hosts.live.amending import amend
        from xl_addin.imports.adding import add_files, is_needed

        if self._is_busy():
            return None
        self.show("Choose the vendors' files…")
        if not (paths := self.dialogs.choose_files("Choose the vendors' files", imports.SUFFIXES)):
            return None
        model = read_sheets(self.book, self.batches, is_needed)
        try:
            added = add_files(paths, model, (), self.show)
        except InputError as error:
            again = (
                "Save it. With your model in front, press Add bids, and choose it along with the same files."
            )
            return self._unfinished(error, again)
        lines = [*added.summary, *_first(added.warnings)]
        if not (added.amendments or added.sheets):
            return "\n\n".join(lines)
        # Excel cannot undo this, so the user sees first what was read.
        if not self.dialogs.ask("Add these bids?\n\n" + "\n".join(lines), if_unattended=True):
            return None
        if read_sheets(self.book, self.batches, is_needed) != model:
            raise UserError("Nothing was added, as the workbook has changed meanwhile. Press Add bids again.")
        amend(writer := self._writer(), added.amendments, added.sheets)
        return "\n\n".join(writer.notes)

    def _read_result(self, name: str) -> list[SheetCells]:
        workbook = Workbook(self.book, self.batches)
        return read_values(workbook, [each for each in workbook.worksheets() if described_name(each) == name])

    def _save(self, outcome: Outcome, name: str, warnings: Sequence[Fault]) -> str | None:
        """In a new folder, so that no file is replaced and none is mistaken for one of an earlier run."""
        from xl_addin.hosts.file.folder import new_folder, write_files

        self.show("Choose a place for the files…")
        if not (parent := self.dialogs.choose_folder(f'Choose where to make the folder "{name}"')):
            return None
        self.show("Writing the files…")
        folder = new_folder(parent, name)
        warnings = [*write_files(folder, outcome.files), *warnings]
        return "\n\n".join([f"The files are in\n{folder}", *outcome.summary, *_first(warnings)])

    def check_inputs(self) -> str | None:
        if self._is_busy():
            return None
        with self._listing_faults():
            _, models, warnings = self._read()
            remarks = review(models)
        writer = self._writer()
        lines = ["No faults.", *remarks, *_freshness(writer, models), *_list_warnings(writer, warnings)]
        return "\n\n".join(lines)

    def new_model(self, example: str) -> str | None:
        from xl_addin.examples.workbooks import sheets_of

        self.show("Making the sheets…")
        return "\n\n".join(new_sheets.add_model(self.book, self.batches, sheets_of(example)))

    def add_sheet(self, name: str) -> str | None:
        return "\n\n".join(new_sheets.add_input_sheet(self.book, self.batches, name))

    def import_files(self) -> str | None:
        from xl_addin import imports

        self.show("Choose the files to import…")
        paths = self.dialogs.choose_files("Choose the exports to import", imports.SUFFIXES)
        if not paths:
            return None
        mapping = read_sheets(self.book, self.batches, imports.is_named_mapping)
        again = "With that workbook in front, press Import > From files, and choose the same files."
        return self._import(lambda: imports.import_files(paths, (), self.show, mapping), again)

    def import_sheets(self) -> str | None:
        from xl_addin import imports

        self.show("Reading the sheets…")
        writer = self._writer()
        again = "Copy that sheet into the workbook of your tables, and press Import > From this workbook."
        return self._import(
            lambda: imports.import_sheets(read_exports(writer.workbook, writer.marked), (), self.show), again
        )

    def _import(self, work: Callable[[], "Imported"], again: str) -> str:
        """Into a new workbook."""
        try:
            imported = work()
        except InputError as error:
            return self._unfinished(error, again)
        self.show("Making the sheets…")
        notes = new_sheets.in_new_workbook(self.app, self.batches, imported.sheets)
        return "\n\n".join([*imported.summary, *notes])

    def _unfinished(self, error: InputError, again: str) -> str:
        """The sources are not ours to change, so their faults go in the dialog alone."""
        from xl_addin.imports import Unfinished

        lines = [f"Nothing was imported. The exports have {count(len(error.faults), 'fault')}."]
        if not isinstance(error, Unfinished):
            raise UserError("\n\n".join([*lines, *_first(error.faults)])) from error
        if error.is_a_question:
            lines = [f"Nothing was imported yet. The import has {count(len(error.faults), 'question')}."]
        notes = new_sheets.in_new_workbook(self.app, self.batches, error.sheets)
        advice = f'{error.advice} the sheet "Mapping" of the new workbook. {again}'
        return "\n\n".join([*lines, *_first(error.faults), advice, *notes])

    def clear_results(self) -> str | None:
        if self._is_busy():
            return None
        self.show("Looking for formulas that use the results…")
        writer = self._writer()
        clearing = plan_clearing(writer, [*freshness.RESULT_SHEETS, faults.SHEET])
        if not (clearing.deleted or clearing.emptied):
            return "\n\n".join(["There are no results to clear.", *_consequences(clearing)])
        question = "\n\n".join([*_consequences(clearing), "This cannot be undone. Go ahead?"])
        if self.dialogs.ask(question, if_unattended=True):
            clear(writer, clearing)
        return "\n\n".join(writer.notes)

    def show_help(self) -> str | None:
        from xl_addin.addin.ribbon.help_page import help_page

        page = logbook.folder() / "chainwright-help.html"
        page.write_text(help_page(logbook.log_path()), encoding="utf-8")
        return None if self.dialogs.browse(page) else f"To read the help, open this file:\n{page}"

    def _writer(self) -> Writer:
        """A new one looks afresh at the workbook, which on a Mac the user may have changed meanwhile."""
        return Writer(self.book, self.batches)

    def _is_busy(self) -> bool:
        if not self.stop.another_is_running():
            return False
        if self.dialogs.ask("Chainwright is still at work. Stop it, and keep the best so far?"):
            self.stop.stop_the_other()
        return True

    def _read(self) -> tuple[list[SheetCells], Models, list[Fault]]:
        self.show("Reading the inputs…")
        sheets = read_sheets(self.book, self.batches)
        models = read_models(sheets)
        warnings = list(models.warnings)
        with optional("looking for formulas that may be stale"):
            if self.app.calculation == "manual" and any(
                native.has_formulas(self.book.sheets[sheet.name].used_range) for sheet in sheets
            ):
                warnings.append(_MANUAL)
        return sheets, models, warnings

    @contextmanager
    def _listing_faults(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            lines = _first(error.faults)
            # A workbook that has no model is likely somebody else's, and gets no sheet of ours.
            if any(fault.sheet for fault in error.faults) or any(
                map(wanted, native.worksheet_names(self.book))
            ):
                lines.insert(0, f"The inputs have {count(len(error.faults), 'fault')}.")
                lines.append(_draw_list(self._writer(), error.faults, ()))
            raise UserError("\n\n".join(lines)) from error


def _first(found: Sequence[Fault]) -> list[str]:
    return [str(fault) for fault in found[:_FAULTS_IN_A_DIALOG]]


def _list_warnings(writer: Writer, warnings: Sequence[Fault]) -> list[str]:
    """Renew the list, or remove one that has nothing more to say."""
    if warnings:
        heading = f"The inputs have {count(len(warnings), 'warning')}."
        return [heading, *_first(warnings), _draw_list(writer, (), warnings)]
    with optional("removing the list of faults"):
        clear(writer, plan_clearing(writer, [faults.SHEET]))
    return []


def _draw_list(writer: Writer, found: Sequence[Fault], warnings: Sequence[Fault]) -> str:
    try:
        [name] = writer.draw_results([faults.fault_sheet(found, warnings)])
    except UserError as error:
        return f"They could not be listed on a sheet. {error}"
    return f'The sheet "{name}" has the whole list, with a link to each cell.'


def _freshness(writer: Writer, models: Models) -> list[str]:
    marked = writer.marked
    cell = freshness.FINGERPRINT_CELL.a1
    matches = freshness.matches({name: each.sheet.range(cell).value for name, each in marked.items()}, models)
    if stale := [name for name in writer.sheet_names() if not matches.get(name, True)]:
        return [f"These results no longer match the inputs: {', '.join(stale)}. Run them again."]
    return ["The results match the inputs."] if matches else []


def _consequences(clearing: Clearing) -> Iterator[str]:
    if clearing.deleted:
        yield f"These sheets will be deleted: {', '.join(clearing.deleted)}."
    for name, reason in clearing.emptied.items():
        yield f'"{name}" will be emptied of results but not deleted, because {reason}.'
    for name, reason in clearing.kept.items():
        yield f'"{name}" stays as it is, because {reason}.'
