"""A tender: most of the ways belong to purchases that all wait on one service time, the *hub*.

With that time given, their costs separate, and what is left is a small programme over the awards. The times
are taken in order of their bounds. The multipliers that price the limits at one time bound all the others
too, so most are never solved.
"""

import math
from collections import Counter

import numpy as np

from solver.configuration.methods.candidates import Candidates
from solver.configuration.methods.choices import Choices, choice_programme
from solver.configuration.methods.cyclic import MOST_MOVES, about_best, close, relax_at
from solver.configuration.methods.incumbent import Part
from solver.configuration.methods.lattice import Lattice
from solver.configuration.methods.limited.priced_ways import PricedWays
from solver.configuration.methods.task import Task
from solver.core.arrays import Floats, least
from solver.core.ranges import LIMIT_SLACK

_MOST_OF_THE_WAYS = 0.8


def hub_of(candidates: Candidates) -> int:
    """The junction that is a hub, or −1."""
    shortlist, choices = candidates.shortlist, Counter[int]()
    for node, ways, (_, outbound) in zip(
        shortlist.nodes, shortlist.ways, candidates.timing.edges, strict=False
    ):
        choices[-1 if node.suppliers else outbound] += len(ways) - 1
    hub, count = choices.most_common(1)[0]
    return hub if count > _MOST_OF_THE_WAYS * choices.total() else -1


def applies(task: Task) -> bool:
    return task.is_large and sum(task.candidates.counts()) <= MOST_MOVES and hub_of(task.candidates) >= 0


def solve(task: Task) -> None:
    if lattice := Lattice.of(task.candidates, task.best.control):
        _Tender(lattice, hub_of(task.candidates), task).solve()
    else:
        task.best.raise_bound(math.inf)


class _Tender:
    """`bounds` has a lower bound for the plans that make each move."""

    def __init__(self, lattice: Lattice, hub: int, task: Task) -> None:
        self.lattice, self.hub, self.task = lattice, hub, task
        self.best = best = task.best
        at_hub = lattice.junction[lattice.ends] == hub
        # The state of the hub that each move needs, counted from its first; −1 if it needs none.
        self.state = np.where(at_hub, lattice.ends - lattice.first_state[hub], -1).max(axis=0)
        self.count = lattice.sizes[hub]
        self.bounds = np.full(len(self.state), best.lower_bound)
        self._bound(*about_best(lattice, best))
        self.cost = lattice.costs_about(best.leader.added)
        self.investment = lattice.costs_about(best.leader.added, 1.0) - self.cost

    def solve(self) -> None:
        best, priced, solved = self.best, set(), np.zeros(self.count, dtype=bool)
        unproven = math.inf
        while not solved.all():
            needs = self.state >= 0
            bounds = np.where(solved, math.inf, least(self.bounds[needs], self.state[needs], self.count))
            state = int(bounds.argmin())
            best.raise_bound(min(bounds[state], unproven))
            if best.settled or bounds[state] >= best.cutoff:
                return
            if state not in priced:
                priced.add(state)
                self._price(state)
                continue
            solved[state] = True
            part = Part(best, bounds[state], min(bounds[~solved].min(initial=math.inf), unproven))
            self._pick(state, part)
            if not part.settled:
                close(self.lattice.keep(np.isin(self.state, (-1, state)) & (self.bounds < best.cutoff)), part)
            unproven = min(unproven, part.lower_bound)

    def _at(self, state: int) -> tuple[Choices, Floats]:
        """The awards with the hub in this state, and what each way then costs at the least."""
        lattice, moves = self.lattice, np.isin(self.state, (-1, state))

        def by_way(per_move: Floats) -> Floats:
            lowest = least(per_move[moves], lattice.way[moves], len(lattice.ways))
            return np.minimum(lowest, lattice.stage_range(per_move)[1][lattice.way_stage])

        choices = choice_programme(lattice.shortlist)
        if (limit := self.best.problem.max_investment) is not None:
            choices.keep_budget(by_way(self.investment), limit * (1 + LIMIT_SLACK))
        return choices, by_way(self.cost)

    def _price(self, state: int) -> None:
        """The multipliers of the linear programme never add up to more than a plan's charges."""
        choices, cost = self._at(state)
        programme, scale = choices.programme, choices.aim_at(cost)[1]
        if not (solution := programme.solve_linear(self.best.control)):
            self.bounds[self.state == state] = math.inf
            return
        solution.duals[choices.one_each] = 0.0
        adjusted = programme.reduced_costs(solution.duals)[choices.picks]
        constant = solution.bound - float(adjusted @ solution.values[choices.picks])
        charge = max(0.0, -float(solution.duals[choices.budget_row].sum())) / choices.budget_unit
        of_ways = adjusted - programme.cost[choices.picks] - charge * choices.budget_load
        self._bound(
            constant / scale, self.cost + (of_ways[self.lattice.way] + charge * self.investment) / scale
        )

    def _bound(self, constant: float, cost: Floats) -> None:
        relaxed = relax_at(self.lattice, self.best, constant, cost)
        self.bounds = np.maximum(self.bounds, relaxed.bound + relaxed.regret if relaxed else math.inf)

    def _pick(self, state: int, part: Part) -> None:
        """That settles the state if no other time is open. Else a good plan strikes out most moves."""
        lattice, (choices, cost) = self.lattice, self._at(state)
        junction = lattice.edges[: lattice.stages, 1]
        latest = lattice.time[lattice.first_state[junction + 1] - 1]
        times = np.where(junction == self.hub, lattice.time[lattice.first_state[self.hub] + state], latest)
        priced = PricedWays(choices, part, cost, 0.0, times.tolist())
        priced.start_near_known_plans()
        if (np.delete(lattice.sizes, self.hub) == 1).all():
            priced.close()
        else:
            priced.close(priced.has_ways)
        if priced.ways and not part.settled:
            other = part.related(part.problem.uncoupled)
            self.task.solver(other, [[way] for way in priced.ways])
