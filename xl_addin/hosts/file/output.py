"""Where a workbook may be written, and writing it whole or not at all.

Only a file that we wrote, and that nobody has changed since, is ever replaced.
"""

import os
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import IO

from xl_addin.errors import UserError
from xl_addin.hosts.file.xlsx.seal import is_sealed

SUFFIXES = (".xlsx", ".xlsm")


class OutputError(UserError):
    """Nothing is wrong with what was asked, but the system will not let the file be written."""


def origin_of(source: Path | None) -> str:
    """What a copy remembers of its source, so that one workbook's results never replace another's."""
    return source.resolve().name if source else ""


def beside(source: Path, ending: str) -> Path:
    """The default name of a copy: "chain-solved.xlsx" for "chain.xlsx"."""
    place = source.resolve() if source.is_dir() else source
    stem = place.name if source.is_dir() else place.stem
    suffix = ".xlsm" if place.suffix.lower() in (".xlsm", ".xltm") else ".xlsx"
    stem, found, number = stem.rpartition(f"-{ending}") if f"-{ending}" in stem else (stem, "", "")
    if number and not number.removeprefix("-").isdigit():
        stem += found + number
    return first_free(place.with_name(f"{stem}-{ending}{suffix}"), source)


def first_free(wanted: Path, source: Path | None = None) -> Path:
    """`wanted`, or the first of "-2", "-3" and so on that is free or holds an untouched earlier output."""
    paths = (wanted.with_stem(f"{wanted.stem}-{n}") if n > 1 else wanted for n in count(1))
    return next(
        path
        for path in paths
        if not os.path.lexists(path) or (is_sealed(path, origin_of(source)) and not _same(path, source))
    )


def check(target: Path, source: Path | None = None) -> None:
    """Raise, in one sentence, if a copy of `source` (or a new workbook) cannot or must not go to `target`."""
    with plain_failures(target):
        if _same(target, source):
            raise UserError(f'"{target}" is the input, which is never changed: choose another name.')
        if target.is_dir():
            raise UserError(f'"{target}" is a folder: give the name of a file, ending in .xlsx.')
        if target.suffix.lower() not in SUFFIXES:
            raise UserError(f'"{target}" is not the name of a workbook: end it in .xlsx or .xlsm.')
        if not target.parent.is_dir():
            raise UserError(f'There is no folder "{target.parent}": create it or choose another place.')
        if target.exists():
            _check_existing(target, source)
        with _scratch_file(target) as scratch:
            scratch.touch()


def write(target: Path, source: Path | None, save: Callable[[IO[bytes]], None]) -> None:
    with plain_failures(target), _scratch_file(target) as scratch:
        with scratch.open("xb") as file:
            save(file)
            file.flush()
            os.fsync(file.fileno())
        # As late as can be: the user may have opened or saved the file while we worked.
        check(target, source)
        scratch.replace(target.resolve())


def _check_existing(target: Path, source: Path | None) -> None:
    # On a Mac, the owner file that Excel or LibreOffice leaves beside a workbook is the only sign.
    owner_files = (f"~${target.name}", f".~lock.{target.name}#")
    if any(os.path.lexists(target.with_name(name)) for name in owner_files):
        raise OutputError(f'"{target}" is open in Excel: close it there, or choose another name.')
    target.open("r+b").close()
    if target.stat().st_size and not is_sealed(target, None if source else origin_of(None)):
        raise UserError(
            f'"{target}" already exists and may hold your work: delete it or choose another name.'
        )


def _same(path: Path, source: Path | None) -> bool:
    return source is not None and path.exists() and source.exists() and path.samefile(source)


@contextmanager
def _scratch_file(target: Path) -> Iterator[Path]:
    # Beside the target, because a file is only replaced in one step within one disk.
    scratch = target.resolve().with_name(f".chainwright-{uuid.uuid4().hex[:12]}.tmp")
    try:
        yield scratch
    finally:
        if scratch.exists():
            scratch.unlink()


@contextmanager
def plain_failures(target: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        if os.path.lexists(target):
            message = f'"{target}" is open in Excel or is read-only: close it, or choose another name.'
        else:
            message = f'You may not write in the folder of "{target}": choose another place.'
        raise OutputError(message) from error
    except OSError as error:
        raise OutputError(f'"{target}" could not be written: {error.strerror or error}.') from error
