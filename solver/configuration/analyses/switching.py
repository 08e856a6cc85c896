"""The best plan when one stage is held to other ways, found from the optimum and not from nothing.

Take any such plan, and put the optimum's own way back at that stage. The result is a plan for the problem as
it stands, and differs in cost by an amount that the stage's own figures bound. So it lies near the optimum,
within one of the tiers. That bounds the difference more tightly, which leads to a smaller tier, and so on.
Mostly nothing is left that could beat the plain swap. Whatever is left is solved as a small lattice.
"""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solver.configuration.analyses.near_plans import Tier, tiers
from solver.configuration.evaluation.result import Result
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.methods.drafts import Draft
from solver.configuration.methods.lattice import Lattice
from solver.configuration.methods.relaxation import relax
from solver.configuration.model.ways import Way, stocks
from solver.core.arrays import Floats, Ints, grid, least
from solver.core.control import Control

# As a share of inventory cost: well inside what counts as proven.
_TOLERANCE = 1e-8
_WORTH_ANOTHER_ROUND = 0.9
# A search that takes more relaxations than this is left to a full solve.
_MOST_RELAXATIONS = 40


class Candidate:
    """The best plan known for one question: a way, and an inbound and outbound time, for each stage."""

    def __init__(self, ways: Sequence[Way], times: Sequence[tuple[int, int]], cost: float) -> None:
        self.ways, self.times, self.cost = ways, times, cost


class Switching:
    """For a problem with no limits, and its proven optimum. Questions may be asked side by side."""

    def __init__(self, optimum: PricedPlan, best: Result, control: Control) -> None:
        self._optimum, self._best, self._control = optimum, best, control
        self._cost = best.costs.weighted_cost
        self._problem, self._nodes = optimum.problem, optimum.problem.network.nodes
        inventory = best.costs.pipeline_cost + best.costs.safety_stock_cost
        self._tolerance = max(_TOLERANCE * inventory, 1e-13 * abs(best.total_cost))
        self._tiers: list[Tier] | None = None
        self._lock = threading.Lock()

    def improve(self, stage: int, ways: Sequence[Way], known: Candidate) -> bool:
        """Make `known` the best plan with one of `ways` at `stage`. False if that could not be proven.

        The stage must be free to hold stock, so that any of its ways fits any pair of times.
        """
        with self._lock:
            if self._tiers is None:
                self._tiers = tiers(self._problem, self._best, self._tolerance, self._control)
        if not self._tiers:
            return False
        tier = self._tiers[0]
        while True:
            self._control.check()
            moves, rise = self._rise(tier, stage, ways)
            hopeful = np.maximum(tier.floor[moves], self._cost) + rise < known.cost - self._tolerance
            if not hopeful.any():
                return True
            dearest = known.cost - rise[hopeful].min()
            smallest = next(t for t in reversed(self._tiers) if self._cost + t.allowance >= dearest)
            if self._tiers.index(smallest) <= self._tiers.index(tier):
                break
            tier = smallest
        kept = (tier.floor <= dearest) & (tier.lattice.stage != stage)
        kept[moves[hopeful]] = True
        narrow = tier.lattice.keep(kept)
        return not narrow or self._search(_with_ways(narrow, stage, ways), known)

    def _rise(self, tier: Tier, stage: int, ways: Sequence[Way]) -> tuple[Ints, Floats]:
        """The moves of the optimum's way at a stage, and the least that one of `ways` adds in its place."""
        lattice, own, rate = tier.lattice, self._optimum.ways[stage], self._nodes[stage].holding_rate
        moves = np.arange(*lattice.first_move[stage : stage + 2])
        same = [k for k in np.unique(lattice.way[moves]).tolist() if lattice.ways[k].shares == own.shares]
        moves = moves[np.isin(lattice.way[moves], same)]
        rise, delays = np.full(len(moves), math.inf), _delays(lattice, moves)
        for way in ways:
            held, own_held = rate * (way.cover.stock(delays) + way.standing), rate * lattice.stock[moves]
            inputs = (tier.inputs[:, stage, None] * (held - own_held)).min(axis=0)
            below = (tier.below[:, stage] * (way.added - own.added)).min()
            itself = way.direct - own.direct + way.added * held - own.added * own_held
            rise = np.minimum(rise, itself + inputs + below)
        return moves, rise

    def _search(self, first: Lattice, known: Candidate) -> bool:
        """Relax and strike out, and split a lattice in two where that stops helping."""
        pending: list[Lattice | None] = [first]
        for _ in range(_MOST_RELAXATIONS):
            while pending and not pending[-1]:
                pending.pop()
            if not pending or not (lattice := pending.pop()):
                return True
            before, cost = known.cost, lattice.costs_about([way.added for way in known.ways])
            relaxed = relax(lattice, cost, self._control, partial(self._offer, known, lattice, cost))
            if not relaxed:
                continue
            hopeful = relaxed.bound + relaxed.regret < known.cost - self._tolerance
            if not hopeful.any():
                continue
            if hopeful.mean() < _WORTH_ANOTHER_ROUND or known.cost < before:
                pending.append(lattice.keep(hopeful))
            else:
                pending += [lattice.keep(hopeful & half) for half in lattice.halves(hopeful, 0.0)]
        return not any(pending)

    def _offer(self, known: Candidate, lattice: Lattice, costs: Floats, states: Ints) -> None:
        # Mostly the plan is the one known, which the moves' own costs show at once.
        made = (lattice.ends == states[lattice.edges[lattice.stage].T]).all(axis=0)
        least_cost = least(costs[made], lattice.stage[made], lattice.stages).sum()
        if known.cost - self._tolerance / 2 <= least_cost < math.inf:
            return
        draft = Draft(self._problem, *lattice.plan(states, costs))
        if not draft.late and draft.cost < known.cost - self._tolerance / 2:
            known.ways, known.times, known.cost = draft.ways, draft.times, draft.cost


def _delays(lattice: Lattice, moves: Ints) -> Ints:
    return np.asarray(lattice.time[lattice.ends[1, moves]] - lattice.time[lattice.ends[0, moves]])


def _with_ways(lattice: Lattice, stage: int, ways: Sequence[Way]) -> Lattice:
    """The lattice with each move of a stage made by each of `ways` instead."""
    first, last = lattice.first_move[stage : stage + 2]
    _, which, move = grid(1, len(ways), last - first)
    source = np.concatenate([np.arange(first), first + move, np.arange(last, len(lattice.stock))])
    new, way, stock = slice(first, first + len(move)), lattice.way[source], lattice.stock[source]
    way[new] = len(lattice.ways) + which
    standing = np.array([each.standing for each in ways])
    stock[new] = stocks(ways, which, _delays(lattice, first + move)) + standing[which]
    return replace(
        lattice,
        ways=[*lattice.ways, *ways],
        way_stage=np.append(lattice.way_stage, [stage] * len(ways)),
        added=np.append(lattice.added, [each.added for each in ways]),
        direct=np.append(lattice.direct, [each.direct for each in ways]),
        stage=lattice.stage[source],
        way=way,
        ends=lattice.ends[:, source],
        stock=stock,
    )
