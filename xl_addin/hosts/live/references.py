"""Finds the user's formulas, names and charts that depend on our sheets."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from xl_addin.areas import Area, quoted
from xl_addin.hosts.live import native
from xl_addin.hosts.live.marks import Marked, users_names
from xl_addin.hosts.live.ranges import CELLS_PER_CALL, as_rows, chunks, formula_property, size
from xl_addin.hosts.live.session import optional
from xl_addin.hosts.live.steps import Step, edits
from xl_addin.hosts.live.workbook import Workbook


@dataclass(frozen=True)
class Reference:
    """A formula of the user's. `place` says where for a person, and `entry` would enter it there again.

    A `formula` of None stands for some that Excel will not show, which may use anything.
    """

    place: str
    formula: str | None
    entry: Step | None = None

    def mentions(self, sheet: str | None, names: Iterable[str]) -> bool:
        """Whether it uses the sheet called `sheet`, or any table or defined name of `names`."""
        if self.formula is None:
            return True
        words = [re.escape(name) + r"(?![\w.])" for name in names]
        if sheet:
            words += [re.escape(quoted(sheet) + "!"), re.escape(sheet) + "[!:]"]
        return any(re.search(r"(?<![\w.])" + word, self.formula, re.IGNORECASE) for word in words)


def users_references(workbook: Workbook, ours: Sequence[Marked]) -> list[Reference]:
    """The formulas in the workbook that may use the sheets of `ours`, apart from those that we drew there."""
    drawn = {marked.name: marked for marked in ours}
    references = [
        Reference(f"the name {name}", formula, edits.repoint_name("", name, formula))
        for name, formula in users_names(workbook, ours).items()
    ]
    for name in workbook.worksheets():
        with optional("reading the user's formulas") as attempt:
            references += _in_cells(workbook, name, drawn[name].area if name in drawn else None)
        if attempt.failed:
            references.append(Reference(f"{name}, whose formulas are hidden, possibly", None))
        with optional("reading the user's charts"):
            our_charts = drawn[name].chart_names() if name in drawn else []
            for chart in workbook.sheet(name).charts:
                if chart.name not in our_charts:
                    formulas = " ".join(map(native.series_formula, chart.series))
                    references.append(Reference(f"a chart on {name}", formulas))
    return references


def _in_cells(workbook: Workbook, name: str, drawn: Area | None) -> Iterator[Reference]:
    sheet, whole = workbook.sheet(name), workbook.filled_area(name)
    if size(whole) > CELLS_PER_CALL and not native.has_formulas(sheet.used_range):
        return
    how = formula_property(sheet)
    for area in chunks(whole):
        for row, formulas in enumerate(as_rows(getattr(sheet.range(area.a1), how), area), area.top):
            for column, formula in enumerate(formulas, area.left):
                if drawn and drawn.contains(row, column):
                    continue
                if not isinstance(formula, str):
                    # A Mac's "missing value", for what it cannot hand over.
                    yield Reference(f"{name}!{Area.cell(row, column).a1}, possibly", None)
                elif formula.startswith("="):
                    cell = Area.cell(row, column)
                    yield Reference(
                        f"{name}!{cell.a1}", formula, edits.enter_formula(name, cell, formula, False)
                    )
