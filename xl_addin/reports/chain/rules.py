"""What each of the user's limits and rules costs."""

from solver.configuration import LimitCost
from solver.configuration.limit_costs import Limit, priced_limits
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Style, Value
from xl_addin.reports.page import LEFT, Column, Page, time_format
from xl_addin.reports.phrases import HALF_CENT, capped, count, listed, money

# With more rules than these, the ones that cost nothing or were not priced get a sentence in all.
_MOST_ROWS, _MOST_LINES = 12, 4


def costs_of(findings: Findings) -> dict[Limit, LimitCost | None]:
    """Each limit, with its cost if that was worked out."""
    found = {(each.limit, each.name, each.row): each for each in findings.result.limit_costs}
    return {x: found.get((x.key, x.name, x.row)) for x in priced_limits(findings.problem)}


def _costs(findings: Findings, most: int) -> tuple[dict[Limit, LimitCost | None], list[str]]:
    """Each rule with its cost if that was worked out, the dearest first, and sentences on any left out."""
    found = {(each.limit, each.name, each.row): each for each in findings.result.limit_costs}
    limits = priced_limits(findings.problem)
    priced = {limit: cost for limit in limits if (cost := found.get((limit.key, limit.name, limit.row)))}
    limits.sort(key=lambda limit: -priced[limit].cost if limit in priced else 0.0)
    if len(limits) <= most:
        return {limit: priced.get(limit) for limit in limits}, []
    free = {limit for limit, each in priced.items() if each.proven and each.cost < HALF_CENT}
    shown = [limit for limit in limits if limit in priced and (limit not in free or len(free) == 1)]
    rest = [f"{len(free):,} {'other ' * bool(shown)}rules cost nothing."] if len(free) > 1 else []
    if missed := [limit.title for limit in limits if limit not in priced]:
        rest.append(_not_worked_out(listed(capped(missed, 3))))
    return {limit: priced[limit] for limit in shown}, rest


def _not_worked_out(titles: str) -> str:
    return f"This run did not work out the cost of {titles}."


def sentences(findings: Findings) -> list[str]:
    if not findings.result.comparisons and not findings.result.limit_costs:
        return []
    costs, rest = _costs(findings, _MOST_LINES)
    return [_sentence(limit.title, cost) for limit, cost in costs.items()] + rest


def _sentence(title: str, limit: LimitCost | None) -> str:
    if limit is None:
        return _not_worked_out(title)
    if limit.cost < HALF_CENT:
        return (
            f"{title} costs nothing." if limit.proven else f"{title} may have a cost: none was found in time."
        )
    return f"{title} costs {money(limit.cost)} a year{'' if limit.proven else ' (an estimate, not proven)'}."


def _figures(findings: Findings, limit: Limit) -> tuple[list[Value], str | None]:
    """What a rule is set at and where the plan stands, and their format if they are not money."""
    if rule := limit.tightest(findings.figures):
        figures = [rule.bound.value, rule.measure.value(findings.figures)]
        formats = {"count": theme.WHOLE, "time": time_format(figures), "share": theme.PERCENT}
        return [*figures], formats.get(rule.measure.unit)
    if not limit.kind:
        return [None, None], None
    if limit.kind.measure:
        return ["By end item", "See below"], None
    ruled = {getattr(row, "stage", row.name) for _, row in limit.kind.field.given(findings.problem)}
    split = sum(len(stage.sources) > 1 for stage in findings.result.costs.stages if stage.stage in ruled)
    return [count(len(ruled), "stage"), f"{split:,} split"], None


def _price(cost: LimitCost | None) -> list[Value]:
    """A search that was cut short before it found any saving does not show that a rule is free."""
    if cost is None:
        return ["Not worked out", None]
    if cost.proven:
        return [cost.cost, "Yes"]
    return [cost.cost, "No, an estimate"] if cost.cost >= HALF_CENT else ["None found", "No, time ran out"]


def add_costs(page: Page, findings: Findings) -> None:
    costs, rest = _costs(findings, _MOST_ROWS)
    if not costs and not rest:
        return
    page.heading("What each rule costs")
    rows: list[list[Value]] = []
    for limit, cost in costs.items():
        figures, _ = _figures(findings, limit)
        rows.append([limit.title, *figures, *_price(cost)])
    if rows:
        amounts = (Column(title, findings.money_format) for title in ("Set at", "This plan", "Costs a year"))
        table = page.table([Column("Rule"), *amounts, Column("Proven")], rows)
        for row, limit in enumerate(costs, table.top + 1):
            if number_format := _figures(findings, limit)[1]:
                page.style(Area(row, LEFT + 1, row, LEFT + 2), Style(number_format=number_format))
    page.text(*rest)
    page.text(
        "The cost of a rule is what the best plan would save if that rule alone were lifted.",
        style=theme.NOTE,
    )
