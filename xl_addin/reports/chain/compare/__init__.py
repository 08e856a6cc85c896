"""The Compare sheet: plans side by side, priced by ordinary formulas that need no add-in."""

from collections.abc import Sequence

from solver.configuration import Costs
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare.facts import Facts
from xl_addin.reports.chain.compare.grid import Columns, Grid
from xl_addin.reports.chain.compare.plan_cells import shown_headers
from xl_addin.reports.chain.compare.seasons import cells_needed
from xl_addin.reports.chain.compare.tables import add_stages, add_vendors, add_workings, style_verdicts
from xl_addin.reports.chain.compare.totals import ALL_WELL, total_columns, totals
from xl_addin.reports.chain.compare.vendors import VendorCells
from xl_addin.reports.chain.compare.workings import Workings, working_columns
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Formula, Sheet, Style
from xl_addin.reports.page import LEFT, NOTICE_ROW, Column, Page

# Beyond these the sheet would be slow to write and to open.
MOST_STAGES = 5000
MOST_CELLS = 500_000
_MOST_COLUMNS = 16_000
_MOST_STAGES_FOR_THREE_PLANS = 500
_TOTALS_ROW = NOTICE_ROW + 2
_TITLE = "Compare plans"


def compare_sheet(findings: Findings) -> Sheet:
    names, starts = zip(*_starts(findings), strict=True)
    sources = given.room_for_sources(findings, starts)
    if reason := _too_large(findings, len(starts), sources):
        page = Page("Compare", _TITLE)
        page.text(f"This chain is too large to price in formulas: {reason}.", style=theme.LEAD)
        page.text(
            "To price another choice, mark its options Required on the Options sheet and optimize again."
        )
        return page.finish()
    subtitle = "Pick an option or type a service time in any cream cell, and the figures follow."
    page = Page("Compare", _TITLE, f"{subtitle} {wording.units(findings)}", line_length=160, widest=22)
    page.dense = True
    grid = Grid(_TOTALS_ROW + len(starts) + 3, len(findings.nodes), LEFT + 1 + bool(findings.descriptions))
    shown = [Columns(grid, shown_headers(max(sources))) for _ in starts]
    # The totals' verdict runs on over a few columns; one more sets the workings apart.
    right = max(grid.free - 1, LEFT + len(total_columns(findings)) + 4)
    grid.free = right + 2
    facts = Facts(findings, grid, sources, given.label)
    plans = [
        Workings(findings, costs, starts, facts, each, grid)
        for costs, each in zip(starts, shown, strict=True)
    ]
    labels = [f"{letter}: {name}" for letter, name in zip("ABC", names, strict=False)]
    below = grid.top + grid.stages + 2
    spends = [VendorCells(p, below) for p in plans if findings.uses.spend_matters]
    _add_totals(page, labels, plans, spends)
    add_stages(page, findings, labels, [plan.cells for plan in plans])
    if spends:
        add_vendors(page, findings, [plan.cells for plan in plans], spends)
    add_workings(page, {f"Workings of plan {label}": p.cells for label, p in zip(labels, plans, strict=True)})
    printed = _printed(page, findings, plans, right)
    _add_notes(page, findings, max(sources) > 1, printed < shown[-1].block.right)
    page.sheet.freeze, page.sheet.header_row = (grid.top - 1, LEFT), grid.top - 1
    page.print_as_far_as(printed)
    return page.finish()


def _starts(findings: Findings) -> list[tuple[str, Costs]]:
    """What each plan starts as."""
    first = "optimal" if findings.proven else "best found"
    starts = [(f"starts as {first}", findings.result.costs)]
    if findings.baseline:
        key = findings.baseline_key
        name = findings.plan_names[key].lower() if findings.savings else key
        starts.append((f"starts as {name}", findings.baseline.costs))
    if len(starts) == 1 or len(findings.nodes) <= _MOST_STAGES_FOR_THREE_PLANS:
        starts.append(("your own", findings.result.costs))
    return starts


def _too_large(findings: Findings, plans: int, sources: Sequence[int]) -> str | None:
    nodes, most = findings.nodes, max(sources)
    if len(nodes) > MOST_STAGES:
        return f"it has {len(nodes):,} stages, and this sheet takes {MOST_STAGES:,}"
    facts = list(given.option_facts(findings, most > 1))
    by_source, by_stage = map(len, working_columns(facts, given.amounts(findings).values()))
    by_stage += len(shown_headers(most))
    columns = plans * (by_stage + most * by_source) + len(facts) * max(len(node.options) for node in nodes)
    if columns > _MOST_COLUMNS:
        return f"its options need {columns:,} columns, and this sheet takes {_MOST_COLUMNS:,}"
    cells = len(nodes) * columns + plans * sum(len(node.curve.tables) for node in nodes)
    cells += plans * cells_needed(nodes)
    return f"it needs {cells:,} cells, and this sheet takes {MOST_CELLS:,}" if cells > MOST_CELLS else None


def _add_totals(page: Page, labels: list[str], plans: list[Workings], spends: list[VendorCells]) -> None:
    figures = [
        totals(
            plan, spends[n] if spends else None, plans[0], Area.cell(_TOTALS_ROW + n, LEFT + 1), _TOTALS_ROW
        )
        for n, plan in enumerate(plans)
    ]
    page.row = _TOTALS_ROW - 1
    columns = [Column("Plan"), *total_columns(plans[0].findings)]
    table = page.table(columns, [[label, *row[:-1]] for label, row in zip(labels, figures, strict=True)])
    for column, cells in enumerate(zip(*(row[:-1] for row in figures), strict=True), table.left + 1):
        # Room for a figure to grow by a few digits when an entry changes.
        largest = max(abs(float(cell.value or 0)) for cell in cells)
        page.widen(column, len(f"{max(largest, plans[0].costs.total_cost / 100):+,.0f}") + 3)
    page.style(Area(table.top + 1, LEFT, table.bottom, LEFT + 1), Style(bold=True))
    verdicts = page.put(_TOTALS_ROW, table.right + 1, [row[-1:] for row in figures], Style(indent=2))
    style_verdicts(page, verdicts)
    for row, (plan, (*_, verdict)) in enumerate(zip(plans, figures, strict=True), _TOTALS_ROW):
        # A printed page may end with the totals, so a plan that breaks a rule also says so above its name.
        cell, shown = Area.cell(row, verdicts.left).a1, plan.cells.shown
        fault = Formula(
            f'=IF({cell}="{ALL_WELL}","",{cell})', "" if verdict.value == ALL_WELL else verdict.value
        )
        page.put(
            shown.top - 3,
            shown.left,
            [[fault]],
            Style(size=10, bold=True, color=theme.RED, vertical="bottom"),
        )
        page.sheet.heights[shown.top - 3] = 24


def _printed(page: Page, findings: Findings, plans: list[Workings], right: int) -> int:
    """The last column to print: that of a plan, or of the totals, as far as they stay legible."""
    ends = [plan.cells.shown.block.right for plan in plans]
    fitting = filter(page.prints_legibly, (*ends, LEFT + len(total_columns(findings)), right))
    return max(ends[0], max(fitting, default=0))


def _add_notes(page: Page, findings: Findings, splits: bool, cut: bool) -> None:
    notes = {
        "Only what fits across a page is printed. To print a plan of your own, enter it as plan A.": cut,
        "To split a stage, pick a further source and type its share: the first option gets the rest. A grey "
        "cell is a source that the stage may not have.": splits,
        "A split with a Lead time SD is priced only as a plan starts with it. For other shares, state them "
        "as current and optimize again.": splits and findings.uses.lead_time_sd,
        "Each price break is a choice of its own, and sets the order quantity.": findings.has_breaks,
    }
    page.skip()
    page.text(
        "Entries in bold on amber differ from plan A. Service times do not adjust themselves: after "
        "changing an option, try others.",
        "Stock covers the suppliers' longest service time, plus the stage's lead time, less the service "
        "time that it promises.",
        *(note for note, wanted in notes.items() if wanted),
        "The formulas honour every input of the model, limits included. They work on a copy of the inputs, "
        "kept with the workings to the right.",
        "After changing an input, optimize again. That resets the entries here: to keep yours, rename this "
        "sheet first.",
        style=theme.NOTE,
    )
