"""The Bid grid: items down, vendors across, and what each bid would cost in a year."""

import math
from collections import Counter
from collections.abc import Sequence

from solver.configuration.analyses.changes import award_of
from solver.configuration.features.stock import PIPELINE, SAFETY
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.bid_grid import overrides
from xl_addin.reports.chain.bid_grid.bids import Item, bidder, items
from xl_addin.reports.chain.bid_grid.overrides import COST, LINE, OVERRIDE, SAVING, Overrides
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare import vendors
from xl_addin.reports.chain.compare.grid import Columns, Grid
from xl_addin.reports.chain.compare.plan_cells import CHECK
from xl_addin.reports.chain.compare.tables import style_checks, style_verdicts
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Entry, Formula, Highlight, Sheet, Style, Value
from xl_addin.reports.page import LEFT, NOTICE_ROW, Column, Figure, Page, share_format, signed
from xl_addin.reports.phrases import capped, listed
from xl_addin.reports.printing import printed_width

SHEET, AWARD = "Bid grid", "Award"
_LOWEST, LOWEST_COLUMN = "Lowest price", "Column of the lowest price"
# With more vendors than these, the award comes before them, so that it is in view.
_FEW_VENDORS = 6
_MOST_VENDORS, _MOST_CELLS = 250, 1_000_000


def bid_grid_sheet(findings: Findings) -> Sheet:
    subtitle = f"What each bid would cost in a year, for the whole volume. {wording.units(findings)}"
    page = Page(SHEET, SHEET, subtitle, line_length=150, widest=28)
    page.dense = True
    rows = items(findings)
    names = _bidders(rows)
    if len(names) > _MOST_VENDORS or len(names) * len(rows) > _MOST_CELLS:
        size = f"{len(rows):,} {findings.stage_word}s by {len(names):,} vendors"
        page.text(f"The grid is left out: {size} are too many for it.", style=theme.LEAD)
        page.text("The Award sheet has the winners, and Cost build-up has every bid.")
        return page.finish()
    sources = given.room_for_sources(findings, [findings.result.costs])
    refusal = _why_no_overrides(findings, max(sources) > 1)
    entries = [] if refusal else overrides.entry_headers(max(sources))
    before, after = _columns(findings, rows, entries)
    marks = [f"Column of winner {k + 1}" for k in range(max(len(item.award.sources) for item in rows))]
    choices = [f"Choice {n + 1}" for n in range(max(len(item.names) for item in rows) * bool(entries))]
    folded = [Column(header, "General") for header in (LINE, LOWEST_COLUMN, *marks)]
    folded += map(Column, choices)
    headers = _vendor_headers(names, [*before, *after, *folded])
    bids = [Column(header, findings.money_format) for header in headers.values()]
    shown = [*before, *bids, *after] if len(bids) <= _FEW_VENDORS else [*before, *after, *bids]
    grid = Grid(NOTICE_ROW + (8 if entries else 5), len(rows), LEFT)
    table = Columns(grid, [column.header for column in (*shown, *folded)])
    _fill(findings, table, rows, headers, marks, choices)
    worked = Overrides(findings, rows, table, sources, grid.free + 1) if entries else None
    if worked:
        _add_headlines(page, findings, worked)
    else:
        page.put(page.row, LEFT, [[refusal]])
    page.sheet.heights[table.top - 3] = 4 if findings.proven else 15
    if not findings.proven:
        page.put(table.top - 3, LEFT, [["The award is not proven optimal: see the Summary."]], theme.WARNING)
    page.row = table.top - 1
    total = _total(findings, table, worked) if worked else None
    area = page.table([*shown, *folded], table.rows, total=total, name="Chainwright_Bid_grid")
    right = LEFT + len(shown) - 1
    page.widen(LEFT, 16)
    _mark(page, table, list(headers.values()), marks, bool(entries))
    if worked:
        _add_entries(page, table, entries, choices, max(map(len, names)))
        _add_standings(page, findings, worked)
        worked.draw(page)
    page.sheet.folded_columns = [range(right + 1, (worked.right if worked else area.right) + 1)]
    whole = page.prints_legibly(right) or len(bids) <= _FEW_VENDORS
    page.line_length = min(page.line_length, int(printed_width(page.sheet, right - len(bids) * (not whole))))
    _add_notes(page, findings, entries, whole)
    page.sheet.freeze, page.sheet.header_row = (area.top, LEFT), area.top
    if worked or not whole:
        page.print_as_far_as(right if whole else right - len(bids))
    return page.finish()


def _why_no_overrides(findings: Findings, splits: bool) -> str | None:
    if findings.problem.links:
        return "In a chain, one award moves the stock of others. To price another award, use Compare."
    if reason := overrides.too_large(findings, splits):
        return f"This tender is too large for overrides: {reason}. Mark a bid Required and optimize again."
    return None


def _bidders(rows: Sequence[Item]) -> list[str]:
    """Those that win most come first."""
    spend: Counter[str] = Counter()
    for item in rows:
        for quote, source in zip(item.awarded, item.award.sources, strict=True):
            spend[bidder(quote)] += round(source.spend)
    return sorted({name for item in rows for name in item.costs}, key=lambda name: (-spend[name], name))


def _vendor_headers(names: Sequence[str], others: Sequence[Column]) -> dict[str, str]:
    """Excel wants the headers of a table to differ by more than their case."""
    taken, headers = {column.header.casefold() for column in others}, {}
    for name in names:
        header = name
        while header.casefold() in taken:
            header += " (bid)"
        taken.add(header.casefold())
        headers[name] = header
    return headers


def _columns(findings: Findings, rows: Sequence[Item], entries: list[str]) -> tuple[list[Column], ...]:
    """Those that name an item, and those that give its award."""
    money, shares = findings.money_format, share_format(1 / item.node.sharing.steps for item in rows)
    described = any(item.node.name in findings.descriptions for item in rows)
    return [Column(findings.stage_word.title()), *[Column("Description")] * described], [
        Column(_LOWEST),
        Column(AWARD),
        *(Column(header, shares if header.startswith("Share") else None) for header in entries),
        Column(COST, money),
        *[Column(SAVING, money)] * bool(findings.savings),
        *[Column(CHECK)] * bool(entries),
    ]


def award_text(item: Item) -> str:
    return award_of(item.award) if item.award.sources[1:] else item.names[item.awarded[0]]


def _fill(
    findings: Findings,
    table: Columns,
    rows: Sequence[Item],
    headers: dict[str, str],
    marks: list[str],
    choices: list[str],
) -> None:
    places = {name: n for n, name in enumerate(headers, 1)}
    savings = {each.stage: each.saving for each in findings.savings.stages} if findings.savings else {}
    for row, item in enumerate(rows):
        name, lowest = item.node.name, item.lowest
        cells: dict[str, Value] = {
            table.headers[0]: name,
            "Description": findings.descriptions.get(name),
            _LOWEST: listed(capped(lowest, 3)),
            AWARD: award_text(item),
            COST: item.award.total_cost,
            SAVING: savings.get(name),
            LINE: item.number + 1,
            LOWEST_COLUMN: places[lowest[0]],
            **{mark: places[bidder(quote)] for mark, quote in zip(marks, item.awarded, strict=False)},
            **dict(zip(choices, item.names.values(), strict=False)),
        }
        for header, value in cells.items():
            if value is not None:
                table.set(header, row, value)
        for vendor, cost in item.costs.items():
            table.set(headers[vendor], row, "Excluded" if cost is None else cost)


def _add_headlines(page: Page, findings: Findings, worked: Overrides) -> None:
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
    page.sheet.heights[page.row] = 4
    page.figures([*figures, Figure("Overrides", worked.count)])
    style_verdicts(page, page.put(page.row, LEFT, [[worked.verdict()]]))
    page.sheet.heights[page.row] = 21


def _total(findings: Findings, table: Columns, worked: Overrides) -> list[Value]:
    sums = {COST: math.fsum(stage.total_cost for stage in findings.result.costs.stages)}
    sums |= {SAVING: findings.savings.saving} if findings.savings else {}
    figures = {h: worked.cells.guarded(f"SUM({table.whole(h)})", value) for h, value in sums.items()}
    return ["All items", *map(figures.get, table.headers[1:])]


def _mark(page: Page, table: Columns, headers: list[str], marks: list[str], has_entries: bool) -> None:
    """Each vendor's number stands unseen at the top of its column."""
    bids = table.area(headers[0])._replace(right=table.area(headers[-1]).right)
    numbers = page.put(1, bids.left, [range(1, len(headers) + 1)], Style(number_format=";;;"))
    own, name = (Area.cell(row, bids.left).absolute[1:] for row in (numbers.top, table.top - 1))
    won = "+".join(f"(${table.cell(mark, 0)}={own})" for mark in marks)
    key = "Bold on green is the winner, and italic on amber the lowest price."
    if has_entries:
        override = f"${table.cell(OVERRIDE, 0)}"
        won = f'({won})*({override}="")+({override}={name})'
        key += f" To give an item to another vendor, pick one under {OVERRIDE}."
    page.put(table.top - 2, LEFT, [[key]], theme.NOTE)
    lowest = f"${table.cell(LOWEST_COLUMN, 0)}={own}"
    page.sheet.highlights += [
        Highlight(bids, f"=({won})*({lowest})>0", Style(bold=True, italic=True, fill=theme.PALE_TEAL)),
        Highlight(bids, f"={won}>0", Style(bold=True, fill=theme.PALE_TEAL)),
        Highlight(bids, f"={lowest}", Style(italic=True, fill=theme.LIGHT_AMBER)),
    ]
    for column in range(bids.left, bids.right + 1):
        page.widen(column, 11)


def _add_entries(page: Page, table: Columns, entries: list[str], choices: list[str], longest: int) -> None:
    listing = Formula(f"=${table.cell(choices[0], 0)}:${table.cell(choices[-1], 0)}")
    for header in entries:
        cells = table.area(header)
        page.style(cells, theme.INPUT)
        if header.startswith("Share"):
            page.sheet.entries.append(Entry(cells, (), "Share", "This source's part, such as 30%."))
            continue
        # As text, a pick such as 00123 or =A1 stays what it is.
        page.style(cells, Style(number_format="@"))
        page.widen(cells.left, min(longest, page.widest) + 4)
        tip = "Pick one of this item's bids. Clear the cell to go back to the award."
        page.sheet.entries.append(Entry(cells, listing, header, tip))
    style_checks(page, table.area(CHECK))
    page.widen(table.area(CHECK).left, len("Option ruled out"))


def _add_standings(page: Page, findings: Findings, worked: Overrides) -> None:
    money, amounts = findings.money_format, findings.cost_parts(findings.result.costs)
    if rows := worked.standings:
        formats = money, theme.PERCENT, money, money
        columns = [Column("Vendor"), *map(Column, vendors.HEADERS, formats), Column(CHECK)]
        used = [k for k in range(len(columns)) if any(row[k] != Formula('=""', "") for row in rows)]
        page.heading("Each vendor, with the overrides")
        area = page.table([columns[k] for k in used], [[row[k] for k in used] for row in rows])
        style_checks(page, area._replace(top=area.top + 1, left=area.right))
    total, *figures = worked.figures.items()
    # With no lead times there is no stock, whoever wins.
    timed = any(option.total_lead_time for option in findings.problem.options)
    titles = [line.title for line in amounts if timed or amounts[line] or line not in (PIPELINE, SAFETY)]
    lines = [(c.header, f.value, f) for c, f in figures if c.header in titles or "Weighted" in c.header]
    if not lines[1:]:
        return
    page.heading("What the total is made of")
    columns = [Column("Cost a year"), Column(findings.plan_name, money), Column("With the overrides", money)]
    page.table(columns, lines, total=["Total", total[1].value, total[1]])


def _add_notes(page: Page, findings: Findings, entries: list[str], printed_whole: bool) -> None:
    charged = listed([line.title.lower() for line in findings.problem.terms.charges])
    notes = {
        "A bid's cost has its price, freight and duty, its stock, and its fixed and one-off costs.": True,
        f"It leaves out what belongs to no one {findings.stage_word}: {charged}.": bool(charged),
        "It includes any change in the cost of the stock further on.": bool(findings.problem.links),
        "Each vendor is shown at its best price break.": findings.has_breaks,
        "The saving is on price alone, against the Baseline price.": bool(findings.savings),
        "An override gets the whole item, less the share of any further source that you add.": entries[1:],
        "The formulas work on a copy of the inputs, in the folded columns. Optimizing again clears the "
        "overrides: to keep one, mark that bid Required.": entries,
        "The vendors' columns are too many to print.": not printed_whole,
    }
    page.skip()
    page.text(" ".join(note for note, wanted in notes.items() if wanted), style=theme.NOTE)
