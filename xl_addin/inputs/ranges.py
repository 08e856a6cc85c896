"""Reading the ranges that a worksheet function is given. The caller says which table each one holds."""

from collections.abc import Iterable, Mapping
from typing import Any

from xl_addin.errors import Fault, InputError
from xl_addin.inputs.cell.contents import Cell, SheetCells
from xl_addin.inputs.cell.names import Names, name_of
from xl_addin.inputs.cell.size_limits import within_limits
from xl_addin.inputs.layout.header_words import match
from xl_addin.inputs.models import MODELS, Models, assemble
from xl_addin.inputs.schema.declarations import FORMAT_VERSION, Column, Table
from xl_addin.inputs.sheet.reading import Reading, Record
from xl_addin.inputs.sheet.settings import format_of, stated_format


def read_ranges(ranges: Mapping[Table, SheetCells], overrides: Iterable[tuple[Cell, Cell]] = ()) -> Models:
    """The models whose tables these are. Each override names a setting of the last, and a value for it."""
    _check_sizes(ranges.values())
    given = {
        model: {table: ranges[table] for table in tables if table in ranges}
        for model, tables in MODELS.items()
    }
    models = [model for model in MODELS if given[model]]
    readings = []
    for model in models:
        own = list(overrides) if model == models[-1] else []
        version = _format(MODELS[model][0], given[model], own)
        readings.append(Reading(model, MODELS[model], given[model], own, version))
    return assemble(readings)


def _format(settings: Table, ranges: Mapping[Table, SheetCells], overrides: list[tuple[Cell, Cell]]) -> int:
    """A formula with no table of settings that names a later table or setting asks for its format."""
    named = {found.column: value for name, value in overrides if (found := match(name, settings.columns))}
    stated = stated_format(ranges[settings], settings) if settings in ranges else None
    stated = format_of(named.get(FORMAT_VERSION)) or stated or 1
    later = {table.sheet: table.since for table in ranges if table.since > stated}
    later |= {column.header: column.since for column in named if column.since > stated}
    needed = max(later.values(), default=stated)
    if later and settings in ranges:
        # Going on in the later format would also count columns that this workbook's other results leave out.
        fix = f'Set "Format version" to {needed} on {settings.sheet}, or add that as a pair.'
        name = max(later, key=later.__getitem__)
        raise InputError(
            [Fault(f'"{name}" needs format {needed}, and these settings are in format {stated}.', fix)]
        )
    return needed


def read_table(table: Table, sheet: SheetCells, models: Models | None = None) -> list[Record]:
    """The rows of a table that is no part of a model. Names come back as `models` spells them."""
    _check_sizes([sheet])
    reading = Reading("", [table], {table: sheet})
    for other in models._readings if models else ():
        reading.names.update(other.names)
        reading.measures.periods_per_year = (
            reading.measures.periods_per_year or other.measures.periods_per_year
        )
    rows = reading.rows(table)
    if reading.log.faults:
        raise InputError(reading.log.faults)
    return rows


def read_value(column: Column, cell: Cell) -> Any:
    """One argument, read as a setting would be. None if it is blank and has no default."""
    table = Table(column.header, None, "", [column])
    reading = Reading("", [table], {}, [(column.header, cell)])
    value = reading.settings(table).get(column.field)
    if reading.log.faults:
        raise InputError(reading.log.faults)
    return value


def match_name(cell: Cell, names: Iterable[str]) -> str | None:
    """The one of `names` that a cell means."""
    return Names(names).find(name_of(cell))


def _check_sizes(sheets: Iterable[SheetCells]) -> None:
    if refusals := [refusal for sheet in sheets if (refusal := within_limits(sheet).refusal)]:
        raise InputError(refusals)
