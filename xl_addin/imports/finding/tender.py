"""The columns of a buyer's list that only their company explains: today's price, and the year's volume."""

from collections.abc import Sequence

from xl_addin.imports.finding import clues
from xl_addin.imports.finding.reader import Reader
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.source_map import Constant, SourceMap, Use
from xl_addin.imports.mapping.tables import QUOTES, SALES, Holds
from xl_addin.inputs.cell.names import name_of
from xl_addin.inputs.chain.items import AS_LISTED

_QUANTITY = clues.any_of("quantity|volume|usage|consumption|forecast|jahresmenge|jahresbedarf")
_NO_VOLUME = clues.any_of(
    "min|max|pack|pkg|box|case|stock|hand|order|break|value|spend|price|cost|day|week|quarter|(?<!12 )month"
    "|daily|weekly|monthly|m 3|cbm"
)
_YEARLY = clues.any_of("year|yr|annual|annum|12 month|jahresmenge|jahresbedarf")
_OPTION = next(column for column in c.QUOTE if column.field == "name")
_ROLLED_UP = clues.any_of("standard|std")


def settle_todays_prices(source: SourceMap, reader: Reader) -> None:
    """A list of items has one price of today for each. On a vendor's own list, that is its earlier bid."""
    if source.holds is Holds.BIDS:
        _take_the_current_group(source, reader)
    part, vendor, cost = source.at(c.PART), source.at(c.VENDOR), source.at(c.COST)
    is_the_buyers = cost and source.has(c.INCUMBENT) and not (source.has(c.VENDOR) or source.has(c.BASELINE))
    if source.holds is Holds.PRICES and is_the_buyers and None not in source.given:
        source.holds = Holds.ITEMS
    n = source.at(c.BASELINE) or cost
    if not (part and n and n in reader.free):
        return
    if source.holds is Holds.PRICES and n != cost and not vendor:
        del source.uses[n]
    elif source.holds is Holds.ITEMS and cost in (None, n):
        is_named = n != cost or clues.suggests(reader.found.text(n), c.BASELINE)
        is_standard = _ROLLED_UP.search(reader.found.words(n))
        is_listed = (is_the_buyers or source.has(c.VOLUME)) and not is_standard
        has_rivals = vendor and not reader.sample.goes_with(vendor, part)
        is_todays = (is_named or is_listed) and not has_rivals
        source.uses[n] = source.uses[n]._replace(column=c.BASELINE if is_todays else c.COST)
        if is_todays and vendor in reader.free and not source.has(c.INCUMBENT):
            source.uses[vendor] = Use(c.INCUMBENT)
        elif vendor and not (is_todays or has_rivals or source.has(_OPTION)) and is_standard:
            source.constants[_OPTION] = Constant(AS_LISTED, origin=reader.found.text(n))
        if is_todays and not is_named:
            _doubt(source, n, "what you pay today, and no bid")


def _take_the_current_group(source: SourceMap, reader: Reader) -> None:
    """Beside the bidders' groups of columns, one may stand under a word such as Current."""
    above = ""
    for n in source.heads.labels:
        above = source.heads.above.get(n) or name_of(source.sheet.at(source.heads.row - 1, n)) or above
        for column in (c.BASELINE, c.INCUMBENT):
            is_open = n in source.unused and n in reader.free and not source.has(column)
            if is_open and clues.suggests(f"{above} {reader.found.text(n)}", column):
                source.uses[n] = Use(column, clues.note_in(reader.found.text(n), column))


def take_quantities_as_volumes(sources: Sequence[tuple[SourceMap, Reader]]) -> None:
    """Where nothing else says how much is bought, one quantity for each item does."""
    kinds = (Holds.BILL, Holds.DEMAND, *SALES)
    if any(source.holds in kinds or source.has(c.VOLUME) or source.has(c.MEAN) for source, _ in sources):
        return
    for source, reader in sources:
        part = source.at(c.PART)
        is_the_buyers = source.holds in QUOTES and (source.holds is not Holds.PRICES or source.at(c.VENDOR))
        columns = [
            n
            for n in (source.unused if part and is_the_buyers else ())
            if _QUANTITY.search(words := reader.found.words(n)) and not _NO_VOLUME.search(words)
            if n in reader.free and reader.sample.has_figures(n) and reader.sample.goes_with(n, part or n)
        ]
        if len(columns) == 1:
            [n] = columns
            source.uses[n] = Use(c.VOLUME)
            source.questions.pop(n, None)
            if not _YEARLY.search(reader.found.words(n)):
                _doubt(source, n, "what you buy in a year")


def _doubt(source: SourceMap, n: int, meaning: str) -> None:
    message = f'"{source.heads.labels[n]}" was taken to be {meaning}.'
    source.doubts.append((source.place(n), message, "If it is not, correct it on Mapping and import again."))
