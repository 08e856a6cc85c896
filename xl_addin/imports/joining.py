"""The tables of all exports, joined into one chain by the names of their parts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from xl_addin.errors import UserError
from xl_addin.imports import doubts, items, quotes, rounds, structure
from xl_addin.imports.ledger import AT, NO_PART, UNUSED, Ledger
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.tables import INPUT_SHEETS, QUOTES, SALES, Holds, columns_of
from xl_addin.imports.spelling import Spelling
from xl_addin.imports.taking import bills, history, orders, prices
from xl_addin.imports.taking.export import Export
from xl_addin.imports.taking.prices import Listed
from xl_addin.imports.vendor_list import VendorList
from xl_addin.inputs.cell.names import Names
from xl_addin.inputs.chain.double_counting import check_double_counting
from xl_addin.inputs.chain.goods import stage_units
from xl_addin.inputs.chain.items import STAND_INS, TO_BE_QUOTED
from xl_addin.inputs.column.long_table import Texts, mapped
from xl_addin.inputs.schema.configuration_tables import (
    DEMAND,
    DEMAND_BOUNDS,
    LINKS,
    OPTIONS,
    ORIGINS,
    REBATES,
    STAGES,
    VENDORS,
)
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.schema.history_tables import DEMAND_HISTORY, RECEIPTS
from xl_addin.inputs.sheet.reading import Record
from xl_addin.reports.templates import Rows

_UNUSED = "Nothing uses or sells this part."
_UNKNOWN = "The part is on no bill and no price list."
_DEMAND_FIELDS = ("stage", *(column.field for column in (c.MEAN, c.SD, *c.DEMAND_TERMS)))
_QUOTE_FIELDS = {column.field for column in c.QUOTE}


@dataclass
class Chain:
    """The rows for each input sheet. Those of a history are `long`, and come under a row of headers."""

    records: dict[Table, list[Record]] = field(default_factory=dict)
    long: dict[Table, Rows] = field(default_factory=dict)

    @property
    def is_tender(self) -> bool:
        """Whether it is a flat list of items with their volumes."""
        return not self.records[LINKS] and any("annual_volume" in row for row in self.records[STAGES])


class Joining:
    def __init__(self, exports: Sequence[Export], ledger: Ledger, vendors: Iterable[str] = ()) -> None:
        self._exports, self._ledger, self._spelling = exports, ledger, Spelling()
        self._sources = {export.name: export.source for export in exports}
        self._input_rows: dict[Table, list[Record]] = defaultdict(list)
        for export in self._of(*INPUT_SHEETS):
            self._input_rows[INPUT_SHEETS[export.holds]] += self._named_rows(export)
        self._vendors = VendorList(
            self._of(Holds.VENDORS), self._input_rows.get(VENDORS, ()), ledger, vendors
        )

    def chain(self) -> Chain:
        lines = self._bill_lines()
        listed = {export: self._rows_of(export) for export in self._of(*QUOTES)}
        facts = self._items(listed, lines)
        for export in self._of(*SALES, Holds.RECEIPTS):
            orders.join_headers(export, self._of(Holds.ORDER_HEADERS))
        sales = self._sales(lines)
        purchases = {export: self._parts(export) for export in self._of(Holds.RECEIPTS)}
        demands = self._demands([row for own in listed.values() for row in own.items])
        volumes = {name: None for name, row in facts.items() if "annual_volume" in row}
        # Beside a bill or sales, a list of items may well hold much that is no part of the chain.
        tendered = {} if lines or sales or demands else volumes
        for export in purchases if not (demands or sales or tendered) else ():
            if not export.fields.keys() & {"vendor", "received"}:
                export.source.ask(None, "Are these your purchases (Receipts), or your customers' (Orders)?")
        sold = _names(demands) | {name: None for parts in sales.values() for name in parts.tolist()}
        offers = self._quotes(listed, purchases)
        if tendered:
            stages, links = tendered, list[Record]()
            offers = self._in_single_units([each for each in offers if not quotes.is_no_offer(each)], facts)
        else:
            stages, links, offers = self._structure(lines, offers, sold, facts)
        doubts.warn_of_strangers(offers, stages, self._ledger.log)
        doubts.warn_of_items_left_out(listed, stages, bool(tendered), self._ledger.log)
        declined = [row for own in listed.values() for row in own.declined]
        offers = rounds.linked(self._used(offers, stages, _UNUSED), declined, (), self._ledger)
        doubts.warn_of_namesakes(offers, self._ledger.log)
        chain = Chain({OPTIONS: self._options(stages, offers, not tendered), LINKS: links})
        # Each product gets a row, for its service level or for the figures that history does not give.
        fitted, typed = {link["supplier"] for link in links}, _names(demands)
        tops = stages.keys() - fitted - volumes.keys()
        typed |= {} if links else volumes
        blank = [{"stage": name} for name in stages if name not in typed and (name in sold or name in tops)]
        chain.records[DEMAND] = self._used(demands, stages, _UNKNOWN) + blank
        for row in demands:
            doubts.warn_of_demand(row[AT], [row["stage"]], stages, (), self._ledger.log)
        for export, parts in sales.items():
            doubts.warn_of_demand(
                export.source.place(), dict.fromkeys(parts.tolist()), stages, fitted, export.log
            )
        chain.records[STAGES] = [row for name, row in facts.items() if name in stages]
        self._add_history(chain, stages, sales, purchases)
        self._add_input_sheets(chain, stages)
        return chain

    def _structure(
        self, lines: list[Record], offers: list[Record], sold: dict[str, None], facts: dict[str, Record]
    ) -> tuple[dict[str, None], list[Record], list[Record]]:
        """The stages, the links between them, and the quotes along with those that only a bill gives."""
        quoted = _names(offers)
        structure.adopt_tops(lines, sold, quoted, self._ledger.log)
        links = bills.links_of(lines, self._ledger)
        if not (stages := structure.stages_of(lines, links, sold, quoted)):
            raise UserError(
                "Nothing that is sold is on a bill or a price list, so there is no chain to build. Add the "
                "bill of material, and check that every file names the parts in the same way."
            )
        for link in links:
            if link["customer"] not in stages:
                self._ledger.leave_out(link, "Its parent is fitted to nothing.", link["supplier"])
        fitted = [link for link in links if link["customer"] in stages]
        offers = self._in_single_units(
            offers, facts | {link["supplier"]: link for link in fitted if "unit" in link}
        )
        doubts.warn_of_dear_assemblies(offers, fitted, self._sources, self._ledger.log)
        # A part's listed terms go with the price that the bill gives it.
        priced = _names([offer for offer in offers if "cost" in offer])
        own = prices.bill_quotes(
            [line for line in lines if line["supplier"] not in priced], links, self._ledger
        )
        terms = [offer for offer in offers if offer["stage"] not in priced]
        own = quotes.completed(self._vendors.applied_to(own), [*terms, *self._vendors.listed], self._ledger)
        return stages, fitted, [offer for offer in offers if offer["stage"] in priced] + own

    def _in_single_units(self, offers: list[Record], counted: Mapping[str, Record]) -> list[Record]:
        """`counted` has, for a part, the row with the unit that it is counted in."""
        units = {name: row["unit"] for name, row in counted.items() if "unit" in row}
        return quotes.in_single_units(offers, self._sizes, units, self._ledger)

    @cached_property
    def _sizes(self) -> list[Record]:
        return self._spelling.apply([row for each in self._of(Holds.UNIT_SIZES) for row in each.records()])

    def _items(self, listed: dict[Export, Listed], lines: Sequence[Record] = ()) -> dict[str, Record]:
        """The buyer's own lists come before the vendors'."""
        units = {line["supplier"]: line for line in lines if "unit" in line}
        facts = [{"stage": line["supplier"], **_only(line, ("description", "group", AT))} for line in lines]
        for export in sorted(listed, key=lambda export: export.holds is Holds.PRICES):
            for row in listed[export].items:
                if "baseline_price" in row and "annual_volume" not in row:
                    [row] = self._in_single_units([row], units)
                facts.append(items.facts_in(row, export.holds))
        return items.merged(facts, self._ledger)

    def _demands(self, listed: list[Record]) -> list[Record]:
        """A table of stages with a row for each option may repeat a stage's demand on all of them."""
        own = [row for each in self._of(Holds.DEMAND) for row in self._spelling.apply(self._named_rows(each))]
        stated = {
            tuple(map(row.get, _DEMAND_FIELDS)): _only(row, (*_DEMAND_FIELDS, AT))
            for row in listed
            if row.keys() & {"mean", "sd"}
        }
        return [*stated.values(), *own]

    def _of(self, *kinds: Holds) -> list[Export]:
        return [export for export in self._exports if export.holds in kinds]

    def _bill_lines(self) -> list[Record]:
        versions = [row for export in self._of(Holds.VERSIONS) for row in export.records()]
        lines = []
        for export in self._of(Holds.BILL):
            own = bills.bill_lines(export)
            if versions and "customer" in export.fields:
                own = bills.by_item(own, versions, self._ledger)
            lines += self._spelling.apply(own, ("customer", "supplier"))
        return lines

    def _rows_of(self, export: Export) -> Listed:
        rows = (prices.grid_quotes if export.holds is Holds.BIDS else prices.listed_quotes)(export)
        check_double_counting(export.strips, rows.quotes, self._input_rows.get(ORIGINS, ()), export.log)
        spelt = self._spelling.apply(rows.items)
        names = {row["stage"]: own["stage"] for row, own in zip(rows.items, spelt, strict=True)}
        bids, declined = (
            self._vendors.applied_to([row | {"stage": names[row["stage"]]} for row in some])
            for some in (rows.quotes, rows.declined)
        )
        return Listed(bids, declined, list(map(self._vendors.respelt, spelt)))

    def _quotes(
        self, listed: dict[Export, Listed], purchases: dict[Export, Texts], held: Sequence[Record] = ()
    ) -> list[Record]:
        """Vendors' prices come first, then other price lists, the prices last paid, and lists of items."""
        offers: list[Record] = []
        lists: list[Record] = []
        nameless: dict[Export, list[Record]] = {}
        for export, (rows, *_) in listed.items():
            rows = list(map(quotes.as_listed, rows)) if export.holds is Holds.ITEMS else rows
            rows = [row for row in rows if row.keys() & _QUOTE_FIELDS or UNUSED in row]
            if export.holds is Holds.ITEMS or not any("cost" in row for row in rows):
                lists += quotes.in_force(rows, self._sources, self._ledger)
            elif any(row.keys() & {"vendor", "name", "sd"} for row in rows):
                offers += rows
            else:
                nameless[export] = quotes.in_force(rows, self._sources, self._ledger)
        offers = quotes.in_force(offers, self._sources, self._ledger)
        doubts.ask_whose_prices(nameless, offers)
        others = [row for rows in nameless.values() for row in rows]
        paid = self._vendors.applied_to(orders.last_prices(purchases))
        offers += doubts.unless_quoted(paid, [*offers, *others], self._ledger)
        return quotes.completed(offers, [*others, *lists, *self._vendors.listed], self._ledger, held)

    def _sales(self, lines: list[Record]) -> dict[Export, Texts]:
        """The part on each line of each table of orders."""
        components = {line["supplier"] for line in lines if "customer" in line}
        sales = {export: self._parts(export) for export in self._of(*SALES)}
        for export, parts in sales.items():
            named = set(parts.tolist())
            if named & components and named.isdisjoint(structure.parts_on(lines).keys() - components):
                question = (
                    "These lines name only components. Are they demand (Orders) or purchases (Receipts)?"
                )
                export.source.ask(None, question)
        return sales

    def _named_rows(self, export: Export) -> list[Record]:
        """The rows that name something in the table's first column."""
        first, rows = columns_of(export.holds)[0].field, []
        records = export.records()
        if export.holds is Holds.VENDORS:
            export.carry_unused(
                records, {n: prices.unread_head(export.head(n), VENDORS) for n in export.unused}
            )
        for row in records:
            if first in row:
                rows.append(row)
            else:
                self._ledger.leave_out(row, NO_PART)
        return rows

    def _parts(self, export: Export) -> Texts:
        parts = history.parts_of(export)
        return mapped(parts, self._spelling.of(parts.tolist()).__getitem__)

    def _used(self, rows: list[Record], stages: dict[str, None], reason: str) -> list[Record]:
        for row in rows:
            if row["stage"] not in stages:
                self._ledger.leave_out(row, reason, row["stage"])
        return [row for row in rows if row["stage"] in stages]

    def _options(self, stages: dict[str, None], offers: list[Record], all_needed: bool) -> list[Record]:
        """A part of a chain that has no quote gets a row to fill in. An item of a tender can do without."""
        options = defaultdict(list)
        for option in quotes.as_options(offers, self._ledger):
            options[option["stage"]].append(option)
        for name in stages if all_needed else ():
            options.setdefault(name, [{"stage": name, "name": TO_BE_QUOTED}])
        return [option for name in stages for option in rounds.in_order(options[name])]

    def _add_history(
        self,
        chain: Chain,
        stages: dict[str, None],
        sales: dict[Export, Texts],
        purchases: dict[Export, Texts],
    ) -> None:
        def of_stages(export: Export, parts: Texts, reason: str) -> Texts:
            kept = mapped(parts, lambda name: name if name in stages else "")
            if strangers := parts[kept == ""].tolist():
                self._ledger.left_out[export.name, reason].add(parts=strangers)
            return kept

        if sales:
            counted = {export: of_stages(export, parts, _UNKNOWN) for export, parts in sales.items()}
            chain.long[DEMAND_HISTORY] = history.demand_rows(counted, stage_units(chain.records[OPTIONS]))
        if received := {export: parts for export, parts in purchases.items() if "received" in export.fields}:
            counted = {export: of_stages(export, parts, _UNUSED) for export, parts in received.items()}
            chain.long[RECEIPTS] = history.receipt_rows(counted, self._vendors.names)

    def _add_input_sheets(self, chain: Chain, stages: dict[str, None]) -> None:
        for table, rows in self._input_rows.items():
            if table is VENDORS:
                rows = self._quoting(self._vendors.listed, chain.records[OPTIONS])
            elif table is REBATES:
                rows = list(map(self._vendors.respelt, rows))
            chain.records[table] = (
                self._used(self._spelling.apply(rows), stages, _UNUSED) if table is DEMAND_BOUNDS else rows
            )

    def _quoting(self, vendors: list[Record], options: list[Record]) -> list[Record]:
        """A list of all of a firm's vendors would bury the few that quote. One with a commitment stays."""
        bids = (option for option in options if option.get("name") not in STAND_INS)
        quoting, kept = Names(option["vendor"] for option in bids if "vendor" in option), []
        if not quoting:
            return vendors  # They are yet to be asked.
        quoting = Names(option["vendor"] for option in options if "vendor" in option)
        for row in vendors:
            if quoting.find(row["name"]) or row.get("min_spend"):
                kept.append(row)
            else:
                self._ledger.leave_out(row, "The vendor quotes for no part of the chain.")
        return [
            row for row in kept if UNUSED in row or any(each.field in row for each in VENDORS.columns[1:])
        ]


def _names(records: Sequence[Record]) -> dict[str, None]:
    return dict.fromkeys(record["stage"] for record in records)


def _only(record: Record, fields: Sequence[str]) -> Record:
    return {name: record[name] for name in fields if name in record}
