"""From the sheets of a workbook to its models."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from solver.errors import Flaw, ProblemError
from xl_addin.errors import Fault, InputError
from xl_addin.inputs import import_notes
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import MOST_PER_SHEET, NotCounted
from xl_addin.inputs.cell.size_limits import within_limits
from xl_addin.inputs.schema import configuration_tables, parts_tables
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.sheet.reading import InputArea, Reading
from xl_addin.inputs.sheet.sheet_names import Found, resembles

if TYPE_CHECKING:
    from solver import configuration, parts
    from solver.configuration import Stage
    from solver.configuration.analyses.risk.changes import Change
    from xl_addin.inputs.history.findings import History

MODELS: Mapping[str, Sequence[Table]] = {
    "configuration": configuration_tables.TABLES,
    "parts": parts_tables.TABLES,
}
_TITLES = {"configuration": "supply chain", "parts": "part selection"}


@dataclass(frozen=True)
class Models:
    """What a workbook holds: either problem or both, and warnings about how its cells were read.

    `period_unit` is "days", "weeks" and so on, or "periods". `currency` is the one that the inputs name.
    `conversions` are the rules by which times were converted, such as "A week is 5 days." `formats` has
    the format that each model was read in. `doubts` are those of the warnings that an import left unsettled,
    and `caveats` others that a result must repeat. `assumed` names the inputs about stock that were taken as
    0, and `unbid` has the items that were left out for want of a bid.
    """

    configuration: configuration.Problem | None = None
    parts: parts.Problem | None = None
    time_limit: float | None = None
    warnings: tuple[Fault, ...] = ()
    what_if: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    simulation_periods: int | None = None
    simulation_seed: int | None = None
    period_unit: str = "periods"
    currency: str | None = None
    fill_rate_targets: Mapping[str, float] = field(default_factory=dict)
    not_counted: tuple[NotCounted, ...] = ()
    conversions: tuple[str, ...] = ()
    history: History | None = None
    scenarios: tuple[Change, ...] = ()
    formats: Mapping[str, int] = field(default_factory=dict)
    doubts: tuple[Fault, ...] = ()
    caveats: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    unbid: tuple[Stage, ...] = ()
    sheets: tuple[InputArea, ...] = field(default=(), repr=False, compare=False)
    _readings: tuple[Reading, ...] = field(default=(), repr=False, compare=False)

    def locate(self, error: ProblemError) -> InputError:
        """The flaws that a solver found, each at its cell."""
        return InputError(map(self._fault, error.flaws))

    def _fault(self, flaw: Flaw) -> Fault:
        for reading in self._readings:
            if place := reading.origins.place(flaw):
                return place.fault(flaw.message, flaw.fix)
        return Fault(flaw.message, flaw.fix)


def wanted(sheet_name: str) -> bool:
    """Whether a host should read this sheet. Near misses are read too, so that they can be reported."""
    tables = (table for tables in MODELS.values() for table in tables)
    return import_notes.is_notes(sheet_name) or any(resembles(sheet_name, table) for table in tables)


def read_models(sheets: Sequence[SheetCells], most_faults: int = MOST_PER_SHEET) -> Models:
    """The models on these sheets. Raises `InputError` with up to `most_faults` for each sheet."""
    doubts = tuple(import_notes.open_doubts(sheets))
    sheets = [
        within_limits(each) for each in sheets if wanted(each.name) and not import_notes.is_notes(each.name)
    ]
    found = {model: Found(tables, sheets) for model, tables in MODELS.items()}
    present = [model for model in found if found[model].is_model]
    if not present:
        present = [max(found, key=lambda model: (len(found[model].complete), len(found[model].sheets)))]
        if not found[present[0]].sheets:
            raise InputError([_no_model()])
    readings, warnings = [], []
    for model, candidate in found.items():
        refusals = [sheet.refusal for sheet in candidate.sheets.values() if sheet.refusal]
        if model not in present:
            message = f"This sheet is not read: the other sheets of a {_TITLES[model]} model are missing."
            warnings += [Fault(message, sheet=candidate.sheets[table].name) for table in candidate.complete]
            warnings += refusals
        elif refusals:
            raise InputError(refusals)
        else:
            reading = Reading(model, candidate.tables, candidate.sheets, (), candidate.version, most_faults)
            readings.append(reading)
            for table, finding in candidate.report(reading.log).items():
                reading.lack(table, finding)
    return replace(assemble(readings, [*doubts, *warnings]), doubts=doubts)


def assemble(readings: Sequence[Reading], warnings: Sequence[Fault] = ()) -> Models:
    """Read each model. Beside a model that is filled in, a template that is still blank is passed over."""
    values = _read(readings)
    used = [reading for reading in readings if not reading.is_blank] or readings
    if faults := [fault for reading in used for fault in reading.log.faults]:
        raise InputError(faults)
    blank = [
        Fault(f"The {_TITLES[reading.model]} sheets are still blank, so they were passed over.")
        for reading in readings
        if reading not in used
    ]
    return Models(
        **{name: value for reading in used for name, value in values[reading].items()},
        warnings=(*warnings, *blank, *(warning for reading in used for warning in reading.log.warnings)),
        currency=next(filter(None, (reading.measures.currency for reading in used)), None),
        not_counted=tuple(item for reading in used for item in reading.log.not_counted),
        conversions=tuple({rule: None for reading in used for rule in reading.measures.rules}),
        caveats=tuple(caveat for reading in used for caveat in reading.log.caveats),
        assumed=tuple(name for reading in used for name in reading.log.assumed),
        formats={reading.model: reading.version for reading in used},
        sheets=tuple(area for reading in used for area in reading.areas),
        _readings=tuple(used),
    )


def _read(readings: Sequence[Reading]) -> dict[Reading, dict[str, Any]]:
    """The fields of `Models` that each model fills. A solver is imported only if its model is there."""
    by_model, values = {reading.model: reading for reading in readings}, {}
    if chain := by_model.get("configuration"):
        from xl_addin.inputs.configuration import read_configuration

        values[chain] = read_configuration(chain)
    if reading := by_model.get("parts"):
        from xl_addin.inputs.parts import read_parts

        values[reading] = {
            "parts": read_parts(reading, chain, values[chain]["configuration"] if chain else None)
        }
    return values


def _no_model() -> Fault:
    needs = [
        f"a {_TITLES[model]} model needs the sheets "
        + ", ".join(table.sheet for table in tables if table.required)
        for model, tables in MODELS.items()
    ]
    fix = "Start from a template or an example, or make one from your own exports with Import."
    return Fault(f"This workbook holds no model: {'; '.join(needs)}.", fix)
