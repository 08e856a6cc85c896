"""What a model's own Mapping sheet remembers: which files came in, and how each was read."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from xl_addin.imports.finding.form import is_form
from xl_addin.imports.finding.heads import possible_heads
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.entries import IGNORE, TABLE, Entry, given_for, is_named_mapping, read_entries
from xl_addin.imports.mapping.source_map import BY_ITS_NAME, SourceMap
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Log
from xl_addin.inputs.cell.names import name_key, name_of


class Memory:
    def __init__(self, model: Sequence[SheetCells]) -> None:
        self._entries = read_entries((sheet for sheet in model if is_named_mapping(sheet.name)), Log())

    def entries_for(self, sheet: SheetCells) -> list[Entry]:
        """A later file of the same name is read as the last was, if it is laid out alike.

        Its round is its own, and so is whatever its text now says otherwise.
        """
        own = [entry for entry in self._entries if entry.applies_to(sheet.name) and not is_form(sheet)]
        starts = [n for n, entry in enumerate(own) if entry.says(TABLE) and not entry.is_pattern]
        own = [e for n, e in enumerate(own) if e.is_pattern or len(starts) < 2 or n >= starts[-1]]
        heads = possible_heads(sheet, given_for(sheet.name, own))
        labels = {name_key(text) for each in heads for text in (*each.labels.values(), *each.texts.values())}
        if any(e.header and name_key(e.header) not in labels and not e.says(IGNORE) for e in own):
            own = [entry for entry in own if entry.is_pattern]
        words = _words(" ".join(map(name_of, (sheet.name, *(cell for row in sheet.rows for cell in row)))))

        def holds(entry: Entry) -> bool:
            is_constant = not (entry.header or entry.says(TABLE))
            is_said = entry.shown == BY_ITS_NAME or _words(entry.shown) <= words
            return not is_constant or (is_said and not entry.says(c.ROUND.header))

        return [entry for entry in own if holds(entry)]

    def knows(self, vendor: str) -> bool:
        return any(entry.says(c.VENDOR.header) and entry.value == vendor for entry in self._entries)

    def senders_of(self, source: SourceMap) -> Iterator[str]:
        """For each earlier file with the same cells, its vendor, or "" if it named none for all its rows."""
        for n, entry in enumerate(self._entries):
            if entry.says(TABLE) and entry.shown == source.checksum:
                block = takewhile(lambda each: not each.says(TABLE), self._entries[n + 1 :])
                yield next((e.value for e in block if not e.header and e.says(c.VENDOR.header)), "")


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+|[$€£¥]", name_key(text)))
