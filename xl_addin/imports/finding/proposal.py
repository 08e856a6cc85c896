"""A mapping for every source: what the user has given, and the best guess for the rest."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xl_addin.imports.finding import clues
from xl_addin.imports.finding.candidates import CLUE, SURE, Candidates, is_baseline
from xl_addin.imports.finding.filters import add_filters
from xl_addin.imports.finding.form import form_entries, is_form
from xl_addin.imports.finding.heads import possible_heads
from xl_addin.imports.finding.known import Known, Orders, spellings
from xl_addin.imports.finding.layouts import HINTS, MASTER
from xl_addin.imports.finding.letterhead import name_in, read_letterhead
from xl_addin.imports.finding.questions import add_questions, ask_of_lead_times, ask_of_orders
from xl_addin.imports.finding.reader import Reader
from xl_addin.imports.finding.readings import Reading
from xl_addin.imports.finding.scores import scored_readings
from xl_addin.imports.finding.tender import settle_todays_prices, take_quantities_as_volumes
from xl_addin.imports.finding.unused import ask_of_the_unused
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.entries import IGNORE, Entry, Given, given_for
from xl_addin.imports.mapping.source_map import BY_ITS_NAME, Constant, Heads, SourceMap
from xl_addin.imports.mapping.tables import Holds, meaning_of
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Log
from xl_addin.inputs.cell.names import Names, name_key, name_of


class _Source:
    """A sheet, the rows that may head it, and its `readings` with the best first."""

    def __init__(self, sheet: SheetCells, given: Given) -> None:
        self.sheet, self.given = sheet, given
        self.headers = [Candidates(sheet, heads) for heads in possible_heads(sheet, given)]
        self.readings: list[Reading] = []

    def read(self, known: Known) -> None:
        readers = [Reader(found, self.given, known) for found in self.headers]
        self.readings = sorted(
            (each for reader in readers for each in scored_readings(reader)), key=lambda r: -r.score
        )

    def header_words(self) -> set[str]:
        return {found.words(n) for found in self.headers for n in found.columns} - {""}

    def names(self, *fields: str) -> list[str]:
        """Those in the columns that surely have these meanings."""
        if not self.readings:
            return []
        best = self.readings[0]
        columns = [n for n, use in best.uses.items() if use.column.field in fields and not use.of]
        sure = (n for n in columns if best.scores[n] >= SURE)
        return [name for n in sure for name in best.reader.sample.names(n)]

    def orders(self) -> list[Orders]:
        if not self.readings:
            return []
        reader = self.readings[0].reader
        given = [n for n, use in self.readings[0].uses.items() if use.column is c.ORDER]
        are_headers = self.readings[0].layout.holds is Holds.ORDER_HEADERS
        trade = reader.trade or ("purchases" if are_headers and self.readings[0].at(c.VENDOR) else None)
        return [
            Orders(clues.spaced(reader.found.text(n)), reader.sample.names(n), are_headers, trade)
            for n in (given or [each.n for each in reader.candidates(c.ORDER)])[:1]
        ]


def propose(
    sheets: Sequence[SheetCells], entries: Sequence[Entry], log: Log, in_days: bool, held: Known | None = None
) -> list[SourceMap]:
    """`in_days` says that a period is a day. Faults of the `entries` go to the `log`.

    `held` has the names of a model that the sources are to join.
    """
    sources = [_Source(sheet, given_for(sheet.name, [*form_entries(sheet), *entries])) for sheet in sheets]
    heads = Counter(words for source in sources for words in source.header_words())
    shared = frozenset(words for words, number in heads.items() if number > 1)
    for source in sources:
        source.read(replace(held or Known(), shared_heads=shared))
    # Each is read again with what the others name. Order lines come last, once their headers are known.
    again = sources if len(sources) > 1 else []
    ordered = [each for each in again if each.orders()]
    for source in (*again, *(ordered if len(ordered) > 1 else ())):
        others = [other for other in sources if other is not source]
        source.read(replace(_known(others, held or Known()), shared_heads=shared))
    vendors = _known(sources, held or Known()).vendors
    maps = [_mapped(source, vendors, log, in_days) for source in sources]
    _name_the_vendors(maps, always=held is not None)
    read = [
        (mapped, each.readings[0].reader) for mapped, each in zip(maps, sources, strict=True) if each.readings
    ]
    ask_of_orders([(mapped, reader) for mapped, reader in read if mapped.holds is Holds.ORDERS])
    if not (held and held.parts):
        take_quantities_as_volumes(read)
    return maps


def _known(sources: Sequence[_Source], held: Known) -> Known:
    parts = sorted({name for source in sources for name in source.names(*c.PART_FIELDS)})
    vendors = [name for source in sources for name in source.names("vendor")]
    for source in sources:
        if source.readings and source.readings[0].layout.holds is Holds.VENDORS:
            vendors += source.names("name", "code")
    orders = tuple(each for source in sources for each in source.orders())
    return Known(Names(spellings([*held.parts, *parts])), Names([*held.vendors, *sorted(vendors)]), orders)


def _mapped(source: _Source, vendors: Names, log: Log, in_days: bool) -> SourceMap:
    sheet, given = source.sheet, source.given
    if not source.readings or not _is_of_use(best := source.readings[0]):
        tried = [*(each.reader.found for each in source.readings), *source.headers]
        heads = tried[0].heads if tried else Heads(0, {}, {}, {}, ())
        return SourceMap(sheet, heads, Holds.IGNORE, given={None} if given.holds else set())
    reader = best.reader
    mapped = SourceMap(sheet, reader.found.heads, _kind(best), dict(best.uses), given={*reader.mapped})
    mapped.given |= {None} if given.holds else set()
    _check_entries(mapped, reader, log)
    for entry in given.constants:
        if (found := meaning_of(entry.read_as, mapped.holds)) and (entry.value or found.column is not c.USED):
            mapped.given.add(found.column)
            mapped.constants[found.column] = Constant(entry.value, found.rest)
    _drop_what_is_the_products(mapped, reader)
    settle_todays_prices(mapped, reader)
    mapped.is_form = is_form(sheet)
    if mapped.is_form:
        ask_of_the_unused(mapped, reader)
        return mapped
    add_filters(mapped, reader)
    read_letterhead(mapped, vendors)
    add_questions(mapped, best, [each for each in source.readings if each.reader is reader])
    if not in_days:
        ask_of_lead_times(mapped, reader)
    return mapped


def _is_of_use(reading: Reading) -> bool:
    """A table that is not understood is asked about, unless it has nothing to do with the other sources."""
    reader = reading.reader
    if reader.given.holds or reader.mapped:
        return True
    part = reading.scores.get(reading.at(c.PART) or reading.at(c.COMPONENT) or 0, 0)
    if reading.layout.holds is Holds.ITEMS:
        figures = (reader.found.words(n) for n in reader.found.columns if reader.sample.has_figures(n))
        has_figures = any(
            clues.EXTRAS.search(words) or not clues.UNRELATED.search(words) for words in figures
        )
        return part > CLUE and (len(reading.uses) > 1 or has_figures)
    needed = [n for n in map(reading.at, reading.layout.needs) if n and reading.scores[n] >= CLUE]
    is_named = bool(needed) and sum(score >= CLUE for score in reading.scores.values()) > 1
    is_alone = bool(part) and not reader.known.parts and len(reader.found.heads.labels) > 1
    return reading.is_sure or part > 1 or is_named or is_alone


def _kind(reading: Reading) -> Holds:
    """Only its words tell a list of items from a price list, or a forecast from sales."""
    reader, holds, sheet = reading.reader, reading.layout.holds, reading.reader.found.sheet
    if reader.given.holds:
        return holds
    if holds is Holds.PRICES and (cost := reading.at(c.COST)) and not reading.at(c.SD):
        name = clues.spaced(sheet.name)
        is_master = MASTER.search(name) and not HINTS[holds].search(name) and not reading.at(c.VENDOR)
        is_no_offer = is_master or is_baseline(reader.found.text(cost)) or not reader.sample.cells(cost)
        return Holds.ITEMS if is_no_offer and not any(use.of for use in reading.uses.values()) else holds
    if holds is Holds.ORDERS and not reading.at(c.FORECAST):
        above = (cell for row in range(sheet.top, reader.found.heads.row) for cell in sheet.row(row))
        title = " ".join(map(name_of, [sheet.name, *above])).lower()
        if "forecast" in title and not any(word in title for word in ("actual", "history", "sold")):
            return Holds.FORECAST
    return holds


def _check_entries(source: SourceMap, reader: Reader, log: Log) -> None:
    """A row for a pattern may well be meant for another file."""
    given, name = reader.given, source.sheet.name
    headers = {name_key(text) for text in (*source.heads.labels.values(), *source.heads.texts.values())}
    for entry in (
        *given.columns.values(),
        *(each for some in given.filters.values() for each in some),
        *given.constants,
    ):
        is_absent = entry.header and name_key(entry.header) not in headers
        if entry.is_pattern or entry.says(IGNORE) or (is_absent and ":" in name and ":" not in entry.source):
            continue
        if is_absent:
            log.fault(
                entry.place, f'"{name}" has no column "{entry.header}".', "Correct this row, or delete it."
            )
        elif entry not in given.filters.get(name_key(entry.header), ()) and not meaning_of(
            entry.read_as, source.holds
        ):
            message = (
                f"A table of {source.holds.value} has no {entry.read_as}, so that is not counted for "
                f'"{name}".'
            )
            source.doubts.append((entry.place, message, "Choose another Table or meaning on Mapping."))
    meanings: dict[object, int] = {}
    for n, use in source.uses.items():
        if (
            use.column is not c.STATUS
            and meanings.setdefault((use.column, use.of), n) != n
            and n in reader.mapped
        ):
            message = (
                f'"{source.heads.labels[meanings[use.column, use.of]]}" of "{name}" is read as that too.'
            )
            log.fault(reader.mapped[n].place, message, "Set one of the two to Ignore.")


def _drop_what_is_the_products(source: SourceMap, reader: Reader) -> None:
    """A bill may name and describe its product on every line."""
    parent, level, part, text = map(source.at, (c.PARENT, c.LEVEL, c.COMPONENT, c.DESCRIPTION))
    if not (part and parent):
        return
    if (
        text
        and text in reader.free
        and reader.sample.goes_with(text, parent)
        and len(reader.sample.names(text)) < len(reader.sample.names(part))
    ):
        del source.uses[text]
    if level and parent in reader.free and reader.sample.names_the_product(parent, level, part):
        del source.uses[parent]


def _name_the_vendors(maps: Sequence[SourceMap], always: bool) -> None:
    """Two price lists with no vendor are two vendors', and so is one whose file has a name of its own."""
    lists = [each for each in maps if each.holds is Holds.PRICES and not each.has(c.SD)]
    nameless = [
        each
        for each in lists
        if not each.has(c.VENDOR) and not any(use.column.field == "name" for use in each.uses.values())
    ]
    has_rivals = len(lists) > 1 or any(
        each.holds is Holds.ITEMS and (each.has(c.VENDOR) or each.has(c.INCUMBENT)) for each in maps
    )
    for source in nameless:
        name = name_in(source.sheet.name)
        if (len(nameless) > 1 and not always) or (name and (always or has_rivals)):
            source.constants[c.VENDOR] = Constant(name or source.sheet.name, origin=BY_ITS_NAME)
