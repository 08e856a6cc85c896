"""Last buys: what to buy, when and how many, what that ties up, and what it saves."""

import math
from collections.abc import Sequence

from solver.parts import LastBuy, Sensitivity
from solver.parts.analyses.last_buy_range import STEPS
from xl_addin.reports import theme
from xl_addin.reports.page import Column, Page, price_format
from xl_addin.reports.parts import wording
from xl_addin.reports.parts.findings import Findings
from xl_addin.reports.phrases import capped, listed, money

_MOST_NAMED = 3


def _units(buy: LastBuy) -> int:
    """Whole units, and never too few."""
    return math.ceil(round(buy.units, 6))


def in_brief(buys: Sequence[LastBuy]) -> str:
    return listed(capped([f"{_units(buy):,} of {buy.part}" for buy in buys], _MOST_NAMED)) or "None"


def advice(findings: Findings) -> list[str]:
    result = findings.result
    if not result.last_buys:
        return ["A last buy would not pay."] * bool(
            findings.problem.last_periods and result.status == "optimal"
        )
    each = [
        f"{_units(b):,} of {b.part} in {b.period}, to last through {b.last_period}" for b in result.last_buys
    ]
    outlay = money(sum(buy.outlay for buy in result.last_buys))
    said = f"Make a last buy of {'; and of '.join(capped(each, _MOST_NAMED))}. That ties up {outlay}"
    if other := result.comparisons.get("no_last_buy"):
        unproven = "" if other.status == "optimal" else ", as far as that was searched"
        return [f"{said}, and costs {wording.against(result, other, 'redesigning in time')}{unproven}."]
    return [
        f"{said}. No {wording.noun(findings)} was found without it." if result.comparisons else f"{said}."
    ]


def stability(findings: Findings, sensitivity: Sensitivity) -> list[str]:
    """How far demand may move before other parts, or none, are worth a last buy."""
    if not sensitivity.last_buy_range:
        return []
    total, (low, high) = sum(row.demand for row in findings.problem.periods), sensitivity.last_buy_range
    ends = [
        f"{word} {end:.1%} of today's (about {float(f'{end * total:.4g}'):,.0f} units in all)"
        for word, end in (("falls below", low), ("rises above", high))
        if 0 < end < math.inf
    ]
    parts = listed(capped([buy.part for buy in findings.result.last_buys], _MOST_NAMED))
    subject = f"The case for a last buy of {parts}" if parts else "The case against a last buy"
    if not ends:
        return [
            f"{subject} holds at every demand tried, from {1 / STEPS[-1]:.0%} to {STEPS[-1]:,.0%} of today's."
        ]
    return [f"{subject} changes if demand {', or '.join(ends)}."]


def add_table(page: Page, findings: Findings) -> None:
    if not (buys := findings.result.last_buys):
        return
    page.heading("Last buys")
    page.grid(
        {
            Column("Part"): [buy.part for buy in buys],
            Column("Order in"): [buy.period for buy in buys],
            Column("Lasts through"): [buy.last_period for buy in buys],
            Column("Units", theme.WHOLE): list(map(_units, buys)),
            Column("Cost of a unit", price_format(buy.unit_cost for buy in buys)): [
                b.unit_cost for b in buys
            ],
            Column("Money tied up", findings.money_format): [buy.outlay for buy in buys],
            Column("Storage cost", findings.money_format): [buy.storage_cost for buy in buys],
        }
    )
    page.text(
        "The units come on top of that period's own, and allow nothing for demand above plan. They and their "
        "storage are in the production cost.",
        style=theme.NOTE,
    )
