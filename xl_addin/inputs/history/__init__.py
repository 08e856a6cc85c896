"""Demand history and Receipts: past rows that fill the blanks of Demand and Options."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from xl_addin.areas import Area
from xl_addin.errors import Fault
from xl_addin.inputs.cell.date_text import date_readings
from xl_addin.inputs.cell.fault_log import Place, some_of
from xl_addin.inputs.chain.goods import stage_units
from xl_addin.inputs.chain.items import assume_no_lead_times
from xl_addin.inputs.column.long_table import LongTable, Texts, mapped
from xl_addin.inputs.history import buckets
from xl_addin.inputs.history.demand import DemandHistory
from xl_addin.inputs.history.findings import History, PastDemand, PastLeadTime
from xl_addin.inputs.history.order_lines import find_grid, from_grid, from_rows, restated
from xl_addin.inputs.history.receipts import Receipts, receipt_lines
from xl_addin.inputs.history.seasons import Seasons
from xl_addin.inputs.layout.header import Header, find_header
from xl_addin.inputs.layout.header_checks import check_header, check_unheaded
from xl_addin.inputs.layout.merges import unmerged
from xl_addin.inputs.schema.configuration_tables import DEMAND, DEMAND_BOUNDS, OPTIONS, SEASONS, STAGES
from xl_addin.inputs.schema.declarations import FORMAT, Table
from xl_addin.inputs.schema.history_tables import (
    DATE,
    DEMAND_HISTORY,
    ORDERED,
    QUANTITY,
    RECEIPTS,
    RECEIVED,
    STAGE,
)
from xl_addin.inputs.sheet.reading import InputArea, Reading, Record

# Above this, the formula that watches for edits covers one column only, or each edit would be slow.
_MOST_WATCHED_ROWS = 20_000


def fill_from_history(
    reading: Reading, rows: dict[Table, list[Record]], volumes: Mapping[str, Record]
) -> History | None:
    """Fill the blanks of these rows, and add a demand for each stage that has only a history.

    In format 3, the seasons that a history shows are added too. `volumes` are the demands that items state.
    """
    options, demands = rows[OPTIONS], rows[DEMAND]
    seasons = None
    if reading.version > 2:
        exponent = reading.origins.strip(None, "pooling_exponent")
        too_high = exponent and isinstance(cell := exponent.cells[0], int | float) and cell > 2
        seasons = Seasons(rows[SEASONS], allows=not (too_high or rows[DEMAND_BOUNDS]))
    history = _Filling(reading, seasons, volumes).fill(options, demands, stage_units(options, rows[STAGES]))
    assume_no_lead_times(reading, options)
    _require(reading, DEMAND, "mean", demands, DEMAND_HISTORY)
    _require(reading, OPTIONS, "lead_time", options, RECEIPTS)
    return history


class _Filling:
    def __init__(self, reading: Reading, seasons: Seasons | None, volumes: Mapping[str, Record]) -> None:
        self._volumes = volumes
        self._reading, self._log, self._seasons = reading, reading.log, seasons
        # With no calendar nothing is solved, but the sheets can still be checked.
        self._periods_per_year = reading.measures.periods_per_year or 365
        self._day_periods = buckets.periods_in_a_day(self._periods_per_year)
        self._bucket, self._bucket_periods = "", 1.0
        self._warnings: list[Fault] = []

    def fill(self, options: list[Record], demands: list[Record], units: dict[str, str]) -> History | None:
        past_demands, lead_times = (
            self._fill_demands(demands, units),
            self._fill_lead_times(options),
        )
        self._log.warnings += self._warnings
        if not (past_demands or lead_times):
            return None
        return History(
            past_demands, lead_times, self._bucket, self._bucket_periods, self._day_periods, self._warnings
        )

    def _fill_demands(self, demands: list[Record], units: dict[str, str]) -> list[PastDemand]:
        if not (found := self._table(DEMAND_HISTORY)):
            return []
        table, header, stages = found
        lines = (from_rows if DATE in header.columns else from_grid)(table, header, stages)
        lines = restated(lines, table, header, units)
        if not lines["quantity"].notna().any():
            return []
        head = Place(table.sheet, header.row, header.columns[STAGE])
        history = DemandHistory(lines, self._periods_per_year, head, self._seasons)
        typed = {row["stage"]: row for row in demands}
        derived = history.derive({**self._volumes, **typed})
        self._bucket, self._bucket_periods = history.bucket.name, history.periods
        self._warnings += history.warnings()
        self._log.caveats += [caveat.message for caveat in history.caveats()]
        for past in derived:
            if self._seasons and past.indices and past.counts:
                self._seasons.add(past.stage, past.indices)
            if past.stage not in typed:
                demands.append(
                    typed.setdefault(past.stage, self._volumes.get(past.stage, {"stage": past.stage}))
                )
            self._fill_demand(typed[past.stage], past, head)
        return derived

    def _fill_demand(self, row: Record, past: PastDemand, head: Place) -> None:
        if "mean" not in row and (past.mean.value or 0) < 0:
            message = f'Returns of "{past.stage}" are more than its orders.'
            fix = (
                "Orders must be positive, and returns negative. Of stock movements, keep only the issues, "
                "made positive."
            )
            self._log.fault(head._replace(row=0), message, fix)
        row.setdefault("mean", max(past.mean.value or 0, 0))
        if "sd" not in row and past.sd.value is None:
            message = f'The history of "{past.stage}" covers one {self._bucket}, too little for an SD.'
            self._log.fault(head._replace(row=0), message, "Add earlier rows, or type an SD on Demand.")
        row.setdefault("sd", past.sd.value or 0.0)

    def _fill_lead_times(self, options: list[Record]) -> list[PastLeadTime]:
        if not (found := self._table(RECEIPTS)):
            return []
        table, header, stages = found
        lines = receipt_lines(table, header, stages)
        head = Place(table.sheet, header.row, header.columns[RECEIVED])
        for number in lines["row"][lines["received"] < lines["ordered"]]:
            message = "This was received before it was ordered."
            self._log.fault(head._replace(row=number), message, "Correct a date, or clear the row.")
        receipts = Receipts(lines, self._periods_per_year, head)
        derived = list(receipts.derive(options))
        for past, rows in derived:
            for row in rows:
                # The time to a receipt includes the transit, which the solver adds again.
                row.setdefault("lead_time", max(0.0, (past.mean.value or 0) - row.get("transit_time", 0)))
                row.setdefault("lead_time_sd", past.sd.value or 0.0)
        self._warnings += receipts.warnings()
        return [past for past, _ in derived]

    def _table(self, declared: Table) -> tuple[LongTable, Header, Texts] | None:
        """A sheet's rows, and the stage of each: "" where it has none."""
        if not (sheet := self._reading.sheet(declared)):
            return None
        sheet = unmerged(sheet, across=False)
        self._warnings += [Place(sheet).fault(warning) for warning in sheet.warnings]
        header = find_header(sheet, declared) or Header(sheet.top)
        if declared is DEMAND_HISTORY and DATE not in header.columns and (grid := find_grid(sheet)):
            header = grid
        else:
            check_header(sheet, declared, FORMAT, header, self._reading.tables, self._log)
            if header.missing(declared):
                return None
        table = LongTable.under(sheet, header.row, self._log)
        if sheet.separator:
            check_unheaded(sheet, header, table.numbers.tolist(), self._log)
        self._watch(table, header)
        return table, header, self._stages(table, header)

    def _watch(self, table: LongTable, header: Header) -> None:
        is_grid = len(header.columns) == 1
        columns = sorted([*header.columns.values(), *(header.others if is_grid else ())])
        area = Area(header.row, columns[0], int(table.numbers.max(initial=header.row)), columns[-1])
        if len(table) > _MOST_WATCHED_ROWS:
            columns = [header.columns.get(QUANTITY) or header.columns.get(RECEIVED) or columns[-1]]
        self._reading.areas.append(
            InputArea(table.sheet.name, area, tuple(columns), self._reading.model, table.sheet)
        )

    def _stages(self, table: LongTable, header: Header) -> Texts:
        n, known = header.columns[STAGE], self._reading.names["stage"]
        names = table.names(STAGE, n)
        stages = mapped(names, lambda name: known.find(name) or "")
        # A dated row with no stage is a line that lost its name. Other such rows are totals or notes.
        if dated := header.columns.get(DATE) or header.columns.get(ORDERED):
            unnamed = table.where(names == "")
            unnamed.require(STAGE, n, unnamed.test(dated, date_readings))
        if len(left_out := np.flatnonzero(stages == "")):
            counts = Counter(names[left_out].tolist())
            which = some_of([f'"{name}"' if name else "no name" for name, _ in counts.most_common()])
            rows = (
                f"{len(left_out):,} rows name no stage and are"
                if len(left_out) > 1
                else "1 row names no stage and is"
            )
            fix = "To count such a row, name its stage as on Options."
            self._warnings.append(table.place(left_out[0], n).fault(f"{rows} left out: {which}.", fix))
        return stages


def _require(reading: Reading, table: Table, field: str, rows: Sequence[Record], history: Table) -> None:
    """Report the blanks that history could not fill."""
    strip = reading.origins.strip(table.collection, field)
    for index, row in enumerate(rows):
        if field not in row:
            row[field] = math.nan
            if strip:
                message = f"{strip.column.header} is blank, and {history.sheet} has no rows for it."
                reading.log.fault(strip.place(index), message, "Enter a number: a blank is never read as 0.")
