"""The function reference. `python -m xl_addin.addin.functions.reference docs/functions.md` writes it."""

import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from xl_addin.addin.signatures import (
    CHAIN,
    CHAIN_RANGES,
    CHAIN_TABLES,
    FUNCTIONS,
    LONGEST_WAIT,
    PARTS,
    PARTS_EXTRAS,
    PARTS_TABLES,
    TIME_LIMIT,
    USUAL_WAIT,
    Function,
)

_SHARED = CHAIN | PARTS | PARTS_EXTRAS


def reference() -> str:
    text = f"""\
<!-- Written by: python -m xl_addin.addin.functions.reference docs/functions.md -->
# Worksheet functions

With the [add-in](install.md) in Excel for Windows, a formula can solve a model. On a Mac the functions
give `#N/A`: use the buttons and the Compare sheet there. The examples
[tender-functions](../workbooks/tender-functions.xlsx),
[digital-capture-functions](../workbooks/digital-capture-functions.xlsx) and
[handheld-functions](../workbooks/handheld-functions.xlsx) show them in use.

## How to call one

Start with the model's four tables, each with its header row. Whole columns are best, because they take in
rows that you add later. Give `""` for Links if no stage supplies another, and for Demand if the pair
`"Items"` has the volumes. `CW_AWARD` and `CW_SAVING` start with a tender's three tables.

Anything further is a pair: a name in quotes, then its value. The name of any setting overrides that
setting, so a what-if is one formula, filled down beside a column of rates:

    =CW_TOTAL_COST({CHAIN_RANGES}, "Holding rate", A2)

The optional tables are pairs too: {_listed(CHAIN_TABLES)} for a supply chain, and
{_listed(PARTS_TABLES)} for part selection. A part with a Chain stage also takes the chain's tables as pairs.

    =CW_TOTAL_COST({CHAIN_RANGES}, "Stages", Stages!A:Z)

A function uses only what you pass it. If the workbook has one of those sheets filled in and the formula
leaves it out, the function refuses when it next calculates. To do without the sheet, give `""` for it.
An input of a later format needs that Format version in the settings.

A table spills over the cells below and to the right. In Excel 2019 and earlier, select those cells first and
enter the formula with Ctrl+Shift+Enter.

Several functions take these pairs:

{_table("Pair", _pairs(_common()))}

## Errors and time

| The cell shows | Meaning |
| --- | --- |
| `#VALUE!` | An input is at fault, or no plan meets your limits. The cell to the right has the fix. |
| `#N/A` | The inputs are sound, but there is no proven figure. The cell to the right says why. |
| `#SPILL!` | There is no room for a table, or for the reason beside an error. Clear those cells. |

An error is a true Excel error, so a `SUM` never passes over it. To read its reason where nothing can spill,
as in an Excel table, put the formula inside `INDEX(…,1,2)`. The pair `"Component", "Warnings"` lists what
the buttons would warn of, such as a column that is not counted.

Excel waits while a function works, so each stops after about {USUAL_WAIT} seconds, or at the Time limit
setting if that is shorter. The pair `"{TIME_LIMIT}", 30` allows longer, up to {LONGEST_WAIT} seconds.
When time runs out, a single figure becomes `#N/A`, and a table shows the best plan so far with the
status `Not proven`.

A function runs again only when its inputs change, and remembers its answers until Excel closes. The first one
takes a few seconds, while Python starts. In the Function Wizard it shows `#N/A` until you press OK.
"""
    return "\n".join([text, *map(_section, FUNCTIONS)])


def _common() -> dict[str, str]:
    """The pairs that mean the same to several functions, and so are explained once."""
    uses = Counter(pair for function in FUNCTIONS for pair in function.extras.items())
    return {name: tip for (name, tip), count in uses.items() if count > 1 and name not in _SHARED}


def _section(function: Function) -> str:
    extras = {name: tip for name, tip in function.extras.items() if name not in _SHARED}
    common = [name for name, tip in _common().items() if extras.get(name) == tip]
    own = {name: tip for name, tip in extras.items() if name not in common}
    takes = f" It takes {_listed(common, ' and ')}." if common else ""
    paragraphs = [
        f"## {function.name}",
        f"`{function.signature}`",
        f"{function.summary} {function.details}{takes}",
        *([_table("Pair", _pairs(own))] if own else []),
        f"    {function.example}",
    ]
    return "\n\n".join(paragraphs) + "\n"


def _table(heading: str, rows: Mapping[str, str]) -> str:
    lines = [f"| {name} | {text} |" for name, text in rows.items()]
    return "\n".join([f"| {heading} | What it is |", "| --- | --- |", *lines])


def _pairs(tips: Mapping[str, str]) -> dict[str, str]:
    return {f'`"{name}"`': tip for name, tip in tips.items()}


def _listed(names: Iterable[str], between: str = ", ") -> str:
    return between.join(f'`"{name}"`' for name in names)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8", newline="\n")
