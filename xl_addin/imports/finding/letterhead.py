"""The text around a table: its vendor, the terms that hold on every row, and notes that are not counted."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from xl_addin.imports.finding import clues
from xl_addin.imports.finding.samples import is_figure
from xl_addin.imports.finding.terms import is_a_condition, terms_in, unclear_terms
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.entries import file_and_sheet
from xl_addin.imports.mapping.source_map import Constant, SourceMap
from xl_addin.imports.mapping.tables import QUOTES, Holds
from xl_addin.inputs.cell.contents import Cell, is_blank
from xl_addin.inputs.cell.fault_log import Place
from xl_addin.inputs.cell.names import Names, name_key, name_of
from xl_addin.inputs.cell.unit_words import units_in
from xl_addin.inputs.schema.declarations import Column

_MOST_TEXTS, _MOST_ROWS, _LONGEST = 500, 3000, 400
_VENDOR_LABEL = re.compile(
    r"(?:vendor|supplier|bidder|seller|lieferant|(?:quot\w+ |offer )?from)(?: name)? ?: ?(.+)", re.I
)
_ADDRESSEE = re.compile(
    r"(to|for|attn|attention|customer|buyer|bill to|ship to|sold to|prepared for|an)\b", re.I
)
_ROUND = re.compile(r"(?<![a-z])(?:round|runde|rnd)[ _-]?(\d{1,2})(?!\d)", re.IGNORECASE)
_SCALED = re.compile(
    r"\b(thousands|millions|in k|in cents|in pence|[kt](eur|usd))\b|['’(]000s?\b|\b000s|k[€$£]", re.I
)
_GENERIC = re.compile(
    r"(?:price ?lists?|prices?|pricing|quot(?:e|es|ation)|offers?|bids?|angebot|cotizacion|rfq|response|"
    r"final|"
    r"round|rev|v|export|data|list|sheet|copy|new|costs?|options|vendors?|suppliers?|from|q|r|\d+)",
    re.IGNORECASE,
)


class _Text(NamedTuple):
    """One that stands `amid` the rows of the table may hold only for those below it."""

    place: Place
    text: str
    amid: bool


def read_letterhead(source: SourceMap, vendors: Names) -> None:
    """What is found becomes a constant, unless the mapping gives one."""
    texts = list(islice(_texts(source), _MOST_TEXTS))
    for place, text, amid in texts:
        if _SCALED.search(text):
            source.ask(None, f'{place.address} says "{text}". Are the figures in single units all the same?')
        if amid and source.holds is Holds.PRICES and _firm_in(text) and not source.at(c.VENDOR):
            source.ask(
                c.VENDOR,
                f'{place.address} says "{text}". If rows are of several vendors, add a Vendor column.',
            )
    if source.holds not in QUOTES:
        return
    for place, text, amid in texts:
        for sentence in re.split(r"(?<=[a-zA-Z]{3}|\d\d\d|.\d\d)[.;]\s+(?=[A-Z\d])", text):
            _take_the_terms(source, _Text(place, sentence, amid))
    named = {}
    if stated := _ROUND.search(" ".join([*(each.text for each in texts), source.sheet.name])):
        named[c.ROUND] = Constant(stated[1], origin=stated[0])
    if (
        source.holds is Holds.PRICES
        and not source.has(c.VENDOR)
        and (vendor := _vendor(source, texts, vendors))
    ):
        named[c.VENDOR] = vendor
    source.constants = named | source.constants


def _take_the_terms(source: SourceMap, sentence: _Text) -> None:
    place, text, amid = sentence
    if is_a_condition(text):
        message = f'This note is not counted: "{text}"'
        source.doubts.append((place, message, "If it bears on the choice, work it into Options."))
    for column in unclear_terms(text):
        if not source.has(column):
            source.ask(column, f'{place.address} says "{text}". Enter the {column.header}, if it gives one.')
    for column, value in terms_in(text).items():
        if _is_in_the_header(source, column):
            continue
        held = source.constants.setdefault(column, Constant(value, origin=text)).value
        if column in source.given and name_key(held) != name_key(value):
            message = f'The mapping gives another {column.header} than this, and wins: "{text}"'
            source.doubts.append(
                (place, message, "If the file is right, correct the mapping and import again.")
            )
        elif held != value:
            source.ask(
                column, f"The text around the table gives {held} and {value}. Which {column.header} holds?"
            )
        elif amid:
            source.ask(column, f'{place.address} says "{text}". Does that hold for the rows above it too?')


def _is_in_the_header(source: SourceMap, column: Column) -> bool:
    """A column of its own may still have blanks, but a unit in the price's header holds on every row."""
    notes = [units_in(use.note) for use in source.uses.values() if use.column is c.COST]
    said = [note.currency if column is c.CURRENCY else note.scale for note in notes]
    return column in (c.CURRENCY, c.PRICE_PER) and bool(said) and all(said)


def _texts(source: SourceMap) -> Iterator[_Text]:
    """What stands above the table, beside it, or on a row with no figure. A label is joined to its value."""
    sheet, head = source.sheet, source.heads.row
    last = sheet.top + len(sheet.rows) if source.holds in QUOTES else head
    figures = [n for n, use in source.uses.items() if use.column.kind.is_number]
    rows = range(sheet.top, min(last, head + _MOST_ROWS))
    priced = {row for row in rows if row > head and any(_is_a_figure(sheet.at(row, n)) for n in figures)}
    first, bottom = min(priced, default=0), max(priced, default=0)
    aside = [
        n for n in source.heads.texts if n not in source.uses and not any(sheet.at(row, n) for row in priced)
    ]
    right = max((n for n in source.heads.texts if n not in aside), default=0)
    for row in rows:
        cells = {
            n: name_of(cell)[:_LONGEST]
            for n, cell in enumerate(sheet.row(row), sheet.left)
            if not is_blank(cell)
        }
        if row == head or row in priced:
            cells = {n: text for n, text in cells.items() if n > right}
            if row == head and not any(text.endswith(":") or terms_in(text) for text in cells.values()):
                continue
        elif row > head and len(cells) > 2:
            continue
        waiting = [(n, text) for n, text in cells.items() if text not in source.heads.above.values()]
        while waiting:
            (n, text), *waiting = waiting
            if waiting and (text.endswith(":") or (len(waiting) == 1 and len(text.split()) < 3)):
                text = f"{text.rstrip(': ')}: {waiting.pop(0)[1]}"
            if row < head or " " in text or not units_in(text).unknown:
                yield _Text(Place(sheet, row, n), text, first < row < bottom and row not in priced)


def _is_a_figure(cell: Cell) -> bool:
    """Not so the "EUR/100" of a row of units."""
    return is_figure(cell) and not re.match(r"\D*(/|per) ?\d", name_of(cell))


def _firm_in(text: str) -> str | None:
    if found := _VENDOR_LABEL.fullmatch(text):
        return found[1]
    return text if clues.COMPANY.fullmatch(text) and not _ADDRESSEE.match(text) else None


def _vendor(source: SourceMap, texts: list[_Text], vendors: Names) -> Constant | None:
    """A vendor that other files name keeps the spelling that it has there."""
    labelled = sorted(texts, key=lambda each: not _VENDOR_LABEL.fullmatch(each.text))
    stated = [firm for each in labelled if (firm := _firm_in(each.text))]
    stem = name_in(source.sheet.name)
    price = source.heads.texts.get(source.at(c.COST) or 0, "")
    for text in filter(None, [*stated[:1], stem, price]):
        if alike := [each for each in vendors if _plain(each) in _plain(text) and not each.isdigit()]:
            return Constant(max(alike, key=len), origin=text)
        if stated:
            return Constant(text, origin=text)
    return None


def _plain(name: str) -> str:
    return " ".join(["", *re.findall(r"[^\W_]+", name_key(name)), ""])


def name_in(source: str) -> str:
    """What is left of a file's name, or a sheet's, without words such as "quote"."""
    file, sheet = file_and_sheet(source)
    stem = re.sub(r"\.\w{2,4}$", "", re.split(r"[/\\]", file)[-1])
    names = (
        " ".join(
            word
            for word in re.findall(r"[^\s_.-]+", name)
            if not re.fullmatch(f"(?:{_GENERIC.pattern})+", word, re.I)
        )
        for name in (sheet, stem)
    )
    return next(filter(None, names), "")
