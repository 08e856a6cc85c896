"""The changes of the Scenarios sheet."""

from collections.abc import Iterator
from dataclasses import replace

from solver.configuration import Problem
from solver.configuration.analyses.risk.changes import Change
from solver.configuration.analyses.risk.changes import Names as KnownNames
from solver.configuration.analyses.risk.checks import check_changes
from solver.errors import Flaw
from xl_addin.inputs.cell.names import Names, name_key
from xl_addin.inputs.cell.unit_words import format_code
from xl_addin.inputs.column.solver_values import Strip
from xl_addin.inputs.schema.declarations import Kind
from xl_addin.inputs.schema.scenario_table import CHANGE, SCENARIOS, VALUE
from xl_addin.inputs.sheet.reading import Reading, Record

_PERCENTAGE = replace(VALUE, kind=Kind.SURCHARGE)
_PERIODS = replace(VALUE, kind=Kind.TIME, unit="periods")
_ALL = ("all", "everything")


def read_scenarios(reading: Reading, problem: Problem | None, unbid: Names) -> tuple[Change, ...]:
    """With no `problem`, since other sheets are at fault, the names cannot be checked yet."""
    # A row that names a change is data, even after a gap.
    reading.names["change"] = Names([*CHANGE.choices, *CHANGE.choice_synonyms])
    rows = reading.rows(SCENARIOS)
    if strip := reading.origins.strip(SCENARIOS.collection, VALUE.field):
        _read_values(reading, strip, rows)
    if not rows or problem is None:
        return ()
    scope = KnownNames(problem)
    known = Names(name for names in scope.known.values() for name in names)
    for n, row in enumerate(rows):
        if name := row.get("applies_to"):
            if unbid.find(name) and not known.find(name):
                message = f'"{name}" has no bid, so a scenario cannot change it.'
                reading.log.fault(reading.place(SCENARIOS, n, "applies_to"), message, "Delete this row.")
            row["applies_to"] = known.find(name) or (None if name_key(name) in _ALL else name)
    changes = tuple(Change(**row) for row in rows)
    whats = reading.origins.strip(SCENARIOS.collection, CHANGE.field)

    def follows(flaw: Flaw) -> bool:
        """A row whose Change could not be read has a stand-in, which its other cells need not fit."""
        return not whats or reading.log.is_at_fault(whats.place(flaw.index or 0))

    reading.build(lambda: check_changes(scope, changes), follows)
    reading.warn(_own_work_taxed(problem, changes))
    return changes


def _own_work_taxed(problem: Problem, changes: tuple[Change, ...]) -> Iterator[Flaw]:
    supplied = {link.customer for link in problem.links}
    own = next((o.stage for o in problem.options if o.stage in supplied and not (o.vendor or o.origin)), None)
    for index, change in enumerate(changes):
        if own and change.what == "duty" and change.value and not change.applies_to:
            message = f'This duty applies to every stage, even to work such as "{own}" that names no vendor.'
            fix = "To tax only what you import, give a row to each origin or vendor."
            yield Flaw(message, fix, SCENARIOS.collection, index, CHANGE.field)


def _read_values(reading: Reading, strip: Strip, rows: list[Record]) -> None:
    """Put a number in place of each row's text: a time for Lead time, and else a percentage."""
    given = [n for n, row in enumerate(rows) if "value" in row and row["what"] != "lost"]
    times = [n for n in given if rows[n]["what"] == "lead_time"]
    for n in times:
        # A new row of a table takes the format of the one above, and then a typed 10 becomes 0.1.
        percent = "%" in format_code(strip.sheet.number_formats.get(strip.positions[n], ""))
        if percent and not isinstance(strip.cells[n], str):
            fix = "Set the cell's format to General, and type the periods to add."
            reading.log.fault(strip.place(n), "This change of lead time is shown as a percentage.", fix)
    for column, some in ((_PERIODS, times), (_PERCENTAGE, sorted(set(given) - set(times)))):
        values = reading.figures(strip, column, some)
        for n, value in zip(some, values, strict=True):
            rows[n]["value"] = value
