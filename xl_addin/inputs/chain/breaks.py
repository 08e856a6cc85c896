"""Which option each row of quotes belongs to, and what a price break takes from its option's first row."""

from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from xl_addin.inputs.sheet.reading import Record


def name_options(rows: list[Record]) -> None:
    """A row with no name takes its vendor's, or carries on the row above, or is its stage's only option.

    A price break with no round is in that of the row above.
    """
    named = {row["stage"] for row in rows if "name" in row or "vendor" in row}
    counts = Counter((row["stage"], row.get("moq"), row.get("round")) for row in rows)
    for above, row in zip([{}, *rows], rows, strict=False):
        if "name" in row:
            continue
        same_time = row.get("lead_time") in (None, above.get("lead_time"))
        bare_break = "moq" in row and same_time and above.get("stage") == row["stage"]
        if bare_break and "name" in above and row.get("vendor") in (None, above.get("vendor")):
            row["name"] = above["name"]
        elif "vendor" in row:
            row["name"] = row["vendor"]
        elif row["stage"] not in named and counts[row["stage"], row.get("moq"), row.get("round")] == 1:
            row["name"] = row["stage"]
    for above, row in pairwise(rows):
        same = all(row.get(field) == above.get(field) for field in ("stage", "name"))
        if same and "round" in above and row.get("moq") not in (None, above.get("moq")):
            row.setdefault("round", above["round"])


def fill_breaks(rows: list[Record], fields: Collection[str] | None = None) -> None:
    """Fill the blanks of later breaks in `fields`, or in all but the MOQ, which tells the breaks apart."""
    firsts: dict[tuple[str, str, int], Record] = {}
    for row in (row for row in rows if "name" in row):
        if (first := firsts.setdefault((row["stage"], row["name"], row.get("round", 1)), row)) is not row:
            for field in first.keys() & (fields or first.keys() - {"moq"}):
                row.setdefault(field, first[field])
