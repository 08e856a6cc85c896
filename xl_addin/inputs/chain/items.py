"""A tender as a buyer lists it: with items that nobody bid on or nobody needs, and without lead times."""

from collections import defaultdict
from collections.abc import Iterable

from xl_addin.inputs.cell.fault_log import some_quoted
from xl_addin.inputs.cell.names import Names
from xl_addin.inputs.schema.configuration_settings import HOLDING_RATE, PERIODS_PER_YEAR
from xl_addin.inputs.schema.configuration_tables import (
    DEMAND,
    DEMAND_BOUNDS,
    LINKS,
    OPTIONS,
    SEASONS,
    SETTINGS,
    STAGES,
)
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.schema.history_tables import DEMAND_HISTORY
from xl_addin.inputs.sheet.reading import Reading, Record

Rows = dict[Table, list[Record]]

NOT_ORDERED = "Not ordered"
# The names of options that only stand in for a bid. No vendor is shown their prices.
STAND_INS = AS_LISTED, TODAYS_PRICE, TO_BE_QUOTED = "As listed", "Today's price", "To be quoted"
_TIMES = ("lead_time", "transit_time", "lead_time_sd")
_BATCHES = ("moq", "order_multiple", "order_cost")


def volumes(rows: Rows) -> dict[str, float]:
    """The Annual volume of each item that has no other demand."""
    served = {row["stage"] for row in rows[DEMAND]} | {row["supplier"] for row in rows[LINKS]}
    return {
        r["name"]: r["annual_volume"]
        for r in rows[STAGES]
        if "annual_volume" in r and r["name"] not in served
    }


def typed_demands(settings: Record, rows: Rows) -> dict[str, Record]:
    """The rows of demand that the Annual volumes come to. They win over history."""
    per_year, variation = settings.get("periods_per_year", 0), settings.get("demand_variation")
    means = {name: volume / per_year for name, volume in volumes(rows).items()} if per_year > 0 else {}
    return {
        name: {"stage": name, "mean": mean} | ({} if variation is None else {"sd": variation * mean})
        for name, mean in means.items()
    }


def is_list(reading: Reading, rows: Rows) -> bool:
    """Whether the demand is meant to come from a list of items alone."""
    others = rows[LINKS] or rows[DEMAND] or reading.sheet(DEMAND_HISTORY)
    return not others and reading.origins.strip(STAGES.collection, "annual_volume") is not None


def require_volumes(reading: Reading, rows: Rows) -> None:
    """Report the items of a list that have a bid and no volume."""
    listed = {row["name"]: index for index, row in enumerate(rows[STAGES])}
    known, sheet = volumes(rows), reading.place(STAGES, 0, "name").sheet.name
    firsts = {row["stage"]: index for index, row in reversed(list(enumerate(rows[OPTIONS])))}
    if not firsts:
        fix = "Enter them, or press Request bids, and then Add bids when the vendors' files come back."
        reading.log.fault(reading.place(OPTIONS, 0, "stage"), "There are no bids yet.", fix)
    unbid = Names(name for name in listed if name not in firsts)
    for name, index in firsts.items():
        if name in listed and name not in known:
            place = reading.place(STAGES, listed[name], "annual_volume")
            reading.log.fault(place, f'"{name}" has no Annual volume.', "Enter it, or 0 if none is needed.")
        elif name not in known:
            near = unbid.nearest(name)
            fix = f'Did you mean "{near}"?' if near else "Add it there, or delete its bids."
            reading.log.fault(reading.place(OPTIONS, index, "stage"), f'"{name}" is not on {sheet}.', fix)


def assume_no_lead_times(reading: Reading, options: list[Record]) -> None:
    """Where no quote of a stage has a lead time, all are 0."""
    stages = dict.fromkeys(row["stage"] for row in options)
    timed = {row["stage"] for row in options if "lead_time" in row}
    if reading.version > 2 and (untimed := [stage for stage in stages if stage not in timed]):
        for row in (row for row in options if row["stage"] not in timed):
            row["lead_time"] = 0.0
        reading.log.assumed.append(f"the lead time of {some_quoted(untimed)}" if timed else "lead times")


def leave_out_unbid(reading: Reading, rows: Rows, last_round: int | None) -> list[Record]:
    """Take out the items of a list that have no bid standing, and give their rows."""
    bids: dict[str, dict[str, tuple[int, bool]]] = defaultdict(dict)
    for row in rows[OPTIONS]:
        if not row.get("round", 1) > (last_round or row.get("round", 1)):
            bid, own = (row.get("round", 1), row.get("use") == "excluded"), bids[row["stage"]]
            own[row["name"]] = max(bid, own.get(row["name"], bid))
    standing = {stage for stage, own in bids.items() if not all(excluded for _, excluded in own.values())}
    unbid = volumes(rows).keys() - standing - {row["customer"] for row in rows[LINKS]}
    indices = [index for index, row in enumerate(rows[STAGES]) if row["name"] in unbid]
    if not (indices and standing):
        return []
    items = [rows[STAGES][index] for index in indices if rows[STAGES][index]["annual_volume"]]
    has, is_ = ("has", "it is") if len(items) == 1 else ("have", "they are")
    message = f"{some_quoted([row['name'] for row in items])} {has} no bid, so {is_} in no total or saving."
    fix = "To keep buying at today's price, enter that as a bid of the incumbent."
    if items:
        reading.log.caveat(reading.place(STAGES, rows[STAGES].index(items[0]), "name"), message, fix)
    reading.drop(STAGES, rows[STAGES], set(indices))
    for table in (OPTIONS, SEASONS):
        reading.drop(table, rows[table], {n for n, r in enumerate(rows[table]) if r.get("stage") in unbid})
    return items


def order_nothing_unneeded(reading: Reading, rows: Rows) -> None:
    """A stage whose demand has a mean and an SD of 0 is named. In format 3 it takes no vendor or cost."""
    needs = volumes(rows) | {row["stage"]: row["mean"] or row.get("sd", 1) for row in rows[DEMAND]}
    needed = [stage for stage, need in needs.items() if need] + [r["stage"] for r in rows[DEMAND_BOUNDS]]
    if len(needed) == len(needs) and not rows[DEMAND_BOUNDS]:
        return
    idle = _upstream(rows, needs) - _upstream(rows, needed)
    firsts = {row["stage"]: n for n, row in reversed(list(enumerate(rows[OPTIONS]))) if row["stage"] in idle}
    quoted = (row for row in rows[OPTIONS] if row["stage"] in idle)
    if not any(reading.version > 2 or row.keys() & {"vendor", *_BATCHES} for row in quoted):
        return
    names = sorted(firsts, key=firsts.__getitem__)
    has, it = ("has", "it") if len(names) == 1 else ("have", "them")
    chosen = f" and no vendor is chosen for {it}" * (reading.version > 2)
    message = f"{some_quoted(names)} {has} no demand, so nothing is ordered{chosen}."
    reading.log.caveat(reading.place(OPTIONS, firsts[names[0]], "stage"), message)
    if not chosen:
        return
    units = {row["stage"]: {"unit": row["unit"]} for row in reversed(rows[OPTIONS]) if "unit" in row}
    for stage, index in firsts.items():
        rows[OPTIONS][index] = {"stage": stage, "name": NOT_ORDERED, "lead_time": 0, "cost": 0}
        rows[OPTIONS][index] |= units.get(stage, {})
    others = {n for n, row in enumerate(rows[OPTIONS]) if firsts.get(row["stage"], n) != n}
    reading.drop(OPTIONS, rows[OPTIONS], others)
    for row in (row for row in rows[STAGES] if row["name"] in idle):
        for field in ("max_share", "max_sources", "switching_cost"):
            row.pop(field, None)


def _upstream(rows: Rows, stages: Iterable[str]) -> set[str]:
    """These stages, and all that go into them."""
    suppliers = defaultdict(list)
    for link in rows[LINKS]:
        suppliers[link["customer"]].append(link["supplier"])
    found = set(waiting := list(stages))
    while waiting:
        waiting += (new := set(suppliers[waiting.pop()]) - found)
        found |= new
    return found


def settle_stock_settings(reading: Reading, settings: Record, rows: Rows, delayed: bool) -> None:
    """Ask for a Holding rate and Periods per year only where they change a figure.

    `delayed` says that a scenario adds to the lead times.
    """
    # A chain that is still blank will have lead times.
    timed = delayed or (not rows[OPTIONS] and reading.sheet(DEMAND) is not None)
    timed = timed or any(row.get(field) for row in rows[OPTIONS] for field in _TIMES)
    timed = timed or any(
        row.get("inbound_service_time") or row.get("min_service_time") for row in rows[STAGES]
    )
    batched = any(row.get(field) for row in rows[OPTIONS] for field in _BATCHES)
    needs = ((HOLDING_RATE, timed or batched, 0.0), (PERIODS_PER_YEAR, timed or rows[DEMAND], 1.0))
    for column, needed, otherwise in needs:
        if column.field not in settings:
            settings[column.field] = reading.require_setting(SETTINGS, column) if needed else otherwise
    if timed and "demand_variation" not in settings and any(volumes(rows).values()):
        reading.log.assumed.append("Demand variation")
