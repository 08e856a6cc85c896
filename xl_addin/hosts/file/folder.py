"""Files to send or to load elsewhere, written into one folder. Nothing of the user's there is replaced."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import count
from pathlib import Path

from xl_addin.errors import Fault, UserError
from xl_addin.hosts.file import output
from xl_addin.hosts.file.writer import write_new
from xl_addin.reports.description import Csv, File
from xl_addin.reports.phrases import capped, listed

_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\[\]\s]+')
_DEVICE = re.compile(r"^(con|prn|aux|nul|com\d|lpt\d)(?=\s*(\.|$))", re.IGNORECASE)
# Excel opens no file whose whole path has over 218 characters, and a disk takes 255 bytes for a name.
_LONGEST_NAME = 60
_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def new_folder(parent: Path, name: str) -> Path:
    """A place in `parent` that nothing has yet."""
    paths = (parent / (f"{name} {n}" if n > 1 else name) for n in count(1))
    return next(path for path in paths if not os.path.lexists(path))


def check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise UserError(f'"{folder}" is a file: give the name of a folder.')
    if not folder.parent.is_dir():
        raise UserError(f'There is no folder "{folder.parent}": create it or choose another place.')


def write_files(folder: Path, files: Mapping[str, File]) -> list[Fault]:
    """Write every file, or none if one has no place. Returns warnings."""
    check_folder(folder)
    with output.plain_failures(folder):
        folder.mkdir(exist_ok=True)
    placed = {
        folder / f"{name}{'.csv' if isinstance(file, Csv) else '.xlsx'}": file
        for name, file in zip(safe_names(files), files.values(), strict=True)
    }
    for path, file in placed.items():
        with output.plain_failures(path):
            if not isinstance(file, Csv):
                output.check(path)
            elif os.path.lexists(path) and path.read_bytes() != _encoded(file):
                raise UserError(
                    f'"{path}" already exists and may hold your work: delete it or choose another folder.'
                )
    warnings: list[Fault] = []
    for path, file in placed.items():
        if isinstance(file, Csv):
            if not path.exists():
                with output.plain_failures(path), path.open("xb") as stream:
                    stream.write(_encoded(file))
            warnings += _marked_as_text(path, file)
        else:
            write_new(path, file)
    return warnings


def safe_names(wanted: Iterable[str]) -> Iterator[str]:
    """Names that every system takes, and that differ even where it ignores case."""
    taken = set()
    for name in wanted:
        letters = (each if each.isprintable() else " " for each in unicodedata.normalize("NFC", name))
        plain = _NOT_IN_A_NAME.sub(" ", "".join(letters)).lstrip(" .~-")[:_LONGEST_NAME].rstrip(" .")
        plain = _DEVICE.sub(r"\1_", plain) or "Unnamed"
        names = (f"{plain} ({n})" if n > 1 else plain for n in count(1))
        free = next(each for each in names if each.casefold() not in taken)
        taken.add(free.casefold())
        yield free


def _encoded(file: Csv) -> bytes:
    """With the mark by which Excel knows UTF-8."""
    return "".join(",".join(map(_field, row)) + "\r\n" for row in file.rows).encode("utf-8-sig", "replace")


def _field(value: str | float | None) -> str:
    if isinstance(value, str):
        mark = "'" if _STARTS_A_FORMULA.match(value) else ""
        return '"' + mark + value.replace('"', '""') + '"'
    return "" if value is None else format(Decimal(f"{value + 0.0:.15g}"), "f")


def _marked_as_text(path: Path, file: Csv) -> Iterator[Fault]:
    texts = (value for row in file.rows for value in row if isinstance(value, str))
    if marked := [f'"{text}"' for text in dict.fromkeys(texts) if _STARTS_A_FORMULA.match(text)]:
        yield Fault(
            f'In "{path.name}", an apostrophe stands before {listed(capped(marked, 4))}, so that Excel '
            "does not take it for a formula.",
            "Have the system that loads the file drop it.",
        )
