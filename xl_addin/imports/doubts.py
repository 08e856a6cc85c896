"""Warnings and questions that only the joined tables can give."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from xl_addin.imports.ledger import AT, Ledger
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.source_map import SourceMap
from xl_addin.imports.mapping.tables import Holds
from xl_addin.imports.rounds import round_of
from xl_addin.imports.taking.export import Export
from xl_addin.imports.taking.prices import Listed
from xl_addin.inputs.cell.fault_log import Log, Place, some_of, some_quoted
from xl_addin.inputs.cell.firms import much_like
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.sheet.reading import Record


def warn_of_dear_assemblies(
    quotes: Sequence[Record], links: Sequence[Record], sources: Mapping[str, SourceMap], log: Log
) -> None:
    """An assembly that costs more than all its parts may be bought whole, or be priced with them."""
    priced = [quote for quote in quotes if isinstance(quote.get("cost"), float)]
    inputs = _cost_of_inputs(priced, links)
    if dear := [quote for quote in priced if 0 < inputs.get(quote["stage"], 0) <= _each(quote)]:
        names = some_quoted(dict.fromkeys(quote["stage"] for quote in dear))
        message = f"The price of {names} may include the parts on the bill, which are charged as well."
        fix = "If so, enter on Options only what the assembly adds, or delete its parts."
        log.warn(dear[0][AT], message, fix)
    for quote in dear:
        source = sources[quote[AT].sheet.name]
        if source.holds is Holds.ITEMS and (n := source.at(c.COST)):
            question = (
                f'Is "{source.heads.labels[n]}" only what each assembly adds to its parts? If it includes '
                "them, choose Ignore."
            )
            source.ask(n, question)


def _each(quote: Record) -> float:
    per = quote.get("price_per")
    return float(quote["cost"] / (per if isinstance(per, float) and per > 0 else 1))


def _cost_of_inputs(quotes: Sequence[Record], links: Sequence[Record]) -> dict[str, float]:
    """Roughly what goes into each assembly costs, at the lowest prices."""
    lowest = {quote["stage"]: _each(quote) for quote in sorted(quotes, key=_each, reverse=True)}
    parts: dict[str, dict[str, float]] = defaultdict(dict)
    for link in links:
        if isinstance(quantity := link.get("quantity", 1.0), float):
            parts[link["customer"]][link["supplier"]] = quantity
    costs: dict[str, float] = {}
    with suppress(CycleError):
        for stage in TopologicalSorter(parts).static_order():
            costs[stage] = sum(n * (lowest.get(part, 0) + costs[part]) for part, n in parts[stage].items())
    return costs


def warn_of_demand(
    place: Place, parts: Collection[str], stages: Collection[str], fitted: Collection[str], log: Log
) -> None:
    """`parts` are those that have demand, and `fitted` the stages that go into another."""
    if strangers := [f'"{part}"' for part in parts if part not in stages]:
        message = f"Demand for {some_of(strangers)} was left out, as no bill or price list has that name."
        log.warn(place, message, "To count it, name the part alike in every file.")
    if spares := [f'"{part}"' for part in parts if part in fitted]:
        message = f"Orders for {some_of(spares)} count as sales of spares, on top of what the bill uses."
        fix = (
            "If they were your own purchases, or went into products that count too, leave them out on "
            "Mapping."
        )
        log.warn(place, message, fix)


def warn_of_strangers(quotes: Sequence[Record], stages: Collection[str], log: Log) -> None:
    """Any price list has parts that nothing uses. It is in doubt if one is nearly a stage, or none is."""
    alike = {_squeezed(stage): stage for stage in stages}
    used = {quote[AT].sheet.name for quote in quotes if quote["stage"] in stages}
    for quote in quotes:
        name, source = quote["stage"], quote[AT].sheet
        if name in stages or "cost" not in quote:
            continue
        # Such as "0412-ALT", or "0412 (old)".
        cores = [name, re.sub(r"[ _/-]+[A-Za-z]+\W?\w?$", "", name), *re.findall(r"[\w-]{4,}", name)]
        if near := next(filter(None, (alike.get(_squeezed(core)) for core in cores)), None):
            message = f'The quote for "{name}" was left out, though that is much like "{near}".'
            log.warn(quote[AT], message, "If it is the same part, name it alike and import again.")
        elif source.name not in used:
            used.add(source.name)
            message = "None of these prices is for a part of the chain, so all were left out."
            log.warn(Place(source), message, "Check which column is read as the Part on Mapping.")


def warn_of_items_left_out(
    listed: Mapping[Export, Listed], stages: Collection[str], is_tender: bool, log: Log
) -> None:
    """Those of the buyer's own lists that have a volume, or in a tender lack one, or come twice."""
    for export, rows in listed.items():
        rows_of = Counter(
            row["stage"] for row in rows.items if "annual_volume" in row and "vendor" not in row
        )
        if export.holds is Holds.ITEMS and (twice := [f'"{name}"' for name, n in rows_of.items() if n > 1]):
            message = f"Listed more than once, and the volume is counted once: {some_of(twice)}."
            log.warn(Place(export.sheet), message, "If the volumes add up, enter their sum on Items.")
        is_a_list = is_tender and "annual_volume" in export.fields
        left = [r for r in rows.items if r["stage"] not in stages and (is_a_list or "annual_volume" in r)]
        if left:
            names = some_quoted(dict.fromkeys(row["stage"] for row in left))
            why = "no annual volume" if is_tender else "an annual volume, but no part in what is made or sold"
            log.warn(left[0][AT], f"Left out with {why}: {names}.", "If it should count, enter its demand.")


def warn_of_namesakes(quotes: Sequence[Record], log: Log) -> None:
    """A vendor that first bids in a later round may be an earlier one, whose bids would then stand."""
    firsts = {row["vendor"]: row for row in sorted(quotes, key=round_of, reverse=True) if "vendor" in row}
    for name, row in firsts.items():
        if like := much_like(name, (each for each in firsts if round_of(firsts[each]) < round_of(row))):
            message = f'"{name}" was taken to be another vendor than "{like}", whose bids stand.'
            log.warn(row[AT], message, "If they are one, spell them alike.")


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", name_key(name))


def ask_whose_prices(lists: Mapping[Export, Sequence[Record]], quotes: Sequence[Record]) -> None:
    """`lists` name no vendor. Beside vendors' quotes they may be another's, or only standard costs."""
    quoted = {quote["stage"] for quote in quotes}
    for export, rows in lists.items():
        if any(row["stage"] in quoted for row in rows):
            question = (
                "Whose prices are these? Enter the Vendor or, if they are no offer, set the Table to Items."
            )
            export.source.ask(c.VENDOR, question)
            message = "These prices name no vendor, so they count only for parts that have no quote."
            export.log.warn(
                export.source.place(), message, "If they are an offer, enter its Vendor on Mapping."
            )


def unless_quoted(paid: Sequence[Record], quotes: Sequence[Record], ledger: Ledger) -> list[Record]:
    """Of the prices last `paid`, those of parts that have no quote."""
    vendors = defaultdict(set)
    for quote in quotes:
        vendors[quote["stage"]].add(name_key(quote.get("vendor", "")))
    for row in paid:
        if row["stage"] not in vendors:
            ledger.remarks.warn(
                Place(row[AT].sheet), "Parts that have no quote are priced as they were last bought."
            )
        elif name_key(row.get("vendor", "")) not in {*vendors[row["stage"]], ""} and vendors[
            row["stage"]
        ] != {""}:
            message = (
                f'"{row["stage"]}" was bought from "{row["vendor"]}", which has no quote and so is no option.'
            )
            ledger.log.warn(row[AT], message, "If it would still sell, add its price on Options.")
    return [row for row in paid if row["stage"] not in vendors]
