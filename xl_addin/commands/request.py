"""Request bids: a form for each vendor. It reads the sheets itself, since the model may have no bid yet."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from solver.configuration.model.quotes import quotes_of
from solver.configuration.model.units import factor
from xl_addin.commands.outcome import Outcome
from xl_addin.errors import InputError, UserError
from xl_addin.imports.held import Held
from xl_addin.imports.rounds import round_of
from xl_addin.inputs.cell.contents import Cell, SheetCells
from xl_addin.inputs.cell.firms import firms_named
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.cell.unit_words import currency_code, currency_codes, period_unit, periods_in
from xl_addin.inputs.chain.items import STAND_INS
from xl_addin.inputs.models import read_models
from xl_addin.inputs.schema.configuration_tables import DEMAND, DEMAND_BOUNDS, LINKS, OPTIONS, STAGES, VENDORS
from xl_addin.inputs.schema.history_tables import DEMAND_HISTORY
from xl_addin.inputs.sheet.reading import Record
from xl_addin.reports.bid_form import Line, bid_form
from xl_addin.reports.description import File
from xl_addin.reports.phrases import capped, count, listed, quoted_names


class Request:
    """`round` is the one that is asked for, and `folder` a name for the folder of its forms."""

    def __init__(self, sheets: Sequence[SheetCells]) -> None:
        self._sheets, self._held = sheets, (held := Held(sheets))
        self._made = {link["customer"] for link in held.rows[LINKS] if "customer" in link}
        self._bids = [row for row in held.bids if "vendor" in row and "cost" in row]
        bought = [row for row in held.bids if "vendor" in row and row["stage"] not in self._made]
        self.round = int(max(map(round_of, bought), default=0)) + 1
        self.folder = f"Request for bids, round {self.round}"
        # A figure that cannot be read must not reach a vendor, nor be left off its form in silence.
        shown = {held.sheets[table].name for table in (STAGES, VENDORS) if table in held.sheets}
        faults = [fault for fault in held.reading.log.faults if fault.sheet in shown]
        if any(math.isnan(row.get(field, 0)) for row in self._bids for field in ("cost", "price_per", "moq")):
            faults = held.reading.log.faults
        if faults:
            raise InputError(faults)

    def forms(self, with_ranks: bool) -> Outcome:
        held, items = self._held, self._items()
        ranks = _ranks(self._sheets) if with_ranks and self.round > 1 else {}
        per_year = held.settings.get("periods_per_year", 52)
        unit = period_unit(per_year).replace("period", "week")
        home = currency_code(held.home_currency or "").upper()
        files: dict[str, File] = {}
        named = firms_named({name: x.description for name, x in items.items() if x.description}, held.vendors)
        for vendor in held.vendors:
            lines = self._lines(vendor, items, periods_in(unit, per_year) or math.inf, home)
            lines = [replace(line, rank=ranks.get((line.item, name_key(vendor)))) for line in lines]
            lines = [
                replace(x, description=None) if named.get(x.item, set()) - {vendor} else x for x in lines
            ]
            if lines:
                form = bid_form(vendor, self.round, lines, home if len(home) == 3 else None, f"{unit}s")
                files[f"Round {self.round} {vendor}"] = [form]
        if not files:
            raise UserError(
                "There is nobody to ask. List the vendors on a sheet Vendors, or give the items an Incumbent."
                if items
                else "There is nothing to ask for. List the items on a sheet Items, with their Annual volume."
            )
        vendors = listed(capped([name.split(" ", 2)[2] for name in files], 8))
        bought = len(items.keys() - self._made)
        summary = [
            f"Round {self.round}: a form each for {vendors}, with {count(bought, 'item')}.",
            "None holds your baseline prices, or anything of a rival. Take them back in with Add bids.",
        ]
        if named:
            which = quoted_names(named)
            summary.append(f"The description of {which} names a vendor, so its rivals' forms omit it.")
        return Outcome(summary, {}, files=files)

    def _items(self) -> dict[str, Line]:
        """Those that are needed, each with its volume and the unit that it is counted in."""
        held = self._held
        listed = {row["name"]: row for row in held.rows[STAGES]}
        units = {row["stage"]: row["unit"] for row in reversed(held.rows[OPTIONS]) if "unit" in row}
        units = {row["supplier"]: row["unit"] for row in held.rows[LINKS] if "unit" in row} | units
        units |= {name: row["unit"] for name, row in listed.items() if "unit" in row}
        volumes = {name: row.get("annual_volume") for name, row in listed.items()}
        if held.rows[LINKS] or held.rows[DEMAND] or DEMAND_HISTORY in held.sheets:
            volumes |= _volumes(held, units, volumes)
        return {
            name: Line(name, listed.get(name, {}).get("description"), units.get(name), volumes.get(name))
            for name in held.stages
            if volumes.get(name) != 0
        }

    def _lines(self, vendor: str, items: Mapping[str, Line], periods: float, home: str) -> list[Line]:
        """Any assembly that the vendor has quoted for and, unless it only assembles, the bought parts."""
        own = [row for row in self._held.bids if name_key(row.get("vendor", "")) == name_key(vendor)]
        latest = {(row["stage"], row["name"]): round_of(row) for row in sorted(own, key=round_of)}
        standing: dict[str, list[Record]] = defaultdict(list)
        for row in own:
            if round_of(row) == latest[row["stage"], row["name"]] and row.get("use") != "excluded":
                standing[row["stage"]].append(row)
        sells_parts = not own or any(row["stage"] not in self._made for row in own)
        lines = []
        for name, line in items.items():
            bids = [row for row in standing[name] if "cost" in row]
            has_options = len({row["name"] for row in bids}) > 1
            lines += [_with_bid(line, row, has_options, periods, home) for row in bids]
            lines += [line] * (not bids and sells_parts and name not in self._made)
        return lines


def _with_bid(line: Line, bid: Record, has_options: bool, periods: float, home: str) -> Line:
    """In the bid's own unit. `periods` make one unit of the form's lead times."""
    size = factor(bid.get("unit"), line.unit) or 1.0
    currency = bid.get("currency", home)
    return replace(
        line,
        unit=bid.get("unit", line.unit),
        volume=line.volume and line.volume / size,
        option=bid["name"] if has_options else None,
        price=bid["cost"],
        currency=home if currency_codes(currency) & currency_codes(home) else currency_code(currency) or None,
        discount=bid.get("discount") or None,
        price_per=bid.get("price_per", 1.0),
        moq=bid.get("moq"),
        lead_time=round(time, 1) if (time := bid.get("lead_time", math.nan) / periods) >= 0 else None,
    )


def _volumes(held: Held, units: Mapping[str, str], stated: Mapping[str, float | None]) -> dict[str, float]:
    """The yearly volumes of a chain, from its links and demand with a free quote in place of all others."""
    linked = {row.get(end) for row in held.rows[LINKS] for end in ("supplier", "customer")}
    used = {*linked, *(row["stage"] for table in (OPTIONS, DEMAND) for row in held.rows[table])}
    names = [name for name in held.stages if name in used or stated.get(name) is not None]
    settings = {"Holding rate": 0.1, "Periods per year": held.settings.get("periods_per_year")}
    tables: dict[str, list[Sequence[Cell]]] = {
        "Settings": [("Setting", "Value"), ("Format version", held.version), *settings.items()],
        "Options": [
            ("Stage", "Option", "Lead time", "Cost", "Unit"),
            *((n, n, 0, 0, units.get(n)) for n in names),
        ],
        "Stages": [("Stage", "Annual volume"), *((n, stated[n]) for n in names if stated.get(n) is not None)],
    }
    if settings["Periods per year"] is None and (held.rows[DEMAND] or DEMAND_HISTORY in held.sheets):
        raise UserError("The volumes depend on Periods per year. Enter it on Settings.")
    own = [
        held.sheets[each] for each in (LINKS, DEMAND, DEMAND_BOUNDS, DEMAND_HISTORY) if each in held.sheets
    ]
    problem = read_models([*(SheetCells(*each) for each in tables.items()), *own]).configuration
    assert problem is not None
    network = problem.network
    volumes = {name: network.nodes[index].sharing.volume for name, index in network.index.items()}
    return {name: round(volume) if volume > 100 else round(volume, 2) for name, volume in volumes.items()}


def _ranks(sheets: Sequence[SheetCells]) -> dict[tuple[str, str], int]:
    """Of each vendor for each item, by its lowest landed cost."""
    problem = read_models(sheets).configuration
    assert problem is not None
    lowest: dict[str, dict[str, float]] = defaultdict(dict)
    for quote in quotes_of(replace(problem, round=None)):
        if (row := quote.row).vendor and row.use != "excluded" and row.name not in STAND_INS:
            own, vendor = lowest[row.stage], name_key(row.vendor or "")
            own[vendor] = min(quote.landed_cost, own.get(vendor, math.inf))
    return {
        (stage, vendor): 1 + sum(other < cost * (1 - 1e-9) for other in costs.values())
        for stage, costs in lowest.items()
        for vendor, cost in costs.items()
    }
