"""Writes docs/sheets.md from the declarations: `python -m tests.xl_addin.inputs.schema.reference`."""

from pathlib import Path

from xl_addin.inputs.models import MODELS
from xl_addin.inputs.schema.declarations import FORMAT

PAGE = Path(__file__).parents[4] / "docs" / "sheets.md"
_MARKS = {1: "", 2: "²", 3: "³"}
_TITLES = {"configuration": "Supply chain configuration", "parts": "Part selection"}
_INTRODUCTION = f"""\
<!-- Written by: python -m tests.xl_addin.inputs.schema.reference -->

# Sheets and columns

A workbook holds either model or both, beside any sheets of your own. Each sheet is a plain table with a
header row, and settings are listed under the headers Setting and Value. Times and demand are in periods.

A column in **bold** needs a value on every row. Any other may be blank or left out. The usual other words
for a header, such as Supplier or Unit price, [work too](untidy-workbooks.md).

This is format {FORMAT}. What is marked ² or ³ counts from that format on: see
[older workbooks](untidy-workbooks.md#older-workbooks). In format 3, Options may be called Bids, and Stages
Items. A [tender](configuration.md#tenders) needs no Links, Demand or lead times, and needs a Holding rate
and Periods per year only where they change a figure.
"""


def _default(column):
    if column.required or column.default is None:
        return ""
    return f"{column.default:.0%}" if column.kind.is_percentage else str(column.default)


def _meaning(column):
    unnamed = {choice for choice in column.drop_down or () if choice not in column.tip} - {"Yes", "No"}
    return f"{column.tip} The choices are {', '.join(column.drop_down)}." if unnamed else column.tip


def _row(header, column, table):
    name = f"**{header}**" if column.required else header
    mark = _MARKS[column.since] * (column.since > table.since)
    return f"| {name}{mark} | {_default(column)} | {_meaning(column)} |"


def _section(table):
    return [
        f"### {table.sheet}{_MARKS[table.since]}{'' if table.required else ' (optional)'}\n",
        f"{table.tip}\n",
        f"| {'Setting' if table.is_settings else 'Column'} | Default | Meaning |",
        "| --- | --- | --- |",
        *(_row(column.header, column, table) for column in table.columns),
        *(
            [_row(f"One for each {grid.across.header.lower()}", grid.value, table)]
            if (grid := table.grid)
            else []
        ),
        "",
    ]


def page():
    lines = [_INTRODUCTION]
    for model, tables in MODELS.items():
        lines += [f"## {_TITLES[model]}\n", *(line for table in tables for line in _section(table))]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
