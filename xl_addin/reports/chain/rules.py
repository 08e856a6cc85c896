"""What each of the user's limits and rules costs: in brief on the Summary, and in full on Rule results."""

from itertools import groupby

from solver.configuration import LimitCost
from solver.configuration.limit_costs import Limit, priced_limits
from solver.configuration.terms.measures import Measure
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Sheet, Style, Value
from xl_addin.reports.page import LEFT, Column, Page, time_format
from xl_addin.reports.phrases import HALF_CENT, capped, count, listed, money, sentence

# With more rules than these, the ones that cost nothing or were not priced get a sentence in all.
_MOST_ROWS, _MOST_LINES = 12, 4
_MOST_OF_EACH = 2000
_BINDS = {True: "Yes", False: "No", None: "Not known"}
_COST = "The cost of a rule is what the best plan would save if that rule alone were lifted."
_WEIGHTED = "Costs are money. A limit that saves money can still make the weighted cost worse."

Priced = dict[Limit, LimitCost | None]


def costs_of(findings: Findings) -> Priced:
    """Each limit, with its cost if that was worked out."""
    found = {(each.limit, each.name, each.row): each for each in findings.result.limit_costs}
    return {x: found.get((x.key, x.name, x.row)) for x in priced_limits(findings.problem)}


def _brief(findings: Findings, most: int) -> tuple[Priced, list[str]]:
    """The dearest first, and sentences on any left out."""
    costs = {limit: cost for limit, cost in costs_of(findings).items() if limit.key != "weights"}
    priced = {limit: cost for limit, cost in costs.items() if cost}
    limits = sorted(costs, key=lambda limit: -_paid(priced[limit]) if limit in priced else 0.0)
    if len(limits) <= most:
        return {limit: costs[limit] for limit in limits}, []
    idle = [limit for limit, each in priced.items() if abs(each.cost) < HALF_CENT]
    free = [limit for limit in idle if priced[limit].proven]
    slack = [limit for limit in idle if limit not in free and limit.is_slack(findings.figures)]
    told = {"cost nothing": free, "do not bind": slack}
    told = {words: some for words, some in told.items() if len(some) > 1}
    shown = [
        limit for limit in limits if limit in priced and not any(limit in some for some in told.values())
    ]
    rest = [f"{len(some):,} {'other ' * bool(shown)}rules {words}." for words, some in told.items()]
    if has_sheet(findings) and len(shown) > most:
        rest.append(f"Rule results has {count(len(shown) - most, 'more rule')}.")
        del shown[most:]
    if missed := [limit.title for limit in limits if limit not in priced]:
        rest.append(_not_worked_out(listed(capped(missed, 3))))
    return {limit: priced[limit] for limit in shown}, rest


def _paid(cost: LimitCost) -> float:
    return cost.cost if cost.money is None else cost.money


def _not_worked_out(titles: str) -> str:
    return f"This run did not work out the cost of {titles}."


def sentences(findings: Findings) -> list[str]:
    if not findings.result.comparisons and not findings.result.limit_costs:
        return []
    costs, rest = _brief(findings, _MOST_LINES)
    return [_sentence(limit, cost) for limit, cost in costs.items()] + rest


def _sentence(limit: Limit, cost: LimitCost | None) -> str:
    title = f"The rule “{limit.title}”" if limit.key == "rule" else limit.title
    if cost is None:
        return _not_worked_out(title[0].lower() + title[1:] if limit.key == "rule" else title)
    if abs(cost.cost) < HALF_CENT:
        return (
            f"{title} costs nothing." if cost.proven else f"{title} may have a cost: none was found in time."
        )
    paid = _paid(cost)
    weighted = f", or {money(cost.cost)} with the weights" * (abs(paid - cost.cost) >= HALF_CENT)
    unsure = "" if cost.proven else " (an estimate, not proven)"
    return f"{title} {'costs' if paid >= 0 else 'saves'} {money(abs(paid))} a year{weighted}{unsure}."


def weights(findings: Findings) -> list[str]:
    """What the preferences come to, apart from the money."""
    if not findings.problem.terms.weights:
        return []
    said = (
        f"With your weights, which nobody pays, the weighted cost is {money(findings.result.weighted_cost)}."
    )
    if not (cost := next((each for each in findings.result.limit_costs if each.limit == "weights"), None)):
        return [said]
    paid = f"{money(cost.cost)} a year" if cost.cost >= HALF_CENT else "nothing"
    return [f"{said} In money those preferences cost {paid}{'' if cost.proven else ' (an estimate)'}."]


def _format(measure: Measure, figures: list[float]) -> str | None:
    """None for money."""
    plain = time_format(figures) if max(map(abs, figures), default=0) < 1000 else theme.WHOLE
    small = theme.FINE if measure.unit == "number" and 0 < max(map(abs, figures), default=0) < 1 else plain
    return {"money": None, "share": theme.PERCENT}.get(measure.unit, small)


def _figures(findings: Findings, limit: Limit) -> tuple[list[Value], str | None]:
    """What a rule is set at and where the plan stands, and their format if they are not money."""
    value, rule = limit.value(findings.figures), limit.tightest(findings.figures)
    if rule := rule or next(iter(limit.rules), None):
        return [rule.bound.value, value], _format(rule.measure, [rule.bound.value, value or 0.0])
    if limit.weighted:
        return ["A weight", value], _format(limit.weighted[0], [value or 0.0])
    if not limit.kind:
        return [None, None], None
    if limit.kind.measure:
        return ["By end item", "See below"], None
    ruled = {getattr(row, "stage", row.name) for _, row in limit.kind.field.given(findings.problem)}
    split = sum(len(stage.sources) > 1 for stage in findings.result.costs.stages if stage.stage in ruled)
    return [count(len(ruled), "stage"), f"{split:,} split"], None


def _price(findings: Findings, limit: Limit, cost: LimitCost | None) -> list[Value]:
    """A search that was cut short before it found any saving does not show that a rule is free."""
    if cost is None:
        return ["Not worked out", None]
    if cost.proven:
        return [_paid(cost), "Yes"]
    if abs(cost.cost) >= HALF_CENT:
        return [_paid(cost), "No, an estimate"]
    if limit.is_slack(findings.figures):
        return [0.0, "No, has room"]
    return ["None found", "No" if findings.problem.stop_within else "No, time ran out"]


def binds(findings: Findings, limit: Limit, cost: LimitCost | None) -> bool | None:
    """Whether the best plan without it is another, or None if that is not known."""
    if cost and (cost.proven or abs(cost.cost) >= HALF_CENT):
        return abs(cost.cost) >= HALF_CENT
    return False if limit.is_slack(findings.figures) else None


def _add_table(page: Page, findings: Findings, costs: Priced, in_full: bool) -> None:
    amount, weighted = findings.money_format, bool(findings.problem.terms.weights)
    columns = [Column("Rule"), *(Column(title, amount) for title in ("Set at", "This plan", "Costs a year"))]
    columns += [
        Column("Proven"),
        *[Column("With the weights", amount)] * weighted,
        *[Column("Binds")] * in_full,
    ]
    rows, formats = [], []
    for limit, cost in costs.items():
        figures, number_format = _figures(findings, limit)
        more = [
            *[cost.cost if cost and not limit.is_weight else None] * weighted,
            *[_BINDS[binds(findings, limit, cost)]] * in_full,
        ]
        rows.append([limit.title, *figures, *_price(findings, limit, cost), *more])
        formats.append(number_format)
    _style_figures(page, page.table(columns, rows), formats)


def _style_figures(page: Page, table: Area, formats: list[str | None]) -> None:
    """Rows that are alike share a format."""
    top = table.top + 1
    for number_format, alike in groupby(formats):
        bottom = top + len(list(alike))
        if number_format:
            page.style(Area(top, LEFT + 1, bottom - 1, LEFT + 2), Style(number_format=number_format))
        top = bottom


def _notes(findings: Findings) -> list[str]:
    return [_COST, *[_WEIGHTED] * bool(findings.problem.terms.weights)]


def add_costs(page: Page, findings: Findings) -> None:
    costs, rest = _brief(findings, _MOST_ROWS)
    if not costs and not rest:
        return
    page.heading("What each rule costs")
    if costs:
        _add_table(page, findings, costs, in_full=False)
    page.text(*rest)
    page.text(*_notes(findings), style=theme.NOTE)


def has_sheet(findings: Findings) -> bool:
    return findings.format > 2 and bool(
        findings.problem.terms.own.rows or findings.problem.terms.rules[_MOST_ROWS:]
    )


def rules_sheet(findings: Findings) -> Sheet | None:
    if not has_sheet(findings):
        return None
    problem, costs = findings.problem, costs_of(findings)
    page = Page("Rule results", "Rule results", wording.units(findings))
    binding = sum(bool(binds(findings, x, cost)) for x, cost in costs.items() if x.key != "weights")
    rules = count(sum(limit.key != "weights" for limit in costs), "rule")
    strategy = f' under the strategy "{problem.strategy}"' if problem.strategy else ""
    page.text(f"Of {rules} in force{strategy}, {binding:,} bind{'s' * (binding == 1)}.", style=theme.LEAD)
    page.text(*weights(findings))
    page.skip()
    _add_table(page, findings, costs, in_full=True)
    page.text(
        *_notes(findings),
        "A rule binds if the best plan without it is another. One for each vendor, origin, group or stage "
        "shows the figure that is nearest to its limit.",
        style=theme.NOTE,
    )
    each = [limit for limit in costs if len({rule.measure.scope for rule in limit.rules}) > 1]
    parts = [
        (limit, rule)
        for limit in each
        for rule in sorted(limit.rules, key=lambda rule: rule.spare(findings.figures))[:_MOST_OF_EACH]
        if rule.measure.applies(findings.figures)
    ]
    if parts:
        values = [[rule.bound.value, rule.measure.value(findings.figures)] for _, rule in parts]
        rows = [
            [sentence(r.subject)[:-1], *some, "At least" if r.bound.at_least else "At most"]
            for (_, r), some in zip(parts, values, strict=True)
        ]
        amounts = (Column(title, findings.money_format) for title in ("Set at", "This plan"))
        page.heading("Each vendor, origin, group and stage")
        table = page.table([Column("Figure"), *amounts, Column("Limit")], rows)
        _style_figures(
            page, table, [_format(r.measure, some) for (_, r), some in zip(parts, values, strict=True)]
        )
    return page.finish()
