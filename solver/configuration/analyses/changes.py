"""What differs between two plans of one chain, and what it takes to keep one when the inputs change."""

from typing import NamedTuple

from solver.configuration.analyses.budget import Budget
from solver.configuration.evaluation.costs import Costs, StageCosts
from solver.configuration.evaluation.result import Result
from solver.configuration.model.plan import Plan
from solver.configuration.problem import Problem
from solver.configuration.terms.edits import max_sources
from solver.core.ranges import percent
from solver.errors import NoPlanError, SearchFailedError


def first_solve(budget: Budget, problem: Problem, share: float, compare: bool = False) -> Result:
    """The plan that an analysis starts from, in a share of its time unless that finds none."""
    try:
        return budget.start(problem, compare, share * budget.control.remaining)
    except NoPlanError as error:
        if "stopped" in str(error) or isinstance(error, SearchFailedError):
            raise
    return budget.start(problem, compare)


def with_room_for(problem: Problem, plan: Plan) -> Problem:
    """The problem in which a plan that is kept may stay split, unless the user has set Max sources.

    The default depends on the volume, so a fall in demand would otherwise break a rule that nobody made.
    """
    network, stated = problem.network, {row.name for row in problem.stages if row.max_sources is not None}
    wider = {
        name: len(shares)
        for name, shares in plan.shares.items()
        if name not in stated and len(shares) > network.nodes[network.index[name]].sharing.max_sources
    }
    return problem.edited(max_sources(problem, wider)) if wider else problem


class Move(NamedTuple):
    """A stage whose options or shares differ between two plans."""

    stage: str
    before: StageCosts
    after: StageCosts


def moves(before: Costs, after: Costs) -> tuple[Move, ...]:
    """Suppliers first. Another price break of the same option is no move."""
    pairs = zip(before.stages, after.stages, strict=True)
    return tuple(Move(old.stage, old, new) for old, new in pairs if _shares(old) != _shares(new))


def changed_options(before: Costs, after: Costs) -> tuple[tuple[str, str], ...]:
    """Each stage that moves, with what it has afterwards."""
    return tuple((move.stage, award_of(move.after)) for move in moves(before, after))


def award_of(stage: StageCosts) -> str:
    """The stage's option or, where it is split, each with its share: "Alder 70% + Birch 30%"."""
    if len(stage.sources) == 1:
        return stage.option
    return " + ".join(f"{source.option} {percent(source.share)}" for source in stage.sources)


def _shares(stage: StageCosts) -> dict[str, float]:
    return {source.option: source.share for source in stage.sources}
