"""The Exposure sheet: what the loss of each vendor would cost, and how long customers would go short."""

import math

from solver.configuration.analyses.risk.exposure import ExposedPart, Exposure
from solver.configuration.analyses.risk.study import StressTest
from xl_addin.areas import column_letters
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.wording import quote, units
from xl_addin.reports.decisions.wording import add_opening, add_weights_note, in_doubt, standing
from xl_addin.reports.description import Highlight, Sheet, Style, Value
from xl_addin.reports.page import Cells, Column, Page, amount_format, filled, share_format, signed
from xl_addin.reports.phrases import capped, duration, listed
from xl_addin.reports.risk import wording

_TOLD = 3
_NO_END = "No end"


def exposure_summary(study: StressTest, periods: str) -> list[str]:
    """A sentence for each of the worst few vendors, and the proof."""
    today, used = study.best.total_cost, [exposure for exposure in study.exposures if exposure.parts]
    lines = [
        f"Without {e.vendor if n else 'it'}, {_loss(e, today, periods)}" for n, e in enumerate(used[:_TOLD])
    ]
    first = f"You are most exposed to {used[0].vendor}. {lines[0]}" if used else "The plan uses no vendor."
    longest = max(used, key=lambda exposure: exposure.parts[0].gap, default=None)
    if longest and longest.parts[0].gap and longest not in used[:_TOLD]:
        lines.append(
            f"The longest gap in supply is without {longest.vendor}: {_loss(longest, today, periods)}"
        )
    proof = wording.proof(study, "vendor", _standings(study), "Each plan without a vendor is proven optimal.")
    return [first, *lines[1:], proof]


def _standings(study: StressTest) -> list[str]:
    return [standing(exposure.best.status) for exposure in study.exposures]


def _loss(exposure: Exposure, today: float, periods: str) -> str:
    worst = exposure.parts[0]
    if sole := exposure.sole_sourced:
        least = min(part.stock_lasts for part in exposure.parts if part.replacement is None)
        stock = f", and stock would last {_time(least, periods)}" if least < math.inf else ""
        return f"{listed(capped(sole, 3))} {'has' if len(sole) == 1 else 'have'} no other source{stock}."
    if worst.covered < 1:
        return f"the other sources of {worst.stage} have the capacity for only {_covered(worst)} of it."
    if exposure.best.status == "infeasible":
        return f"no plan fits. {wording.obstacle(exposure.best)}"
    supply = "stock would last until the replacements deliver"
    if worst.gap:
        lasts, takes = _time(worst.stock_lasts, periods), _time(worst.replacement_lead_time, periods)
        supply = f"stock of {worst.stage} would last {lasts} while its replacement takes {takes}"
    if exposure.best.cost is None:
        return f"{supply}."
    cost = f"the best plan costs {wording.more_or_less(exposure.best.cost - today, today)}"
    is_timed = any(part.replacement_lead_time or part.stock_lasts for part in exposure.parts)
    return f"{cost}, and {supply}." if is_timed else f"{cost}."


def _time(time: float, periods: str) -> str:
    return duration(round(time), periods) if time >= 10 or not round(time, 1) % 1 else f"{time:.1f} {periods}"


def exposure_sheet(findings: Findings, study: StressTest) -> Sheet:
    subtitle = f"Each vendor is taken away in turn, and the award is made again. {units(findings)}"
    page = Page("Exposure", "What if a vendor fails?", subtitle, line_length=120, widest=40)
    page.number_indent, page.sheet.landscape = 1, False
    unproven = in_doubt(study.best, _standings(study))
    add_opening(page, exposure_summary(study, findings.periods), unproven)
    add_weights_note(page, findings)
    _add_vendors(page, study, findings.periods, unproven)
    page.text(
        "Stock is safety and cycle stock, at the part and on the way down to the customer who has least, "
        "used at the rate that the vendor supplied. Orders that are open with the vendor count as lost, and "
        "any Min spend with it lapses. The time to qualify a replacement is not counted.",
        style=theme.NOTE,
    )
    _add_parts(page, study, findings)
    return page.finish()


def _add_vendors(page: Page, study: StressTest, periods: str, unproven: bool) -> None:
    exposures, today = study.exposures, study.best.total_cost
    whole, costs = amount_format([today]), [exposure.best.cost for exposure in exposures]
    cells: Cells = {
        Column("Vendor"): [exposure.vendor for exposure in exposures],
        Column("Yearly cost without it", whole): [
            wording.cost_cell(e.best, "No plan fits") for e in exposures
        ],
        Column("Extra cost", signed(whole)): [wording.less(cost, today) for cost in costs],
        Column("Yearly spend", whole): [exposure.spend for exposure in exposures],
        Column("Parts that it supplies", theme.WHOLE): [len(exposure.parts) for exposure in exposures],
        Column("Parts with no other source", theme.WHOLE): [len(e.sole_sourced) for e in exposures],
        Column(f"Longest gap in supply ({periods})", theme.TENTHS): [
            _gap(exposure.parts[0]) if exposure.parts else None for exposure in exposures
        ],
    }
    if unproven:
        cells[Column("Proof")] = _standings(study)
    page.heading("Vendors, the most critical first")
    page.grid(filled(cells))


def finite(time: float) -> float | None:
    return time if time < math.inf else None


def _gap(part: ExposedPart) -> Value:
    return part.gap if part.gap < math.inf else _NO_END


def _covered(part: ExposedPart) -> str:
    return f"{math.floor(100 * part.covered + 1e-9)}%"


def _replacement(part: ExposedPart) -> str:
    if part.replacement is None:
        return "No other source"
    name = quote(part.replacement, part.replacement_vendor)
    return name if part.covered == 1 else f"{name}, but the capacity left is for {_covered(part)}"


def _add_parts(page: Page, study: StressTest, findings: Findings) -> None:
    periods = findings.periods
    parts = [part for exposure in study.exposures for part in exposure.parts]
    gap = Column(f"Gap in supply ({periods})", theme.TENTHS)
    cells: Cells = {
        Column("Vendor"): [exposure.vendor for exposure in study.exposures for _ in exposure.parts],
        Column("Part"): [findings.described(part.stage) for part in parts],
        Column("Its share", share_format(part.share for part in parts)): [part.share for part in parts],
        Column("Yearly spend", amount_format([study.best.total_cost])): [part.spend for part in parts],
        Column(f"Stock lasts ({periods})", theme.TENTHS): [finite(part.stock_lasts) for part in parts],
        Column(f"Replacement takes ({periods})", theme.TENTHS): [
            finite(p.replacement_lead_time) for p in parts
        ],
        gap: list(map(_gap, parts)),
    }
    if any(part.quickest_lead_time < part.replacement_lead_time for part in parts):
        quickest = Column(f"Quickest other source ({periods})", theme.TENTHS)
        cells[quickest] = [finite(part.quickest_lead_time) for part in parts]
    cells[Column("Replacement")] = list(map(_replacement, parts))
    if parts:
        page.heading("Part by part")
        area = page.grid(cells, name="Chainwright_Exposure")
        endless = f'=${column_letters(area.left + list(cells).index(gap))}{area.top + 1}="{_NO_END}"'
        page.sheet.highlights.append(
            Highlight(area._replace(top=area.top + 1), endless, Style(fill=theme.PALE_RED))
        )
        page.sheet.header_row = area.top
