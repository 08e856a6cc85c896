"""What the Bid grid shows of its overrides: the drop-downs, and the figures that follow them."""

import math

from solver.configuration.features.stock import PIPELINE, SAFETY
from xl_addin.reports import theme
from xl_addin.reports.chain.bid_grid.overrides import COST, SAVING, Overrides
from xl_addin.reports.chain.compare import vendors
from xl_addin.reports.chain.compare.grid import Columns
from xl_addin.reports.chain.compare.plan_cells import CHECK
from xl_addin.reports.chain.compare.tables import flag_checks, style_checks, style_verdicts
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Entry, Formula, Style, Value
from xl_addin.reports.page import LEFT, Column, Figure, Page, signed


def add_headlines(page: Page, findings: Findings, worked: Overrides) -> None:
    money, now = findings.money_format, findings.result.total_cost
    total = next(iter(worked.figures.values()))
    figures = [Figure("Total cost a year", total, money, "Chainwright_Grid_Total")]
    cost = total.text[1:]
    if findings.savings:
        saving = worked.summed(SAVING, findings.savings.saving)
        figures.append(Figure("Saving on baseline", saving, money, "Chainwright_Grid_Saving"))
    elif findings.baseline:
        saving = worked.cells.guarded(
            f"{worked.kept(findings.baseline.total_cost)}-{cost}", findings.saving or 0
        )
        title = findings.plan_names[findings.baseline_key].lower()
        figures.append(Figure(f"Saving on {title}", saving, money, "Chainwright_Grid_Saving"))
    extra = worked.cells.guarded(f"ROUND({cost}-{worked.kept(now)},4)", 0)
    figures.append(Figure("Overrides cost", extra, signed(money), "Chainwright_Override_Cost"))
    figures.append(Figure("Overrides", worked.count))
    figures += [Figure(c.header, each, money) for c, each in worked.figures.items() if "Weighted" in c.header]
    page.sheet.heights[page.row] = 4
    page.figures(figures)
    style_verdicts(page, page.put(page.row, LEFT, [[worked.verdict()]]))
    page.sheet.heights[page.row] = 21


def total_row(findings: Findings, table: Columns, worked: Overrides) -> list[Value]:
    sums = {COST: math.fsum(stage.total_cost for stage in findings.result.costs.stages)}
    sums |= {SAVING: findings.savings.saving} if findings.savings else {}
    figures = {h: worked.cells.guarded(f"SUM({table.whole(h)})", value) for h, value in sums.items()}
    return ["All items", *map(figures.get, table.headers[1:])]


def add_entries(page: Page, table: Columns, entries: list[str], choices: list[str], longest: int) -> None:
    listing = Formula(f"=${table.cell(choices[0], 0)}:${table.cell(choices[-1], 0)}")
    for header in entries:
        cells = table.area(header)
        page.style(cells, theme.INPUT)
        if header.startswith("Share"):
            page.sheet.entries.append(Entry(cells, (), "Share", "This source's part, such as 30%."))
            continue
        # As text, a pick such as 00123 or =A1 stays what it is.
        page.style(cells, Style(number_format="@"))
        page.widen(cells.left, min(longest, page.widest) + 3)
        tip = "Pick one of this item's bids. Clear the cell to go back to the award."
        page.sheet.entries.append(Entry(cells, listing, header, tip))
    style_checks(page, table.area(CHECK))
    page.widen(table.area(CHECK).left, len("Over capacity") + 2)


def add_standings(page: Page, findings: Findings, worked: Overrides) -> None:
    money, amounts = findings.money_format, findings.cost_parts(findings.result.costs)
    standings, rules = worked.standings, list(worked.cells.facts.rules.values())
    if rows := standings[: len(standings) - len(rules)]:
        formats = money, theme.PERCENT, money, money
        columns = [Column("Vendor"), *map(Column, vendors.HEADERS, formats), Column(CHECK)]
        used = [k for k in range(len(columns)) if any(row[k] != Formula('=""', "") for row in rows)]
        page.heading("Each vendor, with the overrides")
        area = page.table([columns[k] for k in used], [[row[k] for k in used] for row in rows])
        flag_checks(page, area._replace(top=area.top + 1, left=area.right))
        page.style(area._replace(left=area.right), Style(align="left", indent=2))
    if rules:
        # A rule's words run on over the cells beside them, so as not to widen the grid.
        page.heading("Your rules, with the overrides")
        checks = [[row[-1], rule] for row, rule in zip(standings[len(rows) :], rules, strict=True)]
        area = page.put(page.row, LEFT, checks)
        flag_checks(page, area._replace(right=LEFT))
        page.skip(len(rules))
    total, *figures = worked.figures.items()
    # With no lead times there is no stock, whoever wins.
    timed = any(option.total_lead_time for option in findings.problem.options)
    titles = [line.title for line in amounts if timed or amounts[line] or line not in (PIPELINE, SAFETY)]
    lines = [(c.header, f.value, f) for c, f in figures if c.header in titles]
    if not lines[1:]:
        return
    page.heading("What the total is made of")
    columns = [Column("Cost a year"), Column(findings.plan_name, money), Column("With the overrides", money)]
    page.table(columns, lines, total=["Total", total[1].value, total[1]])
