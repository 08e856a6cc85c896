"""The input sheets of a workbook file, or of a folder of CSV files."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from xl_addin.errors import UserError
from xl_addin.hosts.file.csv_folder import SUFFIXES, read_folder
from xl_addin.hosts.file.parsing.workbook import read_xlsx
from xl_addin.hosts.placement import described_name
from xl_addin.inputs.cell import size_limits
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.models import Models, read_models

_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_SAVE_AS = "open it in Excel and save it as an Excel Workbook (.xlsx)"


def read_file(path: str | os.PathLike[str]) -> Models:
    return read_models(read_sheets(path))


def read_sheets(
    path: str | os.PathLike[str], chosen: Callable[[str], bool] | None = None
) -> list[SheetCells]:
    """The sheets that may hold inputs, or those `chosen` of a workbook. Raises `UserError` if it cannot."""
    path = Path(path)
    with plain_failures(path):
        if path.is_dir():
            return read_folder(path)
        _check_kind(path)
        return read_xlsx(path, chosen)


def read_export(path: Path) -> list[SheetCells]:
    """Every worksheet of a workbook that another system wrote, whatever its name."""
    with plain_failures(path):
        _check_kind(path)
        return read_xlsx(path, lambda name: True)


def read_result(path: Path, name: str) -> list[SheetCells]:
    """The sheets of a workbook on which the result of this name may have been drawn."""
    with plain_failures(path):
        return [] if path.is_dir() else read_xlsx(path, lambda actual: described_name(actual) == name)


@contextmanager
def plain_failures(path: Path) -> Iterator[None]:
    """Say in one sentence why `path` cannot be read."""
    try:
        yield
    except FileNotFoundError:
        raise UserError(f'There is no file "{path}".') from None
    except PermissionError as error:
        name = Path(error.filename or path).name
        raise UserError(
            f'"{name}" cannot be opened: close it in other programs, and check that you may read it.'
        ) from None
    except OSError as error:
        raise UserError(f'"{path.name}" cannot be read: {error.strerror or error}.') from None


def _check_kind(path: Path) -> None:
    """Go by the content: an export is often something else than its name says."""
    size = path.stat().st_size
    if size > size_limits.FILE_BYTES:
        most = size_limits.FILE_BYTES // size_limits.MEGABYTE
        raise UserError(
            f'"{path.name}" is over the limit of {most} MB: copy the input sheets to a new workbook.'
        )
    if not size:
        raise UserError(f'"{path.name}" is empty: if it is still being saved or synced, wait and try again.')
    with path.open("rb") as file:
        start = file.read(len(_COMPOUND_FILE))
        if start.startswith(b"PK"):
            return
        if start == _COMPOUND_FILE and "EncryptedPackage".encode("utf-16-le") in file.read():
            problem = "is protected by a password or a sensitivity label: save a copy without it"
        elif start == _COMPOUND_FILE:
            problem = f"is in the old .xls format: {_SAVE_AS}"
        elif path.suffix.lower() in SUFFIXES:
            problem = "is a single table: give the folder that holds a CSV file for each sheet"
        elif path.name.startswith("~$"):
            problem = f'is the lock file of an open workbook: give "{path.name[2:]}" itself'
        else:
            problem = f"is damaged or is not an Excel workbook: if you can, {_SAVE_AS}"
    raise UserError(f'"{path.name}" {problem}.')
