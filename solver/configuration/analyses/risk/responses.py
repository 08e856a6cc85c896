"""The two answers to a changed problem: keep the award, or make the best new one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.configuration.analyses.budget import NOT_REACHED, Answer, Budget
from solver.configuration.analyses.changes import with_room_for
from solver.configuration.analyses.risk.changes import Change, Names, changed
from solver.configuration.evaluation.pricing import price
from solver.configuration.model.plan import Plan, open_breaks
from solver.configuration.problem import Problem
from solver.errors import InfeasibleError

_TIE = 1e-12


def preferring(kept: Answer, best: Answer) -> Answer:
    """`best`, with the kept plan in place of its own where they tie."""
    held, found = kept.result, best.result
    if held and found and held.weighted_cost - found.weighted_cost <= _TIE * abs(held.total_cost):
        bound = min(found.lower_bound, held.weighted_cost)
        return replace(best, result=replace(found, plan=held.plan, costs=held.costs, lower_bound=bound))
    return kept if held and best.status == "infeasible" else best


def _impossible(error: InfeasibleError) -> Answer:
    return Answer("infeasible", obstacles=tuple(flaw.message for flaw in error.flaws))


@dataclass(frozen=True)
class Responder:
    """Solves within `budget`, for use in its jobs. No one solve takes more than `seconds`."""

    budget: Budget
    seconds: float

    def keep(self, problem: Problem, plan: Plan) -> Answer:
        """The best that `plan`'s options and shares can do, with breaks and service times set afresh."""
        nodes = [node for node in problem.network.nodes if not node.dedicated]
        award = {node.name: open_breaks(plan.shares_at(node.name)) for node in nodes}
        if gone := [
            f'"{node.name}" loses its source "{share.option}".'
            for node in nodes
            for share in award[node.name]
            if share.option not in node.open_quotes
        ]:
            return Answer("infeasible", obstacles=tuple(gone))
        try:
            answer = self.solve(problem.holding(award), [plan])
        except InfeasibleError as error:
            return _impossible(error)
        if answer is NOT_REACHED:
            return answer
        # Held shares are not checked against capacity and the stage's rules, so the plan is priced again.
        breaches = price(with_room_for(problem, plan), answer.result.plan if answer.result else plan).breaches
        return Answer("infeasible", obstacles=breaches) if breaches else answer

    def solve(self, problem: Problem, hints: Sequence[Plan]) -> Answer:
        return self.budget.solve(problem, hints, self.seconds)


@dataclass(frozen=True)
class Case:
    """A scenario, whose problem is only made when a job first needs it."""

    names: Names
    changes: Sequence[Change]
    responder: Responder

    @cached_property
    def _problem(self) -> Problem | Answer:
        try:
            return changed(self.names, self.changes) if self.changes else self.names.problem
        except InfeasibleError as error:
            return _impossible(error)

    def keep(self, plan: Plan) -> Answer:
        problem = self._problem
        return problem if isinstance(problem, Answer) else self.responder.keep(problem, plan)

    def improve(self, kept: Answer, today: Plan) -> Answer:
        """The best plan, which is the `kept` one in a tie. Failing that, the search starts near `today`."""
        if isinstance(problem := self._problem, Answer):
            return problem
        return preferring(kept, self.responder.solve(problem, [kept.result.plan if kept.result else today]))
