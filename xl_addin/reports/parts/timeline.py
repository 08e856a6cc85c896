"""Which part is in use when: bars for a path, and chances for a policy."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from solver.parts import Costs, Policy
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.description import Highlight, Style, Value
from xl_addin.reports.page import Column, Page
from xl_addin.reports.parts.findings import Findings

# Periods side by side. More go on below, so that the timeline is never wider than a page.
BAND = 8
IDLE = "No demand"
_MOST_PARTS = 12
_LEAST_SHOWN = 0.0005
_PALE = Style(fill=theme.PALE_TEAL)
_STRONG = Style(fill=theme.TEAL, color=theme.WHITE, bold=True)


def add_path(page: Page, findings: Findings, costs: Costs) -> None:
    page.heading("Timeline")
    starts = set(costs.introductions)
    if costs.path and costs.path[0].part == findings.problem.current_part:
        starts.remove(costs.path[0].first_period)

    def step(part: str, period: str) -> str:
        kept = "From stock" if (part, period) in findings.stored else "Keep"
        return "Design in" if period in starts else IDLE if (None, period) in findings.idle else kept

    for band in bands(page, len(costs.periods)):
        periods = costs.periods[band]
        rows = [
            [
                part,
                *(step(part, p.period) if p.part == part else None for p in periods),
            ]
            for part in dict.fromkeys(period.part for period in periods if period.part)
        ] or [["No part yet", *[IDLE] * len(periods)]]
        cells = add_band(page, [period.period for period in periods], rows, None)
        _shade(page, cells, '="Design in"', _STRONG)
        _shade(page, cells, '="Keep"', _PALE)
        if findings.stored:
            _shade(page, cells, '="From stock"', theme.CHANGED)


def add_chances(page: Page, findings: Findings, policy: Policy) -> None:
    page.heading(f"Chance that each part is in use{', if you react' if findings.result.costs else ''}")
    uses: dict[str, dict[str, float]] = defaultdict(dict)
    for use in policy.uses:
        if use.chance >= _LEAST_SHOWN:
            uses[use.part][use.period] = use.chance
    order = [part.name for part in findings.problem.parts]
    for band in bands(page, len(policy.periods)):
        outlooks = policy.periods[band]
        names = [outlook.period for outlook in outlooks]
        peaks = {part: max(by_period.get(name, 0.0) for name in names) for part, by_period in uses.items()}
        shown = sorted((part for part in peaks if peaks[part]), key=lambda part: -peaks[part])[:_MOST_PARTS]
        rows: list[list[Value]] = [[part, *map(uses[part].get, names)] for part in order if part in shown]
        others = [1 - sum(uses[part].get(name, 0.0) for part in shown) for name in names]
        others = [
            rest * ((None, name) not in findings.idle) for name, rest in zip(names, others, strict=True)
        ]
        if max(others) >= 10 * _LEAST_SHOWN:
            rows.append(["Other parts", *(rest if rest >= _LEAST_SHOWN else None for rest in others)])
        rows.append(["Chance of a redesign", *(outlook.redesign_chance for outlook in outlooks)])
        rows.append(["Chance of a miss", *(outlook.miss_chance for outlook in outlooks)])
        cells = add_band(page, names, rows, theme.PERCENT)
        page.style(cells._replace(top=cells.bottom - 1, left=cells.left - 1), theme.TOTAL)
        parts = cells._replace(bottom=cells.bottom - 2)
        if shown:
            _shade(page, parts, "*2>=1", _STRONG)
            _shade(page, parts, "*10>=1", _PALE)
    page.text("A miss is a period in which the part in use is worse than the requirement.", style=theme.NOTE)


def bands(page: Page, periods: int) -> Iterator[slice]:
    for start in range(0, periods, BAND):
        page.skip(bool(start))
        yield slice(start, start + BAND)


def add_band(
    page: Page,
    periods: Sequence[str],
    rows: Sequence[Sequence[Value]],
    number_format: str | None,
    first: str = "Part",
) -> Area:
    """Returns the cells under the periods."""
    area = page.table([Column(first), *(Column(period, number_format) for period in periods)], rows)
    page.style(area._replace(left=area.left + 1), Style(align="center"))
    return area._replace(top=area.top + 1, left=area.left + 1)


def _shade(page: Page, cells: Area, test: str, style: Style) -> None:
    page.sheet.highlights.append(Highlight(cells, f"={Area.cell(cells.top, cells.left).a1}{test}", style))
