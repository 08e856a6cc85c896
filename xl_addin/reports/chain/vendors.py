"""Where each vendor and origin stands under a plan: its spend, its rules and its rebates."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from solver.configuration import Rebate, VendorAward
from solver.configuration.evaluation.baseline import lot_savings
from solver.configuration.features.rebates import rebates_of
from solver.configuration.terms.scope import SPEND
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.page import Cells, Column, Page, filled, signed
from xl_addin.reports.phrases import count


@dataclass(frozen=True)
class Standing:
    """`change` is in its spend from the baseline's, and `next_tier` the nearest that pays a higher rebate."""

    award: VendorAward
    stages: int
    change: float
    next_tier: Rebate | None


def standings(findings: Findings) -> list[Standing]:
    """Each vendor with business under the plan or the baseline, or a rebate to win: the largest first."""
    problem, costs = findings.problem, findings.result.costs
    now = {award.vendor: award for award in costs.awards}
    before = {award.vendor: award.spend for award in findings.before.awards}
    stages = Counter(name for stage in costs.stages for name in {source.vendor for source in stage.sources})
    quoting, found, rebates = {option.vendor for option in problem.options}, [], rebates_of(problem.terms)
    for name in dict.fromkeys(
        [*now, *before, *(tier.vendor for tier in problem.rebates if tier.vendor in quoting)]
    ):
        award = now.get(name, VendorAward(name, 0.0, 0.0, 0.0, 0.0, 0.0))
        deal = rebates.deals.get((name, None)) if rebates else None
        better = (
            [t for t in deal.tiers if t.rebate > deal.rate(findings.figures) and not t.from_stages]
            if deal
            else []
        )
        change = round(award.spend - before.get(name, 0.0), 6)
        nearest = min(better, key=lambda tier: (tier.from_spend, -tier.rebate), default=None)
        found.append(Standing(award, stages[name], change, nearest))
    return sorted(found, key=lambda each: (-each.award.spend, each.change))


def _spend(findings: Findings, vendors: list[Standing]) -> Cells:
    money = findings.money_format
    return {
        Column("Vendor"): [each.award.vendor for each in vendors],
        Column(f"{findings.stage_word.title()}s supplied", theme.WHOLE): [each.stages for each in vendors],
        Column("Spend a year", money): [each.award.spend for each in vendors],
        Column("Share of spend", theme.PERCENT): [each.award.share_of_spend for each in vendors],
        **_against(findings, "vendor", [e.award.vendor for e in vendors], [e.change for e in vendors]),
    }


def _against(findings: Findings, label: str, names: list[str], changes: list[float]) -> Cells:
    """How the spend with each vendor or origin changes or, where there is a baseline, what it saves."""
    if not findings.savings:
        return {Column(f"Against {findings.baseline_name}", signed(findings.money_format)): changes}
    saved: dict[str, float] = defaultdict(float)
    for lot in lot_savings(findings.problem, findings.result.costs):
        saved[getattr(lot.source, label)] += lot.saving
    return {Column("Saving a year", findings.money_format): [round(saved[name], 6) for name in names]}


def add_shares(page: Page, findings: Findings, most: int) -> None:
    """The short table of the Summary."""
    vendors = [each for each in standings(findings) if each.stages or each.change]
    if not vendors or not findings.uses.buying:
        return
    page.heading("Who gets the business")
    page.grid(_spend(findings, vendors[:most]))
    rest = f", and {count(len(vendors) - most, 'more vendor')}" if len(vendors) > most else ""
    page.text(f"Spend is at the price alone. The Award sheet has each part{rest}.", style=theme.NOTE)


def add_standings(page: Page, findings: Findings, vendors: list[Standing]) -> None:
    money = findings.money_format
    awards = [each.award for each in vendors]
    rooms = _rooms(findings, awards)
    tiers = [(each.next_tier, each.award.spend) for each in vendors]
    terms: Cells = {
        **_limits(findings, "vendors", [award.vendor for award in awards]),
        Column("Room to its limits", money): rooms,
        Column("Fixed cost a year", money): [award.fixed_cost or None for award in awards],
        Column("Rebate rate", theme.RATE): [award.rebate_rate or None for award in awards],
        Column("Rebate a year", money): [award.rebate or None for award in awards],
        Column("Next rebate rate", theme.RATE): [tier.rebate if tier else None for tier, _ in tiers],
        Column("More spend to reach it", money): [
            tier.from_spend - spend if tier else None for tier, spend in tiers
        ],
    }
    page.heading("Each vendor's year")
    page.grid(
        _spend(findings, vendors) | filled(terms),
        summed=("Spend a", "Share", "Against", "Saving", "Fixed", "Rebate a"),
    )
    if any(room is not None for room in rooms):
        page.text(
            "Room is the spend that could move to or from a vendor before it meets its nearest limit.",
            style=theme.NOTE,
        )
    _add_bundles(page, findings)


def _add_bundles(page: Page, findings: Findings) -> None:
    rebates, figures, money = rebates_of(findings.problem.terms), findings.figures, findings.money_format
    deals = [deal for deal in rebates.deals.values() if deal.group or deal.stages] if rebates else []
    tiers = [(deal, tier) for deal in deals for tier in deal.tiers]
    if not tiers:
        return
    stages, best = f"{findings.stage_word}s", [deal.rate(figures) == tier.rebate for deal, tier in tiers]
    columns: Cells = {
        Column("Vendor"): [deal.vendor for deal, _ in tiers],
        Column("Group"): [deal.group or "All" for deal, _ in tiers],
        Column("Rebate rate", theme.RATE): [tier.rebate for _, tier in tiers],
        Column("From spend", money): [tier.from_spend or None for _, tier in tiers],
        Column("Has spend", money): [figures.totals[deal.spend] for deal, _ in tiers],
        Column(f"From {stages}", theme.WHOLE): [tier.from_stages or None for _, tier in tiers],
        Column(f"Has whole {stages}", theme.WHOLE): [
            figures.totals[d.stages] if d.stages else None for d, _ in tiers
        ],
        Column("Rebate a year", money): [
            d.amount(figures) * won for (d, _), won in zip(tiers, best, strict=True)
        ],
    }
    page.heading("Bundles")
    page.grid(filled(columns))


def _limits(findings: Findings, table: str, names: list[str]) -> Cells:
    """A column for each kind of rule that the table sets."""
    bounds: dict[Column, dict[str | None, float]] = defaultdict(dict)
    for rule in findings.problem.terms.rules:
        if rule.cell.table == table:
            number_format = theme.PERCENT if rule.measure.unit == "share" else findings.money_format
            bounds[Column(rule.kind.title, number_format)][rule.name] = rule.bound.value
    return {column: list(map(some.get, names)) for column, some in bounds.items()}


def _rooms(findings: Findings, awards: list[VendorAward]) -> list[float | None]:
    total, limits = math.fsum(award.spend for award in awards), defaultdict(list)
    for rule in findings.problem.terms.rules:
        if rule.cell.table == "vendors" and all(each.amount is SPEND for each in rule.measure.reads):
            limits[rule.name].append(rule.bound.value * (total if rule.measure.unit == "share" else 1))
    return [
        min((abs(limit - award.spend) for limit in limits[award.vendor]), default=None) for award in awards
    ]


def add_origins(page: Page, findings: Findings) -> None:
    costs, money = findings.result.costs, findings.money_format
    ruled = [str(rule.name) for rule in findings.problem.terms.rules if rule.cell.table == "origins"]
    spend = dict.fromkeys(ruled, 0.0) | dict(costs.origin_spend)
    if not spend:
        return
    names = sorted(spend, key=lambda name: -spend[name])
    total = math.fsum(award.spend for award in costs.awards) or 1.0
    stages = Counter(
        name for s in costs.stages for name in {each.origin for each in s.sources if each.vendor}
    )
    changes = [round(spend[name] - findings.before.origin_spend.get(name, 0.0), 6) for name in names]
    columns: Cells = {
        Column("Origin"): names,
        Column(f"{findings.stage_word.title()}s supplied", theme.WHOLE): [stages[name] for name in names],
        Column("Spend a year", money): [spend[name] for name in names],
        Column("Share of spend", theme.PERCENT): [spend[name] / total for name in names],
        **_against(findings, "origin", names, changes),
        **_limits(findings, "origins", names),
    }
    page.heading("Where it comes from")
    page.grid(filled(columns))
