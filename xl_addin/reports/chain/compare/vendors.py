"""A plan's spend with each vendor and origin on the Compare sheet: fixed costs, rebates and rules."""

import math

from solver.configuration import Vendor, VendorAward
from solver.configuration.features.rebates import Deal, rebates_of
from solver.configuration.terms.scope import SPEND
from xl_addin.areas import Area
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare.grid import number
from xl_addin.reports.chain.compare.plan_cells import FINE, Check, Term, above
from xl_addin.reports.chain.compare.workings import Workings
from xl_addin.reports.description import Formula, Value

HEADERS = ("Spend a year", "Share of spend", "Fixed cost", "Rebate")


def names(facts: given.Facts) -> list[str]:
    origins, rules = (f"Origin: {x}" for x in facts.origins), (f"Rule: {x}" for x in facts.rules.values())
    return [*map(str, facts.vendors), *origins, *rules]


class VendorCells:
    """`rows` start on the row `top`, under the plan's own columns: `HEADERS` first and the check last."""

    def __init__(self, plan: Workings, top: int) -> None:
        problem, costs, cells = plan.findings.problem, plan.costs, plan.cells
        self._problem, self._cells, self._rules, self._top = problem, cells, plan.rules, top
        self._vendors = len(cells.facts.vendors)
        self._total = math.fsum(award.spend for award in costs.awards)
        self.rows: list[list[Value]] = []
        self.broken = 0
        rules, awards = {v.name: v for v in problem.vendors}, {a.vendor: a for a in costs.awards}
        for vendor, n in cells.facts.vendors.items():
            name = str(vendor)
            self._add_vendor(
                n, rules.get(name, Vendor(name)), awards.get(name, VendorAward(name, 0, 0, 0, 0, 0))
            )
        for origin, n in cells.facts.origins.items():
            spend = costs.origin_spend.get(str(origin), 0.0)
            self._add_row(given.ORIGIN, n, spend, [], self._rules.take("origins", str(origin)))
        for n in cells.facts.rules:
            self._add_checked([], self._rules.of_row(n))

    def whole(self, header: str) -> str:
        """A column's cells for the vendors."""
        column = self._cells.shown.left + HEADERS.index(header)
        return Area(self._top, column, self._top + self._vendors - 1, column).absolute

    @property
    def checks(self) -> Area:
        column = self._cells.shown.block.right
        return Area(self._top, column, self._top + len(self.rows) - 1, column)

    @property
    def _spend(self) -> str:
        """Of the row that is being added."""
        return Area.cell(self._top + len(self.rows), self._cells.shown.left).a1

    def _add_vendor(self, n: int, vendor: Vendor, award: VendorAward) -> None:
        cells, rebates = self._cells, rebates_of(self._problem.terms)
        fixed = f"IF(COUNTIF({cells.whole(given.VENDOR)},{n})>0,{number(vendor.fixed_cost)},0)"
        deals = [deal for deal in rebates.deals.values() if deal.vendor == vendor.name] if rebates else []
        charges = [
            cells.guarded(fixed, award.fixed_cost) if vendor.fixed_cost else None,
            cells.guarded(cells.folded("SUM", list(map(self._paid, deals))), award.rebate) if deals else None,
        ]
        self._add_row(given.VENDOR, n, award.spend, charges, self._rules.take("vendors", vendor.name))

    def _paid(self, deal: Deal) -> Term:
        spend, figures, rates = self._rules.cell(deal.spend), self._rules.figures, []
        for tier in deal.tiers:
            short = above(number(tier.from_spend), spend)
            if deal.stages:
                short = f"OR({short},{self._rules.cell(deal.stages)}<{tier.from_stages})"
            rates.append((f"IF({short},0,{number(tier.rebate)})", tier.rebate * deal.reaches(tier, figures)))
        return f"{spend}*{self._cells.folded('MAX', rates)}", deal.amount(figures)

    def _add_row(
        self, whose: str, n: int, spend: float, charges: list[Formula | None], rules: list[Check]
    ) -> None:
        cells, total = self._cells, f"SUM({self.whole(HEADERS[0])})"
        own = cells.guarded(f"SUMIF({cells.whole(whose)},{n},{cells.whole(SPEND.title)})", spend)
        share = cells.guarded(f"IF({total}>0,{self._spend}/{total},0)", spend / (self._total or 1.0))
        self._add_checked([own, share, *charges], rules)

    def _add_checked(self, figures: list[Formula | None], rules: list[Check]) -> None:
        cells = self._cells
        text, value = cells.first_flag(rules)
        self.broken += value != FINE
        self.rows.append(
            [*figures, *[None] * (len(cells.shown.headers) - len(figures) - 1), cells.guarded(text, value)]
        )
