"""Strategies: the award under each set of rules, side by side."""

from typing import Any

from solver import configuration
from solver.errors import ProblemError
from xl_addin.commands.chain import chain_of, findings_of
from xl_addin.commands.outcome import Outcome, Run, warning_data
from xl_addin.inputs.models import Models
from xl_addin.reports.decisions.strategies import Side, Sides


def strategies(models: Models, run: Run) -> Outcome:
    study = configuration.strategies(
        chain_of(models),
        time_limit=run.seconds_or_default(models),
        progress=run.counter("Solving the strategies"),
        stop=run.stop,
    )
    conflicts = {each.name: models.locate(ProblemError(each.flaws)).faults for each in study.strategies}
    sides = Sides(findings_of(models, study.best), study, conflicts)
    rows = [_data(side) | {"conflict": warning_data(conflicts[side.name])} for side in sides.sides]
    data = {"status": study.status, "strategies": rows}
    return Outcome(sides.summary(), {"strategies": data}, [sides.sheet()] if run.draw else [])


def _data(side: Side) -> dict[str, Any]:
    """With no plan, each figure is null."""
    result = side.strategy.result
    costs = result.costs if result else None
    awards = (
        {s.stage: {each.option: each.share for each in s.sources} for s in costs.stages} if costs else None
    )
    return {
        "name": side.name,
        "kind": side.strategy.kind,
        "status": side.strategy.status,
        "total_cost": costs.total_cost if costs else None,
        "weighted_cost": costs.weighted_cost if costs else None,
        "vendors": len(costs.vendors) if costs else None,
        "saving": side.saving,
        "moved": side.moved,
        "origin_spend": dict(costs.origin_spend) if costs else None,
        "breaches": list(costs.breaches) if costs else None,
        "awards": awards,
    }
