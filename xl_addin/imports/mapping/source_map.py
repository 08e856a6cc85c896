"""How one source is read: its kind of table, its columns, what holds on every row, and which rows count."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from xl_addin.imports.mapping.tables import Holds
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Finding, Place
from xl_addin.inputs.cell.names import name_of
from xl_addin.inputs.schema.declarations import Column

# As the value of a filter, this stands for anything but a blank or a no.
ANY_MARK = "*"
# The origin of a vendor that nothing in its file names.
BY_ITS_NAME = "The name of the file"
_MOST_SUMMED = 20_000


@dataclass(frozen=True)
class Heads:
    """The headers in `row`, by column. It is the row above the sheet's first if there are none.

    `labels` tell twins apart, and `above` has the names, such as bidders', that stand over groups of columns.
    `dated` are the columns that a date heads.
    """

    row: int
    texts: Mapping[int, str]
    labels: Mapping[int, str]
    above: Mapping[int, str]
    dated: tuple[int, ...]


class Use(NamedTuple):
    """`note` states a unit. On a grid, the column is `of` one vendor, or of the break at that quantity."""

    column: Column
    note: str = ""
    of: str = ""


class Constant(NamedTuple):
    """A value for every row that has none of its own. `origin` is the text that it was found in."""

    value: str
    note: str = ""
    origin: str = ""


class Filter(NamedTuple):
    """Rows with this `value` in column `n` are left out or, with `keep`, the only ones that count."""

    n: int
    keep: bool
    value: str


@dataclass
class SourceMap:
    """`questions` are by column, with None for the kind of table. `given` are those that the user has mapped.

    `doubts` could change a figure, though they do not stop the import. `is_form` is for our own bid form.
    """

    sheet: SheetCells
    heads: Heads
    holds: Holds
    uses: dict[int, Use] = field(default_factory=dict)
    constants: dict[Column, Constant] = field(default_factory=dict)
    filters: list[Filter] = field(default_factory=list)
    questions: dict[int | Column | None, str] = field(default_factory=dict)
    given: set[int | Column | None] = field(default_factory=set)
    doubts: list[Finding] = field(default_factory=list)
    is_form: bool = False

    @cached_property
    def checksum(self) -> str:
        """The same for the same cells, whatever the file's name."""
        rows = [list(map(name_of, row)) for _, row in islice(self.sheet.filled_rows(), _MOST_SUMMED)]
        text = "\n".join("\t".join(row).rstrip() for row in rows)
        return f"Checksum {hashlib.sha256(text.encode(errors='replace')).hexdigest()[:12]}"

    def at(self, column: Column) -> int | None:
        """The column that has this meaning for the whole row."""
        return next((n for n, use in self.uses.items() if use.column is column and not use.of), None)

    def has(self, column: Column) -> bool:
        return column in self.constants or any(use.column is column for use in self.uses.values())

    def place(self, n: int | None = None) -> Place:
        return Place(self.sheet) if n is None else Place(self.sheet, max(self.heads.row, self.sheet.top), n)

    def ask(self, about: int | Column | None, question: str) -> None:
        """What the user has mapped is not asked again. A `Column` stands for a value for every row."""
        if about not in self.given:
            self.questions.setdefault(about, question)

    @property
    def unused(self) -> list[int]:
        taken = {*self.uses, *(each.n for each in self.filters)}
        if self.is_by_date:
            taken.update(self.heads.dated)
        return [n for n in self.heads.labels if n not in taken]

    @property
    def is_by_date(self) -> bool:
        """Whether this is a history with a column for each date."""
        dated = any(use.column.field == "date" for use in self.uses.values())
        return self.holds in (Holds.ORDERS, Holds.FORECAST) and bool(self.heads.dated) and not dated
