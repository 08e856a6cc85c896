"""Makes a result sheet say when its inputs have changed.

A formula under the title watches the input cells as they are edited, with no add-in. It adds up short tests
that stand unseen in the margin, so a test that is lost raises the alarm too. Beside it, also unseen, is a
fingerprint of the problem, by which Check inputs also notices what no formula can, such as a new sheet.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Any

from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.checksums import unchanged_tests
from xl_addin.reports.description import Block, Format, Formula, Sheet, Style, Value
from xl_addin.reports.omissions import omissions, sources_of
from xl_addin.reports.page import LEFT, NOTICE_ROW

if TYPE_CHECKING:
    from xl_addin.inputs.models import Models
    from xl_addin.inputs.sheet.reading import InputArea

# Each result sheet, and the model that it comes from. A command fails on one that is left out.
RESULT_SHEETS = {
    **dict.fromkeys(("Summary", "Award", "Cost build-up", "Plan", "Map", "Compare"), "configuration"),
    **dict.fromkeys(("Stress test", "Tipping points", "Exposure", "From history"), "configuration"),
    **dict.fromkeys(("Negotiate", "Vendor pages", "What-if", "Trade-off", "Simulation"), "configuration"),
    **dict.fromkeys(
        ("Bid grid", "Bid review", "Strategies", "Rule results", "Seasonal stock"), "configuration"
    ),
    **dict.fromkeys(("Part summary", "Part periods", "Part rules", "Part what-if"), "parts"),
    **dict.fromkeys(("Part lives", "Part sourcing"), "parts"),
}
# The fields of `Models` that a sheet rests on beside its problem.
_STUDIED = {
    **dict.fromkeys(("Stress test", "Tipping points", "Exposure"), "scenarios"),
    "What-if": "what_if",
    "Simulation": "fill_rate_targets",
}
NOTICE = "Out of date: the inputs have changed since these results were made. Run them again."
FINGERPRINT_CELL = Area.cell(NOTICE_ROW, 1)

_OMITTED_CELL = Area.cell(NOTICE_ROW - 1, 1)
_FINGERPRINT = "inputs-"
# For a sheet that matches no inputs.
NO_FINGERPRINT = _FINGERPRINT + "none"
# Enough for every input sheet at once. Only a very wide grid of text needs more.
_MOST_TESTS = 200


def stamp(sheets: Sequence[Sheet], models: Models, uses_fill_rates: bool = False) -> None:
    """Add the notice and the fingerprint to each of `sheets`.

    While the results are fresh, the notice names any inputs that they do not count.
    """

    @cache
    def tests_of(model: str) -> list[list[Formula]]:
        tables = [table for table in models.sheets if table.model in sources_of(models, model)]
        # The text of a CSV file is not what its cells will hold once it is a sheet.
        return [] if any(table.cells.separator for table in tables) else _tests(tables)

    fingerprint = _fingerprints(models)
    for sheet in sheets:
        model = RESULT_SHEETS[sheet.name]
        # The Summary has the whole list, beside its claim.
        omitted = "" if sheet.name == "Summary" else omissions(models, model, uses_fill_rates).in_brief
        notice: Value = omitted
        if tests := tests_of(model):
            margin = Block(
                _OMITTED_CELL.top, 1, [[omitted or None], [fingerprint(model, sheet.name)], *tests]
            )
            notice = _notice(margin.area._replace(top=NOTICE_ROW + 1), omitted)
            sheet.blocks.append(margin)
            sheet.formats.append(Format(margin.area, Style(number_format=";;;")))
        if notice:
            sheet.blocks.append(Block(NOTICE_ROW, LEFT, [[notice]]))
            sheet.formats.append(Format(Area.cell(NOTICE_ROW, LEFT), theme.WARNING))


def matches(stamped: Mapping[str, object], models: Models) -> dict[str, bool]:
    """Given each sheet's fingerprint cell, whether it was made from `models`. One with none is left out."""
    fingerprint = _fingerprints(models)
    present = [model for model in ("configuration", "parts") if getattr(models, model)]
    return {
        name: any(cell == fingerprint(model, name) for model in present)
        for name, cell in stamped.items()
        if str(cell).startswith(_FINGERPRINT)
    }


def _tests(tables: Sequence[InputArea]) -> list[list[Formula]]:
    """An error means that a sheet or column has been deleted, or that a cell now holds one."""
    return [
        [Formula(f"=IFERROR(IF({test},1,0),0)", 1)] for test in islice(unchanged_tests(tables), _MOST_TESTS)
    ]


def _notice(tests: Area, omitted: str) -> Formula:
    number = tests.bottom - tests.top + 1
    fresh = _OMITTED_CELL.absolute if omitted else '""'
    return Formula(f'=IF(IFERROR(SUM({tests.absolute}),0)={number},{fresh},"{NOTICE}")', omitted)


def _fingerprints(models: Models) -> Callable[[str, str], str]:
    """The fingerprint of a model, for the sheet of this name. A large problem is spelled out only once."""
    spelled = cache(lambda field: _spelled(getattr(models, field)))

    def fingerprint(model: str, sheet: str) -> str:
        studied = [
            field for name, field in _STUDIED.items() if sheet.startswith(name) and getattr(models, field)
        ]
        text = "".join(map(spelled, [model, *studied]))
        return _FINGERPRINT + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]

    return fingerprint


def _spelled(value: Any) -> str:
    """The same in every host and release: a field at its default, as a new one will be, is left out."""
    if isinstance(value, str):
        return repr(value)
    if isinstance(value, int | float):
        return f"{value + 0.0:.12g}"
    if isinstance(value, tuple | list):
        return f"({','.join(map(_spelled, value))})"
    if isinstance(value, Mapping):
        return _spelled(list(value.items()))
    kind: Any = type(value)
    if is_dataclass(value):
        given = ((name, getattr(value, name), default) for name, default in _defaults(kind))
        return "".join(f"{name}={_spelled(item)};" for name, item, default in given if item != default)
    return repr(value)


@cache
def _defaults(kind: Any) -> list[tuple[str, object]]:
    return [(field.name, field.default) for field in fields(kind) if field.init and field.compare]
