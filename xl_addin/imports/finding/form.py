"""Our own bid form, which is read by its known layout. Nothing on it is guessed or asked about."""

from itertools import islice, pairwise

from xl_addin.imports.mapping.entries import IGNORE, TABLE, Entry
from xl_addin.imports.mapping.tables import Holds
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Place
from xl_addin.inputs.cell.names import name_of
from xl_addin.inputs.layout.header_words import without_brackets
from xl_addin.reports import bid_form

_SEARCHED = 40


def is_form(sheet: SheetCells) -> bool:
    return bool(form_entries(sheet))


def form_entries(sheet: SheetCells) -> list[Entry]:
    """The mapping of a form. Any other sheet has none."""
    filled = islice(sheet.filled_rows(), _SEARCHED)
    rows = [list(map(name_of, cells[:_SEARCHED])) for _, cells in filled]

    def entry(header: str, read_as: str, value: str = "") -> Entry:
        return Entry(sheet.name, header, read_as, value, Place(sheet))

    entries = [entry("", TABLE, Holds.PRICES.value)]
    for row in rows:
        if bid_form.ALWAYS.issubset(row):
            read = [entry(head, head) for head in row if without_brackets(head) in bid_form.READ]
            shown = [entry(head, IGNORE) for head in row if without_brackets(head) in bid_form.SHOWN_ONLY]
            is_ours = {bid_form.VENDOR, bid_form.ROUND} <= {each.read_as for each in entries}
            return [*entries, *read, *shown] if is_ours else []
        entries += [
            entry("", label, value) for label, value in pairwise(row) if label in bid_form.TERMS and value
        ]
    return []
