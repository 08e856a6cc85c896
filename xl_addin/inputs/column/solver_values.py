"""The cells of one column as the values that the solver takes."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from xl_addin.inputs.cell import size_limits
from xl_addin.inputs.cell.contents import Cell, SheetCells, Uncalculated, error_code
from xl_addin.inputs.cell.date_text import date_readings
from xl_addin.inputs.cell.fault_log import Log, Place, shown
from xl_addin.inputs.cell.names import Names, name_key, name_of
from xl_addin.inputs.layout.header_words import key
from xl_addin.inputs.schema.declarations import Column, Kind

_TICKS = ("x", "✓", "✔", "☑", "☒")
_YES = ("yes", "y", "true", "t", "1", "ja", "oui", "si", "sí", "wahr", "vrai", *_TICKS)
_NO = ("no", "n", "false", "f", "0", "nein", "non", "falsch", "faux", "☐")
_NOT_GIVEN = ("-", "--", "n/a", "n.a.", "(blank)")
# These could be the name of a vendor or of a region.
_NOT_GIVEN_UNLESS_NAME = ("na", "none", "null", "unlimited", "no limit")


@dataclass
class Strip:
    """The cells that hold one column's values, each with its row and column. A blank is None.

    `note` is what the header at `head` says besides the column's name. `cell_notes` is what a Unit or
    Currency column says about each cell. The blanks of a `deferred` strip are left for its reader to fill.

    Reading notes, by position, the unit of `goods` typed beside a number, the unit of time that a number was
    `converted` from, the numbers whose unit of time is `unstated`, and the prices that were `declined`.
    """

    column: Column
    sheet: SheetCells
    cells: list[Cell]
    positions: list[tuple[int, int]]
    head: Place
    note: str = ""
    cell_notes: list[str] = field(default_factory=list)
    deferred: bool = False
    goods: dict[int, str] = field(default_factory=dict)
    converted: dict[int, str] = field(default_factory=dict)
    unstated: set[int] = field(default_factory=set)
    declined: set[int] = field(default_factory=set)

    def add(self, cell: Cell, row: int, column: int) -> None:
        self.cells.append(cell)
        self.positions.append((row, column))

    def place(self, index: int) -> Place:
        return Place(self.sheet, *self.positions[index])


def default(column: Column) -> Any:
    """The solver's value for a blank."""
    if column.kind is Kind.YES_NO and column.default is not None:
        return column.default in ("Yes", True)
    return column.choices.get(str(column.default), column.default)


def stand_in(column: Column, row: int) -> Any:
    """A value for a cell at fault, so that the rest of the model can still be checked."""
    if column.kind.is_number:
        return math.nan
    if column.kind is Kind.NAME:
        return f"(row {row})" if column.required else None
    return (
        default(column)
        if column.default is not None or not column.required
        else next(iter(column.choices.values()), False)
    )


def is_not_given(cell: Cell, column: Column) -> bool:
    """Whether text such as "n/a" stands for a blank. A dash for a quantity might mean 0 as well as 1."""
    if not isinstance(cell, str) or column.required or column.default not in (None, 0, "No"):
        return False
    text = name_key(cell.strip())
    return text in _NOT_GIVEN or (column.kind is not Kind.NAME and text in _NOT_GIVEN_UNLESS_NAME)


def readable(strip: Strip, log: Log) -> tuple[list[Any], list[int]]:
    """A value for each cell that is blank or at fault, and the positions of the cells still to be read."""
    column = strip.column
    values: list[Any] = [None if strip.deferred else default(column)] * len(strip.cells)
    unread, dashed = [], []
    for index, cell in enumerate(strip.cells):
        if cell is None and column.required and not strip.deferred:
            report_blank(strip, index, log)
        elif isinstance(cell, Uncalculated):
            log.uncalculated(strip.place(index), column.header)
        elif code := error_code(cell):
            message = f"{column.header} shows the error {code}."
            log.fault(strip.place(index), message, "Mend the formula, or type the value.")
        else:
            if is_not_given(cell, column):
                dashed.append(index)
            elif cell is not None:
                unread.append(index)
            continue
        values[index] = stand_in(column, strip.positions[index][0])
    if dashed:
        text = shown(strip.cells[dashed[0]])
        log.warn(strip.place(dashed[0]), f'"{text}" was read as a blank {column.header}.')
    return values, unread


def report_blank(strip: Strip, index: int, log: Log) -> None:
    log.fault(strip.place(index), f"{_subject(strip.column)} is blank.", _fix_for_blank(strip.column))


def _subject(column: Column) -> str:
    return f'"{column.header}"' if column.header.endswith(" is") else column.header


def _fix_for_blank(column: Column) -> str:
    if column.kind.is_number:
        return "Enter a number: a blank is never read as 0."
    if column.drop_down:
        return f"Enter {_either(column.drop_down)}."
    if column.fills_down:
        return "Enter it: a name is carried down, but not past a note, a rule or a total."
    return "Enter it, or clear the row."


def _either(labels: Sequence[str]) -> str:
    return f"{', '.join(labels[:-1])} or {labels[-1]}"


def read_names(strip: Strip, names: Names | None, log: Log) -> list[Any]:
    """A name that is not among `names` is left as it is: the solver says what is wrong with it."""
    values, unread = readable(strip, log)
    column, formats = strip.column, strip.sheet.number_formats
    for index in unread:
        cell = strip.cells[index]
        name = name_of(cell)
        if not isinstance(cell, str) and name.isdigit():
            number_format = formats.get(strip.positions[index], "")
            name = name.zfill(len(number_format)) if re.fullmatch("0+", number_format) else name
        if not name or len(name) > size_limits.NAME_LENGTH:
            fix = f"Enter a name of 1 to {size_limits.NAME_LENGTH} characters."
            log.fault(strip.place(index), f"{column.header} is too {'long' if name else 'short'}.", fix)
            name = stand_in(column, strip.positions[index][0])
        elif names is not None and column.defines:
            name = names.define(name)
        elif names is not None:
            name = _refer(name, names, strip.place(index), log)
        values[index] = name
    return values


def _refer(name: str, names: Names, place: Place, log: Log) -> str:
    found = names.find(name)
    if found is None and len(alike := names.lookalikes(name)) > 1:
        message = f'"{name}" could be "{alike[0]}" or "{alike[1]}".'
        log.fault(place, message, "Type the name in full, with an apostrophe before it.")
    elif found and name.isdigit() and not isinstance(place.cell, str) and (alike := names.lookalikes(found)):
        message = f'The number {name} was read as "{found}", but there is also "{alike[0]}".'
        log.warn(place, message, "If you mean that one, type it with an apostrophe before it.")
    return found or name


def read_last_days(strip: Strip, log: Log) -> list[Any]:
    """The latest day that each cell can mean. No figure rests on it, so a doubt is no reason to stop."""
    values, unread = readable(strip, log)
    for index in unread:
        values[index] = max(date_readings(strip.cells[index]).values(), default=None)
    message, fix = "is not a date, so nothing says when it has passed.", "Enter one such as 2031-01-31."
    unclear = [index for index in unread if not values[index] and not isinstance(strip.cells[index], date)]
    log.warn_of_some([(strip.place(n), f'"{shown(strip.cells[n])}" {message}', fix) for n in unclear], most=1)
    return values


def read_choices(strip: Strip, log: Log) -> list[Any]:
    """Yes or No, or one of the column's choices."""
    values, unread = readable(strip, log)
    column = strip.column
    meanings: Mapping[str, str | bool]
    spell: Callable[[str], str]
    if column.kind is Kind.YES_NO:
        spell, meanings = name_key, dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
    else:
        labels = {**column.choice_synonyms, **{label: label for label in column.choices}}
        spell, meanings = key, {key(word): column.choices[label] for word, label in labels.items()}
    given = {index: spell(name_of(strip.cells[index])) for index in unread}
    for index, word in given.items():
        if word in meanings:
            values[index] = meanings[word]
        else:
            message = f'{_subject(column)} is "{shown(strip.cells[index])}", which is not one of its choices.'
            fix = f"Enter {_either(column.drop_down)}{'' if column.required else ', or leave it blank'}."
            log.fault(strip.place(index), message, fix)
            values[index] = stand_in(column, 0)
    only_ticks = given and all(word in _TICKS for word in given.values())
    if only_ticks and default(column) is True and None in strip.cells:
        message = f"{column.header} is ticked on other rows and blank here, but a blank also means Yes."
        log.fault(
            strip.place(strip.cells.index(None)), message, "Enter No wherever you mean no, or Yes here."
        )
    return values
