"""Faults and warnings, gathered as the sheets are read."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xl_addin.areas import Area
from xl_addin.errors import Fault
from xl_addin.inputs.cell.contents import Cell, SheetCells, Uncalculated, is_blank
from xl_addin.inputs.cell.names import name_of

MOST_PER_SHEET = 200
_MOST_ALIKE = 10
_LONGEST_QUOTE = 80
_MOST_NAMED = 3


class Place(NamedTuple):
    """A cell or, with no row, a whole sheet. A value that is on no sheet has row 0 of a block of its own."""

    sheet: SheetCells
    row: int = 0
    column: int = 0

    @property
    def address(self) -> str | None:
        return Area.cell(self.row, self.column).a1 if self.row else None

    @property
    def cell(self) -> Cell:
        return self.sheet.at(self.row, self.column)

    def fault(self, message: str, fix: str = "") -> Fault:
        value = None if is_blank(self.cell) else shown(self.cell)
        return Fault(message, fix, self.sheet.name, self.address, value)


# A place, what is wrong there, and the fix.
Finding = tuple[Place, str, str]


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    text = cell.formula if isinstance(cell, Uncalculated) else name_of(cell)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"


def some_of(names: Sequence[str]) -> str:
    """The first few names, which are already in quotes, and a count of the rest."""
    named = list(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        named.append(f"{len(names) - _MOST_NAMED:,} more")
    return " and ".join(filter(None, [", ".join(named[:-1]), *named[-1:]]))


def some_quoted(names: Iterable[str]) -> str:
    return some_of([f'"{name}"' for name in names])


class NotCounted(NamedTuple):
    """A filled column, a setting or a sheet that no figure of `model` rests on. A sheet has no `name`.

    A `descriptive` one, such as Notes, could not have changed the answer, and has no warning.
    """

    sheet: str
    name: str | None
    descriptive: bool = False
    model: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.sheet})" if self.name else f"the sheet {self.sheet}"


class Log:
    """Keeps the first fault of each cell: any later one follows from it."""

    def __init__(self, model: str = "", most_faults: int = MOST_PER_SHEET, most_warnings: int = 0) -> None:
        self.warnings: list[Fault] = []
        self.not_counted: list[NotCounted] = []
        # What a reader of the result must know about it, a sentence each.
        self.caveats: list[str] = []
        # Inputs about stock that were not given, and so were taken as 0.
        self.assumed: list[str] = []
        self._model, self._most, self._most_warnings = model, most_faults, most_warnings or most_faults
        self._faults: list[tuple[Place, Fault]] = []
        self._at_fault: set[tuple[int, int, int]] = set()
        self._counts: Counter[str] = Counter()

    def fault(self, place: Place, message: str, fix: str = "") -> None:
        if place.row >= place.sheet.top and self.is_at_fault(place):
            return
        self._at_fault.add((id(place.sheet), place.row, place.column))
        self._counts[place.sheet.name] += 1
        if self._counts[place.sheet.name] <= self._most:
            self._faults.append((place, place.fault(message, fix)))

    def excuse(self, place: Place) -> None:
        """Report nothing more of a cell whose header is at fault."""
        self._at_fault.add((id(place.sheet), place.row, place.column))

    def uncalculated(self, place: Place, what: str) -> None:
        message = f"{what} is a formula that was saved without its value."
        self.fault(place, message, "Open the workbook in Excel, let it calculate and save it.")

    def warn(self, place: Place, message: str, fix: str = "") -> None:
        if len(self.warnings) < self._most_warnings:
            self.warnings.append(place.fault(message, fix))

    def warn_of_some(self, alike: Sequence[Finding], most: int = _MOST_ALIKE) -> None:
        """Warn of the first few of one kind. The last of them says where the others are."""
        for count, (place, message, fix) in enumerate(alike[:most], 1):
            if count == most and (others := [other.address or "" for other, _, _ in alike[most:]]):
                more = f" and {len(others) - _MOST_ALIKE:,} more" * (len(others) > _MOST_ALIKE)
                fix = f"{fix} Likewise {', '.join(others[:_MOST_ALIKE])}{more}."
            self.warn(place, message, fix)

    def leave_out(self, place: Place, message: str = "", fix: str = "", name: str | None = None) -> None:
        """Record that a sheet, or what a cell heads, is not counted. With no message it only describes."""
        name = name or (shown(place.cell) if place.row else None)
        self.not_counted.append(NotCounted(place.sheet.name, name, not message, self._model))
        if message:
            self.warnings.append(place.fault(message, fix))

    def caveat(self, place: Place, message: str, fix: str = "") -> None:
        """A warning that the result repeats."""
        self.caveats.append(message)
        self.warnings.append(place.fault(message, fix))

    def leave_for_later(
        self, place: Place, what: str, version: int, since: int, may_be_included: bool = False
    ) -> None:
        """Leave out `what`, which the workbook's format does not have yet."""
        settings = "Part settings" if self._model == "parts" else "Settings"
        fix = f'To count it, set "Format version" to {since} on the {settings} sheet.'
        fix += " If your other figures already allow for it, it would then count twice." * may_be_included
        self.leave_out(place, f"{what} is not counted, since this workbook is in format {version}.", fix)

    def is_at_fault(self, place: Place) -> bool:
        return (id(place.sheet), place.row, place.column) in self._at_fault

    @property
    def faults(self) -> list[Fault]:
        """Sheet by sheet, from the top down."""
        order = {name: position for position, name in enumerate(self._counts)}
        listed = sorted(
            self._faults, key=lambda item: (order[item[0].sheet.name], item[0].row, item[0].column)
        )
        rest = [
            Fault(
                f"{count - self._most:,} more faults are not listed.",
                "Mend these and check again.",
                name,
            )
            for name, count in self._counts.items()
            if count > self._most
        ]
        return [fault for _, fault in listed] + rest
