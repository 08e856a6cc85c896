"""What every command takes and gives: `command(models, run) -> Outcome`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from xl_addin.reports.description import File, Sheet

if TYPE_CHECKING:
    from xl_addin.errors import Fault
    from xl_addin.inputs.cell.contents import SheetCells
    from xl_addin.inputs.models import Models

# An analysis takes thousands of solves on a large chain, so it always has a limit.
DEFAULT_TIME_LIMIT = 120.0


@dataclass(frozen=True)
class Run:
    """How the caller wants a command run. `progress` and `stop` are only called on the caller's thread.

    `time_limit` overrides the workbook's. With `draw` off, no sheets are described. `read_result` gives the
    values on the workbook's result sheets of a name, for a command that writes files.
    """

    time_limit: float | None = None
    compare: bool = True
    draw: bool = True
    progress: Callable[[str], None] = lambda message: None
    stop: Callable[[], bool] = lambda: False
    read_result: Callable[[str], Sequence[SheetCells]] = lambda name: ()

    def seconds_for(self, models: Models) -> float | None:
        """The time limit in force, if there is one."""
        return models.time_limit if self.time_limit is None else self.time_limit

    def seconds_or_default(self, models: Models) -> float:
        limit = self.seconds_for(models)
        return DEFAULT_TIME_LIMIT if limit is None else limit

    def counter(self, doing: str) -> Callable[[int, int], None]:
        return lambda done, total: self.progress(f"{doing}: {done:,} of {total:,}" if total else f"{doing}…")


@dataclass(frozen=True)
class Outcome:
    """`summary` is a few lines for a person, the answer first. `data` goes into the JSON at its top level.

    `files` go into a folder, each by its name with no ending. Any text will do, as names are made safe.
    """

    summary: list[str]
    data: dict[str, Any]
    sheets: list[Sheet] = field(default_factory=list)
    files: dict[str, File] = field(default_factory=dict)


def picked(row: object, *fields: str) -> dict[str, Any]:
    """For `data`: some of a row's fields, under their own names."""
    return {field: getattr(row, field) for field in fields}


def warning_data(warnings: Iterable[Fault]) -> list[dict[str, str | None]]:
    return [{"sheet": w.sheet, "cell": w.cell, "message": f"{w.message} {w.fix}".rstrip()} for w in warnings]
