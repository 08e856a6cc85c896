"""The vendors of all sources: one spelling for each, the name behind a code, and who is struck off."""

from collections.abc import Iterable, Sequence

from xl_addin.imports.ledger import AT, Ledger
from xl_addin.imports.taking.export import Export
from xl_addin.inputs.cell.firms import name_and_form
from xl_addin.inputs.cell.names import name_key, name_of
from xl_addin.inputs.sheet.reading import Record


class VendorList:
    """`rows` are those of the lists of vendors. A `known` vendor keeps its spelling, others their first."""

    def __init__(
        self, exports: Sequence[Export], rows: Sequence[Record], ledger: Ledger, known: Iterable[str] = ()
    ) -> None:
        self._firms: dict[str, dict[str, str]] = {}
        self._ledger, self._rows, self._spellings = ledger, rows, dict[str, str]()
        for name in known:
            self._spellings[name_key(name)] = name
            self._firms.setdefault(name_and_form(name)[0], {}).setdefault(name_and_form(name)[1], name)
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
            firm, form = name_and_form(name)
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
