"""The formulas that price a tender with its overrides: one plan of Compare, in folded columns.

Its entries come from the grid, and the grid fetches its figures. Both go by an item's Line, so that the grid
may be sorted.
"""

from collections.abc import Sequence

from solver.configuration.terms.scope import SPEND, Amount
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain.bid_grid.bids import Item
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare import lots, stock, vendors
from xl_addin.reports.chain.compare.grid import Columns, Grid, number
from xl_addin.reports.chain.compare.plan_cells import (
    CHECK,
    FINE,
    OPTION,
    SERVICE_TIME,
    UNIT_COST,
    shown_headers,
    source_headers,
)
from xl_addin.reports.chain.compare.seasons import cells_needed
from xl_addin.reports.chain.compare.tables import add_columns, add_workings
from xl_addin.reports.chain.compare.totals import total_columns, totals
from xl_addin.reports.chain.compare.workings import Workings
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Formula, Value
from xl_addin.reports.page import NOTICE_ROW, Column, Page

OVERRIDE, LINE, COST, SAVING = "Override", "Line", "Cost a year", "Saving a year"
_NAME, _ROW, _CHANGED, _BASELINE = "Name", "Row of the grid", "Overridden", "Baseline spend"
# Beyond these the sheet would be slow to write and to open.
_MOST_ITEMS, _MOST_CELLS, _MOST_COLUMNS = 5000, 1_500_000, 12_000


def entry_headers(sources: int) -> list[str]:
    return [OVERRIDE, *(header for k in range(1, sources) for header in source_headers(k))]


def too_large(findings: Findings, splits: bool) -> str | None:
    sizes = [len(node.all_quotes) for node in findings.nodes]
    facts = len(given.option_facts(findings, splits)) + 1
    if len(sizes) > _MOST_ITEMS:
        return f"it has {len(sizes):,} items, and overrides work up to {_MOST_ITEMS:,}"
    cells = facts * sum(sizes) + cells_needed(findings.nodes) + 10 * len(findings.problem.terms.rules)
    if cells > _MOST_CELLS or facts * max(sizes) > _MOST_COLUMNS:
        return f"its {sum(sizes):,} prices, with their terms and rules, are too many to work out in formulas"
    return None


class Overrides:
    """`table` is the grid, with a row for each of `items`. The workings start in the column `left`."""

    def __init__(
        self, findings: Findings, items: Sequence[Item], table: Columns, sources: list[int], left: int
    ) -> None:
        self.findings, self.table, costs = findings, table, findings.result.costs
        grid = Grid(table.top, len(findings.nodes), left)
        self.own = Columns(grid, [_NAME, _ROW, _CHANGED, COST, _BASELINE, SAVING])
        shown = Columns(grid, shown_headers(max(sources)))
        names = {quote: name for item in items for quote, name in item.names.items()}
        facts = given.Facts(findings, grid, sources, lambda _, quote: names.get(quote, quote.row.name))
        self.plan = Workings(findings, costs, [costs], facts, shown, grid)
        self.cells, self._below = self.plan.cells, grid.top + grid.stages + 2
        self.vendors = vendors.VendorCells(self.plan, self._below) if given.shows_spend(findings) else None
        self._at = Area.cell(NOTICE_ROW + 2, left)
        self._totals = totals(self.plan, self.vendors, self.plan, self._at, self._at.top)
        self.right = max(grid.free, left + len(self._totals))
        savings = {each.stage: each for each in findings.savings.stages} if findings.savings else {}
        for i, stage in enumerate(costs.stages):
            self.own.set(_NAME, i, stage.stage)
            self.own.set(COST, i, self.cells.guarded(self._cost(i), stage.total_cost))
            if before := savings.get(stage.stage):
                saving = f"{self.own.cell(_BASELINE, i)}-SUM({self.cells.across(SPEND.title, i)})"
                self.own.set(_BASELINE, i, before.spend)
                self.own.set(SAVING, i, self.cells.guarded(saving, before.saving))
        for row, item in enumerate(items):
            self._take_entries(row, item)
            self._give_figures(row, item.number)

    def _cost(self, i: int) -> str:
        """All of the total that belongs to one item."""
        cells, problem = self.cells, self.findings.problem
        mean, rate = (cells.facts.stages.cell(title, i) for title in (given.MEAN, given.RATE))

        def added(*titles: str | None) -> str:
            ranges = [cells.across(title, i) for title in titles if title and title in cells]
            return f"SUM({','.join(ranges) or 0})"

        own = {
            line: cells.facts.amounts.get((line.of_lot, None))
            for line in problem.terms.lines
            if isinstance(line.of_lot, Amount)
        }
        paid, earned = ([title for line, title in own.items() if line.sign == sign] for sign in (1, -1))
        unit = cells.cell(UNIT_COST, i)
        held = f"{added(lots.PIPELINE, lots.CYCLE)}+{unit}*{cells.cell(stock.STOCK, i)}"
        goods = f"{number(problem.periods_per_year)}*{mean}*{unit}"
        return f"{goods}+{rate}*({held})+{added(lots.ORDERING, *paid)}-{added(*earned)}"

    def _take_entries(self, row: int, item: Item) -> None:
        """An item with no entry keeps its award. One with any entry keeps at most its first source."""
        i, shown, facts = item.number, self.cells.shown, self.cells.facts
        found, changed = self.own.cell(_ROW, i), self.own.cell(_CHANGED, i)
        self.own.set(_ROW, i, Formula(f"=MATCH({i + 1},{self.table.whole(LINE)},0)", row + 1))
        headers = entry_headers(max(facts.sources))
        entries = self.table.area(headers[0])._replace(right=self.table.area(headers[-1]).right).absolute
        filled = f"IF(SUMPRODUCT(LEN(INDEX({entries},{found},0)))>0,1,0)"
        self.own.set(_CHANGED, i, Formula(f"=IFERROR({filled},1)", 0))
        names = facts.options[given.NAME]
        starts: list[tuple[str, str | float]] = []
        for quote, source in zip(item.awarded, item.award.sources, strict=True):
            starts.append((names.cell(names.headers[facts.quotes[i].index(quote)], i), item.names[quote]))
            starts += [(f"{source.share:.15g}", source.share)] * (len(starts) > 1)
        starts += [('""', "")] * (len(headers) - len(starts))
        for header, (start, value) in zip(headers, starts, strict=True):
            entry = f"INDEX({self.table.whole(header)},{found})"
            if header == OVERRIDE:
                shown.set(OPTION, i, Formula(f'=IF({entry}="",{start},{entry})', value))
            else:
                shown.set(header, i, Formula(f'=IF({changed}=0,{start},IF({entry}="","",{entry}))', value))
        now, latest = item.award.service_time, number(item.node.max_service_time)
        if now != item.node.max_service_time:
            shown.set(SERVICE_TIME, i, Formula(f"=IF({changed}=0,{now},{latest})", now))

    def _give_figures(self, row: int, i: int) -> None:
        for header, columns in ((COST, self.own), (SAVING, self.own), (CHECK, self.cells.shown)):
            if isinstance(figure := columns.rows[i][columns.headers.index(header)], Formula):
                text = f"=INDEX({columns.whole(header)},{self.table.cell(LINE, row)})"
                self.table.set(header, row, Formula(text, figure.value))

    def kept(self, figure: float) -> str:
        """A cell of the workings that holds it."""
        return self.cells.terms.append([figure])

    def summed(self, header: str, value: float) -> Formula:
        return self.cells.guarded(f"SUM({self.own.whole(header)})", value)

    @property
    def count(self) -> Formula:
        return Formula(f"=SUM({self.own.whole(_CHANGED)})", 0)

    @property
    def figures(self) -> dict[Column, Formula]:
        """References to the plan's totals, of which the first is its whole cost."""
        columns = total_columns(self.findings)
        return dict(zip(columns, _references(self._at, self._totals), strict=False))

    @property
    def standings(self) -> list[list[Value]]:
        """A row for each vendor, and for whatever else has a spend and a check."""
        if not self.vendors:
            return []
        names, left = vendors.names(self.cells.facts), self.cells.shown.left
        rows = [_references(Area.cell(n, left), row) for n, row in enumerate(self.vendors.rows, self._below)]
        return [[name, *row[: len(vendors.HEADERS)], row[-1]] for name, row in zip(names, rows, strict=True)]

    def verdict(self) -> Formula:
        """The plan's own, and then an item and a vendor that are at fault."""
        *_, whole = _references(self._at, self._totals)
        text, value = whole.text, str(whole.value)
        shown, names = self.cells.shown, self.own.area(_NAME)
        tables = [(shown.area(CHECK), [row[0] for row in self.own.rows], shown.rows)]
        if self.vendors:
            tables.append((self.vendors.checks, [*vendors.names(self.cells.facts)], self.vendors.rows))
        for checks, labels, rows in tables:
            flags = [row[-1].value if isinstance(row[-1], Formula) else FINE for row in rows]
            at = max((n for n, flag in enumerate(flags, 1) if flag != FINE), default=0)
            said = f" {labels[at - 1]}: {flags[at - 1]}." if at else ""
            column, whose = checks.absolute, checks._replace(left=names.left, right=names.left).absolute
            offsets = f"ROW({column})-ROW({Area.cell(checks.top, checks.left).absolute})+1"
            last = f'=SUMPRODUCT(MAX(({column}<>"{FINE}")*({column}<>"")*({offsets})))'
            n = self.cells.terms.append([Formula(last, at)])
            words = f'=IF({n}=0,""," "&INDEX({whose},{n})&": "&INDEX({column},{n})&".")'
            text, value = f"{text}&{self.cells.terms.append([Formula(words, said)])}", value + said
        return Formula(text, value)

    def draw(self, page: Page) -> None:
        headers = [column.header for column in total_columns(self.findings)]
        page.put(self._at.top - 1, self._at.left, [headers], theme.KEY)
        page.put(self._at.top, self._at.left, [self._totals])
        add_columns(page, "The award, with its overrides", self.own, self.cells.shown)
        add_workings(page, {"Workings": self.cells})
        if self.vendors:
            page.put(self._below, self.own.left, [[name] for name in vendors.names(self.cells.facts)])
            page.put(self._below - 1, self.cells.shown.left, [vendors.HEADERS], theme.KEY)
            page.put(self._below, self.cells.shown.left, self.vendors.rows)


def _references(first: Area, row: Sequence[Value]) -> list[Formula]:
    """A cell that holds no formula gives an empty text."""
    return [
        Formula(f"={Area.cell(first.top, column).absolute}", cell.value)
        if isinstance(cell, Formula)
        else Formula('=""', "")
        for column, cell in enumerate(row, first.left)
    ]
