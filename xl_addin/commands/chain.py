"""Optimize chain: the best option and the best place for stock at every stage."""

from dataclasses import asdict, replace
from typing import Any

from solver import configuration
from solver.configuration import Costs, Problem, Progress, Result
from solver.configuration.features import LINES_BY_AGE
from solver.core.ranges import LARGEST
from solver.errors import ProblemError
from xl_addin.commands.outcome import DEFAULT_TIME_LIMIT, Outcome, Run, picked, warning_data
from xl_addin.errors import UserError
from xl_addin.inputs.models import Models
from xl_addin.reports.chain import chain_sheets, rules, wording
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.seasons import peak_warnings
from xl_addin.reports.omissions import omissions
from xl_addin.reports.phrases import money

_SOURCE_KEYS = (
    "option",
    "vendor",
    "share",
    "price",
    "landed_cost",
    "order_quantity",
    "reorder_point",
    "spend",
)


def optimize_chain(models: Models, run: Run) -> Outcome:
    problem = chain_of(models)
    result = solve_aloud(problem, run, run.seconds_or_default(models), compare=run.compare)
    findings = findings_of(models, result)
    if run.seconds_for(models) is None:
        findings = replace(findings, default_time_limit=DEFAULT_TIME_LIMIT)
    peaks = models.locate(ProblemError(peak_warnings(findings))).faults
    caveats = (*findings.omissions.caveats, *(f"{each.message} {each.fix}" for each in peaks))
    findings = replace(findings, omissions=replace(findings.omissions, caveats=caveats))
    sheets = chain_sheets(findings) if run.draw else []
    if run.draw and models.history:
        from xl_addin.reports.history import history_sheet

        sheets.append(history_sheet(models.history, models.period_unit))
    data = _data(result) | _baseline_data(findings) | _rule_data(findings) | {"warnings": warning_data(peaks)}
    return Outcome(_summary(findings), {"configuration": data}, sheets)


def chain_of(models: Models) -> Problem:
    if models.configuration is None:
        raise UserError(
            "This workbook has no supply chain. It needs the sheets Settings, Options, Links and Demand; a "
            "new model has them ready to fill in."
        )
    return models.configuration


def findings_of(models: Models, result: Result) -> Findings:
    left_out = omissions(models, "configuration")
    read = models.period_unit, models.currency, left_out, models.conversions
    version = models.formats.get("configuration", 1)
    return Findings(chain_of(models), result, *read, format=version, unbid=models.unbid)


def solve_aloud(problem: Problem, run: Run, time_limit: float | None, compare: bool = False) -> Result:
    """Solve, telling the user how the search is going."""
    run.progress("Optimizing the chain…")
    return configuration.solve(
        problem,
        time_limit=time_limit,
        compare=compare,
        progress=lambda progress: run.progress(_progress_text(progress)),
        stop=run.stop,
    )


def _progress_text(progress: Progress) -> str:
    start = f"Optimizing the chain, {progress.seconds:.0f} s"
    if progress.total_cost is None:
        return f"{start}: looking for a first plan"
    gap = max(progress.total_cost - max(progress.lower_bound, 0.0), 0.0)
    return f"{start}: best so far {money(progress.total_cost)}, at most {money(gap)} to gain"


def _summary(findings: Findings) -> list[str]:
    return [
        wording.answer(findings),
        wording.claim(findings),
        *findings.omissions.warnings,
        wording.actions(findings),
        *wording.small_print(findings),
        *wording.total(findings),
        *rules.weights(findings),
        *rules.sentences(findings),
        *findings.conversions,
        *wording.doubts(findings.problem),
    ]


def cost_data(costs: Costs | None) -> dict[str, float | None]:
    """A plan's costs for the JSON. With no plan, each is null."""
    return {
        "total_cost": costs.total_cost if costs else None,
        **{line.key: costs.amount(line) if costs else None for line in LINES_BY_AGE},
        **{key: getattr(costs, key, None) for key in ("investment", "longest_path")},
    }


def _baseline_data(findings: Findings) -> dict[str, Any]:
    return {"baseline": asdict(findings.savings)} if findings.savings else {}


def _rule_data(findings: Findings) -> dict[str, Any]:
    """The rows of Rules that are in force. A cost that was not worked out is null."""
    rows = [
        {
            "name": limit.name,
            "value": limit.value(findings.figures),
            "binds": rules.binds(findings, limit, cost),
        }
        | {key: getattr(cost, key, None) for key in ("cost", "money", "proven")}
        for limit, cost in rules.costs_of(findings).items()
        if limit.key == "rule"
    ]
    return {"weighted_cost": findings.result.weighted_cost, "rules": rows}


def _data(result: Result) -> dict[str, Any]:
    costs = result.costs
    return {
        "status": result.status,
        **cost_data(costs),
        # Only weights make a cost negative. A search cut short may have no bound, and JSON has no infinity.
        "lower_bound": max(-LARGEST if costs.weights else 0.0, result.lower_bound),
        "solve_seconds": result.solve_seconds,
        "stages": [
            picked(stage, "stage", "option", "service_time", "safety_stock", "base_stock")
            | {"sources": [picked(source, *_SOURCE_KEYS) for source in stage.sources]}
            for stage in costs.stages
        ],
        "vendors": [asdict(award) for award in costs.awards],
        "comparisons": {key: {"total_cost": other.total_cost} for key, other in result.comparisons.items()},
        "limit_costs": [
            {key: value for key, value in asdict(limit).items() if value is not None}
            for limit in result.limit_costs
            if limit.limit != "rule"
        ],
    }
