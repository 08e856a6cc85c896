"""Scenarios: what if tariffs rise, a currency moves or a vendor fails."""

from collections.abc import Sequence
from typing import Any

from solver.configuration.analyses.changes import Move
from solver.configuration.analyses.risk.exposure import Exposure
from solver.configuration.analyses.risk.regret import Contender
from solver.configuration.analyses.risk.study import ScenarioResult, StressTest, stress_test
from solver.configuration.analyses.risk.tipping import TippingPoint
from xl_addin.commands.chain import chain_of, findings_of
from xl_addin.commands.outcome import Outcome, Run
from xl_addin.inputs.models import Models
from xl_addin.reports.decisions.wording import cut_short
from xl_addin.reports.risk.exposure import exposure_sheet, exposure_summary, finite
from xl_addin.reports.risk.regret import plan_name
from xl_addin.reports.risk.scenarios import scenario_sheet, scenario_summary
from xl_addin.reports.risk.tipping import tipping_sheet, tipping_summary


def scenarios(models: Models, run: Run) -> Outcome:
    study = stress_test(
        chain_of(models),
        models.scenarios,
        time_limit=run.seconds_or_default(models),
        progress=run.counter("Solving the scenarios"),
        stop=run.stop,
    )
    findings, suggested = findings_of(models, study.best), not models.scenarios
    *summary, proof = scenario_summary(study, suggested)
    sheets = [scenario_sheet(findings, study, suggested)] if run.draw else []
    if study.exposures:
        summary.append(exposure_summary(study, findings.periods)[0])
        sheets += [exposure_sheet(findings, study)] if run.draw else []
    if study.tipping_points:
        summary += tipping_summary(study)[:-1]
        sheets += [tipping_sheet(findings, study)] if run.draw else []
    if study.status != "complete":
        proof = f"{cut_short(study.status)}, so some figures are missing or not proven. The sheets say which."
    return Outcome([*summary, proof], {"scenarios": _data(study, suggested)}, sheets)


def _data(study: StressTest, suggested: bool) -> dict[str, Any]:
    """A cost is null where there is no plan, or none was reached: its status says which."""
    return {
        "status": study.status,
        "total_cost": study.best.total_cost,
        "suggested": suggested,
        "scenarios": list(map(_scenario, study.scenarios)),
        "plans": [_plan(study, plan) for plan in study.plans],
        "least_regret": study.least_regret and plan_name(study, study.least_regret),
        "least_average": study.least_average and plan_name(study, study.least_average),
        "tipping_points": list(map(_tipping_point, study.tipping_points)),
        "vendors_lost": list(map(_vendor, study.exposures)),
    }


def _moves(moves: Sequence[Move]) -> dict[str, dict[str, float]]:
    return {move.stage: {source.option: source.share for source in move.after.sources} for move in moves}


def _scenario(scenario: ScenarioResult) -> dict[str, Any]:
    return {
        "name": scenario.name,
        "probability": scenario.probability,
        "best_cost": scenario.best.cost,
        "best_status": scenario.best.status,
        "best_weighted_cost": scenario.best.result and scenario.best.result.weighted_cost,
        "kept_cost": scenario.kept.cost,
        "kept_status": scenario.kept.status,
        "moves": _moves(scenario.moves),
    }


def _plan(study: StressTest, plan: Contender) -> dict[str, Any]:
    return {
        "name": plan_name(study, plan),
        "best_in": [study.scenarios[k - 1].name for k in plan.best_in if k],
        "total_cost": plan.kept[0].cost,
        "costs": {s.name: kept.cost for s, kept in zip(study.scenarios, plan.kept[1:], strict=True)},
        "failures": plan.failures,
        "worst_regret": plan.worst_regret if study.least_regret else None,
        "average_cost": plan.average_cost,
    }


def _tipping_point(point: TippingPoint) -> dict[str, Any]:
    return {
        "kind": point.kind,
        "name": point.name,
        "direction": "up" if point.direction > 0 else "down",
        "status": point.status,
        "today": point.today,
        "change": point.tips_at,
        "value": None if point.tips_at is None else point.value_at(point.tips_at),
        "moves": _moves(point.moves),
    }


def _vendor(exposure: Exposure) -> dict[str, Any]:
    return {
        "vendor": exposure.vendor,
        "best_cost": exposure.best.cost,
        "best_status": exposure.best.status,
        "spend": exposure.spend,
        "parts": [
            {
                "stage": part.stage,
                "stock_lasts": finite(part.stock_lasts),
                "replacement": part.replacement,
                "replacement_lead_time": finite(part.replacement_lead_time),
            }
            for part in exposure.parts
        ],
    }
