"""The rows that new files add to a model. Each vendor's file is its next round."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xl_addin.imports import items, quotes, rounds, workbook
from xl_addin.imports.adding.memory import Memory
from xl_addin.imports.finding import clues
from xl_addin.imports.held import Held
from xl_addin.imports.joining import Joining
from xl_addin.imports.ledger import AT, Ledger
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.source_map import BY_ITS_NAME, Constant, SourceMap
from xl_addin.imports.mapping.tables import QUOTES, Holds
from xl_addin.imports.rounds import Rounds, bidder, option_of, round_of
from xl_addin.imports.taking.export import Export
from xl_addin.imports.taking.prices import Listed
from xl_addin.inputs.cell.fault_log import Place, some_quoted
from xl_addin.inputs.cell.firms import is_same_firm, much_like
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.schema.configuration_tables import CURRENCIES, LINKS, OPTIONS, ORIGINS, STAGES, VENDORS
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.sheet.reading import Record
from xl_addin.reports.phrases import count

_TAKEN = (*QUOTES, Holds.VENDORS, Holds.CURRENCIES, Holds.ORIGINS, Holds.UNIT_SIZES)
_ADDED_BY_BUYERS = ("freight", "duty", "origin", "transit_time", "defect_rate")
_TERMS = {column.field for column in c.QUOTE if column.kind.is_number} - {"price_per", "round"}


class NewBids(Joining):
    """`rows` are for each table. `sources` are those that were taken, and `summary` says what came in."""

    def __init__(self, sources: Sequence[SourceMap], held: Held, memory: Memory, ledger: Ledger) -> None:
        self._held, self._memory, self._earlier = held, memory, Rounds(held.bids)
        self._known = held.vendors or [row["name"] for row in held.bids]
        self._last = {name_key(bidder(row)): round_of(row) for row in sorted(held.bids, key=round_of)}
        self.summary: list[str] = []
        self._repeated: list[str] = []
        exports = [Export(source, ledger) for source in sources if self._is_taken(source)]
        super().__init__(exports, ledger, self._known)
        described = {row["name"]: row["description"] for row in held.rows[STAGES] if "description" in row}
        self._spelling.of(held.stages, described)
        listed = {export: self._rows_of(export) for export in self._of(*QUOTES)}
        for export in list(listed):
            if export.holds is not Holds.ITEMS and not self._place_in_rounds(export, listed[export]):
                del listed[export]
                exports.remove(export)
        self.sources = [export.source for export in exports]
        self.rows = self._joined(listed)
        self.summary += self._what_came_in(self.rows[OPTIONS])
        if self._repeated:
            self.summary.append(
                "In the model already, so no new round: "
                + some_quoted(self._repeated)
                + '. To take a file again, put its round in its name, as in "Acme round 3".'
            )
            for log in (ledger.log, ledger.remarks):
                log.warnings[:] = [each for each in log.warnings if each.sheet not in self._repeated]

    def _is_taken(self, source: SourceMap) -> bool:
        if source.holds in (Holds.PRICES, Holds.BIDS, Holds.IGNORE):
            return source.holds is not Holds.IGNORE
        if list(self._memory.senders_of(source)):
            self._repeated.append(source.sheet.name)
            return False
        if source.holds not in _TAKEN:
            source.questions[None] = (
                f"A table of {source.holds.value} cannot be added to a model. Set its Table to Ignore, or "
                "import all the files anew."
            )
        elif source.holds is Holds.ITEMS and (
            source.has(c.COST)
            or (source.has(c.BASELINE) and not any(map(source.has, (c.VOLUME, c.INCUMBENT))))
        ):
            source.ask(None, "Are these a vendor's bids (Prices), or your own list (Items)?")
        return source.holds in _TAKEN

    def _place_in_rounds(self, export: Export, listed: Listed) -> bool:
        """Give each row its round. False for a file that the model has already."""
        by_vendor: dict[str, list[Record]] = defaultdict(list)
        for row in (*listed.quotes, *listed.declined):
            by_vendor[bidder(row)].append(row)
        if self._is_repeated(export, by_vendor):
            self._repeated.append(export.name)
            return False
        for vendor, rows in by_vendor.items():
            self._check_name(export, vendor)
            last = self._last.get(name_key(vendor), 0)
            # A buyer's running list repeats the rounds before.
            new = {(row["stage"], round_of(row)) for row in rows if not self._is_held(row)}
            old = {id(r) for r in rows if "round" in export.fields and (r["stage"], round_of(r)) not in new}
            for some in (listed.quotes, listed.declined):
                some[:] = [row for row in some if id(row) not in old]
            self._number(export, [row for row in rows if id(row) not in old], last)
        return True

    def _is_repeated(self, export: Export, by_vendor: dict[str, list[Record]]) -> bool:
        own = export.source.constants.get(c.VENDOR, Constant("")).value
        senders = self._memory.senders_of(export.source)
        is_known = any(not (own and sender) or is_same_firm(own, sender) for sender in senders)
        # Its rows may have been deleted since, or it may now stand for a later round.
        rows = [row for some in by_vendor.values() for row in some if self._earlier.like(row)]
        is_later = any(round_of(row) > self._last[name_key(bidder(row))] for row in rows)
        return is_known and bool(rows) and not is_later

    def _is_held(self, row: Record) -> bool:
        same = [each for each in self._earlier.like(row) if round_of(each) == round_of(row)]
        if not isinstance(row.get("cost"), float):
            return round_of(row) <= self._last.get(name_key(bidder(row)), 0) and not any(
                each.get("use") != "excluded" for each in same
            )
        return any(each.get("cost") == row["cost"] for each in same)

    def _number(self, export: Export, rows: Sequence[Record], last: float) -> None:
        """A round that a file states holds, unless the model has that round of these bids."""
        for row in rows:
            row.setdefault("round", last + 1.0)
        if any(round_of(each) >= round_of(row) for row in rows for each in self._earlier.like(row)):
            first, vendor = min(map(round_of, rows)), bidder(rows[0])
            said = f'This is round {first:g}, and the model has round {last:g} from "{vendor}"'
            if first < last:
                export.source.ask(c.ROUND, f"{said}. If it is older, set its Table to Ignore.")
            export.log.warn(Place(export.sheet), f"{said}. It was taken as the next.", "Check it on Options.")
            for row in rows:
                row["round"] = round_of(row) + last + 1.0 - first

    def _check_name(self, export: Export, vendor: str) -> None:
        """Under a second name, a vendor's earlier bids would stand."""
        source = export.source
        given = source.constants.get(c.VENDOR, Constant(""))
        column = source.at(c.VENDOR) or next((n for n, use in source.uses.items() if use.of == vendor), None)
        if not vendor:
            source.questions[c.VENDOR] = "Whose bids are these? Enter the Vendor."
        elif name_key(vendor) in map(name_key, self._known):
            if clues.COMPANY.fullmatch(given.origin) and not is_same_firm(given.origin, vendor):
                source.ask(c.VENDOR, f'Is "{given.origin}" the model\'s "{vendor}"? If not, enter its name.')
        elif like := much_like(vendor, self._known):
            question = f'Is "{vendor}" the model\'s "{like}"? If so, '
            if column == source.at(c.VENDOR) is not None:
                source.ask(column, f"{question}spell it so in the file. If not, leave this as it is.")
            else:
                source.ask(column or c.VENDOR, f"{question}enter that under Value. If not, leave this.")
        elif self._last and (given.origin == BY_ITS_NAME or source.is_form or self._memory.knows(vendor)):
            message = f'These bids were taken to be from a new vendor, "{vendor}".'
            export.log.warn(Place(export.sheet), message, "If they are another's, correct Vendor and Round.")

    def _joined(self, listed: dict[Export, Listed]) -> dict[Table, list[Record]]:
        held, ledger = self._held, self._ledger
        # A vendor's file may repeat the list of items, but does not change it.
        own = {export: rows for export, rows in listed.items() if export.holds is not Holds.PRICES}
        facts = self._items(own if held.stages else listed)
        new = {name: None for name, row in facts.items() if "annual_volume" in row and not held.rows[LINKS]}
        stages = held.stages | new
        offers = [each for each in self._quotes(listed, {}, held.bids) if not quotes.stands_in(each)]
        self._warn_of_the_rest(listed, offers, stages)
        counted = {row["supplier"]: row for row in held.rows[LINKS] if "unit" in row}
        listed_items = facts | {row["name"]: row for row in held.rows[STAGES]}
        offers = self._in_single_units(
            [each for each in offers if each["stage"] in stages], listed_items | counted
        )
        declined = [row for each in listed.values() for row in each.declined]
        options = list(quotes.as_options(rounds.linked(offers, declined, held.bids, ledger), ledger))
        rates = self._input_rows[CURRENCIES]
        known = [*held.rows[CURRENCIES], *rates]
        rates += workbook.unrated([*held.rows[OPTIONS], *options], known, held.settings.get("currency"))
        items.in_home_money(facts.values(), held.home_currency, known)
        workbook.drop_what_goes_without_saying(options, held.rows[OPTIONS], list(listed_items.values()))
        return {
            OPTIONS: options,
            STAGES: [row for name, row in facts.items() if name in stages],
            CURRENCIES: rates,
            ORIGINS: self._input_rows[ORIGINS],
            VENDORS: self._quoting(self._vendors.listed, [*held.bids, *options]),
        }

    def _warn_of_the_rest(
        self, listed: dict[Export, Listed], offers: Sequence[Record], stages: dict[str, None]
    ) -> None:
        for export, rows in listed.items():
            own = rows.items if export.holds is Holds.ITEMS else rows.quotes
            if strangers := [row for row in own if row["stage"] not in stages]:
                names = some_quoted(dict.fromkeys(row["stage"] for row in strangers))
                fix = "To count one, list it with its volume, and enter its bids."
                export.log.warn(strangers[0][AT], f"Left out, as the model has no such item: {names}.", fix)
            if export.holds is Holds.ITEMS and self._held.bids and _TERMS & export.fields.keys():
                message = "These terms fill only the blanks of the bids that came with them."
                export.log.warn(Place(export.sheet), message, "For earlier bids, enter them in the model.")
        last = self._held.settings.get("round")
        if last and any(round_of(row) > last for row in offers):
            self.summary.append(f"Later rounds than {last} do not count until you clear Round on Settings.")
        firsts = [row for row in offers if not self._earlier.before(row)]
        for column in (each for each in c.QUOTE if each.field in _ADDED_BY_BUYERS and self._held.bids):
            lacking = [row for row in firsts if column.field not in row]
            if lacking and all(column.field in row for row in self._held.bids):
                message = (
                    f'Every earlier bid has a {column.header}, and those of "{bidder(lacking[0])}" have none.'
                )
                self._ledger.log.warn(lacking[0][AT], message, "Enter it, so that like is set against like.")

    def _what_came_in(self, options: Sequence[Record]) -> Iterator[str]:
        by_round: dict[tuple[str, float], list[Record]] = defaultdict(list)
        for row in options:
            by_round[bidder(row), round_of(row)].append(row)
        for (vendor, number), rows in by_round.items():
            priced = [row for row in rows if row.get("use") != "Excluded"]
            stages, bid = ({row["stage"] for row in some} for some in (rows, priced))
            parts = [f"{vendor}, round {number:g}: {count(len(bid), 'bid')}"]
            if priced and all(self._is_unchanged(row) for row in priced):
                parts.append("with no price changed")
            if withdrawn := stages - bid:
                parts.append(f"{len(withdrawn):,} withdrawn")
            earlier = [row for row in self._held.bids if name_key(bidder(row)) == name_key(vendor)]
            latest = {(row["stage"], row["name"]): row for row in sorted(earlier, key=round_of)}
            if kept := {row["stage"] for row in latest.values() if row.get("use") != "excluded"} - stages:
                parts.append(f"and {count(len(kept), 'earlier bid')} still standing")
            yield f"{', '.join(parts)}."

    def _is_unchanged(self, row: Record) -> bool:
        earlier = [each for each in self._earlier.before(row) if option_of(each) == option_of(row)]
        latest = [each for each in earlier if round_of(each) == round_of(earlier[0])]
        return any(each.get("cost") == row.get("cost") for each in latest)
