"""The trap in pricing at introduction: a later, higher price is never paid."""

from solver.core.ranges import exceeds
from solver.errors import Flaw
from solver.parts.problem import Problem
from solver.parts.result import Result
from solver.parts.solving import chances


def unpaid_rises(problem: Problem, result: Result) -> list[Flaw]:
    """For each part that the answer uses at less than a later cost: its steepest rise. Steepest first."""
    if problem.pricing == "each_period":
        return []
    rows = {(row.part, row.period): index for index, row in enumerate(problem.costs)}
    ordered = {(row.part, row.period) for row in problem.open_costs()}
    found: dict[str, tuple[float, Flaw]] = {}
    for part, since, period in _uses(problem, result):
        if (part, since) not in rows or (part, period) not in ordered:
            continue
        paid, later = (problem.costs[rows[part, name]].cost for name in (since, period))
        if exceeds(later, paid) and later - paid > found.get(part, (0.0,))[0]:
            message = (
                f'"{part}" costs {later:,.10g} in "{period}", but this answer goes on paying its price in '
                f'"{since}", {paid:,.10g}.'
            )
            fix = 'If you would pay each period\'s price, set Pricing to "Each period".'
            found[part] = later - paid, Flaw(message, fix, "costs", rows[part, period], "cost")
    return [flaw for _, flaw in sorted(found.values(), key=lambda rise: -rise[0])]


def _uses(problem: Problem, result: Result) -> list[tuple[str, str, str]]:
    """Each part with its period of introduction and a period in which new units of it are bought."""
    if family := result.family:
        return [
            (life.part, life.first_period, row.period)
            for life in family.lives
            for rows in life.products.values()
            for row in rows
            if row.new_units
        ]
    grid = problem.grid
    states = [state for state in chances(problem, result) if grid.new[state[1:]]]
    return [(grid.parts[part], grid.periods[since], grid.periods[period]) for part, since, period in states]
