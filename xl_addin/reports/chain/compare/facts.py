"""The model's inputs, copied onto the Compare sheet for its formulas to read."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from solver.configuration import Costs
from solver.configuration.features.ordering import ORDERING
from solver.configuration.model.node import Node
from solver.configuration.model.quotes import Quote
from solver.configuration.model.stock import ExcessTable, dips
from solver.configuration.terms.measures import Total
from solver.configuration.terms.scope import LOTS, SHARE, SPEND, Amount
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.compare.grid import Columns, Grid, Listing
from xl_addin.reports.chain.features import most_sources
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Value

NAME, LEAD_TIME, COST, SD = "Option", "Lead time", "Cost", "Lead time SD"
VENDOR, ORIGIN, WHICH, RULED_OUT = "Vendor number", "Origin number", "Whose price break", "Ruled out"
# The fact by which a scope selects a lot under each label, and that by which it selects stages.
LABELS = {"vendor": VENDOR, "origin": ORIGIN, "vendor_group": "Vendor group number", "incumbent": "Incumbent"}
GROUP = "Group number"
GOOD, CAPACITY = "Good share", "Capacity"
LEAST_ORDER, MULTIPLE, ORDER_COST = "Least order", "Order multiple", "Order cost"
ORDER_HOLDING = "Holding cost of a unit more in each order"
MEAN, RATE, SOURCES = "Mean demand", "Holding rate", "Most sources"
SPREAD, SCALED_MEAN = "Safety factor × SD, pooled", "Safety factor × mean"
UNLIMITED = 1e300
# What is wrong with an entry, by its code: 0, -1 and so on.
FAULTS = (
    *("Unknown option", "Bad service time", "Bad share"),
    *("Too many sources", "Same option twice", "New split with SD"),
)

Fact = Callable[[Node, Quote], Value]


class Facts:
    """`stages` has a column for each fact. `options` has, for each fact, a column for each quote.

    `sources` is how many options each stage has room for, and `name` is what a drop-down calls a quote.
    """

    def __init__(
        self, findings: Findings, grid: Grid, sources: list[int], name: Callable[[Node, Quote], str]
    ) -> None:
        nodes, self.name = findings.nodes, name
        self.quotes = [node.all_quotes for node in nodes]
        self.sources = sources
        self.vendors, self.origins = vendor_numbers(findings), origin_numbers(findings)
        self.amounts = amounts(findings)
        own = findings.problem.terms.own
        self.rules = {n: row.name or own.said(row) for n, row in own.rows if row.is_bounded}
        self.stages = self._add_stages(findings, grid)
        self.delays = _delay_titles(nodes)
        self.options: dict[str, Columns] = {}
        most = max(map(len, self.quotes))
        for title, fact in (option_facts(findings, max(self.sources) > 1) | {NAME: name}).items():
            columns = self.options[title] = Columns(grid, (f"{title} {k + 1}" for k in range(most)))
            for row, node, quotes in zip(columns.rows, nodes, self.quotes, strict=True):
                row[: len(quotes)] = [fact(node, quote) for quote in quotes]
        self.bound_periods = Listing(grid, "Demand bounds: periods")
        self.bound_bends = Listing(grid, "Demand bounds: change of slope")
        tables = dict.fromkeys(table for node in nodes for _, table in node.curve.tables)
        self.bounds = {table: self._add_bound(table) for table in tables}
        self.lists = Listing(grid, "Lists to look up")
        self.faults = self.lists.append([None, *FAULTS]) if max(self.sources) > 1 else None
        self.all_vendors = self.lists.append(list(self.vendors.values())) if self.vendors else None

    @property
    def columns(self) -> list[Columns]:
        return [self.stages, *self.options.values(), self.bound_periods, self.bound_bends, self.lists]

    def of_options(self, title: str, stage: int) -> str:
        """The range that holds one fact for each quote of a stage."""
        return self.options[title].across(stage, len(self.quotes[stage]))

    def value(self, title: str, stage: int, quote: int) -> float:
        value = self.options[title].rows[stage][quote]
        assert isinstance(value, int | float)
        return value

    def _add_stages(self, findings: Findings, grid: Grid) -> Columns:
        nodes = findings.nodes
        facts: dict[str, Sequence[float]] = {
            MEAN: [node.curve.mean for node in nodes],
            RATE: [node.holding_rate for node in nodes],
            SPREAD: [node.curve.spread for node in nodes],
        }
        if findings.uses.lead_time_sd:
            facts[SCALED_MEAN] = [node.curve.scaled_mean for node in nodes]
        if max(self.sources) > 1:
            facts[SOURCES] = self.sources
        if groups := label_numbers(findings, "group"):
            facts[GROUP] = [groups.get(node.group, 0) for node in nodes]
        columns = Columns(grid, facts)
        columns.rows = [list(row) for row in zip(*facts.values(), strict=True)]
        return columns

    def _add_bound(self, table: ExcessTable) -> tuple[str, str]:
        """A broken line is a sum of ramps, one from each bend, and SUMPRODUCT can add those."""
        points = pairwise(zip(table.periods, table.excess, strict=True))
        slopes = [(high - low) / (end - start) for (start, low), (end, high) in points]
        bends = [after - before for before, after in pairwise([0.0, *slopes, 0.0])]
        return self.bound_periods.append(table.periods), self.bound_bends.append(bends)


def label(node: Node, quote: Quote) -> str:
    """What the drop-down calls a quote. Each price break is a choice of its own."""
    if not (at := wording.price_break(node, quote.row)):
        return quote.row.name
    name = quote.row.name + at
    while name in node.quotes:
        name += " (break)"
    return name


def room_for_sources(findings: Findings, starts: Sequence[Costs]) -> list[int]:
    return [
        max(most_sources(node), *(len(costs.stages[i].sources) for costs in starts))
        for i, node in enumerate(findings.nodes)
    ]


def shows_spend(findings: Findings) -> bool:
    return findings.uses.spend_matters or findings.is_tender


def vendor_numbers(findings: Findings) -> dict[str | None, int]:
    return _numbered(option.vendor for option in findings.problem.options)


def origin_numbers(findings: Findings) -> dict[str | None, int]:
    return label_numbers(findings, "origin")


def label_numbers(findings: Findings, label: str) -> dict[str | None, int]:
    """Only the names under this label that a rule, a weight or a rebate is about."""
    return _numbered(getattr(total.scope, label) for total in _totals(findings))


def _totals(findings: Findings) -> list[Total]:
    return [total for each in findings.problem.terms.couplings for total in each.reads]


def amounts(findings: Findings) -> dict[tuple[Amount, None], str]:
    """The title of each amount that gets a column. Lots and shares are counted without one."""
    terms, quotes = findings.problem.terms, [quote for node in findings.nodes for quote in node.all_quotes]
    wanted = [SPEND] if shows_spend(findings) else []
    for line in terms.lines:
        if isinstance(line.of_lot, Amount) and any(map(line.of_lot.of_quote, quotes)):
            wanted.append(line.of_lot)
    wanted += [total.amount for total in _totals(findings) if total.amount not in (LOTS, SHARE)]
    return {(amount, None): amount.title for amount in wanted}


def _numbered(names: Iterable[str | None]) -> dict[str | None, int]:
    """Numbers stand in for names, which COUNTIF would match loosely. No name has no number."""
    return {name: number for number, name in enumerate(dict.fromkeys(filter(None, names)), 1)}


def option_facts(findings: Findings, splits: bool) -> dict[str, Fact]:
    """What the formulas need to know of a quote, leaving out what this model does not use."""
    uses, options = findings.uses, findings.problem.options
    numbers = {label: label_numbers(findings, label) for label in LABELS}
    ordering = ORDERING in findings.problem.terms.lines
    facts: list[tuple[str, bool, Fact]] = [
        (NAME, True, label),
        (LEAD_TIME, True, lambda _, quote: quote.lead_time),
        (COST, True, lambda _, quote: quote.landed_cost),
        (VENDOR, uses.vendors, _number("vendor", vendor_numbers(findings))),
        *((title, bool(numbers[x]), _number(x, numbers[x])) for x, title in LABELS.items() if x != "vendor"),
        (WHICH, splits, lambda node, quote: list(node.quotes).index(quote.row.name) + 1),
        *((title, True, _amount(each)) for (each, _), title in amounts(findings).items()),
        (GOOD, uses.defects, lambda _, quote: quote.good),
        (LEAST_ORDER, uses.batches, lambda node, q: 0 if node.is_idle else q.order_quantity(0.0, 1.0)),
        (
            MULTIPLE,
            ordering and any(o.order_multiple for o in options),
            lambda _, q: q.order_multiple,
        ),
        (ORDER_COST, ordering, lambda _, quote: quote.order_cost),
        (ORDER_HOLDING, ordering, _order_holding),
        (CAPACITY, any(o.capacity is not None for o in options), lambda _, q: min(q.capacity, UNLIMITED)),
        (RULED_OUT, any(o.use in ("required", "excluded") for o in options), _ruled_out),
        (SD, uses.lead_time_sd, lambda _, quote: quote.row.lead_time_sd),
    ]
    delays = {
        title: _delay(position, part)
        for position, titles in enumerate(_delay_titles(findings.nodes))
        for part, title in enumerate(titles)
    }
    return {title: fact for title, used, fact in facts if used} | delays


def _amount(amount: Amount) -> Fact:
    return lambda _, quote: amount.of_quote(quote)


def _number(label: str, numbers: dict[str | None, int]) -> Fact:
    return lambda _, quote: numbers.get(getattr(quote.labels, label), 0) if quote.row.vendor else 0


def _order_holding(node: Node, quote: Quote) -> float:
    return node.holding_rate * (quote.landed_cost + node.least_inputs) * quote.good / 2


def _ruled_out(node: Node, quote: Quote) -> int:
    return int(not node.allows(quote.row.name))


def _delay_titles(nodes: list[Node]) -> list[tuple[str, str]]:
    """With an uncertain lead time, a stage can delay its orders to a cover time at which stock dips."""
    found = [dips(node.curve, o.lead_time_sd) for node in nodes for o in node.options if o.lead_time_sd]
    return [
        (f"Delay {n + 1}: time, option", f"Delay {n + 1}: stock, option")
        for n in range(max(map(len, found), default=0))
    ]


def _delay(position: int, part: int) -> Fact:
    def fact(node: Node, quote: Quote) -> Value:
        if not quote.row.lead_time_sd:
            return 0
        found = dips(node.curve, quote.row.lead_time_sd)
        return found[min(position, len(found) - 1)][part]

    return fact
