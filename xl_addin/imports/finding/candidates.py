"""How likely each column of a source is to have a meaning: by its header, its cells and the other sources."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from xl_addin.imports.finding import clues
from xl_addin.imports.finding.known import Known, share_among
from xl_addin.imports.finding.samples import Sample
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.source_map import Heads
from xl_addin.imports.mapping.tables import ALL_COLUMNS
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.names import Names
from xl_addin.inputs.layout.header_words import Match, caution_for, key, match, without_brackets
from xl_addin.inputs.schema.configuration_tables import OPTIONS
from xl_addin.inputs.schema.declarations import Column, Kind

# A score for each kind of evidence. Below `SURE`, a column is only a guess to put to the user.
GIVEN, _FIRM, _WEAK, CLUE, SURE, _UNSURE, _GUESS = 10.0, 4.0, 3.0, 2.5, 2.0, 1.5, 0.5
_FOR_SHARED_NAMES = 3.0
# Odoo and ERPNext put a document's lines in columns such as "Order lines/Quantity".
NESTED = re.compile(r"(lines?|components|vendors|_ids?) ?/|\((supplier )?items\)$", re.IGNORECASE)
_BARE_NAME = re.compile(r"number|code|name|id|ref|reference|key")
_NO_ORDER = (c.PART, c.PARENT, c.VENDOR, c.CUSTOMER, c.LEVEL, c.SOLD, c.COST, c.DESCRIPTION)
_GUESSED = (c.PART, c.COST, c.USED, c.SOLD, c.MEAN)


class Candidate(NamedTuple):
    """Column `n` may have some meaning. `note` is what else its header says."""

    score: float
    n: int
    note: str = ""


@cache
def _ranks(column: Column) -> dict[str, int]:
    spellings = [key(word) for word in (column.header, *column.synonyms, *column.fallbacks)]
    return {spelling: spellings.index(spelling) for spelling in spellings}


@cache
def _run_together(column: Column) -> dict[str, str]:
    return {
        word.replace(" ", "").lower(): word for word in (column.header, *column.synonyms, *column.fallbacks)
    }


def worded(text: str, column: Column) -> Match | None:
    """A header such as ORDEREDSALESQUANTITY gets its words back."""
    spelt = _run_together(column).get(text.lower()) or " ".join(clues.split(text))
    return match(text, [column]) or match(spelt, [column])


@lru_cache(maxsize=4096)
def firm_fields(text: str) -> frozenset[str]:
    return frozenset(each.field for each in ALL_COLUMNS if (found := worded(text, each)) and not found.weak)


def is_baseline(text: str) -> bool:
    """Whether a price or a vendor under this header is that of the past, and not on offer."""
    return bool(clues.BASELINE.search(clues.spaced(text))) and key(text) != key("Standard price")


class Candidates:
    """`own` has the candidates that the source itself suggests, the likeliest first."""

    def __init__(self, sheet: SheetCells, heads: Heads) -> None:
        self.sheet, self.heads, self.sample = sheet, heads, Sample(sheet, heads.row)
        self.columns = [n for n in heads.labels if n not in heads.dated]
        self.nested = {n for n, text in heads.texts.items() if NESTED.search(text)}
        self.own = cache(self._own)

    def text(self, n: int) -> str:
        return self.heads.texts.get(n, "")

    def words(self, n: int) -> str:
        return clues.spaced(self.text(n))

    def of(self, column: Column, known: Known) -> list[Candidate]:
        """With what the other sources add."""
        if column.field in c.PART_FIELDS and column not in (c.PARENT, c.TO):
            found = self._with_shared_names(column, known)
        elif column in (c.VENDOR, c.LISTED_VENDOR, c.VENDOR_CODE) and known.vendors:
            found = self._with_vendors(column, known)
        elif column is c.ORDER and not self.own(column):
            found = [Candidate(SURE, n) for n in self.columns if self._may_be_orders(n, known)]
        else:
            return self.own(column)
        return sorted(found, key=lambda each: (-each.score, each.n))

    def are_short_numbers(self, n: int) -> bool:
        """Such names meet by chance."""
        return all(name.isdigit() and len(name) < 4 for name in self.sample.names(n))

    def share(self, n: int, known: Names, is_named: bool = False) -> float:
        """A long run of numbers takes in any other's by chance, and a stray 1 among words means nothing."""
        if not (is_named or self.sample.has_figures(n)):
            return share_among(
                [name for name in self.sample.names(n) if len(name) > 3 or not name.isdigit()], known
            )
        return share_among(self.sample.names(n), known, wholly=self.sample.has_figures(n) and not is_named)

    def may_name_parts(self, n: int) -> bool:
        text, words = self.text(n), self.words(n)
        if firm_fields(text) - {*c.PART_FIELDS, "name", "description"} or not self.sample.fits(c.PART, n):
            return False
        if any(value % 1 or value < 0 for value in self.sample.values(n)):
            return False
        other = clues.OF_SOMETHING_ELSE.search(words)
        return not self.sample.has_figures(n) or not (
            other or (self.are_short_numbers(n) and not clues.ID_LIKE.search(words))
        )

    def _may_be_orders(self, n: int, known: Known) -> bool:
        """Lines and their headers have the same word over the order, or else the headers just have an ID."""
        if _BARE_NAME.fullmatch(self.words(n)):
            return not self.are_short_numbers(n) and bool(known.orders_like("", self.sample.names(n), False))
        is_named = any(n == each.n for column in _NO_ORDER for each in self.own(column) if each.score >= SURE)
        is_a_key = self.sample.fits(c.PART, n) and not any(value % 1 for value in self.sample.values(n))
        return self.words(n) in known.shared_heads and n == self.columns[0] and is_a_key and not is_named

    def _with_shared_names(self, column: Column, known: Known) -> list[Candidate]:
        own = {each.n: each for each in self.own(column)}
        found = []
        for n in self.columns:
            score = own[n].score if n in own else 0.0
            if score >= SURE or (column is c.PART and self.may_name_parts(n)):
                share = self.share(n, known.parts, is_named=score >= SURE)
                if self.are_short_numbers(n) and score < SURE:
                    score = max(score, _UNSURE * (share > 0.5))
                elif share:
                    score = max(score, SURE if share > 0.2 else _UNSURE) + _FOR_SHARED_NAMES * share**0.5
            if score:
                found.append(Candidate(score, n))
        return found

    def _with_vendors(self, column: Column, known: Known) -> list[Candidate]:
        own = {each.n: each for each in self.own(column)}
        for n in self.columns:
            text = self.text(n)
            if (
                firm_fields(text) - {"vendor", "name", "code"}
                or is_baseline(text)
                or self.are_short_numbers(n)
            ):
                continue
            if self.sample.fits(c.VENDOR, n) and self.share(n, known.vendors, n in own) > 0.5:
                own[n] = Candidate(own[n].score + 0.9 if n in own else SURE + 0.1, n)
        return list(own.values())

    def _own(self, column: Column) -> list[Candidate]:
        found = [each for n in self.columns if (each := self._judge(column, n))]
        if self.nested and column in (c.COMPONENT, c.USED, c.USED_UNIT, c.SOLD, c.PART):
            # The document's own product and quantity are the parent and its batch.
            inner = [each for each in found if each.n in self.nested and each.score >= SURE]
            found = (
                inner if inner or column is c.USED_UNIT else [e._replace(score=e.score - 0.1) for e in found]
            )
        if self.nested and column is c.BATCH:
            outer = (n for n in self.columns if n not in self.nested)
            found += [
                Candidate(_WEAK, n) for n in outer if key(self.text(n)) in ("quantity", "productquantity")
            ]
        if column.field in c.PART_FIELDS and found:
            found = [each._replace(score=each.score - self._drawback(each.n, found)) for each in found]
        return sorted(found, key=lambda each: (-each.score, each.n))

    def _drawback(self, n: int, others: list[Candidate]) -> float:
        """A column of codes is no use where many parts have none, and positions are seldom parts."""
        rivals = [each.n for each in others if each.score >= SURE and each.n != n]
        fullest = max((len(self.sample.cells(k)) for k in rivals), default=0)
        is_position = bool(rivals) and self.sample.are_positions(n)
        return 0.45 * (len(self.sample.cells(n)) < 0.7 * fullest) + 0.95 * is_position

    def _judge(self, column: Column, n: int) -> Candidate | None:
        text = self.text(n)
        if column in c.QUOTE and caution_for(text, OPTIONS):
            return None
        found = self._by_header(column, n, text) or self._by_cells(column, n, text)
        if not found or not self.sample.fits(column, n):
            return None
        if column is c.ONE_OFF_COST and clues.rules_out(text, column):
            return None
        if column is c.COST:
            return _as_price(found, text, bool(self.sample.cells(n)))
        if column.field == "vendor" and is_baseline(text):
            return found._replace(score=SURE)
        return found

    def _by_header(self, column: Column, n: int, text: str) -> Candidate | None:
        # A name has no unit, so brackets as in "Item name (Items)" change the meaning.
        found = worded(text, column)
        if found and not (found.rest and (column.kind is Kind.NAME or (found.weak and firm_fields(text)))):
            ranks = _ranks(column)
            rank = ranks.get(key(text), ranks.get(key(without_brackets(text)), len(column.synonyms)))
            note = found.rest or ("days" if key(text) in map(key, c.IN_DAYS) else "")
            return Candidate((_WEAK if found.weak else _FIRM) - 0.2 * bool(found.rest) - rank / 500, n, note)
        if clues.suggests(text, column) and not firm_fields(text) and self._bears_out(column, n):
            return Candidate(CLUE, n, clues.note_in(text, column))
        if column is c.PART and _BARE_NAME.fullmatch(clues.spaced(text)):
            return Candidate(SURE + 0.2, n)
        return None

    def _bears_out(self, column: Column, n: int) -> bool:
        if column.kind is Kind.DATE:
            return self.sample.has_dates(n) or (self.sample.fits(c.DATE, n) and "date" in self.words(n))
        if column.kind.is_number and column.kind is not Kind.TERMS:
            return self.sample.has_figures(n) or (column is c.LEAD_TIME and self.sample.shows(column, n))
        return column.field not in c.PART_FIELDS or not any(value % 1 for value in self.sample.values(n))

    def _by_cells(self, column: Column, n: int, text: str) -> Candidate | None:
        words = clues.spaced(text)
        if firm_fields(text) - {column.field} and column is not c.LEVEL:
            return None
        if self.sample.shows(column, n) and not clues.rules_out(text, column):
            sure = column not in (c.ORDERED, c.COST)
            return Candidate(SURE + 0.6 * (column is c.LEVEL) if sure else _UNSURE, n)
        is_open = column in _GUESSED and (words in ("amount", "value") or not clues.is_understood(words))
        if not is_open or self.sample.has_figures(n) == (column is c.PART):
            return None
        return Candidate(_GUESS + 0.1 * (column is c.COST and any(v % 1 for v in self.sample.values(n))), n)


def _as_price(found: Candidate, text: str, is_filled: bool) -> Candidate | None:
    """Beside a price on offer, one of the past or of selling gives way."""
    words = clues.spaced(text)
    if found.score <= CLUE and clues.NO_OFFER.search(words):
        return None
    if not is_filled or is_baseline(text) or clues.SELLING.search(words):
        return found._replace(
            score=min(found.score, SURE + 0.1 + 0.1 * is_baseline(text)) - 0.1 * (not is_filled)
        )
    return found
