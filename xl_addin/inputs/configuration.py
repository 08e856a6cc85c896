"""The configuration model, from its sheets."""

import math
from itertools import compress

from solver.configuration import Problem, Stage
from solver.configuration.model.event import in_force
from solver.configuration.model.rows import TABLES as ROW_TYPES
from solver.errors import Flaw
from xl_addin.inputs.cell import size_limits
from xl_addin.inputs.cell.names import Names
from xl_addin.inputs.cell.unit_words import period_unit
from xl_addin.inputs.chain import bill, goods, items
from xl_addin.inputs.chain.breaks import fill_breaks, name_options
from xl_addin.inputs.chain.caveats import caveats
from xl_addin.inputs.chain.double_counting import check_double_counting
from xl_addin.inputs.chain.doubts import doubts
from xl_addin.inputs.chain.header_notes import check_notes
from xl_addin.inputs.chain.money import Money
from xl_addin.inputs.chain.rounds import fill_rounds, withdraw_declined
from xl_addin.inputs.chain.spreads import check_spreads
from xl_addin.inputs.chain.suspects import suspect_prices
from xl_addin.inputs.layout.header_words import key
from xl_addin.inputs.rules import read_rules, settle_rules
from xl_addin.inputs.schema.configuration_tables import (
    CURRENCIES,
    DEMAND,
    DEMAND_BOUNDS,
    LINKS,
    OPTIONS,
    ORIGINS,
    REBATES,
    RULES,
    SEASONS,
    SETTINGS,
    STAGES,
    VENDORS,
    WHAT_IF_VALUES,
)
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.schema.history_tables import DEMAND_HISTORY, RECEIPTS
from xl_addin.inputs.schema.scenario_table import SCENARIOS
from xl_addin.inputs.sheet.reading import Reading, Record

Rows = dict[Table, list[Record]]

# Fields that have no default, though their cells may be blank.
_BLANKS: dict[str, Record] = {"seasons": {"stage": None}}


def read_configuration(reading: Reading) -> Record:
    """The problem, unless anything is at fault, and the inputs that say how to run and study it."""
    is_event = reading.version > 2
    settings = reading.settings(SETTINGS, deferred=("holding_rate", "periods_per_year") if is_event else ())
    run = {name: settings.pop(name, None) for name in ("time_limit", "simulation_periods", "simulation_seed")}
    rows = _read_tables(reading)
    run["what_if"] = _lists(reading.rows(WHAT_IF_VALUES))
    run["fill_rate_targets"] = _fill_rate_targets(reading, rows[DEMAND])
    name_options(rows[OPTIONS])
    declined = withdraw_declined(reading, rows[OPTIONS])
    if reading.version > 1:
        _convert(reading, settings, rows)
    reading.drop(OPTIONS, rows[OPTIONS], {index for index in declined if "cost" not in rows[OPTIONS][index]})
    run["history"] = _fill_blanks(reading, rows, items.typed_demands(settings, rows))
    _read_as_a_bill(reading, rows)
    if items.is_list(reading, rows):
        items.require_volumes(reading, rows)
    unbid = items.leave_out_unbid(reading, rows, settings.get("round"))
    items.order_nothing_unneeded(reading, rows)
    if is_event:
        items.settle_stock_settings(reading, settings, rows, _has_delays(reading))
    settle_rules(reading, settings, rows, unbid)
    valid_until = [row.pop("valid_until", None) for row in rows[OPTIONS]]
    if problem := _build(reading, settings, rows):
        counts = in_force([(r["stage"], r["name"], r.get("round", 1)) for r in rows[OPTIONS]], problem.round)
        reading.drop(OPTIONS, rows[OPTIONS], {index for index, count in enumerate(counts) if not count})
        for alike in doubts(problem, list(compress(valid_until, counts)), far_apart=not is_event):
            reading.warn(alike)
        for caveat in (*caveats(problem), *suspect_prices(problem)) if is_event else ():
            reading.caveat(caveat)
        run["unbid"] = tuple(Stage(**row) for row in unbid)
    if reading.sheet(SCENARIOS):
        from xl_addin.inputs.scenarios import read_scenarios

        run["scenarios"] = read_scenarios(reading, problem, Names(row["name"] for row in unbid))
    unit = period_unit(reading.measures.periods_per_year or 0)
    return {"configuration": problem, "period_unit": f"{unit}s", **run}


def _read_tables(reading: Reading) -> Rows:
    """Options come first, since they fix the spelling of stages and vendors."""
    if reading.version > 1:
        reading.measures.by_row = OPTIONS.columns
    rules, own = read_rules(reading)
    rows = {OPTIONS: reading.rows(OPTIONS, [column.field for column in OPTIONS.columns[1:]], own)}
    if len(reading.names["stage"]) > size_limits.STAGES:
        raise size_limits.too_large(reading.areas[-1].name, size_limits.STAGES, "stages")
    rows[LINKS], rows[DEMAND] = reading.rows(LINKS), reading.rows(DEMAND, deferred=["mean"])
    rows |= {table: reading.rows(table) for table in (STAGES, DEMAND_BOUNDS, CURRENCIES)}
    rows[VENDORS], rows[ORIGINS] = reading.rows(VENDORS, own=own), reading.rows(ORIGINS)
    return rows | {
        REBATES: reading.rows(REBATES, ["from_spend"]),
        SEASONS: reading.rows(SEASONS),
        RULES: rules,
    }


def _has_delays(reading: Reading) -> bool:
    sheet = reading.sheet(SCENARIOS)
    cells = (cell for _, row in sheet.filled_rows() for cell in row) if sheet else ()
    return any(isinstance(cell, str) and key(cell) == key("Lead time") for cell in cells)


def _lists(trials: list[Record]) -> dict[str, tuple[float, ...]]:
    fields = (column.field for column in WHAT_IF_VALUES.columns)
    lists = {field: tuple(row[field] for row in trials if field in row) for field in fields}
    return {field: values for field, values in lists.items() if values}


def _fill_rate_targets(reading: Reading, demands: list[Record]) -> dict[str, float]:
    targets = {row["stage"]: row.pop("fill_rate_target") for row in demands if "fill_rate_target" in row}
    if targets and (strip := reading.origins.strip(DEMAND.collection, "fill_rate_target")):
        reading.log.leave_out(strip.head)
    return targets


def _convert(reading: Reading, settings: Record, rows: Rows) -> None:
    """Bring each row to one currency and one unit, and complete the price breaks."""
    options = rows[OPTIONS]
    money = Money(reading, settings, rows[CURRENCIES])
    money.name_currencies(options)
    fill_breaks(options, ("currency", "unit"))
    fill_rounds(reading, options, ("currency", "unit"))
    money.settle(options)
    reading.measures.currency = money.home or reading.measures.currency
    for table in (OPTIONS, LINKS, DEMAND):
        goods.settle_units(reading, table, rows[table])
    fill_breaks(options)
    fill_rounds(reading, options)
    goods.take_item_units(reading, options, rows[STAGES])
    goods.check_link_units(reading, options, rows[LINKS], rows[STAGES])
    goods.convert_demands(reading, options, rows[DEMAND], rows[DEMAND_BOUNDS], rows[STAGES])
    strips = (reading.origins.strip(OPTIONS.collection, column.field) for column in OPTIONS.columns)
    check_double_counting(filter(None, strips), options, rows[ORIGINS], reading.log)
    check_spreads(reading)
    check_notes(reading, rows)


def _fill_blanks(reading: Reading, rows: Rows, typed: dict[str, Record]) -> object:
    """Fill what history can, and report the other blanks. Gives what the history showed, if there is one."""
    history = None
    _require_vendors(reading, rows[OPTIONS])
    reading.require(OPTIONS, rows[OPTIONS], "name", "cost")
    if not reading.sheet(RECEIPTS):
        items.assume_no_lead_times(reading, rows[OPTIONS])
        reading.require(OPTIONS, rows[OPTIONS], "lead_time")
    if not reading.sheet(DEMAND_HISTORY):
        reading.require(DEMAND, rows[DEMAND], "mean")
    if reading.sheet(RECEIPTS) or reading.sheet(DEMAND_HISTORY):
        from xl_addin.inputs.history import fill_from_history

        history = fill_from_history(reading, rows, typed)
        for table, field in ((OPTIONS, "lead_time"), (DEMAND, "mean")):
            if any(math.isnan(row[field]) for row in rows[table]):
                reading.require_column(table, field)
    if not (rows[DEMAND] or items.volumes(rows) or items.is_list(reading, rows)):
        later = 'Or, to derive it from Demand history, set "Format version" to 2 on Settings.'
        passed_over = any(key(each.sheet) == key(DEMAND_HISTORY.sheet) for each in reading.log.not_counted)
        listed = "Or give each item its Annual volume on a sheet Items." * (reading.version > 2)
        reading.require_sheet(DEMAND, later if passed_over and reading.version == 1 else listed)
    return history


def _require_vendors(reading: Reading, options: list[Record]) -> None:
    """With no Option column the vendor names the option, so it is the vendor's cell that is wanting."""
    vendors = reading.origins.strip(OPTIONS.collection, "vendor")
    if vendors and not reading.origins.strip(OPTIONS.collection, "name"):
        for index in [index for index, row in enumerate(options) if "name" not in row]:
            options[index]["name"] = f"(row {vendors.positions[index][0]})"
            fix = "Enter it, or add a column Option to name the rows that have no vendor."
            reading.log.fault(vendors.place(index), "Vendor is blank, so this quote has no name.", fix)


def _read_as_a_bill(reading: Reading, rows: Rows) -> None:
    sold = {row["stage"] for row in rows[DEMAND]}
    unsold = next((row["stage"] for row in rows[OPTIONS] if row["stage"] not in sold), None)
    if (
        unsold
        and sold <= set(reading.names["stage"])
        and not (items.volumes(rows) or items.is_list(reading, rows))
    ):
        reading.require_sheet(LINKS, f'If "{unsold}" goes into no other stage, give it demand instead.')
    bill.add_up_lines(reading, rows[LINKS])
    bill.leave_out_unfitted(reading, rows, sold | items.volumes(rows).keys())


def _build(reading: Reading, settings: Record, rows: Rows) -> Problem | None:
    excused, unsound = _excused_dead_ends(reading, rows[LINKS], rows[DEMAND]), bool(reading.log.faults)
    if items.is_list(reading, rows):
        excused = None

    def follows(flaw: Flaw) -> bool:
        if flaw.collection == "stages" or flaw.index is None:
            # A list of items with no bids has been reported as such.
            return not rows[OPTIONS] and items.is_list(reading, rows) and flaw.field in (None, "name")
        if flaw.collection != "options":
            return False
        value = rows[OPTIONS][flaw.index].get(flaw.field or "")
        if flaw.field == "stage":
            return excused is None or value in excused
        # A later break repeats whatever could not be read on its first row.
        return unsound and isinstance(value, float) and math.isnan(value)

    def make() -> Problem:
        named = ((table.collection or "", records) for table, records in rows.items())
        tables: Record = {
            name: [ROW_TYPES[name](**_BLANKS.get(name, {}) | row) for row in records]
            for name, records in named
        }
        return Problem(**settings, **tables)

    return reading.build(make, follows)


def _excused_dead_ends(
    reading: Reading, links: list[Record], demands: list[Record]
) -> set[str | None] | None:
    """The stages that may lead nowhere only because a link or a demand misspells them. None means all."""
    if reading.has_faults_in(LINKS, "supplier") or reading.has_faults_in(DEMAND, "stage"):
        return None
    names = reading.names["stage"]
    used = dict.fromkeys([*(row["supplier"] for row in links), *(row["stage"] for row in demands)])
    return {names.nearest(name) for name in used if not names.find(name)}
