"""The Bid grid: items down, vendors across, and what each bid would cost in a year."""

from collections import Counter
from collections.abc import Sequence

from solver.configuration.features.fixed_costs import FIXED
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.bid_grid import controls, overrides
from xl_addin.reports.chain.bid_grid.bids import Item, bidder, items
from xl_addin.reports.chain.bid_grid.overrides import COST, LINE, OVERRIDE, SAVING, Overrides
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare.grid import Columns, Grid
from xl_addin.reports.chain.compare.plan_cells import CHECK
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Highlight, Sheet, Style, Value
from xl_addin.reports.page import LEFT, NOTICE_ROW, Column, Page, share_format
from xl_addin.reports.phrases import capped, listed

SHEET, AWARD = "Bid grid", "Award"
LOWEST, LOWEST_COLUMN = "Lowest price", "Column of the lowest price"
# With more vendors than fit across a page, the award comes before them, so that it is in view.
_VENDORS_ON_A_PAGE = 10
_MOST_VENDORS, _MOST_CELLS = 250, 1_000_000


def bid_grid_sheet(findings: Findings) -> Sheet:
    subtitle = f"What each bid would cost in a year, for the whole volume. {wording.units(findings)}"
    rows = items(findings)
    names = _bidders(rows)
    page = Page(SHEET, SHEET, subtitle, line_length=130, widest=28 if names[4:] else 38)
    page.dense = True
    if len(names) > _MOST_VENDORS or len(names) * len(rows) > _MOST_CELLS:
        size = f"{len(rows):,} {findings.stage_word}s by {len(names):,} vendors"
        page.text(f"The grid is left out: {size} are too many for it.", style=theme.LEAD)
        page.text("The Award sheet has the winners.")
        return page.finish()
    sources = given.room_for_sources(findings, [findings.result.costs])
    refusal = _why_no_overrides(findings, max(sources) > 1)
    entries = [] if refusal else overrides.entry_headers(max(sources))
    before, after = _columns(findings, rows, entries)
    marks = [f"Column of winner {k + 1}" for k in range(max(len(item.award.sources) for item in rows))]
    choices = [f"Choice {n + 1}" for n in range(max(len(item.names) for item in rows) * bool(entries))]
    folded = [Column(header, "General") for header in (LINE, LOWEST_COLUMN, *marks)]
    folded += map(Column, choices)
    headers = _vendor_headers(names, [*before, *after, *folded, Column(OVERRIDE), Column(CHECK)])
    bids = [Column(header, findings.money_format) for header in headers.values()]
    shown = [*before, *bids, *after] if len(bids) <= _VENDORS_ON_A_PAGE else [*before, *after, *bids]
    grid = Grid(NOTICE_ROW + (8 if entries else 5), len(rows), LEFT)
    table = Columns(grid, [column.header for column in (*shown, *folded)])
    _fill(findings, table, rows, headers, marks, choices)
    worked = Overrides(findings, rows, table, sources, grid.free + 1) if entries else None
    if worked:
        controls.add_headlines(page, findings, worked)
    else:
        page.put(page.row, LEFT, [[refusal]])
    page.sheet.heights[table.top - 3] = 4 if findings.proven else 15
    if not findings.proven:
        page.put(table.top - 3, LEFT, [["The award is not proven optimal: see the Summary."]], theme.WARNING)
    page.row = table.top - 1
    total = controls.total_row(findings, table, worked) if worked else None
    area = page.table([*shown, *folded], table.rows, total=total, name="Chainwright_Bid_grid")
    right = LEFT + len(shown) - 1
    page.widen(LEFT, 16)
    _mark(page, table, list(headers.values()), marks, bool(entries))
    if worked:
        controls.add_entries(page, table, entries, choices, max(map(len, names)))
        controls.add_standings(page, findings, worked)
        worked.draw(page)
    page.sheet.folded_columns = [range(right + 1, (worked.right if worked else area.right) + 1)]
    _add_notes(page, findings, entries)
    page.fold_to_fit(area._replace(right=right), [[table.area(header).left for header in entries[1:]]])
    page.sheet.freeze = area.top, LEFT
    page.repeat_header(area)
    if not page.prints_legibly(right):
        few = len(bids) <= _VENDORS_ON_A_PAGE
        cut = "last" if few else "vendors'"
        page.text(f"For want of room, the {cut} columns do not print.", style=theme.NOTE)
        right = max(filter(page.prints_legibly, range(right))) if few else right - len(bids)
    if worked or right < LEFT + len(shown) - 1:
        page.print_as_far_as(right)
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
        Column(AWARD),
        *(Column(header, shares if header.startswith("Share") else None) for header in entries),
        Column(COST, money),
        *[Column(SAVING, money)] * bool(findings.savings),
        *[Column(CHECK)] * bool(entries),
        Column(LOWEST),
    ]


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
            LOWEST: listed(capped(lowest, 3)),
            AWARD: wording.award(item.award),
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
        page.widen(column, 10)


def _add_notes(page: Page, findings: Findings, entries: list[str]) -> None:
    charged = listed(
        [
            "vendors' fixed costs" if line is FIXED else line.title.lower()
            for line in findings.problem.terms.charges
        ]
    )
    notes = {
        "A bid's cost has its price, freight and duty, its stock, and its fixed and one-off costs.": True,
        f"It leaves out what belongs to no one {findings.stage_word}: {charged}.": bool(charged),
        "It includes any change in the cost of the stock further on.": bool(findings.problem.links),
        "Each vendor is shown at its best price break.": findings.has_breaks,
        "The saving is on price alone, against the Baseline price.": bool(findings.savings),
        "An override gets the whole item, less the share of any further source that you add.": entries[1:],
        "The formulas work on a copy of the inputs, in the folded columns. Optimizing again clears the "
        "overrides: to keep one, mark that bid Required.": entries,
    }
    page.skip()
    page.text(" ".join(note for note, wanted in notes.items() if wanted), style=theme.NOTE)
