"""The record of an import: what was left out and why, and what is in doubt."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from xl_addin.errors import Fault
from xl_addin.inputs.cell.date_text import serial
from xl_addin.inputs.cell.fault_log import Log
from xl_addin.inputs.sheet.reading import Record
from xl_addin.reports.phrases import capped

# The field of a record that holds its `Place` in the source.
AT = "at"
# The field of a quote that holds, by header, its figures that no column of ours stands for.
UNUSED = "unused"
NO_TABLE = "No table was recognised."
NO_BID = "The vendor did not bid."
NO_PART = "The row names no part, so it is a total, a note or a heading."

_MOST_WARNINGS, _MOST_PLACES = 100_000, 6
_SHEET = re.compile(r"(?:(?<= on )|(?<= into ))(Options|Items)\b")
_PARTICULARS = re.compile(r'"[^"]*"(?:(?:,| and) (?:"[^"]*"|[\d,]+ more))*|\d[\d,.]*')


@dataclass
class LeftOut:
    """A `count` of rows, each known by its part or else by its number."""

    count: int = 0
    parts: dict[str, None] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)

    def add(self, parts: Sequence[str] = (), rows: Sequence[int] = ()) -> None:
        self.count += len(parts) + len(rows)
        self.parts |= dict.fromkeys(parts)
        self.rows += rows


@dataclass
class Ledger:
    """`left_out` is keyed by source and reason. Faults in the `log` stop the import, and its warnings could
    change a figure. `remarks` could not, or else the workbook goes on making them itself.
    """

    left_out: dict[tuple[str, str], LeftOut] = field(default_factory=lambda: defaultdict(LeftOut))
    log: Log = field(default_factory=lambda: Log(most_warnings=_MOST_WARNINGS))
    remarks: Log = field(default_factory=Log)
    today: int = field(default_factory=lambda: serial(date.today()))

    def call_sheets(self, options: str, stages: str) -> None:
        """Advice names these two sheets as the workbook does."""
        names = {"Options": options, "Items": stages}
        for log in (self.log, self.remarks):
            log.warnings[:] = [
                replace(each, fix=_SHEET.sub(lambda found: names[found[0]], each.fix))
                for each in log.warnings
            ]

    def leave_out(self, record: Record, reason: str, part: str = "") -> None:
        left_out = self.left_out[record[AT].sheet.name, reason]
        left_out.add(parts=[part] if part else [], rows=[] if part else [record[AT].row])


def grouped(warnings: Sequence[Fault]) -> list[Fault]:
    """Warnings that differ only in names and numbers, as one with a count. Notes are each quoted in full."""
    groups: dict[object, list[Fault]] = defaultdict(list)
    for each in dict.fromkeys(warnings):
        is_a_quotation = each.message.endswith('"')
        groups[
            each.message if is_a_quotation else _PARTICULARS.sub("", each.message),
            _PARTICULARS.sub("", each.fix),
        ].append(each)
    return [_as_one(first, others) for first, *others in groups.values()]


def _as_one(first: Fault, others: Sequence[Fault]) -> Fault:
    if not others:
        return first
    places = [
        "!".join(
            filter(None, [each.sheet if each.sheet != first.sheet or not each.cell else None, each.cell])
        )
        for each in others
    ]
    more = f"Likewise {len(others):,} more: {', '.join(capped(list(dict.fromkeys(places)), _MOST_PLACES))}."
    return replace(first, message=f"{first.message} {more}")
