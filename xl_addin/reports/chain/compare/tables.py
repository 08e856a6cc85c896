"""The tables of the Compare sheet: each plan's entries, its spend by vendor, and the workings."""

from collections.abc import Mapping, Sequence

from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare import vendors
from xl_addin.reports.chain.compare.grid import Columns, Listing
from xl_addin.reports.chain.compare.plan_cells import (
    CHECK,
    FINE,
    OPTION,
    SERVICE_TIME,
    UNIT_COST,
    PlanCells,
    source_headers,
)
from xl_addin.reports.chain.compare.totals import ALL_WELL
from xl_addin.reports.chain.compare.vendors import VendorCells
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Entry, Formula, Highlight, Style
from xl_addin.reports.page import LEFT, Cells, Column, Page, filled, price_format, share_format, time_format
from xl_addin.reports.text import text_width


def add_stages(page: Page, findings: Findings, labels: Sequence[str], plans: Sequence[PlanCells]) -> None:
    facts, top = plans[0].facts, plans[0].shown.top
    quotes = [quote for stage in facts.quotes for quote in stage]
    further = [source_headers(k) for k in range(1, max(facts.sources))]
    shares = share_format(1 / node.sharing.steps for node in findings.nodes)
    columns = [
        Column(OPTION),
        *(column for option, share in further for column in (Column(option), Column(share, shares))),
        Column(f"{SERVICE_TIME} ({findings.periods})", "General"),
        Column(f"Stock covers ({findings.periods})", time_format(quote.lead_time for quote in quotes)),
        Column(UNIT_COST, price_format(quote.landed_cost for quote in quotes)),
        Column(CHECK),
    ]
    page.row = top - 1
    names = [node.name for node in findings.nodes]
    described: Cells = {Column("Description"): [findings.descriptions.get(name) for name in names]}
    page.grid({Column("Stage"): names} | filled(described))
    longest = max(text_width(str(name)) for row in facts.options[given.NAME].rows for name in row if name)
    for label, cells in zip(labels, plans, strict=True):
        page.row = top - 1
        table = page.table(columns, cells.shown.rows, left=cells.shown.left)
        page.put(top - 2, table.left, [[f"Plan {label}"]], theme.HEADING)
        for column in range(table.left + 1, table.right):
            page.widen(column, 10)
        page.widen(table.right, len("Option ruled out"))
        _add_entries(page, cells, plans[0], longest)
        style_checks(page, cells.shown.area(CHECK))


def style_verdicts(page: Page, verdicts: Area) -> None:
    page.style(verdicts, Style(color=theme.TEAL, align="left", vertical="center"))
    first = Area.cell(verdicts.top, verdicts.left).a1
    page.sheet.highlights.append(Highlight(verdicts, f'={first}<>"{ALL_WELL}"', theme.WARNING))


def style_checks(page: Page, checks: Area) -> None:
    page.style(checks._replace(top=checks.top - 1), Style(align="center", indent=0))
    flag_checks(page, checks)


def flag_checks(page: Page, checks: Area) -> None:
    page.style(checks, Style(color=theme.GREY, align="center"))
    first = Area.cell(checks.top, checks.left).a1
    page.sheet.highlights.append(Highlight(checks, f'=({first}<>"")*({first}<>"{FINE}")', theme.FLAGGED))


def _add_entries(page: Page, cells: PlanCells, first: PlanCells, longest: float) -> None:
    shown, sheet, names = cells.shown, page.sheet, cells.facts.options[given.NAME]
    times = shown.area(SERVICE_TIME)
    entries = times._replace(left=shown.left)
    page.style(entries, theme.INPUT)
    choices = Formula("=" + ":".join(f"${names.cell(names.headers[n], 0)}" for n in (0, -1)))
    for k in range(max(cells.facts.sources)):
        options = shown.area(source_headers(k)[0] if k else OPTION)
        # As text, a pick such as 00123, 1/2 or =A1 stays what it is.
        page.style(options, Style(number_format="@", wrap=longest > page.widest))
        page.widen(options.left, min(longest, page.widest) + 3)
        sheet.entries.append(
            Entry(options, choices, "Option", "Pick one of this stage's options from the list.")
        )
        if k:
            shares = shown.area(source_headers(k)[1])
            sheet.entries.append(Entry(shares, (), "Share", "This source's part of the volume, such as 30%."))
            barred = f"=${cells.facts.stages.cell(given.SOURCES, 0)}<={k}"
            sheet.highlights.append(
                Highlight(options._replace(right=shares.right), barred, Style(fill=theme.PALE_GREY))
            )
    tip = "What this stage promises its customers: a whole number, zero or more."
    sheet.entries.append(Entry(times, (), "Service time", tip))
    if cells is not first:
        differs = f"={shown.cell(OPTION, 0)}<>{first.shown.cell(OPTION, 0)}"
        sheet.highlights.append(Highlight(entries, differs, Style(bold=True, fill=theme.LIGHT_AMBER)))


def add_vendors(
    page: Page, findings: Findings, plans: Sequence[PlanCells], spends: Sequence[VendorCells]
) -> None:
    money, top = findings.money_format, spends[0].checks.top - 1
    formats = money, theme.PERCENT, money, money
    columns = [Column(header, each) for header, each in zip(vendors.HEADERS, formats, strict=True)]
    columns += [Column("")] * (len(plans[0].shown.headers) - len(columns) - 1)
    page.row = top
    page.page_starts.add(top)
    spare = plans[0].shown.left - LEFT - 1
    names = [[name, *[None] * spare] for name in vendors.names(plans[0].facts)]
    page.table([Column("Vendor"), *[Column("")] * spare], names)
    for cells, spend in zip(plans, spends, strict=True):
        page.row = top
        page.table([*columns, Column(CHECK)], spend.rows, left=cells.shown.left)
        style_checks(page, spend.checks)


def add_workings(page: Page, plans: Mapping[str, PlanCells]) -> None:
    """The copy of the inputs, and then the steps of each plan under its title."""
    facts = next(iter(plans.values())).facts
    add_columns(page, "Inputs, as they were when this sheet was made", *facts.columns)
    for title, cells in plans.items():
        page.sheet.blocks.append(cells.counter)
        add_columns(page, title, *cells.groups.values(), cells.terms)


def add_columns(page: Page, title: str, *groups: Columns) -> None:
    header_row, left = groups[0].top - 1, groups[0].left
    page.put(header_row - 1, left, [[title]], theme.KEY)
    used = [group for group in groups if group.rows]
    # Each block costs a live Excel a call, so the columns that have a row for each stage go as one.
    even = [group for group in used if not isinstance(group, Listing)]
    rows = [[value for row in parts for value in row] for parts in zip(*(g.rows for g in even), strict=True)]
    areas = [page.put(header_row, left, [[header for group in even for header in group.headers], *rows])]
    areas += [page.put(header_row, g.left, [g.headers, *g.rows]) for g in used if isinstance(g, Listing)]
    page.style(Area(header_row, left, header_row, areas[-1].right), theme.QUIET_HEADER)
    page.sheet.widths |= dict.fromkeys(range(left, areas[-1].right + 1), 16.0)
    page.sheet.heights[header_row] = 35
