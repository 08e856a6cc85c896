"""The saving against baseline prices on the Summary: where it comes from, and what else is paid."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from solver.configuration import Costs, baseline
from solver.configuration.evaluation.baseline import LotSaving, lot_savings
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Chart, Series
from xl_addin.reports.page import LEFT, Cells, Column, Page, filled, fine_format
from xl_addin.reports.phrases import HALF_CENT, count, quoted_names

_CHART_ROWS = 12
_CHART_RIGHT = LEFT + 5


def bridge(findings: Findings, plans: Sequence[Costs]) -> dict[str, list[float]]:
    """For each plan, the steps that add up to its cost of goods. One that no plan has is left out."""

    def steps(costs: Costs) -> dict[str, float]:
        found = baseline(findings.problem, costs)
        assert found is not None
        sources = [source for stage in costs.stages for source in stage.sources]
        spend = math.fsum([source.spend for source in sources])
        return {
            "Baseline spend": found.spend,
            "Change in prices": 0.0 - found.saving,
            "Spend with no baseline": round(spend - found.spend + found.saving, 6),
            "Freight": math.fsum([source.yearly_units * source.freight for source in sources]),
            "Duty": math.fsum([source.yearly_units * source.duty for source in sources]),
        }

    columns = list(map(steps, plans))
    rows = {label: [column[label] for column in columns] for label in columns[0]}
    return {label: row for n, (label, row) in enumerate(rows.items()) if n < 2 or any(row)}


def _saving_by(
    findings: Findings, title: str, label: Callable[[LotSaving], str], most: int
) -> tuple[Cells, list[str]]:
    """The largest savings first, and the rest in one row. It also gives the names that have a row."""
    groups: dict[str, list[LotSaving]] = defaultdict(list)
    for lot in lot_savings(findings.problem, findings.result.costs):
        if lot.stage.mean_demand:
            groups[label(lot)].append(lot)
    names = sorted(groups, key=lambda name: -sum(lot.saving for lot in groups[name]))
    rows = {name: groups[name] for name in (names if len(names) <= most else names[: most - 1])}
    if rest := names[len(rows) :]:
        rows[f"{len(rest):,} others"] = [lot for name in rest for lot in groups[name]]
    before = [math.fsum(lot.before for lot in lots) for lots in rows.values()]
    saved = [round(math.fsum(lot.saving for lot in lots), 6) for lots in rows.values()]
    money = findings.money_format
    cells: Cells = {
        Column(title): list(rows),
        Column("Saving a year", money): saved,
        Column("Saving (%)", theme.PERCENT): [
            s / b if b else None for s, b in zip(saved, before, strict=True)
        ],
        Column("Baseline spend", money): before,
        Column("New spend", money): [b - s for s, b in zip(saved, before, strict=True)],
        Column(f"{findings.stage_word.title()}s", theme.WHOLE): [
            len({lot.stage.stage for lot in lots}) for lots in rows.values()
        ],
    }
    return cells, names


def add_breakdown(page: Page, findings: Findings, most: int) -> None:
    """By group where there are several, and by the vendor that wins. The chart shows the first."""
    labels: dict[str, Callable[[LotSaving], str]] = {
        "Group": lambda lot: lot.stage.group or "(no group)",
        "Vendor": lambda lot: lot.source.vendor or "(no vendor)",
    }
    charted = False
    for title, label in labels.items():
        cells, names = _saving_by(findings, title, label, most)
        if title == "Group" and len(names) < 2:
            continue
        page.heading(f"The saving by {title.lower()}")
        table = page.grid(cells, summed=("Saving a", "Baseline", "New"))
        if not charted and len(names) > 1:
            charted = True
            chart = Chart(
                "bar",
                f"Saving by {title.lower()}",
                page.space(_CHART_ROWS, LEFT, _CHART_RIGHT),
                table._replace(right=LEFT + 1),
                [Series(theme.BLUE)],
                category_title=title,
                value_title="Saving a year",
                number_format=findings.money_format,
            )
            page.sheet.charts.append(chart)
    if lost := _outgoing(findings):
        page.text(f"{lost}.", style=theme.NOTE)


def _outgoing(findings: Findings) -> str:
    winners = set(findings.result.costs.vendors)
    gone = sorted({name for names in findings.incumbents.values() for name in names} - winners)
    return f"No business is left for {quoted_names(gone)}" if gone and winners else ""


def add_largest(page: Page, findings: Findings, most: int) -> None:
    """The stages whose spend moves most, up or down."""
    assert findings.savings is not None
    stages = {stage.stage: stage for stage in findings.result.costs.stages}
    moved = [each for each in findings.savings.stages if abs(each.saving) >= HALF_CENT]
    shown = sorted(moved, key=lambda each: -abs(each.saving))[:most]
    if not shown:
        return
    prices = {stage.name: stage.baseline_price or 0.0 for stage in findings.problem.stages}
    before = [prices[each.stage] for each in shown]
    now = [
        price * (1 - each.saving / each.spend) if each.spend else None
        for price, each in zip(before, shown, strict=True)
    ]
    price = fine_format(filter(None, [*before, *now]))
    word = findings.stage_word
    page.heading(f"The {word}s that matter most" if len(moved) > most else f"The saving by {word}")
    cells: Cells = {
        Column(word.title()): [findings.described(each.stage) for each in shown],
        Column("Saving a year", findings.money_format): [each.saving for each in shown],
        Column("Baseline price", price): before,
        Column("New price", price): now,
        Column("From"): [" + ".join(findings.incumbents.get(each.stage, ())) or None for each in shown],
        Column("To"): [wording.award(stages[each.stage]) for each in shown],
    }
    page.grid(filled(cells))
    if len(moved) > most:
        page.text(
            f"These are {most} of {count(len(moved), word)}. The Award sheet has them all.", style=theme.NOTE
        )
