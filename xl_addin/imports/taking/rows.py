"""The rows of a source that its filters leave out."""

from collections.abc import Iterator, Sequence

import numpy as np

from xl_addin.imports.finding import clues
from xl_addin.imports.finding.samples import NO
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.source_map import ANY_MARK, Filter, SourceMap
from xl_addin.imports.mapping.tables import LONG
from xl_addin.inputs.cell.fault_log import some_quoted
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.column.long_table import LongTable, Mask, Texts, mapped


def struck_rows(source: SourceMap, table: LongTable) -> Iterator[tuple[Mask, str]]:
    """Each with the reason."""
    if not source.filters:
        return
    firsts = _first_lines(source, table)
    for n in dict.fromkeys(each.n for each in source.filters):
        head, own = source.heads.labels[n], [each for each in source.filters if each.n == n]
        names = _keys(table, n)
        names = np.where(names == "", names[firsts], names)
        for each in (each for each in own if not each.keep):
            is_mark = each.value == ANY_MARK
            yield (
                _meets(names, [each]),
                f'It is marked under "{head}".' if is_mark else f'Its "{head}" is "{each.value}".',
            )
        if kept := [each for each in own if each.keep]:
            values = some_quoted(each.value for each in kept)
            yield ~_meets(names, kept), f'Only {values} under "{head}" is kept.'


def _keys(table: LongTable, n: int) -> Texts:
    return mapped(table.texts(n), name_key)


def _first_lines(source: SourceMap, table: LongTable) -> np.ndarray:
    """For each row, that which has its status. A shop gives that of an order on its first line only."""
    rows = np.arange(len(table))
    statuses = (n for n, use in source.uses.items() if use.column is c.STATUS)
    status = next((n for n in statuses if "status" in clues.spaced(source.heads.labels[n])), None)
    order = source.at(c.ORDER) or next((n for n, text in source.heads.texts.items() if text == "Name"), None)
    if source.holds not in LONG or not (status and order):
        return rows
    numbers = _keys(table, order)
    goes_on = (_keys(table, status) == "") & (numbers == np.roll(numbers, 1))
    return np.maximum.accumulate(np.where(goes_on, 0, rows))


def _meets(names: Texts, filters: Sequence[Filter]) -> Mask:
    values = {name_key(each.value) for each in filters}

    def meets(name: str) -> bool:
        return name in values or (ANY_MARK in values and bool(name) and not NO.fullmatch(name))

    return mapped(names, meets).astype(bool)
