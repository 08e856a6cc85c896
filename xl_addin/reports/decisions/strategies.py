"""The Strategies sheet: each strategy's figures side by side, and who gets each stage under each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from solver.configuration import Costs, Strategies, Strategy
from solver.configuration.analyses.changes import award_of, moves
from solver.configuration.methods.incumbent import close_enough
from xl_addin.areas import Area
from xl_addin.errors import Fault
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.decisions.wording import PROVEN, add_opening, standing, unfinished
from xl_addin.reports.description import Chart, Highlight, Series, Sheet, Style, Value
from xl_addin.reports.page import LEFT, Column, Page, signed
from xl_addin.reports.phrases import HALF_CENT, capped, count, money

_MOST_ORIGINS = 8
_MOST_SAID = 6


@dataclass(frozen=True)
class Side:
    """`moved` counts the stages that leave an incumbent or, where there is none, the optimum."""

    strategy: Strategy
    saving: float | None = None
    moved: int | None = None

    @property
    def name(self) -> str:
        return self.strategy.name

    @property
    def costs(self) -> Costs | None:
        return self.strategy.result.costs if self.strategy.result else None


class Sides:
    """`conflicts` has, by strategy, why no plan fits it."""

    def __init__(
        self, findings: Findings, study: Strategies, conflicts: Mapping[str, Sequence[Fault]]
    ) -> None:
        self.findings, self.study, self.conflicts = findings, study, conflicts
        # With no baseline prices, the saving is on the incumbents, or else on the lowest prices.
        self.habit = [each for each in study.strategies if each.kind == "comparison"][-1]
        self.sides = list(map(self._side, study.strategies))
        self.priced = [(side, costs) for side in self.sides if (costs := side.costs)]

    def _side(self, strategy: Strategy) -> Side:
        if not (result := strategy.result):
            return Side(strategy)
        own, before = replace(self.findings, result=result), self.habit.result
        saving = before.total_cost - result.total_cost if before else None
        moved = own.moved if own.incumbents else moves(self.study.best.costs, result.costs)
        return Side(strategy, own.savings.saving if own.savings else saving, len(moved))

    def _extra(self, costs: Costs) -> float:
        return round(costs.total_cost - self.study.best.total_cost, 6)

    def summary(self) -> list[str]:
        best, noun = self.study.best, "optimum" if self.study.best.status == "optimal" else "best award found"
        vendors = f", with {count(len(best.costs.vendors), 'vendor')}" * bool(best.costs.vendors)
        lines = [f"The {noun} costs {money(best.total_cost)} a year{vendors}."]
        tried = [side for side in self.sides if side.strategy.kind in ("named", "suggested")]
        lines += map(self._sentence, tried)
        if not any(side.strategy.kind == "named" for side in tried):
            these = "so these are suggestions" if tried else "and there are no vendors to cut or keep"
            lines.append(f"No rule names a Strategy, {these}. Name your own on the Rules sheet.")
        return [*lines, self._proof()]

    def _sentence(self, side: Side) -> str:
        if not (costs := side.costs):
            why = "no plan fits" if side.strategy.status == "infeasible" else "no plan was found in the time"
            return f"{side.name}: {why}."
        extra = self._extra(costs)
        change = f"{money(abs(extra))} a year {'more' if extra > 0 else 'less'}"
        change = change if abs(extra) >= HALF_CENT else "the same cost"
        return f"{side.name}: {change}, with {count(len(costs.vendors), 'vendor')}."

    def _proof(self) -> str:
        if self.study.status == "complete":
            return "Each strategy's award is proven to be the best under its rules."
        if all(map(self._is_done, self.study.strategies)):
            return "Each search ended as Stop within asks, or sooner with a proof."
        return unfinished(self.study.status, "award", [standing(x.status) for x in self.study.strategies])

    def _is_done(self, strategy: Strategy) -> bool:
        close = strategy.result and close_enough(self.findings.problem, strategy.result)
        return bool(close) or standing(strategy.status) == PROVEN

    def sheet(self) -> Sheet:
        page = Page("Strategies", "Strategies", wording.units(self.findings), widest=34)
        summary = self.summary()
        add_opening(page, summary, not all(map(self._is_done, self.study.strategies)))
        self._add_figures(page)
        chart = page.space(max(10, 4 + 2 * len(self.priced)), LEFT, LEFT + max(4, min(len(self.sides), 6)))
        self._add_rules(page)
        self._add_awards(page)
        self._add_chart(page, chart)
        for column in range(LEFT + 1, LEFT + max(4, len(self.sides)) + 1):
            page.widen(column, 16)
        return page.finish()

    def _add_figures(self, page: Page) -> None:
        findings, amount = self.findings, self.findings.money_format
        rows: dict[str, tuple[list[Value], Style | None]] = {}

        def add(label: str, of: Callable[[Side, Costs], Value], style: Style | None = None) -> None:
            rows[label] = [of(side, side.costs) if side.costs else None for side in self.sides], style

        whole = Style(number_format=theme.WHOLE)
        add("Total cost a year", lambda _, costs: costs.total_cost, Style(bold=True))
        for n, side in enumerate(self.sides):
            if not side.costs:
                rows["Total cost a year"][0][n] = (
                    "No plan" if side.strategy.status == "infeasible" else "Not reached"
                )
        add(
            "Against the optimum", lambda _, c: self._extra(c), Style(bold=True, number_format=signed(amount))
        )
        on = "today's prices" if findings.savings else self.habit.name.lower()
        add(f"Saving on {on}", lambda side, _: side.saving)
        if any(costs.weights for _, costs in self.priced):
            add("Weighted cost (not money)", lambda _, costs: costs.weighted_cost, Style(italic=True))
        add("Vendors", lambda _, costs: len(costs.vendors), whole)
        away = "incumbents" if findings.incumbents else "the optimum"
        add(f"{findings.stage_word.title()}s moved from {away}", lambda side, _: side.moved, whole)
        spend = {
            x: sum(c.origin_spend.get(x, 0) for _, c in self.priced)
            for _, each in self.priced
            for x in each.origin_spend
        }
        origins = sorted(spend, key=lambda name: -spend[name])
        groups = {name: [name] for name in origins[:_MOST_ORIGINS]} | {
            "other origins": origins[_MOST_ORIGINS:]
        }
        for label, names in groups.items():
            values = [
                sum(s.costs.origin_spend.get(x, 0.0) for x in names) if s.costs else None for s in self.sides
            ]
            rows |= {f"Spend from {label}": (list(values), None)} if names else {}
        if any(costs.breaches for _, costs in self.priced):
            add("Meets your rules", lambda _, costs: "No" if costs.breaches else "Yes")
        if self.study.status != "complete":
            gaps = [
                wording.gap(x.result) * (x.status != "optimal") if x.result else None
                for x in self.study.strategies
            ]
            rows["Could be better by, at most"] = list(gaps), None
        page.heading("Side by side")
        columns = [Column("Strategy"), *(Column(side.name, amount) for side in self.sides)]
        table = page.table(columns, [[label, *values] for label, (values, _) in rows.items()])
        page.style(Area(table.top + 1, LEFT + 1, table.bottom, LEFT + 1), Style(fill=theme.PALE_BLUE))
        for row, (_, style) in enumerate(rows.values(), table.top + 1):
            if style:
                page.style(table._replace(top=row, bottom=row), style)
        chosen = findings.problem.strategy
        page.text(
            f'Optimize uses "{chosen}", as Settings says.'
            if chosen
            else "To award by a strategy of yours, enter its name as the Strategy on Settings, and optimize.",
            style=theme.NOTE,
        )

    def _add_rules(self, page: Page) -> None:
        page.heading("What each one is")
        own = self.findings.problem.terms.own
        for side in self.sides:
            strategy, said = side.strategy, "The best award under the rules that are always in force."
            if strategy.kind == "comparison":
                lowest = side.name.startswith("Lowest")
                said = (
                    "The lowest price each time"
                    if lowest
                    else "Today's vendors at their new prices, or else the lowest"
                )
                said = " ".join(
                    [
                        f"{said}, whatever your limits on the whole award.",
                        *(side.costs.breaches[:1] if side.costs else ()),
                    ]
                )
            elif strategy.kind == "suggested" and strategy.rules[0].at_least:
                said = "Today's vendors keep all that they have bid for and may have."
            elif strategy.rules:
                said = (
                    f"{'. '.join(capped([row.name or own.said(row) for row in strategy.rules], _MOST_SAID))}."
                )
            page.text(f"{side.name}: {said}")
            page.text(*map(str, self.conflicts[side.name]), style=theme.WARNING)

    def _add_awards(self, page: Page) -> None:
        findings = self.findings
        chosen = [i for i, node in enumerate(findings.nodes) if len(node.quotes) > 1]
        rows = [
            [
                findings.described(findings.nodes[i].name),
                *(award_of(x.costs.stages[i]) if x.costs else None for x in self.sides),
            ]
            for i in chosen
        ]
        if not rows:
            return
        rows.sort(key=lambda row: len(set(filter(None, row[1:]))) == 1)
        page.heading(f"Who gets each {findings.stage_word}")
        page.text("Amber differs from the optimum. Those that differ come first.", style=theme.NOTE)
        table = page.table([Column(findings.stage_word.title()), *(Column(x.name) for x in self.sides)], rows)
        others = table._replace(top=table.top + 1, left=LEFT + 2)
        cell, first = Area.cell(others.top, others.left).a1, Area.cell(others.top, LEFT + 1).a1
        page.sheet.highlights.append(Highlight(others, f'=({cell}<>"")*({cell}<>${first})', theme.CHANGED))

    def _add_chart(self, page: Page, area: Area) -> None:
        amount = self.findings.money_format
        page.heading("Figures behind the chart")
        rows: list[list[Value]] = [
            [side.name + " (breaks a rule)" * bool(costs.breaches), self._extra(costs)]
            for side, costs in self.priced
        ]
        source = page.table([Column("Strategy"), Column("Against the optimum", amount)], rows)
        title = "What each strategy costs beyond the optimum"
        page.sheet.charts.append(
            Chart("bar", title, area, source, [Series(theme.BLUE)], "Strategy", "Cost a year", amount)
        )
