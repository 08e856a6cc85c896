"""Optimize parts: the part to design in now, and when to replace it."""

import math
import time
from dataclasses import asdict
from typing import Any

from solver import parts
from solver.errors import NoPlanError, ProblemError, SearchFailedError
from solver.parts import Costs, Generation, Life, Policy, Problem, Result, Sourcing, Span
from solver.parts.analyses.price_rises import unpaid_rises
from solver.parts.breakdown import summed
from xl_addin.commands.outcome import Outcome, Run, picked
from xl_addin.errors import UserError
from xl_addin.inputs.models import Models
from xl_addin.reports.parts import family_summary, last_buys, parts_sheets, wording
from xl_addin.reports.parts.findings import Findings

# With no time limit set, the what-ifs of a very large policy still should not hold its answer back for long.
_WHAT_IF_SECONDS = 30.0
# Each what-if of a family takes about as long as its answer. With time for fewer, none is worth waiting for.
_FEWEST_SOLVES = 5


def optimize_parts(models: Models, run: Run) -> Outcome:
    """One product alone is solved in full, as half an answer is of no use. A time limit cuts its what-ifs."""
    problem = models.parts
    if problem is None:
        raise UserError(
            "This workbook has no parts to choose among. It needs the sheets Part settings, Parts, Periods "
            "and Part costs; a new model has them ready to fill in."
        )
    started = time.perf_counter()
    findings = findings_of(models, problem, _solved(problem, models, run))
    sheets = []
    if run.draw:
        run.progress("Optimizing parts: trying other costs, demand and returns…")
        limit = run.seconds_for(models)
        left = _WHAT_IF_SECONDS if limit is None else max(0.0, limit - (time.perf_counter() - started))
        if problem.is_family and findings.result.solve_seconds * _FEWEST_SOLVES > left:
            left = 0.0
        sheets = parts_sheets(
            findings, parts.sensitivity(problem, findings.result, time_limit=left, stop=run.stop)
        )
    return Outcome(_summary(findings), {"parts": _data(findings)}, sheets)


def findings_of(models: Models, problem: Problem, result: Result) -> Findings:
    warnings = models.locate(ProblemError(unpaid_rises(problem, result))).faults
    return Findings(problem, result, models.currency, warnings)


def _solved(problem: Problem, models: Models, run: Run) -> Result:
    started, shown = time.perf_counter(), 0

    def stop() -> bool:
        nonlocal shown
        if (seconds := int(time.perf_counter() - started)) > shown:
            run.progress(f"Optimizing parts, {(shown := seconds)} s…")
        return run.stop()

    run.progress("Optimizing parts…")
    limit = run.seconds_or_default(models) if problem.is_family or problem.chain else None
    try:
        return parts.solve(problem, compare=run.compare, stop=stop, time_limit=limit)
    except SearchFailedError:
        raise
    except NoPlanError as error:
        if limit is not None and time.perf_counter() - started >= limit:
            raise UserError(
                f"Part selection had no answer after {limit:g} seconds. Set a longer Time limit."
            ) from error
        raise UserError(f"{error} Run it again, and let it finish.") from error


def _summary(findings: Findings) -> list[str]:
    if family := findings.result.family:
        lead = [family_summary.advice(findings, family), wording.outcome(findings)]
        lead += family_summary.common_part(findings)
    else:
        lead = [wording.advice(findings), wording.outcome(findings), *wording.part_alone(findings)]
    lead += last_buys.advice(findings)
    return [*lead, wording.proof(findings), *wording.reacting(findings), *wording.cautions(findings)]


def _data(findings: Findings) -> dict[str, Any]:
    result = findings.result
    data = picked(result, "status", "total_cost", "lower_bound")
    data |= summed([result]) | {"solve_seconds": result.solve_seconds}
    if result.family:
        data["products"] = [
            {"product": name, "path": _path(costs)} for name, costs in result.family.products.items()
        ]
        data["lives"] = [_step(life) | {"products": list(life.products)} for life in result.family.lives]
    elif result.costs:
        data["path"] = _path(result.costs)
        for name in findings.problem.products:
            data["products"] = [{"product": name, "path": data["path"]}]
        if result.policy:
            data["reacting"] = {"total_cost": result.policy.total_cost, "saving": findings.reacting_saving}
    elif result.policy:
        data["policy"] = _policy(result.policy)
    if findings.problem.chain:
        data["sourcing"] = list(map(_sourcing, result.sourcing))
    if any(part.last_buy for part in findings.problem.parts):
        data["last_buys"] = list(map(asdict, result.last_buys))
    data["comparisons"] = {key: _comparison(other) for key, other in result.comparisons.items()}
    data["warnings"] = [
        {"sheet": each.sheet, "cell": each.cell, "message": f"{each.message} {each.fix}"}
        for each in findings.warnings
    ]
    return data


def _comparison(other: Result) -> dict[str, Any]:
    return picked(other, "total_cost", *(["status", "lower_bound"] if other.status != "optimal" else []))


def _path(costs: Costs) -> list[dict[str, Any]]:
    return list(map(_step, costs.path))


def _step(step: Generation | Life) -> dict[str, Any]:
    return picked(step, "part", "first_period", "last_period", "total_cost")


def _sourcing(sourcing: Sourcing) -> dict[str, Any]:
    stages = [picked(row, "stage", "option", "service_time", "safety_stock") for row in sourcing.costs.stages]
    return picked(sourcing, "period", "part", "chance") | {"stages": stages}


def _policy(policy: Policy) -> dict[str, Any]:
    return {
        "moves": [vars(move) | {"span": _span(move.span)} for move in policy.moves],
        "rules": [
            vars(rule)
            | {
                "keep": list(map(_span, rule.keep)),
                "renew": list(map(_span, rule.renew)),
                "possible": _span(rule.possible),
            }
            for rule in policy.rules
        ],
        "uses": [asdict(use) for use in policy.uses],
        "periods": [picked(row, "period", "redesign_chance", "miss_chance") for row in policy.periods],
    }


def _span(span: Span) -> dict[str, Any]:
    """JSON has no infinity, so an open end is null."""
    low, high = (end if math.isfinite(end) else None for end in (span.low, span.high))
    return {"low": low, "high": high, "closed": span.closed}
