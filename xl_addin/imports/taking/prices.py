"""The quotes of one source: a price list, a bid grid, a list of items or a bill that carries prices."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from xl_addin.imports.finding import clues
from xl_addin.imports.finding.samples import is_no_bid
from xl_addin.imports.ledger import AT, NO_PART, UNUSED, Ledger
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.tables import Holds
from xl_addin.imports.taking.cells import OTHER_SHOWN, SHOWN_CURRENCY
from xl_addin.imports.taking.export import Export
from xl_addin.inputs.cell.contents import is_blank
from xl_addin.inputs.cell.fault_log import Place, shown, some_quoted
from xl_addin.inputs.cell.number_text import written
from xl_addin.inputs.cell.unit_words import currency_codes
from xl_addin.inputs.layout.header_words import caution_for, match, near_miss
from xl_addin.inputs.schema.configuration_tables import OPTIONS
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.sheet.reading import Record

_FIELDS = tuple(column.field for column in c.QUOTE)
_FIGURES = (*(column.field for column in c.QUOTE if column.kind.is_number), "mean")
_OF_A_QUOTE = ("vendor", "name", "currency", "price_per", "unit", "round", "starts")
_REMARKS = clues.any_of("note|remark|comment|condition|bemerkung")


class Listed(NamedTuple):
    """`items` are the rows that may tell of an item, whether or not it has a bid."""

    quotes: list[Record]
    declined: list[Record]
    items: list[Record]


def listed_quotes(export: Export) -> Listed:
    """A vendor or a break with no part goes on from the row above, unless it describes another item."""
    quotes: list[Record] = []
    declined: list[Record] = []
    above: Record = {}
    struck, describing = set(export.struck.numbers.tolist()), _describing(export)
    described = [""] * len(describing)
    for record in _with_breaks(export):
        if "stage" not in record and above and struck.isdisjoint(range(above[AT].row, record[AT].row)):
            texts = (shown(export.sheet.at(record[AT].row, n)) for n in describing)
            if all(text in ("", own) for text, own in zip(texts, described, strict=True)):
                record = _continued(record, above)
        elif "stage" in record:
            described = [shown(export.sheet.at(record[AT].row, n)) for n in describing]
        above = record
        record = export.constants | record
        if "stage" not in record:
            _leave_out_the_nameless(export, record)
        elif _declines(record, export):
            declined.append(_with_its_words(record, export.fields.get("cost")))
        else:
            quotes.append(record)
    _check_columns(export, quotes)
    return Listed(quotes, declined, sorted([*quotes, *declined], key=lambda row: row[AT].row))


def _declines(record: Record, export: Export) -> bool:
    """Words in place of the price, or a vendor's row with no figure at all."""
    if "cost" in record:
        return is_no_bid(record["cost"])
    own = record.keys() - export.constants.keys()
    if export.source.is_form:
        if own & {"lead_time", "one_off_cost"}:
            message = f'"{record["stage"]}" has figures but no price, so they are left out.'
            export.log.warn(record[AT], message, "Ask the vendor for the price.")
        return True
    return export.holds is Holds.PRICES and "vendor" in record and own.isdisjoint(_FIGURES)


def _with_its_words(declined: Record, price: int | None) -> Record:
    """A dash reads as a blank, but in a later round it may be meant to withdraw the bid."""
    text = shown(declined[AT]._replace(column=price).cell) if price else ""
    return declined | {"cost": text} if text else declined


def _describing(export: Export) -> list[int]:
    """The description, and unused columns of text that have a value of their own for each part."""
    parts = export.table.cells(export.fields.get("stage", 0))
    if not any(map(is_blank, parts)):
        return []
    columns = [export.fields["description"]] if "description" in export.fields else []
    for n in export.header.others:
        pairs = {
            pair for pair in zip(parts, export.table.cells(n), strict=True) if not any(map(is_blank, pair))
        }
        names, texts = ({pair[k] for pair in pairs} for k in (0, 1))
        if len(names) == len(texts) == len(pairs) > 1 and not any(map(written, texts)):
            columns.append(n)
    return columns


def _continued(record: Record, above: Record) -> Record:
    is_an_offer = "vendor" in record or "name" in record
    if not (is_an_offer or {"moq", "cost"} <= record.keys()):
        return record
    same = ("stage", "description", *(() if is_an_offer else _OF_A_QUOTE))
    return {field: above[field] for field in same if field in above} | record


def _leave_out_the_nameless(export: Export, record: Record) -> None:
    export.ledger.leave_out(record, NO_PART)
    if "cost" in record and (record.keys() - export.constants.keys()) & {
        "description",
        "vendor",
        "lead_time",
    }:
        whose = f' of "{record["description"]}"' if "description" in record else " here"
        message = f"The price{whose} names no part, and was left out."
        export.log.warn(record[AT], message, "To count it, enter its part and import again.")


def _rows(export: Export, but_for: Collection[int] = ()) -> list[Record]:
    """Figures that are not taken stay with their quote, so that every result says it has not counted them."""
    rows = export.records(with_constants=False)
    _fill_vendors_down(export, rows)
    export.carry_unused(rows, {n: unread_head(export.head(n)) for n in export.unused if n not in but_for})
    return rows


def unread_head(head: str, table: Table = OPTIONS) -> str:
    """One that the sheet will not take for a column of ours."""
    caution, found = caution_for(head, table), match(head, table.columns) or match(head, table.columns, None)
    is_ours = caution.stops if caution else found or (near_miss(head, table.columns) or (None, False))[1]
    return f"{head} as exported" if is_ours else head


def _fill_vendors_down(export: Export, rows: Sequence[Record]) -> None:
    """A list by vendor may name each on its first row only, to the left of the parts."""
    is_first = export.fields.get("vendor", 0) == min(export.fields.values(), default=None)
    if is_first and not any(one.get("vendor", 0) == other.get("vendor") for one, other in pairwise(rows)):
        for above, row in pairwise(rows):
            if "vendor" in above and "vendor" not in row and "stage" in row:
                row["vendor"] = above["vendor"]
                message = f'A row with no vendor was taken to be from "{row["vendor"]}", like the one above.'
                export.log.warn(row[AT], message, "If it is not, correct it on Options.")


def _with_breaks(export: Export) -> Iterator[Record]:
    """A record for each row, or for each of its prices where the breaks stand side by side."""
    rows, columns = _rows(export), []
    for n, use in export.source.uses.items():
        if use.column is c.COST and (least := written(use.of)):
            cells: list[Record] = [
                {AT: row[AT]} | ({"moq": least.value} if least.value > 1 else {}) for row in rows
            ]
            export.read_into(cells, c.COST, n, use.note)
            columns.append(cells)
    for row, *breaks in zip(rows, *columns, strict=True):
        priced = [row | cell for cell in breaks if "cost" in cell and not is_no_bid(cell["cost"])]
        if "cost" in row or not priced:
            yield next(({"cost": cell["cost"]} for cell in breaks if "cost" in cell), {}) | row
        yield from priced


def _check_columns(export: Export, quotes: Sequence[Record]) -> None:
    """What the Options sheet would say of these headers, which it will not get to see."""
    cautioned = {n: caution for n in export.unused if (caution := caution_for(export.head(n), OPTIONS))}
    for n, caution in cautioned.items():
        export.ledger.remarks.warn(
            export.source.place(n), f'"{export.head(n)}" is not counted: {caution.reason}', caution.fix
        )
    if plain := [n for n in export.unused if n not in cautioned]:
        heads = some_quoted(export.head(n) for n in plain)
        fix = "If that bears on the choice, name it in a rule, or read it as one of our columns on Mapping."
        export.ledger.remarks.warn(export.source.place(plain[0]), f"Nothing under {heads} is counted.", fix)
    price = clues.spaced(export.head(export.fields.get("cost", 0)))
    if not export.source.has(c.VENDOR) and clues.SELLING.search(price):
        message = "This may be your selling price, yet it is the cost where there is no other."
        export.log.warn(export.place("cost"), message, "If it is, set it to Ignore on Mapping.")
    _warn_of_formats(export, quotes)
    _quote_remarks(export)
    times = [quote["lead_time"] for quote in quotes if "lead_time" in quote]
    is_bare = all(isinstance(time, float) or str(time).endswith("periods") for time in times)
    if any(times) and "mean" not in export.fields and is_bare:
        fix = 'If they are days, read them as "Lead time (days)" on Mapping.'
        export.log.warn(Place(export.sheet), "Lead times state no unit, so they count as periods.", fix)


def _quote_remarks(export: Export) -> None:
    for n in export.header.others:
        if (
            _REMARKS.search(clues.spaced(export.head(n)))
            and (filled := ~export.table.test(n, is_blank)).any()
        ):
            texts = some_quoted(text for text in dict.fromkeys(map(shown, export.table.cells(n))) if text)
            message = f'What is written under "{export.head(n)}" is not counted: {texts}'
            export.log.warn(
                export.table.place(filled.argmax(), n),
                message + "." * (message[-1] != '"'),
                "If it bears on the choice, work it into Options.",
            )


def _warn_of_formats(export: Export, quotes: Sequence[Record]) -> None:
    """A number format never outweighs a row's currency, but it may show that the freight is in another."""
    for quote in quotes:
        own = quote.get("currency") or quote.get(SHOWN_CURRENCY) or ""
        for field, currency in quote.items():
            if field.startswith(OTHER_SHOWN) and not currency_codes(currency) & currency_codes(own):
                header = field.removeprefix(OTHER_SHOWN)
                message = f"{header} is shown in {currency}, and was read in the currency of the price."
                export.log.warn(quote[AT], message, "If it is in another, type that beside it on Options.")


def grid_quotes(export: Export) -> Listed:
    """A quote for each part and vendor that has a figure, in the order of the rows."""
    vendors = {use.of: _unused_of(use.of, export) for use in export.source.uses.values() if use.of}
    shared = [export.constants | row for row in _rows(export, [n for own in vendors.values() for n in own])]
    quotes, declined = [], []
    for vendor, unused in vendors.items():
        columns = {n: use for n, use in export.source.uses.items() if use.of == vendor}
        own: list[Record] = [{AT: row[AT], UNUSED: row.get(UNUSED, {})} for row in shared]
        export.carry_unused(own, unused)
        for n, use in columns.items():
            export.read_into(own, use.column, n, use.note)
        price = next((n for n, use in columns.items() if use.column is c.COST), None)
        for row, record in zip(shared, own, strict=True):
            if "stage" not in row:
                continue
            offer = f"{row['stage']} from {vendor}"
            if price and record.get("cost") == 0:
                export.ledger.leave_out(row, "A bid of 0 is no bid.", offer)
            elif not is_no_bid(record.get("cost" if price else "lead_time")):
                quotes.append(row | record | {"vendor": vendor})
            elif price and _lacks_a_price(row[AT]._replace(column=price), record):
                export.ledger.leave_out(row, "The bid has other figures but no price.", offer)
                message = (
                    f'"{row["stage"]}" has figures from "{vendor}" but no price, so that bid is left out.'
                )
                export.log.warn(row[AT]._replace(column=price), message, 'Enter the price, or "no bid".')
            elif price and not is_blank(row[AT]._replace(column=price).cell):
                declined.append(_with_its_words(row | record | {"vendor": vendor}, price))
    _check_columns(export, quotes)
    for row in shared:
        if "stage" not in row:
            export.ledger.leave_out(row, NO_PART)
    items = [row for row in shared if "stage" in row]
    return Listed(sorted(quotes, key=lambda quote: quote[AT].row), declined, items)


def _unused_of(vendor: str, export: Export) -> dict[int, str]:
    """The bidder's columns that are not taken, such as "Acme CO2", without its name."""
    name = re.compile(rf"^{re.escape(vendor)}\b[ :–-]+|[ :–-]+\(?{re.escape(vendor)}\)?$", re.IGNORECASE)
    return {
        n: unread_head(name.sub("", export.head(n))) for n in export.unused if name.search(export.head(n))
    }


def _lacks_a_price(price: Place, bid: Record) -> bool:
    """A blank beside a lead time may be an oversight. A form fills in the currency and unit for everyone."""
    figures = (bid.get(column.field) for column in c.QUOTE if column.kind.is_number)
    return is_blank(price.cell) and not all(map(is_no_bid, figures))


def bill_quotes(lines: Sequence[Record], links: Sequence[Record], ledger: Ledger) -> list[Record]:
    """The prices on a bill. Those of assemblies are left blank if they seem to include their parts."""
    quotes: dict[object, Record] = {}
    for line in lines:
        if line.keys() & {"cost", "lead_time", "vendor"}:
            quote = {field: line[field] for field in (*_FIELDS, SHOWN_CURRENCY, AT) if field in line}
            quotes.setdefault((line["supplier"], line.get("vendor")), quote | {"stage": line["supplier"]})
    costs = {
        quote["stage"]: cost for quote in quotes.values() if isinstance(cost := quote.get("cost"), float)
    }
    inputs: dict[str, float] = defaultdict(float)
    for link in links:
        if link["customer"] in costs and isinstance(quantity := link.get("quantity", 1.0), float):
            inputs[link["customer"]] += quantity * costs.get(link["supplier"], 0.0)
    if all(costs[stage] >= 0.99 * total for stage, total in inputs.items()):
        for quote in quotes.values():
            if inputs.get(quote["stage"]) and quote.pop("cost", None):
                reason = "The assembly's cost seems to include its parts. Options needs only what it adds."
                ledger.leave_out(quote, reason, quote["stage"])
    return list(quotes.values())
