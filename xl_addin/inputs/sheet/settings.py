"""A list of settings: which row holds which."""

from collections.abc import Sequence
from itertools import islice

from xl_addin.errors import InputError
from xl_addin.inputs.cell.contents import Cell, SheetCells, Uncalculated, error_code, is_blank
from xl_addin.inputs.cell.fault_log import Log, Place, shown
from xl_addin.inputs.cell.names import name_of
from xl_addin.inputs.cell.number_text import written
from xl_addin.inputs.column.solver_values import Strip
from xl_addin.inputs.layout.header import SEARCHED_ROWS, Header, find_header
from xl_addin.inputs.layout.header_words import Match, caution_for, key, match, near_miss
from xl_addin.inputs.schema.declarations import FORMAT, FORMAT_VERSION, SETTING, VALUE, Column, Table

_MOST_UNKNOWN = 200


def has_settings(sheet: SheetCells, table: Table, header: Header) -> bool:
    labels = (sheet.at(row, header.columns[SETTING]) for row, _ in islice(sheet.filled_rows(), SEARCHED_ROWS))
    return any(match(label, table.columns) for label in labels)


def stated_format(sheet: SheetCells, table: Table) -> int | None:
    """The format that a list of settings states. What is wrong with that is found when the list is read."""
    if header := find_header(sheet, table):
        for row, _ in sheet.filled_rows():
            if match(sheet.at(row, header.columns[SETTING]), [FORMAT_VERSION]):
                return format_of(sheet.at(row, header.columns[VALUE]))
    return None


def format_of(cell: Cell) -> int | None:
    number = written(cell)
    return None if number is None else min(max(int(number.value), 1), FORMAT)


def find_settings(
    sheet: SheetCells, whole: Table, version: int, header: Header, log: Log
) -> dict[Column, Strip]:
    """The cell of each setting that is listed, and counts in this format."""
    table = whole.in_format(version)
    labels, values = header.columns[SETTING], header.columns[VALUE]
    units = next((n for n in header.others if key(name_of(sheet.at(header.row, n))) in ("unit", "uom")), None)
    found: dict[Column, Strip] = {}
    unknown: list[Place] = []
    named: list[tuple[Match, Place]] = []
    for row, _ in sheet.filled_rows():
        label = Place(sheet, row, labels)
        if meaning := match(label.cell, table.columns):
            named.append((meaning, label))
        elif row > header.row and not is_blank(sheet.at(row, values)) and not match(label.cell, [SETTING]):
            unknown.append(label)
    firm = {meaning.column for meaning, _ in named if not meaning.weak}
    for (column, rest, weak), label in named:
        if weak and column in firm:
            unknown.append(label)
        elif column in found:
            message = f"{column.header} is set twice, here and in {found[column].head.address}."
            log.fault(label, message, "Delete one of the two rows.")
        else:
            note = f"{rest} {name_of(sheet.at(label.row, units)) if units else ''}"
            found[column] = _strip(column, label, label._replace(column=values), note)
    absent = [column for column in table.columns if column not in found]
    for label in unknown[:_MOST_UNKNOWN]:
        if (later := match(label.cell, whole.columns)) and later.column.since > version:
            log.leave_for_later(label, f'The setting "{shown(label.cell)}"', version, later.column.since)
        elif caution := caution_for(label.cell, table):
            log.leave_out(label, f'"{shown(label.cell)}" is not counted: {caution.reason}', caution.fix)
        elif meant := _report_unknown(label, absent, log):
            found[meant] = _strip(meant, label, label._replace(column=values), "")
    _report_strays(sheet, [column for column in absent if column not in found], log)
    return found


def _strip(column: Column, label: Place, value: Place, note: str) -> Strip:
    cell = None if is_blank(value.cell) else value.cell
    return Strip(column, value.sheet, [cell], [(value.row, value.column)], label, note)


def _report_unknown(label: Place, absent: Sequence[Column], log: Log) -> Column | None:
    """Report a value whose name is no setting. Gives the setting that it is a misspelling of."""
    if isinstance(label.cell, Uncalculated):
        log.uncalculated(label, "The name of this setting")
    elif code := error_code(label.cell):
        log.fault(label, f"The name of this setting shows the error {code}.", "Type the name.")
    elif is_blank(label.cell):
        log.warn(label, "The value in this row has no setting's name beside it, so it is not used.")
    else:
        message = f'"{shown(label.cell)}" is not a setting'
        column, slip = near_miss(shown(label.cell), absent) or (None, False)
        if column and (slip or column.required):
            log.fault(label, f"{message}.", f'Did you mean "{column.header}"?')
            return column
        log.leave_out(
            label, f"{message}, so it is not used.", f'Did you mean "{column.header}"?' if column else ""
        )
    return None


def _report_strays(sheet: SheetCells, absent: Sequence[Column], log: Log) -> None:
    """A setting with its value beside it, but outside the list."""
    for row, cells in islice(sheet.filled_rows(), SEARCHED_ROWS):
        for n, cell in enumerate(cells[:100], sheet.left):
            named = match(cell, absent)
            if named and not named.weak and not is_blank(sheet.at(row, n + 1)):
                message = f"{named.column.header} stands outside the list of settings."
                log.fault(Place(sheet, row, n), message, "Move it under the others, or delete it.")


def overriding(overrides: Sequence[tuple[Cell, Cell]], table: Table, log: Log) -> dict[Column, Strip]:
    """Settings that a worksheet function was given by name. Messages name the setting in place of a cell."""
    found = {}
    for name, value in overrides:
        place = Place(SheetCells(shown(name), [[value]], top=0, left=0))
        if named := match(name, table.columns):
            found[named.column] = _strip(named.column, place, place, named.rest)
        else:
            near = near_miss(shown(name), table.columns)
            listed = ", ".join(column.header for column in table.columns)
            fix = f'Did you mean "{near[0].header}"?' if near else f"The settings are {listed}."
            log.fault(Place(SheetCells("", [])), f'"{shown(name)}" is not a setting.', fix)
    return found


def check_format(version: float, place: Place, log: Log) -> None:
    """A later format may mean anything by its other cells, so that fault is reported alone."""
    if version > FORMAT:
        message = f"This workbook is in format {version:g}, and this Chainwright reads up to format {FORMAT}."
        raise InputError([place.fault(message, "Install a later Chainwright.")])
    if version < 1:
        log.fault(place, f"There is no format {version:g}.", f"Enter {FORMAT}.")
