"""What an award pays once, for tooling and for switching, and how soon its savings pay that back."""

from collections.abc import Sequence

from solver.configuration import StageCosts
from solver.configuration.features.one_offs import ONE_OFF, SWITCHING
from solver.configuration.model.event import contract_weights
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Value
from xl_addin.reports.page import Cells, Column, Page, filled
from xl_addin.reports.phrases import HALF_CENT


def _once(stage: StageCosts) -> float:
    """A level year's part."""
    return stage.amount(ONE_OFF) + stage.amount(SWITCHING)


def _gains(findings: Findings, stages: Sequence[StageCosts]) -> list[float | None]:
    """On the baseline price, or else on the running cost of the award that it replaces."""
    gains = {name: old.total_cost - _once(old) for name, old in findings.replaced.items()}
    gains = {s.stage: gains[s.stage] - s.total_cost + _once(s) for s in stages if s.stage in gains}
    gains |= (
        {each.stage: each.saving - findings.added_carriage[each.stage] for each in findings.savings.stages}
        if findings.savings
        else {}
    )
    return [gains.get(stage.stage) for stage in stages]


def _years(paid: float, gain: float | None) -> Value:
    return None if gain is None else paid / gain if gain >= HALF_CENT else "Never"


def add_paybacks(page: Page, findings: Findings) -> None:
    stages = sorted(filter(_once, findings.result.costs.stages), key=lambda stage: -_once(stage))
    if not stages:
        return
    years, money, gains = (
        sum(contract_weights(findings.problem)),
        findings.money_format,
        _gains(findings, stages),
    )
    columns: Cells = {
        Column("Vendor"): [" + ".join(each.vendor or each.option for each in s.sources) for s in stages],
        Column(findings.stage_word.title()): [stage.stage for stage in stages],
        Column("Description"): [findings.descriptions.get(stage.stage) for stage in stages],
        **{
            Column(line.title, money): [years * stage.amount(line) or None for stage in stages]
            for line in (ONE_OFF, SWITCHING)
        },
        Column("Saving a year", money): gains,
        Column("Years to pay back", theme.CENTS): [
            _years(years * _once(stage), gain) for stage, gain in zip(stages, gains, strict=True)
        ],
    }
    page.heading("Paid once")
    page.grid(filled(columns), summed=(ONE_OFF.title, SWITCHING.title, "Saving"))
    priced = {each.stage for each in findings.savings.stages} if findings.savings else set()
    bases = {
        "the Baseline price, less any added freight and duty"
        if stage.stage in priced
        else f"the running cost of {findings.baseline_name}"
        for stage, gain in zip(stages, gains, strict=True)
        if gain is not None
    }
    if bases:
        page.text(f"The saving is on {', or else '.join(sorted(bases))}.", style=theme.NOTE)
