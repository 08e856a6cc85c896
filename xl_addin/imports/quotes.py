"""The quotes of all sources, joined: the latest of each, with its terms from wherever they are listed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from xl_addin.imports.ledger import AT, UNUSED, Ledger
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.source_map import SourceMap
from xl_addin.imports.rounds import Rounds, round_of
from xl_addin.imports.taking.cells import BASELINE_CURRENCY, SHOWN_CURRENCY
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.cell.unit_words import currency_code
from xl_addin.inputs.chain.items import AS_LISTED, TODAYS_PRICE
from xl_addin.inputs.sheet.reading import Record

# The field that marks a listed price which was taken for want of a quote.
_STANDS_IN = "stands_in"
_FIELDS = tuple(column.field for column in c.QUOTE)
_VENDOR_TERMS = {column.field for column in c.VENDOR_TERMS}
# These say what a listed price is for, and nothing of another's.
_OF_A_PRICE = {"cost", "currency", "price_per", "unit", "vendor", "name", "discount", "valid_until", "round"}
_IN_PACKS = ("moq", "order_multiple", "capacity")


def _offer(quote: Record) -> tuple[str, str, str, float]:
    return quote["stage"], name_key(quote.get("vendor", "")), name_key(quote.get("name", "")), round_of(quote)


def in_force(quotes: Sequence[Record], sources: Mapping[str, SourceMap], ledger: Ledger) -> list[Record]:
    """Of one vendor's quotes for a part in one round, those of the latest date that has come."""
    offers = defaultdict(list)
    for quote in quotes:
        offers[_offer(quote)].append(quote)
    kept: list[Record] = []
    for rows in offers.values():
        if len(rows) > 1:
            rows = _latest(rows, ledger)
            _ask_of_rounds(rows, sources)
        kept += rows
    return kept


def _latest(rows: list[Record], ledger: Ledger) -> list[Record]:
    def day(row: Record, field: str, otherwise: int) -> int:
        return value if isinstance(value := row.get(field), int) else otherwise

    today = max(ledger.today, min(day(row, "starts", 0) for row in rows))
    begun = [row for row in rows if day(row, "starts", 0) <= today]
    valid = [row for row in begun if day(row, "valid_until", today) >= today] or begun
    newest: dict[object, tuple[int, int]] = {}

    def age(row: Record) -> tuple[int, int]:
        return day(row, "starts", 0), min(today, day(row, "valid_until", today))

    for row in valid:
        newest[row.get("moq") or 0] = max(age(row), newest.get(row.get("moq") or 0, (0, 0)))
    kept = [row for row in valid if age(row) == newest[row.get("moq") or 0]]
    for row in rows:
        if day(row, "starts", 0) > today:
            ledger.leave_out(row, "This price is not yet in force.", row["stage"])
            message = f'A price of "{row["stage"]}" that starts later was left out.'
            ledger.log.warn(row[AT], message, "To plan with it, enter it on Options.")
        elif not any(row is each for each in kept):
            ledger.leave_out(row, "A later price replaces this one.", row["stage"])
    if len(set(newest.values())) > 1:
        message = f'The price breaks of "{kept[0]["stage"]}" are of different dates, and all count.'
        ledger.log.warn(kept[0][AT], message, "If the older ones are over, delete them on Options.")
    return kept


def _ask_of_rounds(rows: Sequence[Record], sources: Mapping[str, SourceMap]) -> None:
    first = rows[0]
    for row in rows:
        name = row[AT].sheet.name
        if name != first[AT].sheet.name and row.get("cost") != first.get("cost") and "vendor" in row:
            question = (
                f'"{first[AT].sheet.name}" also has prices from "{row["vendor"]}" for these parts. Enter the '
                "Round of each file: the later replaces the earlier, and in one round both are options."
            )
            if c.ROUND not in sources[first[AT].sheet.name].given:
                sources[name].ask(c.ROUND, question)


def as_listed(row: Record) -> Record:
    """A row of a list of items. Its price of today is its incumbent's, as are the terms beside it."""
    row = {"vendor": row["incumbent"]} | row if "incumbent" in row else row
    if "cost" in row or "baseline_price" not in row:
        return row
    currency = {"currency": row[BASELINE_CURRENCY]} if BASELINE_CURRENCY in row else {}
    return row | currency | {"cost": row["baseline_price"], "name": TODAYS_PRICE}


def stands_in(quote: Record) -> bool:
    return _STANDS_IN in quote


def is_no_offer(quote: Record) -> bool:
    """Whether it only holds the place of a bid, for an item that has none."""
    return _STANDS_IN in quote and ("cost" not in quote or quote.get("name") == TODAYS_PRICE)


def completed(
    quotes: list[Record], lists: Sequence[Record], ledger: Ledger, held: Sequence[Record] = ()
) -> list[Record]:
    """Fill the quotes' blank terms from `lists` by part and vendor, by part or by vendor, in that order.

    A part that has no quote gets its listed prices as quotes, and else its other listed rows. The blanks of a
    later round are left for the earlier one to fill, which may be among those `held` by a model already.
    """

    def keys(record: Record) -> list[tuple[str | None, str | None]]:
        stage, vendor = record.get("stage"), name_key(record.get("vendor", "")) or None
        return [(stage, vendor), (stage, None), (None, vendor)]

    quoted = {quote["stage"] for quote in quotes}
    priced = [row for row in lists if "cost" in row and row.get("stage") not in quoted]
    firsts = {row["stage"]: row[AT].sheet.name for row in reversed(priced)}
    quotes = quotes + [
        row | {_STANDS_IN: True} for row in priced if row[AT].sheet.name == firsts[row["stage"]]
    ]
    bare = {
        keys(row)[0]: row | {_STANDS_IN: True}
        for row in reversed(lists)
        if "stage" in row and row["stage"] not in quoted and row["stage"] not in firsts
    }
    quotes += reversed(bare.values())
    listed = defaultdict(list)
    for row in lists:
        listed[keys(row)[0]].append(row)
        if "incumbent" in row and "duty" in row and "origin" not in row:
            listed[row["stage"], None].append({field: row[field] for field in ("stage", "duty", AT)})
    rounds = Rounds([*held, *quotes])
    for quote in quotes:
        for key in () if rounds.before(quote) else dict.fromkeys(keys(quote)):
            _fill(quote, listed.get(key, ()), ledger)
    for row in lists:
        is_a_price = "cost" in row and row.get("name") != TODAYS_PRICE
        if is_a_price and (row["stage"] in quoted or row[AT].sheet.name != firsts[row["stage"]]):
            ledger.leave_out(
                row, "This price only stands in for a quote, and the part has one.", row["stage"]
            )
    return quotes


def _fill(quote: Record, rows: Sequence[Record], ledger: Ledger) -> None:
    """Rows by part may differ by origin, as duties do."""
    rows = [
        row
        for row in rows
        if row[AT] != quote[AT]
        and row.get("origin", quote.get("origin")) == quote.get("origin", row.get("origin"))
    ]
    own = set(quote)
    for row in rows:
        terms = set(_FIELDS) - _OF_A_PRICE if "stage" in row else set(_VENDOR_TERMS)
        if "cost" in row:
            terms &= {"lead_time", "lead_time_sd", "duty", "origin"}
        elif "stage" in row and "vendor" in row:
            terms |= {"discount", "currency"}
        if quote.get("incoterm", "").upper().startswith("DDP"):
            terms -= {"duty", "freight"}
        for field in terms.intersection(row).difference(own):
            if quote.setdefault(field, row[field]) != row[field]:
                what = field.replace("_", " ")
                message = f'"{quote["stage"]}" is listed with more than one {what}, and the first was taken.'
                ledger.log.warn(row[AT], message, "Check it on Options.")
        if UNUSED in row and "stage" in row and ("cost" not in row or row.get("name") == TODAYS_PRICE):
            quote[UNUSED] = row[UNUSED] | quote.get(UNUSED, {})


def in_single_units(
    quotes: Sequence[Record], sizes: Sequence[Record], units: Mapping[str, str], ledger: Ledger
) -> list[Record]:
    """A quote by the pack, restated in the one of `units` that its part is counted in."""
    size_of = {
        (row.get("stage"), name_key(row["pack"])): row for row in sizes if "pack" in row and "size" in row
    }
    restated = []
    for quote in quotes:
        pack = name_key(quote.get("unit", ""))
        row = size_of.get((quote["stage"], pack)) or size_of.get((None, pack))
        if row and pack != name_key(units.get(quote["stage"], "")):
            figures = {"price_per": 1.0} | {
                field: quote[field] for field in ("price_per", *_IN_PACKS) if field in quote
            }
            if all(isinstance(each, float) for each in (row["size"], *figures.values())) and row["size"] > 0:
                scaled = {field: value * row["size"] for field, value in figures.items()}
                quote = quote | scaled | {"unit": units.get(quote["stage"], "each")}
            else:
                ledger.log.fault(
                    row[AT], "This size, or a quantity that it applies to, is no plain number.", "Correct it."
                )
        elif pack == "c" != name_key(units.get(quote["stage"], "")) and quote.get("price_per", 1) in (1, 100):
            quote = quote | {"price_per": 100.0, "unit": "each"}
            message = f'The unit "C" of "{quote["stage"]}" was taken to mean a price for 100.'
            ledger.log.warn(quote[AT], message, "If it is a case or a carton, import its size too.")
        restated.append(quote)
    return restated


def as_options(quotes: Sequence[Record], ledger: Ledger) -> Iterator[Record]:
    """Each quote with a name of its own within its stage. Price breaks share theirs."""
    seen: dict[object, list[Record]] = defaultdict(list)
    has_rounds = any(round_of(quote) > 1 for quote in quotes)
    for quote in quotes:
        option = {field: quote[field] for field in ("stage", *_FIELDS) if field in quote}
        # A price break with no round would be in that of the row above.
        option = {"round": 1.0} | option if has_rounds else option
        if currency := quote.get("currency") or quote.get(SHOWN_CURRENCY):
            option["currency"] = currency_code(currency)
        name = option.setdefault("name", option.get("vendor", AS_LISTED))
        twins = seen[option["stage"], name_key(name), round_of(option), option.get("moq") or 0]
        if option in twins:
            ledger.leave_out(quote, "The same quote is listed above.", option["stage"])
            continue
        twins.append(option)
        if len(twins) > 1:
            message = f'"{option["stage"]}" has another quote from "{name}". Both are options.'
            ledger.log.warn(quote[AT], message, "If one is out of date, delete it on Options.")
            name = f"{name} ({len(twins)})"
        if quote.get("cost") == 0 and ("vendor" in quote or _STANDS_IN in quote):
            message = f'The price of 0 for "{option["stage"]}" was taken as free of charge.'
            ledger.log.warn(quote[AT], message, "If it means unknown, correct it on Options.")
        yield option | {"name": name, UNUSED: quote.get(UNUSED, {})}
