"""Our own bid form, which is read by its known layout. Nothing on it is guessed or asked about."""

from itertools import islice

from xl_addin.imports.mapping.entries import IGNORE, TABLE, Entry
from xl_addin.imports.mapping.tables import Holds
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Place
from xl_addin.inputs.cell.names import name_of
from xl_addin.inputs.layout.header_words import without_brackets
from xl_addin.reports import bid_form

_SEARCHED_ROWS = 40


def is_form(sheet: SheetCells) -> bool:
    return bool(form_entries(sheet))


def form_entries(sheet: SheetCells) -> list[Entry]:
    """The mapping of a form. Any other sheet has none."""
    rows = [
        [text for cell in cells[:40] if (text := name_of(cell))]
        for _, cells in islice(sheet.filled_rows(), _SEARCHED_ROWS)
    ]
    if not rows or rows[0][:1] != [bid_form.TITLE]:
        return []

    def entry(header: str, read_as: str, value: str = "") -> Entry:
        return Entry(sheet.name, header, read_as, value, Place(sheet))

    entries = [entry("", TABLE, Holds.PRICES.value)]
    for (_, cells), (label, *texts) in zip(sheet.filled_rows(), rows, strict=False):
        if label == bid_form.ITEM and bid_form.PRICE in texts:
            heads = ((head, without_brackets(head)) for head in (label, *texts))
            return entries + [
                entry(head, IGNORE if plain in bid_form.SHOWN_ONLY else head)
                for head, plain in heads
                if plain in (*bid_form.READ, *bid_form.SHOWN_ONLY)
            ]
        beside = [name_of(cell) for cell in cells[:40]]
        if label in bid_form.TERMS and (value := "".join(beside[beside.index(label) + 1 :][:1])):
            entries.append(entry("", label, value))
    return []
