"""What-ifs: how the plan moves with its assumptions."""

from typing import Any

from solver.configuration.analyses import what_ifs
from solver.configuration.analyses.variations import VARIATIONS
from xl_addin.commands.chain import chain_of, cost_data, findings_of
from xl_addin.commands.outcome import Outcome, Run
from xl_addin.inputs.models import Models
from xl_addin.reports.decisions.trade_off import trade_off_sheet, trade_off_summary
from xl_addin.reports.decisions.what_if import what_if_sheet, what_if_summary


def what_if(models: Models, run: Run) -> Outcome:
    # With no lead times, only the demand and the cost of holding batches can move a figure.
    untimed = "lead times" in models.assumed and not models.what_if
    moving = ("demand", "holding_rate")[: 1 + bool(chain_of(models).holding_rate)] if untimed else VARIATIONS
    study = what_ifs.what_if(
        chain_of(models),
        {name: models.what_if.get(name) for name in moving},
        compare=run.compare,
        time_limit=run.seconds_or_default(models),
        progress=run.counter("Solving the what-ifs"),
        stop=run.stop,
    )
    data = {
        "status": study.status,
        "total_cost": study.best.total_cost,
        "sweeps": {name: list(map(_scenario_data, sweep)) for name, sweep in study.sweeps.items()},
        "comparisons": {
            key: {"total_cost": plan.total_cost, "longest_path": plan.costs.longest_path}
            for key, plan in study.best.comparisons.items()
        },
    }
    findings = findings_of(models, study.best)
    summary, sheets = what_if_summary(findings, study), [what_if_sheet(findings, study)] if run.draw else []
    if not untimed:
        speed, *_, curve_proof = trade_off_summary(study, findings.periods)
        summary += [speed, curve_proof]
        sheets += [trade_off_sheet(findings, study)] if run.draw else []
    return Outcome(summary, {"what_if": data}, sheets)


def _scenario_data(point: what_ifs.Scenario) -> dict[str, Any]:
    return {
        "value": point.value,
        "status": point.status,
        **cost_data(point.result.costs if point.result else None),
        "weighted_cost": point.result and point.result.weighted_cost,
        "unchanged_cost": point.unchanged_cost,
        "changes": dict(point.changes),
    }
