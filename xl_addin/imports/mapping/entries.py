"""The rows of a mapping that the user gives back. They win over every guess."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from xl_addin.imports.mapping.tables import Holds, meaning_of, table_named
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.cell.fault_log import Log, Place
from xl_addin.inputs.cell.names import name_key, name_of
from xl_addin.inputs.layout.header_words import key, without_brackets

SHEET = "Mapping"
HEADERS = ("Source", "Header", "Read as", "Value")
SHOWN = "Some of its cells"
TABLE, IGNORE, KEEP, LEAVE_OUT = "Table", "Ignore", "Keep", "Leave out"
_SEARCHED_ROWS = 30


class Entry(NamedTuple):
    """`place` is its cell under Read as. `shown` is what the import showed beside it of the source."""

    source: str
    header: str
    read_as: str
    value: str
    place: Place
    shown: str = ""

    def says(self, *words: str) -> bool:
        return key(self.read_as) in map(key, words)

    @property
    def is_pattern(self) -> bool:
        return "*" in self.source

    def applies_to(self, source: str) -> bool:
        """A file's name stands for all its sheets, and for a file of that name in any folder."""
        pattern = ".*".join(map(re.escape, name_key(self.source).replace("\\", "/").split("*")))
        return any(re.fullmatch(pattern, name) for name in _names_of(name_key(source).replace("\\", "/")))


def file_and_sheet(source: str) -> tuple[str, str]:
    """The two halves of a name such as "prices.xlsx:Rims". Any other has no sheet."""
    file, _, sheet = source.rpartition(":") if re.search(r"\.\w+:", source) else (source, "", "")
    return file, sheet


def _names_of(source: str) -> set[str]:
    file, sheet = file_and_sheet(source)
    files = {file, *(file[found.end() :] for found in re.finditer("/", file))}
    return files | {f"{name}:{sheet}" for name in files if sheet} | ({sheet} if sheet else set())


@dataclass
class Given:
    """What a mapping says of one source. `columns` and `filters` are by the key of a header."""

    holds: Holds | None = None
    columns: dict[str, Entry] = field(default_factory=dict)
    filters: dict[str, list[Entry]] = field(default_factory=dict)
    constants: list[Entry] = field(default_factory=list)


def given_for(source: str, entries: Sequence[Entry]) -> Given:
    """A row for the source itself wins over a pattern, and a later row over an earlier one."""
    given = Given()
    own = (entry for entry in entries if entry.applies_to(source))
    for entry in sorted(own, key=lambda entry: (not entry.is_pattern, ":" in entry.source)):
        if entry.says(TABLE):
            given.holds = table_named(entry.value)
        elif entry.says(KEEP, LEAVE_OUT):
            given.filters.setdefault(name_key(entry.header), []).append(entry)
        elif entry.header:
            given.columns[name_key(entry.header)] = entry
        else:
            given.constants.append(entry)
    return given


def _header_of(sheet: SheetCells) -> tuple[int, list[int | None]] | None:
    for row, cells in islice(sheet.filled_rows(), _SEARCHED_ROWS):
        heads = {key(name_of(cell)): n for n, cell in enumerate(cells[:50], sheet.left)}
        if all((columns := [heads.get(key(header)) for header in (*HEADERS, SHOWN)])[:3]):
            return row, columns
    return None


def is_named_mapping(sheet_name: str) -> bool:
    """Excel names a copy "Mapping (2)"."""
    return key(without_brackets(sheet_name)) == key(SHEET)


def is_mapping(sheet: SheetCells) -> bool:
    return _header_of(sheet) is not None


def read_entries(sheets: Iterable[SheetCells], log: Log) -> list[Entry]:
    """A row with nothing under Read as, or a Table with no value, is left to the import's own guess."""
    entries = []
    for sheet in sheets:
        if not (found := _header_of(sheet)):
            continue
        top, columns = found
        for row in range(top + 1, sheet.top + len(sheet.rows)):
            source, header, read_as, value, shown = (name_of(sheet.at(row, n)) if n else "" for n in columns)
            entry = Entry(source, header, read_as, value, Place(sheet, row, columns[2] or 0), shown)
            if read_as and (value or not entry.says(TABLE)) and _is_sound(entry, log):
                entries.append(entry)
    return entries


def _is_sound(entry: Entry, log: Log) -> bool:
    if not entry.source:
        log.fault(entry.place, "This row names no Source.", "Enter the name of a file, or * for every file.")
    elif entry.says(TABLE):
        if not table_named(entry.value):
            kinds = ", ".join(holds.value for holds in Holds)
            log.fault(entry.place, f'"{entry.value}" is no kind of table.', f"Enter one of {kinds}.")
    elif entry.says(KEEP, LEAVE_OUT):
        if not entry.header:
            log.fault(entry.place, "This row names no Header.", "Enter that of the column to go by.")
    elif not (entry.says(IGNORE) or any(meaning_of(entry.read_as, holds) for holds in Holds)):
        log.fault(entry.place, f'No column can be read as "{entry.read_as}".', "Choose one from the list.")
    return not log.is_at_fault(entry.place)
