"""A family's roadmap: each product's part in each period, and how the product came by it."""

from collections.abc import Iterator
from itertools import cycle, groupby
from typing import NamedTuple

from solver.parts import FamilyCosts, Life
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.description import Style, Value
from xl_addin.reports.page import LEFT, Page
from xl_addin.reports.parts import timeline
from xl_addin.reports.parts.findings import Findings

NEW, HANDED_DOWN = "new", "handed down"
_FILLS = (
    "CFE2F6",
    "CDEBE4",
    "FBE3B3",
    "E4D7EE",
    "F8D7D3",
    "DFE8C4",
    "DADDE3",
    "B9DCEB",
    "F6CFA8",
    "C5E3B8",
    "EFC9E0",
    "F3EDA9",
)
_NOTE = Style(size=9, italic=True, color=theme.SLATE, vertical="top", rule=theme.GREY)
_LEGEND = (
    "New: the part is designed in, at its development cost. Shared: another product uses it in that period.",
    "Handed down: taken over from a product that has left it, with its discounts and no development cost.",
)


class Step(NamedTuple):
    """One product in one period. `life` is the number of its part's life."""

    life: int
    part: str
    notes: tuple[str, ...]


def steps_of(findings: Findings, family: FamilyCosts) -> dict[tuple[str, str], Step]:
    """By product and period."""
    return {
        (product, period): Step(number, life.part, notes)
        for number, life in enumerate(family.lives)
        for product, period, notes in _notes(findings, life)
    }


def _notes(findings: Findings, life: Life) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    problem = findings.problem
    kept = (life.part, life.first_period) == (problem.current_part, problem.period_names[0])
    before: set[str] = set()
    earlier: set[str] = set()
    for period in problem.period_names:
        users = {name for name, rows in life.products.items() if any(row.period == period for row in rows)}
        selling = {name for name in users if (name, period) not in findings.idle}
        for name in users:
            flags = {
                "current" if kept else NEW: period == life.first_period,
                HANDED_DOWN: name not in before and bool(earlier - users),
                "shared": name in selling and len(selling) > 1,
                "from stock": name in selling and (life.part, period) in findings.stored,
                "no demand": name not in selling,
            }
            yield name, period, tuple(note for note, holds in flags.items() if holds)
        before, earlier = users, earlier | users


def fills_of(family: FamilyCosts) -> dict[str, Style]:
    """A colour for each part, the same on every sheet."""
    parts = dict.fromkeys(life.part for life in family.lives)
    return {part: Style(fill=fill) for part, fill in zip(parts, cycle(_FILLS))}


def add_roadmap(page: Page, findings: Findings, family: FamilyCosts) -> None:
    page.heading("The roadmap")
    steps, fills = steps_of(findings, family), fills_of(family)
    periods = findings.problem.period_names
    for band in timeline.bands(page, len(periods)):
        grid = {name: [steps.get((name, period)) for period in periods[band]] for name in family.products}
        rows: list[list[Value]] = []
        for name, line in grid.items():
            rows.append([name, *(step and step.part for step in line)])
            rows.append([None, *((", ".join(step.notes) or None) if step else None for step in line)])
        cells = timeline.add_band(page, periods[band], rows, None, "Product")
        for top, line in zip(range(cells.top, cells.bottom, 2), grid.values(), strict=True):
            page.style(
                Area(top, LEFT, top, cells.right), Style(bold=True, vertical="bottom", rule=theme.WHITE)
            )
            page.style(Area(top + 1, LEFT, top + 1, cells.right), _NOTE)
            page.sheet.heights[top] = 19
            left = cells.left
            for part, alike in groupby(line, lambda step: step.part if step else None):
                right = left + len(list(alike)) - 1
                if part:
                    page.style(Area(top, left, top + 1, right), fills[part])
                    page.style(Area(top, left, top, right), Style(rule=fills[part].fill))
                left = right + 1
    columns = range(LEFT + 1, LEFT + 1 + min(len(periods), timeline.BAND))
    widest = max(page.sheet.widths[column] for column in columns)
    for column in columns:
        page.widen(column, widest)
    page.text(*_LEGEND, style=theme.NOTE)
