"""Runs the methods that apply to a problem, and makes sure of a usable plan before any slow step."""

from collections.abc import Sequence
from functools import partial
from typing import Protocol

from solver.configuration.methods import cyclic, tree
from solver.configuration.methods.incumbent import Incumbent, Part
from solver.configuration.methods.limited import (
    flat,
    frontier,
    hub,
    investment,
    limited_start,
    shared_parts,
    vendor_sets,
)
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.methods.task import Task
from solver.configuration.model.flows import longest_paths
from solver.configuration.model.ways import Way
from solver.core.control import InterruptedSolve
from solver.core.programme import surviving_failure

# On a chain this many stages deep, stock at the end alone is a far better start than stock everywhere.
_DEEP = 20


class Method(Protocol):
    """A module. It offers plans and bounds to the task's `best`, and need not settle it."""

    def applies(self, task: Task) -> bool: ...

    def solve(self, task: Task) -> None: ...


# Until the search is settled, each step in turn runs the first of its methods that applies.
STEPS: Sequence[Sequence[Method]] = (
    [flat, frontier],
    [limited_start],
    [hub, investment, vendor_sets, shared_parts],
    [tree, cyclic],
)


def start(best: Incumbent, ways: Sequence[Sequence[Way]] = ()) -> Shortlist:
    """The step that no time limit cuts short: a first plan, where the limits allow it, and a first bound."""
    shortlist = Shortlist(best.problem, best.aim, ways)
    stages = enumerate(shortlist.ways)
    likely = [min(some, key=partial(shortlist.likely_cost, i)) if some[1:] else some[0] for i, some in stages]
    best.offer(likely, [0] * len(likely))
    if not best.leader.added:
        fastest = [min(some, key=lambda w: (w.lead_time, w.added)) for some in shortlist.ways]
        best.offer(fastest, [0] * len(likely))
    elif max(longest_paths(shortlist.nodes, [1] * len(likely))) > _DEEP:
        best.offer(likely, shortlist.latest)
    best.raise_bound(shortlist.floor() if shortlist.complete else shortlist.floor_of_all())
    return shortlist


def search(best: Incumbent, shortlist: Shortlist | None = None) -> None:
    """Improve `best` until it is settled or close enough, no method is left, or its control interrupts."""
    if best.is_close:
        return
    best.control.check()
    shortlist = shortlist or start(best)
    among = best if shortlist.complete else Part(best, best.lower_bound, best.lower_bound)
    task = Task(among, shortlist, _serve)
    try:
        for methods in STEPS:
            with surviving_failure():
                if not among.settled and (method := next((m for m in methods if m.applies(task)), None)):
                    method.solve(task)
    except InterruptedSolve:
        if not best.is_close:
            raise
    else:
        best.gave_up = not best.settled


def _serve(other: Incumbent, ways: Sequence[Sequence[Way]]) -> None:
    try:
        search(other, start(other, ways))
    finally:
        other.hand_over()
