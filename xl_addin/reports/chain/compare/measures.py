"""The formula of each measure on the Compare sheet, and the check of each rule."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from solver.configuration import Costs
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.features.investment import Investment
from solver.configuration.features.path import LongestPath
from solver.configuration.features.unit_cost import UnitCost
from solver.configuration.terms.measures import Count, IfUsed, Measure, Ratio, Stages, Total
from solver.configuration.terms.rules import Rule
from solver.configuration.terms.scope import LOTS, Scope
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare import lots
from xl_addin.reports.chain.compare.entries import SHARE
from xl_addin.reports.chain.compare.grid import number
from xl_addin.reports.chain.compare.plan_cells import PATH, UNIT_COST, Check, PlanCells
from xl_addin.reports.chain.compare.stock import STOCK
from xl_addin.reports.chain.findings import Findings


class RuleCells:
    """One plan's rules. A row of the sheet may `take` the checks that are its own; the rest are `left`."""

    def __init__(self, findings: Findings, costs: Costs, cells: PlanCells) -> None:
        self.findings, self.cells = findings, cells
        self.figures = PricedPlan.with_costs(findings.problem, costs).figures
        self.numbers = {x: given.label_numbers(findings, x) for x in (*given.LABELS, "group")}
        self.numbers["vendor"] = cells.facts.vendors
        self._waiting: dict[tuple[str | None, str | None], list[Rule]] = defaultdict(list)
        self._own: dict[int | None, dict[bool, list[Rule]]] = defaultdict(dict)
        self._cells: dict[Hashable, str] = {}
        for rule in findings.problem.terms.rules:
            if rule.cell.table == "rules":
                self._own[rule.cell.row].setdefault(rule.bound.at_least, []).append(rule)
            else:
                self._waiting[rule.cell.table, rule.name].append(rule)

    def formula(self, measure: Measure) -> str:
        return WRITERS[type(measure)](self, measure)

    def cell(self, measure: Measure) -> str:
        """The cell that holds a measure, for all the formulas that read it."""
        if measure not in self._cells:
            self._cells[measure] = self.cells.listed([(self.formula(measure), measure.value(self.figures))])
        return self._cells[measure]

    def take(self, table: str, name: str) -> list[Check]:
        """A share comes first."""
        rules = sorted(self._waiting.pop((table, name), []), key=lambda rule: rule.measure.unit != "share")
        return [self._check(rule, rule.kind.title.removesuffix(" of spend")) for rule in rules]

    def of_row(self, row: int) -> list[Check]:
        """For a row of the Rules sheet, which may make many rules."""
        checks = []
        for at_least, rules in self._own[row].items():
            terms = [(f"({self._condition(rule)})*1", float(rule.broken(self.figures))) for rule in rules]
            broken = any(value for _, value in terms)
            checks.append(
                Check(f"SUM({self.cells.listed(terms)})>0", broken, "Too low" if at_least else "Too high")
            )
        return checks

    def left(self) -> list[Check]:
        return [self._check(rule, f"{rule.title}. ") for rules in self._waiting.values() for rule in rules]

    def weights(self) -> str:
        weighted = self.findings.problem.terms.own.weighted()
        terms = [(f"{number(w)}*{self.cell(each)}", w * each.value(self.figures)) for each, w in weighted]
        return self.cells.folded("SUM", terms)

    def ones(self) -> str:
        """MMULT by these adds up each stage's sources."""
        if "ones" not in self._cells:
            self._cells["ones"] = self.cells.listed([("1", 1)] * max(self.cells.facts.sources))
        return self._cells["ones"]

    def _check(self, rule: Rule, title: str) -> Check:
        flag = f"{'Under' if rule.bound.at_least else 'Over'} {title[0].lower()}{title[1:]}"
        return Check(self._condition(rule), rule.broken(self.figures), flag)

    def _condition(self, rule: Rule) -> str:
        measure = rule.measure.inner if isinstance(rule.measure, IfUsed) else rule.measure
        needed = [rule.measure.lots] if isinstance(rule.measure, IfUsed) else []
        needed += [measure.whole] if isinstance(measure, Ratio) else []
        broken = f"{self.cell(measure)}{'<' if rule.bound.at_least else '>'}{number(rule.bound.loosest)}"
        return f"AND({','.join([broken, *(f'{self.cell(x)}>0' for x in needed)])})" if needed else broken


def _selection(plan: RuleCells, scope: Scope) -> tuple[str, Callable[[str], str]]:
    """An array that is 1 for each lot of the scope, and what gives a column's cells beside that."""
    cells, network = plan.cells, plan.findings.problem.network
    of = partial(cells.across, i=network.index[scope.stage]) if scope.stage else cells.whole
    named = [(label, name) for label in given.LABELS if (name := getattr(scope, label))]
    tests = [f"({of(given.LABELS[x])}={plan.numbers[x].get(name, -1)})" for x, name in named]
    tests = tests or [f"({of(given.VENDOR)}>0)"]
    if scope.group:
        tests.append(f"({cells.facts.stages.whole(given.GROUP)}={plan.numbers['group'][scope.group]})")
    return "*".join(tests), of


def _total(plan: RuleCells, total: Total) -> str:
    if given.VENDOR not in plan.cells:
        return "0"
    selected, of = _selection(plan, total.scope)
    return f"SUMPRODUCT({selected}*{1 if total.amount is LOTS else of(total.amount.title)})"


def _stages(plan: RuleCells, stages: Stages) -> str:
    cells = plan.cells
    if given.VENDOR not in cells:
        return "0"
    selected, of = _selection(plan, stages.scope)
    if stages.scope.stage:
        return f"MIN(SUMPRODUCT({selected}*1),1)"
    if max(cells.facts.sources) == 1:
        return f"SUMPRODUCT({selected}*1)"
    others = f"(MMULT((1-{selected})*({of(SHARE)}>0),{plan.ones()})=0)" if stages.wholly else "1"
    return f"SUMPRODUCT((MMULT({selected}*1,{plan.ones()})>0)*{others})"


def _ratio(plan: RuleCells, ratio: Ratio) -> str:
    part, whole = map(plan.cell, ratio.reads)
    return f"IF({whole}>0,{part}/{whole},0)"


def _count(plan: RuleCells, count: Count) -> str:
    cells, numbers = plan.cells, plan.cells.facts.all_vendors
    if count.by_vendors and numbers:
        return f"SUMPRODUCT(--(COUNTIF({cells.whole(given.VENDOR)},{numbers})>0))"
    lots = [(plan.formula(each), plan.figures.totals[each]) for each in count.reads]
    return f'COUNTIF({cells.listed(lots)},">0")' if lots else "0"


def _investment(plan: RuleCells, _: Investment) -> str:
    cells = plan.cells
    return (
        f"{cells.added(lots.PIPELINE, lots.CYCLE)}+SUMPRODUCT({cells.whole(UNIT_COST)},{cells.whole(STOCK)})"
    )


WRITERS: dict[type[Measure], Callable[[RuleCells, Any], str]] = {
    Total: _total,
    Stages: _stages,
    Ratio: _ratio,
    Count: _count,
    Investment: _investment,
    LongestPath: lambda plan, _: f"MAX({plan.cells.whole(PATH)})",
    UnitCost: lambda plan, each: plan.cells.cell(UNIT_COST, plan.findings.problem.network.index[each.stage]),
}
