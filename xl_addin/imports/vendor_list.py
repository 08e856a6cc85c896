"""The vendors of all sources: one spelling for each, the name behind a code, and who is struck off."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher

from xl_addin.imports.ledger import AT, Ledger
from xl_addin.imports.taking.export import Export
from xl_addin.inputs.cell.names import name_key, name_of
from xl_addin.inputs.sheet.reading import Record

_LEGAL_FORM = re.compile(
    r"( (gmbh|ag|kg|inc|llc|ltd|limited|corp|corporation|plc|sas?|srl|spa|sarl|bv|nv|ab|oy|pty|pvt|de cv"
    r"|co))+$"
)
_A_SLIP = 0.8


class VendorList:
    """`rows` are those of the lists of vendors. A `known` vendor keeps its spelling, others their first."""

    def __init__(
        self, exports: Sequence[Export], rows: Sequence[Record], ledger: Ledger, known: Iterable[str] = ()
    ) -> None:
        self._firms: dict[str, dict[str, str]] = {}
        self._ledger, self._rows, self._spellings = ledger, rows, dict[str, str]()
        for name in known:
            self._spellings[name_key(name)] = name
            self._firms.setdefault(_parted(name)[0], {}).setdefault(_parted(name)[1], name)
        self._codes = {name_key(row["code"]): row["name"] for row in rows if "code" in row}
        columns = ((each, each.fields.get(field)) for each in exports for field in ("name", "code"))
        struck = {name_key(name_of(cell)) for each, n in columns if n for cell in each.struck.cells(n)}
        self._struck = struck - {name_key(row["name"]) for row in rows}

    @property
    def listed(self) -> list[Record]:
        """The lists' rows, each with its vendor as the quotes so far spell it."""
        return [row | dict.fromkeys(("name", "vendor"), self._spelt(row["name"], row)) for row in self._rows]

    @property
    def names(self) -> dict[str, str]:
        """By the key of a code or of a spelling."""
        codes = {name_key(row["code"]): row["name"] for row in self.listed if "code" in row}
        return self._spellings | codes

    def applied_to(self, quotes: Sequence[Record]) -> list[Record]:
        kept = []
        for quote in quotes:
            if "vendor" in quote and name_key(quote["vendor"]) in self._struck:
                self._ledger.leave_out(
                    quote, "Its vendor was left out of the list of vendors.", quote["stage"]
                )
            else:
                kept.append(self.respelt(quote))
        return kept

    def respelt(self, row: Record) -> Record:
        return row | {
            field: self._spelt(row[field], row) for field in ("vendor", "incumbent") if field in row
        }

    def _spelt(self, name: str, row: Record) -> str:
        """ "Acme, Inc." is "Acme", but not "Acme GmbH"."""
        name = self._codes.get(name_key(name), name)
        if name_key(name) not in self._spellings:
            firm, form = _parted(name)
            forms = self._firms.setdefault(firm, {})
            is_the_one = len(forms) == 1 and (not form or "" in forms)
            spelt = forms.get(form) or (min(forms.values()) if is_the_one else name)
            if is_the_one and form:
                forms.clear()
            if form or not forms:
                forms[form] = spelt
            self._spellings[name_key(name)] = spelt
            if spelt != name:
                self._ledger.remarks.warn(row[AT], f'"{name}" was taken to be the vendor "{spelt}".')
        return self._spellings[name_key(name)]


def _parted(name: str) -> tuple[str, str]:
    """A firm's own words and its legal form, with no punctuation or accents."""
    letters = unicodedata.normalize("NFKD", name_key(name).replace(".", ""))
    plain = " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters))) or name
    form = found[0] if (found := _LEGAL_FORM.search(plain)) else ""
    return plain.removesuffix(form), form.replace("limited", "ltd").replace("corporation", "corp")


def is_same_firm(one: str, other: str) -> bool:
    return _parted(one)[0] == _parted(other)[0]


def much_like(name: str, others: Iterable[str]) -> str | None:
    """Another whose name begins as this one does, or differs by a slip. Not "Vendor B" for "Vendor A"."""
    own = _parted(name)[0].split()

    def is_like(other: str) -> bool:
        words = _parted(other)[0].split()
        pairs = list(zip(own, words, strict=False))
        slips = (a == b or (len(a) > 4 and SequenceMatcher(None, a, b).ratio() >= _A_SLIP) for a, b in pairs)
        is_numbered = any(a != b and any(map(str.isdigit, a + b)) for a, b in pairs)
        return (all(slips) and not is_numbered) or "".join(own) == "".join(words)

    return next((other for other in others if other != name and is_like(other)), None)
