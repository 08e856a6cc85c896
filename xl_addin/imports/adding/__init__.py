"""Bids taken into a model that exists. Rows and columns are added, and no figure of the user's changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xl_addin.errors import Fault, InputError, UserError
from xl_addin.imports import report, workbook
from xl_addin.imports.adding.amending import Amending
from xl_addin.imports.adding.bids import NewBids
from xl_addin.imports.adding.memory import Memory
from xl_addin.imports.finding.known import Known
from xl_addin.imports.held import Held
from xl_addin.imports.importing import Progress, Settings, answerable, sources_of, without_collection
from xl_addin.imports.ledger import NO_BID, NO_PART, Ledger, grouped
from xl_addin.imports.mapping.entries import is_named_mapping
from xl_addin.imports.settings import given_settings, settings_of
from xl_addin.imports.sources import read_mapping, read_sources
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.names import Names
from xl_addin.inputs.cell.unit_words import period_unit
from xl_addin.inputs.models import read_models, wanted
from xl_addin.inputs.schema.configuration_tables import OPTIONS, STAGES
from xl_addin.inputs.schema.declarations import FORMAT, FORMAT_VERSION
from xl_addin.reports.description import Amendment, Sheet
from xl_addin.reports.phrases import count

_FAULTS_IN_A_SUMMARY = 5


@dataclass(frozen=True)
class Added:
    """`amendments` go into the model's sheets, and `sheets` are new. Both are empty if nothing is added."""

    amendments: list[Amendment]
    sheets: list[Sheet]
    summary: list[str]
    warnings: Sequence[Fault]
    faults: Sequence[Fault]


def is_needed(sheet_name: str) -> bool:
    """Whether a host should read this sheet of the model."""
    return wanted(sheet_name) or is_named_mapping(sheet_name)


@without_collection()
def add_files(
    paths: Sequence[Path],
    model: Sequence[SheetCells],
    settings: Settings = (),
    progress: Progress = lambda _: None,
    mapping: Path | None = None,
) -> Added:
    given_settings(settings)
    progress("Reading the files…")
    return add_sheets([*(read_mapping(mapping) if mapping else ()), *read_sources(paths)], model, settings)


def add_sheets(sheets: Sequence[SheetCells], model: Sequence[SheetCells], settings: Settings = ()) -> Added:
    ledger, memory, amending = Ledger(), Memory(model), Amending(model)
    summary = _bring_up_to_date(amending, model)
    amending.set(settings_of((), given_settings(settings), ledger.log))
    held = Held(amending.cells())
    is_daily = period_unit(held.settings.get("periods_per_year", 0)) == "day"
    known = Known(Names(held.stages), Names(held.vendors or (row["name"] for row in held.bids)))
    sources = sources_of(sheets, is_daily, ledger, known, memory.entries_for)
    with answerable(sources, ledger):
        new = NewBids(sources, held, memory, ledger)
    if not (amending.add(held, new.rows, ledger) or settings):
        return Added([], [], [*new.summary, "Nothing was added."], grouped(ledger.log.warnings), ())
    ledger.call_sheets(*(held.sheets[t].name if t in held.sheets else t.sheet for t in (OPTIONS, STAGES)))
    doubts = grouped(ledger.log.warnings)
    amending.note(doubts)
    amending.remember(new.sources)
    faults, _ = workbook.checked(cells := amending.cells())
    if not (has_bids := bool(held.rows[OPTIONS] or new.rows[OPTIONS])):
        faults = ()
    summary += [
        *new.summary,
        *(
            f'Left out of "{source}": {count(rows.count, "row")}. {reason}'
            for (source, reason), rows in ledger.left_out.items()
            if reason not in (NO_BID, NO_PART)
        ),
        *report.doubts_line(ledger),
        report.verdict(ledger, faults, has_bids),
        *report.fault_lines(faults[:_FAULTS_IN_A_SUMMARY], cells),
    ]
    return Added(*amending.finish(), summary, [*doubts, *grouped(ledger.remarks.warnings)], faults)


def _bring_up_to_date(amending: Amending, model: Sequence[SheetCells]) -> list[str]:
    """Rounds need the latest format. Whether to count what an older one passed over is up to the user."""
    if (version := Held(model).version) == FORMAT:
        return []
    amending.set({FORMAT_VERSION.header: FORMAT})
    if _meaning(model) != _meaning(amending.cells()):
        raise UserError(
            f"Nothing was added. This model is in format {version} and rounds need format {FORMAT}, in which "
            f"its cells would read differently. Set Format version to {FORMAT} on Settings, see that Check "
            "inputs and the results are as you mean, and add the bids again."
        )
    return [f"Format version is now {FORMAT}, in which the model reads as before."]


def _meaning(sheets: Sequence[SheetCells]) -> object:
    """The problem or, for a model that is not yet complete, its faults. Descriptions change no figure."""
    try:
        problem = read_models(sheets).configuration
    except InputError as error:
        return {(fault.sheet, fault.cell) for fault in error.faults}
    return problem and replace(problem, stages=[replace(row, description=None) for row in problem.stages])
