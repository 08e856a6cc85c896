"""One call of a worksheet function: its arguments sorted into tables, settings and extras, and read."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from solver.errors import ProblemError
from xl_addin.addin.signatures import LONGEST_WAIT, TIME_LIMIT, USUAL_WAIT, Function
from xl_addin.areas import quoted
from xl_addin.errors import Fault, InputError, UserError
from xl_addin.inputs.cell.contents import Cell, SheetCells, is_blank
from xl_addin.inputs.cell.fault_log import Place, shown
from xl_addin.inputs.cell.names import Names, name_of
from xl_addin.inputs.cell.unit_words import format_code
from xl_addin.inputs.column.solver_values import default
from xl_addin.inputs.layout.header_words import match
from xl_addin.inputs.models import MODELS
from xl_addin.inputs.ranges import match_name, read_ranges, read_table, read_value
from xl_addin.inputs.schema.configuration_tables import DEMAND, LINKS, OPTIONS, STAGES
from xl_addin.inputs.schema.declarations import FORMAT_VERSION, Column, Kind, Table
from xl_addin.reports.phrases import money

Answer = float | str | list[list[float | str]]

MORE_TIME = f'Add "{TIME_LIMIT}", {LONGEST_WAIT} or use the ribbon\'s button.'
_TABLES = {name.lower(): table for tables in MODELS.values() for table in tables for name in table.names}
_SECONDS = Column(TIME_LIMIT, "seconds", Kind.SECONDS, "", required=True, within=(1, LONGEST_WAIT))


class Unanswered(Exception):
    """The input is sound, but there is no figure that can be stood behind. The text says why."""


def check_proven(status: str, cost: float, gap: float) -> None:
    """A lone number could not say that it is unproven, so it is not given."""
    if status != "optimal":
        raise Unanswered(
            f"Not proven in time: the best plan so far costs {money(cost)}, and a better one could save up "
            f"to {money(gap)}. {MORE_TIME}"
        )


class Call:
    """`given` holds each argument and extra by its declared name. Raises `UserError` for bad input."""

    def __init__(self, function: Function, arguments: Sequence[SheetCells]) -> None:
        self.given = dict(zip(function.arguments, arguments, strict=False))
        tables = [table for name in function.arguments if (table := _table(name))]
        settings = next(table for table in tables if table.is_settings)
        overrides = self._sort_pairs(arguments[len(function.arguments) :], function, settings)
        # A table that cannot be done without is read even when empty, so that the fault names it.
        filled = [_table(name) for name, cells in self.given.items() if any(cells.filled_rows())]
        needed = [table for table in tables if table not in (settings, LINKS, STAGES in filled and DEMAND)]
        if filled.count(STAGES) > 1:
            raise UserError('"Stages" and "Items" are one table. Delete one.')
        ranges = {
            table: self.table(name)
            for name, cells in self.given.items()
            if (table := _table(name)) and (table in needed or any(cells.filled_rows()))
        }
        if settings not in ranges and any(_is_alias(name) for name in self.given):
            overrides.insert(0, (FORMAT_VERSION.header, 3))
        if OPTIONS not in tables and any(table in MODELS["configuration"] for table in ranges):
            self._check_whole_chain()
        self.models = read_ranges(ranges, overrides)

    def _check_whole_chain(self) -> None:
        """A part selection that is given any of a chain's tables needs all four."""
        if missing := [name for name in ("Options", "Links", "Demand", "Settings") if name not in self.given]:
            raise UserError(
                f'The supply chain lacks "{missing[0]}". Add that pair, with "" if there is no such table.'
            )

    def _sort_pairs(
        self, arguments: Sequence[SheetCells], function: Function, settings: Table
    ) -> list[tuple[Cell, Cell]]:
        """Put the extras into `given`, and return the rest as overrides of settings."""
        overrides: list[tuple[Cell, Cell]] = []
        seen = set()
        extras = Names([*function.extras, TIME_LIMIT])
        for name, value in _pairs(arguments):
            extra = extras.find(name_of(name))
            setting = None if extra else match(name, settings.columns)
            meaning = extra or (setting.column.header if setting else name)
            if meaning in seen:
                raise UserError(f'"{meaning}" is given twice. Delete one.')
            seen.add(meaning)
            if meaning in extras:
                self.given[meaning] = value
            elif not setting and (near := extras.nearest(name, cutoff=0.75)):
                raise UserError(f'"{name}" is unknown. Did you mean "{near}"?')
            else:
                overrides.append((name, _as_typed(name, value)))
        return overrides

    def check_not_forgotten(self, name: str, sheet: SheetCells) -> None:
        """A button would use this optional sheet. A formula must pass it, so that Excel sees it change."""
        table = _table(name)
        if not (table and self.counts(name) and any(sheet.filled_rows())) or table in map(_table, self.given):
            return
        # A name alone, or with its group, changes no cost.
        inert = {table.columns[0].field, "group", "description"}
        defaults = {column.field: default(column) for column in table.columns}
        with suppress(InputError):
            rows = read_table(table, sheet, self.models)
            if all(
                field in inert or value == defaults.get(field) for row in rows for field, value in row.items()
            ):
                return
        raise UserError(
            f'The formula leaves out the sheet {sheet.name}. Add "{name}", {quoted(sheet.name)}!A:ZZ '
            f'to use it, or "{name}", "" to do without.'
        )

    def counts(self, name: str) -> bool:
        """Whether the workbook's format has a sheet of this name."""
        table = _TABLES[name.lower()]
        model = next(model for model, tables in MODELS.items() if table in tables)
        return (3 if _is_alias(name) else table.since) <= self.models.formats.get(model, 0)

    @property
    def format(self) -> int:
        return max(self.models.formats.values())

    def answered_by(self, compute: Callable[["Call"], Answer]) -> Answer:
        try:
            return compute(self)
        except ProblemError as error:
            raise self.models.locate(error) from error

    @property
    def time_limit(self) -> float:
        """The Settings table's limit is meant for the button, so it may shorten the wait but no more."""
        if (seconds := self.value(_SECONDS)) is not None:
            return seconds
        return USUAL_WAIT if self.models.time_limit is None else min(self.models.time_limit, USUAL_WAIT)

    @property
    def warnings(self) -> Answer:
        return [[str(warning)] for warning in self.models.warnings] or "None"

    def value(self, column: Column) -> float | None:
        """The number in the pair that `column` heads, if the formula has that pair."""
        cells = self.given.get(column.header)
        return None if cells is None else float(read_value(column, _single(column.header, cells)))

    def one_of(self, name: str, allowed: Iterable[str], default: str | None = None) -> str:
        """The one of `allowed` that the argument called `name` means."""
        if default and name not in self.given:
            return default
        allowed, cells = list(allowed), self.given[name]
        cell = _single(name, cells)
        if found := match_name(cell, allowed):
            return found
        near = Names(allowed).nearest(name_of(cell))
        fix = f'Did you mean "{near}"?' if near else f"Use one of: {', '.join(allowed[:15])}."
        what = "blank" if is_blank(cell) else f'"{shown(cell)}", which is unknown'
        message = f"The {name.lower()} is {what}."
        raise InputError(
            [Place(cells, cells.top, cells.left).fault(message, fix) if cells.name else Fault(message, fix)]
        )

    def table(self, name: str) -> SheetCells:
        cells = self.given[name]
        return replace(cells, name=cells.name or name)


def refusal(sheet: SheetCells, names: Sequence[str], message: str, fix: str) -> InputError:
    """A fault in a table of choices, at the last of `names` in the last row that has them all."""
    place = Place(sheet)
    for row, cells in sheet.filled_rows():
        columns = {match_name(cell, names): column for column, cell in enumerate(cells, sheet.left)}
        if columns.keys() >= set(names):
            place = Place(sheet, row, columns[names[-1]])
    return InputError([place.fault(message, fix)])


def _table(argument: str) -> Table | None:
    return _TABLES.get(argument.lower().replace("_", " "))


def _is_alias(name: str) -> bool:
    table = _table(name)
    return table is not None and name.lower() == table.alias.lower()


def _pairs(arguments: Sequence[SheetCells]) -> Iterable[tuple[str, SheetCells]]:
    fix = 'After the tables, give a name and then its value, such as "Holding rate", 30%.'
    for position in range(0, len(arguments), 2):
        cells = arguments[position]
        name = cells.rows[0][0]
        if not _is_single(cells) or not isinstance(name, str):
            raise UserError(f"Pair {position // 2 + 1} does not start with a name. {fix}")
        if position + 1 == len(arguments):
            raise UserError(f'"{shown(name)}" has no value. {fix}')
        yield name, arguments[position + 1]


def _is_single(cells: SheetCells) -> bool:
    return len(cells.rows) == len(cells.rows[0]) == 1


def _single(name: str, cells: SheetCells) -> Cell:
    if not _is_single(cells):
        raise UserError(
            f'"{name}" takes one value here, not a range. Give one cell, and fill the formula down.'
        )
    return cells.rows[0][0]


def _as_typed(name: str, cells: SheetCells) -> Cell:
    """An override reaches the reader without its format, which alone tells 150% from 1.5%."""
    cell = _single(name, cells)
    is_percentage = "%" in format_code(cells.number_formats.get((cells.top, cells.left), ""))
    return f"{cell * 100:.15g}%" if is_percentage and isinstance(cell, int | float) else cell
