"""What each worksheet function of the part selection model answers."""

import math
from collections.abc import Callable

from solver.core.control import Control
from solver.parts import Costs, FamilyCosts, Generation, Problem, Result, price, solve
from xl_addin.addin.functions.call import Answer, Call, check_proven
from xl_addin.addin.functions.paths import read_paths
from xl_addin.commands.parts import findings_of
from xl_addin.errors import UserError
from xl_addin.reports.parts.findings import KINDS, Findings
from xl_addin.reports.parts.rules import rules_sheet


def _upgrade_path(call: Call) -> Answer:
    problem, result = _problem(call), _solved(call)
    if result.policy and not result.costs:
        return _rules(call, result)
    findings = Findings(problem, result)
    paths = result.family.products if result.family else {"": result.costs}
    stock = ["Last buy units"] * bool(problem.last_periods)
    rows: list[list[float | str]] = [
        ["Product", "Part", "First period", "Last period", *findings.kinds, *stock, "Status"]
    ]

    def from_stock(costs: Costs, step: Generation) -> float:
        names = [row.period for row in costs.periods]
        used = costs.periods[names.index(step.first_period) : names.index(step.last_period) + 1]
        return math.fsum(row.new_units for row in used if (row.part, row.period) in findings.stored)

    rows += [
        [
            product,
            step.part,
            step.first_period,
            step.last_period,
            *findings.cost_cells(step),
            *(from_stock(costs, step) for _ in stock),
            _status(result),
        ]
        for product, costs in paths.items()
        if costs
        for step in costs.path
    ]
    # One product needs no name, and without a chain it is always proven.
    return [row[not result.family : None if result.family or problem.chain else -1] for row in rows]


def _path_cost(call: Call) -> Answer:
    component = call.one_of(
        "Component", [*KINDS, "Best found", "Lower bound", "Status", "Warnings"], default="Total"
    )
    if component == "Warnings":
        later = findings_of(call.models, _problem(call), _solved(call)).warnings
        return [[str(warning)] for warning in (*call.models.warnings, *later)] or "None"
    if component not in KINDS:
        if "Path" in call.given:
            raise UserError(
                f'{component} is about the search for the best path. Leave out "Path", or ask for Total.'
            )
        result = _solved(call)
        if component == "Status":
            return _status(result)
        return result.total_cost if component == "Best found" else result.lower_bound
    if "Path" in call.given:
        return float(getattr(_proposed(call), KINDS[component]))
    result = _solved(call)
    check_proven(result.status, result.total_cost, result.gap)
    return float(getattr(result, KINDS[component]))


def _status(result: Result) -> str:
    return "Proven" if result.status == "optimal" else "Not proven"


def _problem(call: Call) -> Problem:
    assert call.models.parts is not None
    return call.models.parts


def _solved(call: Call) -> Result:
    return solve(_problem(call), time_limit=call.time_limit)


def _proposed(call: Call) -> Costs | FamilyCosts:
    problem = _problem(call)
    paths = read_paths(call.table("Path"), call.models, problem.is_family)
    costs = price(problem, paths if problem.is_family else paths.get("", {}), stop=Control(call.time_limit))
    if costs.breaches:
        raise UserError(f"The path breaks a rule: {costs.breaches[0]} Change the path, or the rule.")
    return costs


def _rules(call: Call, result: Result) -> Answer:
    """The table of the Part rules sheet."""
    assert result.policy is not None
    sheet = rules_sheet(Findings(_problem(call), result, call.models.currency), result.policy)
    (table,) = (block for block in sheet.blocks if block.area == sheet.tables[0].area)
    return [[cell if isinstance(cell, str | float) else "" for cell in row] for row in table.rows]


ANSWERS: dict[str, Callable[[Call], Answer]] = {"CW_UPGRADE_PATH": _upgrade_path, "CW_PATH_COST": _path_cost}
