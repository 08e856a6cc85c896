"""When no plan fits: the fewest rules that are in conflict, and the nearest values of them that work.

A rule here is one cell, which may bound many figures, as "each vendor" does.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from solver.configuration.evaluation.costs import Costs
from solver.configuration.features.investment import MAX_INVESTMENT
from solver.configuration.nearest import SECONDS_A_LIMIT, any_plan, nearest, out_of_reach
from solver.configuration.problem import Problem
from solver.configuration.terms.award_rules import subject
from solver.configuration.terms.edits import Edit, max_sources
from solver.configuration.terms.rules import Rule
from solver.core.control import Control, InterruptedSolve
from solver.errors import Flaw, ProblemError

# Once a conflict is known, at most this many smaller sets are tried for another.
_MOST_TRIED = 100
# Letting more stages than this split, only to see whether that helps, takes too long.
_MOST_SPLIT = 600
_MOST_NAMED, _MOST_IN_CONFLICT = 3, 8

UNEXPLAINED = Flaw("No plan meets all the limits together.", "Loosen one, or allow more time to find which.")


def explain(problem: Problem, control: Control) -> Iterator[Flaw]:
    """Changes that are each enough on their own or, if there are none, some that are enough together."""
    # It ends a little early, so that a conflict is named even if its nearest values are not found.
    control = control.within(0.9 * control.remaining)
    needed = out_of_reach(problem)
    conflict = list(needed) or _smallest(problem, control)
    # The older limits are few, and their sentences do not list each other.
    own = any(rule.cell.table == "rules" for rule in conflict)
    named = conflict if own and len(conflict) <= _MOST_IN_CONFLICT else []
    eased, unknown = {}, list[Rule]()
    for position, rule in enumerate(conflict if len(needed) <= 1 else ()):
        seconds = min(
            control.remaining / min(len(conflict) - position, 3), 4 * SECONDS_A_LIMIT if own else math.inf
        )
        try:
            found = nearest(problem, rule, control.within(seconds))
        except InterruptedSolve:
            found, unknown = None, [*unknown, rule]
        if found:
            eased[rule], hurried = found
            yield _flaw(
                problem, rule, named, _works(rule, found.value, ", of those found in the time" * hurried)
            )
    with suppress(InterruptedSolve):
        if not (eased or unknown):
            eased = _together(problem, needed, control.within(6 * SECONDS_A_LIMIT) if own else control)
            for rule, value in eased.items():
                yield _flaw(
                    problem, rule, named, _works(rule, value, ", along with the other changes listed")
                )
    for rule in named if named or eased else conflict[: len(conflict) == 1]:
        if rule not in eased:
            alone = "Other rules are in conflict too, so easing this one alone is not enough."
            yield _flaw(
                problem,
                rule,
                named,
                "Ease it: no value that works was found in the time." if rule in unknown else alone,
            )
    if named:
        yield from _in_the_way(_keeping(problem, named), named, control)


def _works(rule: Rule, value: float, condition: str) -> str:
    return f"The nearest value that works is {rule.shown(value)}{condition}."


def _cells(problem: Problem) -> list[Rule]:
    return list({rule.cell: rule for rule in problem.terms.rules}.values())


def _keeping(problem: Problem, rules: Sequence[Rule]) -> Problem:
    return problem.edited(*(rule.lifted() for rule in _cells(problem) if rule not in rules))


def _smallest(problem: Problem, control: Control) -> list[Rule]:
    """A conflict that needs each of its rules, by Junker's halving; then any of fewer that is soon found."""

    def clash(rules: Sequence[Rule]) -> bool:
        """It is False where there is no time to tell, which only leaves a rule too many in the conflict."""
        with suppress(InterruptedSolve):
            control.check()
            return not any_plan(_keeping(problem, rules), control.within(seconds))
        return False

    def needed(given: list[Rule], others: list[Rule], changed: bool = False) -> list[Rule]:
        if changed and clash(given):
            return []
        if len(others) <= 1:
            return others
        first, second = others[: len(others) // 2], others[len(others) // 2 :]
        late = needed(given + first, second, True)
        return needed(given + late, first, bool(late)) + late

    cells, seconds = _cells(problem), min(SECONDS_A_LIMIT, control.remaining / 8)
    conflict, ends = needed([], cells), control.elapsed + SECONDS_A_LIMIT
    for size in range(1, len(conflict) if len(conflict) < len(cells) else 0):
        for some in combinations(cells, size) if math.comb(len(cells), size) <= _MOST_TRIED else ():
            if control.elapsed < ends and not set(some) < set(conflict) and clash(some):
                return list(some)
    return conflict


def _together(problem: Problem, needed: dict[Rule, float], control: Control) -> dict[Rule, float]:
    """Take the rules in turn, and ease each that cannot be met along with those before it."""
    order = sorted(_cells(problem), key=lambda rule: rule.kind is MAX_INVESTMENT)
    for position, rule in enumerate(order):
        eased = [each.set_to(value) for each, value in needed.items()]
        so_far = problem.edited(*eased, *(later.lifted() for later in order[position + 1 :]))
        if not any_plan(so_far, control):
            found = nearest(so_far, next(own for own in so_far.terms.rules if own.cell == rule.cell), control)
            if found and rule.bound.passed_by(found.value):
                needed[rule] = found.value
    return needed


def _kept(problem: Problem, rule: Rule) -> str:
    if rule.cell.table == "rules":
        row = problem.rules[rule.cell.row or 0]
        rule = rule._replace(subject=subject(row, problem.terms.own.bids.scope(row)))
    return rule.worded(rule.kind.kept, bound=rule.shown(rule.bound.value))


def _flaw(problem: Problem, rule: Rule, conflict: Sequence[Rule], fix: str) -> Flaw:
    others = " and meets the other limits" if len(_cells(problem)) > 1 else ""
    if rule in conflict:
        others = "".join(f", and also {_kept(problem, other)}" for other in conflict if other is not rule)
    if stuck := _stuck(problem, rule) if [rule] == conflict and rule.measure.scope.stage else ():
        others += f": no award of {_some(stuck)} does"
    return Flaw(f"No plan {_kept(problem, rule)}{others}.", fix, *rule.cell)


def _stuck(problem: Problem, rule: Rule) -> list[str]:
    """The stages at which no way keeps a rule that is about each stage."""
    terms = _keeping(problem, [rule]).terms
    stages = [node.name for node in problem.network.nodes if not any(map(terms.allows, node.ways))]
    return stages if len(terms.rules) > 1 else []


def _some(names: Sequence[str]) -> str:
    more = f" or {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return ", ".join(f'"{name}"' for name in names[:_MOST_NAMED]) + more


def _in_the_way(problem: Problem, conflict: Sequence[Rule], control: Control) -> Iterator[Flaw]:
    """What is no rule, but without which the `conflict`, all the rules of `problem`, could be met."""

    def fitting(edit: Edit) -> Costs | None:
        with suppress(InterruptedSolve, ProblemError):
            return any_plan(problem.edited(edit), control.within(SECONDS_A_LIMIT))
        return None

    own, network = [rule for rule in conflict if rule.cell.table == "rules"], problem.network
    bids = [n for rule in own for n in problem.terms.own.bids.touched(problem.rules[rule.cell.row or 0])]
    nodes = {(stage := problem.options[n].stage): network.nodes[network.index[stage]] for n in bids}
    marks = [n for n, row in enumerate(problem.options) if row.use == "required" and row.stage in nodes]
    if marks and (costs := fitting(Edit("options", {"use": None}, marks))):
        used = {(stage.stage, source.option) for stage in costs.stages for source in stage.sources}
        dropped = [n for n in marks if (problem.options[n].stage, problem.options[n].name) not in used]
        for n, row in [(n, problem.options[n]) for n in dropped[:_MOST_NAMED]]:
            message = f'"{row.name}" is required at "{row.stage}", which stands in the way of the rules.'
            yield Flaw(message, "Clear the mark, or ease the rule.", "options", n, "use")
    counts = [int(r.bound.value) for r in own if r.bound.at_least and r.measure.unit == "count"]
    most = max([2, *counts]) if any(rule.measure.scope.stage for rule in own) else 2
    wider = {name: most for name, node in nodes.items() if node.sharing.max_sources < most}
    if 0 < len(wider) <= _MOST_SPLIT and fitting(max_sources(problem, wider)):
        where = _some(list(wider)) if len(wider) <= _MOST_NAMED else "the stages that it is about"
        message = "A rule does not raise a stage's Max sources, and with a split this conflict would go."
        yield Flaw(message, f"Set Max sources to {most} for {where}.", *own[0].cell)
