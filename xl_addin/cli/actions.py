"""What each command does. Each imports what it needs, so that a start is quick."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from xl_addin import console
from xl_addin.commands.catalog import COMMANDS
from xl_addin.errors import Fault, UserError
from xl_addin.hosts.file import output
from xl_addin.hosts.file.output import OutputError

if TYPE_CHECKING:
    from xl_addin.commands.outcome import Outcome

DONE = 0

_MOST_IMPORT_WARNINGS = 10


def analyse(arguments: Namespace) -> int:
    from xl_addin.commands import execute
    from xl_addin.commands.outcome import Run
    from xl_addin.hosts.file.reader import read_file

    book: Path = arguments.book
    saved_at = _saved_at(book)
    models = read_file(book)
    _warn(models.warnings)
    target = _checked_target(arguments)
    # A first Ctrl-C means "give me what you have", so it must not cost the copy either.
    with console.stop_on_interrupt() as stop:
        with console.progress() as progress:
            run = Run(arguments.time_limit, not arguments.no_compare, target is not None, progress, stop)
            outcome = execute(arguments.entry.load(), models, run)
        # The answer and the copy each go out even if the other cannot.
        try:
            if arguments.json:
                console.say_json(outcome.data)
            else:
                console.say("\n".join(outcome.summary))
        finally:
            if target:
                from xl_addin.hosts.file.writer import write_copy

                if _saved_at(book) != saved_at:
                    raise OutputError(
                        f'"{book}" was saved during the solve, so no copy was made: run it again.'
                    )
                with console.unwind_on_termination():
                    _warn(write_copy(book, target, outcome.sheets, models))
    if target:
        (console.tell if arguments.json else console.say)(f'The results are in "{target}".')
    return DONE


def write_folder(arguments: Namespace) -> int:
    from xl_addin.commands import execute
    from xl_addin.commands.outcome import Run
    from xl_addin.hosts.file.folder import check_folder
    from xl_addin.hosts.file.reader import read_file, read_result

    models = read_file(arguments.book)
    _warn(models.warnings)
    check_folder(arguments.output)
    with console.stop_on_interrupt() as stop, console.progress() as progress:
        run = Run(
            arguments.time_limit,
            progress=progress,
            stop=stop,
            read_result=partial(read_result, arguments.book),
        )
        outcome = execute(arguments.entry.load(), models, run)
    return _save_files(outcome, arguments.output)


def request_bids(arguments: Namespace) -> int:
    from xl_addin.commands.request import Request
    from xl_addin.hosts.file.reader import read_sheets

    return _save_files(Request(read_sheets(arguments.book)).forms(arguments.rank), arguments.output)


def _save_files(outcome: "Outcome", folder: Path) -> int:
    from xl_addin.hosts.file.folder import write_files

    with console.unwind_on_termination():
        _warn(write_files(folder, outcome.files))
    console.say("\n".join([*outcome.summary, f'The files are in "{folder}".']))
    return DONE


def _checked_target(arguments: Namespace) -> Path | None:
    """Where the copy will go, if there is to be one. A bad place is refused before a long solve."""
    if arguments.json and not arguments.output:
        return None
    target: Path = arguments.output or output.beside(arguments.book, arguments.ending)
    output.check(target, arguments.book)
    return target


def _saved_at(book: Path) -> list[int] | None:
    from xl_addin.hosts.file.csv_folder import SUFFIXES

    try:
        if book.is_dir():
            return [
                file.stat().st_mtime_ns for file in sorted(book.iterdir()) if file.suffix.lower() in SUFFIXES
            ]
        return [book.stat().st_mtime_ns]
    except OSError:
        return None


def _warn(warnings: Iterable[Fault]) -> None:
    for warning in warnings:
        console.tell(f"Warning: {warning}")


def check(arguments: Namespace) -> int:
    from xl_addin.commands.review import review
    from xl_addin.hosts.file.reader import read_file

    models = read_file(arguments.book)
    _warn(models.warnings)
    findings = review(models)
    console.say("\n".join([f'No faults in "{arguments.book}".', *findings]))
    return DONE


def import_exports(arguments: Namespace) -> int:
    from xl_addin.hosts.file.writer import write_new
    from xl_addin.imports import import_files

    target: Path = arguments.output
    for source in (*arguments.files, *filter(None, [arguments.mapping]), arguments.into):
        output.check(target, source)
    if arguments.into:
        return _add_bids(arguments)
    with console.progress() as progress, _asking(target):
        imported = import_files(arguments.files, arguments.set, progress, arguments.mapping or ())
        progress("Writing the workbook…")
        with console.unwind_on_termination():
            write_new(target, imported.sheets)
    _warn(imported.warnings[:_MOST_IMPORT_WARNINGS])
    if len(imported.warnings) > _MOST_IMPORT_WARNINGS:
        console.tell(f'The sheets "Import" and "Import notes" list all {len(imported.warnings):,} warnings.')
    first = 'Follow the links on the sheet "Import", then run' if imported.faults else "To solve it, run"
    step = f'{first}: chainwright solve "{target}"'
    if not imported.has_bids:
        step = f'For the forms, run: chainwright rfq "{target}" -o FOLDER'
    console.say("\n".join([f'Created "{target}".', *imported.summary, step]))
    return DONE


def _add_bids(arguments: Namespace) -> int:
    from xl_addin.hosts.file.reader import read_sheets
    from xl_addin.hosts.file.writer import write_amended
    from xl_addin.imports.adding import add_files, is_needed

    book, target = arguments.into, arguments.output
    saved_at = _saved_at(book)
    with console.progress() as progress, _asking(target):
        added = add_files(
            arguments.files, read_sheets(book, is_needed), arguments.set, progress, arguments.mapping
        )
    if _saved_at(book) != saved_at:
        raise OutputError(f'"{book}" was saved meanwhile, so no copy was made: run it again.')
    with console.unwind_on_termination():
        _warn([*added.warnings, *write_amended(book, target, added.amendments, added.sheets)])
    first = "Mend it, then run" if added.faults else "To solve it, run"
    console.say("\n".join([f'Created "{target}".', *added.summary, f'{first}: chainwright solve "{target}"']))
    return DONE


@contextmanager
def _asking(target: Path) -> Iterator[None]:
    """An import that cannot finish leaves its Mapping sheet at `target`."""
    from xl_addin.hosts.file.writer import write_new
    from xl_addin.imports import Unfinished

    try:
        yield
    except Unfinished as error:
        with console.unwind_on_termination():
            write_new(target, error.sheets)
        raise UserError(
            f'{error}\nNothing was imported. {error.advice} the sheet "Mapping" of "{target}", save it, and '
            f'import again to a new name with --mapping "{target}".'
        ) from error


def new(arguments: Namespace) -> int:
    _create(arguments.output, arguments.example)
    first = "Fill it in, then run" if arguments.example.startswith("blank") else "To solve it, run"
    console.say(f'{first}: chainwright solve "{arguments.output}"')
    return DONE


def demo(_: Namespace) -> int:
    book = output.first_free(Path("digital-capture.xlsx"))
    _create(book, "digital-capture")
    solve = next(entry for entry in COMMANDS if entry.function == "solve_all")
    return analyse(
        Namespace(
            book=book,
            entry=solve,
            ending="solved",
            output=None,
            json=False,
            time_limit=None,
            no_compare=False,
        )
    )


def _create(target: Path, example: str) -> None:
    from xl_addin.hosts.file.writer import write_new
    from xl_addin.shipped import example_sheets

    with console.unwind_on_termination():
        write_new(target, example_sheets(example))
    console.say(f'Created "{target}".')


def addin(arguments: Namespace) -> int:
    from xl_addin.addin.setup.cli import run

    return run(arguments.step, arguments.target)
