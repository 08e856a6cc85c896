"""The Part summary sheet of a family: what to design in, the roadmap, and what planning together saves."""

from solver.parts import FamilyCosts, Life, Sensitivity
from xl_addin.reports import theme
from xl_addin.reports.description import Sheet, Style
from xl_addin.reports.page import LEFT, Page
from xl_addin.reports.parts import last_buys, roadmap, summary, wording
from xl_addin.reports.parts.findings import Findings
from xl_addin.reports.phrases import capped, count, listed, sentence

_MOST_NAMES = 3


def advice(findings: Findings, family: FamilyCosts) -> str:
    """What to do now, and how much follows."""
    if not family.lives:
        return wording.NO_DEMAND
    start = family.lives[0].first_period
    first = [life for life in family.lives if life.first_period == start]
    current = findings.problem.current_part if wording.when(findings, start) == "now" else None
    kept = [_for_whom(life, family) for life in first if life.part == current]
    new = capped([_for_whom(life, family) for life in first if life.part != current], _MOST_NAMES)
    actions = [f"{verb} {listed(parts)}" for verb, parts in (("keep", kept), ("design in", new)) if parts]
    said = sentence(f"{wording.when(findings, start)}, {', and '.join(actions)}")
    steps = roadmap.steps_of(findings, family).values()
    handed = len({step.life for step in steps if roadmap.HANDED_DOWN in step.notes})
    more = len(family.lives) - len(first)
    later = [f"design in {more:,} more"] * bool(more) + [f"hand {count(handed, 'part')} down"] * bool(handed)
    return f"{said} {sentence(f'later, {listed(later)}')}" if later else said


def _for_whom(life: Life, family: FamilyCosts) -> str:
    users = [name for name, rows in life.products.items() if rows[0].period == life.first_period]
    everyone = len(users) == len(family.products)
    return f"{life.part} ({'all products' if everyone else ', '.join(capped(users, _MOST_NAMES))})"


def common_part(findings: Findings) -> list[str]:
    result, common = findings.result, findings.result.comparisons.get("one_common_part")
    if common:
        return [f"It costs {wording.against(result, common, 'one common part for all')}."]
    return ["No plan was found with one common part for all."] * bool(result.comparisons)


def family_summary_sheet(findings: Findings, family: FamilyCosts, sensitivity: Sensitivity) -> Sheet:
    page = summary.opened(
        findings, "Part selection for a product family", advice(findings, family), wording.outcome(findings)
    )
    page.text(*common_part(findings), *last_buys.advice(findings), style=Style(bold=True))
    summary.add_standing(page, findings, sensitivity)
    roadmap.add_roadmap(page, findings, family)
    last_buys.add_table(page, findings)
    _add_comparison(page, findings)
    if family.lives and len(family.products) <= len(summary.SERIES):
        _add_chart(page, findings, family)
    return page.finish()


def _add_comparison(page: Page, findings: Findings) -> None:
    result = findings.result
    alone, common = findings.baseline, result.comparisons.get("one_common_part")
    plans = {"This plan": result, "Each product alone": alone, "One common part for all": common}
    summary.add_comparison(page, findings, plans)
    if alone:
        limit = ", and no Max parts in use" if findings.problem.max_parts_in_use else ""
        page.text(
            f"The Saving is against each product alone, with its own development and discounts{limit}.",
            "One common part is the best plan with a single part in use in each period.",
            style=theme.NOTE,
        )


def _add_chart(page: Page, findings: Findings, family: FamilyCosts) -> None:
    area = page.space(summary.CHART_ROWS, LEFT, summary.RIGHT)
    levels = {
        name: {row.period: row.performance for row in costs.periods}
        for name, costs in family.products.items()
    }
    lines = {name: list(map(known.get, findings.problem.period_names)) for name, known in levels.items()}
    summary.add_chart(page, findings, area, "Performance of each product's part", lines)
