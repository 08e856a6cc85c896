"""The nearest value of one rule at which some plan fits all the others."""

import math
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from solver.configuration.evaluation.costs import Costs
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.features.investment import MAX_INVESTMENT
from solver.configuration.methods.aim import Aim
from solver.configuration.methods.choices import Choices, choice_programme
from solver.configuration.methods.drafts import Draft
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.leading_ways import leading
from solver.configuration.methods.search import search
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.configuration.terms.edits import Edit
from solver.configuration.terms.measures import Count, Cumulative, Figures, IfUsed, Ratio
from solver.configuration.terms.rules import Rule
from solver.core.control import Control, InterruptedSolve
from solver.core.programme import SolverFailure
from solver.core.ranges import exceeds

# On a large tender, the last cent of a spend is a subset-sum problem. The value reached by then works.
SECONDS_A_LIMIT = 5.0
# Among more, a plan is found sooner with costs to tell them apart.
_MANY_WAYS = 5000


class Nearest(NamedTuple):
    """Rounded so that it still works as printed. If `hurried`, a nearer value may work too."""

    value: float
    hurried: bool = False


def nearest(problem: Problem, rule: Rule, control: Control) -> Nearest | None:
    """None if easing this rule alone is not enough."""
    if rule.kind is MAX_INVESTMENT:
        least = _least_investment(problem, control)
        return Nearest(_rounded(rule, least.investment)) if least else None
    several = sum(other.cell == rule.cell for other in problem.terms.rules) > 1
    if several or isinstance(rule.measure, Count | IfUsed):
        return _by_halving(problem, rule, rule.bound.value, control)
    began, patience = control.elapsed, _patience(control)
    if (reached := _by_ways_alone(problem, rule, control)) is None:
        return None
    if problem.max_investment is None or any_plan(problem.edited(rule.set_to(reached)), control):
        return Nearest(reached, control.elapsed - began > patience)
    return _by_halving(problem, rule, reached, control)


def any_plan(problem: Problem, control: Control) -> Costs | None:
    """The costs of some plan that keeps all the rules."""
    choices = choice_programme(Shortlist(_uncharged(problem)))
    if len(choices.ways) > _MANY_WAYS:
        choices.aim_at(np.array([way.direct for way in choices.ways]))
    ways = choices.pick(control, enough=lambda: True)
    costs = _priced(problem, ways) if ways else None
    if costs and costs.breaches:
        costs = _least_investment(problem, control)
    return None if not costs or exceeds(costs.investment, problem.max_investment) else costs


def out_of_reach(problem: Problem) -> dict[Rule, float]:
    """The rules that even the cheapest or fastest options break, with what those reach. Settings last."""
    lowest: dict[str, Figures] = {}
    found = {}
    for rule in sorted(problem.terms.rules, key=lambda rule: rule.cell.table is None):
        if isinstance(measure := rule.measure, Cumulative):
            if measure.field not in lowest:
                among = (leading(n) if measure.field == "lead_time" else n for n in problem.network.nodes)
                ways = [min(each.ways, key=attrgetter(measure.field)) for each in among]
                lowest[measure.field] = _figures(problem, _priced(problem, ways))
            if rule.broken(lowest[measure.field]):
                found[rule] = _rounded(rule, measure.value(lowest[measure.field]))
    return found


def _uncharged(problem: Problem, *edits: Edit) -> Problem:
    return problem.edited(*problem.terms.lifted(rules=False), *edits)


def _least_investment(problem: Problem, control: Control) -> Costs | None:
    best = Incumbent(_uncharged(problem, MAX_INVESTMENT.field.cleared()), control, Aim(0.0, investment=1.0))
    search(best)
    if not best.settled and not best.found:
        raise SolverFailure("No plan with the least investment was found.")
    return best.found and best.found[1]


def _by_ways_alone(problem: Problem, rule: Rule, control: Control) -> float | None:
    """The nearest value if investment had no limit."""
    choices = choice_programme(Shortlist(_uncharged(problem, rule.lifted())))
    reached = None
    # The best of a ratio is found by Dinkelbach's method: aim again at each value reached.
    while True:
        rule.measure.aim(choices, reached or rule.bound)
        if not (ways := _choose(choices, control)):
            return None
        value = rule.measure.value(_figures(problem, _priced(problem, ways)))
        found = rule.bound._replace(value=value)
        if reached and not found.passed_by(reached.value):
            return _rounded(rule, (max if found.at_least else min)(value, reached.value))
        if not isinstance(rule.measure, Ratio):
            return _rounded(rule, value)
        reached = found


def _by_halving(problem: Problem, rule: Rule, fails: float, control: Control) -> Nearest | None:
    """The nearest value beyond one that `fails`. Each plan found brings it in to that plan's own figure."""
    measures = [other.measure for other in problem.terms.rules if other.cell == rule.cell]

    def reached(edit: Edit, control: Control) -> float | None:
        if not (costs := any_plan(problem.edited(edit), control)):
            return None
        figures = _figures(problem, costs)
        values = [measure.value(figures) for measure in measures if measure.applies(figures)]
        return _rounded(rule, (min if rule.bound.at_least else max)(values, default=rule.bound.value))

    if (works := reached(rule.lifted(), control)) is None:
        return None
    halve, hurried, control = True, False, control.within(8 * SECONDS_A_LIMIT)
    while rule.bound._replace(value=fails).passed_by(closer := _tighter(rule, works)):
        if not control.remaining:
            return Nearest(works, True)
        # Few values can be reached at all, so every other try is at the very next one.
        trial, halve = _rounded(rule, (fails + closer) / 2) if halve else closer, not halve
        try:
            value = reached(rule.set_to(trial), control.within(max(1.0, control.remaining / 3)))
        except InterruptedSolve:
            value, hurried = None, True
        fails, works = (trial, works) if value is None else (fails, value)
    return Nearest(works, hurried)


def _patience(control: Control) -> float:
    return min(SECONDS_A_LIMIT, control.remaining / 3)


def _choose(choices: Choices, control: Control) -> list[Way] | None:
    """Ways within the rules that depend on ways alone, the best by the programme's objective."""
    enough = control.elapsed + _patience(control)
    return choices.pick(control, enough=lambda: control.elapsed > enough)


def _priced(problem: Problem, ways: Sequence[Way]) -> Costs:
    return Draft(problem, ways, [0] * len(ways)).priced[1]


def _figures(problem: Problem, costs: Costs) -> Figures:
    return PricedPlan.with_costs(problem, costs).figures


def _step(rule: Rule, value: float) -> float:
    """A cent or a hundredth of a per cent, or the third digit if that is finer."""
    if rule.measure.unit == "count":
        return 1.0
    return 10.0 ** min(
        -4 if rule.measure.unit == "share" else -2, math.floor(math.log10(abs(value) or 1)) - 2
    )


def _rounded(rule: Rule, value: float) -> float:
    """Towards the side on which the rule is easier to keep."""
    scale = round(1 / _step(rule, value))
    if rule.bound.at_least:
        return math.floor((value + 1e-12 * abs(value)) * scale) / scale
    return math.ceil((value - 1e-12 * abs(value)) * scale) / scale


def _tighter(rule: Rule, value: float) -> float:
    step = max(_step(rule, value), 1e-8 * abs(value))
    return value + step if rule.bound.at_least else value - step
